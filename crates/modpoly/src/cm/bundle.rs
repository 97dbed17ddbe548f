//! Several vectors as one element. Their products are independent, and so hide each other's latency.

use ff_ext::{Arithmetic, simd::Lanes};

/// No bundle has more lanes.
pub(super) const MOST_LANES: usize = 32;

/// So many coefficients of a product are summed together.
pub(super) const BLOCK: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Bundle<L, const K: usize>(pub(super) L);

/// A method that is that of the lanes on each vector.
macro_rules! on_each {
    ($($visibility:vis $name:ident($($argument:ident),+);)+) => {$(
        #[inline(always)]
        $visibility fn $name(&self, $($argument: &[L::Elem; K]),+) -> [L::Elem; K] {
            let mut result = self.zero();
            for k in 0..K {
                result[k] = self.0.$name($(&$argument[k]),+);
            }
            result
        }
    )+};
}

impl<L: Lanes, const K: usize> Arithmetic for Bundle<L, K> {
    type Elem = [L::Elem; K];

    on_each! {
        add(a, b);
        sub(a, b);
        mul(a, b);
        neg(a);
        add_lazy(a, b);
        sub_lazy(a, b);
        sum_of_products(a, b, c, d);
        difference_of_products(a, b, c, d);
    }

    #[inline(always)]
    fn zero(&self) -> Self::Elem {
        [self.0.zero(); K]
    }

    #[inline(always)]
    fn one(&self) -> Self::Elem {
        [self.0.one(); K]
    }

    #[inline(always)]
    fn int(&self, n: i64) -> Self::Elem {
        [self.0.int(n); K]
    }

    #[inline(always)]
    fn square(&self, a: &Self::Elem) -> Self::Elem {
        self.mul(a, a)
    }

    #[inline(always)]
    fn vectorize<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.vectorize(work)
    }
}

impl<L: Lanes, const K: usize> Bundle<L, K> {
    pub(super) const WIDTH: usize = K * L::WIDTH;

    on_each! {
        pub(super) double_product(a, b);
    }

    #[inline(always)]
    pub(super) fn load(&self, words: &[u64]) -> [L::Elem; K] {
        let mut result = self.zero();
        for k in 0..K {
            result[k] = self.0.load(&words[k * L::WIDTH..]);
        }
        result
    }

    #[inline(always)]
    pub(super) fn store(&self, a: &[L::Elem; K], words: &mut [u64]) {
        for k in 0..K {
            self.0.store(&a[k], &mut words[k * L::WIDTH..]);
        }
    }

    /// The sum of the products of these pairs of reduced values.
    #[inline(always)]
    pub(super) fn sum(
        &self,
        mut pairs: impl ExactSizeIterator<Item = [[L::Elem; K]; 2]>,
    ) -> [L::Elem; K] {
        let (lanes, mut total, mut is_first) = (self.0, self.zero(), true);
        if pairs.len() == 1
            && let Some([a, b]) = pairs.next()
        {
            return self.mul(&a, &b);
        }
        while pairs.len() > 0 {
            let mut sums = [lanes.empty_sum(); K];
            for _ in 0..L::CAPACITY {
                let Some([a, b]) = pairs.next() else { break };
                for k in 0..K {
                    sums[k] = lanes.add_product(sums[k], &a[k], &b[k]);
                }
            }
            for k in 0..K {
                let part = lanes.finish(sums[k], lanes.empty_sum());
                total[k] = if is_first { part } else { lanes.add(&total[k], &part) };
            }
            is_first = false;
        }
        total
    }

    /// K coefficients of a product of two polynomials on the lanes, from number `first` on. The second factor has
    /// K − 1 zeros at each end.
    #[inline(always)]
    pub(super) fn product_terms(
        &self,
        a: &[L::Elem],
        padded: &[L::Elem],
        first: usize,
    ) -> [L::Elem; K] {
        let (start, end) =
            ((first + 2 * K - 1).saturating_sub(padded.len()), a.len().min(first + K));
        let windows = padded[first + K - end..].windows(K);
        self.sum(a[start..end].iter().rev().zip(windows).map(
            #[inline(always)]
            |(&factor, window)| [[factor; K], *window.first_chunk().expect("it has K terms")],
        ))
    }
}
