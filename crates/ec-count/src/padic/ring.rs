//! The ring `(Z/pᵏ)[t]/(F)`.

use std::ops::Deref;

use ff_ext::control::{Cancelled, Control};

use super::{Integers, Vector};

/// The unramified ring of degree n at one precision. An element has at most n coefficients.
pub(crate) struct Unramified {
    integers: Integers,
    pub(crate) degree: usize,
    /// F, which is monic.
    pub(crate) polynomial: Vector,
    /// ⌊t²ⁿ/F⌋.
    reciprocal: Vector,
}

impl Deref for Unramified {
    type Target = Integers;

    fn deref(&self) -> &Integers {
        &self.integers
    }
}

impl Unramified {
    /// The `polynomial` may be of any precision.
    pub(crate) fn new(integers: Integers, polynomial: &Vector) -> Self {
        let (degree, polynomial) = (polynomial.len() - 1, integers.convert(polynomial));
        let reciprocal =
            integers.series_inverse(&polynomial.clone().reversed(), degree + 1).reversed();
        Self { integers, degree, polynomial, reciprocal }
    }

    /// The same ring at a lower precision.
    pub(crate) fn cut(&self, precision: usize) -> Self {
        let integers = self.at(precision);
        let [polynomial, reciprocal] =
            [&self.polynomial, &self.reciprocal].map(|a| integers.convert(a));
        Self { integers, degree: self.degree, polynomial, reciprocal }
    }

    /// The remainder of a polynomial of degree at most 2n, by Barrett's method.
    pub(crate) fn reduce(&self, a: Vector) -> Vector {
        let n = self.degree;
        if a.len() <= n {
            return a;
        }
        let quotient = self.product_part(&a.slice(n..a.len()), &self.reciprocal, n..a.len());
        self.sub(a.slice(0..n), &self.product_part(&quotient, &self.polynomial, 0..n))
    }

    pub(crate) fn mul(&self, a: &Vector, b: &Vector) -> Vector {
        self.reduce(self.product(a, b))
    }

    /// `Σ ab`, reduced once.
    pub(crate) fn dot(&self, pairs: &[(&Vector, &Vector)]) -> Vector {
        self.reduce(self.sum_of_products(pairs, self.degree))
    }

    /// `a` to a positive power.
    pub(crate) fn pow(&self, a: &Vector, exponent: usize) -> Vector {
        (0..exponent.ilog2()).rev().fold(a.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// 1, a, …, a^`last`.
    pub(crate) fn powers(
        &self,
        a: &Vector,
        last: usize,
        control: &Control,
    ) -> Result<Vec<Vector>, Cancelled> {
        let mut powers = vec![self.constant(1), a.clone()];
        for k in 2..=last {
            control.check()?;
            powers.push(self.mul(&powers[k / 2], &powers[k.div_ceil(2)]));
        }
        Ok(powers)
    }

    /// 1/a, from an inverse that is correct to half of the precision.
    pub(crate) fn refine_inverse(&self, a: &Vector, inverse: &Vector) -> Vector {
        let error = self.sub(self.constant(1), &self.mul(a, inverse));
        self.add(self.mul(inverse, &error), inverse)
    }
}
