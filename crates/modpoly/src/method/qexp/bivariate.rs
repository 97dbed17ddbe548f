//! The exponential of a series in two variables, cut off by total degree.
//!
//! A series is the list of its homogeneous parts; that of degree n has n + 1 coefficients.

use std::ops::Range;

use ff_ext::Arithmetic;

use crate::{Error, function::product, ground::control::Control};

/// exp L, where L has no constant term and `derivative[n]` is n times its part of degree n.
///
/// With D for `derivative`, the parts of E = exp L satisfy n·Eₙ = Σ Dₖ·Eₙ₋ₖ. As soon as a block of
/// 2ᵛ parts is known, one product adds its share to the next 2ᵛ.
pub(super) fn exponential<R: Arithmetic>(
    ring: &R,
    derivative: &[Vec<R::Elem>],
    reciprocals: &[R::Elem],
    control: &Control,
) -> Result<Vec<Vec<R::Elem>>, Error> {
    let precision = derivative.len();
    let stage = control.stage("combining the series", precision - 1);
    let mut series: Vec<_> = (0..precision).map(|n| vec![ring.zero(); n + 1]).collect();
    series[0][0] = ring.one();
    for n in 1..precision {
        let block = 1 << n.trailing_zeros();
        let (start, end) = (n - block, precision.min(n + block));
        // A part of degree below `end` has at most `end` coefficients, so none spills into the next.
        let known = flatten(ring, &series, start..n, end);
        let factor = flatten(ring, derivative, 1..end - start, end);
        let shares = product(ring, &known, &factor, (end - start - 1) * end);
        for (part, share) in series[n..end].iter_mut().zip(shares.chunks(end).skip(block - 1)) {
            for (sum, term) in part.iter_mut().zip(share) {
                *sum = ring.add(sum, term);
            }
        }
        for term in &mut series[n] {
            *term = ring.mul(term, &reciprocals[n]);
        }
        stage.advance(1)?;
    }
    Ok(series)
}

/// Kronecker's substitution: the parts of the given degrees, `stride` apart.
fn flatten<R: Arithmetic>(
    ring: &R,
    series: &[Vec<R::Elem>],
    degrees: Range<usize>,
    stride: usize,
) -> Vec<R::Elem> {
    let mut flat = Vec::with_capacity(degrees.len() * stride);
    for (k, part) in series[degrees].iter().enumerate() {
        flat.resize(k * stride, ring.zero());
        flat.extend_from_slice(part);
    }
    flat
}
