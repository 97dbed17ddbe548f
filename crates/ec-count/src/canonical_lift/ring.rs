//! The ring `(Z/pᵏ)[t]/(F)`, and the substitution of tᵖ for t.

use std::ops::Deref;

use dashu_int::UBig;
use ff_ext::control::{Cancelled, Control};

use super::integers::{Integers, Matrix, Vector};

/// The unramified ring of degree n at one precision. An element has at most n coefficients.
pub(super) struct Unramified {
    integers: Integers,
    pub(super) degree: usize,
    /// F, which is monic.
    pub(super) polynomial: Vector,
    /// ⌊t²ⁿ/F⌋.
    reciprocal: Vector,
    substitution: Substitution,
}

enum Substitution {
    /// The remainders of t²ⁿ, t³ⁿ, …, tᵖⁿ, one for each block of n coefficients of a(tᵖ).
    Blocks(Vec<Vector>),
    /// The remainders of 1, tᵖ, …, tᵖⁿ.
    Powers(Matrix),
}

impl Deref for Unramified {
    type Target = Integers;

    fn deref(&self) -> &Integers {
        &self.integers
    }
}

impl Unramified {
    pub(super) fn new(
        integers: Integers,
        polynomial: &[UBig],
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let (p, n) = (integers.p, polynomial.len() - 1);
        let polynomial = integers.vector(polynomial);
        let reciprocal = integers.series_inverse(&polynomial.clone().reversed(), n + 1).reversed();
        let substitution = Substitution::Blocks(Vec::new());
        let mut ring = Self { integers, degree: n, polynomial, reciprocal, substitution };
        // A matrix takes n² products of integers for each use, and blocks p of polynomials.
        if p > 7 && n <= 256.min(8 * p) {
            let powers = ring.powers(&ring.pow(&ring.variable(), p), n, control)?;
            ring.substitution = Substitution::Powers(ring.matrix(&powers, n));
        } else if p > 2 {
            let mut powers =
                ring.powers(&ring.neg(&ring.slice(&ring.polynomial, 0..n)), p, control)?;
            ring.substitution = Substitution::Blocks(powers.split_off(2));
        }
        Ok(ring)
    }

    /// The class of t.
    pub(super) fn variable(&self) -> Vector {
        self.vector(&[UBig::ZERO, UBig::ONE])
    }

    /// The remainder of a polynomial of degree at most 2n, by Barrett's method.
    pub(super) fn reduce(&self, mut a: Vector) -> Vector {
        let n = self.degree;
        if a.len() <= n {
            return a;
        }
        let high = a.split_off(n);
        let quotient = self.product_part(&high, &self.reciprocal, n..n + high.len());
        self.sub(a, &self.product_part(&quotient, &self.polynomial, 0..n))
    }

    pub(super) fn mul(&self, a: &Vector, b: &Vector) -> Vector {
        self.reduce(self.product(a, b))
    }

    /// `a` to a positive power.
    pub(super) fn pow(&self, a: &Vector, exponent: usize) -> Vector {
        (0..exponent.ilog2()).rev().fold(a.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// 1, a, …, a^`last`.
    pub(super) fn powers(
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
    pub(super) fn refine_inverse(&self, a: &Vector, inverse: &Vector) -> Vector {
        self.mul(inverse, &self.sub(self.constant(2), &self.mul(a, inverse)))
    }

    /// A polynomial of degree at most 2n that is congruent to a(tᵖ), for `a` of degree at most n.
    pub(super) fn substitute(&self, a: &Vector) -> Vector {
        let (p, n) = (self.p, self.degree);
        match &self.substitution {
            Substitution::Powers(matrix) => self.apply(matrix, a),
            Substitution::Blocks(_) if p == 2 => self.rearrange(a, [0, 1], [0, 2], 2 * a.len() - 1),
            Substitution::Blocks(remainders) => {
                let mut sum = self.rearrange(a, [0, 1], [0, p], 2 * n);
                for (start, remainder) in (2 * n..).step_by(n).zip(remainders) {
                    let first = start.div_ceil(p);
                    if first < a.len() {
                        let block = self.rearrange(a, [first, 1], [first * p - start, p], n);
                        sum = self.add(sum, &self.product(&block, remainder));
                    }
                }
                sum
            }
        }
    }

    /// σ(a), provided that F is the Teichmüller modulus.
    pub(super) fn frobenius(&self, a: &Vector) -> Vector {
        self.reduce(self.substitute(a))
    }

    /// The trace, which by Euler's formula is the coefficient of tⁿ⁻¹ in aF′.
    pub(super) fn trace(&self, a: &Vector) -> UBig {
        let product = self.mul(a, &self.derivative(&self.polynomial));
        self.values(&self.slice(&product, self.degree - 1..self.degree)).remove(0)
    }
}
