//! Division with remainder.

use alloc::vec::Vec;

use dashu_int::ops::BitTest;

use super::{Poly, PolyRing, coefficients::series_inverse};
use crate::{Error, Ring, karatsuba::accumulate, limits};

/// From this length of both quotient and divisor, two fast products beat long division.
pub(super) const NEWTON_LENGTH: usize = 64;

/// The same for residues of up to twelve bits, whose products run on the lanes even when they are short.
pub(super) const NARROW_NEWTON_LENGTH: usize = 20;

impl<R: Ring> PolyRing<R> {
    /// The quotient and remainder of `a` by `b`.
    ///
    /// # Errors
    /// If `b` is zero or its leading coefficient is not a unit.
    #[inline(never)]
    pub fn div_rem(&self, a: &Poly<R>, b: &Poly<R>) -> Result<(Poly<R>, Poly<R>), Error> {
        let lead_inverse = self.leading_inverse(b)?;
        let Some(length) = (a.0.len() + 1).checked_sub(b.0.len()).filter(|&n| n > 0) else {
            return Ok((Poly(Vec::new()), a.clone()));
        };
        let reversed: Vec<_> = b.0.iter().rev().cloned().collect();
        let mut remainder = a.0.clone();
        let quotient = if length.min(b.0.len()) < 2 * NEWTON_LENGTH {
            long_division(&self.0, &mut remainder, &reversed, &lead_inverse)
        } else {
            let inverse = series_inverse(&self.0, &reversed, lead_inverse, length);
            newton_division(&self.0, &mut remainder, &b.0, &inverse)
        };
        Ok((Poly(quotient), self.poly(remainder)))
    }

    /// The remainder of `a` by `b`.
    ///
    /// # Errors
    /// If `b` is zero or its leading coefficient is not a unit.
    pub fn rem(&self, a: &Poly<R>, b: &Poly<R>) -> Result<Poly<R>, Error> {
        Ok(self.div_rem(a, b)?.1)
    }

    /// The first `length` terms of the power series `1/f`.
    ///
    /// # Errors
    /// If the constant term of `f` is not a unit, or the terms are above [`limits::SERIES_BITS`].
    pub fn series_inverse(&self, f: &Poly<R>, length: usize) -> Result<Poly<R>, Error> {
        let term_bits = self.0.degree() * self.0.characteristic().bit_len().next_multiple_of(64);
        let terms = (limits::SERIES_BITS / term_bits as u64) as usize;
        if length > terms {
            return Err(Error::DegreeTooLarge { limit: terms - 1 });
        }
        let first = f.0.first().and_then(|c| self.0.inverse(c)).ok_or(Error::NotInvertible)?;
        Ok(self.poly(series_inverse(&self.0, &f.0, first, length)))
    }

    pub(super) fn leading_inverse(&self, f: &Poly<R>) -> Result<R::Elem, Error> {
        let inverse = |c| if self.0.is_one(c) { Some(c.clone()) } else { self.0.inverse(c) };
        f.leading().and_then(inverse).ok_or(Error::NotInvertible)
    }
}

/// Replaces `a`, which is at least as long as the divisor, by the remainder, and returns the
/// quotient. Each coefficient is one dot product with the `reversed` divisor.
pub(super) fn long_division<R: Ring>(
    ring: &R,
    a: &mut Vec<R::Elem>,
    reversed: &[R::Elem],
    lead_inverse: &R::Elem,
) -> Vec<R::Elem> {
    let degree = reversed.len() - 1;
    let monic = ring.is_one(lead_inverse);
    let mut quotient = a.split_off(degree);
    for k in (0..quotient.len()).rev() {
        let term = ring.sub(&quotient[k], &ring.dot(&quotient[k + 1..], &reversed[1..]));
        quotient[k] = if monic { term } else { ring.mul(&term, lead_inverse) };
    }
    for (k, c) in a.iter_mut().enumerate() {
        *c = ring.sub(c, &ring.dot(&quotient, &reversed[degree - k..]));
    }
    quotient
}

/// As [`long_division`], given the inverse series of the reversed divisor, to as many terms as
/// the quotient has or more, with its terms in reverse order.
pub(super) fn newton_division_reversed<R: Ring>(
    ring: &R,
    a: &mut Vec<R::Elem>,
    divisor: &[R::Elem],
    inverse: &[R::Elem],
) -> Vec<R::Elem> {
    let degree = divisor.len() - 1;
    let length = a.len() - degree;
    let mut quotient = ring.convolve(&a[degree..], &inverse[inverse.len() - length..]);
    quotient.drain(..length - 1);
    a.truncate(degree);
    // The polynomial of a field often has few terms below its first.
    let tail = divisor[..degree].iter().rposition(|c| !ring.is_zero(c)).map_or(1, |k| k + 1);
    accumulate(ring, a, &ring.convolve(&quotient[..length.min(degree)], &divisor[..tail]), true);
    quotient
}

fn newton_division<R: Ring>(
    ring: &R,
    a: &mut Vec<R::Elem>,
    divisor: &[R::Elem],
    inverse: &[R::Elem],
) -> Vec<R::Elem> {
    let reversed: Vec<_> = inverse.iter().rev().cloned().collect();
    newton_division_reversed(ring, a, divisor, &reversed)
}
