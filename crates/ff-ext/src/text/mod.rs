//! Integers and polynomials as text, in the notation that Sage, PARI and Magma share.
//!
//! Elements are read and written by [`Ring::parse`] and
//! [`Ring::format`], polynomials by the same methods of
//! [`PolyRing`](crate::PolyRing). All parsers take one syntax:
//!
//! - numbers in decimal or `0x` hexadecimal, which may hold spaces and `_`;
//! - `+`, `-` (or a Unicode minus), `*`, `/`, brackets, and `^` or `**`, which groups to the right
//!   and binds tighter than a sign;
//! - names such as `t` or `z2`, before which `*` may be left out;
//! - PARI's `Mod(a, m)`, which is a in any ring where the number or polynomial m is zero.
//!
//! Long sums are written in bracketed groups: see [`write_sum`].
//!
//! Input above the [`limits`](crate::limits) is refused before it is evaluated.
//!
//! ```
//! use ff_ext::{IBig, text};
//!
//! assert_eq!(text::parse_integer("−2**15 + 1_000")?, IBig::from(-31768));
//! assert!(text::parse_integer("9^9^9").is_err());
//! assert_eq!(text::format_polynomial(&[3, -1, 1].map(IBig::from), "X"), "X^2 - X + 3");
//! # Ok::<(), ff_ext::Error>(())
//! ```

mod evaluate;
mod format;
mod syntax;

use alloc::string::{String, ToString};
use core::fmt::Display;

use dashu_int::{IBig, UBig};
pub(crate) use evaluate::{Hex, element, polynomial};
pub use format::write_sum;
pub(crate) use format::{format_element, format_terms};
pub(crate) use syntax::{Expression, is_name};

use crate::{Error, Ring};

/// The value of an integer expression such as `2^216*3^137-1`. Divisions must be exact.
///
/// # Errors
/// If the text is malformed, holds a name, is not an integer, or is above the
/// [`limits`](crate::limits).
pub fn parse_integer(text: &str) -> Result<IBig, Error> {
    evaluate::integer(&Expression::parse(text)?)
}

/// [`parse_integer`] for a number that must not be negative.
///
/// # Errors
/// As [`parse_integer`], or if the value is negative.
pub fn parse_unsigned(text: &str) -> Result<UBig, Error> {
    UBig::try_from(parse_integer(text)?).map_err(|_| Error::Negative)
}

/// The value of an expression such as `-2^12/11`, as a numerator and a denominator in lowest terms.
///
/// # Errors
/// If the text is malformed, holds a name or a residue, divides by zero, or is above the
/// [`limits`](crate::limits).
pub fn parse_fraction(text: &str) -> Result<(IBig, UBig), Error> {
    evaluate::fraction(&Expression::parse(text)?)
}

/// As [`Ring::parse`], except that in a binary field a hexadecimal number is read as the standards
/// write it: bit k is the coefficient of tᵏ. Exponents and decimal numbers remain integers.
///
/// ```
/// use ff_ext::{Gf, Prime, Ring, text};
///
/// let field = Gf::from_polynomial(&Prime::new(2u8)?, "0x11b")?;
/// assert_eq!(text::parse_element(&field, "0x57")?, field.parse("t^6 + t^4 + t^2 + t + 1")?);
/// # Ok::<(), ff_ext::Error>(())
/// ```
///
/// # Errors
/// As [`Ring::parse`].
pub fn parse_element<R: Ring>(ring: &R, text: &str) -> Result<R::Elem, Error> {
    element(ring, text, Hex::Bits)
}

/// The first integer m that an expression gives as a modulus, in the form `Mod(a, m)`.
///
/// # Errors
/// If the text is malformed, or m is not an integer within the [`limits`](crate::limits).
pub fn stated_modulus(text: &str) -> Result<Option<UBig>, Error> {
    let modulus = Expression::parse(text)?.first_modulus().map(evaluate::integer).transpose()?;
    Ok(modulus.map(|modulus| modulus.into_parts().1))
}

/// The polynomial in `variable` with these integer coefficients, constant first.
pub fn format_polynomial(coefficients: &[IBig], variable: &str) -> String {
    format_coefficients(coefficients, variable)
}

/// [`format_polynomial`] for any coefficients that display as numbers, such as fractions.
pub fn format_coefficients(coefficients: &[impl Display], variable: &str) -> String {
    format_terms(coefficients.iter().map(ToString::to_string), variable)
}
