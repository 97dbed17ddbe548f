//! Each part against the trace from the curve library, and whole counts against PARI.

use dashu_int::{IBig, UBig};
use ec_weierstrass::{CountMethod, Curve};
use ff_ext::{Arithmetic, Field, Gf, Prime, Ring, SeededRng, control::Control};

use super::{
    Sea, Task,
    driver::Primes,
    endomorphism,
    levels::Levels,
    matching,
    plan::Selection,
    powers,
    residue::{Congruence, Finding, Worth},
    schedule::Power,
};

/// A bit is beyond price.
const ALL: Worth = Worth { products: 1e9, dearest: 1.0 };

fn holds(found: &Congruence, trace: &IBig) -> bool {
    found.residues.iter().any(|&t| ((trace - t) % IBig::from(found.modulus)).is_zero())
}

fn field(p: u64, degree: usize) -> Gf {
    Gf::new(&Prime::new(p).unwrap(), degree).unwrap()
}

/// Random ordinary curves whose j is not 0 or 1728, with their orders and traces.
fn curves(field: &Gf) -> impl Iterator<Item = (Curve<Gf>, UBig, IBig)> {
    let mut rng = SeededRng::new(3);
    let draw = move || Curve::short(field.clone(), field.random(&mut rng), field.random(&mut rng));
    std::iter::repeat_with(draw).flatten().filter_map(|curve| {
        let order = curve.count_points(CountMethod::BabyGiant).unwrap();
        let trace = IBig::from(field.order() + 1u8) - &order;
        let is_special = [0, 1728].map(|j| field.int(j)).contains(&curve.j_invariant())
            || (&trace % field.characteristic()).is_zero();
        (!is_special).then_some((curve, order, trace))
    })
}

/// Small fields have double roots, isogenies to j = 0 and ℓ + 1 rational kernels all the time.
#[test]
fn each_congruence_holds() {
    let (control, mut exact) = (Control::new(), 0);
    let mut endomorphisms = 0;
    for (field, count) in [(field(53, 1), 40), (field(1009, 1), 25), (field(47, 2), 6)]
        .into_iter()
        .chain([(field(59, 3), 3), (field(43, 5), 1), (field(5, 7), 2), (field(19, 3), 2)])
    {
        for (curve, order, trace) in curves(&field).take(count) {
            let levels = Levels::new(field.clone());
            let primes = Primes::new(&curve, &levels);
            for level in [2, 3, 5, 7, 11, 13, 17, 23, 37] {
                if UBig::from(level) == *field.characteristic() {
                    continue;
                }
                let worth = Worth { products: [0.0, 100.0, 1e9][exact % 3], dearest: 0.8 };
                let Finding::Congruence(found) = primes.finding(level, worth, &control).unwrap()
                else {
                    assert_eq!(endomorphism::order(&curve, level, &control).unwrap(), order);
                    endomorphisms += 1;
                    continue;
                };
                assert!(holds(&found, &trace), "{curve:?}: {found:?}, t = {trace}");
                exact += usize::from(found.residues.len() == 1);
            }
        }
    }
    assert!(exact > 300 && endomorphisms > 20, "{exact}, {endomorphisms}");
}

/// The primes below p are far too few here.
#[test]
fn a_count_goes_on_past_the_characteristic() {
    let (control, mut rng) = (Control::new(), SeededRng::new(5));
    for field in [field(5, 31), field(7, 25), field(13, 19)] {
        let curve = Curve::from_j(field.clone(), &field.random(&mut rng));
        let order = Sea::new(&field).order(&curve, &Task::new(&control)).unwrap();
        assert_eq!(order, Some(crate::canonical_lift::order(&curve, &control).unwrap()));
    }
}

/// In a small field the cycles are short, and often meet a double root.
#[test]
fn each_congruence_modulo_a_power_holds() {
    let (control, mut whole, mut cut) = (Control::new(), 0, 0);
    for (field, count) in [(field(211, 1), 30), (field(1_000_003, 1), 6), (field(47, 2), 4)] {
        let levels = Levels::new(field.clone());
        for (curve, _, trace) in curves(&field).take(count) {
            for (prime, exponent) in [(3, 2), (3, 4), (5, 2), (5, 3), (7, 2), (11, 2)] {
                let power = Power { prime, exponent };
                let found = powers::congruence(&curve, &levels, power, &control).unwrap();
                assert!(holds(&found, &trace), "{curve:?}: {found:?}, t = {trace}");
                whole += usize::from(found.modulus == power.value());
                cut += usize::from(found.modulus < power.value());
            }
        }
    }
    assert!(whole > 30 && cut > 30, "{whole}, {cut}");
}

/// Where Frobenius has the order r in PGL₂(F_ℓ), exactly φ(r) traces fit.
#[test]
fn an_atkin_set_is_as_small_as_the_order_of_frobenius_allows() {
    let (control, field, mut sets) = (Control::new(), field(1_000_003, 1), 0);
    for (curve, _, trace) in curves(&field).take(6) {
        let levels = Levels::new(field.clone());
        let primes = Primes::new(&curve, &levels);
        for level in [5, 7, 11, 23, 29, 47, 59] {
            let (t, q) = (i64::try_from(&trace).unwrap(), 1_000_003);
            if (0..level).any(|x| (x * x - t * x + q) % level == 0) {
                continue;
            }
            // The powers of x modulo x² − tx + q, as a + bx, until one is a scalar.
            let next = |&(a, b): &(i64, i64)| Some((-q * b % level, (a + t * b) % level));
            let powers = std::iter::successors(Some((0, 1)), next);
            let r = 1 + powers.take_while(|power| power.1 != 0).count();
            let totient = (1..=r).filter(|k| (2..=r).all(|d| k % d != 0 || r % d != 0)).count();
            let Finding::Congruence(found) = primes.finding(level as usize, ALL, &control).unwrap()
            else {
                panic!("Φ has no root");
            };
            assert_eq!(found.residues.len(), totient, "{curve:?} at {level}");
            sets += 1;
        }
    }
    assert!(sets > 10, "{sets}");
}

#[test]
fn the_match_finds_the_order_from_any_congruences() {
    let control = Control::new();
    for field in [field(10007, 1), field(1_000_003, 1), field((1 << 40) + 15, 1)] {
        for (curve, order, _) in curves(&field).take(12) {
            let levels = Levels::new(field.clone());
            let (primes, mut known) = (Primes::new(&curve, &levels), Vec::new());
            for level in [13, 11, 3, 2, 19, 7, 5, 23] {
                let plan = Selection::new(field.order(), &known).plan(field.order());
                assert_eq!(matching::order(&curve, &plan, 2, &control).unwrap(), order);
                if let Finding::Congruence(found) = primes.finding(level, ALL, &control).unwrap() {
                    known.push(found);
                }
            }
        }
    }
}

#[test]
fn counts_agree_with_pari_and_a_sieve_stops_early() {
    let control = Control::new();
    let field = Gf::prime(&Prime::new((UBig::ONE << 127) - 1u8).unwrap());
    let curve = Curve::short(field.clone(), field.int(-3), field.int(7)).unwrap();
    let expected: UBig = "170141183460469231731856429072173860392".parse().unwrap();
    let (sea, task) = (Sea::new(&field), Task::new(&control));
    // The last ones use the whole of Φ.
    for _ in 0..8 {
        assert_eq!(sea.order(&curve, &task).unwrap().as_ref(), Some(&expected));
    }
    assert_eq!(sea.order(&curve, &Task { rejects: &|m, _| m == 7, ..task }).unwrap(), None);

    let field = Gf::from_polynomial(&Prime::new((1u64 << 31) - 1).unwrap(), "t^3 - 5").unwrap();
    let curve = Curve::parse(field, "1,t,0,t^2,9").unwrap();
    assert_eq!(
        Sea::new(curve.field()).order(&curve, &task).unwrap(),
        Some("9903520300448067147705051680".parse().unwrap())
    );
}
