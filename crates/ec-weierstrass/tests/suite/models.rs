//! Montgomery's and Edwards' models, on every curve over some small fields.

use std::collections::HashSet;

use ec_weierstrass::{EdwardsModel, Error, MontgomeryModel};
use ff_ext::{Arithmetic, Element, Ring};

use crate::{all_classes, field};

#[test]
fn a_curve_has_a_model_just_if_one_is_isomorphic_to_it() {
    for f in [(3, 1), (3, 2), (5, 1), (11, 1), (13, 1)].map(|(p, degree)| field(p, degree)) {
        let pairs = f.elements().flat_map(|a| f.elements().map(move |b| (a.clone(), b)));
        let models: Vec<_> =
            pairs.flat_map(|(a, b)| MontgomeryModel::new(f.clone(), a, b)).collect();
        for curve in all_classes(&f) {
            let exists = models.iter().any(|model| model.curve().is_isomorphic(&curve));
            match MontgomeryModel::of_curve(&curve) {
                Ok(model) => assert!(exists && *model.curve() == curve),
                Err(error) => assert!(!exists && matches!(error, Error::NoModel(_)), "{curve:?}"),
            }
        }
    }
    assert!(matches!(MontgomeryModel::parse(field(2, 3), "t"), Err(Error::NoModel(_))));
    assert!(matches!(EdwardsModel::parse(field(7, 1), "1"), Err(Error::ModelCoefficientCount(1))));
    for text in ["1,1", "0,2", "2,0"] {
        assert!(matches!(EdwardsModel::parse(field(7, 1), text), Err(Error::Singular)));
    }
}

#[test]
fn points_go_there_and_back_and_edwards_addition_is_the_group_law() {
    for f in [(3, 2), (13, 1), (19, 1)].map(|(p, degree)| field(p, degree)) {
        for model in all_classes(&f).iter().flat_map(MontgomeryModel::of_curve) {
            let (curve, edwards) = (model.curve(), EdwardsModel::from(model.clone()));
            let [a, b] = Element::borrowed(&f, model.coefficients().each_ref());
            for point in curve.points().skip(1) {
                let pair = model.from_curve(&point).unwrap();
                let [x, y] = Element::borrowed(&f, pair.each_ref());
                assert_eq!(b * y * y, ((x + a) * x + 1) * x);
                assert_eq!(model.to_curve(&pair[0], &pair[1]), Ok(point));
            }
            let [a, d] = edwards.coefficients();
            let same = EdwardsModel::new(f.clone(), a.clone(), d.clone()).unwrap();
            assert!(same.curve().is_isomorphic(curve));
            let pairs = f.elements().flat_map(|x| f.elements().map(move |y| [x.clone(), y]));
            let affine: HashSet<_> =
                pairs.filter(|[x, y]| edwards.to_curve(x, y).is_ok()).collect();
            assert_eq!(affine, curve.points().filter_map(|p| edwards.from_curve(&p)).collect());
            for [first, second] in affine.iter().flat_map(|p| affine.iter().map(move |q| [p, q])) {
                let [a, d, x, y, u, v] =
                    Element::borrowed(&f, [a, d, &first[0], &first[1], &second[0], &second[1]]);
                let cross = d * x * y * u * v;
                let (Some(plus), Some(minus)) = ((1 + &cross).inverse(), (1 - cross).inverse())
                else {
                    continue;
                };
                let sum =
                    [(x * v + y * u) * plus, (y * v - a * x * u) * minus].map(Element::into_value);
                let [p, q] = [first, second].map(|[x, y]| edwards.to_curve(x, y).unwrap());
                assert_eq!(edwards.to_curve(&sum[0], &sum[1]), Ok(curve.add(&p, &q)));
            }
            assert!(edwards.to_curve(&f.zero(), &f.one()).unwrap().is_infinity());
        }
    }
}
