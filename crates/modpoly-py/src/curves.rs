//! Counting points, finding curves, and their isogenies.

use ec_count::{Cm, Counter, RandomIsogeny, RationalIsogenies, Search};
use ec_weierstrass::{Curve, Isogeny};
use ff_ext::{
    Arithmetic, ExtensionElem, ExtensionField, Gf, GfElem, Poly, Prime, Ring, SeededRng, UBig,
};
use pyo3::prelude::*;

use crate::{
    errors::{Failure, Outcome, about},
    monitor::{Link, Monitor},
    numbers::{Coordinates, Element, Field, Integer, Natural, Word, coordinates, is_binary, prime},
};

fn curve(coefficients: &[Element], field: Gf, link: &Link) -> Outcome<Curve<Gf>> {
    let given = coefficients.iter().map(|a| a.in_field(&field, "curve", link));
    let given = given.collect::<Outcome<Vec<_>>>()?;
    let all = match &given[..] {
        [j] => {
            // Only the parser offers PARI's model.
            let text = format!("[{}]", field.format(j));
            return Curve::parse(field, &text).map_err(about("curve"));
        }
        [a4, a6] => [field.zero(), field.zero(), field.zero(), a4.clone(), a6.clone()],
        _ => given
            .try_into()
            .or(Err(about("curve")("give [a4, a6], [a1, a2, a3, a4, a6] or [j]")))?,
    };
    Curve::new(field, all).map_err(about("curve"))
}

/// The characteristic and the degree of the field of this size.
#[pyfunction]
pub(crate) fn prime_power(
    py: Python<'_>,
    size: Natural,
    monitor: Monitor,
) -> PyResult<(Integer, usize)> {
    monitor.run(py, move |_| match Prime::of_power(&size.0) {
        Ok((prime, degree)) => Ok((prime.get().clone().into(), degree)),
        Err(ff_ext::Error::NotPrime(_)) => {
            Err(Failure::value("the modulus must be a prime here, or a power of one"))
        }
        Err(other) => Err(other.into()),
    })
}

/// A `degree` above 1 is that of the field in which the points are counted.
#[pyfunction]
pub(crate) fn count(
    py: Python<'_>,
    coefficients: Vec<Element>,
    field: Field,
    degree: usize,
    monitor: Monitor,
) -> PyResult<Integer> {
    monitor.run(py, move |link| {
        let field = field.build()?;
        if degree > 1 && field.name().is_some() && field.degree() != degree {
            return Err(Failure::value(format_args!(
                "the modulus is a power with exponent {degree}, and the field has degree {}; give \
                 the prime as the modulus",
                field.degree()
            )));
        }
        let above = (degree / field.degree()).max(1);
        if above > 1 && is_binary(&field) {
            if coefficients.iter().any(Element::is_hex) {
                let cause = "hex in a binary field stands for a polynomial; give the field's own \
                             as `field`";
                return Err(about("curve")(cause));
            }
            if coefficients.iter().any(Element::has_long_integer) {
                let text = "curve: a long integer is reduced mod 2; for the element with its bits, \
                            give `field` and a hex string";
                link.warn(text.into());
            }
        }
        let counter = Counter::new().control(link.control.clone());
        Ok(counter.count_over_extension(&curve(&coefficients, field, link)?, above)?.into())
    })
}

/// A modulus, five coefficients, and an order.
type Found = (Integer, Vec<Integer>, Integer);

fn found(curve: &Curve<Gf>, order: &UBig) -> Found {
    let field = curve.field();
    let coefficients = curve.coefficients().iter().map(|a| field.index(a).into()).collect();
    (field.characteristic().clone().into(), coefficients, order.clone().into())
}

#[pyfunction]
pub(crate) fn search(
    py: Python<'_>,
    modulus: Natural,
    a4: Integer,
    start: Integer,
    cofactor: Natural,
    twist: bool,
    monitor: Monitor,
) -> PyResult<Found> {
    monitor.run(py, move |link| {
        let search = Search::new(prime(&modulus.0)?, a4.0).start(start.0).cofactor(cofactor.0);
        let result = search.twist(twist).control(link.control.clone()).run()?;
        Ok(found(result.curve(), result.order()))
    })
}

/// The curve, and its discriminant.
#[pyfunction]
pub(crate) fn cm(
    py: Python<'_>,
    discriminant: Option<Integer>,
    modulus: Option<Natural>,
    order: Option<Natural>,
    monitor: Monitor,
) -> PyResult<(Found, Integer)> {
    monitor.run(py, move |link| {
        let request = match (discriminant, modulus, order.map(|order| order.0)) {
            (Some(Integer(discriminant)), Some(Natural(modulus)), order) => {
                order.into_iter().fold(Cm::new(discriminant, prime(&modulus)?), Cm::order)
            }
            (None, None, Some(order)) => Cm::of_order(order),
            _ => {
                return Err(Failure::value(
                    "give a discriminant with a modulus, or an order alone",
                ));
            }
        };
        let result = request.control(link.control.clone()).run()?;
        Ok((found(result.curve(), result.order()), Integer(result.discriminant().clone())))
    })
}

/// For each isogeny these lists: the kernel polynomial, the codomain, its j, the two polynomials of the
/// x map, and the three of the y map.
#[pyfunction]
pub(crate) fn rational_isogenies(
    py: Python<'_>,
    degree: Word,
    coefficients: Vec<Element>,
    field: Field,
    to: Option<Element>,
    monitor: Monitor,
) -> PyResult<Vec<Vec<Vec<Coordinates>>>> {
    monitor.run(py, move |link| {
        let curve = curve(&coefficients, field.build()?, link)?;
        let (field, request) =
            (curve.field(), RationalIsogenies::new(degree.0).control(link.control.clone()));
        let maps = match to {
            Some(j) => request.find_to(&curve, &j.in_field(field, "to", link)?)?,
            None => request.find(&curve)?,
        };
        let lists = |map: &Isogeny<Gf>| {
            let ((top, bottom), (factor, offset, below)) = (map.x_map()?, map.y_map()?);
            let mut lists = [map.kernel_polynomial()?, top, bottom, factor, offset, below]
                .map(Poly::into_coefficients)
                .to_vec();
            lists.splice(
                1..1,
                [map.codomain().coefficients().to_vec(), vec![map.codomain().j_invariant()]],
            );
            Ok(lists.iter().map(|list| coordinates(field, list)).collect())
        };
        maps.iter().map(lists).collect()
    })
}

/// The polynomial of the extension, and over that the kernel point, the kernel polynomial, the codomain
/// and its j.
type Drawn = (Vec<Coordinates>, Vec<Vec<Vec<Coordinates>>>);

#[pyfunction]
pub(crate) fn random_isogeny(
    py: Python<'_>,
    degree: Word,
    coefficients: Vec<Element>,
    field: Field,
    order: Option<Natural>,
    seed: Option<Word>,
    monitor: Monitor,
) -> PyResult<Drawn> {
    monitor.run(py, move |link| {
        let curve = curve(&coefficients, field.build()?, link)?;
        let request = RandomIsogeny::new(degree.0).control(link.control.clone());
        let request = order.into_iter().fold(request, |request, Natural(n)| request.order(n));
        // A seed here has always meant this generator, and not the command's.
        let isogeny = match seed {
            Some(Word(seed)) => request.run_with(&curve, &mut SeededRng::new(seed)),
            None => request.run(&curve),
        };
        let isogeny = isogeny.map_err(|error| match error {
            ec_count::Error::Curve(ec_weierstrass::Error::WrongOrder) => about("order")(error),
            other => other.into(),
        })?;
        let (base, extension) = (curve.field(), isogeny.field());
        let list = |elements: &[ExtensionElem<GfElem>]| {
            elements.iter().map(|a| coordinates(base, extension.coefficients(a))).collect()
        };
        let point = isogeny
            .kernel_point()
            .coordinates()
            .into_iter()
            .flat_map(|(x, y)| [x.clone(), y.clone()]);
        let lists = vec![
            list(&point.collect::<Vec<_>>()),
            list(isogeny.kernel_polynomial().coefficients()),
            list(isogeny.codomain().coefficients()),
            list(&[isogeny.j_invariant()]),
        ];
        Ok((coordinates(base, extension.modulus().coefficients()), lists))
    })
}
