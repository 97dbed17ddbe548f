//! Curves whose trace is known up to a twist, at any size.

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, SquareRoot, UnsignedAbs},
};
use ff_ext::{Field, Gf, Prime, control::Control};

use super::frobenius::{cm_traces, trace_of_power};
use crate::{Curve, Error, limits};

/// The order, if the curve is supersingular, or j is 0 or 1728 or lies in a proper subfield that
/// can be counted. The field must have more than 49 elements.
pub(super) fn order<F: Field>(curve: &Curve<F>, control: &Control) -> Result<Option<UBig>, Error> {
    let (f, j) = (curve.field(), curve.j_invariant());
    let q = f.order();
    let traces = if curve.is_supersingular_with(control)? {
        let squares = (0..=4u8).map(|k| q * k);
        squares.filter_map(|square| Some(square.sqrt()).filter(|t| t.sqr() == square)).collect()
    } else if f.is_zero(&j) {
        cm_traces(f, 3)
    } else if j == f.int(1728) {
        cm_traces(f, 4)
    } else if let Some(polynomial) = subfield_polynomial(curve, &j) {
        vec![trace_from_subfield(&Prime::characteristic_of(f), &polynomial, f.degree(), control)?]
    } else {
        return Ok(None);
    };
    let orders: Vec<_> = traces.iter().flat_map(|t| [q + 1u8 - t, q + 1u8 + t]).collect();
    Ok(curve.order_among(&orders, control)?)
}

/// The minimal polynomial of j, if it defines a proper subfield within the limit on counting.
fn subfield_polynomial<F: Field>(curve: &Curve<F>, j: &F::Elem) -> Option<Vec<UBig>> {
    let f = curve.field();
    let largest = (limits::COUNT_BITS / (f.characteristic() - 1u8).bit_len()).min(f.degree() / 2);
    let mut conjugates = vec![j.clone()];
    while conjugates.len() <= largest {
        let next = f.frobenius(&conjugates[conjugates.len() - 1], 1);
        if next == *j {
            let polynomial = curve.polynomials().from_roots(&conjugates);
            return Some(polynomial.coefficients().iter().map(|c| f.index(c)).collect());
        }
        conjugates.push(next);
    }
    None
}

/// Up to sign, the trace over the field of this degree of a curve whose j has this polynomial.
fn trace_from_subfield(
    p: &Prime,
    polynomial: &[UBig],
    degree: usize,
    control: &Control,
) -> Result<UBig, Error> {
    let subfield = Gf::with_modulus(p, polynomial)?;
    let order = Curve::from_j(subfield.clone(), &subfield.generator()).order_with(control)?;
    let trace = IBig::from(subfield.order() + 1u8) - order;
    Ok(trace_of_power(&trace, subfield.order(), degree / (polynomial.len() - 1)).unsigned_abs())
}
