//! Modular composition, by Brent and Kung's baby steps and giant steps.

use alloc::{vec, vec::Vec};

use super::{Poly, QuotientRing};
use crate::{
    Arithmetic, Ring,
    control::{Cancelled, Control, to_the_end},
};

/// The map `f ↦ f(g)` in a quotient ring, prepared for one g.
pub(crate) struct Substitution<R: Ring> {
    steps: usize,
    /// Row k holds the coefficients of xᵏ in g⁰, …, g^(steps − 1).
    matrix: Vec<R::Elem>,
    /// g^steps.
    giant: Poly<R>,
}

impl<R: Ring> Substitution<R> {
    pub(crate) fn new(quotient: &QuotientRing<R>, g: &Poly<R>, steps: usize) -> Self {
        to_the_end(|control| Self::new_with(quotient, g, steps, control))
    }

    pub(crate) fn new_with(
        quotient: &QuotientRing<R>,
        g: &Poly<R>,
        steps: usize,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let mut matrix = vec![quotient.base().zero(); quotient.degree() * steps];
        let mut power = quotient.one();
        for step in 0..steps {
            control.check()?;
            let next = quotient.mul(&power, g);
            for (k, c) in core::mem::replace(&mut power, next).0.into_iter().enumerate() {
                matrix[k * steps + step] = c;
            }
        }
        Ok(Self { steps, matrix, giant: power })
    }

    /// With the number of baby steps that suits `uses` applications.
    pub(crate) fn for_uses(quotient: &QuotientRing<R>, g: &Poly<R>, uses: usize) -> Self {
        let n = quotient.degree();
        Self::new(quotient, g, ((n * uses).isqrt() + 1).min(n).min(((1 << 20) / n).max(n.isqrt())))
    }

    pub(crate) fn apply(&self, quotient: &QuotientRing<R>, f: &[R::Elem]) -> Poly<R> {
        to_the_end(|control| self.apply_with(quotient, f, control))
    }

    pub(crate) fn apply_with(
        &self,
        quotient: &QuotientRing<R>,
        f: &[R::Elem],
        control: &Control,
    ) -> Result<Poly<R>, Cancelled> {
        f.chunks(self.steps).rev().try_fold(quotient.zero(), |sum, block| {
            control.check()?;
            let rows = self.matrix.chunks(self.steps);
            let value =
                quotient.polys().poly(rows.map(|row| quotient.base().dot(row, block)).collect());
            Ok(if sum.is_zero() {
                value
            } else {
                quotient.add(&quotient.mul(&sum, &self.giant), &value)
            })
        })
    }
}
