//! A checked table over Z, held as residues and lifted a block at a time.

use ff_ext::IBig;

use super::{
    garner::Garner,
    octet::LANES,
    radix::{Binary, Converter, Radix},
    store::Store,
};
use crate::{
    Error,
    ground::{control::Control, parallel},
};

/// Octets that one thread lifts together.
const BLOCK: usize = 8;

/// Residues in a wave of blocks, for each thread. A wave is lifted while the last is written.
const WAVE_RESIDUES: usize = 1 << 19;

/// The memory of two waves of `len` entries at most, in decimal, at 15 digits for each prime.
pub(super) fn memory_bytes(len: f64, primes: f64) -> f64 {
    let block = (BLOCK * LANES) as f64 * primes;
    let wave = match rayon::current_num_threads() {
        1 => block,
        threads => threads as f64 * (4.0 * block).max(WAVE_RESIDUES as f64),
    };
    15.0 * (2.0 * wave).min(len * primes)
}

pub(crate) struct Lift<'a> {
    pub(super) primes: Vec<u64>,
    pub(super) store: Store<'a>,
    pub(super) check_prime: u64,
    /// The table modulo the check prime, against which every lifted entry is tested.
    pub(super) expected: Vec<u64>,
    pub(super) control: &'a Control,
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
        let (garner, converter) = rayon::join(
            || Garner::new(&self.primes),
            || Converter::<R>::new(&self.primes, self.check_prime),
        );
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
                let attempt = |early| converter.convert(&garner.digits(&block, early), expected);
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
