//! The measurement of this crate's costs.

use ff_ext::{
    Field, Ring, SeededRng, UBig,
    tune::{fit, prime_field, seconds},
};

use crate::{
    Control, Error, Invariant, Job, Method,
    class::{forms, weber},
    cm::{Function, Plan, Saving},
    job::tuning::Tuning,
    method::descent::Route,
    polynomial::Layout,
};

/// Near here the two methods for a class polynomial take equally long.
const CLASS_DISCRIMINANT: i64 = -10_000_159;

/// The seconds that a table takes.
fn table(layout: &Layout, method: Method, modulus: Option<&UBig>) -> Result<f64, Error> {
    let job = Job::new(layout.level()).invariant(layout.invariant()).method(method);
    let job = modulus.into_iter().cloned().fold(job, Job::modulus);
    job.compute()?;
    Ok(seconds(|| job.compute()))
}

/// The record of the active back end, as source text. Each coefficient is fitted after those that
/// its job also needs.
///
/// # Errors
/// If a job fails.
pub fn measure() -> Result<String, Error> {
    let (mut t, field) = (*Tuning::of_job(false), prime_field(61));
    let (p, x) = (field.order(), field.random(&mut SeededRng::new(1)));
    let descent = |layout: &Layout, modulus, record: &dyn Fn(f64) -> Tuning| {
        let route = Route::of(layout).expect("the level is a prime above 3");
        let time = table(layout, Method::Descent, modulus)?;
        Ok::<_, Error>(fit(time, |c| record(c).descent(layout, route, modulus)))
    };
    let (small, large) = (Layout::new(47, Invariant::J)?, Layout::new(101, Invariant::J)?);
    let weber = Layout::new(211, Invariant::Weber)?;
    t.weber = descent(&weber, None, &|weber| Tuning { weber, ..t })?;
    let eta = Layout::new(101, "w3w7e1".parse()?)?;
    t.marked = descent(&eta, None, &|marked| Tuning { marked, ..t })?;
    t.classical = descent(&large, None, &|classical| Tuning { classical, ..t })?;
    t.norms_in_ring = descent(&large, Some(p), &|norms_in_ring| Tuning { norms_in_ring, ..t })?;
    t.crt = fit(table(&small, Method::Crt, None)?, |crt| Tuning { crt, ..t }.crt(&small));
    t.fourier_by_primes = fit(table(&small, Method::Qexp, None)?, |fourier_by_primes| {
        Tuning { fourier_by_primes, ..t }.fourier_by_primes(&small)
    });
    t.fourier_in_ring = fit(table(&small, Method::Qexp, Some(p))?, |fourier_in_ring| {
        Tuning { fourier_in_ring, ..t }.fourier_directly(&small, p)
    });
    let job = Job::new(101).modulus(p.clone()).method(Method::Descent);
    let time = seconds(|| job.evaluate(&field, &x));
    t.value = fit(time, |value| Tuning { value, ..t }.values(&large, p, 1.0));
    let phi = job.compute()?;
    let time = seconds(|| phi.derivative(0, 0).coefficients_at(&field, &x));
    t.substitution =
        fit(time, |substitution| Tuning { substitution, ..t }.substitutions(&large, p, 1.0));
    let (discriminant, control) =
        (forms::discriminant(&CLASS_DISCRIMINANT.into())?, Control::new());
    let plan = Plan::new(Function::weber(&discriminant), false, &control)?;
    let saving = Saving { workdir: None, shard: None };
    let time = seconds(|| plan.polynomial(Some(p), saving, &control.clone().into()));
    t.class_by_primes = fit(time, |unit| unit * plan.work);
    let time = seconds(|| weber::polynomial(&discriminant, &control));
    t.class_by_roots = fit(time, |unit| unit * plan.complex_work());
    Ok(format!("{t:?}"))
}
