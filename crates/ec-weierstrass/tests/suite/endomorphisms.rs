//! Multiplication as an isogeny, and equality of isogenies.

use ec_weierstrass::{Error, Isogeny, UBig};
use ff_ext::{Arithmetic, PolyRing, Ring};

use crate::{all_classes, curve, field, random_curve, rng};

#[test]
fn multiples_match_pari() {
    let e = curve(101, "1,2,3,4,5");
    let point = |x, y| e.point(e.field().int(x), e.field().int(y)).unwrap();
    for (n, x, y) in [(6, 72, 64), (-7, 30, 70), (10i128.pow(30), 1, 2)] {
        assert_eq!(Isogeny::multiplication(&e, n).unwrap().apply(&point(1, 2)), point(x, y));
    }
    assert_eq!(Isogeny::multiplication(&e, 0).unwrap_err(), Error::ZeroMap);
    let huge = Isogeny::multiplication(&e, UBig::ONE << 5000).unwrap();
    assert!(matches!(huge.y_map(), Err(Error::Limit { .. })));
    assert!(matches!(huge.equals(&huge), Err(Error::Limit { .. })));
}

#[test]
fn the_maps_of_a_multiplication_follow_the_group_law() {
    let rng = &mut rng(12);
    for (p, degree) in [(2, 9), (3, 5), (5, 3), (1009, 1)] {
        let f = field(p, degree);
        let supersingular = ec_weierstrass::Curve::from_j(f.clone(), &f.zero());
        for e in [random_curve(&f, rng), supersingular] {
            for n in [1i64, -1, 2, -3, 4, 5, 6] {
                let (map, ring) =
                    (Isogeny::multiplication(&e, n).unwrap(), PolyRing::new(f.clone()));
                let ((top, bottom), (a, b, c)) = (map.x_map().unwrap(), map.y_map().unwrap());
                assert_eq!(top.degree().map(UBig::from), Some(map.degree()));
                assert_eq!(ring.gcd(&top, &bottom), ring.one());
                assert_eq!(
                    map.is_separable(),
                    !ring.derivative(&top).is_zero() || !ring.derivative(&bottom).is_zero()
                );
                for _ in 0..3 {
                    let point = e.random_point(rng);
                    let image = e.mul_signed(&point, &n.into());
                    let (Some((x, y)), Some(_)) = (point.coordinates(), image.x()) else {
                        continue;
                    };
                    let [top, bottom, a, b, c] =
                        [&top, &bottom, &a, &b, &c].map(|g| ring.evaluate(g, x));
                    assert_eq!(f.div(&top, &bottom).as_ref(), image.x());
                    assert_eq!(f.div(&f.add(&f.mul(&a, y), &b), &c).as_ref(), image.y());
                }
            }
        }
    }
}

#[test]
fn equality_sees_through_chains_and_tells_automorphisms_apart() {
    for e in [field(2, 1), field(3, 1), field(7, 1)].iter().flat_map(all_classes) {
        let kernel = e.points().last().unwrap();
        for map in [Isogeny::from_kernel_point(&e, &kernel).unwrap(), Isogeny::frobenius(&e)] {
            let round_trip = map.then(&map.dual().unwrap()).unwrap();
            let product = Isogeny::multiplication(&e, map.degree()).unwrap();
            let is_equal = |twist| {
                let twisted = product.dual().unwrap().then(&Isogeny::from(twist)).unwrap();
                twisted.equals(&round_trip).unwrap()
            };
            let equal: Vec<_> =
                e.automorphisms().into_iter().filter(|a| is_equal(a.clone())).collect();
            let identity = [1, 0, 0, 0].map(|k| e.field().int(k));
            assert!(matches!(&equal[..], [only] if *only.parameters() == identity), "{e:?}");
            assert_eq!(product.equals(&Isogeny::identity(&e)), Ok(map.degree().is_one()));
        }
    }
}
