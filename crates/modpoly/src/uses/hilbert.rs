//! Requests for class polynomials.

use dashu_int::ops::{RemEuclid, UnsignedAbs};
use ff_ext::{Field, IBig, UBig};

use crate::{
    Control, Error, Invariant,
    class::{Hilbert, weber},
    ground::parallel,
};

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
    invariant: Invariant,
    modulus: Option<UBig>,
    control: Control,
}

impl ClassPolynomial {
    /// The [Hilbert class polynomial](hilbert_class_polynomial) of this discriminant, over Z.
    pub fn new(discriminant: impl Into<IBig>) -> Self {
        Self {
            discriminant: discriminant.into(),
            invariant: Invariant::J,
            modulus: None,
            control: Control::new(),
        }
    }

    /// The function whose values are the roots: [`Invariant::J`], or [`Invariant::Weber`] for a
    /// polynomial with up to 72 times fewer digits in each coefficient.
    ///
    /// That one has as a root a power of Weber's f or f₁ over a power of √2, which depends on D
    /// modulo 96. Its degree is the class number, or three times that if D ≡ 5 mod 8 and D < −3.
    /// It takes |D| up to 10¹¹.
    ///
    /// ```
    /// use modpoly::{ClassPolynomial, IBig, Invariant};
    ///
    /// let w = ClassPolynomial::new(-23).invariant(Invariant::Weber).compute()?;
    /// assert_eq!(w, [-1, -1, 0, 1].map(IBig::from));
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    pub fn invariant(self, invariant: Invariant) -> Self {
        Self { invariant, ..self }
    }

    /// The root of the Hilbert class polynomial that belongs to a `root` of this one in `field`.
    ///
    /// It is `None` only for Weber's polynomial, if the root is zero or the characteristic is 2 and
    /// the formula would divide by zero. That `root` is a root is not checked.
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute) for the discriminant and the invariant.
    pub fn j_of_root<F: Field>(&self, field: &F, root: &F::Elem) -> Result<Option<F::Elem>, Error> {
        let shape: weber::Shape = weber::shape(weber::size(&self.discriminant)?);
        Ok(if self.is_weber()? { shape.j(field, root) } else { Some(root.clone()) })
    }

    fn is_weber(&self) -> Result<bool, Error> {
        match self.invariant {
            Invariant::J => Ok(false),
            Invariant::Weber => Ok(true),
            other => Err(Error::InvalidArgument(format!(
                "there are no class polynomials of invariant {other}; use j or weber"
            ))),
        }
    }

    /// Reduces the coefficients into `[0, modulus)`. H_D is not built over Z, unless it is small or
    /// the modulus has an eighth of its height.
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
    /// Those of [`hilbert_class_polynomial_mod`], [`Error::InvalidArgument`] for an invariant other
    /// than j and Weber's, or [`Error::Cancelled`].
    pub fn compute(&self) -> Result<Vec<IBig>, Error> {
        if self.modulus.as_ref().is_some_and(|modulus| *modulus <= UBig::ONE) {
            return Err(Error::ModulusTooSmall);
        }
        if self.is_weber()? {
            let small = weber::polynomial(weber::size(&self.discriminant)?, &self.control)?;
            let Some(modulus) = &self.modulus else { return Ok(small) };
            return Ok(small.into_iter().map(|c| c.rem_euclid(modulus.as_ibig()).into()).collect());
        }
        let hilbert = Hilbert::new(&self.discriminant)?;
        let Some(modulus) = &self.modulus else { return hilbert.integers(&self.control) };
        Ok(hilbert.residues(modulus, &self.control)?.into_iter().map(IBig::from).collect())
    }

    /// The coefficients as decimal numerals, constant first. For a large H_D over Z this is several
    /// times faster than printing those of [`compute`](Self::compute).
    ///
    /// ```
    /// let h = modpoly::ClassPolynomial::new(-15).compute_decimal()?;
    /// assert_eq!(h, ["-121287375", "191025", "1"]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute).
    pub fn compute_decimal(&self) -> Result<Vec<String>, Error> {
        if self.modulus.is_some() || self.is_weber()? {
            return Ok(parallel::map(self.compute()?, |coefficient| coefficient.to_string()));
        }
        Hilbert::new(&self.discriminant)?.numerals(&self.control)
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
/// |D| > 10¹¹ or a coefficient could exceed [`COEFFICIENT_BITS`](crate::limits::COEFFICIENT_BITS),
/// and [`Error::Memory`] if the polynomial would not fit.
pub fn hilbert_class_polynomial(discriminant: &IBig) -> Result<Vec<IBig>, Error> {
    ClassPolynomial::new(discriminant.clone()).compute()
}

/// [`hilbert_class_polynomial`] with its coefficients reduced into `[0, modulus)`.
///
/// The modulus need not be prime or odd. Only Weber's smaller polynomial is computed over the
/// integers, so this takes far less time and memory, and reaches larger |D|.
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
/// The limit on the coefficients applies only if the modulus has an eighth of their height.
pub fn hilbert_class_polynomial_mod(
    discriminant: &IBig,
    modulus: &UBig,
) -> Result<Vec<UBig>, Error> {
    let request = ClassPolynomial::new(discriminant.clone()).modulus(modulus.clone());
    Ok(request.compute()?.into_iter().map(UnsignedAbs::unsigned_abs).collect())
}
