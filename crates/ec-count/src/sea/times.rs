//! The times of the two halves of a count, from which its costs are fitted.

use std::time::Instant;

use ec_weierstrass::Curve;
use ff_ext::{Field, Gf, control::Control, tune::seconds};

use super::{driver, levels::Levels, matching, residue::Finding, schedule::Schedule};
use crate::Error;

/// The level and the seconds of each prime.
pub(crate) type Primes = Vec<(usize, f64)>;

/// The primes of a count on a short curve without small endomorphisms, and the seconds of a step.
pub(crate) fn of_count(curve: &Curve<Gf>) -> Result<(Primes, f64), Error> {
    const SPECIAL: Error = Error::CheckFailed("the curve for tuning is special");
    let (control, levels) = (Control::new(), Levels::new(curve.field().clone()));
    let (source, mut primes) = (driver::Primes::new(curve, &levels), Vec::new());
    let mut schedule = Schedule::new(curve.field());
    while let Some(power) = schedule.take() {
        let (start, level) = (Instant::now(), power.prime);
        if power.exponent > 1 {
            schedule.record(power, super::powers::congruence(curve, &levels, power, &control)?);
            continue;
        }
        let Finding::Congruence(congruence) =
            source.finding(level, schedule.worth(level), &control)?
        else {
            return Err(SPECIAL);
        };
        primes.push((level, start.elapsed().as_secs_f64()));
        schedule.record(power, congruence);
    }
    let plan = schedule.plan().ok_or(SPECIAL)?;
    let steps = super::plan::steps(curve.field().order(), plan.bits);
    Ok((primes, seconds(|| matching::order(curve, &plan, 1, &control)) / steps))
}
