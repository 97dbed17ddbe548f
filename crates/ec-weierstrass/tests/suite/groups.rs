//! The structure of the group, logarithms and the Tate pairing. Stored values are PARI's.

use std::collections::HashSet;

use ec_weierstrass::{Curve, Error, Point, UBig};
use ff_ext::{
    Arithmetic, Field, Gf, Ring,
    control::{CancelToken, Control},
    dashu_int::ops::Gcd,
};

use crate::{all_classes, curve, field, field_from_text, number, random_curve, rng};

fn small_curves() -> impl Iterator<Item = Curve<Gf>> {
    let fields = [(2, 1), (2, 2), (2, 4), (3, 1), (3, 2), (5, 1), (13, 1), (17, 1)];
    fields.into_iter().flat_map(|(p, degree)| all_classes(&field(p, degree)))
}

#[test]
fn structures_match_pari() {
    let mersenne = "170141183460469231731687303715884105727";
    for (p, text, expected) in [
        ("101", "1,2,3,4,5", ["111", "1"]),
        ("1039", "1,30", ["512", "2"]),
        ("2113", "1,13", ["729", "3"]),
        ("37321", "1,11", ["7500", "5"]),
        ("2147483647", "1767054656,143637714", ["153389292", "14"]),
        ("2305843009213693951", "1,0", ["2305843009213693952", "1"]),
        ("2305843009213693951", "0,1", ["9854029966770522", "234"]),
        (mersenne, "-1,0", ["85070591730234615865843651857942052864", "2"]),
    ] {
        let e = Curve::parse(field_from_text(number(p), "0"), text).unwrap();
        assert_eq!(e.group_structure(), Ok(expected.map(number)));
        for ((point, order), expected) in e.generators().unwrap().iter().zip(expected) {
            assert_eq!(*order, number(expected));
            assert_eq!(e.point_order_dividing(point, order).as_ref(), Ok(order));
        }
    }
}

#[test]
fn generators_give_each_point_once_and_logarithms_undo_products() {
    let control = Control::new();
    for e in small_curves().chain([curve(1039, "1,30")]) {
        let [(p, first), (q, second)] = e.generators().unwrap();
        assert_eq!(e.group_structure(), Ok([first.clone(), second.clone()]), "{e:?}");
        assert!(e.mul(&p, &first).is_infinity() && e.mul(&q, &second).is_infinity());
        let [m, n] = [&first, &second].map(|order| usize::try_from(order).unwrap());
        let rows = e.progression(&Point::infinity(), &q).take(n);
        let span: HashSet<_> = rows.flat_map(|start| e.progression(&start, &p).take(m)).collect();
        assert_eq!((span.len(), e.points().count(), m % n), (m * n, m * n, 0), "{e:?}");

        let (k, multiple) = (UBig::from(2 * m / 3), &first * 6u8);
        let target = e.mul(&p, &k);
        assert_eq!(e.logarithm(&p, &target, &multiple, &control), Ok(Some(k.clone())));
        let outside = e.logarithm(&p, &e.add(&target, &q), &multiple, &control);
        assert_eq!(outside, Ok((n == 1).then_some(k)));
    }
}

#[test]
fn tate_pairings_match_pari() {
    for (p, polynomial, text, n, [xp, yp, xq, yq], expected) in [
        (1009u16, "0", "298,887,18,990,250", 12u8, ["994", "519", "359", "1005"], ["469", "540"]),
        (631, "0", "579,623,529,550,479", 10, ["82", "131", "297", "605"], ["630", "242"]),
        (
            2,
            "t^6+t+1",
            "t^4+t^3+t^2+t, t^4+t^2+t+1, t^5+t^2+t+1, t^4+t^3+t^2, t^4+t^3+t",
            9,
            ["t^2+t", "t^5+t^4+t^3+t^2+t", "t^4+1", "t^4+t^3+t"],
            ["t^5+t^4+t^3+t", "t^5+t^4+t^3+t+1"],
        ),
        (
            3,
            "t^4+t+2",
            "2*t^3+2*t^2+t+1, 2*t^3+2*t, t^3+t^2+2*t, t^3+t^2+2*t+1, 2*t^3+t^2+2*t+1",
            8,
            ["t^3+t^2+t+1", "t+2", "2*t^3+2*t^2+2", "2*t^3+2*t^2+t+2"],
            ["2*t^3+2*t^2+t", "2*t^3+2*t^2+t+1"],
        ),
    ] {
        let f = field_from_text(p.into(), polynomial);
        let (e, value) = (Curve::parse(f.clone(), text).unwrap(), |text| f.parse(text).unwrap());
        let [p, q] = [(xp, yp), (xq, yq)].map(|(x, y)| e.point(value(x), value(y)).unwrap());
        let found = [&q, &p].map(|second| e.tate_pairing(&p, second, &n.into()).unwrap());
        assert_eq!(found, expected.map(value));
    }
}

#[test]
fn the_tate_pairing_is_bilinear_and_perfect() {
    let rng = &mut rng(11);
    let general = [(13, 1), (5, 2), (3, 2), (2, 4)].repeat(5).into_iter();
    let general: Vec<_> = general.map(|(p, degree)| random_curve(&field(p, degree), rng)).collect();
    for e in small_curves().chain(general) {
        let (f, basis) = (e.field(), e.generators().unwrap());
        let n = (f.order() - 1u8).gcd(&basis[0].1);
        let p = e.mul(&basis[0].0, &(&basis[0].1 / &n));
        let pair = |a: &Point<Gf>, b: &Point<Gf>| e.tate_pairing(a, b, &n).unwrap();
        let (shift, mut exponent) = (e.random_point(rng), UBig::ONE);
        for q in e.points() {
            let value = pair(&p, &q);
            assert_eq!(pair(&p, &e.add(&q, &shift)), f.mul(&value, &pair(&p, &shift)), "{e:?}");
            assert_eq!(pair(&e.double(&p), &q), f.square(&value), "{e:?}");
            exponent = exponent.max(f.multiplicative_order(&value).unwrap());
        }
        assert_eq!(exponent, n, "{e:?}");
    }
}

#[test]
fn refusals_name_their_cause() {
    let (e, control) = (curve(101, "1,2,3,4,5"), Control::new());
    let [(p, n), _] = e.generators().unwrap();
    let stranger = curve(101, "1,0").lift_x(&e.field().zero()).unwrap();
    assert_eq!(e.tate_pairing(&p, &p, &n), Err(Error::NoRootsOfUnity));
    for wrong in [0u8, 5] {
        assert_eq!(e.tate_pairing(&p, &p, &wrong.into()), Err(Error::NotTorsion));
    }
    assert_eq!(e.tate_pairing(&p, &stranger, &n), Err(Error::NotOnCurve));
    assert_eq!(e.logarithm(&p, &stranger, &n, &control), Err(Error::NotOnCurve));

    let f = field_from_text((UBig::ONE << 255) - 19u8, "0");
    let large = Curve::parse(f.clone(), "0,486662,0,1,0").unwrap();
    let order = (UBig::ONE << 252) + 27742317777372353535851937790883648493u128;
    let base = large.lift_x(&f.int(9)).unwrap();
    assert!(matches!(large.logarithm(&base, &base, &order, &control), Err(Error::Limit { .. })));

    let (e, token) = (curve(1039, "1,30").with_order(1024u16).unwrap(), CancelToken::new());
    token.cancel();
    let control = control.cancel_token(token);
    assert_eq!(e.group_structure_with(&control), Err(Error::Cancelled));
    assert_eq!(e.generators_with(&control), Err(Error::Cancelled));
}

#[test]
fn a_torsion_basis_exists_for_just_the_divisors_of_the_second_invariant() {
    let control = ff_ext::control::Control::new();
    for (p, degree) in [(2, 4), (3, 2), (5, 2), (37, 1), (73, 1), (11, 2)] {
        for curve in crate::all_classes(&crate::field(p, degree)) {
            let [_, second] = curve.group_structure().unwrap();
            for n in 0..=12u64 {
                let basis = curve.torsion_basis(&n.into(), &control);
                assert_eq!(basis.is_ok(), n > 0 && &second % n == 0, "{curve:?} {n}");
                let Ok([p, q]) = basis else { continue };
                let sum = |k: u64| curve.add(&curve.mul_u64(&p, k / n), &curve.mul_u64(&q, k % n));
                let span: std::collections::HashSet<_> = (0..n * n).map(sum).collect();
                assert_eq!(span.len() as u64, n * n);
                assert!(span.iter().all(|point| curve.mul_u64(point, n).is_infinity()));
            }
        }
    }
}
