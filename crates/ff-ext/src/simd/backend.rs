//! What a back end provides beyond [`Arithmetic`]. Being unnameable, these traits seal the public ones.

use super::{Lanes, lanes::MAX_WIDTH};
use crate::Arithmetic;

/// The products in each sum of a [`skew`](Backend::skew).
pub(super) const SKEW_TERMS: usize = 28;

/// Sums that a transform may leave unreduced.
///
/// A *loose* value is a sum of up to eight reduced ones. It may be added to, settled, or multiplied
/// by a settled value.
pub trait Loose: Arithmetic<Elem: Copy + core::fmt::Debug> + Copy + 'static {
    #[doc(hidden)]
    #[inline(always)]
    fn add_loose(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, b)
    }

    #[doc(hidden)]
    #[inline(always)]
    fn sub_loose(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.sub(a, b)
    }

    /// Reduces a loose value.
    #[doc(hidden)]
    #[inline(always)]
    fn settle(&self, a: &Self::Elem) -> Self::Elem {
        *a
    }
}

/// Sums of products with one reduction at the end.
pub trait Backend: Loose {
    /// An unreduced sum of products of reduced values.
    #[doc(hidden)]
    type Sum: Copy;

    /// How many products a [`Sum`](Self::Sum) holds; a multiple of 4.
    #[doc(hidden)]
    const CAPACITY: usize;

    /// A root of unity c + di of F_p(i), prepared for many products.
    #[doc(hidden)]
    type PairTwiddle: Copy + core::fmt::Debug + Send + Sync;

    /// Prepares a reduced value that is the same in all lanes.
    #[doc(hidden)]
    fn pair_twiddle(&self, root: &[Self::Elem; 2]) -> Self::PairTwiddle;

    /// The product of a + bi with such a root, under the rules of a [twist](super::butterfly::Butterfly).
    #[doc(hidden)]
    fn twist_pair(&self, pair: &[Self::Elem; 2], twiddle: &Self::PairTwiddle) -> [Self::Elem; 2];

    /// The same back end for another odd prime within the same size limit.
    #[doc(hidden)]
    fn with_modulus(&self, prime: u64) -> Self;

    #[doc(hidden)]
    fn empty_sum(&self) -> Self::Sum;

    #[doc(hidden)]
    fn add_product(&self, sum: Self::Sum, a: &Self::Elem, b: &Self::Elem) -> Self::Sum;

    #[doc(hidden)]
    fn sub_product(&self, sum: Self::Sum, a: &Self::Elem, b: &Self::Elem) -> Self::Sum;

    /// The value of two sums that together are within the capacity.
    #[doc(hidden)]
    fn finish(&self, first: Self::Sum, second: Self::Sum) -> Self::Elem;

    /// How many products [`finish_long`](Self::finish_long) takes, for a prime under 2⁴⁸.
    #[doc(hidden)]
    const LONG_CAPACITY: usize = Self::CAPACITY;

    #[doc(hidden)]
    #[inline(always)]
    fn finish_long(&self, sum: Self::Sum) -> Self::Elem {
        self.finish(sum, self.empty_sum())
    }

    /// `a` moved up by so many lanes, with the last ones of `before` in the gap.
    #[doc(hidden)]
    fn shifted(&self, before: &Self::Elem, a: &Self::Elem, lanes: usize) -> Self::Elem;

    /// The total of each `sums[s]`, [`shifted`](Self::shifted) by s against that of the call before.
    /// `before` keeps those, and starts empty. The prime is under 2⁴⁸, and each sum has at most
    /// [`SKEW_TERMS`] products of [finished](Self::finish) values.
    #[doc(hidden)]
    fn skew(
        &self,
        before: &mut [Self::Sum; MAX_WIDTH],
        sums: &[Self::Sum; MAX_WIDTH],
    ) -> Self::Elem;

    /// The bits of the lanes, for [`with_bits`](Self::with_bits) to spread again.
    #[doc(hidden)]
    fn lane_bits(&self, a: &Self::Elem) -> [u64; MAX_WIDTH];

    #[doc(hidden)]
    fn with_bits(&self, bits: u64) -> Self::Elem;

    /// A lane *stores* its residue times a constant, as an integer. Any stored integer below 2⁴⁸ in
    /// size may be a factor in a [`Sum`](Self::Sum), whatever the prime under 2⁴⁸. These are in `[0, p)`.
    #[doc(hidden)]
    fn stored_words(&self, a: &Self::Elem) -> [u64; MAX_WIDTH];

    /// The stored integers as they are; a back end may keep negative ones.
    #[doc(hidden)]
    fn stored_floats(&self, a: &Self::Elem) -> [f64; MAX_WIDTH];

    #[doc(hidden)]
    fn with_stored_words(&self, words: [u64; MAX_WIDTH]) -> Self::Elem;

    /// Stores the nearest integers, which are negative only if the back end keeps such.
    #[doc(hidden)]
    fn with_nearest_integers(&self, floats: [f64; MAX_WIDTH]) -> Self::Elem;

    /// `2ab`, for factors that may be lazy.
    #[doc(hidden)]
    #[inline(always)]
    fn double_product(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.double(&self.mul(a, b))
    }
}

/// The items of [`Backend`] for one whose twiddles in F_p(i) are plain elements.
macro_rules! plain_pair_twiddles {
    () => {
        type PairTwiddle = [Self::Elem; 2];

        #[inline(always)]
        fn pair_twiddle(&self, root: &[Self::Elem; 2]) -> Self::PairTwiddle {
            *root
        }

        #[inline(always)]
        fn twist_pair(
            &self,
            [a, b]: &[Self::Elem; 2],
            [c, d]: &Self::PairTwiddle,
        ) -> [Self::Elem; 2] {
            [self.difference_of_products(a, c, b, d), self.sum_of_products(a, d, b, c)]
        }
    };
}
pub(super) use plain_pair_twiddles;

/// A dot product on four independent sums, which hides the latency of the multiplier.
#[inline(always)]
pub(super) fn dot<B: Backend>(ring: &B, a: &[B::Elem], b: &[B::Elem]) -> B::Elem {
    let len = a.len().min(b.len());
    let mut total = ring.zero();
    let mut start = 0;
    while start < len {
        let end = len.min(start + 2 * B::CAPACITY);
        let (a_fours, a_rest) = a[start..end].as_chunks::<4>();
        let (b_fours, b_rest) = b[start..end].as_chunks::<4>();
        let mut sums = [ring.empty_sum(); 4];
        for (x, y) in a_fours.iter().zip(b_fours) {
            for k in 0..4 {
                sums[k] = ring.add_product(sums[k], &x[k], &y[k]);
            }
        }
        for k in 0..3 {
            if k < a_rest.len() {
                sums[k] = ring.add_product(sums[k], &a_rest[k], &b_rest[k]);
            }
        }
        let halves = [ring.finish(sums[0], sums[1]), ring.finish(sums[2], sums[3])];
        total = ring.settle(&ring.add_loose(&total, &ring.add_loose(&halves[0], &halves[1])));
        start = end;
    }
    total
}

/// The image of a signed integer in every lane.
#[inline(always)]
pub(super) fn int<L: Lanes>(lanes: &L, n: i64) -> L::Elem {
    let magnitude = lanes.splat(n.unsigned_abs());
    if n < 0 { lanes.neg(&magnitude) } else { magnitude }
}
