//! A discriminant and a field for a given order, after Bröker and Stevenhagen, "Efficient
//! CM-constructions of elliptic curves over finite fields".
//!
//! A curve with Frobenius π has N(1 − π) points. So for each D in turn we list the ν of norm n, and
//! test whether N(1 − ν) is prime. Every ordinary isogeny class has a curve with a maximal order, so
//! fundamental discriminants suffice.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{Prime, control::Control, factor_u64, kronecker};
use quadratic_order::{Discriminant, NormEquation};

use super::norm::{neighbours, unsolved};
use crate::{Error, limits};

/// So many ideals of one norm are tried at most.
const MOST_IDEALS: usize = 1024;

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
    let equation = NormEquation::new(n).map_err(unsolved)?.most_ideals(MOST_IDEALS);
    for d in 1..=limits::CM_CHOSEN_DISCRIMINANT {
        stage.advance(1)?;
        if UBig::from(d / 4) > *n {
            return Err(Error::NoSuchCurve(
                "no ordinary curve over a prime field has this number of points; use a larger order",
            ));
        }
        if let Some(discriminant) = candidate(d, n)
            && let Some(p) = least_prime(&equation, &discriminant, n, control)?
        {
            stage.finish()?;
            return Ok((d, p));
        }
    }
    let what = "least discriminant for this order";
    Err(Error::Limit { what, limit: limits::CM_CHOSEN_DISCRIMINANT })
}

/// −d, if it is fundamental and passes the tests that need no square root modulo n.
fn candidate(d: u64, n: &UBig) -> Option<Discriminant> {
    // An odd order over an odd field has an odd trace, and then d ≡ 3 mod 8.
    if n.bit(0) && *n > UBig::from(5u8) && d % 8 != 3 {
        return None;
    }
    let discriminant = Discriminant::new(-i128::from(d)).ok()?;
    // A norm is a square modulo each odd prime factor of d.
    let is_square = |&(prime, _): &(u64, usize)| kronecker(n % prime, prime) >= 0;
    let fits = discriminant.is_fundamental() == Ok(true)
        && factor_u64(d >> d.trailing_zeros()).iter().all(is_square);
    fits.then_some(discriminant)
}

fn least_prime(
    equation: &NormEquation,
    discriminant: &Discriminant,
    n: &UBig,
    control: &Control,
) -> Result<Option<Prime>, Error> {
    let solutions = equation.solutions_with(discriminant, control).map_err(unsolved)?;
    for size in neighbours(&solutions, n) {
        control.check()?;
        // The curve is supersingular if p divides its trace, p + 1 − n.
        if let Some(p) = Prime::new(size).ok().filter(|p| !(n % p.get()).is_one()) {
            return Ok(Some(p));
        }
    }
    Ok(None)
}
