//! Class polynomials, and the way back to their discriminants.

use modpoly::ClassPolynomial;
use pyo3::prelude::*;

use crate::{
    monitor::Monitor,
    numbers::{Integer, Modulus, Saving, share, size},
};

/// `names` are those of the invariant and the method. A shard has no coefficients.
#[pyfunction]
pub(crate) fn hilbert(
    py: Python<'_>,
    discriminant: Integer,
    modulus: Option<Modulus>,
    names: (String, String),
    saving: Saving,
    monitor: Monitor,
) -> PyResult<Vec<Integer>> {
    let ((invariant, method), (workdir, shard)) = (names, saving);
    let is_tiny = i16::try_from(&discriminant.0).is_ok_and(|d| d > -2000)
        && modulus.as_ref().is_none_or(|m| size(m.0.as_ibig()) < 256)
        && workdir.is_none();
    monitor.run_for(py, if is_tiny { 1e-3 } else { f64::INFINITY }, move |link| {
        let request = ClassPolynomial::new(discriminant.0)
            .invariant(invariant.parse()?)
            .method(method.parse()?)
            .control(link.control.clone());
        let request = modulus.into_iter().fold(request, |request, Modulus(m)| request.modulus(m));
        let request = workdir
            .iter()
            .fold(request, |request, path| request.workdir(path).on_warning(link.listener()));
        Ok(match shard.map(share) {
            Some((index, count)) => request.shard(index, count).map(|()| Vec::new())?,
            None => request.compute()?.into_iter().map(Integer).collect(),
        })
    })
}

#[pyfunction]
pub(crate) fn class_discriminant(
    py: Python<'_>,
    coefficients: Vec<Integer>,
    monitor: Monitor,
) -> PyResult<Option<Integer>> {
    let coefficients: Vec<_> = coefficients.into_iter().map(|term| term.0).collect();
    monitor.run(py, move |link| {
        Ok(ClassPolynomial::recognize(&coefficients, &link.control)?.map(Integer))
    })
}

#[pyfunction]
pub(crate) fn cm_discriminant(j: Integer) -> Option<Integer> {
    modpoly::cm_discriminant(j.0).map(Integer)
}
