//! Point counting in small characteristic, by the canonical lift: see `docs/canonical-lift.md`, and
//! Satoh, "The canonical lift of an ordinary elliptic curve over a finite field and its point
//! counting".

mod integers;
mod narrow;
mod norm;
mod ring;
#[cfg(test)]
mod tests;
mod tower;
mod unit_root;
pub(crate) mod wrapping;

use dashu_int::{IBig, UBig, ops::UnsignedAbs};
use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Field, Gf, Ring, control::Control};

use self::narrow::Narrow;
use crate::{
    Error,
    check::{checked, signed},
    limits::bits,
    tuning::Tuning,
};

/// The largest field.
const MAX_BITS: usize = 4096;

/// The greatest characteristic, and the greatest product of it and the bits. Together they bound
/// the size of Φ_p at the working precision.
const MAX_CHARACTERISTIC: usize = 1 << 10;
const MAX_CHARACTERISTIC_TIMES_BITS: usize = 1 << 20;

/// The characteristic, if the field is within the limits.
fn characteristic(field: &Gf) -> Result<usize, Error> {
    let above = |what, limit: usize| Error::Limit { what, limit: limit as u64 };
    if bits(field) > MAX_BITS {
        return Err(above("size of the field in bits", MAX_BITS));
    }
    let limit = MAX_CHARACTERISTIC.min(MAX_CHARACTERISTIC_TIMES_BITS / bits(field));
    let p = usize::try_from(field.characteristic()).ok().filter(|&p| p <= limit);
    p.ok_or(above("characteristic, for a canonical lift over a field of this size,", limit))
}

/// Whether the field is within the limits, and has elements outside F_p².
pub(crate) fn applies(field: &Gf) -> bool {
    field.degree() > 2 && characteristic(field).is_ok()
}

/// The bits of the largest field of characteristic p for which Φ_p is within its limit.
pub(crate) fn largest_field(p: &UBig) -> usize {
    let p = usize::try_from(p).ok().filter(|&p| p <= MAX_CHARACTERISTIC);
    p.map_or(0, |p| MAX_BITS.min(MAX_CHARACTERISTIC_TIMES_BITS / p))
}

/// Whether the lift applies, and is expected to take less time than Schoof–Elkies–Atkin.
pub(crate) fn is_faster_than_sea(field: &Gf) -> bool {
    let (Ok(p), true) = (characteristic(field), applies(field)) else { return false };
    let tuning = Tuning::active();
    tuning.lift(p, bits(field)) < tuning.sea(field.degree(), bits(field))
}

/// The checked order of a curve whose j is not in F_p².
pub(crate) fn order(curve: &Curve<Gf>, control: &Control) -> Result<UBig, Error> {
    let trace = trace(curve, control)?.unsigned_abs();
    let known = order_in_characteristic_2_or_3(curve, &trace);
    match Narrow::new(curve.field()) {
        Some(field) => {
            confirm(&curve.map_field(field.clone(), |a| field.import(a))?, &trace, known, control)
        }
        None => confirm(curve, &trace, known, control),
    }
}

/// Checks the order if it is `known`, and otherwise lets points choose the sign of the trace.
fn confirm<F: Field>(
    curve: &Curve<F>,
    trace: &UBig,
    known: Option<UBig>,
    control: &Control,
) -> Result<UBig, Error> {
    known.map_or_else(|| signed(curve, trace, control), |order| checked(curve, order, control))
}

/// Here the sign of the trace is cheap. For p = 3 the trace is the norm of b₂ modulo 3. For p = 2
/// it is 1 modulo 4 just if (a₁a₂ + a₃)/a₁³ has the trace 0.
fn order_in_characteristic_2_or_3(curve: &Curve<Gf>, trace: &UBig) -> Option<UBig> {
    let (f, [a1, a2, a3, ..]) = (curve.field(), curve.coefficients());
    let is_positive = match u8::try_from(f.characteristic()).ok()? {
        2 => {
            let twist = f.div(&f.add(&f.mul(a1, a2), a3), &f.pow_u64(a1, 3))?;
            (trace % 4u8 == 1) == f.trace(&twist).is_zero()
        }
        3 => (trace % 3u8 == 1) == f.is_square(&curve.b_invariants()[0]),
        _ => return None,
    };
    let middle = f.order() + 1u8;
    Some(if is_positive { middle - trace } else { middle + trace })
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
