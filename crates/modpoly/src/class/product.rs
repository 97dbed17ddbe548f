//! Products of real polynomials, by Kronecker's substitution in a balanced tree.

use dashu_int::{IBig, UBig, ops::BitTest};
use ff_ext::{
    control::{Cancelled, Stage},
    simd::multiply,
};

use super::{
    float::{Complex, scaled},
    short::WORD_BITS,
};

/// While the products of all pairs of terms have no more words together, they cost less than one long one.
const SCHOOLBOOK_WORDS: usize = 3000;

/// A coefficient further than 2 to the minus this from an integer is not rounded.
const TOLERANCE_BITS: usize = 32;

/// 2^exponent times a polynomial over the integers, constant first.
pub(super) struct RealPolynomial {
    coefficients: Vec<IBig>,
    exponent: isize,
}

impl RealPolynomial {
    /// X − `root` for a real root, or the product of X − `root` and its conjugate.
    pub(super) fn with_root(root: &Complex, and_conjugate: bool, precision: usize) -> Self {
        let Complex { re, im, exponent } = root.with_exponent(-(precision as isize));
        let one = IBig::ONE << precision;
        let coefficients = if and_conjugate {
            vec![(multiply(&re, &re) + multiply(&im, &im)) >> precision, -re << 1, one]
        } else {
            vec![-re, one]
        };
        Self { coefficients, exponent }.truncated(precision)
    }

    /// The steps that the [`product`](Self::product) of so many factors reports: each
    /// multiplication counts the factors under it.
    pub(super) fn product_steps(count: usize) -> usize {
        match count {
            ..2 => 0,
            _ => count + Self::product_steps(count / 2) + Self::product_steps(count - count / 2),
        }
    }

    /// The product of one or more factors, with `precision` bits in the largest coefficient.
    pub(super) fn product(
        mut factors: Vec<Self>,
        precision: usize,
        stage: &Stage<'_>,
    ) -> Result<Self, Cancelled> {
        let count = factors.len();
        if count == 1 {
            return Ok(factors.remove(0));
        }
        let others = factors.split_off(count / 2);
        let (left, right) = rayon::join(
            || Self::product(factors, precision, stage),
            || Self::product(others, precision, stage),
        );
        let (left, right) = (left?, right?);
        let exponent = left.exponent + right.exponent;
        let coefficients = left.convolve(right);
        stage.advance(count)?;
        Ok(Self { coefficients, exponent }.truncated(precision))
    }

    /// The product of the two polynomials over the integers.
    fn convolve(self, other: Self) -> Vec<IBig> {
        let (terms, other_terms) = (self.coefficients.len(), other.coefficients.len());
        let len = terms + other_terms - 1;
        let width = (self.bits() + other.bits() + len.ilog2() as usize + 4).div_ceil(WORD_BITS);
        if terms * other_terms * width <= SCHOOLBOOK_WORDS {
            let mut sums = vec![IBig::ZERO; len];
            for (first, x) in self.coefficients.iter().enumerate() {
                sums[first..]
                    .iter_mut()
                    .zip(&other.coefficients)
                    .for_each(|(sum, y)| *sum += x * y);
            }
            return sums;
        }
        let packed = multiply(&pack(self.coefficients, width), &pack(other.coefficients, width));
        unpack(&packed, len, width).collect()
    }

    /// The nearest integers to the coefficients, if all of them are very near.
    pub(super) fn round(self) -> Option<Vec<IBig>> {
        let fraction_bits = usize::try_from(-self.exponent).ok()?;
        let noise_bits = fraction_bits.checked_sub(TOLERANCE_BITS)?;
        let round = |coefficient| {
            let (integer, error) = split(coefficient, fraction_bits);
            (error.bit_len() <= noise_bits).then_some(integer)
        };
        self.coefficients.into_iter().map(round).collect()
    }

    fn bits(&self) -> usize {
        self.coefficients.iter().map(BitTest::bit_len).max().unwrap_or(0)
    }

    fn truncated(mut self, precision: usize) -> Self {
        let excess = self.bits().saturating_sub(precision) as isize;
        for coefficient in &mut self.coefficients {
            *coefficient = scaled(&*coefficient, -excess);
        }
        self.exponent += excess;
        self
    }
}

/// The value at the base that is `width` words long.
fn pack(coefficients: Vec<IBig>, width: usize) -> IBig {
    let mut words = vec![0; coefficients.len() * width];
    let mut borrow = IBig::ZERO;
    for (slot, coefficient) in words.chunks_exact_mut(width).zip(coefficients) {
        let mut digit = coefficient - &borrow;
        borrow = IBig::from(digit < IBig::ZERO);
        digit += &borrow << (width * WORD_BITS);
        let own = digit.as_sign_words().1;
        slot[..own.len()].copy_from_slice(own);
    }
    UBig::from_words(&words) - (borrow << (words.len() * WORD_BITS))
}

/// The `len` signed digits of `value` in that base.
fn unpack(value: &IBig, len: usize, width: usize) -> impl Iterator<Item = IBig> {
    let (sign, words) = value.as_sign_words();
    let (mut carry, base) = (false, IBig::ONE << (width * WORD_BITS));
    let slots = words.chunks(width).chain(std::iter::repeat(&[][..])).take(len);
    slots.map(move |slot| {
        let digit = IBig::from(UBig::from_words(slot)) + u8::from(carry);
        carry = digit.bit_len() >= width * WORD_BITS;
        (if carry { digit - &base } else { digit }) * sign
    })
}

/// The nearest integer to `value`/2^`bits`, and the remainder.
fn split(value: IBig, bits: usize) -> (IBig, IBig) {
    let high: IBig = ((&value >> (bits - 1)) + IBig::ONE) >> 1;
    let low = value - (&high << bits);
    (high, low)
}
