//! The measurement of this crate's costs.

use ff_ext::{
    Arithmetic,
    control::Control,
    tune::{fit, prime_field, seconds},
};

use super::{candidates, schoof, tuning::Tuning};
use crate::{Curve, fixed_rng};

/// The record of the active back end, as source text.
pub fn measure() -> String {
    let (field, control, record) = (prime_field(127), Control::new(), *Tuning::active());
    let curve = Curve::short(field.clone(), field.int(-3), field.int(7)).expect("it is smooth");
    let point = curve.random_point(&mut fixed_rng());
    let start = curve.neg(&curve.mul_u64(&point, 1 << 27));
    let search = seconds(|| candidates::zeros(&curve, &start, &point, 1 << 28, &control));
    let prime = seconds(|| schoof::trace_modulo(&curve, 19, &control, &control.stage("", 0)));
    let step = fit(search, |step| Tuning { step, ..record }.search(28));
    let product = fit(prime, |product| Tuning { product, ..record }.prime(19, 127));
    format!("{:?}", Tuning { step, product })
}
