//! The Fourier expansions of the invariants.
//!
//! Each is g = t⁻¹/w(T) with T = tˢ, s its sparsity and w a series over Z that begins with 1.

use dashu_int::ops::Gcd;
use ff_ext::Arithmetic;

use super::{Invariant, Series};

/// The first `len` terms of a product.
pub(crate) fn product<R: Arithmetic>(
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
pub(crate) struct Expansion<E> {
    /// w.
    pub(crate) unit: Vec<E>,
    /// t·d/dt of log(tg).
    pub(crate) log_derivative: Vec<E>,
}

impl<E: Clone> Expansion<E> {
    /// Both to `len` terms.
    pub(crate) fn new<R: Arithmetic<Elem = E>>(ring: &R, invariant: Invariant, len: usize) -> Self {
        let descriptor = invariant.descriptor();
        let expansion = Self::of_product(ring, &descriptor.series, descriptor.sparsity, len);
        let Some([reciprocal, constant]) = descriptor.series.shift else { return expansion };
        let mut series = inverse(ring, &expansion.unit);
        for (term, low) in series.iter_mut().skip(2).zip(&expansion.unit) {
            *term = ring.add(term, &ring.mul(low, &ring.int(reciprocal)));
        }
        if let Some(term) = series.get_mut(1) {
            *term = ring.int(constant);
        }
        let slope: Vec<_> =
            series.iter().zip(0..).map(|(c, n)| ring.mul(c, &ring.int(n))).collect();
        let unit = inverse(ring, &series);
        Self { log_derivative: product(ring, &slope, &unit, len), unit }
    }

    /// The same for the product of the factors of `series`.
    pub(crate) fn of_product<R: Arithmetic<Elem = E>>(
        ring: &R,
        series: &Series,
        sparsity: usize,
        len: usize,
    ) -> Self {
        let factors = series.factors();
        // The power that all factors share is taken once, at the end.
        let shared = factors.clone().map(|factor| factor.1.unsigned_abs()).reduce(Gcd::gcd);
        let shared = shared.unwrap_or(1);
        let (mut unit, mut log_derivative) = (vec![ring.one()], vec![ring.zero(); len]);
        for (factor, exponent) in factors {
            // t·d/dt is s times T·d/dT.
            let weight = i128::from(exponent) * sparsity as i128;
            let (integers, known) = (factor.coefficients(len), factor.log_derivative(len));
            let series = image(ring, &integers, &|_| 1);
            let reciprocal =
                if exponent > 0 || known.is_none() { inverse(ring, &series) } else { Vec::new() };
            let part = match known {
                Some(known) => image(ring, &known, &|_| weight),
                None => {
                    let derivative = image(ring, &integers, &|n| weight * n as i128);
                    product(ring, &derivative, &reciprocal, len)
                }
            };
            for (sum, term) in log_derivative.iter_mut().zip(&part) {
                *sum = ring.add(sum, term);
            }
            let base = if exponent > 0 { reciprocal } else { series };
            let base = power(ring, base, exponent.unsigned_abs() / shared);
            unit = if unit.len() == 1 { base } else { product(ring, &unit, &base, len) };
        }
        Self { unit: power(ring, unit, shared), log_derivative }
    }
}

/// The series whose term n is `weight(n)` times `integers[n]`, which must be under 2¹²⁴.
fn image<R: Arithmetic>(
    ring: &R,
    integers: &[i128],
    weight: &dyn Fn(usize) -> i128,
) -> Vec<R::Elem> {
    const RADIX: i64 = 1 << 62;
    let radix = ring.int(RADIX);
    let term = |(n, &integer): (usize, &i128)| {
        let integer = integer * weight(n);
        i64::try_from(integer).map_or_else(
            |_| {
                let high = ring.mul(&ring.int((integer >> 62) as i64), &radix);
                ring.add(&high, &ring.int(integer as i64 & (RADIX - 1)))
            },
            |word| ring.int(word),
        )
    };
    integers.iter().enumerate().map(term).collect()
}

/// A positive power of a series, to as many terms.
pub(crate) fn power<R: Arithmetic>(ring: &R, series: Vec<R::Elem>, exponent: u32) -> Vec<R::Elem> {
    let mut power = series.clone();
    for bit in (0..exponent.ilog2()).rev() {
        power = product(ring, &power, &power, series.len());
        if exponent >> bit & 1 == 1 {
            power = product(ring, &power, &series, series.len());
        }
    }
    power
}

/// The inverse of a series that begins with 1, to as many terms.
pub(crate) fn inverse<R: Arithmetic>(ring: &R, series: &[R::Elem]) -> Vec<R::Elem> {
    ff_ext::coefficients::series_inverse(ring, series, ring.one(), series.len())
}
