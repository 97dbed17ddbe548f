//! The subgroup that some classes generate, held as its Sylow subgroups.

use std::{
    collections::{BTreeMap, HashMap},
    hash::Hash,
};

use ff_ext::{
    control::{Cancelled, Control},
    factor_u64,
};

use super::sylow::Sylow;
use crate::triple::{Class, Integer, Triple};

pub(super) struct Subgroup {
    /// The class number is at most this.
    bound: u64,
    /// The least common multiple of the orders of the classes.
    exponent: u64,
    parts: BTreeMap<u64, Sylow>,
}

impl Subgroup {
    pub(super) fn new(bound: u64) -> Self {
        Self { bound, exponent: 1, parts: BTreeMap::new() }
    }

    pub(super) fn order(&self) -> u64 {
        self.parts.values().map(Sylow::order).product()
    }

    /// Whether the bound leaves no room for a larger group.
    pub(super) fn is_whole(&self) -> bool {
        self.order() > self.bound / 2
    }

    pub(super) fn insert(&mut self, class: Class, control: &Control) -> Result<(), Cancelled> {
        let excess = order(&class.pow(&self.exponent.into()), control)?;
        if excess > 1 {
            self.exponent *= excess;
            for (p, _) in factor_u64(excess) {
                self.parts.entry(p).or_insert_with(|| Sylow::new(p));
            }
        }
        // The index of this group is at most `room`, so the parts at larger primes are complete.
        let room = self.bound / self.order();
        for (&p, part) in self.parts.range_mut(..=room) {
            let mut cofactor = self.exponent;
            while cofactor.is_multiple_of(p) {
                cofactor /= p;
            }
            part.insert(class.pow(&cofactor.into()), control)?;
        }
        Ok(())
    }

    /// The invariant factors, descending, each with a generator.
    pub(super) fn cyclic_factors(&self) -> Vec<(u64, Class)> {
        let mut factors: Vec<(u64, Class)> = Vec::new();
        for part in self.parts.values() {
            for (rank, (order, class)) in part.cyclic_factors().into_iter().enumerate() {
                match factors.get_mut(rank) {
                    Some(factor) => *factor = (factor.0 * order, factor.1.compose(&class)),
                    None => factors.push((order, class)),
                }
            }
        }
        factors
    }
}

/// The order of a class, by baby steps and ever longer giant steps (Terr, "A modification of Shanks'
/// baby-step giant-step algorithm", 2000).
pub(super) fn order<T: Integer + Hash>(
    class: &Triple<T>,
    control: &Control,
) -> Result<u64, Cancelled> {
    let key = |class: &Triple<T>| (class.a.clone(), class.b.clone());
    let mut babies = HashMap::from([(key(&class.identity()), 0)]);
    let (mut baby, mut giant) = (class.clone(), class.clone());
    // The giant is the `reach`-th power, and the `steps` babies cover the exponents that it passed.
    let (mut steps, mut reach) = (1, 1);
    loop {
        control.check()?;
        if let Some(back) = babies.get(&key(&giant)) {
            return Ok(reach - back);
        }
        babies.insert(key(&baby), steps);
        (baby, steps) = (baby.compose(class), steps + 1);
        (giant, reach) = (giant.compose(&baby), reach + steps);
    }
}
