//! Schoolbook products modulo 2¹⁶, 2³² and 2⁶⁴, in loops that the compiler puts on vector lanes.
//!
//! Most products of a lift have a few digits of precision. There narrow lanes beat a transform up
//! to a great length.

use std::ops::Range;

use ff_ext::simd::vectorize;

/// The coefficients `wanted` of a product, correct in their low `bits` bits, or `None` if a
/// transform is faster.
pub(super) fn product(a: &[u64], b: &[u64], wanted: Range<usize>, bits: u32) -> Option<Vec<u64>> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    match (bits, short.len()) {
        (..=16, ..=2048) => Some(product_16(short, long, wanted)),
        (..=32, ..=1024) => Some(product_32(short, long, wanted)),
        (..=64, ..=600) => Some(product_64(short, long, wanted)),
        _ => None,
    }
}

/// The sums for one block of coefficients stay in registers while `a` passes by.
macro_rules! blocked_product {
    ($name:ident, $lane:ty, $block:literal) => {
        fn $name(a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
            let mut padded = vec![0; b.len() + 2 * $block];
            let mut product = vec![0; wanted.len().next_multiple_of($block)];
            vectorize(
                #[inline(always)]
                || {
                    for (lane, &word) in padded[$block..].iter_mut().zip(b) {
                        *lane = word as $lane;
                    }
                    for (index, block) in product.as_chunks_mut::<$block>().0.iter_mut().enumerate()
                    {
                        let start = wanted.start + index * $block;
                        let end = a.len().min(start + $block);
                        let first = (start + 1).saturating_sub(b.len()).min(end);
                        let mut sums: [$lane; $block] = [0; $block];
                        for (i, &factor) in (first..).zip(&a[first..end]) {
                            let window = &padded[start + $block - i..][..$block];
                            for lane in 0..$block {
                                let term = window[lane].wrapping_mul(factor as $lane);
                                sums[lane] = sums[lane].wrapping_add(term);
                            }
                        }
                        for lane in 0..$block {
                            block[lane] = sums[lane].into();
                        }
                    }
                },
            );
            product.truncate(wanted.len());
            product
        }
    };
}

blocked_product!(product_16, u16, 64);
blocked_product!(product_32, u32, 32);
blocked_product!(product_64, u64, 32);
