//! Norms of units near 1, as the exponential of the trace of the logarithm (Satoh, Skjernaa and
//! Taguchi, "Fast computation of canonical lifts of elliptic curves and its application to point
//! counting").

use dashu_int::{IBig, UBig};
use ff_ext::{Ring, Zmod, control::Control};

use crate::{
    Error,
    padic::{Unramified, Vector, valuation},
};

/// 1/a modulo a power of p, for `a` prime to p.
pub(super) fn invert(a: &UBig, modulus: &UBig) -> Result<UBig, Error> {
    let ring = Zmod::new(modulus.clone())?;
    let inverse = ring.inverse(&ring.reduce(&IBig::from(a.clone())));
    Ok(ring.value(&inverse.ok_or(Error::CheckFailed("the lift met a non-unit"))?))
}

/// The trace of log(1 + pᵛz), with v = 2 for p = 2 and v = 1 otherwise. It has v digits more than
/// z, since the series divided by pᵛ has integral coefficients.
pub(super) fn trace_of_log(
    ring: &Unramified,
    z: &Vector,
    control: &Control,
) -> Result<UBig, Error> {
    let (p, modulus) = (ring.p, &ring.modulus());
    let (first, raisings) = match p {
        2 => (2, (ring.precision / 16).isqrt()),
        3 => (1, (ring.precision / 32).isqrt()),
        _ => (1, 0),
    };
    // The p-th power of 1 + pᵛz has p times the logarithm, and a shorter series. It is
    // 1 + 2ᵛ⁺¹(z + 2ᵛ⁻¹z²), or 1 + 3ᵛ⁺¹(z + 3ᵛ⁻¹z²(3 + 3ᵛz)).
    let (mut z, v) = (z.clone(), first + raisings);
    for v in first as u32..v as u32 {
        control.check()?;
        let mut term = ring.mul(&z, &z);
        if p == 3 {
            term = ring.mul(&term, &ring.add(ring.scale(&z, 3isize.pow(v)), &ring.constant(3)));
        }
        z = ring.add_shifted(z, &term, v as usize - 1);
    }
    let digits = |k: usize| v * (k - 1) - valuation(k, p);
    let last = (1..=2 * ring.precision + 2).rfind(|&k| digits(k) < ring.precision).unwrap_or(1);
    let mut series = vec![UBig::ZERO];
    for k in 1..=last {
        let unit = k / p.pow(valuation(k, p) as u32);
        let term = ring.reciprocal_of(unit) * UBig::from(p).pow(digits(k)) % modulus;
        series.push(if k % 2 == 1 { term } else { modulus - term });
    }
    // Paterson and Stockmeyer, "On the number of nonscalar multiplications necessary to evaluate
    // polynomials".
    let width = series.len().isqrt() + 1;
    let stage = control.stage("taking the norm", width + series.len().div_ceil(width));
    let powers = ring.powers(&z, width, control)?;
    let matrix = ring.matrix(&powers[..width], ring.degree);
    stage.advance(width)?;
    let mut sum = ring.constant(0);
    for block in series.chunks(width).rev() {
        sum = ring.add(ring.mul(&sum, &powers[width]), &ring.apply(&matrix, &ring.vector(block)));
        stage.advance(1)?;
    }
    // By Euler's formula, the trace of a is the coefficient of tⁿ⁻¹ in aF′.
    let product = ring.mul(&sum, &ring.derivative(&ring.polynomial));
    Ok(ring.value(&product, ring.degree - 1) * p.pow(first as u32))
}

/// exp(x) modulo p^`precision`, where p divides x, and 4 does if p = 2.
pub(super) fn exp(x: &UBig, p: usize, precision: usize) -> Result<UBig, Error> {
    // Term k is divisible by p^(k/2).
    let last = 2 * precision;
    let excess = UBig::from(p).pow((1..=last).map(|k| valuation(k, p)).sum());
    let modulus = UBig::from(p).pow(precision);
    let working = &modulus * &excess;
    let (mut numerator, mut denominator) = (UBig::ONE, UBig::ONE);
    for k in (1..=last).rev() {
        denominator = denominator * k % &working;
        numerator = (numerator * x + &denominator) % &working;
    }
    Ok(numerator / &excess * invert(&(denominator / &excess), &modulus)? % modulus)
}
