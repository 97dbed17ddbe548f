//! Curves whose trace is known up to a twist, at any size.
//!
//! The supersingular traces are those of Waterhouse, "Abelian varieties over finite fields",
//! Theorem 4.1. For j = 0 and 1728 see Schoof, "Counting points on elliptic curves over finite
//! fields", section 4.

use dashu_int::{
    UBig,
    ops::{BitTest, SquareRoot},
};
use ff_ext::{Field, control::Control};

use super::frobenius::{norm_solutions, trace_from_subfield};
use crate::{Curve, Error, limits};

/// The order, if the curve is supersingular, or j is 0 or 1728 or lies in a proper subfield that
/// can be counted. The field must have more than 49 elements.
pub(super) fn order<F: Field>(curve: &Curve<F>, control: &Control) -> Result<Option<UBig>, Error> {
    let (f, j) = (curve.field(), curve.j_invariant());
    let q = f.order();
    let traces = if curve.is_supersingular_with(control)? {
        let squares = (0..=4u8).map(|k| q * k);
        squares.filter_map(|square| Some(square.sqrt()).filter(|t| t.sqr() == square)).collect()
    } else if f.is_zero(&j) || j == f.int(1728) {
        let d = if f.is_zero(&j) { 3 } else { 4 };
        norm_solutions(f, d).into_iter().map(|(trace, _)| trace).collect()
    } else if lies_in_small_subfield(f, &j) {
        vec![trace_from_subfield(f, &j, |model| model.order_with(control))?]
    } else {
        return Ok(None);
    };
    let orders: Vec<_> = traces.iter().flat_map(|t| [q + 1u8 - t, q + 1u8 + t]).collect();
    Ok(curve.order_among(&orders, control)?)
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
