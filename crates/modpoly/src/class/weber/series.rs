//! Weber's functions from Euler's pentagonal series P(z) = ∏ (1 − zⁿ).
//!
//! With t = e^(πiτ/24), f = P(−t²⁴)/(t·P(t⁴⁸)), f₁ = P(t²⁴)/(t·P(t⁴⁸)) and f₂(τ) = √2/f₁(2τ). A
//! root of unity in front is absorbed by t. On the fundamental domain |t²⁴| < 1/15, so nothing
//! cancels.

use std::f64::consts::{LN_2, PI};

use dashu_int::{UBig, ops::SquareRoot};

use super::{
    invariant::ClassInvariant,
    point::{Function, Point},
};
use crate::{
    Control, Error,
    class::{
        float::{Complex, exp_pi_sqrt},
        forms::leading,
        roots::Estimate,
    },
};

/// Bits that cover the rounding in a series, and the power that gives t.
const SLACK: usize = 32;

/// A value as Q = P(z)/(t·P(z²)) with z = ±t²⁴, or as √2/Q.
struct Expansion {
    /// log₂ |1/t|.
    bits: f64,
    /// The argument of t.
    angle: f64,
    /// Whether z = −t²⁴.
    negative: bool,
    /// Whether the value is √2/Q.
    reciprocal: bool,
}

impl Expansion {
    /// For a reduced point.
    fn new(m: u64, point: &Point) -> Self {
        let reciprocal = point.function == Function::F2;
        let (multiple, turns) = if reciprocal { (2, point.turns) } else { (1, -point.turns) };
        let [a, twice_b] = leading(&point.form);
        let unit = PI / (24 * a) as f64;
        Self {
            bits: unit * multiple as f64 * (m as f64).sqrt() / LN_2,
            angle: unit * (turns * a - multiple * twice_b / 2).rem_euclid(48 * a) as f64,
            negative: (point.function == Function::F) == (turns % 2 == 0),
            reciprocal,
        }
    }
}

impl Estimate {
    /// Of the value at a reduced point, as ∏ (1 − z²ⁿ⁻¹)/t.
    pub(super) fn new(m: u64, point: &Point) -> Self {
        let Expansion { bits, angle, negative, reciprocal } = Expansion::new(m, point);
        let times = |x: (f64, f64), y: (f64, f64)| (x.0 * y.0 - x.1 * y.1, x.0 * y.1 + x.1 * y.0);
        let modulus = (-24.0 * bits).exp2() * if negative { -1.0 } else { 1.0 };
        let (sin, cos) = (24.0 * angle).sin_cos();
        let mut power = (modulus * cos, modulus * sin);
        let (step, mut product) = (times(power, power), (1.0, 0.0));
        for _ in 0..8 {
            product = times(product, (1.0 - power.0, -power.1));
            power = times(power, step);
        }
        let log2_modulus = bits + product.0.hypot(product.1).log2();
        let angle = product.1.atan2(product.0) - angle;
        if reciprocal {
            Self { log2_modulus: 0.5 - log2_modulus, angle: -angle }
        } else {
            Self { log2_modulus, angle }
        }
    }

    /// Of the conjugate of the class invariant, where its function has this value.
    pub(super) fn conjugate(self, invariant: &ClassInvariant, negated: bool) -> Self {
        let power = invariant.power as f64;
        Self {
            log2_modulus: power * self.log2_modulus - invariant.root_twos as f64 / 2.0,
            angle: power * self.angle + if negated { PI } else { 0.0 },
        }
    }
}

/// What the points of one discriminant share.
pub(super) struct Series {
    m: u64,
    /// e^(2π√m) and its square.
    exponentials: [Complex; 2],
    pub(super) root_two: Complex,
}

impl Series {
    pub(super) fn new(m: u64, precision: usize, control: &Control) -> Result<Self, Error> {
        let bits = precision + 2 * SLACK;
        let exponential = exp_pi_sqrt(4 * m, bits, control)?;
        let square = exponential.square(bits);
        let root_two = Complex::real((UBig::ONE << (2 * bits + 1)).sqrt().into(), -(bits as isize));
        Ok(Self { m, exponentials: [exponential, square], root_two })
    }

    /// The value at a reduced point, with a relative error under 2^−`precision`, which is at most that of
    /// [`new`](Self::new).
    pub(super) fn value(
        &self,
        point: &Point,
        precision: usize,
        control: &Control,
    ) -> Result<Complex, Error> {
        let precision = precision + SLACK;
        let Expansion { bits, angle, negative, reciprocal } = Expansion::new(self.m, point);
        let t = self.exponentials[usize::from(reciprocal)]
            .inverse_root(
                48 * leading(&point.form)[0] as u64,
                Complex::polar(-bits, angle),
                precision,
            )
            .ok_or(Error::CheckFailed("Newton's iteration for a nome does not converge"))?;
        let z = t.pow(24, precision);
        let z = if negative { Complex { re: -z.re, im: -z.im, ..z } } else { z };
        let above = pentagonal(&z, 24.0 * bits, precision, control)?;
        let below = pentagonal(&z.square(precision), 48.0 * bits, precision, control)?;
        let below = below.mul(&t, precision);
        let (above, below) =
            if reciprocal { (below.mul(&self.root_two, precision), above) } else { (above, below) };
        Ok(above.mul(&below.inverse(precision), precision))
    }
}

/// P(z) = 1 + Σ (−1)ⁿ·(z^(n(3n−1)/2) + z^(n(3n+1)/2)), where |z| = 2^−`smallness`.
fn pentagonal(
    z: &Complex,
    smallness: f64,
    precision: usize,
    control: &Control,
) -> Result<Complex, Error> {
    let mut sum = Complex::ONE.with_exponent(-(precision as isize));
    // The exponents rise by 2n − 1 and by n in turn.
    let (mut term, mut power) = (Complex::ONE, Complex::ONE);
    for n in 1i64.. {
        // A small term needs few bits, and so do all that follow from it.
        let lost = smallness * (n * (3 * n - 1) / 2) as f64;
        let Some(bits) = precision.checked_sub(lost as usize).map(|bits| bits + 16) else { break };
        control.check()?;
        let next = power.mul(z, bits);
        let first = term.mul(&power, bits).mul(&next, bits);
        term = first.mul(&next, bits);
        power = next;
        let sign = 1 - n % 2 * 2;
        sum = sum.add_multiple(sign, &first).add_multiple(sign, &term);
    }
    Ok(sum)
}
