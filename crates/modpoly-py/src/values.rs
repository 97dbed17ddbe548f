//! Polynomials in one variable: values of Φ, their roots, and class polynomials.

use ff_ext::{UBig, text};
use modpoly::{ClassPolynomial, Invariant, JRelation, RBig};
use pyo3::prelude::*;

use crate::{
    errors::{Failure, Outcome, about},
    monitor::Monitor,
    numbers::{Coordinates, Element, Field, Integer, Natural, coordinates},
    tables::Request,
};

fn fraction(at: Element) -> Outcome<RBig> {
    let needs_field = || Failure::value("at: a list of coefficients needs `modulus` and `field`");
    match at {
        Element::Text(text) => {
            let (numerator, denominator) = text::parse_fraction(&text).map_err(about("at"))?;
            Ok(RBig::from_parts(numerator, denominator))
        }
        Element::Fraction(mut terms, Integer(denominator)) => {
            match (terms.pop(), UBig::try_from(denominator)) {
                (Some(Integer(numerator)), Ok(denominator))
                    if terms.is_empty() && !denominator.is_zero() =>
                {
                    Ok(RBig::from_parts(numerator, denominator))
                }
                _ => Err(needs_field()),
            }
        }
        Element::Foreign(..) => Err(needs_field()),
    }
}

/// A numerator and a denominator.
fn parts(number: RBig) -> Coordinates {
    let (numerator, denominator) = number.into_parts();
    vec![Integer(numerator), denominator.into()]
}

/// Φ(at, Y), perhaps with two derivatives. Without a field, each coefficient is a fraction.
#[pyfunction]
pub(crate) fn evaluate(
    py: Python<'_>,
    request: Request,
    at: Element,
    field: Option<Field>,
    derivatives: bool,
    monitor: Monitor,
) -> PyResult<Vec<Vec<Coordinates>>> {
    monitor.run(py, move |link| {
        let job = request.job(link)?;
        let Some(field) = field else {
            let polys = match derivatives {
                true => job.evaluate_rational_with_derivatives(&fraction(at)?)?.into(),
                false => vec![job.evaluate_rational(&fraction(at)?)?],
            };
            return Ok(polys
                .into_iter()
                .map(|poly| poly.into_iter().map(parts).collect())
                .collect());
        };
        let field = field.build()?;
        let x = at.in_field(&field, "at", link)?;
        let polys = match derivatives {
            true => job.evaluate_with_derivatives(&field, &x)?.into(),
            false => vec![job.evaluate(&field, &x)?],
        };
        Ok(polys.iter().map(|poly| coordinates(&field, poly.coefficients())).collect())
    })
}

/// The roots of Φ(at, Y), repeated by multiplicity.
#[pyfunction]
pub(crate) fn roots(
    py: Python<'_>,
    request: Request,
    at: Element,
    field: Option<Field>,
    monitor: Monitor,
) -> PyResult<Vec<Coordinates>> {
    fn repeated<T: Clone>(roots: Vec<(T, usize)>) -> Vec<T> {
        roots.into_iter().flat_map(|(root, count)| std::iter::repeat_n(root, count)).collect()
    }
    monitor.run(py, move |link| {
        let job = request.job(link)?;
        let Some(field) = field else {
            let roots = job.rational_roots(&fraction(at)?)?;
            return Ok(repeated(roots).into_iter().map(parts).collect());
        };
        let field = field.build()?;
        let roots = job.roots(&field, &at.in_field(&field, "at", link)?)?;
        Ok(coordinates(&field, &repeated(roots)))
    })
}

#[pyfunction]
pub(crate) fn hilbert(
    py: Python<'_>,
    discriminant: Integer,
    modulus: Option<Natural>,
    invariant: String,
    monitor: Monitor,
) -> PyResult<Vec<Integer>> {
    monitor.run(py, move |link| {
        let request = ClassPolynomial::new(discriminant.0)
            .invariant(invariant.parse()?)
            .control(link.control.clone());
        let request = modulus.into_iter().fold(request, |request, Natural(m)| request.modulus(m));
        Ok(request.compute()?.into_iter().map(Integer).collect())
    })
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
