use dashu_int::{IBig, UBig, ops::UnsignedAbs};
use ec_weierstrass::{CountMethod, Curve};
use ff_ext::{
    Arithmetic, Field, Gf, Prime, Ring, SeededRng,
    control::{CancelToken, Control},
};

use super::{applies, order, trace};
use crate::Error;

fn prime(p: u64) -> Prime {
    Prime::new(UBig::from(p)).unwrap()
}

/// A field with a random defining polynomial.
fn random_field(p: u64, degree: usize, rng: &mut SeededRng) -> Gf {
    let base = Gf::prime(&prime(p));
    loop {
        let mut polynomial: Vec<_> = (0..degree).map(|_| base.index(&base.random(rng))).collect();
        polynomial.push(UBig::ONE);
        if let Ok(field) = Gf::with_modulus(&prime(p), &polynomial) {
            return field;
        }
    }
}

/// A curve over a random field, whose j is not in F_p².
fn random_curve(p: u64, degree: usize, rng: &mut SeededRng) -> Curve<Gf> {
    let field = random_field(p, degree, rng);
    loop {
        let j = field.random(rng);
        if field.frobenius(&j, 2) != j {
            return Curve::from_j(field, &j);
        }
    }
}

/// The curve with j = (t + 1)¹²³⁴⁵⁶⁷⁸⁹ + t.
fn fixed_curve(p: u64, polynomial: &str) -> Curve<Gf> {
    let field = Gf::from_polynomial(&prime(p), polynomial).unwrap();
    let t = field.generator();
    let power = field.pow(&field.add(&t, &field.one()), &123_456_789u32.into());
    Curve::from_j(field.clone(), &field.add(&power, &t))
}

#[test]
fn agrees_with_the_curve_library_on_small_fields() {
    let (mut rng, control) = (SeededRng::new(1), Control::new());
    for (p, last) in [(2, 20), (3, 12), (5, 9), (7, 7), (13, 5), (41, 4), (101, 3)] {
        for degree in 3..=last {
            let curve = random_curve(p, degree, &mut rng);
            let order = curve.count_points_with(CountMethod::Auto, &control).unwrap();
            let expected = (IBig::from(curve.field().order() + 1u8) - order).unsigned_abs();
            assert_eq!(trace(&curve, &control).unwrap().unsigned_abs(), expected, "{p}^{degree}");
        }
    }
}

#[test]
fn agrees_with_pari() {
    for (p, polynomial, expected) in [
        (2, "t^163+t^7+t^6+t^3+1", "3751066226246686361727575"),
        (
            2,
            "t^571+t^10+t^5+t^2+1",
            "48834631133976709415678241771706972816186243036468081041247624718598935050444117509669",
        ),
        (3, "t^97+t^12+2", "148742059121040058099768"),
        (5, "t^61+t^6+2", "3686724888877140540764"),
        (13, "t^37+12*t+1", "422749233723866794594"),
        (41, "t^16+2*t+2", "11310306502496"),
    ] {
        let trace = trace(&fixed_curve(p, polynomial), &Control::new()).unwrap();
        assert_eq!(trace.unsigned_abs().to_string(), expected, "{polynomial}");
    }
}

#[test]
fn a_twist_has_the_other_sign() {
    let (mut rng, control) = (SeededRng::new(4), Control::new());
    for (p, degree) in [(2, 13), (2, 14), (2, 19), (3, 9), (3, 16), (3, 17), (5, 7)] {
        let field = random_field(p, degree, &mut rng);
        let curve = Curve::new(field.clone(), [(); 5].map(|()| field.random(&mut rng))).unwrap();
        for curve in curve.twists() {
            let expected = curve.count_points_with(CountMethod::Auto, &control).unwrap();
            assert_eq!(order(&curve, &control).unwrap(), expected, "{p}^{degree}");
        }
    }
}

#[test]
fn leaves_no_gap_up_to_600_bits() {
    for (p, degree) in [(2, 600), (503, 66)] {
        assert!(applies(&Gf::new(&prime(p), degree).unwrap()), "{p}^{degree}");
    }
    assert!(!applies(&Gf::new(&prime(101), 2).unwrap()));
}

#[test]
fn is_cancelled_from_its_progress() {
    for (p, degree) in [(2, 40), (5, 20)] {
        let token = CancelToken::new();
        let control =
            Control::new().cancel_token(token.clone()).on_progress(move |_| token.cancel());
        let curve = random_curve(p, degree, &mut SeededRng::new(2));
        assert!(matches!(trace(&curve, &control), Err(Error::Cancelled)));
    }
}
