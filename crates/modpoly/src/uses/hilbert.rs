//! Requests for class polynomials.

use dashu_int::ops::{RemEuclid, UnsignedAbs};
use ff_ext::{IBig, UBig};

use crate::{Control, Error, class};

/// A request for a class polynomial, with progress and cancellation.
///
/// ```
/// use modpoly::{CancelToken, ClassPolynomial, Control, IBig};
///
/// let control = Control::new().cancel_token(CancelToken::new());
/// let h = ClassPolynomial::new(-15).modulus(100u8).control(control).compute()?;
/// assert_eq!(h, [25, 25, 1].map(IBig::from));
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a request does nothing until it is computed"]
pub struct ClassPolynomial {
    discriminant: IBig,
    modulus: Option<UBig>,
    control: Control,
}

impl ClassPolynomial {
    /// The [Hilbert class polynomial](hilbert_class_polynomial) of this discriminant, over Z.
    pub fn new(discriminant: impl Into<IBig>) -> Self {
        Self { discriminant: discriminant.into(), modulus: None, control: Control::new() }
    }

    /// Reduces the coefficients into `[0, modulus)`, after computing them over Z.
    pub fn modulus(self, modulus: impl Into<UBig>) -> Self {
        Self { modulus: Some(modulus.into()), ..self }
    }

    /// Reports to this control, and lets it stop the work. A product of two polynomials is not
    /// interrupted, and the last few are long if the class number is in the thousands.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The coefficients, constant first.
    ///
    /// # Errors
    ///
    /// Those of [`hilbert_class_polynomial_mod`], or [`Error::Cancelled`].
    pub fn compute(&self) -> Result<Vec<IBig>, Error> {
        if self.modulus.as_ref().is_some_and(|modulus| *modulus <= UBig::ONE) {
            return Err(Error::ModulusTooSmall);
        }
        let coefficients = class::polynomial(&self.discriminant, &self.control)?;
        let Some(modulus) = self.modulus.clone().map(IBig::from) else { return Ok(coefficients) };
        Ok(coefficients.into_iter().map(|c| c.rem_euclid(&modulus).into()).collect())
    }
}

/// The Hilbert class polynomial H_D, constant coefficient first.
///
/// Its roots are the j-invariants of the elliptic curves over **C** whose endomorphism ring is the
/// order of discriminant D, which need not be fundamental. The work is spread over the current
/// rayon pool. [`ClassPolynomial`] adds progress and cancellation.
///
/// ```
/// use modpoly::{IBig, hilbert_class_polynomial};
///
/// let h = hilbert_class_polynomial(&IBig::from(-15))?;
/// assert_eq!(h, [-121287375, 191025, 1].map(IBig::from));
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotDiscriminant`] unless D is negative and 0 or 1 mod 4, [`Error::Limit`] if
/// |D| > 10⁸, and [`Error::Memory`] if the polynomial would not fit.
pub fn hilbert_class_polynomial(discriminant: &IBig) -> Result<Vec<IBig>, Error> {
    ClassPolynomial::new(discriminant.clone()).compute()
}

/// [`hilbert_class_polynomial`] with its coefficients reduced into `[0, modulus)`.
///
/// The polynomial is computed over the integers first, so this takes as long and as much memory.
///
/// ```
/// use modpoly::{UBig, hilbert_class_polynomial_mod};
///
/// let h = hilbert_class_polynomial_mod(&(-15).into(), &100u8.into())?;
/// assert_eq!(h, [25u8, 25, 1].map(UBig::from));
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::ModulusTooSmall`] if the modulus is under 2, and those of [`hilbert_class_polynomial`].
pub fn hilbert_class_polynomial_mod(
    discriminant: &IBig,
    modulus: &UBig,
) -> Result<Vec<UBig>, Error> {
    let request = ClassPolynomial::new(discriminant.clone()).modulus(modulus.clone());
    Ok(request.compute()?.into_iter().map(UnsignedAbs::unsigned_abs).collect())
}
