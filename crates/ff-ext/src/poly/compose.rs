//! Modular composition, by Brent and Kung's baby steps and giant steps.

use alloc::{boxed::Box, vec, vec::Vec};
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::{Poly, QuotientRing};
use crate::{
    Arithmetic, Ring,
    control::{Cancelled, Control, to_the_end},
    simd::Composition,
};

/// The map `f ↦ f(g)` into a quotient ring, prepared for one g and many f.
///
/// ```
/// use ff_ext::{Fp64, PolyRing, QuotientRing, Substitution, control::Control};
///
/// let (field, control) = (Fp64::new(101)?, Control::new());
/// let polys = PolyRing::new(field.clone());
/// let ring = QuotientRing::new(field, &polys.parse("x^3 + x + 1", "x")?)?;
/// let frobenius = Substitution::new(&ring, &ring.x_pow(&101u8.into()), 2, &control)?;
/// let twice = frobenius.apply(&frobenius.apply(&ring.x(), &control)?, &control)?;
/// assert_eq!(twice, ring.x_pow(&(101u16 * 101).into()));
/// # Ok::<(), ff_ext::Error>(())
/// ```
pub struct Substitution<R: Ring> {
    quotient: QuotientRing<R>,
    table: Table<R>,
}

enum Table<R: Ring> {
    /// Row k of the matrix holds the coefficients of xᵏ in g⁰, …, g^(steps − 1); `giant` is g^steps.
    Plain {
        steps: usize,
        matrix: Vec<R::Elem>,
        giant: Poly<R>,
    },
    Packed(Box<dyn Composition>),
}

// It never changes, which the pointer to the packed form hides from the compiler.
impl<R: Ring<Elem: UnwindSafe>> UnwindSafe for Table<R> {}
impl<R: Ring<Elem: RefUnwindSafe>> RefUnwindSafe for Table<R> {}

impl<R: Ring> Substitution<R> {
    /// Prepares for about `uses` polynomials f as long as the modulus. It reports no progress.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn new(
        quotient: &QuotientRing<R>,
        g: &Poly<R>,
        uses: usize,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let n = quotient.degree();
        let steps = (n.saturating_mul(uses).isqrt() + 1).min(((1 << 20) / n).max(n.isqrt()));
        Self::with_steps(quotient, g, steps, control)
    }

    pub(crate) fn for_uses(quotient: &QuotientRing<R>, g: &Poly<R>, uses: usize) -> Self {
        to_the_end(|control| Self::new(quotient, g, uses, control))
    }

    #[inline(never)]
    pub(super) fn with_steps(
        quotient: &QuotientRing<R>,
        g: &Poly<R>,
        steps: usize,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let (g, steps) = (quotient.reduce(g), steps.min(quotient.degree()));
        let table = if let Some((form, kernels)) = quotient.packed() {
            Table::Packed(kernels.clone().composition(&form.flatten(&g.0), steps, control)?)
        } else {
            let mut matrix = vec![quotient.base().zero(); quotient.degree() * steps];
            let mut power = quotient.one();
            for step in 0..steps {
                control.check()?;
                let next = quotient.mul(&power, &g);
                for (k, c) in core::mem::replace(&mut power, next).0.into_iter().enumerate() {
                    matrix[k * steps + step] = c;
                }
            }
            Table::Plain { steps, matrix, giant: power }
        };
        Ok(Self { quotient: quotient.clone(), table })
    }

    /// The remainder of `f(g)`, for an f of any degree.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn apply(&self, f: &Poly<R>, control: &Control) -> Result<Poly<R>, Cancelled> {
        self.on_coefficients(&f.0, control)
    }

    pub(crate) fn image(&self, f: &[R::Elem]) -> Poly<R> {
        to_the_end(|control| self.on_coefficients(f, control))
    }

    #[inline(never)]
    fn on_coefficients(&self, f: &[R::Elem], control: &Control) -> Result<Poly<R>, Cancelled> {
        let quotient = &self.quotient;
        let (steps, matrix, giant) = match &self.table {
            Table::Plain { steps, matrix, giant } => (*steps, matrix, giant),
            Table::Packed(_) if f.is_empty() => return Ok(quotient.zero()),
            Table::Packed(table) => {
                let (form, _) = quotient.packed().expect("the table was made by these kernels");
                return Ok(quotient
                    .polys()
                    .poly(form.gather(&table.apply(&form.flatten(f), control)?)));
            }
        };
        f.chunks(steps).rev().try_fold(quotient.zero(), |sum, block| {
            control.check()?;
            let value = matrix.chunks(steps).map(|row| quotient.base().dot(row, block)).collect();
            let value = quotient.polys().poly(value);
            Ok(if sum.is_zero() { value } else { quotient.add(&quotient.mul(&sum, giant), &value) })
        })
    }
}

impl<R: Ring> fmt::Debug for Substitution<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Substitution").field("into", &self.quotient).finish_non_exhaustive()
    }
}
