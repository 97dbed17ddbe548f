//! Stored values are PARI's.

mod levels;

use std::collections::HashMap;

use ec_weierstrass::{Curve, Point};
use ff_ext::{
    Arithmetic, ExtensionField, Field, Gf, Poly, PolyRing, Prime, Ring, UBig,
    control::{CancelToken, Control},
};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use isogeny_torsion::*;

const TESTS: [Independence; 2] = [Independence::BabyGiant, Independence::WeilPairing];

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn field(p: u64, degree: usize) -> Gf {
    Gf::new(&Prime::new(p).unwrap(), degree).unwrap()
}

fn curve(p: u64, text: &str) -> Curve<Gf> {
    Curve::parse(field(p, 1), text).unwrap()
}

fn supersingular_invariants(field: &Gf) -> Vec<ff_ext::GfElem> {
    let all = (0..u64::try_from(field.order()).unwrap()).map(|k| field.from_index(&k.into()));
    all.filter(|j| Curve::from_j(field.clone(), j).is_supersingular()).collect()
}

/// The torsion, proven to have a basis that generates its whole field.
fn proven(curve: &Curve<Gf>, level: u64, seed: u64) -> Torsion<Gf> {
    let options = Options::new().independence(TESTS[seed as usize % 2]);
    let torsion = Torsion::new(curve, level, &options, &mut rng(seed)).unwrap();
    let ([p, q], f, degree) = (torsion.basis(), torsion.field(), torsion.degree());
    for test in TESTS {
        assert_eq!(are_independent(torsion.curve(), p, q, level, test), Ok(true));
    }
    for (prime, _) in ff_ext::factor_u64(degree as u64) {
        let power = degree / prime as usize * curve.field().degree();
        let is_fixed = |point: &Point<_>| point.map_field(|c| f.frobenius(c, power)) == *point;
        assert!(!is_fixed(p) || !is_fixed(q), "{curve:?}: a subfield holds E[{level}]");
    }
    assert_eq!(torsion_degree(curve, level, &options), Ok(degree as u64));
    torsion
}

#[test]
fn degrees_match_pari() {
    for (p, text, degrees) in [
        (101, "1,2,3,4,5", [(2, 3), (3, 2), (5, 6), (7, 48)]),
        (1009, "12,34", [(2, 3), (3, 1), (5, 12), (7, 4)]),
        (2, "1,0,0,0,1", [(3, 8), (5, 24), (7, 42), (11, 10)]),
        (2, "0,0,1,0,0", [(3, 2), (5, 8), (7, 12), (11, 10)]),
        (3, "0,1,0,0,1", [(2, 2), (5, 24), (7, 48), (11, 10)]),
        (3, "2,1", [(2, 3), (5, 24), (7, 6), (11, 60)]),
        (13, "1,0", [(2, 1), (3, 4), (5, 4), (7, 16)]),
    ] {
        for (level, degree) in degrees {
            assert_eq!(proven(&curve(p, text), level, level / 2).degree(), degree);
        }
    }
}

/// The groups are Z/512 × Z/2, Z/729 × Z/3 and Z/7500 × Z/5.
#[test]
fn unbalanced_sylow_subgroups_give_a_basis() {
    for (level, p, text) in [(2, 1039, "1,30"), (3, 2113, "1,13"), (5, 37321, "1,11")] {
        for seed in 0..20 {
            assert_eq!(proven(&curve(p, text), level, seed).degree(), 1);
        }
    }
}

/// Here ℓ² divides both the order and t² − 4p, and yet the ℓ-Sylow subgroup is cyclic.
#[test]
fn a_jordan_block_multiplies_the_degree_by_the_level() {
    for (level, p, text) in [(2, 101, "1,2"), (3, 103, "1,8"), (5, 101, "1,2")] {
        for seed in 0..10 {
            assert_eq!(proven(&curve(p, text), level, seed).degree() as u64, level);
        }
    }
}

#[test]
fn random_isogenies_reach_every_subgroup_and_are_roots_of_phi() {
    for (p, text, phi) in [
        (101, "1,2,3,4,5", [29, 97, 64, 83, 52, 76, 1]),
        (1009, "12,34", [609, 143, 782, 908, 870, 936, 1]),
        (2, "1,0,0,0,1", [1, 0, 1, 0, 1, 1, 1]),
        (3, "0,1,0,0,1", [1, 0, 2, 1, 1, 2, 1]),
    ] {
        let (torsion, mut rng) = (proven(&curve(p, text), 5, p), rng(p));
        assert_eq!(torsion.modular_polynomial(), Ok(PolyRing::new(field(p, 1)).from_ints(&phi)));
        let ring = PolyRing::new(torsion.field().clone());
        let mut kernels = std::collections::HashSet::new();
        for _ in 0..40 {
            let isogeny = torsion.random_isogeny(&mut rng).unwrap();
            let value = ring.evaluate(&ring.from_ints(&phi), &isogeny.j_invariant());
            assert!(torsion.field().is_zero(&value));
            assert!(isogeny.map().apply(isogeny.kernel_point()).is_infinity());
            kernels.insert(isogeny.kernel_polynomial());
        }
        assert_eq!(kernels.len(), 6);
    }
}

/// Each count has mean 200 and a deviation under 15.
#[test]
fn random_points_are_uniform_on_an_unbalanced_group() {
    for (level, p, text) in [(2, 1039, "1,30"), (3, 2113, "1,13"), (5, 37321, "1,11")] {
        let (torsion, mut rng) = (proven(&curve(p, text), level, 0), rng(1));
        let mut counts = HashMap::new();
        for _ in 0..200 * (level * level - 1) {
            *counts.entry(torsion.random_point(&mut rng)).or_insert(0) += 1;
        }
        assert_eq!(counts.len() as u64, level * level - 1);
        assert!(counts.iter().all(|(point, n)| !point.is_infinity() && (140..260).contains(n)));
    }
}

#[test]
fn both_tests_of_independence_follow_the_determinant() {
    let torsion = proven(&curve(37321, "1,11"), 5, 0);
    for k in 0..625 {
        let [a, b, c, d] = [1, 5, 25, 125].map(|place| k / place % 5);
        let (p, q) = (torsion.point(a, b), torsion.point(c, d));
        for test in TESTS {
            let found = are_independent(torsion.curve(), &p, &q, 5, test);
            assert_eq!(found, Ok(a * d % 5 != b * c % 5));
        }
    }
}

/// The paper's bound on the chance that two draws both survive the cofactor, by counting.
#[test]
fn the_cofactor_kills_at_most_one_point_in_l_squared() {
    for (level, p, text) in [(3u64, 1009, "12,34"), (3, 7, "0,2"), (2, 1039, "1,30")] {
        let curve = curve(p, text);
        let order = curve.order().unwrap();
        let mut cofactor = order.clone();
        cofactor.remove(&UBig::from(level));
        let killed = curve.points().filter(|point| curve.mul(point, &cofactor).is_infinity());
        assert!(UBig::from(killed.count()) * level * level <= order);
    }
}

/// The paper's lemma, on every twist of every supersingular curve.
#[test]
fn supersingular_degrees_divide_six_times_l_minus_one() {
    for p in [2, 3, 5, 7, 11, 23, 37] {
        let f = field(p, 2);
        for j in supersingular_invariants(&f) {
            for twist in Curve::from_j(f.clone(), &j).twists() {
                for level in [2, 3, 5, 7, 11, 13, 101].into_iter().filter(|&level| level != p) {
                    let degree = torsion_degree(&twist, level, &Options::new()).unwrap();
                    assert!((6 * (level - 1)).is_multiple_of(degree), "{twist:?}, {level}");
                }
            }
        }
    }
}

#[test]
fn the_fast_form_agrees_with_the_literal_one() {
    for p in [2, 3, 5, 7, 11, 37] {
        let f = field(p, 2);
        for j in supersingular_invariants(&f) {
            let curve = supersingular_curve(&f, &j).unwrap();
            assert_eq!(curve.count_points(Default::default()), Ok(UBig::from(p + 1).sqr()));
            for level in [2, 3, 5, 7, 13].into_iter().filter(|&level| level != p) {
                let options = Options::new().independence(TESTS[level as usize / 2 % 2]);
                let fast = XTorsion::new(&f, &j, level, &options, &mut rng(level)).unwrap();
                let expected = proven(&curve, level, p).modular_polynomial().unwrap();
                assert_eq!(fast.modular_polynomial(), expected, "level {level} over {f}");
                let found = modular_polynomial_at(&f, &j, level, &options, &mut rng(0));
                assert_eq!(found, Ok(expected));
            }
        }
    }
}

/// These primes are long enough for the cofactor to go through Frobenius: on the curve and on its
/// twist, in even and odd degree.
#[test]
fn pushed_and_fresh_bases_lie_on_the_division_polynomial() {
    for (p, level) in [(431, 2), (431, 3), (P61, 17), (P61, 19), (P61, 23), (P61, 29), (P62, 23)] {
        let (f, options) = (field(p, 2), Options::new());
        let mut torsion = XTorsion::new(&f, &f.int(1728), level, &options, &mut rng(0)).unwrap();
        for step in 0..5 {
            torsion = torsion.two_isogenous().swap_remove(step % 3);
        }
        let (k, j) = (torsion.field(), torsion.curve().j_invariant());
        let psi = torsion.curve().division_polynomial(level as usize).unwrap();
        let psi = Poly::new(k, psi.coefficients().iter().map(|c| k.embed(c)).collect());
        let ring = PolyRing::new(k.clone());
        assert!(torsion.basis().iter().all(|x| k.is_zero(&ring.evaluate(&psi, x))));
        assert_eq!(torsion.subgroups().len() as u64, level + 1);
        let fresh = modular_polynomial_at(&f, &j, level, &options, &mut rng(1));
        assert_eq!(fresh, Ok(torsion.modular_polynomial()));
    }
}

const P61: u64 = (1 << 61) - 1;
const P62: u64 = (1 << 62) - 57;

#[test]
fn algorithm_1_takes_j_from_any_field() {
    for degree in [1, 2, 3, 4] {
        let f = field(419, degree);
        let phi = modular_polynomial_at(&f, &f.int(1728), 3, &Options::new(), &mut rng(0));
        assert_eq!(phi, Ok(PolyRing::new(f).from_ints(&[329, 118, 84, 230, 1])));
    }
}

#[test]
fn refusals_name_their_cause() {
    let (curve, options, rng) = (curve(1009, "12,34"), Options::new(), &mut rng(0));
    let mut refusal = |level, options| Torsion::new(&curve, level, options, rng).unwrap_err();
    for level in [0, 1, 15] {
        assert_eq!(refusal(level, &options), Error::LevelNotPrime(level));
    }
    assert_eq!(refusal(1009, &options), Error::CharacteristicIsLevel(1009));
    assert!(matches!(refusal(P61, &options), Error::LevelTooLarge { limit: limits::LEVEL, .. }));
    assert!(refusal(1_000_003, &options).to_string().contains("of degree 500001,"));
    assert_eq!(torsion_degree(&curve, 1_000_003, &options), Ok(500_001));
    let small = options.max_field_bits(800);
    assert!(refusal(103, &small).to_string().contains("of degree 51,"));

    for degree in [1, 2, 3] {
        let f = field(419, degree);
        let j = f.add(&f.generator(), &f.int(5));
        assert_eq!(modular_polynomial_at(&f, &j, 3, &options, rng), Err(Error::Ordinary));
    }
    let f = field(419, 1);
    assert_eq!(supersingular_curve(&f, &f.zero()), Err(Error::NotQuadratic(1)));

    let torsion = proven(&curve, 3, 0);
    let outside = std::iter::repeat_with(|| torsion.curve().random_point(rng))
        .find(|point| !torsion.curve().mul_u64(point, 3).is_infinity());
    for point in [Point::infinity(), outside.unwrap()] {
        assert_eq!(torsion.isogeny(&point).unwrap_err(), Error::WrongPointOrder(3));
    }
}

#[test]
fn refusals_speak_of_what_was_asked_for() {
    let (options, rng) = (Options::new().max_field_bits(u64::MAX), &mut rng(0));
    let huge = Gf::prime(&Prime::new((UBig::ONE << 521) - 1u8).unwrap());
    let uncounted = Torsion::new(&Curve::parse(huge, "12,34").unwrap(), 3, &options, rng);
    assert!(matches!(uncounted, Err(Error::OrderNeeded { limit: 320, .. })));
    let refusal = Torsion::new(&curve(1009, "12,34"), 1_000_003, &options, rng).unwrap_err();
    assert!(matches!(refusal, Error::ExtensionTooLarge { max_degree: 65536, .. }), "{refusal}");
    // p = 12ℓ − 1 for ℓ = 1048601, so the ℓ-torsion of y² = x³ + 1 lies over F_p².
    let torsion = Torsion::new(&curve(12 * 1048601 - 1, "0,1"), 1048601, &options, rng).unwrap();
    assert!(matches!(
        torsion.random_isogeny(rng),
        Err(Error::LevelTooLarge { limit: 1_048_576, .. })
    ));
}

#[test]
fn every_long_stage_can_be_cancelled() {
    let during = |stage: &'static str| {
        let token = CancelToken::new();
        Control::new().cancel_token(token.clone()).on_progress(move |report| {
            if report.stage == stage && report.done > 0 {
                token.cancel();
            }
        })
    };
    let (curve, options) = (curve(1009, "12,34"), Options::new());
    let torsion = |stage| Torsion::new_with(&curve, 7, &options, &mut rng(0), &during(stage));
    for stage in ["baby and giant steps", "multiplying a point"] {
        assert_eq!(torsion(stage).unwrap_err(), Error::Cancelled, "{stage}");
    }
    let isogeny = torsion("isogeny").unwrap().random_isogeny(&mut rng(0));
    assert_eq!(isogeny.unwrap_err(), Error::Cancelled);
    assert_eq!(torsion("isogenies").unwrap().modular_polynomial(), Err(Error::Cancelled));
    let degree = torsion_degree_with(&curve, 7, &options, &during("baby and giant steps"));
    assert_eq!(degree, Err(Error::Cancelled));

    let f = Gf::from_polynomial(&Prime::new(431u16).unwrap(), "i^2 + 1").unwrap();
    let j = f.parse("67*i + 304").unwrap();
    for stage in ["supersingularity test", "building the field", "multiplying a point", "isogenies"]
    {
        let phi = modular_polynomial_at_with(&f, &j, 23, &options, &mut rng(0), &during(stage));
        assert_eq!(phi, Err(Error::Cancelled), "{stage}");
    }
}

#[test]
fn an_isogeny_displays_values_that_parse_back() {
    let base = Gf::from_polynomial(&Prime::new(3u8).unwrap(), "x^2+1").unwrap();
    let torsion = proven(&Curve::parse(base, "0,x,0,0,1").unwrap(), 5, 0);
    let isogeny = torsion.random_isogeny(&mut rng(0)).unwrap();
    let (text, f) = (isogeny.to_string(), isogeny.field());
    let lines: HashMap<_, _> = text.lines().map(|line| line.split_once(": ").unwrap()).collect();
    assert!(lines["field"].starts_with("GF(3)[x]/(x^2 + 1)[t]/(t^"));
    let modulus = PolyRing::new(f.base().clone()).parse(&isogeny.field_polynomial().unwrap(), "t");
    assert_eq!(modulus.as_ref(), Ok(f.modulus()));
    let kernel = PolyRing::new(f.clone()).parse(lines["kernel polynomial"], "Z");
    assert_eq!(kernel, Ok(isogeny.kernel_polynomial()));
    assert_eq!(Curve::parse(f.clone(), lines["codomain"]).as_ref(), Ok(isogeny.codomain()));
    assert_eq!(f.parse(lines["j"]), Ok(isogeny.j_invariant()));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The paper's lemma for all curves.
    #[test]
    fn degrees_are_orders_in_gl2(
        (p, degree) in select(&[(2, 1), (2, 3), (3, 1), (3, 2), (5, 1), (7, 2), (31, 1), (211, 1)][..]),
        level in select(&[2u64, 3, 5][..]),
        seed: u64,
    ) {
        let (f, mut rng) = (field(p, degree), rng(seed));
        let curve = Curve::new(f.clone(), std::array::from_fn(|_| f.random(&mut rng)));
        prop_assume!(level != p && curve.is_ok());
        let torsion = proven(&curve.unwrap(), level, seed);
        let n = torsion.degree() as u64;
        prop_assert!((level * level - 1).is_multiple_of(n) || (level * level - level).is_multiple_of(n));
        prop_assert_eq!(torsion.modular_polynomial().unwrap().degree(), Some(level as usize + 1));
    }
}
