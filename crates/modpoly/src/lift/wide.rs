//! Division of eight sums of products at once, in code that the compiler vectorises.
//!
//! A sum is known exactly modulo 2⁶⁴, and as a double to within 2⁶². The double gives a quotient
//! whose remainder fits a signed word, so the low bits give that remainder exactly, and a second
//! estimate finishes. Integers and doubles are converted through their bit patterns, which every
//! instruction set can do on vectors.

use ff_ext::simd::Sums;

use super::octet::LANES;

const fn two_to(exponent: u32) -> f64 {
    (1u128 << exponent) as f64
}

/// An integer below 2⁵², as a double.
#[inline(always)]
pub(super) fn double(n: u64) -> f64 {
    f64::from_bits(n | two_to(52).to_bits()) - two_to(52)
}

/// The integer nearest to `x`, for |x| < 2⁵¹, modulo 2⁶⁴.
#[inline(always)]
fn nearest(x: f64) -> u64 {
    const ANCHOR: f64 = two_to(52) + two_to(51);
    (x + ANCHOR).to_bits().wrapping_sub(ANCHOR.to_bits())
}

/// A divisor between 2¹⁶ and 2⁴⁸.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    pub(super) value: u64,
    pub(super) reciprocal: f64,
}

impl Divisor {
    pub(super) const fn new(value: u64) -> Self {
        assert!(1 << 16 <= value && value <= 1 << 48);
        Self { value, reciprocal: 1.0 / value as f64 }
    }
}

/// The quotients and remainders of eight integers below 2⁴⁸.
#[inline(always)]
pub(super) fn divide_small(
    values: &[u64; LANES],
    divisor: Divisor,
) -> ([u64; LANES], [u64; LANES]) {
    let (mut quotients, mut remainders) = ([0; LANES], [0; LANES]);
    for (lane, &value) in values.iter().enumerate() {
        // With a half added, the true quotient is further from an integer than the rounding goes.
        quotients[lane] = nearest((double(value) + 0.5) * divisor.reciprocal - 0.5);
        remainders[lane] = value - quotients[lane] * divisor.value;
    }
    (quotients, remainders)
}

/// Eight sums of up to 2¹⁵ products, each below 2⁴⁸ times the divisor.
#[derive(Clone, Copy, Default)]
pub(super) struct WideSums {
    low: [u64; LANES],
    estimate: [f64; LANES],
}

impl WideSums {
    #[inline(always)]
    pub(super) fn new(sums: &Sums) -> Self {
        let mut wide = Self { low: sums.low, estimate: [0.0; LANES] };
        for lane in 0..LANES {
            wide.low[lane] |= sums.high[lane] << 52;
            wide.estimate[lane] = double(sums.high[lane] >> 7) * two_to(59);
        }
        wide
    }

    /// Adds products of 48-bit integers. There may be up to six calls, since each rounds.
    #[inline(always)]
    pub(super) fn add_products(&mut self, values: &[u64; LANES], factor: u64) {
        for (lane, &value) in values.iter().enumerate() {
            self.low[lane] = self.low[lane].wrapping_add(value.wrapping_mul(factor));
            self.estimate[lane] += double(value) * double(factor);
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, words: &[u64; LANES]) {
        for (lane, &word) in words.iter().enumerate() {
            self.low[lane] = self.low[lane].wrapping_add(word);
            self.estimate[lane] += double(word >> 12) * two_to(12);
        }
    }

    /// The quotients and the remainders.
    #[inline(always)]
    pub(super) fn divide(&self, divisor: Divisor) -> ([u64; LANES], [u64; LANES]) {
        let Divisor { value, reciprocal } = divisor;
        let (mut quotients, mut remainders) = ([0; LANES], [0; LANES]);
        for lane in 0..LANES {
            let coarse = nearest(self.estimate[lane] * (reciprocal / two_to(13))) << 13;
            let rest = self.low[lane].wrapping_sub(coarse.wrapping_mul(value));
            let scaled_rest = double((rest ^ 1 << 63) >> 12) - two_to(51);
            let fine = nearest(scaled_rest * (reciprocal * two_to(12)));
            let rest = rest.wrapping_sub(fine.wrapping_mul(value));
            let borrow = (rest >> 63).wrapping_neg();
            quotients[lane] = coarse.wrapping_add(fine).wrapping_add(borrow);
            remainders[lane] = rest.wrapping_add(value & borrow);
        }
        (quotients, remainders)
    }
}

#[cfg(test)]
#[test]
fn division_is_exact_up_to_the_largest_sums() {
    use ff_ext::simd::Strip;
    use rand_core::{Rng, SeedableRng};

    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    for value in [(1 << 16) + 1, (1 << 40) - 87, 10u64.pow(14), (1 << 48) - 59, 1 << 48] {
        for terms in [0, 1, 2, 7, 500, (1 << 15) - 6] {
            // The first row and lane are as large as can be, and the others fall off.
            let mut draw =
                |bound: u64, k: usize| bound - 1 - ((rng.next_u64() % bound) >> (63 - 9 * k));
            let (mut left, mut right) = (Strip::with_capacity(0), Strip::with_capacity(0));
            left.extend((0..terms).map(|_| std::array::from_fn(|row| draw(value, row))));
            right.extend((0..terms).map(|_| std::array::from_fn(|lane| draw(1 << 48, lane))));
            for sums in left.multiply(&right, 0) {
                let (mut wide, mut exact) = (WideSums::new(&sums), sums.values());
                for _ in 0..6 {
                    let (values, factor) = ([7; LANES].map(|k| draw(1 << 48, k)), draw(value, 7));
                    wide.add_products(&values, factor);
                    exact = std::array::from_fn(|k| {
                        exact[k] + u128::from(values[k]) * u128::from(factor)
                    });
                    let by = u128::from(value);
                    assert_eq!(
                        wide.divide(Divisor::new(value)),
                        (exact.map(|n| (n / by) as u64), exact.map(|n| (n % by) as u64))
                    );
                }
            }
        }
    }
}
