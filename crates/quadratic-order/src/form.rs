//! Binary quadratic forms.

use std::fmt;

use dashu_int::{
    IBig, Sign,
    ops::{Gcd, UnsignedAbs},
};
use ff_ext::{Prime, ToInteger};

use crate::{
    Discriminant, Error,
    triple::{Class, Triple, WORD_COEFFICIENT_BITS, WORD_DISCRIMINANT_BITS},
};

/// A positive definite, primitive form ax² + bxy + cy², with the point τ = (−b + √D)/2a.
///
/// `==` compares coefficients, so it compares classes once both forms are [reduced](Self::reduced).
/// Below |D| = 2⁶⁰ the group law runs on words and does not allocate.
///
/// ```
/// use quadratic_order::Form;
///
/// let form = Form::new(13, 9, 2)?;
/// assert_eq!(form.reduced().to_string(), "(2, -1, 3)");
/// assert_eq!(form.compose(&form)?, form.inverse());
/// assert!(form.pow(3).is_principal());
/// # Ok::<(), quadratic_order::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Form(pub(crate) Triple<IBig>);

impl Form {
    /// The form with these coefficients, reduced or not.
    ///
    /// # Errors
    /// [`Error::NotPositiveDefinite`] and [`Error::NotPrimitive`].
    pub fn new(a: impl ToInteger, b: impl ToInteger, c: impl ToInteger) -> Result<Self, Error> {
        Self::checked(a.to_ibig(), b.to_ibig(), c.to_ibig())
    }

    fn checked(a: IBig, b: IBig, c: IBig) -> Result<Self, Error> {
        if a <= IBig::ZERO || &b * &b >= &a * &c * 4u8 {
            return Err(Error::NotPositiveDefinite);
        }
        let is_primitive = (&a).gcd(&b).as_ibig().gcd(&c).is_one();
        is_primitive.then_some(Self(Triple { a, b, c })).ok_or(Error::NotPrimitive)
    }

    /// The reduced form of the principal class.
    pub fn identity(discriminant: &Discriminant) -> Self {
        Self(Triple { a: IBig::ONE, b: discriminant.parity().into(), c: discriminant.constant() })
    }

    /// The form (p, b, c) with 0 ≤ b ≤ p, which belongs to an ideal of norm p and need not be
    /// reduced. There is none if p is inert or divides the conductor.
    pub fn prime(discriminant: &Discriminant, p: &Prime) -> Option<Self> {
        let b = discriminant.middle_coefficient(p)?;
        let c = (b.sqr() + discriminant.abs()) / (p.get() * 4u8);
        Self::new(p.get(), b, c).ok()
    }

    /// The coefficient of x², which is positive.
    pub fn a(&self) -> &IBig {
        &self.0.a
    }

    /// The coefficient of xy.
    pub fn b(&self) -> &IBig {
        &self.0.b
    }

    /// The coefficient of y², which is positive.
    pub fn c(&self) -> &IBig {
        &self.0.c
    }

    /// b² − 4ac.
    pub fn discriminant(&self) -> Discriminant {
        Discriminant((self.a() * self.c() * 4u8 - self.b() * self.b()).unsigned_abs())
    }

    /// Whether the form is equivalent to the [identity](Self::identity).
    pub fn is_principal(&self) -> bool {
        self.reduced().a().is_one()
    }

    /// The one equivalent form with −a < b ≤ a ≤ c, and b ≥ 0 if a = c.
    #[must_use]
    pub fn reduced(&self) -> Self {
        self.reduced_words().map_or_else(|| Self(self.0.clone().reduced()), Self::of_words)
    }

    /// The [reduced](Self::reduced) form and the way to it: the form is
    /// [translated](Self::translated) by each number in turn, and [swapped](Self::swapped) between
    /// each two. A modular function can follow those steps from τ to the fundamental domain.
    pub fn reduction(&self) -> (Self, Vec<IBig>) {
        let mut steps = Vec::new();
        let reduced = match self.words() {
            Some(words) => Self::of_words(words.reduced_by(|n| steps.push(n.into()))),
            None => Self(self.0.clone().reduced_by(|n| steps.push(n))),
        };
        (reduced, steps)
    }

    /// The equivalent form whose point is τ + n.
    #[must_use]
    pub fn translated(&self, n: impl ToInteger) -> Self {
        Self(self.0.clone().translated(&n.to_ibig()))
    }

    /// The equivalent form (c, −b, a), whose point is −1/τ.
    #[must_use]
    pub fn swapped(&self) -> Self {
        Self(self.0.clone().swapped())
    }

    /// The reduced form of the inverse class.
    #[must_use]
    pub fn inverse(&self) -> Self {
        Self(Triple { b: -self.b(), ..self.0.clone() }).reduced()
    }

    /// The reduced form of the product of the two classes.
    ///
    /// # Errors
    /// [`Error::DifferentDiscriminants`].
    pub fn compose(&self, other: &Self) -> Result<Self, Error> {
        match (self.class(), other.class()) {
            (Some(x), Some(y)) if x.abs_discriminant() == y.abs_discriminant() => {
                Ok(Self::of_words(x.compose(&y)))
            }
            _ if self.discriminant() == other.discriminant() => Ok(Self(self.0.compose(&other.0))),
            _ => Err(Error::DifferentDiscriminants),
        }
    }

    /// The reduced form of a power of the class, for an exponent of either sign.
    #[must_use]
    pub fn pow(&self, exponent: impl ToInteger) -> Self {
        self.signed_pow(exponent.to_ibig())
    }

    fn signed_pow(&self, exponent: IBig) -> Self {
        let (sign, exponent) = exponent.into_parts();
        let base = if sign == Sign::Negative { self.inverse() } else { self.reduced() };
        match base.class() {
            Some(class) => Self::of_words(class.pow(&exponent)),
            None => Self(base.0.pow(&exponent)),
        }
    }

    pub(crate) fn of_words(Triple { a, b, c }: Triple<i64>) -> Self {
        Self(Triple { a: a.into(), b: b.into(), c: c.into() })
    }

    fn words(&self) -> Option<Triple<i64>> {
        let word = |n: &IBig| {
            i64::try_from(n).ok().filter(|n| n.unsigned_abs() >> WORD_COEFFICIENT_BITS == 0)
        };
        Some(Triple { a: word(self.a())?, b: word(self.b())?, c: word(self.c())? })
    }

    fn reduced_words(&self) -> Option<Triple<i64>> {
        self.words().map(Triple::reduced)
    }

    /// The class, if the coefficients and the discriminant are small enough for words.
    pub(crate) fn class(&self) -> Option<Class> {
        self.reduced_words().filter(|class| class.abs_discriminant() >> WORD_DISCRIMINANT_BITS == 0)
    }
}

impl fmt::Display for Form {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({}, {}, {})", self.a(), self.b(), self.c())
    }
}

impl fmt::Debug for Form {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Form{self}")
    }
}
