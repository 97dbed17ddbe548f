//! The values of j at the points of reduced forms.
//!
//! There |q| ≤ e^(−π√3) < 1/230, so both series below are within 2% of 1 and nothing cancels but
//! the numerator of j, whose error counts against |1/q|. Under 2¹² operations at precision P, then
//! powers up to the 36th, keep the error of j below 2³⁰·2⁻ᴾ·|1/q|.

use std::f64::consts::PI;

use ff_ext::IBig;
use quadratic_order::{Discriminant, Form};

use super::{
    float::{Complex, exp_pi_sqrt},
    forms::{absolute, leading, nome_bits},
};
use crate::{Control, Error};

/// Bits of Newton's iteration that are lost to the a-th power, with room to spare.
const NEWTON_SLACK: usize = 32;

/// What the forms of one discriminant share.
pub(super) struct SingularModuli {
    discriminant: Discriminant,
    precision: usize,
    /// e^(π√|D|).
    exponential: Complex,
}

impl SingularModuli {
    pub(super) fn new(
        discriminant: &Discriminant,
        precision: usize,
        control: &Control,
    ) -> Result<Self, Error> {
        let exponential = exp_pi_sqrt(absolute(discriminant), precision + NEWTON_SLACK, control)?;
        Ok(Self { discriminant: discriminant.clone(), precision, exponential })
    }

    /// j((b + √D)/2a), as (1 + 256f)³/f with f = (η(2τ)/η(τ))²⁴ = q·G¹²/J⁴.
    ///
    /// Gauss's G = Σ q^(n(n+1)/2) and Jacobi's J = Σ (−1)ⁿ(2n+1)·q^(n(n+1)/2) share their powers.
    pub(super) fn j(&self, form: &Form, control: &Control) -> Result<Complex, Error> {
        let precision = self.precision;
        let [q, gauss, jacobi] = self.series(form, precision, control)?;
        let above = gauss.pow(12, precision).mul(&q, precision);
        let below = jacobi.pow(4, precision).with_exponent(-(precision as isize));
        let denominator = below.square(precision).mul(&above, precision);
        let numerator = below.add_multiple(256, &above).pow(3, precision);
        Ok(numerator.mul(&denominator.inverse(precision), precision))
    }

    /// Δ = q·J⁸ at the same point, to a precision that is at most that of [`new`](Self::new).
    pub(super) fn delta(
        &self,
        form: &Form,
        precision: usize,
        control: &Control,
    ) -> Result<Complex, Error> {
        let [q, _, jacobi] = self.series(form, precision, control)?;
        Ok(jacobi.pow(8, precision).mul(&q, precision))
    }

    /// q, G and J.
    fn series(
        &self,
        form: &Form,
        precision: usize,
        control: &Control,
    ) -> Result<[Complex; 3], Error> {
        let q = self.nome(form, precision)?;
        let one = Complex::ONE.with_exponent(-(precision as isize));
        let (mut gauss, mut jacobi) = (one.clone(), one);
        let (mut term, mut step) = (Complex::ONE, Complex::ONE);
        for n in 1i64.. {
            // A small term needs few bits, and so do all that follow from it.
            let smallness = nome_bits(form, &self.discriminant) * (n * (n + 1) / 2) as f64;
            let Some(bits) = (precision + 16).checked_sub(smallness as usize) else { break };
            control.check()?;
            step = step.mul(&q, bits + 16);
            term = term.mul(&step, bits + 16);
            gauss = gauss.add_multiple(1, &term);
            jacobi = jacobi.add_multiple((2 * n + 1) * (1 - n % 2 * 2), &term);
        }
        Ok([q, gauss, jacobi])
    }

    /// q = e^(2πiτ), a root of e^(π√|D|)·qᵃ = (−1)ᵇ.
    fn nome(&self, form: &Form, precision: usize) -> Result<Complex, Error> {
        let [a, b] = leading(form);
        let angle = PI * b as f64 / a as f64;
        let mut start = Complex::polar(-nome_bits(form, &self.discriminant), angle);
        // A real nome stays real, which saves two products of three.
        if b % a == 0 {
            start.im = IBig::ZERO;
        }
        let sign = if b % 2 == 0 { 1 } else { -1 };
        self.exponential
            .with_exponent(self.exponential.magnitude() - (precision + 2 * NEWTON_SLACK) as isize)
            .times(sign)
            .inverse_root(a as u64, start, precision)
            .ok_or(Error::CheckFailed("Newton's iteration for a nome does not converge"))
    }
}
