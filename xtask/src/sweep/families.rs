//! What the sweep draws. A new job also needs its two functions in `rival.gp`.

/// A name that begins with the job, the number of cases, and an expression of `draw.gp` whose value
/// is the command's arguments.
pub(super) type Family = (&'static str, usize, &'static str);

#[rustfmt::skip]
pub(super) const FAMILIES: &[Family] = &[
    ("count, tiny field", 8, "count(curve(tiny_field()))"),
    ("count, word prime", 10, "count(curve(prime_field(16, 64)))"),
    ("count, middling prime", 10, "count(curve(prime_field(65, 192)))"),
    ("count, large prime", 3, "count(curve(prime_field(193, 320)))"),
    ("count, characteristic 2", 6, "count(curve(extension(2, 16, 400)))"),
    ("count, characteristic 3", 6, "count(curve(extension(3, 16, 300)))"),
    ("count, small characteristic", 8, "count(curve(extension(prime_in(5, 60), 24, 160)))"),
    ("count, middling characteristic", 6, "count(curve(extension(prime_of(7, 12), 24, 128)))"),
    ("count, large characteristic", 8, "count(curve(extension(prime_of(13, 64), 32, 160)))"),
    ("count, j = 0 or 1728", 6, "count(special(field(prime_of(16, 512), between(1, 2))))"),
    ("count, j = 0 in characteristic 2 or 3", 4, "count(special(extension(pick([2, 3]), 8, 200)))"),
    ("count, small CM", 6, "count(with_cm(discriminant(7, 200), spread(48, 256)))"),
    ("count, large CM", 6, "count(with_cm(discriminant(200, 20000), spread(48, 192)))"),
    ("count, supersingular", 6, "count(supersingular(prime_of(16, 256), between(1, 2)))"),
    ("count, j in the prime field", 4, "count(in_subfield(prime_of(2, 80), 1, between(2, 6)))"),
    ("count, j in a subfield", 6, "count(in_subfield(prime_of(2, 16), between(2, 4), between(2, 3)))"),
    ("count, high in a volcano", 6, "count(in_volcano(prime_in(2, 7), between(3, 12), spread(64, 192)))"),

    ("search, tiny prime", 6, "search(prime_in(5, 2000), between(-3, 3), pick([\"\", \" --twist\"]))"),
    ("search, word prime", 6, "search(prime_of(16, 64), between(1, 99))"),
    ("search, large prime", 3, "search(prime_of(65, 128), -3)"),
    ("search, cofactor", 4, "search(prime_of(24, 80), -3, Str(\" --cofactor \", pick([2, 3, 4, 8])))"),
    ("search, twist", 3, "search(prime_of(20, 56), -3, \" --twist\")"),

    ("hilbert, tiny", 8, "hilbert_of(discriminant(3, 1000))"),
    ("hilbert, middling", 10, "hilbert_of(discriminant(1000, 10^5))"),
    ("hilbert, large", 3, "hilbert_of(discriminant(10^5, 6 * 10^5))"),
    ("hilbert, large conductor", 6, "hilbert_of(discriminant(3, 100) * spread(4, 60)^2)"),
    ("hilbert, modulo a prime", 6, "hilbert_of(discriminant(1000, 2 * 10^5), Str(\" --mod \", prime_of(2, 1024)))"),
    ("hilbert, modulo a power", 4, "hilbert_of(discriminant(1000, 10^5), Str(\" --mod \", pick([2, 3, 6])^spread(2, 300)))"),
    ("hilbert, Weber", 6, "hilbert_of(discriminant(100, 10^7, D -> D % 8 == 1 && D % 3), \" --invariant weber\")"),
    ("hilbert, other invariants", 6, "hilbert_of_any(1000, 10^6)"),

    ("cm, tiny prime", 6, "cm(discriminant(3, 100), between(2, 12))"),
    ("cm, D = -3 or -4", 4, "cm(pick([-3, -4]), spread(16, 512))"),
    ("cm, small D", 8, "cm(discriminant(7, 5000), spread(32, 512))"),
    ("cm, large D", 4, "cm(discriminant(5000, 3 * 10^5), spread(64, 256))"),
    ("cm, any curve", 4, "Str(cm(discriminant(10^5, 10^6), spread(32, 256)), \" --any\")"),
    ("cm, prime order", 5, "cm_order(prime_of(8, 160))"),
    ("cm, any order", 5, "cm_order(spread(2, 2^60))"),

    ("eval, tiny field", 8, "roots(prime_in(2, 31), random(tiny_field()))"),
    ("eval, prime field", 8, "roots(prime_in(2, 53), random(prime_field(16, 1024)))"),
    ("eval, large level", 2, "roots(prime_in(59, 109), random(prime_field(32, 256)))"),
    ("eval, characteristic 2 or 3", 6, "roots(prime_in(2, 41), random(extension(pick([2, 3]), 16, 256)))"),
    ("eval, extension", 6, "roots(prime_in(2, 41), random(extension(prime_of(3, 128), 32, 400)))"),
    ("eval, j = 0 or 1728", 4, "roots(prime_in(2, 41), special(prime_field(16, 256)).j)"),
    ("eval, CM", 4, "roots(prime_in(2, 41), with_cm(discriminant(7, 2000), spread(32, 256)).j)"),
    ("eval, supersingular", 5, "roots(prime_in(2, 41), supersingular(prime_of(8, 400), 2).j)"),
    ("eval, j in a subfield", 4, "roots(prime_in(2, 31), in_subfield(prime_of(2, 40), between(1, 2), between(2, 4)).j)"),
    ("eval, high in a volcano", 4, "l = prime_in(2, 23); roots(l, in_volcano(l, between(2, 8), spread(64, 256)).j)"),
    ("eval, other invariants", 4, "roots(prime_in(5, 101), random(prime_field(16, 256)), pick([\" --invariant weber\", \" --invariant gamma2\"]))"),
    ("eval, over Q", 5, "roots(prime_in(2, 37), pick([0, 1728, -3375, -11 * 131^3, random(10^9) / between(1, 999)]))"),

    ("isogeny, tiny field", 10, "isogeny(prime_in(2, 19), curve(tiny_field()))"),
    ("isogeny, prime field", 8, "isogeny(prime_in(2, 53), curve(prime_field(16, 512)))"),
    ("isogeny, large degree", 2, "isogeny(prime_in(59, 101), curve(prime_field(32, 256)))"),
    ("isogeny, characteristic 2 or 3", 6, "isogeny(prime_in(2, 23), curve(extension(pick([2, 3]), 16, 128)))"),
    ("isogeny, extension", 6, "isogeny(prime_in(2, 31), curve(extension(prime_of(3, 64), 24, 200)))"),
    ("isogeny, degree p", 4, "l = prime_in(2, 23); isogeny(l, curve(extension(l, 8, 64)))"),
    ("isogeny, j = 0 or 1728", 6, "isogeny(prime_in(2, 23), special(prime_field(8, 256)))"),
    ("isogeny, CM", 5, "isogeny(prime_in(2, 23), with_cm(discriminant(7, 500), spread(32, 128)))"),
    ("isogeny, supersingular", 6, "isogeny(prime_in(2, 19), supersingular(prime_of(8, 128), between(1, 2)))"),
    ("isogeny, j in a subfield", 4, "isogeny(prime_in(2, 19), in_subfield(prime_of(2, 24), between(1, 2), between(2, 3)))"),
    ("isogeny, high in a volcano", 6, "l = prime_in(2, 19); isogeny(l, in_volcano(l, between(2, 6), spread(48, 128)))"),

    ("count, Montgomery or Edwards", 6, "count_model(prime_of(8, 160))"),

    ("walk, degree 2 or 3", 6, "walk_from(pick([2, 3]), supersingular(prime_of(8, 400), 2).j, spread(5, 200))"),
    ("walk, larger degree", 4, "walk_from(prime_in(5, 31), supersingular(prime_of(8, 256), 2).j, spread(2, 20))"),
    ("supersingular, any field", 6, "Str(\"supersingular\", over(field(prime_of(2, 200), between(1, 3))))"),
    ("describe, supersingular or not", 8, "F = field(prime_of(8, 400), 2); describe(pick([curve(F), supersingular(F.p, 2)]), \"supersingular\")"),
    ("describe, structure", 8, "describe(pick([curve(tiny_field()), curve(prime_field(8, 100)), in_volcano(2, 5, 64)]), \"structure\")"),
    ("describe, ring of a CM curve", 6, "describe(with_cm(discriminant(3, 5000), spread(24, 128)), \"discriminant\")"),
    ("isogenous, small field", 8, "Str(\"isogenous\", on(curve(pick([tiny_field(), prime_field(4, 13)]))))"),
    ("volcano, high", 6, "l = prime_in(2, 7); Str(\"volcano \", l, on(ordinary_in_volcano(l, between(1, 3), spread(24, 96))))"),
    ("path, supersingular", 5, "path_of(pick([2, 3]), supersingular(prime_of(16, 128), 2).j, between(2, 8))"),
];

/// The first word of a name or of a command's arguments.
pub(super) fn job(text: &str) -> &str {
    text.split([',', ' ']).next().unwrap_or_default()
}

#[test]
fn every_family_has_a_rival_and_a_name_of_its_own() {
    for (index, (name, ..)) in FAMILIES.iter().enumerate() {
        for function in ["rival()", "agrees(value, ours)"] {
            let definition = format!("\n{}_{function} =", job(name));
            assert!(include_str!("rival.gp").contains(&definition), "{definition}");
        }
        assert!(FAMILIES[..index].iter().all(|earlier| earlier.0 != *name), "{name}");
    }
}
