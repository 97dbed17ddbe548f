//! Hilbert class polynomials, from complex approximations of their roots.
//!
//! # Precision
//!
//! On the fundamental domain |j(τ)| ≤ |1/q| + 2115. Let Mₖ be 1 more than this bound at the k-th
//! root. The absolute values of the coefficients sum to at most M = ∏ Mₖ, and an error of εMₖ in
//! each of the h roots, or a relative error of ε in each partial product, moves a coefficient by
//! about hεM at most. With numbers of P bits, ε < 2³⁰·2⁻ᴾ both for a root (see [`singular`]) and for
//! a partial product, and h < 2²⁰ within the limit on D. So P = log₂ M + 96 leaves every coefficient
//! within 2⁻⁴⁶ of its integer. One that is further than 2⁻³² fails the computation.

mod float;
mod forms;
mod product;
mod singular;
#[cfg(test)]
mod tests;

use dashu_int::ops::{RemEuclid, UnsignedAbs};
use ff_ext::{IBig, UBig};

use self::{forms::Form, product::RealPolynomial, singular::SingularModuli};
use crate::{Control, Error, memory, parallel};

/// The largest |D| accepted.
const MAX_DISCRIMINANT: u64 = 100_000_000;

/// Bits carried beyond the bound on the coefficients.
const GUARD_BITS: usize = 96;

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
        let size = absolute_value(&self.discriminant)?;
        let forms = forms::reduced(size);
        let height: f64 =
            forms.iter().map(|form| form.classes() as f64 * form.root_bits(size)).sum();
        let precision = height.ceil() as usize + GUARD_BITS;
        // The last product, with its operands and transforms, takes some 24 times the result's room.
        let degree: usize = forms.iter().map(Form::classes).sum();
        memory::require(3.0 * degree as f64 * precision as f64, "")?;
        let coefficients = from_forms(size, &forms, precision, &self.control)?;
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

fn absolute_value(discriminant: &IBig) -> Result<u64, Error> {
    if *discriminant < -IBig::from(MAX_DISCRIMINANT) {
        let what = "absolute value of the discriminant";
        return Err(Error::Limit { what, limit: MAX_DISCRIMINANT });
    }
    match u64::try_from(-discriminant) {
        Ok(size) if size > 0 && matches!(size % 4, 0 | 3) => Ok(size),
        _ => Err(Error::NotDiscriminant(discriminant.clone())),
    }
}

fn from_forms(
    size: u64,
    forms: &[Form],
    precision: usize,
    control: &Control,
) -> Result<Vec<IBig>, Error> {
    let moduli = SingularModuli::new(size, precision, control)?;
    let stage = control.stage("singular moduli", forms.len());
    let factor = |form: &Form| {
        let root = moduli.j(form, control)?;
        stage.advance(1)?;
        Ok(RealPolynomial::with_root(&root, form.classes() == 2, precision))
    };
    let factors = parallel::try_map::<_, _, Error>(forms, factor)?;
    let stage = control.stage("product", RealPolynomial::product_steps(factors.len()));
    RealPolynomial::product(factors, precision, &stage)?
        .round()
        .filter(|coefficients| coefficients.last() == Some(&IBig::ONE))
        .ok_or(Error::CheckFailed("a coefficient of the class polynomial is not near an integer"))
}
