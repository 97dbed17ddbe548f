//! A checked table over Z, held as residues and lifted a block at a time.

use std::{collections::HashMap, ops::Range, sync::Arc};

use ff_ext::{
    IBig,
    simd::{self, RealKernel, Reals},
};

use super::{
    content::Content,
    factors::Factors,
    numbers::{Balanced, Numbers, Tester},
    octet::LANES,
    products::Room,
    radix::{Binary, Form},
    reduce::{Digits, IntegerTable},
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

/// Octets of a block that pass the tree together.
const GROUP: usize = 2;

/// Residues in a wave of blocks, for each thread. A wave is lifted while the last is written.
const WAVE_RESIDUES: usize = 1 << 19;

/// The memory of the constants and of the work on a block, and of two waves of `len` entries at most, in
/// decimal, at 20 digits for each prime.
pub(super) fn memory_bytes(len: f64, primes: f64) -> f64 {
    let block = (BLOCK * LANES) as f64 * primes;
    let wave = match rayon::current_num_threads() {
        1 => block,
        threads => threads as f64 * (4.0 * block).max(WAVE_RESIDUES as f64),
    };
    let work = 16.0 * block * rayon::current_num_threads() as f64;
    8000.0 * primes + work + 20.0 * (2.0 * wave).min(len * primes)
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
    tree: Tree,
    factors: Option<Factors<'c>>,
    tester: Tester,
    base: u64,
}

impl Tools<'_> {
    /// The entries of a block that begins at octet `first`, if each is congruent to its entry of
    /// `expected` modulo the check prime.
    fn run<R: Form>(&self, block: &Block, first: usize, expected: &[u64]) -> Option<R> {
        let octets = simd::run_reals(Lifting { tools: self, block, first });
        let limbs = octets.iter().map(|numbers| numbers.limbs.len()).sum();
        let mut run = R::with_capacity(octets.len(), limbs);
        for (numbers, expected) in octets.iter().zip(expected.chunks(LANES)) {
            if self.tester.residues(numbers)[..expected.len()] != *expected {
                return None;
            }
            run.append(numbers, expected.len());
        }
        Some(run)
    }
}

struct Lifting<'a> {
    tools: &'a Tools<'a>,
    block: &'a Block,
    first: usize,
}

impl RealKernel for Lifting<'_> {
    type Output = Vec<Numbers>;

    fn run<V: Reals>(self) -> Vec<Numbers> {
        const { assert!(V::WIDTH <= LANES) };
        let (Self { tools, block, first }, mut room) = (self, Room::default());
        let mut numbers = Vec::with_capacity(block.octets());
        for start in (0..block.octets()).step_by(GROUP) {
            let octets = start..block.octets().min(start + GROUP);
            let mut quotients = tools.tree.limbs::<V>(block, octets.clone(), &mut room).into_iter();
            for entry in octets.map(|index| LANES * (first + index)) {
                let mut octet = Balanced::default();
                for (lane, limbs) in (0..LANES).step_by(V::WIDTH).zip(&mut quotients) {
                    match &tools.factors {
                        Some(factors) => {
                            factors.restore(entry + lane, &limbs, &mut octet, &mut room)
                        }
                        None => octet.set(lane..lane + V::WIDTH, 0, &limbs),
                    }
                }
                numbers.push(octet.into_numbers(tools.base));
            }
        }
        numbers
    }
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

    /// The table, ready to be reduced modulo other primes.
    pub(crate) fn into_table(mut self) -> Result<IntegerTable, Error> {
        let content = self.content.take();
        if let Some(content) = &content {
            content.scale_words(self.check_prime, true, &mut self.expected);
        }
        let mut quotients = Digits::with_capacity(self.expected.len().div_ceil(LANES), 0);
        self.stream(&mut |run| {
            quotients.extend(run);
            Ok(())
        })?;
        let known = match self.store {
            Store::Memory(tables) => self.primes.into_iter().zip(tables).collect(),
            Store::Disk(..) => HashMap::new(),
        };
        Ok(IntegerTable::of_quotients(quotients, content, known))
    }

    /// Hands the entries to `sink` in order, a run at a time.
    pub(crate) fn stream<R: Form>(
        &self,
        sink: &mut (dyn FnMut(R) -> Result<(), Error> + Send),
    ) -> Result<(), Error> {
        let octets = self.expected.len().div_ceil(LANES);
        let stage = self.control.stage("lifting", octets);
        self.stream_octets(&self.tools::<R>(), 0..octets, &stage, sink)
    }

    pub(super) fn tools<R: Form>(&self) -> Tools<'_> {
        let tree = Tree::new(&self.primes, R::BASE);
        let factors = self.content.as_deref().map(|content| Factors::new(content, R::BASE));
        let (base, limbs) = (R::BASE.value, factors.as_ref().map_or(0, Factors::most_limbs));
        Tools {
            tester: Tester::new(base, tree.len() + limbs, self.check_prime),
            tree,
            factors,
            base,
        }
    }

    /// The same for some octets, with the tools for this radix.
    pub(super) fn stream_octets<R: Form>(
        &self,
        tools: &Tools<'_>,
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
                let run = tools.run::<R>(&block, start, expected);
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
