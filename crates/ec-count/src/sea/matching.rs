//! Atkin's match: the traces t of a plan for which (q + 1 − t)P = 0.

use std::{
    mem,
    sync::{Mutex, MutexGuard, PoisonError},
};

use dashu_int::{IBig, UBig};
use ec_weierstrass::Curve;
use ff_ext::{Field, SeededRng, control::Control};

use super::{plan::Plan, steps::Steps, table::Table};
use crate::{Error, check::MISFIT, threads};

/// A point that leaves more matches has too small an order, and gives way to another.
const MOST_MATCHES: usize = 256;

/// The exponent of a curve's group is at least √q − 1, so nearly half of all points or more will do.
const MOST_POINTS: usize = 64;

/// Fewer steps are not worth a second thread.
const SHARED_STEPS: usize = 1 << 13;

/// The order of a short curve. All matches are found, so the true one is among them.
pub(super) fn order<F: Field>(
    curve: &Curve<F>,
    plan: &Plan,
    workers: usize,
    control: &Control,
) -> Result<UBig, Error> {
    let (middle, mut rng) =
        (IBig::from(curve.field().order() + 1u8), SeededRng::new(control.seed() ^ 1));
    let silent = &control.silent();
    for _ in 0..MOST_POINTS {
        let point = curve.random_point_with(&mut rng, silent)?;
        let babies = Steps::new(curve, &point, &plan.baby, &plan.modulus, &IBig::ZERO);
        let giants = Steps::new(curve, &point, &plan.giant, &plan.modulus, &-&middle);
        let stage = control.stage("baby and giant steps", babies.len() + giants.len());
        let walk = |side: &Steps<'_, F>, visit: &(dyn Fn(&[u64], usize) + Sync)| {
            let workers = if side.len() < SHARED_STEPS { 1 } else { workers };
            threads::for_each(workers, side.batches(), &|batch| {
                let (keys, first) = side.batch(batch);
                visit(&keys, first);
                Ok(stage.advance(keys.len())?)
            })
        };
        let table = Mutex::new(Table::new(babies.len()));
        walk(&babies, &|keys, first| lock(&table).insert(keys, first))?;
        let (table, found) = (&*lock(&table), Mutex::new((Vec::new(), Vec::new())));
        walk(&giants, &|keys, first| {
            let sifted = table.sift(keys, first);
            let (waiting, matches): &mut (Vec<_>, Vec<_>) = &mut lock(&found);
            waiting.extend(sifted.into_iter().filter(|_| matches.len() < MOST_MATCHES));
            if table.is_worth_a_pass(waiting) {
                matches.extend(table.matches(mem::take(waiting), MOST_MATCHES));
            }
        })?;
        let (waiting, mut matches) = mem::take(&mut *lock(&found));
        matches.extend(table.matches(waiting, MOST_MATCHES));
        if matches.len() < MOST_MATCHES {
            let orders = matches.into_iter().flat_map(|[baby, giant]| {
                let (baby, centre) = (babies.value(baby), &middle - giants.value(giant));
                [&centre + &baby, centre - baby]
            });
            let orders: Vec<_> = orders.filter_map(|order| order.try_into().ok()).collect();
            return curve.order_among(&orders, silent)?.ok_or(MISFIT);
        }
    }
    Err(MISFIT)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
