//! Complex floating point on big integers, with one exponent for both parts.

use std::{
    borrow::Cow,
    ops::{Shl, Shr},
};

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, SquareRoot},
};
use ff_ext::control::{Cancelled, Control};

use super::short::{WORD_BITS, upper_product};

/// Shorter factors are used as they are, since the words of a product that are not needed cost nothing.
const COPIED_BITS: usize = 4096;

/// `value · 2^shift`, rounded down. An owned value is shifted in its own memory.
pub(super) fn scaled<T>(value: T, shift: isize) -> IBig
where
    T: Shl<usize, Output = IBig> + Shr<usize, Output = IBig>,
{
    if shift >= 0 { value << shift as usize } else { value >> shift.unsigned_abs() }
}

/// (re + i·im) · 2^exponent. An operation at precision P has a relative error under 2⁴·2⁻ᴾ.
#[derive(Clone, Debug)]
pub(crate) struct Complex {
    pub(super) re: IBig,
    pub(super) im: IBig,
    pub(super) exponent: isize,
}

impl Complex {
    pub(super) const ONE: Self = Self::real(IBig::ONE, 0);

    pub(super) const fn real(re: IBig, exponent: isize) -> Self {
        Self { re, im: IBig::ZERO, exponent }
    }

    /// 2^`log2_modulus` · e^(i·`angle`), to the accuracy of the arguments.
    pub(super) fn polar(log2_modulus: f64, angle: f64) -> Self {
        let exponent = log2_modulus.floor() - 60.0;
        let part = |unit: f64| IBig::from((unit * (log2_modulus - exponent).exp2()) as i64);
        Self { re: part(angle.cos()), im: part(angle.sin()), exponent: exponent as isize }
    }

    /// An e such that neither part exceeds 2ᵉ in absolute value.
    pub(super) fn magnitude(&self) -> isize {
        self.bits() as isize + self.exponent
    }

    fn bits(&self) -> usize {
        self.re.bit_len().max(self.im.bit_len())
    }

    /// The same number, rounded to a multiple of 2^`exponent`.
    pub(super) fn with_exponent(&self, exponent: isize) -> Self {
        let shift = self.exponent - exponent;
        Self { re: scaled(&self.re, shift), im: scaled(&self.im, shift), exponent }
    }

    /// The bits that it has beyond `precision`.
    fn excess(&self, precision: usize) -> isize {
        self.bits().saturating_sub(precision) as isize
    }

    fn truncated(self, precision: usize) -> Self {
        let excess = self.excess(precision);
        let (re, im) = (scaled(self.re, -excess), scaled(self.im, -excess));
        Self { re, im, exponent: self.exponent + excess }
    }

    /// As a factor at this precision. A few more bits cost less than a copy.
    fn shortened(&self, precision: usize) -> Cow<'_, Self> {
        match self.excess(precision) {
            ..64 => Cow::Borrowed(self),
            _ if self.bits() < COPIED_BITS => Cow::Borrowed(self),
            excess => Cow::Owned(self.with_exponent(self.exponent + excess)),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// An exact multiple.
    pub(super) fn times(&self, factor: i64) -> Self {
        Self { re: &self.re * factor, im: &self.im * factor, exponent: self.exponent }
    }

    /// The sum, with `precision` bits of the larger summand.
    pub(super) fn add(&self, other: &Self, precision: usize) -> Self {
        let exponent = self.magnitude().max(other.magnitude()) - precision as isize;
        let (x, y) = (self.with_exponent(exponent), other.with_exponent(exponent));
        Self { re: x.re + y.re, im: x.im + y.im, exponent }
    }

    /// `self + factor · other`, rounded to the exponent of `self`.
    pub(super) fn add_multiple(mut self, factor: i64, other: &Self) -> Self {
        let shift = other.exponent - self.exponent;
        self.re += scaled(&other.re * factor, shift);
        self.im += scaled(&other.im * factor, shift);
        self
    }

    pub(super) fn mul(&self, other: &Self, precision: usize) -> Self {
        let (x, y) = (self.shortened(precision), other.shortened(precision));
        let dropped = unneeded_words(x.bits() + y.bits(), precision);
        let multiply = |a: &IBig, b: &IBig| upper_product(a, b, dropped);
        let (reals, imaginaries) = (multiply(&x.re, &y.re), multiply(&x.im, &y.im));
        let im = match x.im.is_zero() || y.im.is_zero() {
            true => multiply(&x.re, &y.im) + multiply(&x.im, &y.re),
            false => multiply(&(&x.re + &x.im), &(&y.re + &y.im)) - &reals - &imaginaries,
        };
        let exponent = x.exponent + y.exponent + (dropped * WORD_BITS) as isize;
        Self { re: reals - imaginaries, im, exponent }.truncated(precision)
    }

    pub(super) fn square(&self, precision: usize) -> Self {
        let x = self.shortened(precision);
        let (Self { re, im, exponent }, dropped) = (&*x, unneeded_words(2 * x.bits(), precision));
        Self {
            re: upper_product(&(re + im), &(re - im), dropped),
            im: upper_product(re, im, dropped) << 1,
            exponent: 2 * exponent + (dropped * WORD_BITS) as isize,
        }
        .truncated(precision)
    }

    /// A positive power.
    pub(super) fn pow(&self, power: u64, precision: usize) -> Self {
        (0..power.ilog2()).rev().fold(self.clone(), |result, bit| {
            let square = result.square(precision);
            if power >> bit & 1 == 1 { square.mul(self, precision) } else { square }
        })
    }

    /// The root x of `self`·xⁿ = 1 near `start`, for n < 2²⁶, by Newton's method of higher order, which
    /// is far cheaper than exp. The start must satisfy the equation to 20 bits, and `self` be good to 32
    /// more than `precision`.
    pub(super) fn inverse_root(&self, n: u64, start: Self, precision: usize) -> Option<Self> {
        let mut targets = vec![precision];
        while let Some(&target) = targets.last().filter(|&&target| target > 400) {
            targets.push(target / 4 + 8);
        }
        targets.iter().rev().try_fold(start, |x, &target| {
            let bits = target + 32;
            let power = x.pow(n, bits).mul(self, bits);
            let residual = Self::ONE.with_exponent(-(bits as isize)).add_multiple(-1, &power);
            if residual.magnitude() > -16 {
                return None;
            }
            // The root is x·(1 − r)^(−1/n), by the binomial series.
            let mut root = x.with_exponent(x.magnitude() - bits as isize);
            let mut term = x;
            for k in 0.. {
                let needed = term.magnitude() + residual.magnitude() - root.exponent;
                if needed < 16 {
                    break;
                }
                term = term.mul(&residual, needed as usize + 8);
                let part = |part: IBig| (part << 32) * (k * n + 1) / ((k + 1) * n);
                term = Self { re: part(term.re), im: part(term.im), exponent: term.exponent - 32 };
                root = root.add_multiple(1, &term);
            }
            Some(root)
        })
    }

    /// The reciprocal of a nonzero number.
    pub(super) fn inverse(&self, precision: usize) -> Self {
        let Self { re, im, exponent } = self.with_exponent(self.magnitude() - precision as isize);
        let norm = (re.sqr() + im.sqr()) >> (precision - 2);
        let reciprocal = (UBig::ONE << (2 * precision + 4)) / norm;
        let reciprocal = Self::real(reciprocal.into(), -(3 * precision as isize + 2));
        Self { re, im: -im, exponent: -exponent }.mul(&reciprocal, precision)
    }
}

/// The lowest words of a product of so many bits, without which three [upper products](upper_product) are
/// still right to the last place.
fn unneeded_words(bits: usize, precision: usize) -> usize {
    (bits.saturating_sub(precision + 12) / WORD_BITS).saturating_sub(1)
}

/// e^(π√n) for n < 2⁴⁰, with a relative error under 2^−`precision`.
pub(super) fn exp_pi_sqrt(
    n: u64,
    precision: usize,
    control: &Control,
) -> Result<Complex, Cancelled> {
    // Each halving of the argument costs a squaring and a bit, and shortens Taylor's series.
    let halvings = precision.isqrt() + 24;
    let bits = precision + halvings + 64;
    // A term of the series gains about as many bits as there were halvings.
    let stage = control.stage("exponential", bits / halvings + halvings);
    let argument = (pi(bits, control)? * (UBig::from(n) << (2 * bits)).sqrt()) >> (bits + halvings);
    let (mut sum, mut term, mut k) = (UBig::ZERO, UBig::ONE << bits, 0u64);
    while !term.is_zero() {
        stage.advance(1)?;
        sum += &term;
        k += 1;
        let unneeded = (bits + 1).saturating_sub(term.bit_len()).min(bits);
        term = ((term * (&argument >> unneeded)) >> (bits - unneeded)) / k;
    }
    let square = |power: Complex, _| stage.advance(1).map(|()| power.square(bits));
    let power = (0..halvings).try_fold(Complex::real(sum.into(), -(bits as isize)), square)?;
    stage.finish().map(|()| power)
}

/// π·2^`bits` to within 2, by the arithmetic-geometric mean, which doubles its digits each round.
fn pi(bits: usize, control: &Control) -> Result<UBig, Cancelled> {
    let working = bits + 64;
    let mut arithmetic = UBig::ONE << working;
    let mut geometric = (UBig::ONE << (2 * working - 1)).sqrt();
    let mut denominator = UBig::ONE << (2 * working - 2);
    for round in 0..working.ilog2() as usize {
        control.check()?;
        let mean = (&arithmetic + &geometric) >> 1;
        geometric = (&arithmetic * geometric).sqrt();
        denominator -= (arithmetic - &mean).sqr() << round;
        arithmetic = mean;
    }
    Ok(((arithmetic + geometric).sqr() << (bits - 2)) / denominator)
}
