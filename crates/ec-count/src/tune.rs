//! The measurement of this crate's costs.

use ec_weierstrass::Curve;
use ff_ext::{
    __shared::Columns,
    Arithmetic, Gf, Prime, Ring, SeededRng,
    control::Control,
    tune::{fit, prime_field, seconds},
};

use crate::{Error, canonical_lift, sea, tuning::Tuning};

fn curve(field: &Gf, seed: u64) -> Curve<Gf> {
    Curve::from_j(field.clone(), &field.random(&mut SeededRng::new(seed)))
}

/// The later half of the primes of three counts, which are those that a schedule weighs, and the least
/// time of a step.
fn halves(field: &Gf) -> Result<(sea::times::Primes, f64), Error> {
    let (mut primes, mut step) = (Vec::new(), f64::INFINITY);
    for seed in 0..3 {
        let (own, own_step) = sea::times::of_count(&curve(field, seed))?;
        primes.extend_from_slice(&own[own.len() / 2..]);
        step = step.min(own_step);
    }
    Ok((primes, step))
}

/// The record of the active back end, as source text.
///
/// # Errors
/// If a count fails.
pub fn measure() -> Result<String, Error> {
    let (mut t, control) = (*Tuning::active(), Control::new());
    let total = |primes: &sea::times::Primes| primes.iter().map(|prime| prime.1).sum::<f64>();
    let model = |t: Tuning, field: &Gf, primes: &sea::times::Primes| {
        primes.iter().map(|prime| t.prices(field).prime(prime.0)).sum()
    };
    let field = prime_field(256);
    let (primes, step) = halves(&field)?;
    t.step_on_lanes = fit(step, |step| step);
    // A step without lanes is six products and some sums.
    let (a, products) = (field.random(&mut SeededRng::new(0)), 1000);
    let product =
        seconds(|| (0..products).fold(a.clone(), |b, _| field.mul(&a, &b))) / products as f64;
    t.step = if Columns::new(&field).is_some() {
        fit(10.0 * product, |step| step)
    } else {
        t.step_on_lanes
    };
    t.prime = fit(total(&primes), |prime| model(Tuning { prime, ..t }, &field, &primes));
    let field = Gf::new(&Prime::characteristic_of(&prime_field(64)), 3)?;
    let (primes, own_step) = halves(&field)?;
    t.prime_in_extension = fit(total(&primes) * t.step / own_step, |prime_in_extension| {
        model(Tuning { prime_in_extension, ..t }, &field, &primes)
    });

    // The two methods take about as long near this field.
    let (p, degree, bits) = (251, 24, 192);
    let small = curve(&Gf::new(&Prime::new(p)?, degree)?, 0);
    let job = modpoly::Job::new(p as u64).modulus(ff_ext::UBig::from(p).pow(degree / 2 + 1));
    t.lift_table = fit(seconds(|| job.compute()), |c| c * (p as f64).powi(3));
    let time = seconds(|| canonical_lift::order(&small, &control));
    t.lift_values = fit(time, |lift_values| Tuning { lift_values, ..t }.lift(p, bits));
    let time = seconds(|| sea::Sea::new(small.field()).order(&small, &sea::Task::new(&control)));
    t.sea = fit(time, |sea| Tuning { sea, ..t }.sea(degree, bits));
    Ok(format!("{t:?}"))
}
