//! Schoolbook products on plain numbers, in loops that the compiler puts on vector lanes.
//!
//! For small coefficients, narrow lanes beat a transform up to a great length. Call these inside
//! [`vectorize`](super::vectorize).

/// A word whose arithmetic wraps, or a double that holds an integer.
pub trait Lane: Copy + Default {
    /// `self + ab`.
    fn plus_product(self, a: Self, b: Self) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Lane for $word {
            #[inline(always)]
            fn plus_product(self, a: Self, b: Self) -> Self {
                self.wrapping_add(a.wrapping_mul(b))
            }
        }
    )*};
}

words!(u16, i16, u32, i32);

impl Lane for f64 {
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }
}

/// Adds each factor times its row. The sums stay in registers.
#[inline(always)]
pub fn add_multiples<'a, L: Lane + 'a, const BLOCK: usize>(
    mut sums: [L; BLOCK],
    terms: impl Iterator<Item = (L, &'a [L])>,
) -> [L; BLOCK] {
    for (factor, row) in terms {
        let row = &row[..BLOCK];
        for lane in 0..BLOCK {
            sums[lane] = sums[lane].plus_product(row[lane], factor);
        }
    }
    sums
}

/// Adds the coefficients of a product from `start` on. One factor is read through `lane`, and the
/// other is `padded` with a block of zeros at each end.
#[inline(always)]
pub fn add_block<T, L: Lane, const BLOCK: usize>(
    sums: [L; BLOCK],
    (factor, lane): (&[T], impl Fn(&T) -> L),
    padded: &[L],
    start: usize,
) -> [L; BLOCK] {
    let end = factor.len().min(start + BLOCK);
    let first = (start + 2 * BLOCK + 1).saturating_sub(padded.len()).min(end);
    let rows = padded.get(start + BLOCK + 1 - end..).unwrap_or_default().windows(BLOCK);
    add_multiples(sums, factor[first..end].iter().rev().map(lane).zip(rows))
}

/// Reduces sums modulo p, given ⌊(2¹⁶ − 1)/p⌋.
#[inline(always)]
pub fn settle(sums: &mut [u16], p: u16, reciprocal: u16) {
    for c in sums {
        let quotient = ((u32::from(*c) * u32::from(reciprocal)) >> 16) as u16;
        let rest = c.wrapping_sub(quotient.wrapping_mul(p));
        *c = rest.min(rest.wrapping_sub(p));
    }
}
