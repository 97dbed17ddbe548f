//! Point counting in small characteristic, by the canonical lift: see `docs/canonical-lift.md`.

mod integers;
mod norm;
mod ring;
#[cfg(test)]
mod tests;
mod tower;
mod unit_root;
mod wrapping;

use dashu_int::{IBig, UBig};
use ec_weierstrass::Curve;
use ff_ext::{Field, Gf, Ring, control::Control};

use crate::{Error, count::bits, limits::COUNT_BITS};

/// The greatest characteristic, and the greatest product of it and the bits. Together they bound
/// the size of Φ_p at the working precision.
const MAX_CHARACTERISTIC: usize = 1 << 10;
const MAX_CHARACTERISTIC_TIMES_BITS: usize = 1 << 20;

/// The characteristic, if the field is within the limits.
fn characteristic(field: &Gf) -> Result<usize, Error> {
    let above = |what, limit: usize| Error::Limit { what, limit: limit as u64 };
    if bits(field) > COUNT_BITS {
        return Err(above("size of the field in bits", COUNT_BITS));
    }
    let limit = MAX_CHARACTERISTIC.min(MAX_CHARACTERISTIC_TIMES_BITS / bits(field));
    let p = usize::try_from(field.characteristic()).ok().filter(|&p| p <= limit);
    p.ok_or(above("characteristic, for a canonical lift over a field of this size,", limit))
}

/// Whether the field is within the limits, and has elements outside F_p².
pub(crate) fn applies(field: &Gf) -> bool {
    field.degree() > 2 && characteristic(field).is_ok()
}

/// Whether the characteristic is too small for the primes that Schoof–Elkies–Atkin needs.
pub(crate) fn is_beyond_sea(field: &Gf) -> bool {
    *field.characteristic() <= UBig::from(bits(field) * 7 / 10 + 10)
}

/// Whether the lift applies, and is expected to take less time than Schoof–Elkies–Atkin.
pub(crate) fn is_faster_than_sea(field: &Gf) -> bool {
    let (Ok(p), true) = (characteristic(field), applies(field)) else { return false };
    let (p, size) = (p as f64, bits(field) as f64 / 256.0);
    // Seconds on one thread: for Φ_p, and for its values.
    let lift = 7e-9 * p.powi(3) + 3e-6 * p * (p + 50.0) * size * size.max(1.0);
    lift < size.powi(4)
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
