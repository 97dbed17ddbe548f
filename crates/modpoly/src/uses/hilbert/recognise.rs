//! The way back, from a class polynomial to its discriminant.

use std::f64::consts::{LN_2, PI};

use dashu_int::ops::{BitTest, UnsignedAbs};
use ff_ext::IBig;
use quadratic_order::Discriminant;

use super::ClassPolynomial;
use crate::{
    Control, Error, RBig,
    class::{Hilbert, forms},
    ground::limits,
};

/// Up to this |D| the other terms of the trace may hide the largest.
const SMALL: u64 = 64;

/// The D for which a polynomial, constant first, is H_D; or `None` if it is no Hilbert class polynomial.
///
/// The answer is proven: the size of the second coefficient names the candidate, whose polynomial is then
/// computed. Zeros above the leading coefficient are ignored. [`ClassPolynomial::recognize`] adds progress and
/// cancellation.
///
/// ```
/// use modpoly::{IBig, class_discriminant};
///
/// assert_eq!(class_discriminant(&[-121287375, 191025, 1].map(IBig::from))?, Some((-15).into()));
/// assert_eq!(class_discriminant(&[-121287375, 191026, 1].map(IBig::from))?, None);
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`hilbert_class_polynomial`](super::hilbert_class_polynomial), for a candidate that is out of reach.
pub fn class_discriminant(coefficients: &[IBig]) -> Result<Option<IBig>, Error> {
    ClassPolynomial::recognize(coefficients, &Control::new())
}

/// The discriminant of the endomorphism ring of the curves with this rational j, or `None` if they have no
/// complex multiplication.
///
/// ```
/// assert_eq!(modpoly::cm_discriminant(-3375), Some((-7).into()));
/// assert_eq!(modpoly::cm_discriminant(1729), None);
/// ```
pub fn cm_discriminant(j: impl Into<RBig>) -> Option<IBig> {
    let (j, denominator) = j.into().into_parts();
    // By Heegner's theorem the largest is that of −163, of 58 bits.
    let may_have = denominator.is_one() && j.bit_len() < 64;
    may_have
        .then(|| class_discriminant(&[-j, IBig::ONE]).expect("the candidates are tiny"))
        .flatten()
}

impl ClassPolynomial {
    /// [`class_discriminant`], under a control.
    ///
    /// # Errors
    ///
    /// As for that, or [`Error::Cancelled`].
    pub fn recognize(coefficients: &[IBig], control: &Control) -> Result<Option<IBig>, Error> {
        let len = coefficients.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1);
        let polynomial @ [.., second, leading] = &coefficients[..len] else { return Ok(None) };
        // The largest root is about ±e^(π√|D|), and the next at most its square root.
        let dropped = second.bit_len().saturating_sub(60);
        let logarithm =
            (second.unsigned_abs() >> dropped).to_f64().value().ln() + dropped as f64 * LN_2;
        let near = (logarithm.max(0.0) / PI).powi(2).round() as u64;
        if !leading.is_one() || near > limits::DISCRIMINANT {
            return Ok(None);
        }
        let bits = polynomial.iter().map(BitTest::bit_len).max().unwrap_or(0);
        for size in if near <= SMALL { 3..=SMALL } else { near..=near } {
            let Ok(discriminant) = Discriminant::new(-IBig::from(size)) else { continue };
            if forms::class_number(&discriminant, control)? + 1 == len
                && Hilbert::new(&discriminant, false, control)?.may_have(len, bits)
                && Self::new(discriminant.clone()).control(control.clone()).compute()? == polynomial
            {
                return Ok(Some(discriminant.into()));
            }
        }
        Ok(None)
    }
}
