//! The Fourier expansions of the invariants.
//!
//! Each is g = t⁻¹/w(T) with T = tˢ, s its sparsity and w a series over Z that begins with 1.
//! For j and γ₂, T is q; for Weber's f it is √q.

use ff_ext::Arithmetic;

use crate::Invariant;

/// The first `len` terms of a product.
pub(super) fn product<R: Arithmetic>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    len: usize,
) -> Vec<R::Elem> {
    let mut product = ring.convolve(&a[..len.min(a.len())], &b[..len.min(b.len())]);
    product.resize(len, ring.zero());
    product
}

/// Two series in T.
pub(super) struct Expansion<E> {
    /// w.
    pub(super) unit: Vec<E>,
    /// t·d/dt of log(tg).
    pub(super) log_derivative: Vec<E>,
}

impl<E: Clone> Expansion<E> {
    /// Both to `len` terms.
    pub(super) fn new<R: Arithmetic<Elem = E>>(ring: &R, invariant: Invariant, len: usize) -> Self {
        match invariant {
            Invariant::Gamma2 => Self::gamma2(ring, len),
            Invariant::Weber => Self::weber(ring, len),
            Invariant::J => {
                // Cubing triples the logarithm, and t·d/dt is a third of what it was.
                let Self { unit, log_derivative } = Self::gamma2(ring, len);
                let square = product(ring, &unit, &unit, len);
                Self { unit: product(ring, &square, &unit, len), log_derivative }
            }
        }
    }

    /// tγ₂ = E₄/∏(1 − qⁿ)⁸, whose logarithmic derivative is 1 − E₆/E₄.
    fn gamma2<R: Arithmetic<Elem = E>>(ring: &R, len: usize) -> Self {
        let eisenstein = |factor: i64, exponent: usize| {
            let mut series = lambert(ring, len, 1, |divisor| {
                let divisor = ring.int(divisor);
                (0..exponent).fold(ring.int(factor), |term, _| ring.mul(&term, &divisor))
            });
            series[0] = ring.one();
            series
        };
        let over_e4 = inverse(ring, &eisenstein(240, 3));
        let eta =
            (0..3).fold(euler(ring, len, 1, 1), |power, _| product(ring, &power, &power, len));
        let quotient = product(ring, &eisenstein(-504, 5), &over_e4, len);
        let mut log_derivative: Vec<_> = quotient.iter().map(|term| ring.neg(term)).collect();
        log_derivative[0] = ring.zero();
        Self { unit: product(ring, &eta, &over_e4, len), log_derivative }
    }

    /// tf = ∏(1 + T²ⁿ⁻¹) = ∏(1 − (−T)ⁿ)/∏(1 − T²ⁿ).
    fn weber<R: Arithmetic<Elem = E>>(ring: &R, len: usize) -> Self {
        let unit =
            product(ring, &euler(ring, len, 1, 2), &inverse(ring, &euler(ring, len, -1, 1)), len);
        let mut log_derivative = lambert(ring, len, 2, |divisor| ring.int(24 * divisor));
        for term in log_derivative.iter_mut().step_by(2) {
            *term = ring.neg(term);
        }
        Self { unit, log_derivative }
    }
}

/// Σ weight(d)·Tᵈ/(1 − Tᵈ) over d = 1, 1 + `step`, ….
fn lambert<R: Arithmetic>(
    ring: &R,
    len: usize,
    step: usize,
    weight: impl Fn(i64) -> R::Elem,
) -> Vec<R::Elem> {
    let mut series = vec![ring.zero(); len];
    for divisor in (1..len).step_by(step) {
        let weight = weight(divisor as i64);
        for term in series[divisor..].iter_mut().step_by(divisor) {
            *term = ring.add(term, &weight);
        }
    }
    series
}

/// ∏(1 − zⁿ) at z = `sign`·T^`power`, by Euler's pentagonal number theorem.
fn euler<R: Arithmetic>(ring: &R, len: usize, sign: i64, power: usize) -> Vec<R::Elem> {
    let mut series = vec![ring.zero(); len];
    let reach = len.isqrt() as i64 + 1;
    for k in -reach..=reach {
        let exponent = (k * (3 * k - 1) / 2) as usize;
        if let Some(term) = series.get_mut(exponent * power) {
            *term = ring.int((1 - 2 * (k & 1)) * sign.pow(exponent as u32 % 2));
        }
    }
    series
}

/// The inverse of a series that begins with 1, by Newton's iteration.
fn inverse<R: Arithmetic>(ring: &R, series: &[R::Elem]) -> Vec<R::Elem> {
    if series.len() == 1 {
        return vec![ring.one()];
    }
    let known = series.len().div_ceil(2);
    let mut result = inverse(ring, &series[..known]);
    let excess = product(ring, series, &result, series.len());
    let correction = product(ring, &excess[known..], &result, series.len() - known);
    result.extend(correction.iter().map(|term| ring.neg(term)));
    result
}
