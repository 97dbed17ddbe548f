//! The substitution of tᵖ for t in `(Z/pᵏ)[t]/(F)`.

use std::ops::Deref;

use dashu_int::UBig;
use ff_ext::control::{Cancelled, Control};

use crate::padic::{Matrix, Unramified, Vector};

/// An unramified ring with that substitution.
pub(super) struct Floor {
    ring: Unramified,
    substitution: Substitution,
}

enum Substitution {
    /// The remainders of t²ⁿ, t³ⁿ, …, tᵖⁿ, one for each block of n coefficients of a(tᵖ).
    Blocks(Vec<Vector>),
    /// The remainders of 1, tᵖ, …, tᵖⁿ.
    Powers(Matrix),
}

impl Deref for Floor {
    type Target = Unramified;

    fn deref(&self) -> &Unramified {
        &self.ring
    }
}

impl Floor {
    pub(super) fn new(ring: Unramified, control: &Control) -> Result<Self, Cancelled> {
        let (p, n) = (ring.p, ring.degree);
        // A matrix takes n² products of integers for each use, and blocks p of polynomials.
        let substitution = if p > 7 && n <= 256.min(8 * p) {
            let image = ring.pow(&ring.vector(&[UBig::ZERO, UBig::ONE]), p);
            Substitution::Powers(ring.matrix(&ring.powers(&image, n, control)?, n))
        } else if p > 2 {
            let overflow = ring.scale(&ring.polynomial.slice(0..n), -1);
            Substitution::Blocks(ring.powers(&overflow, p, control)?.split_off(2))
        } else {
            Substitution::Blocks(Vec::new())
        };
        Ok(Self { ring, substitution })
    }

    /// The same at a lower precision.
    pub(super) fn cut(&self, precision: usize, control: &Control) -> Result<Self, Cancelled> {
        let ring = self.ring.cut(precision);
        let Substitution::Blocks(remainders) = &self.substitution else {
            return Self::new(ring, control);
        };
        let substitution =
            Substitution::Blocks(remainders.iter().map(|a| ring.convert(a)).collect());
        Ok(Self { ring, substitution })
    }

    /// A polynomial of degree at most 2n that is congruent to a(tᵖ), for `a` of degree at most n.
    pub(super) fn substitute(&self, a: &Vector) -> Vector {
        let (p, n) = (self.p, self.degree);
        match &self.substitution {
            Substitution::Powers(matrix) => self.apply(matrix, a),
            Substitution::Blocks(_) if p == 2 => a.rearrange([0, 1], [0, 2], 2 * a.len() - 1),
            Substitution::Blocks(remainders) => {
                let mut sum = a.rearrange([0, 1], [0, p], 2 * n);
                for (start, remainder) in (2 * n..).step_by(n).zip(remainders) {
                    let first = start.div_ceil(p);
                    if first < a.len() {
                        let block = a.rearrange([first, 1], [first * p - start, p], n);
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
}
