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
        (..=16, ..=256) => Some(product_on::<u16, 64>(short, long, wanted)),
        (..=16, ..=2048) => Some(product_on::<u16, 128>(short, long, wanted)),
        (..=32, ..=1024) => Some(product_on::<u32, 64>(short, long, wanted)),
        (..=64, ..=600) => Some(product_on::<u64, 32>(short, long, wanted)),
        _ => None,
    }
}

/// A word whose arithmetic wraps.
pub(crate) trait Lane: Copy + Default + Into<u64> {
    fn truncate(word: u64) -> Self;
    fn plus_product(self, a: Self, b: Self) -> Self;
}

macro_rules! lanes {
    ($($lane:ty),*) => {$(
        impl Lane for $lane {
            #[inline(always)]
            fn truncate(word: u64) -> Self {
                word as Self
            }

            #[inline(always)]
            fn plus_product(self, a: Self, b: Self) -> Self {
                self.wrapping_add(a.wrapping_mul(b))
            }
        }
    )*};
}

lanes!(u16, u32, u64);

/// Adds each factor times its row. The sums stay in registers.
#[inline(always)]
pub(crate) fn add_multiples<'a, L: Lane + 'a, const BLOCK: usize>(
    mut sums: [L; BLOCK],
    terms: impl Iterator<Item = (&'a L, &'a [L])>,
) -> [L; BLOCK] {
    for (&factor, row) in terms {
        let row = &row[..BLOCK];
        for lane in 0..BLOCK {
            sums[lane] = sums[lane].plus_product(row[lane], factor);
        }
    }
    sums
}

/// Reduces sums modulo p, given ⌊(2¹⁶ − 1)/p⌋.
#[inline(always)]
pub(crate) fn settle(sums: &mut [u16], p: u16, reciprocal: u16) {
    for c in sums {
        let quotient = ((u32::from(*c) * u32::from(reciprocal)) >> 16) as u16;
        let rest = c.wrapping_sub(quotient.wrapping_mul(p));
        *c = rest.min(rest.wrapping_sub(p));
    }
}

/// The coefficients of a product from `start` on. One factor is `reversed`, and the other is
/// `padded` with a block of zeros at each end.
#[inline(always)]
pub(super) fn block<L: Lane, const BLOCK: usize>(
    reversed: &[L],
    padded: &[L],
    start: usize,
) -> [L; BLOCK] {
    let end = reversed.len().min(start + BLOCK);
    let rows = padded.get(start + BLOCK + 1 - end..).unwrap_or_default().windows(BLOCK);
    add_multiples([L::default(); BLOCK], reversed[reversed.len() - end..].iter().zip(rows))
}

fn product_on<L: Lane, const BLOCK: usize>(a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
    let mut scratch = vec![L::default(); a.len() + b.len() + 2 * BLOCK];
    let mut product = Vec::with_capacity(wanted.len() + BLOCK);
    vectorize(
        #[inline(always)]
        || {
            let (reversed, padded) = scratch.split_at_mut(a.len());
            for (lane, &word) in reversed.iter_mut().zip(a.iter().rev()) {
                *lane = L::truncate(word);
            }
            for (lane, &word) in padded[BLOCK..].iter_mut().zip(b) {
                *lane = L::truncate(word);
            }
            for start in wanted.clone().step_by(BLOCK) {
                let (sums, mut words) = (block::<L, BLOCK>(reversed, padded, start), [0; BLOCK]);
                for lane in 0..BLOCK {
                    words[lane] = sums[lane].into();
                }
                product.extend_from_slice(&words);
            }
        },
    );
    product.truncate(wanted.len());
    product
}
