//! F_p² = F_p(i) on vector lanes.

use alloc::vec::Vec;

use super::{
    Lanes, Packed,
    backend::Loose,
    butterfly::Butterfly,
    lanes::{MAX_WIDTH, least_non_square},
};
use crate::Arithmetic;

/// The field F_p(i), i² = −1, for p ≡ 3 mod 4. An element is `[real part, imaginary part]`.
#[derive(Clone, Copy, Debug)]
pub struct Gaussian<L>(L);

impl<L: Lanes> Gaussian<L> {
    /// Adjoins i; `None` if −1 is already a square.
    pub fn new(base: L) -> Option<Self> {
        (base.modulus() % 4 == 3).then_some(Self(base))
    }

    /// The prime field.
    #[inline(always)]
    pub fn base(&self) -> &L {
        &self.0
    }

    /// `a` to the power p.
    #[inline(always)]
    pub fn conjugate(&self, a: &[L::Elem; 2]) -> [L::Elem; 2] {
        [a[0], self.0.neg(&a[1])]
    }

    /// `a` times its conjugate; `a` may be lazy.
    #[inline(always)]
    pub fn norm(&self, a: &[L::Elem; 2]) -> L::Elem {
        self.0.sum_of_products(&a[0], &a[0], &a[1], &a[1])
    }

    /// `a` times an element of the prime field; both may be lazy.
    #[inline(always)]
    pub fn scale(&self, a: &[L::Elem; 2], factor: &L::Elem) -> [L::Elem; 2] {
        [self.0.mul(&a[0], factor), self.0.mul(&a[1], factor)]
    }
}

/// Methods that act on the two parts separately.
macro_rules! partwise {
    ($($name:ident($($argument:ident),*);)*) => {$(
        #[inline(always)]
        fn $name(&self, $($argument: &Self::Elem),*) -> Self::Elem {
            [self.0.$name($(&$argument[0]),*), self.0.$name($(&$argument[1]),*)]
        }
    )*};
}

impl<L: Lanes> Arithmetic for Gaussian<L> {
    type Elem = [L::Elem; 2];

    partwise! {
        zero();
        neg(a);
        add(a, b);
        sub(a, b);
        add_lazy(a, b);
        sub_lazy(a, b);
    }

    #[inline(always)]
    fn one(&self) -> Self::Elem {
        [self.0.one(), self.0.zero()]
    }

    #[inline(always)]
    fn int(&self, n: i64) -> Self::Elem {
        [self.0.int(n), self.0.zero()]
    }

    #[inline(always)]
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        [
            self.0.difference_of_products(&a[0], &b[0], &a[1], &b[1]),
            self.0.sum_of_products(&a[0], &b[1], &a[1], &b[0]),
        ]
    }

    #[inline(always)]
    fn square(&self, a: &Self::Elem) -> Self::Elem {
        [
            self.0.difference_of_products(&a[0], &a[0], &a[1], &a[1]),
            self.0.double_product(&a[0], &a[1]),
        ]
    }

    #[inline(always)]
    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        let base = &self.0;
        let len = a.len().min(b.len());
        let mut total = self.zero();
        let mut start = 0;
        while start < len {
            let end = len.min(start + L::CAPACITY / 2);
            let mut sums = [base.empty_sum(); 4];
            for (x, y) in a[start..end].iter().zip(&b[start..end]) {
                sums = [
                    base.add_product(sums[0], &x[0], &y[0]),
                    base.sub_product(sums[1], &x[1], &y[1]),
                    base.add_product(sums[2], &x[0], &y[1]),
                    base.add_product(sums[3], &x[1], &y[0]),
                ];
            }
            let part = [base.finish(sums[0], sums[1]), base.finish(sums[2], sums[3])];
            total = if start == 0 { part } else { self.add(&total, &part) };
            start = end;
        }
        total
    }

    #[inline(always)]
    fn vectorize<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.vectorize(work)
    }
}

impl<L: Lanes> Butterfly for Gaussian<L> {
    type Twiddle = L::PairTwiddle;

    partwise! {
        add_slack(a, b);
        relax(a);
        tighten(a);
    }

    #[inline(always)]
    fn twiddle(&self, root: &Self::Elem) -> Self::Twiddle {
        self.0.pair_twiddle(root)
    }

    #[inline(always)]
    fn twist(&self, a: &Self::Elem, twiddle: &Self::Twiddle) -> Self::Elem {
        self.0.twist_pair(a, twiddle)
    }

    #[inline(always)]
    fn sub_slack<const UNITS: u64>(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        [self.0.sub_slack::<UNITS>(&a[0], &b[0]), self.0.sub_slack::<UNITS>(&a[1], &b[1])]
    }
}

impl<L: Lanes> Loose for Gaussian<L> {
    partwise! {
        add_loose(a, b);
        sub_loose(a, b);
        settle(a);
    }
}

impl<L: Lanes> Packed for Gaussian<L> {
    fn invert(&self, a: &Self::Elem) -> Self::Elem {
        let mut value = [*a];
        self.batch_invert(&mut value);
        value[0]
    }

    fn batch_invert(&self, values: &mut [Self::Elem]) {
        let mut norms = Vec::with_capacity(values.len());
        self.vectorize(
            #[inline(always)]
            || {
                for value in &*values {
                    norms.push(self.norm(value));
                }
                self.0.batch_invert(&mut norms);
                for (value, norm) in values.iter_mut().zip(&norms) {
                    *value = self.scale(&self.conjugate(value), norm);
                }
            },
        );
    }

    #[inline(always)]
    fn broadcast(&self, a: &Self::Elem, lane: usize) -> Self::Elem {
        [self.0.broadcast(&a[0], lane), self.0.broadcast(&a[1], lane)]
    }

    #[inline(always)]
    fn transpose(&self, square: &mut [Self::Elem]) {
        assert_eq!(square.len(), L::WIDTH);
        for part in 0..2 {
            let mut parts = [self.0.zero(); MAX_WIDTH];
            for (single, pair) in parts.iter_mut().zip(&*square) {
                *single = pair[part];
            }
            self.0.transpose(&mut parts[..L::WIDTH]);
            for (single, pair) in parts.iter().zip(&mut *square) {
                pair[part] = *single;
            }
        }
    }

    /// n + i is a non-square when its norm is, and (p − 1)/2 is odd.
    fn root_of_unity(&self, log_order: u32) -> (Self::Elem, u32) {
        let prime = self.0.modulus();
        let log_order = log_order.min((prime + 1).trailing_zeros() + 1);
        let generator = [self.0.splat(least_non_square(prime, |n| n * n + 1)), self.0.one()];
        (
            self.pow_u64(&self.pow_u64(&generator, prime / 2), (2 * (prime + 1)) >> log_order),
            log_order,
        )
    }
}
