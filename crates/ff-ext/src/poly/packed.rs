//! Hands polynomials over Z/m and its quadratic extensions to the vector kernels that work in a basis of primes.

use alloc::{sync::Arc, vec, vec::Vec};

use crate::{
    Ring, coefficients,
    residue::transform::Transform,
    ring::sealed::Token,
    simd::{Basis, Quotient},
};

/// A ring Z/m or `(Z/m)[√d]` that shows the stored forms of its coordinates as words.
pub trait WordForm<E>: Sync {
    #[doc(hidden)]
    fn transform(&self) -> &Transform;

    /// Writes the words of `a`, for each coordinate as many as the modulus has, over zeros.
    #[doc(hidden)]
    fn write(&self, a: &E, words: &mut [u64]);

    /// The element that a sum of products of stored forms for each coordinate stands for.
    #[doc(hidden)]
    fn read(&self, words: &[u64]) -> E;
}

impl<E> dyn WordForm<E> + '_ {
    pub(crate) fn flatten(&self, coefficients: &[E]) -> Vec<u64> {
        let limbs = self.transform().limbs() * self.transform().ring.parts();
        let mut words = vec![0; coefficients.len() * limbs];
        words.chunks_exact_mut(limbs).zip(coefficients).for_each(|(slot, c)| self.write(c, slot));
        words
    }

    pub(crate) fn gather(&self, words: &[u64]) -> Vec<E> {
        let ring = &self.transform().ring;
        let stride = (ring.limbs() + <dyn Basis>::SPARE_WORDS) * ring.parts();
        words.chunks_exact(stride).map(|sum| self.read(sum)).collect()
    }

    /// The product of two nonzero polynomials, if a basis serves its length.
    pub(crate) fn convolve(&self, a: &[E], b: &[E]) -> Option<Vec<E>> {
        let basis = self.transform().basis_for_product(a.len(), b.len())?;
        let other = (!core::ptr::eq(a, b)).then(|| self.flatten(b));
        Some(self.gather(&basis.convolve(&self.flatten(a), other.as_deref())))
    }
}

/// The kernels' arithmetic modulo a monic `f`, if the ring has it and it pays.
pub(super) fn quotient<R: Ring>(ring: &R, f: &[R::Elem]) -> Option<Arc<dyn Quotient>> {
    let (form, degree) = (ring.word_form(Token)?, f.len() - 1);
    let basis = form.transform().basis_for_quotient(degree)?;
    let reversed: Vec<_> = f.iter().rev().cloned().collect();
    let length = degree.next_multiple_of(<dyn Basis>::PADDING) + 1;
    let mut inverse = coefficients::series_inverse(ring, &reversed, ring.one(), length);
    inverse.reverse();
    Some(basis.quotient(&form.flatten(f), &form.flatten(&inverse), &form.flatten(&[ring.one()])))
}
