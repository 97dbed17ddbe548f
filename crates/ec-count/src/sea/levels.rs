//! The values Φ_ℓ(j, Y) over one field: each by itself at first, and from the whole of Φ once a level
//! is asked for often.

use std::sync::{
    OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use ff_ext::{Field, Poly, control::Control};
use modpoly::{Fibre, Job, Prepared};

use crate::{Error, limits::bits};

/// Φ is kept up to this level, and while it takes at most so many bytes: some 50 MB for all.
const KEPT_LEVELS: usize = 180;
const KEPT_BYTES: usize = 4 << 20;

/// All of Φ costs about as much as this many values, so it is prepared for the next.
const VALUES_BEFORE_PREPARING: usize = 6;

pub(super) struct Levels<F: Field> {
    field: F,
    /// For each level, how often it was asked for, and Φ once that is often.
    kept: Vec<(AtomicUsize, OnceLock<Box<Prepared<F>>>)>,
}

/// Φ_ℓ(j, Y), and the derivatives at its roots.
pub(super) enum Value<'a, F: Field> {
    Kept { phi: &'a Prepared<F>, j: F::Elem, polynomial: Poly<F> },
    Own(Box<Fibre<F>>),
}

impl<F: Field> Levels<F> {
    pub(super) fn new(field: F) -> Self {
        let bytes = size_of::<F::Elem>().max(bits(&field) / 8).max(8 * field.degree());
        let levels = KEPT_LEVELS.min((KEPT_BYTES / bytes).isqrt());
        Self { field, kept: (0..levels).map(|_| Default::default()).collect() }
    }

    pub(super) fn field(&self) -> &F {
        &self.field
    }

    /// The value at j. It shares some work with another at the same j, if that is given.
    pub(super) fn at(
        &self,
        level: usize,
        j: &F::Elem,
        beside: Option<&Fibre<F>>,
        control: &Control,
    ) -> Result<Value<'_, F>, Error> {
        let job = Job::new(level as u64).control(control.clone());
        if let Some((uses, phi)) = self.kept.get(level) {
            // No thread waits for another's Φ, since that may itself be waiting on the pool.
            if uses.fetch_add(1, Ordering::Relaxed) == VALUES_BEFORE_PREPARING {
                let prepared = job.prepare(&self.field)?;
                phi.get_or_init(|| prepared.into());
            }
            if let Some(phi) = phi.get() {
                return Ok(Value::Kept { phi, j: j.clone(), polynomial: phi.at(j) });
            }
        }
        Ok(Value::Own(Box::new(match beside {
            Some(other) => job.fibre_beside(other)?,
            None => job.fibre(&self.field, j)?,
        })))
    }

    /// Has the next value at this level come from the whole of Φ, as several are about to be needed.
    pub(super) fn expect_many(&self, level: usize) {
        if let Some((uses, _)) = self.kept.get(level) {
            uses.fetch_max(VALUES_BEFORE_PREPARING, Ordering::Relaxed);
        }
    }
}

impl<F: Field> Value<'_, F> {
    pub(super) fn polynomial(&self) -> &Poly<F> {
        match self {
            Self::Kept { polynomial, .. } => polynomial,
            Self::Own(fibre) => fibre.polynomial(),
        }
    }

    /// dY/dX and d²Y/dX² at a simple root.
    pub(super) fn branch(&self, root: &F::Elem) -> Option<[F::Elem; 2]> {
        match self {
            Self::Kept { phi, j, .. } => phi.branch(j, root),
            Self::Own(fibre) => fibre.branch(root),
        }
    }
}
