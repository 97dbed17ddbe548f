//! Counts of many curves over one field, each dropped at the first prime that rules it out.

use std::sync::{
    OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{Field, Fp, Fp64, Gf, control::Control};
use modpoly::{Job, Prepared};

use super::{
    Fibres, Narrow, endomorphism, finish, over,
    residue::{self, Finding},
    schedule::Schedule,
};
use crate::Error;

/// Φ is kept up to this level, which takes about 50 MB; few curves get further.
const KEPT_LEVELS: usize = 180;

/// All of Φ costs about as much as this many values, so it is prepared for the next.
const VALUES_BEFORE_PREPARING: usize = 6;

/// The modular polynomials that the curves over one field share.
pub(crate) struct Sieve(Kind);

enum Kind {
    Word(Levels<Fp64>),
    Double(Levels<Fp<2>>),
    Any(Levels<Gf>),
}

/// For each level, how often it was asked for, and Φ once that is often.
struct Levels<F: Field> {
    field: F,
    kept: Vec<(AtomicUsize, OnceLock<Prepared<F>>)>,
}

impl Sieve {
    pub(crate) fn new(field: &Gf) -> Self {
        Self(match Narrow::new(field) {
            Some(Narrow::Word(copy)) => Kind::Word(Levels::new(copy)),
            Some(Narrow::Double(copy)) => Kind::Double(Levels::new(copy)),
            None => Kind::Any(Levels::new(field.clone())),
        })
    }

    /// As [`order`](super::order) for a short curve in large characteristic, on one thread. It gives up
    /// once `rejects` holds of a modulus and of every residue that the trace can have.
    pub(crate) fn order_unless(
        &self,
        curve: &Curve<Gf>,
        rejects: &dyn Fn(u64, u64) -> bool,
        control: &Control,
    ) -> Result<Option<UBig>, Error> {
        match &self.0 {
            Kind::Word(levels) => {
                levels.order_unless(&over(&levels.field, curve)?, rejects, control)
            }
            Kind::Double(levels) => {
                levels.order_unless(&over(&levels.field, curve)?, rejects, control)
            }
            Kind::Any(levels) => levels.order_unless(curve, rejects, control),
        }
    }
}

impl<F: Field> Levels<F> {
    fn new(field: F) -> Self {
        Self { field, kept: (0..KEPT_LEVELS).map(|_| Default::default()).collect() }
    }

    fn order_unless(
        &self,
        curve: &Curve<F>,
        rejects: &dyn Fn(u64, u64) -> bool,
        control: &Control,
    ) -> Result<Option<UBig>, Error> {
        let (fibres, mut schedule) = (Fibres::new(curve), Schedule::new(curve.field()));
        while let Some(level) = schedule.take() {
            let finding = match self.prepared(level, control)? {
                Some(phi) => {
                    let branch = |root: &F::Elem| phi.branch(&fibres.j, root);
                    residue::at_odd_prime(curve, level, &phi.at(&fibres.j), &branch, control)?
                }
                None => fibres.finding(level, control)?,
            };
            let Finding::Congruence(congruence) = finding else {
                return endomorphism::order(curve, level, &control.silent()).map(Some);
            };
            if congruence.residues.iter().all(|&t| rejects(congruence.modulus as u64, t as u64)) {
                return Ok(None);
            }
            schedule.record(level, congruence);
        }
        let primes_suffice = Error::CheckFailed("the primes below p do not settle the trace");
        finish(curve, &schedule, 1, control)?.ok_or(primes_suffice).map(Some)
    }

    /// No thread waits for another's Φ, since that may itself be waiting on the pool.
    fn prepared(&self, level: usize, control: &Control) -> Result<Option<&Prepared<F>>, Error> {
        let Some((uses, phi)) = self.kept.get(level).filter(|_| level > 2) else { return Ok(None) };
        if uses.fetch_add(1, Ordering::Relaxed) == VALUES_BEFORE_PREPARING {
            let prepared = Job::new(level as u64).control(control.silent()).prepare(&self.field)?;
            phi.get_or_init(|| prepared);
        }
        Ok(phi.get())
    }
}
