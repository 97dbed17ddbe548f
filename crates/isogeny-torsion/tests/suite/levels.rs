//! Composite levels.

use super::*;

/// The degree of a basis of `E[n]`, proven to be one and to generate its whole field.
fn proven_composite(curve: &Curve<Gf>, n: u64, seed: u64) -> usize {
    let options = Options::new().independence(TESTS[seed as usize % 2]);
    let basis = TorsionBasis::new(curve, n, &options, &mut rng(seed)).unwrap();
    let ([p, q], f, degree) = (basis.points(), basis.curve().field(), basis.degree());
    let root = basis.curve().weil_pairing(p, q, &n.into()).unwrap();
    for (prime, _) in ff_ext::factor_u64(n) {
        assert!(!f.is_one(&f.pow_u64(&root, n / prime)), "{curve:?}: no basis of E[{n}]");
    }
    for (prime, _) in ff_ext::factor_u64(degree as u64) {
        let power = degree / prime as usize * curve.field().degree();
        let is_fixed = |point: &Point<_>| point.map_field(|c| f.frobenius(c, power)) == *point;
        assert!(!is_fixed(p) || !is_fixed(q), "{curve:?}: a subfield holds E[{n}]");
    }
    degree
}

#[test]
fn composite_levels_match_pari() {
    for (p, text, n, degree) in [
        ((1 << 31) - 1, "1767054656,143637714", 42, 3),
        (13, "1,0", 8, 4),
        (13, "1,0", 12, 4),
        (2, "1,0,0,0,1", 9, 24),
        (2, "0,0,1,0,0", 15, 8),
        (3, "0,1,0,0,1", 8, 8),
        (3, "2,1", 4, 6),
        (1039, "1,30", 4, 2),
        (2113, "1,13", 9, 3),
        (101, "1,2,3,4,5", 6, 6),
        (101, "1,2,3,4,5", 1, 1),
    ] {
        assert_eq!(proven_composite(&curve(p, text), n, n), degree);
    }
    let refusal =
        |n| TorsionBasis::new(&curve(13, "1,0"), n, &Options::new(), &mut rng(0)).unwrap_err();
    assert_eq!([0, 26].map(refusal), [0, 26].map(Error::CharacteristicDividesLevel));
    assert!(matches!(refusal(1 << 32), Error::LevelTooLarge { .. }));
    assert!(matches!(refusal(1 << 31), Error::ExtensionTooLarge { .. }));
    assert!(matches!(refusal(u32::MAX.into()), Error::ExtensionTooLarge { .. }));
}

#[test]
fn every_small_curve_has_a_basis_over_the_least_field() {
    for (p, degree, n) in [(2, 2, 9), (3, 2, 4), (17, 1, 4), (7, 1, 6)] {
        let f = field(p, degree);
        let twists = f.elements().flat_map(|j| Curve::from_j(f.clone(), &j).twists());
        for (seed, curve) in (0..).zip(twists) {
            proven_composite(&curve, n, seed);
        }
    }
}
