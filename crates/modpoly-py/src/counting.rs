//! Counting points, and finding curves.

use std::ops::ControlFlow;

use ec_count::{Cm, Counter, Search};
use ff_ext::{Prime, Ring};
use pyo3::prelude::*;

use crate::{
    curve::Curve,
    errors::{Failure, about},
    field::{Field, Given, is_binary, warn},
    monitor::Monitor,
    numbers::{Integer, Natural, Saving, share},
};

/// Hex and long integers mean nothing in an extension of F₂ that has no polynomial.
#[pyfunction]
pub(crate) fn check_coefficients(
    field: &Bound<'_, Field>,
    coefficients: Vec<Given>,
) -> PyResult<()> {
    if is_binary(&field.get().gf) && coefficients.iter().any(Given::is_hex) {
        let cause =
            "hex in a binary field stands for a polynomial; give the field's own as `field`";
        return Err(about("curve")(cause).into());
    }
    if is_binary(&field.get().gf) && coefficients.iter().any(Given::has_long_integer) {
        let advice = "for the element with its bits, give `field` and a hex string";
        warn(field.py(), format!("curve: a long integer is reduced mod 2; {advice}"))?;
    }
    Ok(())
}

/// The points over the extension of this degree. A shard has no result.
#[pyfunction]
pub(crate) fn count(
    py: Python<'_>,
    curve: &Curve,
    degree: usize,
    saving: Saving,
    monitor: Monitor,
) -> PyResult<Option<Integer>> {
    let (workdir, shard) = saving;
    let seconds =
        if workdir.is_some() || degree > 1000 { f64::INFINITY } else { curve.count_seconds() };
    let order = curve.run(py, &monitor, seconds, move |curve, link| {
        let counter = Counter::new().control(link.control.clone());
        let counter = workdir
            .iter()
            .fold(counter, |counter, path| counter.workdir(path).on_warning(link.listener()));
        Ok(match shard.map(share) {
            Some((index, count)) => counter.shard(curve, index, count).map(|()| None)?,
            None if degree == 1 => Some(counter.count(curve)?),
            None => Some(counter.count_over_extension(curve, degree)?),
        })
    })?;
    if let (Some(order), 1) = (&order, degree) {
        curve.remember(order.clone());
    }
    Ok(order.map(Integer::from))
}

#[pyfunction]
pub(crate) fn count_each(
    py: Python<'_>,
    curves: Vec<Bound<'_, Curve>>,
    monitor: Monitor,
) -> PyResult<Vec<Integer>> {
    let plain: Vec<_> = curves.iter().map(|curve| curve.get().plain()).collect();
    let orders = monitor.run(py, move |link| {
        let mut outcomes = Vec::new();
        Counter::new().control(link.control.clone()).count_each(plain, |_, order| {
            let flow =
                if order.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            outcomes.push(order);
            flow
        })?;
        Ok(outcomes.into_iter().collect::<Result<Vec<_>, _>>()?)
    })?;
    Ok(curves
        .iter()
        .zip(orders)
        .map(|(curve, order)| curve.get().remember(order).clone().into())
        .collect())
}

/// The fixed coefficient, the start, the step, the cofactor, and that of the twist.
type Family = (Integer, Integer, Integer, Natural, Option<Natural>);

/// The curve and its parameter. A shard has no result.
#[pyfunction]
pub(crate) fn search(
    field: &Bound<'_, Field>,
    name: &str,
    family: Family,
    saving: Saving,
    monitor: Monitor,
) -> PyResult<Option<(Curve, Integer)>> {
    let ((fixed, start, step, cofactor, twist), (workdir, shard)) = (family, saving);
    let p = Prime::characteristic_of(&field.get().gf);
    let search = match name {
        "montgomery" => Search::montgomery(p),
        "edwards" => Search::edwards(p, fixed.0),
        _ => Search::new(p, fixed.0),
    };
    let search = search.start(start.0).step(step.0).cofactor(cofactor.0);
    let search = twist.into_iter().fold(search, |search, Natural(k)| search.twist_cofactor(k));
    let found = monitor.run(field.py(), move |link| {
        let search = workdir.iter().fold(search, Search::workdir);
        let search = search.control(link.control.clone()).on_warning(link.listener());
        Ok(match shard.map(share) {
            Some((index, count)) => search.shard(index, count).map(|()| None)?,
            None => Some(search.run()?),
        })
    })?;
    Ok(found.map(|found| (Curve::of(field, found.curve().clone()), Integer(found.b().clone()))))
}

/// The modulus, five coefficients, the order and the discriminant.
type Made = (Integer, Vec<Integer>, Integer, Integer);

/// A shard has no result.
#[pyfunction]
pub(crate) fn cm(
    py: Python<'_>,
    discriminant: Option<Integer>,
    field: Option<&Field>,
    order: Option<Natural>,
    is_any: bool,
    saving: Saving,
    monitor: Monitor,
) -> PyResult<Option<Made>> {
    let (p, order) =
        (field.map(|field| Prime::characteristic_of(&field.gf)), order.map(|order| order.0));
    let request = match (discriminant, p, order) {
        (Some(Integer(discriminant)), Some(p), order) => {
            order.into_iter().fold(Cm::new(discriminant, p), Cm::order)
        }
        (None, Some(p), Some(order)) => Cm::of_prime_and_order(p, order),
        (None, None, Some(order)) => Cm::of_order(order),
        _ => {
            return Err(Failure::value(
                "give a discriminant or an order with a modulus, or an order alone",
            )
            .into());
        }
    };
    let (workdir, shard) = saving;
    let found = monitor.run(py, move |link| {
        let request = workdir.iter().fold(request.any(is_any), |request, path| {
            request.workdir(path).on_warning(link.listener())
        });
        let request = request.control(link.control.clone());
        Ok(match shard.map(share) {
            Some((index, count)) => request.shard(index, count).map(|()| None)?,
            None => Some(request.run()?),
        })
    })?;
    let Some(found) = found else { return Ok(None) };
    let gf = found.curve().field();
    let coefficients = found.curve().coefficients().iter().map(|a| gf.index(a).into()).collect();
    let (order, discriminant) =
        (found.order().clone().into(), Integer(found.discriminant().clone()));
    Ok(Some((gf.characteristic().clone().into(), coefficients, order, discriminant)))
}
