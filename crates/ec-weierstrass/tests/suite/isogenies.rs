//! Isogenies from every kind of kernel, with their duals and composites.

use ec_weierstrass::{Curve, Error, Isogeny, UBig};
use ff_ext::{Arithmetic, Extension, Gf, PolyRing, Ring, control::Control};

use crate::{all_classes, curve, field, field_from_text, random_curve, rng};

/// Tests over an extension, since a small field has too few points to tell maps apart.
fn assert_isogeny_with_dual(map: &Isogeny<Gf>) {
    let dual = map.dual().unwrap();
    assert_eq!((dual.degree(), dual.codomain()), (map.degree(), map.domain()));
    let extension = Extension::of_degree(map.domain().field().clone(), 7).unwrap();
    let (there, back) = (map.base_change(&extension), dual.base_change(&extension));
    let (e, target, rng) = (there.domain(), there.codomain(), &mut rng(6));
    let (p, q) = (e.random_point(rng), e.random_point(rng));
    let image = there.apply(&p);
    assert!(target.contains(&image), "{map:?}");
    assert_eq!(target.add(&image, &there.apply(&q)), there.apply(&e.add(&p, &q)));
    assert_eq!(back.apply(&image), e.mul(&p, &map.degree()), "{map:?}");
    assert_eq!(dual.dual().unwrap().base_change(&extension).apply(&p), image);
}

#[test]
fn every_point_of_every_small_curve_is_a_kernel() {
    let fields = [field(2, 1), field(2, 2), field(3, 1), field(3, 2), field(5, 1), field(7, 1)];
    for e in fields.iter().flat_map(all_classes) {
        let (f, ring) = (e.field(), PolyRing::new(e.field().clone()));
        for kernel in e.points().step_by(2).chain(e.points().last()) {
            let map = Isogeny::from_kernel_point(&e, &kernel).unwrap();
            assert_eq!(map.degree(), e.point_order(&kernel).unwrap());
            assert!(map.apply(&kernel).is_infinity());
            let (top, bottom) = map.x_map().unwrap();
            for p in e.points().skip(1) {
                let [top, bottom] = [&top, &bottom].map(|g| ring.evaluate(g, p.x().unwrap()));
                assert_eq!(f.div(&top, &bottom).as_ref(), map.apply(&p).x());
            }
            let whole = Isogeny::from_kernel_polynomial(&e, &map.kernel_polynomial().unwrap());
            assert_isogeny_with_dual(&whole.unwrap());
        }
        assert_isogeny_with_dual(&Isogeny::frobenius(&e));
    }
}

#[test]
fn a_whole_torsion_group_is_a_kernel() {
    let rng = &mut rng(7);
    for (p, degree, n) in [(101, 1, 2), (101, 1, 4), (1009, 1, 6), (2, 5, 3), (3, 3, 4), (3, 2, 5)]
    {
        let e = random_curve(&field(p, degree), rng);
        let map = Isogeny::from_kernel_polynomial(&e, &e.division_polynomial(n).unwrap()).unwrap();
        assert_eq!(map.degree(), UBig::from(n * n));
        assert!(map.codomain().is_isomorphic(&e));
        assert_isogeny_with_dual(&map);
    }
}

#[test]
fn exactly_the_subgroups_are_accepted_as_kernels() {
    // A linear polynomial is a kernel if and only if its root belongs to a point of order 2 or 3.
    for e in [field(2, 2), field(3, 2), field(7, 1)].iter().flat_map(all_classes) {
        let (f, ring) = (e.field(), PolyRing::new(e.field().clone()));
        let torsion =
            ring.mul(&e.division_polynomial(2).unwrap(), &e.division_polynomial(3).unwrap());
        for x in (0..9u8).map(|k| f.from_index(&k.into())) {
            let (wanted, h) = (f.is_zero(&ring.evaluate(&torsion, &x)), ring.from_roots(&[x]));
            assert_eq!(Isogeny::from_kernel_polynomial(&e, &h).is_ok(), wanted, "{e:?}");
            assert!(Isogeny::from_kernel_polynomial(&e, &ring.square(&h)).is_err());
        }
    }
    let e = curve(101, "-1,0");
    for not_closed in [&[0, -1, 1][..], &[]] {
        let h = PolyRing::new(e.field().clone()).from_ints(not_closed);
        assert_eq!(Isogeny::from_kernel_polynomial(&e, &h).unwrap_err(), Error::NotAKernel);
    }
}

#[test]
fn power_sums_give_the_same_codomain() {
    let e = curve(101, "1,2,3,4,5");
    let (f, kernel) = (e.field(), e.mul_u64(&e.points().nth(1).unwrap(), 3));
    let xs: Vec<_> = e.progression(&kernel, &kernel).take(18).collect();
    let sum = |k| xs.iter().fold(f.zero(), |sum, p| f.add(&sum, &f.pow_u64(p.x().unwrap(), k)));
    let map = Isogeny::from_kernel_point(&e, &kernel).unwrap();
    assert_eq!(e.velu_codomain(18, &[1, 2, 3].map(sum)).as_ref(), Ok(map.codomain()));
    assert_isogeny_with_dual(&map);
    assert_eq!(map.then(&map).unwrap_err(), Error::NotComposable);
}

#[test]
fn false_sums_do_not_give_a_false_count() {
    let e = curve(101, "1,2,3,4,5").with_order(111u8).unwrap();
    let stranger = e.velu_codomain(1, &[1, 2, 3].map(|n| e.field().int(n))).unwrap();
    let order = UBig::from(stranger.points().count());
    assert_ne!(order, UBig::from(111u8));
    assert_eq!(stranger.order(), Ok(order));
}

#[test]
fn true_isogenies_hand_the_order_on() {
    let e = curve(101, "1,2,3,4,5").with_order(111u8).unwrap();
    let map = Isogeny::from_kernel_point(&e, &e.mul_u64(&e.points().nth(1).unwrap(), 37)).unwrap();
    let again = Isogeny::from_kernel_polynomial(&e, &map.kernel_polynomial().unwrap()).unwrap();
    let no_counting = Control::new().on_progress(|report| panic!("{report:?}"));
    for map in [map.dual().unwrap(), map, again, Isogeny::frobenius(&e)] {
        assert_eq!(map.codomain().order_with(&no_counting), Ok(111u8.into()));
    }
}

#[test]
fn frobenius_of_an_ordinary_curve_has_a_dual_beyond_the_division_polynomials() {
    let e = Curve::parse(field_from_text(1031u16.into(), "i^2+1"), "i,3").unwrap();
    let map = Isogeny::frobenius(&e);
    let dual = map.dual().unwrap();
    assert!(dual.is_separable() && dual.degree() == 1031u16.into());
    for point in (0..4).map(|seed| e.random_point(&mut rng(seed))) {
        assert_eq!(dual.apply(&map.apply(&point)), e.mul_u64(&point, 1031));
    }
    let refusal = Isogeny::frobenius(&curve((1 << 61) - 1, "12,34")).dual().unwrap_err();
    assert!(refusal.to_string().starts_with("the dual of Frobenius"), "{refusal}");
}

#[test]
fn two_chains_of_large_smooth_degree_commute() {
    let (two, three) = (UBig::ONE << 33, UBig::from(3u8).pow(19));
    let f = field_from_text(&two * &three - 1u8, "i^2+1");
    let (e, rng) = (Curve::parse(f, "0,6,0,1,0").unwrap(), &mut rng(8));
    let (a, b) = (e.mul(&e.random_point(rng), &three), e.mul(&e.random_point(rng), &two));
    let route = |first, second| {
        let map = Isogeny::from_kernel_point(&e, first).unwrap();
        let next =
            Isogeny::from_torsion_point(map.codomain(), &map.apply(second), &(&two * &three));
        map.then(&next.unwrap()).unwrap()
    };
    let (left, right) = (route(&a, &b), route(&b, &a));
    assert_eq!(left.codomain(), right.codomain());
    assert!(left.degree() > UBig::ONE << 50 && left.is_separable());
    assert!(matches!(left.kernel_polynomial(), Err(Error::Limit { .. })));
    let p = e.random_point(rng);
    assert_eq!(left.apply(&p), right.apply(&p));
}

#[test]
fn a_kernel_of_huge_prime_order_is_refused() {
    let e = curve((1 << 61) - 1, "12,34");
    let refusal = Isogeny::from_kernel_point(&e, &e.random_point(&mut rng(9)));
    assert!(matches!(refusal, Err(Error::Limit { .. })));
}
