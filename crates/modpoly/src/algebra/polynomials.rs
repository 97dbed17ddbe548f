//! Identities among polynomials, written once and applied to coefficients or to transforms.

use std::array;

use ff_ext::{
    Arithmetic,
    simd::{Ntt, Packed},
};

/// A polynomial expression in x and `K` inputs.
pub(crate) trait Formula<const K: usize> {
    fn apply<A: Arithmetic>(
        ring: &A,
        times_x: impl Fn(&A::Elem) -> A::Elem,
        inputs: &[A::Elem; K],
    ) -> A::Elem;
}

/// A way to apply a [`Formula`] to polynomials, which are given constant term first.
pub(crate) trait Polynomials: Sync {
    type Ring: Arithmetic;

    fn ring(&self) -> &Self::Ring;

    /// The `len` coefficients of the result, which must have no more.
    fn apply<F: Formula<K>, const K: usize>(
        &self,
        inputs: [Vec<Elem<Self::Ring>>; K],
        len: usize,
    ) -> Vec<Elem<Self::Ring>>;

    /// Adds or subtracts `terms`. The sums may stay unreduced, each of up to eight reduced values,
    /// unless they are to `settle`.
    fn accumulate<const SUBTRACT: bool>(
        &self,
        sums: &mut [Elem<Self::Ring>],
        terms: &[Elem<Self::Ring>],
        settle: bool,
    );
}

pub(crate) type Elem<A> = <A as Arithmetic>::Elem;

impl<R: Packed> Polynomials for Ntt<R> {
    type Ring = R;

    #[inline(always)]
    fn ring(&self) -> &R {
        Ntt::ring(self)
    }

    fn apply<F: Formula<K>, const K: usize>(
        &self,
        mut inputs: [Vec<R::Elem>; K],
        len: usize,
    ) -> Vec<R::Elem> {
        let (ring, size, points) = (*self.ring(), len.next_power_of_two(), self.good_len(len));
        for input in &mut inputs {
            let terms = input.len();
            input.resize(size, input[0]);
            if terms > 1 {
                self.forward(input, terms, points);
            }
        }
        let mut result = vec![ring.zero(); size];
        ring.vectorize(
            #[inline(always)]
            || {
                let ring = *self.ring();
                let normalizer = self.normalizer(size);
                for (index, value) in result[..points].iter_mut().enumerate() {
                    let values = array::from_fn(|k| inputs[k][index]);
                    let x = self.point(index);
                    let sum = F::apply(
                        &ring,
                        #[inline(always)]
                        |a| ring.mul(&x, a),
                        &values,
                    );
                    *value = ring.mul(&sum, &normalizer);
                }
            },
        );
        self.inverse(&mut result, points);
        result.truncate(len);
        result
    }

    #[inline(always)]
    fn accumulate<const SUBTRACT: bool>(
        &self,
        sums: &mut [R::Elem],
        terms: &[R::Elem],
        settle: bool,
    ) {
        let (ring, pairs) = (*self.ring(), sums.iter_mut().zip(terms));
        if settle {
            for (x, y) in pairs {
                *x = ring.settle(&if SUBTRACT {
                    ring.sub_loose(x, y)
                } else {
                    ring.add_loose(x, y)
                });
            }
        } else {
            for (x, y) in pairs {
                *x = if SUBTRACT { ring.sub_loose(x, y) } else { ring.add_loose(x, y) };
            }
        }
    }
}

/// Polynomials by their coefficients, multiplied by the ring's own `convolve`.
#[derive(Clone)]
pub(crate) struct Dense<A>(pub(crate) A);

impl<A: Arithmetic> Dense<A> {
    /// `poly` times a power of x.
    pub(crate) fn shift(&self, poly: &[A::Elem], exponent: usize) -> Vec<A::Elem> {
        [&vec![self.0.zero(); exponent], poly].concat()
    }

    pub(crate) fn scale(&self, poly: &[A::Elem], factor: &A::Elem) -> Vec<A::Elem> {
        poly.iter().map(|term| self.0.mul(term, factor)).collect()
    }

    fn termwise(
        &self,
        a: &[A::Elem],
        b: &[A::Elem],
        op: impl Fn(&A::Elem, &A::Elem) -> A::Elem,
    ) -> Vec<A::Elem> {
        let zero = self.0.zero();
        (0..a.len().max(b.len()))
            .map(|k| op(a.get(k).unwrap_or(&zero), b.get(k).unwrap_or(&zero)))
            .collect()
    }
}

impl<A: Arithmetic> Arithmetic for Dense<A> {
    type Elem = Vec<A::Elem>;

    fn zero(&self) -> Self::Elem {
        Vec::new()
    }

    fn one(&self) -> Self::Elem {
        vec![self.0.one()]
    }

    fn int(&self, n: i64) -> Self::Elem {
        vec![self.0.int(n)]
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.termwise(a, b, |x, y| self.0.add(x, y))
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.termwise(a, b, |x, y| self.0.sub(x, y))
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.0.convolve(a, b)
    }
}

impl<A: Arithmetic> Polynomials for Dense<A> {
    type Ring = A;

    fn ring(&self) -> &A {
        &self.0
    }

    fn apply<F: Formula<K>, const K: usize>(
        &self,
        inputs: [Vec<A::Elem>; K],
        len: usize,
    ) -> Vec<A::Elem> {
        let mut result = F::apply(self, |a| self.shift(a, 1), &inputs);
        result.resize(len, self.0.zero());
        result
    }

    fn accumulate<const SUBTRACT: bool>(&self, sums: &mut [A::Elem], terms: &[A::Elem], _: bool) {
        for (x, y) in sums.iter_mut().zip(terms) {
            *x = if SUBTRACT { self.0.sub(x, y) } else { self.0.add(x, y) };
        }
    }
}
