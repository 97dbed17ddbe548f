//! Polynomials in one variable: values of Φ, and their roots.

use std::sync::Arc;

use ff_ext::{Gf, GfElem, PolyRing, UBig, text};
use modpoly::{Invariant, JRelation, RBig};
use pyo3::prelude::*;

use crate::{
    element::{FieldElement, wrap_all},
    errors::{Failure, Outcome, about},
    field::{Field, Given},
    monitor::Monitor,
    numbers::{Integer, size},
    tables::Request,
};

fn fraction(at: Given) -> Outcome<RBig> {
    let needs_field = || Failure::value("at: a list of coefficients needs `modulus` and `field`");
    match at {
        Given::Text(text) => {
            let (numerator, denominator) = text::parse_fraction(&text).map_err(about("at"))?;
            Ok(RBig::from_parts(numerator, denominator))
        }
        Given::Fraction(mut terms, Integer(denominator)) => {
            match (terms.pop(), UBig::try_from(denominator)) {
                (Some(Integer(numerator)), Ok(denominator))
                    if terms.is_empty() && !denominator.is_zero() =>
                {
                    Ok(RBig::from_parts(numerator, denominator))
                }
                _ => Err(needs_field()),
            }
        }
        Given::Own(_) | Given::Foreign(..) => Err(needs_field()),
    }
}

/// A numerator and a denominator.
type Parts = (Integer, Integer);

fn parts(number: RBig) -> Parts {
    let (numerator, denominator) = number.into_parts();
    (Integer(numerator), denominator.into())
}

fn repeated<T: Clone>(roots: Vec<(T, usize)>) -> Vec<T> {
    roots.into_iter().flat_map(|(root, count)| std::iter::repeat_n(root, count)).collect()
}

/// About the products for the roots of a polynomial of this degree.
fn root_products(field: &Field, degree: f64) -> f64 {
    6.0 * field.bits() * degree * degree
}

/// Φ(at, Y) over Q or Z/m, perhaps with two derivatives.
#[pyfunction]
pub(crate) fn evaluate_rational(
    py: Python<'_>,
    request: Request,
    at: Given,
    derivatives: bool,
    monitor: Monitor,
) -> PyResult<Vec<Vec<Parts>>> {
    let at = fraction(at)?;
    let bytes = size(at.numerator()) + size(at.denominator().as_ibig());
    monitor.run_for(py, request.seconds(bytes), move |link| {
        let job = request.job(link)?;
        let polys = match derivatives {
            true => job.evaluate_rational_with_derivatives(&at)?.into(),
            false => vec![job.evaluate_rational(&at)?],
        };
        Ok(polys.into_iter().map(|poly| poly.into_iter().map(parts).collect()).collect())
    })
}

/// The rational roots of Φ(at, Y), repeated by multiplicity.
#[pyfunction]
pub(crate) fn rational_roots(
    py: Python<'_>,
    request: Request,
    at: Given,
    monitor: Monitor,
) -> PyResult<Vec<Parts>> {
    let at = fraction(at)?;
    let bytes = size(at.numerator()) + size(at.denominator().as_ibig());
    monitor.run_for(py, 10.0 * request.seconds(bytes), move |link| {
        Ok(repeated(request.job(link)?.rational_roots(&at)?).into_iter().map(parts).collect())
    })
}

/// Φ(at, Y) in a finite field, perhaps with two derivatives.
#[pyfunction]
pub(crate) fn evaluate(
    request: Request,
    at: Given,
    field: &Bound<'_, Field>,
    derivatives: bool,
    monitor: Monitor,
) -> PyResult<Vec<Vec<FieldElement>>> {
    let (py, gf) = (field.py(), field.get().gf.clone());
    let x = at.in_field(py, &gf, "at")?;
    let polys =
        monitor.run_for(py, request.seconds(field.get().bits() as usize / 8), move |link| {
            let job = request.job(link)?;
            Ok(match derivatives {
                true => job.evaluate_with_derivatives(&gf, &x)?.into(),
                false => vec![job.evaluate(&gf, &x)?],
            })
        })?;
    polys.into_iter().map(|poly| wrap_all(field, poly.into_coefficients())).collect()
}

/// The roots of Φ(at, Y) in a finite field, repeated by multiplicity.
#[pyfunction]
pub(crate) fn roots(
    request: Request,
    at: Given,
    field: &Bound<'_, Field>,
    monitor: Monitor,
) -> PyResult<Vec<FieldElement>> {
    let (py, gf) = (field.py(), field.get().gf.clone());
    let x = at.in_field(py, &gf, "at")?;
    let seconds = request.seconds(field.get().bits() as usize / 8)
        + field.get().seconds(root_products(field.get(), request.level() as f64 + 1.0));
    let roots = monitor.run_for(py, seconds, move |link| {
        let value = request.job(link)?.evaluate(&gf, &x)?;
        Ok(PolyRing::new(gf).roots_with(&value, &link.control)?)
    })?;
    wrap_all(field, repeated(roots))
}

/// Φ over a field.
#[pyclass(frozen, module = "modpoly._native")]
pub(crate) struct Prepared {
    field: Py<Field>,
    phi: Arc<modpoly::Prepared<Gf>>,
}

impl Prepared {
    /// Work at x that takes so many products beside those of the value.
    fn at<T: Send + 'static>(
        &self,
        py: Python<'_>,
        x: Given,
        products: f64,
        monitor: &Monitor,
        work: impl FnOnce(&modpoly::Prepared<Gf>, &GfElem, &modpoly::Control) -> Outcome<T>
        + Send
        + 'static,
    ) -> PyResult<T> {
        let (phi, x) = (self.phi.clone(), x.in_field(py, self.phi.ring(), "at")?);
        let seconds = self.field.get().seconds(self.degree().powi(2) + products);
        monitor.run_for(py, seconds, move |link| work(&phi, &x, &link.control))
    }

    /// A bound on the degree.
    fn degree(&self) -> f64 {
        let level = self.phi.level();
        (if ff_ext::is_prime_u64(level) { level + 1 } else { 3 * level }) as f64
    }
}

#[pymethods]
impl Prepared {
    #[new]
    fn new(request: Request, field: &Bound<'_, Field>, monitor: Monitor) -> PyResult<Self> {
        let (gf, seconds) =
            (field.get().gf.clone(), request.seconds(field.get().bits() as usize / 8));
        let phi = monitor
            .run_for(field.py(), seconds, move |link| Ok(request.job(link)?.prepare(&gf)?))?;
        Ok(Self { field: field.clone().unbind(), phi: phi.into() })
    }

    fn invariant(&self) -> &'static str {
        self.phi.invariant().name()
    }

    fn evaluate(&self, py: Python<'_>, at: Given, monitor: Monitor) -> PyResult<Vec<FieldElement>> {
        let value = self.at(py, at, 0.0, &monitor, |phi, x, _| Ok(phi.at(x)))?;
        wrap_all(self.field.bind(py), value.into_coefficients())
    }

    fn roots(&self, py: Python<'_>, at: Given, monitor: Monitor) -> PyResult<Vec<FieldElement>> {
        let roots =
            self.at(
                py,
                at,
                root_products(self.field.get(), self.degree()),
                &monitor,
                |phi, x, control| {
                    Ok(PolyRing::new(phi.ring().clone()).roots_with(&phi.at(x), control)?)
                },
            )?;
        wrap_all(self.field.bind(py), repeated(roots))
    }

    fn value(&self, py: Python<'_>, x: Given, y: Given) -> PyResult<FieldElement> {
        let y = y.in_field(py, self.phi.ring(), "y")?;
        let value =
            self.at(py, x, 0.0, &Monitor::default(), move |phi, x, _| Ok(phi.evaluate(x, &y)))?;
        Ok(FieldElement::new(self.field.bind(py), value))
    }
}

/// A name, a definition, the excluded primes, the sparsity, and the factor in the height.
type Description = (&'static str, &'static str, Vec<u64>, usize, Option<f64>);

#[pyfunction]
pub(crate) fn invariants(py: Python<'_>) -> PyResult<Vec<Description>> {
    let describe = |&g: &Invariant| {
        let factor = JRelation::new(g).ok().map(|relation| relation.height_factor());
        (g.name(), g.definition(), g.excluded_primes(), g.sparsity(), factor)
    };
    Monitor::default().run(py, move |_| Ok(Invariant::ALL.iter().map(describe).collect()))
}

#[pyfunction]
pub(crate) fn j_relation(
    py: Python<'_>,
    invariant: String,
) -> PyResult<Vec<(usize, usize, Integer)>> {
    Monitor::default().run(py, move |_| {
        Ok(JRelation::new(invariant.parse()?)?
            .terms()
            .map(|(i, j, c)| (i, j, Integer(c)))
            .collect())
    })
}
