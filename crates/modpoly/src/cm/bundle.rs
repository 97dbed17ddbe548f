//! Several vectors as one element. Their products are independent, and so hide each other's latency.

use ff_ext::{Arithmetic, simd::Lanes};

/// No bundle has more lanes.
pub(super) const MOST_LANES: usize = 32;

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

    /// The sum of so many products of reduced values.
    #[inline(always)]
    pub(super) fn sum(
        &self,
        len: usize,
        factors: impl Fn(usize) -> [[L::Elem; K]; 2],
    ) -> [L::Elem; K] {
        let (lanes, mut total, mut start) = (self.0, self.zero(), 0);
        if len == 1 {
            let [a, b] = factors(0);
            return self.mul(&a, &b);
        }
        while start < len {
            let (end, mut sums) = (len.min(start + L::CAPACITY), [lanes.empty_sum(); K]);
            for term in start..end {
                let [a, b] = factors(term);
                for k in 0..K {
                    sums[k] = lanes.add_product(sums[k], &a[k], &b[k]);
                }
            }
            for k in 0..K {
                let part = lanes.finish(sums[k], lanes.empty_sum());
                total[k] = if start == 0 { part } else { lanes.add(&total[k], &part) };
            }
            start = end;
        }
        total
    }
}
