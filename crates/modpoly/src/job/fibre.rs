//! One value Φ(x, Y), kept with what gives the derivatives at its roots.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use ff_ext::{Field, Poly, PolyRing};

use super::{run::Run, value::Basis};
use crate::{
    Error, Prepared,
    method::descent::{Trail, Value},
};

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
    pub(super) field: F,
    x: F::Elem,
    roots: Roots<F::Elem>,
    polynomial: Poly<F>,
    origin: Origin<F>,
}

/// The [simple root](Value::simple_root) for x as a value of γ₂ and of j, once it has been sought.
pub(super) type Roots<E> = Arc<[OnceLock<Option<E>>; 2]>;

enum Origin<F: Field> {
    Weber(Box<Value>, Trail<F>),
    Table(Prepared<F>),
}

impl Run<'_> {
    pub(super) fn fibre<F: Field>(
        &self,
        field: &F,
        x: &F::Elem,
        roots: Roots<F::Elem>,
    ) -> Result<Fibre<F>, Error> {
        let (polynomial, origin) =
            match self.basis(field.characteristic(), field.degree(), false)? {
                Basis::Weber(value) => {
                    let root = simple_root(&value, field, x, &roots)?;
                    let (coefficients, trail) = value.at(field, x, root, self.control)?;
                    (Poly::new(field, coefficients), Origin::Weber(Box::new(value), trail))
                }
                Basis::Table(phi) => {
                    let phi = phi.prepare(field)?;
                    (phi.at(x), Origin::Table(phi))
                }
            };
        Ok(Fibre { field: field.clone(), x: x.clone(), roots, polynomial, origin })
    }

    pub(super) fn fibre_beside<F: Field>(&self, other: &Fibre<F>) -> Result<Fibre<F>, Error> {
        self.fibre(&other.field, &other.x, other.roots.clone())
    }
}

/// The search may use the thread pool, so no thread waits for another's.
pub(super) fn simple_root<F: Field>(
    value: &Value,
    field: &F,
    x: &F::Elem,
    roots: &Roots<F::Elem>,
) -> Result<Option<F::Elem>, Error> {
    let known = &roots[usize::from(value.route.cube)];
    let root = known.get().cloned().map_or_else(|| value.simple_root(field, x), Ok)?;
    Ok(known.get_or_init(|| root).clone())
}

impl<F: Field> Fibre<F> {
    /// Φ(x, Y).
    pub fn polynomial(&self) -> &Poly<F> {
        &self.polynomial
    }

    /// dY/dX and d²Y/dX² along Φ = 0 at (x, y), if y is a simple root of Φ(x, Y).
    pub fn branch(&self, y: &F::Elem) -> Option<[F::Elem; 2]> {
        match &self.origin {
            Origin::Table(phi) => phi.branch(&self.x, y),
            Origin::Weber(value, trail) => {
                let polys = PolyRing::new(self.field.clone());
                let vanishes = |poly: &Poly<F>| self.field.is_zero(&polys.evaluate(poly, y));
                let is_simple =
                    vanishes(&self.polynomial) && !vanishes(&polys.derivative(&self.polynomial));
                is_simple.then(|| value.branch(trail, y))?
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

#[cfg(test)]
mod tests {
    use ff_ext::{Arithmetic, Gf, Prime, Ring, UBig};

    use super::*;
    use crate::{Invariant, Job, Method};

    /// Compares descent with the table at each root over these x, and counts the simple roots.
    fn compare(level: u64, field: &Gf, xs: &[<Gf as Arithmetic>::Elem]) -> usize {
        let (polys, mut simple) = (PolyRing::new(field.clone()), 0);
        let firsts: Vec<_> = xs.iter().map(|x| Job::new(2).fibre(field, x).unwrap()).collect();
        for invariant in [Invariant::J, Invariant::Gamma2] {
            let job = Job::new(level).invariant(invariant);
            let phi = job.prepare(field).unwrap();
            for (x, first) in xs.iter().zip(&firsts) {
                let fibre = job.clone().method(Method::Descent).fibre_beside(first).unwrap();
                assert_eq!(*fibre.polynomial(), phi.at(x), "{job:?} at {x:?}");
                for (y, multiplicity) in polys.roots(fibre.polynomial()).unwrap() {
                    let branch = fibre.branch(&y);
                    assert_eq!(branch, phi.branch(x, &y), "{job:?} at {x:?}, {y:?}");
                    assert_eq!(branch.is_some(), multiplicity == 1);
                    simple += usize::from(multiplicity == 1);
                }
                assert_eq!(fibre.branch(&field.one()), phi.branch(x, &field.one()));
            }
        }
        simple
    }

    fn field(p: impl Into<UBig>, degree: usize) -> Gf {
        Gf::new(&Prime::new(p.into()).unwrap(), degree).unwrap()
    }

    #[test]
    fn branches_agree_with_the_table_in_small_fields() {
        for (p, degree, level) in
            [(3u8, 3, 5), (3, 2, 7), (5, 3, 5), (7, 2, 13), (31, 1, 11), (37, 1, 7), (43, 1, 5)]
        {
            let field = field(p, degree);
            assert!(compare(level, &field, &field.elements().take(50).collect::<Vec<_>>()) > 0);
        }
    }

    /// Each class of the level modulo 24 has its own twist.
    #[test]
    fn branches_agree_with_the_table_in_large_fields() {
        let (word, long) = (field(1_000_003u32, 1), field((UBig::ONE << 127) - 1u8, 1));
        for level in [5, 7, 11, 13, 17, 19, 23, 73] {
            let field = if level == 13 { &long } else { &word };
            let xs = [0, 12, 1728, -3375, 2, 3, 5, 7].map(|x| field.int(x));
            assert!(compare(level, field, &xs) > 0);
        }
    }

    /// Φ₂(X, Y) = 0 is the curve X = (h + 256)³/h², Y = (h + 16)³/h.
    #[test]
    fn a_branch_matches_a_parametrisation() {
        let field = field(1_000_003u32, 1);
        let ratio = |a: i64, b: i64| field.div(&field.int(a), &field.int(b)).unwrap();
        // At h = 1, with the derivatives by h.
        let (x, x1, x2) = (257i64.pow(3), 257 * 257 * -511, 6 * 257 * 65536);
        let (y, y1, y2) = (17i64.pow(3), 17 * 17 * -14, 2 + 2 * 4096);
        let slope = ratio(y1, x1);
        let bend = field.mul(&ratio(y2 * x1 - y1 * x2, x1), &ratio(1, x1 * x1));
        let fibre = Job::new(2).fibre(&field, &field.int(x)).unwrap();
        assert_eq!(fibre.branch(&field.int(y)), Some([slope, bend]));
    }
}
