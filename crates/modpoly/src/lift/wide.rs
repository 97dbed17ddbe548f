//! Remainders of eight products, or sums of products, at once, in code that the compiler vectorises.
//!
//! A sum is known exactly modulo 2⁶⁴, and as a double to within 2⁶². The double gives a quotient
//! whose remainder fits a signed word, so the low bits give that remainder exactly, and a second
//! estimate finishes. Integers and doubles are converted through their bit patterns, which every
//! instruction set can do on vectors.

use ff_ext::simd::Sums;

use super::{limbs::ANCHOR, octet::LANES};

#[inline(always)]
const fn two_to(exponent: u32) -> f64 {
    (1u128 << exponent) as f64
}

/// An integer below 2⁵², as a double.
#[inline(always)]
fn double(n: u64) -> f64 {
    f64::from_bits(n | two_to(52).to_bits()) - two_to(52)
}

/// The integer nearest to `x`, for |x| < 2⁵¹, modulo 2⁶⁴.
#[inline(always)]
fn nearest(x: f64) -> u64 {
    (x + ANCHOR).to_bits().wrapping_sub(ANCHOR.to_bits())
}

/// A divisor between 2¹⁶ and 2⁴⁸.
#[derive(Clone, Copy)]
pub(crate) struct Divisor {
    pub(super) value: u64,
    reciprocal: f64,
}

impl Divisor {
    pub(crate) const fn new(value: u64) -> Self {
        assert!(1 << 16 <= value && value <= 1 << 48);
        Self { value, reciprocal: 1.0 / value as f64 }
    }

    /// The remainders of up to 2¹⁵ products each, which are below 2⁴⁸ times the divisor.
    #[inline(always)]
    pub(crate) fn reduce(self, sums: &Sums) -> [u64; LANES] {
        let mut remainders = [0; LANES];
        for (lane, remainder) in remainders.iter_mut().enumerate() {
            let (high, low) = (sums.high[lane], sums.low[lane]);
            let coarse = nearest(double(high >> 7) * (self.reciprocal * two_to(46))) << 13;
            let rest = (low | high << 52).wrapping_sub(coarse.wrapping_mul(self.value));
            let scaled_rest = double((rest ^ 1 << 63) >> 12) - two_to(51);
            *remainder = self.finish(rest, scaled_rest * (self.reciprocal * two_to(12)));
        }
        remainders
    }

    /// The remainders of the products of remainders.
    #[inline(always)]
    pub(super) fn multiply(self, values: &[u64; LANES], factor: u64) -> [u64; LANES] {
        let (mut remainders, share) = (*values, double(factor) * self.reciprocal);
        for value in &mut remainders {
            *value = self.finish(value.wrapping_mul(factor), double(*value) * share);
        }
        remainders
    }

    /// The remainder of a number with these low bits, given its quotient to within a half.
    #[inline(always)]
    fn finish(self, low: u64, quotient: f64) -> u64 {
        let rest = low.wrapping_sub(nearest(quotient).wrapping_mul(self.value));
        rest.wrapping_add(self.value & (rest >> 63).wrapping_neg())
    }
}

#[cfg(test)]
#[test]
fn remainders_are_exact_up_to_the_largest_sums() {
    use std::array;

    use ff_ext::simd::Strip;
    use rand_core::{Rng, SeedableRng};

    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    for value in [(1 << 16) + 1, (1 << 40) - 87, 10u64.pow(14), (1 << 48) - 59, 1 << 48] {
        let (divisor, remainder) = (Divisor::new(value), |n| (n % u128::from(value)) as u64);
        // The first row and lane are as large as can be, and the others fall off.
        let mut draw =
            |bound: u64, k: usize| bound - 1 - ((rng.next_u64() % bound) >> (63 - 9 * k));
        for terms in [0, 1, 2, 7, 500, 1 << 15] {
            let (mut left, mut right) = (Strip::with_capacity(0), Strip::with_capacity(0));
            left.extend((0..terms).map(|_| array::from_fn(|row| draw(value, row))));
            right.extend((0..terms).map(|_| array::from_fn(|lane| draw(1 << 48, lane))));
            for sums in left.multiply(&right, 0) {
                assert_eq!(divisor.reduce(&sums), sums.values().map(remainder));
            }
        }
        for k in 0..800 {
            let (values, factor) = (array::from_fn(|lane| draw(value, lane)), draw(value, k % 8));
            let products = values.map(|value| u128::from(value) * u128::from(factor));
            assert_eq!(divisor.multiply(&values, factor), products.map(remainder));
        }
    }
}
