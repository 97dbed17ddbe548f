//! Point counting in small characteristic, by the canonical lift: see `docs/canonical-lift.md`, and
//! Satoh, "The canonical lift of an ordinary elliptic curve over a finite field and its point
//! counting".

mod graeffe;
mod norm;
mod ring;
#[cfg(test)]
mod tests;
mod tower;
mod unit_root;

use dashu_int::{IBig, UBig, ops::UnsignedAbs};
use ec_weierstrass::{__shared::is_split, Curve};
use ff_ext::{Field, Gf, Ring, control::Control};

use crate::{
    Error,
    limits::{LIFT_BITS, bits},
    small,
    tuning::Tuning,
};

/// The greatest characteristic, and the greatest product of it and the bits. Together they bound
/// the size of Φ_p at the working precision.
const MAX_CHARACTERISTIC: usize = 1 << 10;
const MAX_CHARACTERISTIC_TIMES_BITS: usize = 1 << 20;

/// The characteristic, if the field is within the limits.
fn characteristic(field: &Gf) -> Result<usize, Error> {
    let above = |what, limit: usize| Error::Limit { what, limit: limit as u64 };
    if bits(field) > LIFT_BITS {
        return Err(above("size of the field in bits", LIFT_BITS));
    }
    let limit = MAX_CHARACTERISTIC.min(MAX_CHARACTERISTIC_TIMES_BITS / bits(field));
    let p = usize::try_from(field.characteristic()).ok().filter(|&p| p <= limit);
    p.ok_or(above("characteristic, for a canonical lift over a field of this size,", limit))
}

/// Whether the field is within the limits, and has elements outside F_p².
pub(crate) fn applies(field: &Gf) -> bool {
    field.degree() > 2 && characteristic(field).is_ok()
}

/// Whether the lift applies, and is expected to take less time than Schoof–Elkies–Atkin.
pub(crate) fn is_faster_than_sea(field: &Gf) -> bool {
    let (Ok(p), true) = (characteristic(field), applies(field)) else { return false };
    // That takes primes up to about 0.7 times the bits, and each above p needs a lift of its own.
    let tuning = Tuning::active();
    10 * p <= 7 * bits(field) + 100
        || tuning.lift(p, bits(field)) < tuning.sea(field.degree(), bits(field))
}

/// The checked order of a curve whose j is not in F_p².
pub(crate) fn order(curve: &Curve<Gf>, control: &Control) -> Result<UBig, Error> {
    let trace = trace(curve, control)?.unsigned_abs();
    let middle = curve.field().order() + 1u8;
    let orders = [&middle - &trace, middle + &trace];
    // The trace of a split curve is 1 modulo 4 for p = 2, and 1 modulo 3 for p = 3.
    let modulus = match u8::try_from(curve.field().characteristic()) {
        Ok(2) => 4u8,
        Ok(3) => 3,
        _ => return small::order_among(curve, &orders, control),
    };
    let is_negative = (trace % modulus == 1) != is_split(curve);
    small::order_among(curve, &orders[usize::from(is_negative)..][..1], control)
}

/// The trace of Frobenius up to sign, for a curve whose j is not in F_p².
pub(crate) fn trace(curve: &Curve<Gf>, control: &Control) -> Result<IBig, Error> {
    let (field, j) = (curve.field(), curve.j_invariant());
    let (p, q) = (characteristic(field)?, field.order());
    // A modulus above 4√q tells apart all the traces that Hasse's bound allows.
    let mut precision = field.degree() / 2 + 1;
    while UBig::from(p).pow(2 * precision) <= q << 4 {
        precision += 1;
    }
    let modulus = UBig::from(p).pow(precision);
    let root = match p {
        2 => unit_root::binary(field, &j, precision, control)?,
        _ => unit_root::odd(field, p, &j, precision, control)?,
    };
    let residue = (q * norm::invert(&root, &modulus)? + root) % &modulus;
    let trace = (&modulus - &residue).min(residue);
    if trace.sqr() > q << 2 {
        return Err(Error::CheckFailed("the trace of the lift is beyond Hasse's bound"));
    }
    Ok(trace.into())
}
