//! The times of the two halves of a count, from which its costs are fitted.

use std::time::Instant;

use ec_weierstrass::Curve;
use ff_ext::{Gf, control::Control, tune::seconds};

use super::{Fibres, finish, plan::Selection, residue::Finding, schedule::Schedule};
use crate::Error;

/// The level and the seconds of each prime.
pub(crate) type Primes = Vec<(usize, f64)>;

/// The primes of a count on a short curve without small endomorphisms, and the seconds of a step.
pub(crate) fn of_count(curve: &Curve<Gf>) -> Result<(Primes, f64), Error> {
    let (control, fibres, mut primes) = (Control::new(), Fibres::new(curve), Vec::new());
    let mut schedule = Schedule::new(curve.field());
    while let Some(level) = schedule.take() {
        let start = Instant::now();
        let Finding::Congruence(congruence) = fibres.finding(level, &control)? else {
            return Err(Error::CheckFailed("the curve for tuning is special"));
        };
        primes.push((level, start.elapsed().as_secs_f64()));
        schedule.record(level, congruence);
    }
    let bits = Selection::new(ff_ext::Field::order(curve.field()), &schedule.known).bits;
    let steps = ((bits + 1.0) / 2.0).exp2();
    Ok((primes, seconds(|| finish(curve, &schedule, 1, &control)) / steps))
}
