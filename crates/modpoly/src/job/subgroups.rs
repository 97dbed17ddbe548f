//! The isogenies of one degree from a curve, as the roots of the cheapest polynomial that has them.
//!
//! If the curve has a rational point of order 2, then u = f²⁴ lies in the field, and so does Weber's
//! polynomial in Z = f′/fᵉ. Each Z is a rational function of u and of a kernel, so Frobenius permutes the Z
//! as it does the kernels, and none of the norms down to Φ(j, Y) is needed.

use dashu_int::ops::BitTest;
use ff_ext::{Field, Poly};

use super::{
    Fibre, Job,
    fibre::{Roots, simple_root},
};
use crate::{
    Error,
    method::descent::{Twisted, Value},
};

/// A value of j or γ₂, with what all levels share.
pub struct Domain<F: Field> {
    field: F,
    x: F::Elem,
    roots: Roots<F::Elem>,
}

/// A monic polynomial with a root for each cyclic subgroup of one order. Two roots coincide only if those
/// of Φ(x, Y) do.
pub struct Subgroups<F: Field>(Kind<F>);

enum Kind<F: Field> {
    Twisted(Poly<F>, Value, Twisted<F>),
    Fibre(Fibre<F>),
}

impl<F: Field> Domain<F> {
    /// Does no work yet.
    pub fn new(field: F, x: F::Elem) -> Self {
        Self { field, x, roots: Roots::default() }
    }

    /// The value.
    pub fn x(&self) -> &F::Elem {
        &self.x
    }

    /// The subgroups at the level of `job`.
    ///
    /// # Errors
    /// As for [`Job::fibre`].
    pub fn subgroups(&self, job: &Job) -> Result<Subgroups<F>, Error> {
        let Self { field, x, roots } = self;
        job.checked(Some(job.admit(field.characteristic())?), |run| {
            let m = field.characteristic();
            // Without the norms, descent wins at every level that it covers.
            if m.bit(0)
                && run.descends(|| true)
                && let Some(root) =
                    simple_root(&run.descent(None)?.value_without_table(m), field, x, roots)?
            {
                let value = run.weber_basis(m, field.degree(), false)?;
                let start = value.twisted(field, x, root);
                let polynomial = Poly::new(field, start.coefficients());
                return Ok(Subgroups(Kind::Twisted(polynomial, value, start)));
            }
            run.fibre(field, x, roots.clone()).map(|fibre| Subgroups(Kind::Fibre(fibre)))
        })
    }
}

impl<F: Field> Subgroups<F> {
    /// The polynomial.
    pub fn polynomial(&self) -> &Poly<F> {
        match &self.0 {
            Kind::Twisted(polynomial, ..) => polynomial,
            Kind::Fibre(fibre) => fibre.polynomial(),
        }
    }

    /// For a root of that: the invariant y of the quotient, and dY/dX and d²Y/dX² along the branch of
    /// Φ = 0 that the isogeny lies on. `None` if the root is multiple.
    pub fn quotient(&self, root: &F::Elem) -> Option<(F::Elem, [F::Elem; 2])> {
        match &self.0 {
            Kind::Twisted(_, value, start) => value.neighbour(start, root),
            Kind::Fibre(fibre) => Some((root.clone(), fibre.branch(root)?)),
        }
    }
}

#[cfg(test)]
#[test]
fn subgroups_split_as_the_fibre_does_and_lead_to_its_branches() {
    use ff_ext::{Arithmetic, Gf, PolyRing, Prime};

    use crate::{Invariant, Method};

    let field = Gf::prime(&Prime::new(1_000_003u32).unwrap());
    let (polys, mut twisted) = (PolyRing::new(field.clone()), 0);
    let degrees = |poly: &Poly<Gf>| {
        let factors = polys.factor(poly).unwrap();
        let mut degrees: Vec<_> = factors.iter().map(|(f, count)| (f.degree(), *count)).collect();
        degrees.sort();
        degrees
    };
    for x in (2..8).map(|x| field.int(x)) {
        let domain = Domain::new(field.clone(), x.clone());
        for level in [5, 7, 11, 13, 17, 19, 23, 73] {
            let invariant = if level == 17 { Invariant::Gamma2 } else { Invariant::J };
            let job = Job::new(level).invariant(invariant).method(Method::Descent);
            let (subgroups, phi) = (domain.subgroups(&job).unwrap(), job.prepare(&field).unwrap());
            assert_eq!(degrees(subgroups.polynomial()), degrees(&phi.at(&x)), "{level}, {x:?}");
            for (root, _) in polys.roots(subgroups.polynomial()).unwrap() {
                let (y, branch) = subgroups.quotient(&root).unwrap();
                assert_eq!(phi.branch(&x, &y), Some(branch), "{level}, {x:?}");
                twisted += usize::from(y != root);
            }
        }
    }
    assert!(twisted >= 10);
}
