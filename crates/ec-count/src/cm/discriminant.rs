//! A discriminant and a field for a given order, after Bröker and Stevenhagen.
//!
//! A curve with Frobenius π has N(1 − π) points. So for each D in turn we list the ν of norm n, and
//! test whether N(1 − ν) is prime. Every ordinary isogeny class has a curve with a maximal order, so
//! fundamental discriminants suffice.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{Arithmetic, Field, Fp64, Prime, control::Control, factor, factor_u64};

use super::norm::NormEquation;
use crate::{Error, limits};

/// The least d, and for it the least p, such that an ordinary curve over F_p with discriminant −d
/// has n points.
pub(super) fn least(n: &UBig, control: &Control) -> Result<(u64, Prime), Error> {
    if n.is_zero() {
        return Err(Error::NoSuchCurve(
            "every curve has a point at infinity; use a positive order",
        ));
    }
    control.check()?;
    // The expected d is near (log n)².
    let stage = control.stage("discriminant", 2 * n.bit_len().pow(2));
    let equation = NormEquation::new(n, &factor(n).map_err(|_| Error::OrderNotFactored)?)?;
    for d in 1..=limits::CM_CHOSEN_DISCRIMINANT {
        stage.advance(1)?;
        if UBig::from(d / 4) > *n {
            return Err(Error::NoSuchCurve(
                "no ordinary curve over a prime field has this number of points; use a larger order",
            ));
        }
        if is_candidate(d, n)
            && let Some(p) = least_prime(&equation, &d.into(), n, control)?
        {
            stage.finish()?;
            return Ok((d, p));
        }
    }
    let what = "least discriminant for this order";
    Err(Error::Limit { what, limit: limits::CM_CHOSEN_DISCRIMINANT })
}

/// Whether −d is fundamental, and passes the tests that need no square root modulo n.
fn is_candidate(d: u64, n: &UBig) -> bool {
    // An odd order over an odd field has an odd trace, and then d ≡ 3 mod 8.
    let has_odd_trace = n.bit(0) && *n > UBig::from(5u8);
    if !matches!(d % 16, 3 | 4 | 7 | 8 | 11 | 15) || has_odd_trace && d % 8 != 3 {
        return false;
    }
    // A norm is a square modulo each odd prime factor of d.
    factor_u64(d >> d.trailing_zeros()).into_iter().all(|(prime, exponent)| {
        exponent == 1 && Fp64::new(prime).is_ok_and(|f| f.is_square(&f.int((n % prime) as i64)))
    })
}

fn least_prime(
    equation: &NormEquation,
    d: &UBig,
    n: &UBig,
    control: &Control,
) -> Result<Option<Prime>, Error> {
    let solutions = equation.solutions(d, control)?;
    let mut sizes: Vec<_> = solutions.iter().flat_map(|nu| nu.neighbouring_norms(d, n)).collect();
    sizes.sort();
    sizes.dedup();
    for size in sizes {
        control.check()?;
        // The curve is supersingular if p divides its trace, p + 1 − n.
        if let Some(p) = Prime::new(size).ok().filter(|p| !(n % p.get()).is_one()) {
            return Ok(Some(p));
        }
    }
    Ok(None)
}
