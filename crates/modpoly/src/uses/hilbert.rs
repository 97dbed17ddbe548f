//! Requests for class polynomials.

use std::{cell::RefCell, fmt, io::Write, sync::mpsc, thread};

use dashu_int::ops::{RemEuclid, UnsignedAbs};
use ff_ext::{Field, IBig, UBig, text};

use crate::{
    Control, Error, Invariant,
    class::{Hilbert, Order, discriminant, weber},
    ground::{
        parallel,
        request::{Settings, install},
    },
};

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
#[derive(Clone, Debug)]
#[must_use = "a request does nothing until it is computed"]
pub struct ClassPolynomial {
    discriminant: IBig,
    invariant: Invariant,
    modulus: Option<UBig>,
    settings: Settings,
}

impl ClassPolynomial {
    /// The [Hilbert class polynomial](hilbert_class_polynomial) of this discriminant, over Z.
    pub fn new(discriminant: impl Into<IBig>) -> Self {
        Self {
            discriminant: discriminant.into(),
            invariant: Invariant::J,
            modulus: None,
            settings: Settings::default(),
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
        let shape: weber::Shape = weber::shape(&discriminant(&self.discriminant)?);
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

    crate::__request_methods!();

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
    /// Those of [`hilbert_class_polynomial_mod`], [`Error::InvalidArgument`] for an invariant other
    /// than j and Weber's, or [`Error::Cancelled`].
    pub fn compute(&self) -> Result<Vec<IBig>, Error> {
        self.on_threads(|control| self.coefficients(control))
    }

    fn coefficients(&self, control: &Control) -> Result<Vec<IBig>, Error> {
        if self.modulus.as_ref().is_some_and(|modulus| *modulus <= UBig::ONE) {
            return Err(Error::ModulusTooSmall);
        }
        if self.is_weber()? {
            let small = weber::polynomial(&discriminant(&self.discriminant)?, control)?;
            let Some(modulus) = &self.modulus else { return Ok(small) };
            return Ok(small.into_iter().map(|c| c.rem_euclid(modulus.as_ibig()).into()).collect());
        }
        let hilbert = Hilbert::new(&self.discriminant)?;
        let Some(modulus) = &self.modulus else { return hilbert.integers(control) };
        Ok(hilbert.residues(modulus, control)?.into_iter().map(IBig::from).collect())
    }

    /// Writes the coefficients in decimal, constant first and with `separator` between them.
    ///
    /// A large H_D over Z is written as it is lifted, once it has passed its check. That is several
    /// times faster than printing the result of [`compute`](Self::compute), and the text is never held.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// modpoly::ClassPolynomial::new(-15).write_coefficients(&mut text, " ")?;
    /// assert_eq!(text, b"-121287375 191025 1");
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute), and those of `out`.
    pub fn write_coefficients(
        &self,
        out: &mut (dyn Write + Send),
        separator: &str,
    ) -> Result<(), Error> {
        let mut before = "";
        let mut write = |numeral: &str| {
            Ok(write!(out, "{}{numeral}", std::mem::replace(&mut before, separator))?)
        };
        self.on_threads(|control| match self.streamed()? {
            Some((hilbert, _)) => hilbert.numerals(Order::Ascending, control, &mut write),
            None => self.numerals(control)?.iter().try_for_each(|numeral| write(numeral)),
        })
    }

    /// The same as an expression in X, which Sage, PARI and Magma read.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// modpoly::ClassPolynomial::new(-15).write_expression(&mut text)?;
    /// assert_eq!(text, b"X^2 + 191025*X - 121287375");
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`compute`](Self::compute), and those of `out`.
    pub fn write_expression(&self, out: &mut (dyn Write + Send)) -> Result<(), Error> {
        self.on_threads(|control| self.expression(out, control))
    }

    fn expression(&self, out: &mut (dyn Write + Send), control: &Control) -> Result<(), Error> {
        let Some((hilbert, len)) = self.streamed()? else {
            let mut terms: Vec<_> = self.numerals(control)?.into_iter().enumerate().rev().collect();
            terms.retain(|(_, numeral)| numeral != "0");
            return write_in_x(out, terms.len(), &mut terms.into_iter());
        };
        // The lift pushes its numerals and the sum pulls them, so a second thread writes.
        let (sender, receiver) = mpsc::sync_channel::<String>(16);
        thread::scope(|scope| {
            let writer = scope.spawn(move || {
                let mut terms = (0..len).rev().zip(receiver).peekable();
                if terms.peek().is_some() { write_in_x(out, len, &mut terms) } else { Ok(()) }
            });
            let mut send = move |text: &str| sender.send(text.into()).or(Err(Error::Cancelled));
            let lifted = hilbert.numerals(Order::Descending, control, &mut send);
            drop(send);
            writer.join().expect("the writer does not panic").and(lifted)
        })
    }

    fn streamed(&self) -> Result<Option<(Hilbert, usize)>, Error> {
        if self.modulus.is_some() || self.is_weber()? {
            return Ok(None);
        }
        let hilbert = Hilbert::new(&self.discriminant)?;
        Ok(hilbert.streamed_len().map(|len| (hilbert, len)))
    }

    fn numerals(&self, control: &Control) -> Result<Vec<String>, Error> {
        Ok(parallel::map(self.coefficients(control)?, |coefficient| coefficient.to_string()))
    }
}

/// Writes `count` terms, each an exponent and a numeral, one at a time.
fn write_in_x(
    out: &mut dyn Write,
    count: usize,
    terms: &mut dyn Iterator<Item = (usize, String)>,
) -> Result<(), Error> {
    let terms = RefCell::new(terms.map(|(exponent, numeral)| match exponent {
        0 => numeral,
        1 => text::format_coefficients(&["0", &numeral], "X"),
        _ => text::format_coefficients(&["0", &numeral], &format!("X^{exponent}")),
    }));
    let sum = fmt::from_fn(|out| text::write_sum(out, count, &mut *terms.borrow_mut()));
    Ok(write!(out, "{sum}")?)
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
