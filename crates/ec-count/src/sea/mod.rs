//! Schoof–Elkies–Atkin: see `docs/counting.md`, and Schoof, "Counting points on elliptic curves
//! over finite fields", sections 6 to 8.

mod cycle;
mod eigenvalue;
mod endomorphism;
mod frobenius;
mod matching;
mod plan;
mod residue;
mod saved;
mod schedule;
mod sieve;
mod steps;
#[cfg(test)]
mod tests;
#[cfg(feature = "_tune")]
pub(crate) mod times;

use std::sync::{Mutex, OnceLock, PoisonError};

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{Field, Fp, Fp64, Gf, GfElem, Poly, Prime, Ring, control::Control};
use modpoly::{__shared::require_memory, Fibre, Job};

pub(crate) use self::{eigenvalue::of_kernel as eigenvalue_of_kernel, saved::Saved, sieve::Sieve};
use self::{plan::Selection, residue::Finding, schedule::Schedule};
use crate::{Error, limits::bits, threads};

/// Up to this size of the field in bits, a prime takes less time than to wake a thread.
const ONE_THREAD_BITS: usize = 80;

/// The bits of the largest field of characteristic p for which the primes below p are expected to
/// suffice: those n with 0.7n + 10 < p.
pub(crate) fn largest_field(p: &UBig) -> usize {
    u16::try_from(p).map_or(usize::MAX, |p| (10 * usize::from(p)).saturating_sub(101) / 7)
}

/// The checked order of an ordinary curve whose j is not 0 or 1728, in characteristic 5 or more.
/// There is none if the primes below p leave too many traces.
/// Nor is there one for a shard, unless it meets an endomorphism.
pub(crate) fn order(
    curve: &Curve<Gf>,
    saved: Option<&Saved<'_>>,
    control: &Control,
) -> Result<Option<UBig>, Error> {
    let Some(isomorphism) = curve.to_short() else { return Ok(None) };
    let curve = isomorphism.codomain();
    match Narrow::new(curve.field()) {
        Some(Narrow::Word(field)) => of_short_curve(&over(&field, curve)?, saved, control),
        Some(Narrow::Double(field)) => of_short_curve(&over(&field, curve)?, saved, control),
        None => of_short_curve(curve, saved, control),
    }
}

/// A copy of a small prime field. An element of [`Gf`] is many words long, and to move it dwarfs the
/// arithmetic on one or two.
enum Narrow {
    Word(Fp64),
    Double(Fp<2>),
}

impl Narrow {
    fn new(field: &Gf) -> Option<Self> {
        match u64::try_from(field.order()) {
            _ if field.degree() > 1 => None,
            Ok(p) => Fp64::new(p).ok().map(Self::Word),
            Err(_) => Fp::new(&Prime::characteristic_of(field)).ok().map(Self::Double),
        }
    }
}

/// The curve over a copy of its field.
fn over<F: Field>(copy: &F, curve: &Curve<Gf>) -> Result<Curve<F>, Error> {
    Ok(curve.map_field(copy.clone(), |a: &GfElem| copy.from_index(&curve.field().index(a)))?)
}

/// About the peak memory of a count. At the largest level each worker holds Weber's polynomial and the
/// tables of compositions, and the match has a table too.
pub(crate) fn bytes(field: &impl Field, workers: usize) -> f64 {
    let (bits, degree) = (bits(field) as f64, field.degree() as f64);
    let (level, residue) = (0.66 * bits, 128.0 + bits / degree / 4.0);
    let weber = level * level / 48.0 * 1.25 * (residue - 80.0);
    let tables = level * degree * residue * (60.0 + 4.0 * level.sqrt());
    workers as f64 * (weber + tables) + f64::min(60.0 * bits * bits, 1e8)
}

fn of_short_curve<F: Field>(
    curve: &Curve<F>,
    saved: Option<&Saved<'_>>,
    control: &Control,
) -> Result<Option<UBig>, Error> {
    let field = curve.field();
    let workers = if bits(field) <= ONE_THREAD_BITS { 1 } else { rayon::current_num_threads() };
    if !saved.is_some_and(Saved::is_shard) {
        require_memory(bytes(field, workers), "; use fewer threads")?;
    }
    let (fibres, schedule) = (Fibres::new(curve), Mutex::new(Schedule::new(field)));
    let lock = || schedule.lock().unwrap_or_else(PoisonError::into_inner);
    let (stage, silent) =
        (control.stage("bits of the trace", lock().progress()[1]), control.silent());
    let by_endomorphism = OnceLock::new();
    let take = || match saved {
        _ if by_endomorphism.get().is_some() => Ok(None),
        Some(saved) => saved.take(&mut lock(), &stage),
        None => Ok(lock().take()),
    };
    let work = |_| {
        while let Some(level) = take()? {
            let congruence = match fibres.finding(level, &silent)? {
                Finding::Congruence(congruence) => congruence,
                Finding::Endomorphism => {
                    let order = endomorphism::order(curve, level, &silent)?;
                    by_endomorphism.get_or_init(|| order);
                    break;
                }
            };
            saved.map(|saved| saved.write(level, &congruence)).transpose()?;
            lock().report(level, congruence, &stage)?;
        }
        Ok(())
    };
    // A worker may leave in the hope of another's prime, but the last one has all the results.
    threads::for_each(workers, workers, &work)?;
    stage.finish()?;
    match by_endomorphism.into_inner() {
        Some(order) => Ok(Some(order)),
        None if saved.is_some_and(Saved::is_shard) => Ok(None),
        None => finish(curve, &lock(), workers, control),
    }
}

fn finish<F: Field>(
    curve: &Curve<F>,
    schedule: &Schedule<'_>,
    workers: usize,
    control: &Control,
) -> Result<Option<UBig>, Error> {
    let q = curve.field().order();
    let plan = schedule.suffices().then(|| Selection::new(q, &schedule.known).plan(q));
    plan.map(|plan| matching::order(curve, &plan, workers, control)).transpose()
}

/// The values Φ_ℓ(j, Y) of one short curve, which share some work with the first of them.
struct Fibres<'a, F: Field> {
    curve: &'a Curve<F>,
    j: F::Elem,
    first: OnceLock<Fibre<F>>,
}

impl<'a, F: Field> Fibres<'a, F> {
    fn new(curve: &'a Curve<F>) -> Self {
        Self { curve, j: curve.j_invariant(), first: OnceLock::new() }
    }

    fn finding(&self, level: usize, control: &Control) -> Result<Finding, Error> {
        if level == 2 {
            return residue::at_two(self.curve, control).map(Finding::Congruence);
        }
        let job = Job::new(level as u64).control(control.clone());
        let fibre = match self.first.get() {
            Some(first) => job.fibre_beside(first)?,
            None => job.fibre(self.curve.field(), &self.j)?,
        };
        let branch = |root: &F::Elem| fibre.branch(root);
        let finding =
            residue::at_odd_prime(self.curve, level, fibre.polynomial(), &branch, control);
        self.first.get_or_init(|| fibre);
        finding
    }
}

/// x³ + a₄x + a₆.
fn cubic<F: Field>(curve: &Curve<F>) -> Poly<F> {
    let (field, [.., a, b]) = (curve.field(), curve.coefficients().clone());
    Poly::new(field, vec![b, a, field.zero(), field.one()])
}
