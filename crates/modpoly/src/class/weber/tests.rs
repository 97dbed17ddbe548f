use ff_ext::{Gf, PolyRing, Prime, Ring};

use super::*;
use crate::{ClassPolynomial, Invariant, class::forms};

/// Modulo a prime p = t² − D both polynomials split, and their roots must correspond.
#[test]
fn the_roots_give_those_of_the_hilbert_polynomial() {
    for d in (3..400u64).filter(|d| matches!(d % 4, 0 | 3)) {
        let discriminant = &Discriminant::new(-IBig::from(d)).unwrap();
        let prime = (1 << 20..).find_map(|t: u64| Prime::new(t * t + d).ok()).unwrap();
        let field = Gf::prime(&prime);
        let ring = PolyRing::new(field.clone());
        let roots = |coefficients: &[IBig]| {
            let reduced: Vec<_> = coefficients.iter().map(|c| field.reduce(c)).collect();
            let roots = ring.roots(&ring.poly(reduced)).unwrap();
            assert_eq!(roots.len() + 1, coefficients.len(), "{discriminant}");
            roots.into_iter().map(|(root, _)| root).collect::<Vec<_>>()
        };
        let request = ClassPolynomial::new(discriminant.clone()).invariant(Invariant::Weber);
        let j = |root| field.index(&request.j_of_root(&field, root).unwrap().unwrap());
        let small = roots(&polynomial(discriminant, &Control::new()).unwrap());
        let mut found: Vec<_> = small.iter().map(j).collect();
        let forms = forms::up_to_inverse(discriminant);
        let hilbert =
            crate::class::from_forms(discriminant, &forms, 1500, &Control::new()).unwrap();
        let mut expected: Vec<_> = roots(&hilbert).iter().map(|j| field.index(j)).collect();
        expected = vec![expected; shape(discriminant).fold].concat();
        found.sort();
        expected.sort();
        assert_eq!(found, expected, "{discriminant}");
    }
}
