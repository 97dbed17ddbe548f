//! The values Φ_ℓ(j, Y) over one field: each by itself at first, and from the whole of Φ once a level
//! is asked for often.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use ff_ext::{Field, Poly, control::Control};
use modpoly::{
    __shared::{Domain, Subgroups},
    Job, Prepared,
};

use crate::{Error, limits::bits};

/// Φ is kept up to this level, and while it takes at most so many bytes: some 50 MB for all.
const KEPT_LEVELS: usize = 180;
const KEPT_BYTES: usize = 4 << 20;

/// All of Φ costs about as much as this many values, so it is prepared for the next.
const VALUES_BEFORE_PREPARING: usize = 6;

pub(super) struct Levels<F: Field> {
    field: F,
    /// For each level, how often it was asked for, and Φ once that is often.
    kept: Vec<(AtomicUsize, OnceLock<Arc<Prepared<F>>>)>,
}

/// Φ_ℓ(j, Y), or a cheaper polynomial that also has a root for each isogeny.
pub(super) enum Value<F: Field> {
    Kept { phi: Arc<Prepared<F>>, j: F::Elem, polynomial: Poly<F> },
    Own(Box<Subgroups<F>>),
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

    /// The value at the j of `domain`.
    pub(super) fn at(
        &self,
        level: usize,
        domain: &Domain<F>,
        control: &Control,
    ) -> Result<Value<F>, Error> {
        // No thread waits for another's Φ, since that may itself be waiting on the pool.
        let is_whole = self.kept.get(level).is_some_and(|(uses, phi)| {
            uses.fetch_add(1, Ordering::Relaxed) == VALUES_BEFORE_PREPARING || phi.get().is_some()
        });
        if is_whole {
            return Ok(Value::of(self.whole(level, control)?, domain.x()));
        }
        let job = Job::new(level as u64).control(control.clone());
        Ok(Value::Own(Box::new(domain.subgroups(&job)?)))
    }

    /// All of Φ, for several values.
    pub(super) fn whole(&self, level: usize, control: &Control) -> Result<Arc<Prepared<F>>, Error> {
        let slot = self.kept.get(level).map(|kept| &kept.1);
        if let Some(phi) = slot.and_then(OnceLock::get) {
            return Ok(phi.clone());
        }
        let phi = Arc::new(Job::new(level as u64).control(control.clone()).prepare(&self.field)?);
        Ok(slot.map_or(phi.clone(), |slot| slot.get_or_init(|| phi).clone()))
    }
}

impl<F: Field> Value<F> {
    /// Φ_ℓ(j, Y) itself, whose roots are the neighbours.
    pub(super) fn of(phi: Arc<Prepared<F>>, j: &F::Elem) -> Self {
        Self::Kept { polynomial: phi.at(j), phi, j: j.clone() }
    }

    pub(super) fn polynomial(&self) -> &Poly<F> {
        match self {
            Self::Kept { polynomial, .. } => polynomial,
            Self::Own(subgroups) => subgroups.polynomial(),
        }
    }

    /// Whether two distinct roots lead to one j.
    pub(super) fn have_one_quotient(&self, roots: [&F::Elem; 2]) -> bool {
        let Self::Own(subgroups) = self else { return false };
        let [first, second] = roots.map(|root| subgroups.quotient(root).map(|(j, _)| j));
        first == second
    }

    /// The j that a simple root leads to, and dY/dX and d²Y/dX² along Φ = 0 there.
    pub(super) fn quotient(&self, root: F::Elem) -> Option<(F::Elem, [F::Elem; 2])> {
        match self {
            Self::Kept { phi, j, .. } => phi.branch(j, &root).map(|branch| (root, branch)),
            Self::Own(subgroups) => subgroups.quotient(&root),
        }
    }
}
