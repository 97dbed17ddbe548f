//! Atkin's match: the traces t of a plan for which (q + 1 − t)P = 0.

use std::{
    hash::{Hash, Hasher},
    sync::{Mutex, PoisonError},
};

use dashu_int::{IBig, UBig};
use ec_weierstrass::Curve;
use ff_ext::{Field, SeededRng, control::Control};

use super::{plan::Plan, steps::Steps};
use crate::{Error, check::MISFIT, threads};

/// A point that leaves more matches has too small an order, and gives way to another.
const MOST_MATCHES: usize = 256;

/// The exponent of a curve's group is at least √q − 1, so nearly half of all points or more will do.
const MOST_POINTS: usize = 64;

/// Fewer steps are not worth a second thread.
const SHARED_STEPS: usize = 2048;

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
        let total = [babies.shape(), giants.shape()].into_iter().map(|[rows, len]| rows * len);
        let stage = control.stage("baby and giant steps", total.sum());
        let walk = |side: &Steps<'_, F>, visit: &Visit<'_>| {
            let ([rows, len], found) = (side.shape(), Mutex::new(Vec::new()));
            let workers = if rows * len < SHARED_STEPS { 1 } else { workers };
            threads::for_each(workers, rows, &|row| {
                let mut own = Vec::new();
                side.batch(row, &mut |index, x| visit(fingerprint(&x), index, &mut own));
                let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
                found.append(&mut own);
                found.truncate(if std::ptr::eq(side, &giants) { MOST_MATCHES } else { usize::MAX });
                Ok(stage.advance(len)?)
            })?;
            Ok::<_, Error>(found.into_inner().unwrap_or_else(PoisonError::into_inner))
        };
        let mut table = walk(&babies, &|key, index, out| out.push((key, index)))?;
        table.sort_unstable_by_key(|entry| entry.0);
        let matches = walk(&giants, &|key, index, out| {
            let same = table[table.partition_point(|entry| entry.0 < key)..].iter();
            let same = same.take_while(|entry| entry.0 == key).take(MOST_MATCHES);
            out.extend(same.map(|entry| (entry.1 as u64, index)));
        })?;
        if matches.len() < MOST_MATCHES {
            let orders = matches.iter().flat_map(|&(baby, giant)| {
                let (baby, centre) = (babies.value(baby as usize), &middle - giants.value(giant));
                [&centre + &baby, centre - baby]
            });
            let orders: Vec<_> = orders.filter_map(|order| order.try_into().ok()).collect();
            return curve.order_among(&orders, silent)?.ok_or(MISFIT);
        }
    }
    Err(MISFIT)
}

/// Takes the fingerprint and the index of a step, and may record pairs.
type Visit<'a> = dyn Fn(u64, usize, &mut Vec<(u64, usize)>) + Sync + 'a;

/// A quick hash. A collision only adds a candidate.
fn fingerprint(value: &impl Hash) -> u64 {
    struct Mixer(u64);
    impl Hasher for Mixer {
        fn write(&mut self, bytes: &[u8]) {
            let (words, rest) = bytes.as_chunks();
            let rest = rest.iter().map(|&byte| u64::from(byte));
            for word in words.iter().map(|&word| u64::from_le_bytes(word)).chain(rest) {
                self.0 = (self.0.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
        }

        fn finish(&self) -> u64 {
            self.0
        }
    }
    let mut mixer = Mixer(0);
    value.hash(&mut mixer);
    mixer.finish()
}
