//! Requests for class polynomials.

mod factor;
mod recognise;
mod run;
mod text;

use std::{
    fmt,
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};

use dashu_int::ops::UnsignedAbs;
use ff_ext::{Field, IBig, UBig};

use self::run::Kind;
pub use self::{
    factor::Factor,
    recognise::{class_discriminant, cm_discriminant},
};
use crate::{
    Control, Error, Invariant,
    function::plain_name,
    ground::{
        control::WarningCallback,
        request::{Settings, install},
    },
    lift::notes::check_share,
};

/// How a class polynomial is computed. The result does not depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClassMethod {
    /// Whichever is expected to be fastest and fits in memory.
    #[default]
    Auto,
    /// From complex approximations of the roots. It holds a polynomial over Z.
    Complex,
    /// From the roots modulo many primes, by the Chinese remainder theorem. Modulo a number it takes little
    /// memory, and it can keep checkpoints.
    Crt,
}

impl fmt::Display for ClassMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Complex => "complex",
            Self::Crt => "crt",
        })
    }
}

/// Takes the names in any letter case.
impl FromStr for ClassMethod {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let named = [Self::Auto, Self::Complex, Self::Crt]
            .into_iter()
            .find(|method| method.to_string() == plain_name(name));
        named.ok_or_else(|| {
            Error::InvalidArgument(format!("unknown method `{name}`: use auto, complex or crt"))
        })
    }
}

/// A request for a class polynomial, with progress and cancellation. A product of two polynomials is
/// not interrupted, and the last few are long if the class number is in the thousands.
///
/// ```
/// use modpoly::{CancelToken, ClassPolynomial, Control, IBig};
///
/// let control = Control::new().cancel_token(CancelToken::new());
/// let h = ClassPolynomial::new(-15).modulus(100u8).control(control).compute()?;
/// assert_eq!(h, [25, 25, 1].map(IBig::from));
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a request does nothing until it is computed"]
pub struct ClassPolynomial {
    discriminant: IBig,
    invariant: Invariant,
    modulus: Option<UBig>,
    method: ClassMethod,
    workdir: Option<PathBuf>,
    on_warning: Option<WarningCallback>,
    settings: Settings,
}

impl fmt::Debug for ClassPolynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClassPolynomial")
            .field("discriminant", &self.discriminant)
            .field("invariant", &self.invariant)
            .field("modulus", &self.modulus)
            .field("method", &self.method)
            .field("workdir", &self.workdir)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

impl ClassPolynomial {
    /// The [Hilbert class polynomial](hilbert_class_polynomial) of this discriminant, over Z.
    pub fn new(discriminant: impl Into<IBig>) -> Self {
        Self {
            discriminant: discriminant.into(),
            invariant: Invariant::J,
            modulus: None,
            method: ClassMethod::Auto,
            workdir: None,
            on_warning: None,
            settings: Settings::default(),
        }
    }

    /// The function whose values are the roots: [`Invariant::J`], [`Invariant::Gamma2`], a double
    /// eta quotient such as [`Invariant::W5W7`], or [`Invariant::Weber`]. The others have up to 72 times fewer
    /// digits in each coefficient than j, and all but j and Weber's have conditions on D.
    ///
    /// Weber's has as a root a power of Weber's f or f₁ over a power of √2, which depends on D
    /// modulo 96. Its degree is the class number, or three times that if D ≡ 5 mod 8 and D < −3.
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
    /// A double eta quotient has two, and gives the one of lesser [`index`](ff_ext::Ring::index), or `None`
    /// if they lie outside the field. For Weber's polynomial it is `None` if the root is zero, or the
    /// characteristic is 2 and the formula would divide by zero. That `root` is a root is not checked.
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute) for the discriminant and the invariant.
    pub fn j_of_root<F: Field>(&self, field: &F, root: &F::Elem) -> Result<Option<F::Elem>, Error> {
        match self.kind()? {
            Kind::Hilbert { is_of_gamma2, .. } => {
                Ok(Some(field.pow_u64(root, if is_of_gamma2 { 3 } else { 1 })))
            }
            Kind::Own(function) => function.j(field, root),
        }
    }

    /// Reduces the coefficients into `[0, modulus)`. H_D is not built over Z, unless it is small or
    /// the modulus has an eighth of its height.
    pub fn modulus(self, modulus: impl Into<UBig>) -> Self {
        Self { modulus: Some(modulus.into()), ..self }
    }

    /// Insists on a method.
    pub fn method(self, method: ClassMethod) -> Self {
        Self { method, ..self }
    }

    /// Keeps the checkpoints of the CRT method in this directory, and resumes from what it holds. The method is
    /// then that one, unless D is tiny.
    pub fn workdir(self, directory: impl AsRef<Path>) -> Self {
        Self { workdir: Some(directory.as_ref().to_owned()), ..self }
    }

    /// Hears of each damaged checkpoint, whose work is then done again.
    pub fn on_warning(self, callback: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { on_warning: Some(Arc::new(callback)), ..self }
    }

    crate::__request_methods!();

    /// Does share number `index`, from 0, of `count` shares of the primes into the
    /// [work directory](Self::workdir). Running the request afterwards merges, and does what is missing.
    ///
    /// # Errors
    ///
    /// As for [`compute`](Self::compute), or without a work directory, or unless `index < count`.
    pub fn shard(&self, index: usize, count: usize) -> Result<(), Error> {
        check_share(index, count, self.workdir.is_some())?;
        self.on_threads(|control| self.start(0.0, Some((index, count)), control).map(drop))
    }

    /// [`compute`](Self::compute), under the name that all requests share.
    ///
    /// # Errors
    ///
    /// As for that.
    pub fn run(&self) -> Result<Vec<IBig>, Error> {
        self.compute()
    }

    fn on_threads<T: Send>(
        &self,
        work: impl FnOnce(&Control) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        install(self.settings.threads, || work(&self.settings.seeded_control()))?
    }

    /// The coefficients, constant first.
    ///
    /// # Errors
    ///
    /// Those of [`hilbert_class_polynomial_mod`], [`Error::NoClassPolynomial`] if D does not allow the
    /// invariant, [`Error::InvalidArgument`] for one that has no class polynomials or a method that does not
    /// apply, those of a work directory, or [`Error::Cancelled`].
    pub fn compute(&self) -> Result<Vec<IBig>, Error> {
        self.on_threads(|control| self.finish(self.start(0.125, None, control)?, control))
    }
}

/// [`hilbert_class_polynomial`] for a discriminant of any integer type.
///
/// ```
/// assert_eq!(modpoly::hilbert(-23)?[2], 3491750.into());
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// # Errors
///
/// As for that.
pub fn hilbert(discriminant: impl Into<IBig>) -> Result<Vec<IBig>, Error> {
    ClassPolynomial::new(discriminant).compute()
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
/// |D| is above [`DISCRIMINANT`](crate::limits::DISCRIMINANT) or a coefficient could exceed [`COEFFICIENT_BITS`](crate::limits::COEFFICIENT_BITS),
/// and [`Error::Memory`] if the polynomial would not fit.
pub fn hilbert_class_polynomial(discriminant: &IBig) -> Result<Vec<IBig>, Error> {
    ClassPolynomial::new(discriminant.clone()).compute()
}

/// [`hilbert_class_polynomial`] with its coefficients reduced into `[0, modulus)`.
///
/// The modulus need not be prime or odd. At most Weber's smaller polynomial is computed over the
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
