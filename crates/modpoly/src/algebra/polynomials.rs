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

    /// The last three polynomials of the sequence that begins with three zeros and goes on by
    /// pₜ₊₃ = pₜ + x·p(t + `LAG`) + `terms[t]`, where `LAG` is 1 or 2. All are padded to the longest.
    fn recur<const LAG: usize>(&self, terms: &[Elem<Self::Ring>]) -> [Vec<Elem<Self::Ring>>; 3];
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
        // A constant is its own value at every point.
        let masks = inputs.each_ref().map(|input| if input.len() > 1 { usize::MAX } else { 0 });
        ring.vectorize(
            #[inline(always)]
            || {
                let ring = *self.ring();
                for (index, input) in inputs.iter_mut().enumerate() {
                    let terms = input.len();
                    if terms > 1 || index == 0 {
                        input.resize(size, ring.zero());
                        self.forward(input, terms, points);
                    }
                }
                let (normalizer, inputs) =
                    (self.normalizer(size), inputs.each_mut().map(Vec::as_mut_slice));
                for index in (0..points).rev() {
                    let values = array::from_fn(|k| inputs[k][index & masks[k]]);
                    let x = self.point(index);
                    let sum = F::apply(
                        &ring,
                        #[inline(always)]
                        |a| ring.mul(&x, a),
                        &values,
                    );
                    inputs[0][index] = ring.mul(&sum, &normalizer);
                }
            },
        );
        let mut result = std::mem::take(&mut inputs[0]);
        self.inverse(&mut result, points);
        result.truncate(len);
        result
    }

    /// Several steps pass each power of x together, in registers: as many as keep a sum within seven
    /// relaxed values.
    fn recur<const LAG: usize>(&self, terms: &[R::Elem]) -> [Vec<R::Elem>; 3] {
        const MOST_STEPS: usize = 6;
        let zero = self.ring().zero();
        let mut polys = [(); 3].map(|()| Vec::with_capacity(terms.len().next_power_of_two()));
        self.ring().vectorize(
            #[inline(always)]
            || {
                let (ring, steps, mut done) = (*self.ring(), const { 8 - 2 * LAG }, 0);
                for poly in &mut polys {
                    poly.resize(terms.len().div_ceil(3 - LAG), zero);
                }
                let [first, second, third] = &mut polys;
                while done < terms.len() {
                    // Zeros fill the first round.
                    let end = done + (terms.len() - done - 1) % steps + 1;
                    let mut added: [_; MOST_STEPS] = array::from_fn(|t| {
                        (end + t)
                            .checked_sub(steps)
                            .filter(|_| t < steps)
                            .map_or(zero, |t| terms[t])
                    });
                    let used = first[..end.div_ceil(3 - LAG)].iter_mut();
                    for ((a, b), c) in used.zip(second.iter_mut()).zip(third.iter_mut()) {
                        let mut column = [*a; MOST_STEPS + 3];
                        (column[1], column[2]) = (*b, *c);
                        for t in 0..steps {
                            column[t + 3] = ring.add_slack(&column[t], &added[t]);
                            added[t] = column[t + LAG];
                        }
                        *a = ring.relax(&column[steps]);
                        *b = ring.relax(&column[steps + 1]);
                        *c = ring.relax(&column[steps + 2]);
                    }
                    done = end;
                }
                for poly in &mut polys {
                    for term in poly {
                        *term = ring.tighten(term);
                    }
                }
            },
        );
        polys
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

    fn recur<const LAG: usize>(&self, terms: &[A::Elem]) -> [Vec<A::Elem>; 3] {
        let mut polys = [(); 3].map(|()| vec![self.0.zero(); terms.len().div_ceil(3 - LAG)]);
        for (t, term) in terms.iter().enumerate() {
            let [next, others @ ..] = &mut polys;
            let added = std::iter::once(term).chain(&others[LAG - 1][..t / (3 - LAG)]);
            for (sum, term) in next.iter_mut().zip(added) {
                *sum = self.0.add(sum, term);
            }
            polys.rotate_left(1);
        }
        polys
    }
}
