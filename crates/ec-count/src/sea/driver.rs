//! One count: the workers take moduli from the schedule until the match is short enough.

use std::sync::{Mutex, OnceLock, PoisonError};

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{Field, control::Control};
use modpoly::__shared::{Domain, require_memory};

use super::{
    endomorphism,
    levels::Levels,
    matching,
    residue::{self, Congruence, Finding, Worth},
    saved::Saved,
    schedule::{Power, Schedule},
    table::Table,
};
use crate::{Error, limits::bits, threads};

/// Up to this size of the field in bits, a prime takes less time than to wake a thread.
const ONE_THREAD_BITS: usize = 96;

/// How one count is to be done.
pub(crate) struct Task<'a> {
    pub(crate) control: &'a Control,
    /// Whether the other threads have curves of their own.
    pub(crate) is_one_of_many: bool,
    pub(crate) saved: Option<&'a Saved<'a>>,
    /// The count gives up once this holds of a modulus and of every residue that the trace can have.
    pub(crate) rejects: &'a (dyn Fn(u64, u64) -> bool + Sync),
}

impl<'a> Task<'a> {
    /// To the end, on all threads, with nothing saved.
    pub(crate) fn new(control: &'a Control) -> Self {
        Self { control, is_one_of_many: false, saved: None, rejects: &|_, _| false }
    }
}

/// The congruence modulo a higher power of a prime.
pub(super) type Lift<'a> = dyn Fn(Power, &Control) -> Result<Congruence, Error> + Sync + 'a;

/// About the peak memory of a count. At the largest level each worker holds Weber's polynomial and the
/// tables of compositions, and the match has a table too.
fn bytes(field: &impl Field, workers: usize) -> f64 {
    let (bits, degree) = (bits(field) as f64, field.degree() as f64);
    let (level, residue) = (0.66 * bits, 128.0 + bits / degree / 4.0);
    let weber = level * level / 48.0 * 1.25 * (residue - 80.0);
    // Above degree 2 an element is a list of coordinates, which are mostly words.
    let coordinate = if degree > 2.0 && bits <= 64.0 * degree { 16.0 } else { residue };
    let tables = level * degree * coordinate * (60.0 + 4.0 * level.sqrt());
    workers as f64 * (weber + tables) + Table::bytes(Table::usual_length(field.order())) as f64
}

/// As [`Sea::order`](super::Sea::order), for a short curve.
pub(super) fn order<F: Field>(
    curve: &Curve<F>,
    levels: &Levels<F>,
    lift: &Lift<'_>,
    &Task { control, is_one_of_many, saved, rejects }: &Task<'_>,
) -> Result<Option<UBig>, Error> {
    let (field, is_shard) = (curve.field(), saved.is_some_and(Saved::is_shard));
    let is_alone = is_one_of_many || bits(field) <= ONE_THREAD_BITS;
    let workers = if is_alone { 1 } else { rayon::current_num_threads() };
    if !is_shard {
        require_memory(bytes(field, workers), "; use fewer threads")?;
    }
    let (primes, schedule) = (Primes::new(curve, levels), Mutex::new(Schedule::new(field)));
    let lock = || schedule.lock().unwrap_or_else(PoisonError::into_inner);
    let (stage, silent) =
        (control.stage("bits of the trace", lock().progress()[1]), control.silent());
    // The outcome, if it comes before the match.
    let early = OnceLock::new();
    let take = || match saved {
        _ if early.get().is_some() => Ok(None),
        Some(saved) => saved.take(&mut lock(), &stage),
        None => Ok(lock().take()),
    };
    let work = |_| {
        while let Some(power) = take()? {
            let worth = lock().worth(power.prime);
            let finding = match power.exponent {
                1 => primes.finding(power.prime, worth, &silent)?,
                _ => Finding::Congruence(lift(power, &silent)?),
            };
            let Finding::Congruence(congruence) = finding else {
                let order = endomorphism::order(curve, power.prime, &silent)?;
                early.get_or_init(|| Some(order));
                break;
            };
            if congruence.residues.iter().all(|&t| rejects(congruence.modulus as u64, t as u64)) {
                early.get_or_init(|| None);
                break;
            }
            saved.map(|saved| saved.write(power, &congruence)).transpose()?;
            lock().report(power, congruence, &stage)?;
        }
        Ok(())
    };
    // A worker may leave in the hope of another's prime, but the last one has all the results.
    threads::for_each(workers, workers, &work)?;
    stage.finish()?;
    if early.get().is_some() || is_shard {
        return Ok(early.into_inner().flatten());
    }
    let plan = lock().plan();
    plan.map(|plan| matching::order(curve, &plan, workers, control)).transpose()
}

/// The primes of one short curve.
pub(super) struct Primes<'a, F: Field> {
    curve: &'a Curve<F>,
    levels: &'a Levels<F>,
    domain: Domain<F>,
}

impl<'a, F: Field> Primes<'a, F> {
    pub(super) fn new(curve: &'a Curve<F>, levels: &'a Levels<F>) -> Self {
        Self { curve, levels, domain: Domain::new(curve.field().clone(), curve.j_invariant()) }
    }

    pub(super) fn finding(
        &self,
        level: usize,
        worth: Worth,
        control: &Control,
    ) -> Result<Finding, Error> {
        if level == 2 {
            return residue::at_two(self.curve, control).map(Finding::Congruence);
        }
        let value = self.levels.at(level, &self.domain, control)?;
        residue::at_odd_prime(self.curve, level, &value, worth, control)
    }
}
