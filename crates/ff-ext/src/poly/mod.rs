//! Polynomials in one variable.

pub mod coefficients;
pub(crate) mod compose;
mod division;
mod euclid;
mod factor;
pub(crate) mod frobenius;
mod half_gcd;
pub(crate) mod irreducible;
pub(crate) mod packed;
mod points;
mod quotient;
mod roots;

use alloc::{string::String, vec, vec::Vec};
use core::hash::{Hash, Hasher};

pub use self::{compose::Substitution, quotient::QuotientRing};
use dashu_int::ops::BitTest;

use crate::{Arithmetic, Error, Ring, extension::check_name, karatsuba::accumulate, limits, text};

/// A polynomial over `R`: plain data, on which a [`PolyRing`] operates.
#[derive(Clone, Debug, PartialEq)]
pub struct Poly<R: Ring>(Vec<R::Elem>);

impl<R: Ring> Eq for Poly<R> {}

impl<R: Ring> Hash for Poly<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<R: Ring> Poly<R> {
    /// The polynomial with these coefficients, constant first; leading zeros are dropped.
    pub fn new(ring: &R, coefficients: Vec<R::Elem>) -> Self {
        let mut poly = Self(coefficients);
        poly.trim(ring);
        poly
    }

    fn trim(&mut self, ring: &R) {
        while self.0.pop_if(|c| ring.is_zero(c)).is_some() {}
    }

    /// The coefficients, constant first, up to the last nonzero one.
    pub fn coefficients(&self) -> &[R::Elem] {
        &self.0
    }

    /// The [`coefficients`](Self::coefficients), by value.
    pub fn into_coefficients(self) -> Vec<R::Elem> {
        self.0
    }

    /// The degree; the zero polynomial has none.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }

    /// The last nonzero coefficient.
    pub fn leading(&self) -> Option<&R::Elem> {
        self.0.last()
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
}

/// The ring `R[x]`. Sums, products and powers come from [`Arithmetic`].
#[derive(Clone, Debug, PartialEq)]
pub struct PolyRing<R>(R);

impl<R: Ring> PolyRing<R> {
    /// The polynomials over `ring`.
    pub fn new(ring: R) -> Self {
        Self(ring)
    }

    /// The ring of coefficients.
    pub fn base(&self) -> &R {
        &self.0
    }

    /// The polynomial with these coefficients, constant first.
    pub fn poly(&self, coefficients: Vec<R::Elem>) -> Poly<R> {
        Poly::new(&self.0, coefficients)
    }

    /// The polynomial with these integer coefficients, constant first.
    pub fn from_ints(&self, coefficients: &[i64]) -> Poly<R> {
        self.poly(coefficients.iter().map(|&c| self.0.int(c)).collect())
    }

    /// The constant polynomial `c`.
    pub fn constant(&self, c: R::Elem) -> Poly<R> {
        self.poly(vec![c])
    }

    /// The variable.
    pub fn x(&self) -> Poly<R> {
        Poly(vec![self.0.zero(), self.0.one()])
    }

    /// The coefficient of `xᵏ` in `f`.
    pub fn coefficient(&self, f: &Poly<R>, k: usize) -> R::Elem {
        f.0.get(k).cloned().unwrap_or_else(|| self.0.zero())
    }

    /// `f` times a constant.
    pub fn scale(&self, f: &Poly<R>, factor: &R::Elem) -> Poly<R> {
        self.poly(f.0.iter().map(|c| self.0.mul(c, factor)).collect())
    }

    /// The derivative of `f`.
    pub fn derivative(&self, f: &Poly<R>) -> Poly<R> {
        self.poly(f.0.iter().zip(0..).skip(1).map(|(c, k)| self.0.mul(c, &self.0.int(k))).collect())
    }

    /// The value of `f` at `x`.
    pub fn evaluate(&self, f: &Poly<R>, x: &R::Elem) -> R::Elem {
        f.0.iter().rev().fold(self.0.zero(), |sum, c| self.0.add(&self.0.mul(&sum, x), c))
    }

    /// The value of an [expression](crate::text) in `variable` and the ring's generators.
    ///
    /// # Errors
    /// As [`Ring::parse`], or if `variable` is malformed or names a generator.
    pub fn parse(&self, text: &str, variable: &str) -> Result<Poly<R>, Error> {
        check_name(variable, &self.0.tower())?;
        let coefficient_bits =
            self.0.degree() * self.0.characteristic().bit_len().next_multiple_of(64);
        let limit = limits::POLYNOMIAL_DEGREE.min(limits::POLYNOMIAL_BITS / coefficient_bits);
        text::polynomial(
            &self.0,
            &text::Expression::parse(text)?,
            variable,
            limit,
            text::Hex::Integer,
        )
    }

    /// `f` as Sage prints it, such as `Y^2 + (3*i + 1)*Y + 5`; PARI and Magma read this too.
    pub fn format(&self, f: &Poly<R>, variable: &str) -> String {
        text::format_terms(f.0.iter().map(|c| self.0.format(c)), variable)
    }

    fn combine(&self, a: &Poly<R>, b: &Poly<R>, subtract: bool) -> Poly<R> {
        let mut sum = a.0.clone();
        sum.resize(a.0.len().max(b.0.len()), self.0.zero());
        accumulate(&self.0, &mut sum, &b.0, subtract);
        self.poly(sum)
    }
}

impl<R: Ring> Arithmetic for PolyRing<R> {
    type Elem = Poly<R>;

    fn zero(&self) -> Poly<R> {
        Poly(Vec::new())
    }

    fn one(&self) -> Poly<R> {
        self.constant(self.0.one())
    }

    fn int(&self, n: i64) -> Poly<R> {
        self.constant(self.0.int(n))
    }

    fn add(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        self.combine(a, b, false)
    }

    fn sub(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        self.combine(a, b, true)
    }

    fn mul(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        self.poly(self.0.convolve(&a.0, &b.0))
    }
}
