//! Products of real polynomials, by Kronecker's substitution in a balanced tree.

use dashu_int::{IBig, ops::BitTest};
use ff_ext::control::{Cancelled, Stage};

use super::float::{Complex, scale};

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
            vec![((re.sqr() + im.sqr()) >> precision).into(), -re << 1, one]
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
        let len = left.coefficients.len() + right.coefficients.len() - 1;
        let width = left.bits() + right.bits() + len.ilog2() as usize + 4;
        let exponent = left.exponent + right.exponent;
        let packed = pack(left.coefficients, width) * pack(right.coefficients, width);
        let mut coefficients = Vec::with_capacity(len);
        unpack(packed, len, width, &mut coefficients);
        stage.advance(count)?;
        Ok(Self { coefficients, exponent }.truncated(precision))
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
            *coefficient = scale(coefficient, -excess);
        }
        self.exponent += excess;
        self
    }
}

/// The value at 2^`width`.
fn pack(mut coefficients: Vec<IBig>, width: usize) -> IBig {
    if coefficients.len() == 1 {
        return coefficients.remove(0);
    }
    let half = coefficients.len() / 2;
    let high = pack(coefficients.split_off(half), width) << (half * width);
    high + pack(coefficients, width)
}

/// Appends the `len` signed digits of `value` in base 2^`width`.
fn unpack(value: IBig, len: usize, width: usize, digits: &mut Vec<IBig>) {
    if len == 1 {
        return digits.push(value);
    }
    let (high, low) = split(value, len / 2 * width);
    unpack(low, len / 2, width, digits);
    unpack(high, len - len / 2, width, digits);
}

/// The nearest integer to `value`/2^`bits`, and the remainder.
fn split(value: IBig, bits: usize) -> (IBig, IBig) {
    let high: IBig = ((&value >> (bits - 1)) + IBig::ONE) >> 1;
    let low = value - (&high << bits);
    (high, low)
}
