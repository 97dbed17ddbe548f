//! Montgomery arithmetic on arrays of N words, with R = 2^(64N).

use core::hint::select_unpredictable;

use dashu_int::{UBig, ops::BitTest};

use super::limbs::{Wide, add_multiple, add_words, shift_down, sub_words, trim, words};
use super::odd_word::word_inverse;
use crate::integer::from_words;

/// An odd modulus m > 1 below R. Unless stated, arguments and results lie in `[0, m)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Montgomery<const N: usize> {
    pub(crate) modulus: [u64; N],
    /// −1/m mod 2⁶⁴.
    negated_inverse: u64,
    /// R mod m.
    pub(crate) one: [u64; N],
    /// R² mod m.
    pub(crate) r_squared: [u64; N],
    bits: usize,
    /// ⌊2^(bits + 63)/m⌋.
    reciprocal: u64,
}

impl<const N: usize> Montgomery<N> {
    pub(crate) fn new(m: &UBig) -> Self {
        let bits = m.bit_len();
        let (modulus, reciprocal) = (words(m), words::<1>(&((UBig::ONE << (bits + 63)) / m))[0]);
        Self {
            modulus,
            negated_inverse: word_inverse(modulus[0]).wrapping_neg(),
            one: words(&((UBig::ONE << (64 * N)) % m)),
            r_squared: words(&((UBig::ONE << (128 * N)) % m)),
            bits,
            reciprocal,
        }
    }

    /// The Montgomery form of any `n < R`.
    pub(crate) fn encode(&self, n: &UBig) -> [u64; N] {
        self.mul(&self.r_squared, &words(n))
    }

    pub(crate) fn decode(&self, a: &[u64; N]) -> UBig {
        from_words(&self.reduce(&Wide { low: *a, ..Wide::ZERO }))
    }

    /// `ab/R`, for any `b < R`, with the rows of the product and of the reduction interleaved.
    #[inline(always)]
    pub(crate) fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        if self.negated_inverse == 1 {
            self.mul_by_rows::<true>(a, b)
        } else {
            self.mul_by_rows::<false>(a, b)
        }
    }

    /// The primes of isogeny cryptography, among others, are `MINUS_ONE` mod 2⁶⁴. A quotient is then
    /// the lowest word itself, and cancelling that word carries the quotient.
    #[inline(always)]
    fn mul_by_rows<const MINUS_ONE: bool>(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (mut sum, mut overflow) = ([0; N], false);
        let negated_inverse = if MINUS_ONE { 1 } else { self.negated_inverse };
        for &factor in b {
            let high = add_multiple(&mut sum, a, factor);
            let (quotient, mut carry) = (sum[0].wrapping_mul(negated_inverse), 0);
            for (k, word) in sum.iter_mut().enumerate() {
                (*word, carry) = match k {
                    0 if MINUS_ONE => (0, quotient),
                    _ => self.modulus[k].carrying_mul_add(quotient, *word, carry),
                };
            }
            let top;
            (top, overflow) = high.carrying_add(carry, overflow);
            shift_down(&mut sum, top);
        }
        trim(sum, overflow, &self.modulus)
    }

    /// `wide/R mod m`.
    pub(crate) fn reduce(&self, wide: &Wide<N>) -> [u64; N] {
        let mut value = wide.low;
        for _ in 0..N {
            let quotient = value[0].wrapping_mul(self.negated_inverse);
            let carry = add_multiple(&mut value, &self.modulus, quotient);
            shift_down(&mut value, carry);
        }
        let top = wide.top + u64::from(add_words(&mut value, &wide.high, false));
        self.reduce_short(value, top)
    }

    /// `value + R·top mod m`, when the quotient is below 2⁶².
    #[inline(always)]
    fn reduce_short(&self, mut value: [u64; N], mut top: u64) -> [u64; N] {
        let (word, shift) = ((self.bits - 1) / 64, (self.bits - 1) % 64);
        let above = value.get(word + 1).copied().unwrap_or(top);
        let leading = ((u128::from(above) << 64 | u128::from(value[word])) >> shift) as u64;
        // The estimate falls short of value/m by less than 1 for each of its two truncations and
        // 1/2 for that of the reciprocal.
        let quotient = leading.carrying_mul(self.reciprocal, 0).1;
        let mut multiple = [0; N];
        top -= add_multiple(&mut multiple, &self.modulus, quotient);
        top -= u64::from(sub_words(&mut value, &multiple));
        self.trim_twice(value, top)
    }

    /// `value + R·top mod m`, when the quotient is at most 2.
    #[inline(always)]
    fn trim_twice(&self, mut value: [u64; N], mut top: u64) -> [u64; N] {
        for _ in 0..2 {
            let mut reduced = value;
            let (reduced_top, keep) = top.borrowing_sub(0, sub_words(&mut reduced, &self.modulus));
            for k in 0..N {
                value[k] = select_unpredictable(keep, value[k], reduced[k]);
            }
            top = select_unpredictable(keep, top, reduced_top);
        }
        value
    }

    /// `(ab + cd)/R`.
    #[inline(always)]
    pub(crate) fn sum_of_products(
        &self,
        a: &[u64; N],
        b: &[u64; N],
        c: &[u64; N],
        d: &[u64; N],
    ) -> [u64; N] {
        // The running sum stays below 3m.
        let (mut sum, mut top) = ([0; N], 0);
        for k in 0..N {
            let mut carry = u128::from(top) + u128::from(add_multiple(&mut sum, a, b[k]));
            carry += u128::from(add_multiple(&mut sum, c, d[k]));
            let quotient = sum[0].wrapping_mul(self.negated_inverse);
            carry += u128::from(add_multiple(&mut sum, &self.modulus, quotient));
            shift_down(&mut sum, carry as u64);
            top = (carry >> 64) as u64;
        }
        self.trim_twice(sum, top)
    }
}
