//! Curves that become isomorphic over an extension.

use dashu_int::UBig;
use ff_ext::{Element, Field};

use crate::{Curve, fixed_rng};

impl<F: Field> Curve<F> {
    /// The twist by the quadratic extension: the two curves have `2q + 2` points together.
    ///
    /// It can be isomorphic to the curve itself, as it is for j = 1728 and q ≡ 3 mod 4. The other
    /// class is then a quartic twist, which [`twists`](Self::twists) finds.
    #[inline(never)]
    pub fn quadratic_twist(&self) -> Self {
        let (f, mut rng) = (self.field(), fixed_rng());
        let mut draws = std::iter::repeat_with(|| f.random(&mut rng));
        let coefficients = if let Some(map) = self.complete_square(f.zero()) {
            let d = draws.find(|d| !f.is_square(d)).expect("the draws never end");
            let ([_, a2, _, a4, a6], [d]) = (map.codomain().a(), self.variables([&d]));
            let [a2, a4, a6] = [d * a2, d * d * a4, d * d * d * a6].map(Element::into_value);
            [f.zero(), a2, f.zero(), a4, a6]
        } else {
            // Adds d(a₁x + a₃)² to the right side, where z² + z = d has no solution.
            let d = draws.find(|d| !f.trace(d).is_zero()).expect("the draws never end");
            let ([a1, a2, a3, a4, a6], [d]) = (self.a(), self.variables([&d]));
            let (a2, a6) = (a2 + d * a1.square(), a6 + d * a3.square());
            [a1.value(), a2.value(), a3.value(), a4.value(), a6.value()].map(Clone::clone)
        };
        let mut twist = Self::new(f.clone(), coefficients).expect("a twist is smooth");
        twist.known_order = self.known_order.as_ref().map(|order| self.twist_order(order));
        twist
    }

    /// `2q + 2 − order`.
    pub(crate) fn twist_order(&self, order: &UBig) -> UBig {
        (self.field().order() + 1u8) * 2u8 - order
    }

    /// One curve from each isomorphism class over the field with this j-invariant, beginning with
    /// the curve itself: two in general, and up to seven for j = 0 or 1728.
    pub fn twists(&self) -> Vec<Self> {
        let (f, j) = (self.field(), self.j_invariant());
        let is_1728 = j == f.int(1728);
        if !is_1728 && !f.is_zero(&j) {
            return vec![self.clone(), self.quadratic_twist()];
        }
        // Σ 1/|Aut| over the classes is 1, which tells when all are found, and a random model
        // falls in a class with probability 1/|Aut| ≥ 1/24.
        let free = [false, false, self.has_characteristic(2), is_1728, f.is_zero(&j)];
        let (mut classes, mut rng) = (vec![self.clone()], fixed_rng());
        let mut mass = 24 / self.automorphisms().len();
        while mass < 24 {
            let coefficients = free.map(|free| if free { f.random(&mut rng) } else { f.zero() });
            if let Ok(curve) = Self::new(f.clone(), coefficients)
                && !classes.iter().any(|class| class.is_isomorphic(&curve))
            {
                mass += 24 / curve.automorphisms().len();
                classes.push(curve);
            }
        }
        classes
    }
}
