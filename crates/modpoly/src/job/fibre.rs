//! One value Φ(x, Y), kept with what gives the derivatives at its roots.

use std::fmt;

use ff_ext::{Field, Poly};

use super::{run::Run, value::Basis};
use crate::{Error, Partials, Prepared, ground::control::Control, method::descent::Value};

/// The points of the curve Φ = 0 over one x, from [`Job::fibre`](crate::Job::fibre).
///
/// ```
/// use modpoly::{Job, ff_ext::{Arithmetic, Fp64, PolyRing}};
///
/// let field = Fp64::new(1009)?;
/// let (job, j) = (Job::new(13), field.int(5));
/// let (fibre, phi) = (job.fibre(&field, &j)?, job.prepare(&field)?);
/// for (root, _) in PolyRing::new(field.clone()).roots(fibre.polynomial())? {
///     assert_eq!(fibre.branch(&root), phi.branch(&j, &root));
/// }
/// # Ok::<(), modpoly::Error>(())
/// ```
pub struct Fibre<F: Field> {
    field: F,
    x: F::Elem,
    polynomial: Poly<F>,
    origin: Origin<F>,
}

enum Origin<F: Field> {
    Weber(Value),
    Table(Prepared<F>),
}

impl Run<'_> {
    pub(super) fn fibre<F: Field>(&self, field: &F, x: &F::Elem) -> Result<Fibre<F>, Error> {
        let (polynomial, origin) =
            match self.basis(field.characteristic(), field.degree(), false)? {
                Basis::Weber(value) => {
                    (Poly::new(field, value.at(field, x, self.control)?), Origin::Weber(value))
                }
                Basis::Table(phi) => {
                    let phi = phi.prepare(field)?;
                    (phi.at(x), Origin::Table(phi))
                }
            };
        Ok(Fibre { field: field.clone(), x: x.clone(), polynomial, origin })
    }
}

impl<F: Field> Fibre<F> {
    /// Φ(x, Y).
    pub fn polynomial(&self) -> &Poly<F> {
        &self.polynomial
    }

    /// dY/dX and d²Y/dX² along Φ = 0 at (x, y), if y is a simple root of Φ(x, Y).
    pub fn branch(&self, y: &F::Elem) -> Option<[F::Elem; 2]> {
        let (field, x) = (&self.field, &self.x);
        match &self.origin {
            Origin::Table(phi) => phi.branch(x, y),
            Origin::Weber(value) => {
                let rows = value.with_derivatives(field, x, &Control::default()).ok()?;
                Partials::of_rows(field, &rows, y).branch(field)
            }
        }
    }
}

/// Leaves out what the derivatives are made from.
impl<F: Field> fmt::Debug for Fibre<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fibre")
            .field("field", &self.field)
            .field("x", &self.x)
            .field("polynomial", &self.polynomial)
            .finish_non_exhaustive()
    }
}
