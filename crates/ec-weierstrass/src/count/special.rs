//! Curves whose trace is known up to a twist, at any size.
//!
//! The supersingular traces are those of Waterhouse, "Abelian varieties over finite fields",
//! Theorem 4.1.

use dashu_int::{
    UBig,
    ops::{BitTest, SquareRoot},
};
use ff_ext::{Field, Gf, control::Control};

use super::{
    frobenius::{order_with_trace, signed_trace_from_subfield},
    symmetric,
};
use crate::{Curve, Error, limits};

/// The order, if the curve is supersingular, or j is 0 or 1728 or lies in a proper subfield that
/// can be counted. The field must have more than 49 elements.
pub(super) fn order<F: Field>(curve: &Curve<F>, control: &Control) -> Result<Option<UBig>, Error> {
    let (f, j) = (curve.field(), curve.j_invariant());
    let q = f.order();
    if f.is_zero(&j) || j == f.int(1728) {
        return Ok(symmetric::trace(curve, control)?.map(|trace| order_with_trace(q, &trace)));
    }
    if curve.is_supersingular_with(control)? {
        let squares = (0..=4u8).map(|k| q * k);
        let traces = squares.filter_map(|square| Some(square.sqrt()).filter(|t| t.sqr() == square));
        let orders: Vec<_> = traces.flat_map(|t| [q + 1u8 - &t, q + 1u8 + t]).collect();
        return Ok(curve.order_among(&orders, control)?);
    }
    let by_subfield = || order_from_subfield(curve, |model| model.order_with(control));
    lies_in_small_subfield(f, &j).then(by_subfield).transpose()
}

/// The order of a curve whose j is not 0 or 1728, from that of a curve over the subfield that j
/// generates.
///
/// # Errors
/// As for [`trace_from_subfield`](super::frobenius::trace_from_subfield).
pub fn order_from_subfield<F: Field, E: From<ff_ext::Error>>(
    curve: &Curve<F>,
    count: impl FnOnce(&Curve<Gf>) -> Result<UBig, E>,
) -> Result<UBig, E> {
    let (f, j) = (curve.field(), curve.j_invariant());
    let trace = signed_trace_from_subfield(f, &j, count)?;
    let is_twisted = is_split(curve) != is_split(&Curve::from_j(f.clone(), &j));
    Ok(order_with_trace(f.order(), &if is_twisted { -trace } else { trace }))
}

/// Tells apart the two twists with a j other than 0 and 1728: whether −c₄c₆ is a square, or in
/// characteristic 2 whether (a₁a₂ + a₃)/a₁³ has the trace 0.
pub fn is_split<F: Field>(curve: &Curve<F>) -> bool {
    let (f, [a1, a2, a3, ..]) = (curve.field(), curve.a());
    if curve.has_characteristic(2) {
        return f.trace(((a1 * a2 + a3) / a1.pow(3u8)).value()).is_zero();
    }
    let [c4, c6] = curve.c_invariants();
    f.is_square(&f.neg(&f.mul(&c4, &c6)))
}

/// Whether j lies in a proper subfield within the limit on counting.
fn lies_in_small_subfield<F: Field>(f: &F, j: &F::Elem) -> bool {
    let largest = (limits::COUNT_BITS / (f.characteristic() - 1u8).bit_len()).min(f.degree() / 2);
    let mut conjugate = j.clone();
    (0..largest).any(|_| {
        conjugate = f.frobenius(&conjugate, 1);
        conjugate == *j
    })
}
