//! A table modulo m from so many primes that only their sums can be kept, in memory or on a disk.
//!
//! The two sums of the [explicit theorem](super::explicit) are taken for a batch of primes at a time. A batch
//! leaves a value modulo m and a fraction for each entry, and those are its checkpoint. Here the primes
//! may have 50 bits.

use dashu_int::ops::{BitTest, RemEuclid};
use ff_ext::{__shared::crt, IBig, UBig};

use super::{
    Remaindering, Store,
    explicit::{Explicit, Part, Tile},
    folded_primes,
    octet::{DIGIT_BITS, DIGIT_MASK, LANES, Octet, binary_digit, from_digits},
};
use crate::{
    Error,
    ground::{control::Stage, parallel},
};

/// The primes of a table, at most.
pub(crate) const MOST_PRIMES: usize = 1 << 22;

/// The primes of a batch that is not saved. Its constants cost the square of this.
const UNSAVED_PRIMES: usize = 1024;

/// A work directory has about so many checkpoints, unless that makes them shorter or longer than these
/// numbers of primes.
const CHECKPOINTS: usize = 128;
const SAVED_PRIMES: [usize; 2] = [16, 1024];

/// The digits of a fraction in a checkpoint.
const FRACTION_DIGITS: usize = 3;

/// The memory, in bytes, for a table of `len` entries.
pub(crate) fn memory_bytes(len: usize, modulus: &UBig) -> f64 {
    let sums = size_of::<Tile>() / LANES * Explicit::tiles_per_octet(modulus);
    let parts = 3 * (size_of::<Part>() + modulus.bit_len() / 8 + 16);
    len as f64 * (sums + parts + 6 * folded_primes()) as f64
}

impl Remaindering<'_, '_> {
    /// The table modulo `modulus`, for a source without a content.
    pub(crate) fn modular_in_batches(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        let table = self.until_enough(MOST_PRIMES, |primes| {
            let (all, stage) = (crt::product(primes), self.control.stage(self.stage, primes.len()));
            let mut totals = vec![(UBig::ZERO, 0i128, 0i32); self.source.len()];
            for batch in self.batches(primes) {
                let parts = self.parts(batch, (&all, primes.len()), modulus, &stage)?;
                for ((value, fraction, wholes), part) in totals.iter_mut().zip(parts) {
                    let (sum, wraps) = fraction.overflowing_add(part.1);
                    (*fraction, *wholes) =
                        (sum, *wholes + i32::from(wraps) * part.1.signum() as i32);
                    *value += part.0;
                }
            }
            let step = IBig::from(all % modulus);
            let entry = |(value, fraction, wholes): (UBig, i128, i32)| {
                let is_near = fraction.unsigned_abs() >> (128 - self.margin_bits()) == 0;
                is_near.then(|| (value - &step * wholes).rem_euclid(modulus.as_ibig()))
            };
            Ok(totals.into_iter().map(entry).collect())
        })?;
        self.shelf.iter().try_for_each(|shelf| shelf.sweep())?;
        Ok(table)
    }

    /// Checkpoints every `count`-th batch of that, starting from number `index`.
    pub(crate) fn shard_of_batches(
        &self,
        modulus: &UBig,
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        let primes = self.primes(self.source.height_bits(), MOST_PRIMES)?;
        let (all, share) =
            (crt::product(&primes), self.batches(&primes).skip(index).step_by(count));
        let stage = self.control.stage(self.stage, share.clone().map(<[_]>::len).sum());
        share.into_iter().try_for_each(|batch| {
            self.parts(batch, (&all, primes.len()), modulus, &stage).map(drop)
        })
    }

    fn batches<'p>(&self, primes: &'p [u64]) -> std::slice::Chunks<'p, u64> {
        let saved = primes.len().div_ceil(CHECKPOINTS).clamp(SAVED_PRIMES[0], SAVED_PRIMES[1]);
        primes.chunks(if self.shelf.is_some() { saved } else { UNSAVED_PRIMES })
    }

    /// What a batch gives, among so many primes with this product. It is read if it has a checkpoint.
    fn parts(
        &self,
        batch: &[u64],
        (all, count): (&UBig, usize),
        modulus: &UBig,
        stage: &Stage<'_>,
    ) -> Result<Vec<Part>, Error> {
        let Some(shelf) = self.shelf else { return self.sum(batch, all, modulus, stage) };
        let (len, width) = (self.source.len(), modulus.bit_len().div_ceil(DIGIT_BITS));
        // The sums depend on all the other primes too.
        let label = format!("{}-sums-{count}-{:012x}", shelf.label, all % DIGIT_MASK);
        let shelf = shelf.workdir.shelf(&label, len * (width + FRACTION_DIGITS));
        if shelf.holds(batch[0], self.control)? {
            let octets = shelf.read(batch[0], 0..shelf.len.div_ceil(LANES))?;
            let digits: Vec<_> = octets.iter().flat_map(Octet::words).collect();
            let part = |digits: &[u64]| {
                let (value, fraction) = digits.split_at(width);
                let fraction =
                    fraction.iter().rfold(0, |sum, &digit| sum << DIGIT_BITS | i128::from(digit));
                (from_digits(DIGIT_BITS, value.iter().copied()), fraction)
            };
            stage.advance(batch.len())?;
            return Ok(digits.chunks(width + FRACTION_DIGITS).take(len).map(part).collect());
        }
        let (parts, mut digits) =
            (self.sum(batch, all, modulus, stage)?, Vec::with_capacity(shelf.len));
        for (value, fraction) in &parts {
            digits.extend((0..width).map(|place| binary_digit(value.as_words(), place)));
            let digit = |place| (*fraction as u128 >> (DIGIT_BITS * place)) as u64 & DIGIT_MASK;
            digits.extend((0..FRACTION_DIGITS).map(digit));
        }
        shelf.write(batch[0], &Octet::pack(&digits, None))?;
        Ok(parts)
    }

    fn sum(
        &self,
        batch: &[u64],
        all: &UBig,
        modulus: &UBig,
        stage: &Stage<'_>,
    ) -> Result<Vec<Part>, Error> {
        let explicit = Explicit::among(batch, &(all / crt::product(batch)), modulus, 0);
        let (mut sums, mut first) = (explicit.sums(self.octets().len()), 0);
        for primes in batch.chunks(folded_primes()) {
            let tables = parallel::try_map(primes, |&prime| {
                self.control.check_cancelled()?;
                let table = self.source.residues(prime, &mut self.control.rng(prime))?;
                let mut digits = vec![Octet::pack(&table, None)];
                if prime > DIGIT_MASK {
                    let high: Vec<_> = table.iter().map(|residue| residue >> DIGIT_BITS).collect();
                    digits.push(Octet::pack(&high, None));
                }
                stage.advance(1).map(|()| digits)
            })?;
            let store = Store::Memory(tables.into_iter().flatten().collect());
            explicit.accumulate(first..first + store.len(), &store.slab(self.octets())?, &mut sums);
            first += store.len();
        }
        Ok(explicit.parts(&sums, self.source.len()))
    }
}
