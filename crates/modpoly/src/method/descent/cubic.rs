//! Rings A[t]/(t³ − pt − q).

use std::{array, ptr};

use ff_ext::Arithmetic;

/// An element is its coefficients of 1, t and t².
#[derive(Clone)]
pub(super) struct Cubic<A: Arithmetic> {
    pub(super) base: A,
    p: A::Elem,
    q: A::Elem,
}

impl<A: Arithmetic> Cubic<A> {
    pub(super) fn new(base: A, p: A::Elem, q: A::Elem) -> Self {
        Self { base, p, q }
    }

    pub(super) fn embed(&self, a: A::Elem) -> [A::Elem; 3] {
        [a, self.base.zero(), self.base.zero()]
    }

    pub(super) fn scale(&self, a: &[A::Elem; 3], factor: &A::Elem) -> [A::Elem; 3] {
        a.each_ref().map(|coefficient| self.base.mul(coefficient, factor))
    }

    /// Reduces a polynomial of degree 4.
    fn fold(&self, [c0, c1, c2, c3, c4]: &[A::Elem; 5]) -> [A::Elem; 3] {
        let base = &self.base;
        [
            base.add(c0, &base.mul(c3, &self.q)),
            base.add(c1, &base.sum_of_products(c3, &self.p, c4, &self.q)),
            base.add(c2, &base.mul(c4, &self.p)),
        ]
    }

    /// Kronecker's substitution x = t⁵.
    fn spread(&self, poly: &[[A::Elem; 3]]) -> Vec<A::Elem> {
        let mut spread = vec![self.base.zero(); 5 * poly.len() - 2];
        for (slot, term) in spread.chunks_mut(5).zip(poly) {
            slot[..3].clone_from_slice(term);
        }
        spread
    }
}

impl<A: Arithmetic> Arithmetic for Cubic<A> {
    type Elem = [A::Elem; 3];

    fn zero(&self) -> Self::Elem {
        self.embed(self.base.zero())
    }

    fn one(&self) -> Self::Elem {
        self.embed(self.base.one())
    }

    fn int(&self, n: i64) -> Self::Elem {
        self.embed(self.base.int(n))
    }

    #[inline]
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        array::from_fn(|k| self.base.add(&a[k], &b[k]))
    }

    #[inline]
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        array::from_fn(|k| self.base.sub(&a[k], &b[k]))
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let base = &self.base;
        self.fold(&[
            base.mul(&a[0], &b[0]),
            base.sum_of_products(&a[0], &b[1], &a[1], &b[0]),
            base.dot_pairs(a.iter().zip(b.iter().rev())),
            base.sum_of_products(&a[1], &b[2], &a[2], &b[1]),
            base.mul(&a[2], &b[2]),
        ])
    }

    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let (left, right) = (self.spread(a), (!ptr::eq(a, b)).then(|| self.spread(b)));
        let product = self.base.convolve(&left, right.as_ref().unwrap_or(&left));
        product.as_chunks().0.iter().map(|wide| self.fold(wide)).collect()
    }
}
