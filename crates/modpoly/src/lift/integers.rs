//! A checked table over Z, held as residues and lifted a block at a time.

use std::{ops::Range, sync::Arc};

use ff_ext::IBig;

use super::{
    content::{Content, Factors},
    converter::Converter,
    garner::Garner,
    octet::LANES,
    radix::{Binary, Delivery, Numbers, Radix},
    store::{Block, Store},
    tree::Tree,
};
use crate::{
    Error,
    ground::{
        control::{Control, Stage},
        parallel,
    },
};

/// Octets that one thread lifts together.
const BLOCK: usize = 8;

/// Residues in a wave of blocks, for each thread. A wave is lifted while the last is written.
const WAVE_RESIDUES: usize = 1 << 19;

/// From this many primes on, the [`Tree`] is faster than [`Garner`].
pub(super) const TREE_PRIMES: usize = 500;

/// The memory of the constants, and of two waves of `len` entries at most, in decimal, at 15 digits
/// for each prime.
pub(super) fn memory_bytes(len: f64, primes: f64) -> f64 {
    let block = (BLOCK * LANES) as f64 * primes;
    let wave = match rayon::current_num_threads() {
        1 => block,
        threads => threads as f64 * (4.0 * block).max(WAVE_RESIDUES as f64),
    };
    8.0 * primes * primes.min(TREE_PRIMES as f64) + 15.0 * (2.0 * wave).min(len * primes)
}

/// A way from residues to limbs.
enum Lifter {
    Quadratic(Garner, Converter),
    Tree(Tree),
}

impl Lifter {
    /// It comes with the base of its limbs.
    fn new<R: Radix>(primes: &[u64]) -> (Self, u64) {
        if primes.len() >= TREE_PRIMES {
            let tree = Tree::new(primes, R::NARROW_BASE, R::narrow_limbs);
            return (Self::Tree(tree), R::NARROW_BASE);
        }
        let (garner, converter) =
            rayon::join(|| Garner::new(primes), || Converter::new(primes, R::BASE));
        (Self::Quadratic(garner, converter), R::BASE)
    }

    /// With `early`, a number may be taken for shorter than it is.
    fn numbers(&self, block: &Block, early: bool) -> Vec<Numbers> {
        match self {
            Self::Quadratic(garner, converter) => converter.convert(&garner.digits(block, early)),
            Self::Tree(tree) => tree.numbers(block),
        }
    }
}

pub(crate) struct Lift<'a> {
    pub(super) primes: Vec<u64>,
    pub(super) store: Store<'a>,
    pub(super) content: Option<Arc<Content>>,
    pub(super) check_prime: u64,
    /// The table modulo the check prime, against which every lifted entry is tested.
    pub(super) expected: Vec<u64>,
    pub(super) control: &'a Control,
}

/// The constants of a lift into one radix.
pub(super) struct Tools<'c> {
    lifter: Lifter,
    factors: Option<Factors<'c>>,
    delivery: Delivery,
}

impl Lift<'_> {
    pub(crate) fn integers(&self) -> Result<Vec<IBig>, Error> {
        let mut integers = Vec::with_capacity(self.expected.len());
        self.stream(&mut |Binary(run)| {
            integers.extend(run);
            Ok(())
        })?;
        Ok(integers)
    }

    /// Hands the entries to `sink` in order, a run at a time.
    pub(crate) fn stream<R: Radix>(
        &self,
        sink: &mut (dyn FnMut(R) -> Result<(), Error> + Send),
    ) -> Result<(), Error> {
        let octets = self.expected.len().div_ceil(LANES);
        let stage = self.control.stage("lifting", octets);
        self.stream_octets(&self.tools::<R>(), 0..octets, &stage, sink)
    }

    pub(super) fn tools<R: Radix>(&self) -> Tools<'_> {
        let (lifter, base) = Lifter::new::<R>(&self.primes);
        let factors = self.content.as_deref().map(|content| Factors::new(content, base));
        let limbs = 2 * self.primes.len() + 8 + factors.as_ref().map_or(0, Factors::most_limbs);
        Tools { lifter, factors, delivery: Delivery::new(base, limbs, self.check_prime) }
    }

    /// The same for some octets, with the tools for this radix.
    pub(super) fn stream_octets<R: Radix>(
        &self,
        Tools { lifter, factors, delivery }: &Tools<'_>,
        octets: Range<usize>,
        stage: &Stage<'_>,
        sink: &mut (dyn FnMut(R) -> Result<(), Error> + Send),
    ) -> Result<(), Error> {
        let threads = rayon::current_num_threads();
        let blocks = (WAVE_RESIDUES / (self.primes.len() * BLOCK * LANES)).max(4) * threads;
        let wave_len = if threads == 1 { BLOCK } else { BLOCK * blocks };
        let mut ready = Vec::new();
        for range in self.store.slabs(octets) {
            let slab = self.store.slab(range.clone())?;
            let lift_block = |start: usize| {
                let end = range.end.min(start + BLOCK);
                let block = slab.block(start - range.start..end - range.start);
                let expected = &self.expected[LANES * start..self.expected.len().min(LANES * end)];
                let attempt = |early| {
                    let mut numbers = lifter.numbers(&block, early);
                    if let Some(factors) = factors {
                        (start..)
                            .zip(&mut numbers)
                            .for_each(|(octet, n)| factors.restore(octet, n));
                    }
                    delivery.run::<R>(&numbers, expected)
                };
                let run = attempt(true).or_else(|| attempt(false));
                stage.advance(end - start)?;
                run.ok_or(Error::CheckFailed("a lifted coefficient differs from the checked one"))
            };
            for first in range.clone().step_by(wave_len) {
                let wave = (first..range.end.min(first + wave_len)).step_by(BLOCK);
                let (written, lifted) = rayon::join(
                    || ready.drain(..).try_for_each(&mut *sink),
                    || parallel::try_map(wave, lift_block),
                );
                written?;
                ready = lifted?;
            }
        }
        ready.into_iter().try_for_each(sink)
    }
}
