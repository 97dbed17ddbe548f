//! Rings A[t]/(t³ − pt − q), or their quotients A where a root is known.

use std::{array, ptr};

use ff_ext::{Arithmetic, Ring};

/// The coefficients of 1, t and t².
pub(super) type Triple<A> = [<A as Arithmetic>::Elem; 3];

/// With a root, t stands for it and the last two coefficients stay 0. That is decided at run time, so
/// that what works in this ring is compiled once.
#[derive(Clone)]
pub(super) struct Cubic<A: Arithmetic> {
    pub(super) base: A,
    p: A::Elem,
    /// `None` if it equals p, which halves the products of a reduction.
    q: Option<A::Elem>,
    root: Option<A::Elem>,
}

impl<A: Arithmetic> Cubic<A> {
    pub(super) fn new(base: A, p: A::Elem, q: Option<A::Elem>, root: Option<A::Elem>) -> Self {
        Self { base, p, q, root }
    }

    /// p and q.
    pub(super) fn constants(&self) -> [&A::Elem; 2] {
        [&self.p, self.q.as_ref().unwrap_or(&self.p)]
    }

    /// How many coefficients are in use.
    pub(super) fn rank(&self) -> usize {
        if self.root.is_some() { 1 } else { 3 }
    }

    /// t.
    pub(super) fn generator(&self) -> Triple<A> {
        match &self.root {
            Some(root) => self.embed(root.clone()),
            None => [self.base.zero(), self.base.one(), self.base.zero()],
        }
    }

    #[inline]
    pub(super) fn embed(&self, a: A::Elem) -> Triple<A> {
        [a, self.base.zero(), self.base.zero()]
    }

    /// The element with these coefficients, of which only those in use are asked for.
    #[inline]
    pub(super) fn build(&self, coefficient: impl Fn(usize) -> A::Elem) -> Triple<A> {
        array::from_fn(|k| if k < self.rank() { coefficient(k) } else { self.base.zero() })
    }

    pub(super) fn scale(&self, a: &Triple<A>, factor: &A::Elem) -> Triple<A> {
        self.build(|k| self.base.mul(&a[k], factor))
    }

    /// Σ `terms[step·k]`·`factors[k]`, with as many reductions as one product.
    pub(super) fn strided_dot(
        &self,
        terms: &[Triple<A>],
        step: usize,
        factors: &[Triple<A>],
    ) -> Triple<A> {
        let sum = |degree: usize| {
            let mut pairs = Vec::with_capacity(3 * factors.len());
            for (a, b) in terms.iter().step_by(step).zip(factors) {
                for k in degree.saturating_sub(2)..=degree.min(2) {
                    pairs.push((&a[k], &b[degree - k]));
                }
            }
            self.base.dot_pairs(pairs.iter().copied())
        };
        if self.root.is_some() { self.embed(sum(0)) } else { self.fold(&array::from_fn(sum)) }
    }

    /// Reduces a polynomial of degree 4.
    fn fold(&self, [c0, c1, c2, c3, c4]: &[A::Elem; 5]) -> Triple<A> {
        let base = &self.base;
        let high = base.mul(c4, &self.p);
        let (low, middle) = match &self.q {
            Some(q) => (base.mul(c3, q), base.sum_of_products(c3, &self.p, c4, q)),
            None => {
                let low = base.mul(c3, &self.p);
                let middle = base.add(&low, &high);
                (low, middle)
            }
        };
        [base.add(c0, &low), base.add(c1, &middle), base.add(c2, &high)]
    }

    /// Kronecker's substitution x = t⁵, or the constant coefficients alone if there are no others.
    fn spread(&self, poly: &[Triple<A>]) -> Vec<A::Elem> {
        let (rank, stride) = (self.rank(), 2 * self.rank() - 1);
        let mut spread = Vec::with_capacity(stride * poly.len());
        for (index, term) in poly.iter().enumerate() {
            spread.resize_with(stride * index, || self.base.zero());
            spread.extend_from_slice(&term[..rank]);
        }
        spread
    }
}

impl<R: Ring> Cubic<R> {
    /// 1/a, if a is a unit.
    pub(super) fn inverse(&self, a: &Triple<R>) -> Option<Triple<R>> {
        let (base, [p, q]) = (&self.base, self.constants());
        if self.root.is_some() {
            return Some(self.embed(base.inverse(&a[0])?));
        }
        let [linear, quadratic] = cofactors(base, p, q, a);
        let mixed = base.sum_of_products(q, &a[2], p, &a[1]);
        let diagonal = base.add(&a[0], &base.mul(p, &a[2]));
        let constant = base.difference_of_products(&diagonal, &diagonal, &a[1], &mixed);
        let adjugate = [constant, linear, quadratic];
        let [norm, ..] = self.mul(a, &adjugate);
        Some(self.scale(&adjugate, &base.inverse(&norm)?))
    }
}

/// The coefficients of w and w² in the adjugate of a + bw + cw² modulo w³ − pw − q.
///
/// If the two polynomials have just one root in common, the adjugate is a multiple of the cubic
/// divided by w minus that root. So the root is the quotient of these coefficients.
pub(super) fn cofactors<A: Arithmetic>(
    ring: &A,
    p: &A::Elem,
    q: &A::Elem,
    [a, b, c]: &Triple<A>,
) -> [A::Elem; 2] {
    [
        ring.difference_of_products(&ring.mul(q, c), c, a, b),
        ring.difference_of_products(b, b, c, &ring.add(a, &ring.mul(p, c))),
    ]
}

impl<A: Arithmetic> Arithmetic for Cubic<A> {
    type Elem = Triple<A>;

    fn zero(&self) -> Self::Elem {
        self.embed(self.base.zero())
    }

    fn one(&self) -> Self::Elem {
        self.embed(self.base.one())
    }

    fn int(&self, n: i64) -> Self::Elem {
        self.embed(self.base.int(n))
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let sum = |k: usize| self.base.add(&a[k], &b[k]);
        if self.root.is_some() { self.embed(sum(0)) } else { [sum(0), sum(1), sum(2)] }
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let rest = |k: usize| self.base.sub(&a[k], &b[k]);
        if self.root.is_some() { self.embed(rest(0)) } else { [rest(0), rest(1), rest(2)] }
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let base = &self.base;
        if self.root.is_some() {
            return self.embed(base.mul(&a[0], &b[0]));
        }
        self.fold(&[
            base.mul(&a[0], &b[0]),
            base.sum_of_products(&a[0], &b[1], &a[1], &b[0]),
            base.dot_pairs(a.iter().zip(b.iter().rev())),
            base.sum_of_products(&a[1], &b[2], &a[2], &b[1]),
            base.mul(&a[2], &b[2]),
        ])
    }

    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        if let ([factor], poly) | (poly, [factor]) = (a, b) {
            return poly.iter().map(|term| self.mul(term, factor)).collect();
        }
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let (left, right) = (self.spread(a), (!ptr::eq(a, b)).then(|| self.spread(b)));
        let product = self.base.convolve(&left, right.as_ref().unwrap_or(&left));
        if self.root.is_some() {
            return product.into_iter().map(|term| self.embed(term)).collect();
        }
        product.as_chunks().0.iter().map(|wide| self.fold(wide)).collect()
    }
}
