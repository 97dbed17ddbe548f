//! A modular polynomial held in memory.

mod derivative;
mod display;
mod layout;
mod prepared;
mod rational_roots;
pub(crate) mod relation;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use dashu_int::ops::{BitTest, RemEuclid};
pub use derivative::Derivative;
use ff_ext::{IBig, Poly, Ring, UBig};
pub(crate) use layout::{Layout, Mirror, prime_divisors};
pub use prepared::{Partials, Prepared};
pub use rational_roots::rational_roots;
pub use relation::JRelation;

use crate::{
    Error, Invariant,
    ground::{limits, memory, parallel},
};

/// A modular polynomial Φ(X, Y) over Z or Z/m, computed or read from a file.
///
/// It is symmetric, but for Φ₁ = X − Y and the [canonical](Invariant::Canonical) polynomials.
/// It displays as an expression that Sage, PARI and Magma read.
///
/// ```
/// use modpoly::ff_ext::{Arithmetic, Fp64};
///
/// let phi = modpoly::compute(2)?;
/// assert_eq!(phi.degree(), 3);
/// assert_eq!(phi.coefficient(0, 2), (-162_000).into());
/// assert_eq!(phi.reduce(&2u8.into())?.to_string(), "X^3 + X^2*Y^2 + X*Y + Y^3");
///
/// let field = Fp64::new(1009)?;
/// assert_eq!(phi.evaluate(&field, &field.int(0), &field.int(54_000))?, field.zero());
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone)]
pub struct ModularPolynomial {
    layout: Layout,
    modulus: Option<UBig>,
    table: Vec<IBig>,
    /// Whether the table is the true polynomial of its layout, once that is known.
    is_true: OnceLock<bool>,
}

impl PartialEq for ModularPolynomial {
    fn eq(&self, other: &Self) -> bool {
        (&self.layout, &self.modulus, &self.table) == (&other.layout, &other.modulus, &other.table)
    }
}

impl Eq for ModularPolynomial {}

impl ModularPolynomial {
    /// `table` has an entry for each position of the layout, in `[0, m)` if there is a modulus m.
    pub(crate) fn from_table(layout: Layout, modulus: Option<UBig>, table: Vec<IBig>) -> Self {
        assert_eq!(table.len(), layout.len());
        Self { layout, modulus, table, is_true: OnceLock::new() }
    }

    /// Notes whether this is the true polynomial, so that it is not tested again.
    pub(crate) fn record_test(&self, is_true: bool) {
        self.is_true.get_or_init(|| is_true);
    }

    pub(crate) fn recorded_test(&self) -> Option<bool> {
        self.is_true.get().copied()
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(crate) fn table(&self) -> &[IBig] {
        &self.table
    }

    /// The level N.
    pub fn level(&self) -> u64 {
        self.layout.level()
    }

    /// The modular function whose values it relates.
    pub fn invariant(&self) -> Invariant {
        self.layout.invariant()
    }

    /// The modulus, or `None` over Z.
    pub fn modulus(&self) -> Option<&UBig> {
        self.modulus.as_ref()
    }

    /// The degree in each variable: ψ(N) = N ∏ (1 + 1/p) over the primes p that divide N. A
    /// canonical polynomial has it in X alone.
    pub fn degree(&self) -> usize {
        self.layout.degree()
    }

    /// The degree in Y.
    pub fn y_degree(&self) -> usize {
        self.layout.y_degree()
    }

    /// The coefficient of XⁱYʲ; modulo m it lies in `[0, m)`.
    pub fn coefficient(&self, i: usize, j: usize) -> IBig {
        match self.layout.index(i, j) {
            None => IBig::ZERO,
            Some(index) if self.layout.is_negated(i, j) => self.normalize(-&self.table[index]),
            Some(index) => self.table[index].clone(),
        }
    }

    /// All nonzero terms as (i, j, coefficient of XⁱYʲ): i descending, then j descending.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, IBig)> + '_ {
        self.derivative(0, 0).terms()
    }

    /// The nonzero terms with i ≥ j, as tables list them: i descending, then j ascending. A
    /// canonical polynomial lists all its terms.
    pub fn half_terms(&self) -> impl Iterator<Item = (usize, usize, &IBig)> {
        let terms = self.layout.positions().zip(&self.table);
        terms.filter(|(_, entry)| !entry.is_zero()).map(|((i, j), entry)| (i, j, entry))
    }

    /// The polynomial modulo `modulus`.
    ///
    /// # Errors
    /// If `modulus` is under 2 or above the limit, or does not divide the polynomial's own modulus.
    pub fn reduce(&self, modulus: &UBig) -> Result<Self, Error> {
        limits::check_modulus(modulus)?;
        self.check_known_modulo(modulus)?;
        let reduce = |index: usize| (&self.table[index]).rem_euclid(modulus.as_ibig()).into();
        let table = parallel::map_range(self.table.len(), 16, reduce);
        let reduced = Self::from_table(self.layout.clone(), Some(modulus.clone()), table);
        if self.recorded_test() == Some(true) {
            reduced.record_test(true);
        }
        Ok(reduced)
    }

    /// Φ(x, Y) over any ring or field of ff-ext. For many x, [`prepare`](Self::prepare) it.
    ///
    /// # Errors
    /// If the ring's characteristic does not divide the polynomial's modulus.
    pub fn instantiate<R: Ring>(&self, ring: &R, x: &R::Elem) -> Result<Poly<R>, Error> {
        self.derivative(0, 0).instantiate(ring, x)
    }

    /// The coefficients of Φ(x, Y), constant first, for an integer x: over Z, or modulo the modulus.
    pub fn instantiate_integer(&self, x: &IBig) -> Vec<IBig> {
        self.derivative(0, 0).instantiate_integer(x)
    }

    /// Φ(x, y) in any ring or field of ff-ext.
    ///
    /// # Errors
    /// As for [`instantiate`](Self::instantiate).
    pub fn evaluate<R: Ring>(&self, ring: &R, x: &R::Elem, y: &R::Elem) -> Result<R::Elem, Error> {
        self.derivative(0, 0).evaluate(ring, x, y)
    }

    /// The partial derivative, `x_order` times by X and `y_order` times by Y. Nothing is copied.
    pub fn derivative(&self, x_order: usize, y_order: usize) -> Derivative<'_> {
        Derivative { polynomial: self, x_order, y_order }
    }

    /// The layout of a [`Prepared`], if that can be made over a ring of this rank over Z/m.
    fn prepared_layout(&self, m: &UBig, rank: usize, element_size: usize) -> Result<Layout, Error> {
        self.check_known_modulo(m)?;
        let layout = self.layout.transposed();
        let element_bytes = element_size.max(rank * m.bit_len().div_ceil(8));
        memory::require((layout.len() + self.table.len()) as f64 * element_bytes as f64, "")?;
        Ok(layout)
    }

    fn normalize(&self, integer: IBig) -> IBig {
        match &self.modulus {
            Some(modulus) => integer.rem_euclid(modulus.as_ibig()).into(),
            None => integer,
        }
    }

    fn check_known_modulo(&self, divisor: &UBig) -> Result<(), Error> {
        match &self.modulus {
            Some(modulus) if !(modulus % divisor).is_zero() => {
                Err(Error::IncompatibleModulus { known: modulus.clone(), wanted: divisor.clone() })
            }
            _ => Ok(()),
        }
    }
}
