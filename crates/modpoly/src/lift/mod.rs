//! From a table modulo many primes to the table over Z or modulo m.

pub(crate) mod batches;
mod content;
mod explicit;
mod factors;
mod fourier;
mod integers;
mod leaf;
mod limbs;
pub(crate) mod notes;
mod numbers;
mod octet;
mod owner;
mod pieces;
mod products;
mod radix;
mod reduce;
mod scratch;
mod source;
mod store;
#[cfg(test)]
mod tests;
mod tree;
mod wide;
mod word;
mod workdir;

use std::ops::Range;

pub(crate) use content::Content;
use dashu_int::ops::{BitTest, RemEuclid};
use explicit::{Explicit, Tile};
use ff_ext::UBig;
pub(crate) use integers::Lift;
use octet::{DIGIT_BITS, Octet};
pub(crate) use octet::{LANES, TILE_ROWS};
pub(crate) use pieces::Assembly;
pub(crate) use radix::{Binary, Decimal, Radix};
pub(crate) use reduce::IntegerTable;
pub(crate) use source::{Deliver, Source};
use store::{SLAB_BYTES, Store};
pub(crate) use wide::Divisor;
use workdir::Shelf;
pub(crate) use workdir::Workdir;

use crate::{
    Error, Invariant,
    ground::{
        control::{Control, Stage},
        limits, parallel,
    },
};

/// The most primes whose sums fit the words of a tile.
const MAX_PRIMES: usize = 1 << 15;

/// Without a proven height, the product of the primes must exceed every entry by this many bits:
/// the evidence of two further primes that change nothing.
const EVIDENCE_BITS: u64 = 98;

/// How often a guessed height is raised by a quarter before the method is taken to be at fault.
const HEIGHT_GUESSES: usize = 6;

/// Up to this size of both the entries and the modulus, the constants of a tree cost more than it saves.
const SHORT_BITS: u64 = 600;

/// Checks the lift of a table that has no test of its own.
const SPARE_PRIME: u64 = (1 << 61) - 1;

/// The memory, in bytes, for a table of `len` entries of this height, without the result itself.
///
/// Fails if the height is over the limit.
pub(crate) fn memory_bytes(
    len: usize,
    height_bits: u64,
    modulus: Option<&UBig>,
    on_disk: bool,
) -> Result<f64, Error> {
    if height_bits > limits::COEFFICIENT_BITS {
        return Err(too_high());
    }
    let (len, primes) = (len as f64, (height_bits + EVIDENCE_BITS) as f64 / DIGIT_BITS as f64);
    let residues = |primes: f64| {
        let all = 6.0 * len * primes;
        if on_disk { 2.0 * all.min(SLAB_BYTES as f64) } else { all }
    };
    Ok(match modulus.filter(|modulus| folds(modulus, height_bits)) {
        Some(modulus) => {
            let sums = size_of::<Tile>() / LANES * Explicit::tiles_per_octet(modulus);
            residues(primes.min(folded_primes() as f64))
                + if on_disk { 0.0 } else { len * sums as f64 }
        }
        None => residues(primes) + 8.0 * len + integers::memory_bytes(len, primes),
    })
}

/// The bytes that the residues of such a table take on a disk.
pub(crate) fn disk_bytes(len: usize, height_bits: u64) -> f64 {
    6.0 * len as f64 * (height_bits + EVIDENCE_BITS) as f64 / (DIGIT_BITS - 1) as f64
}

/// Primes whose residues are held at once on the way to a modulus.
fn folded_primes() -> usize {
    24 * rayon::current_num_threads()
}

fn word_of(residue: UBig) -> u64 {
    residue.try_into().expect("a residue is below its modulus")
}

fn too_high() -> Error {
    Error::Limit { what: "size in bits of a coefficient over Z", limit: limits::COEFFICIENT_BITS }
}

/// Whether sums modulo `modulus` take less room than the residues would.
fn folds(modulus: &UBig, height_bits: u64) -> bool {
    modulus.bit_len() as u64 <= (height_bits / 3).max(64)
}

/// One run of the Chinese remainder theorem.
pub(crate) struct Remaindering<'s, 'a> {
    source: &'s dyn Source,
    /// What progress reports call the work.
    stage: &'static str,
    control: &'a Control,
    shelf: Option<Shelf<'a>>,
}

impl<'s, 'a> Remaindering<'s, 'a> {
    pub(crate) fn new(source: &'s dyn Source, stage: &'static str, control: &'a Control) -> Self {
        Self { source, stage, control, shelf: None }
    }

    /// Keeps the residues, which are those of the polynomial of `invariant`, in `workdir`.
    pub(crate) fn checkpointed(self, workdir: Option<&'a Workdir>, invariant: Invariant) -> Self {
        self.checkpointed_as(workdir, invariant.name())
    }

    /// The same for any table, whose files are named after `label`.
    pub(crate) fn checkpointed_as(self, workdir: Option<&'a Workdir>, label: &'a str) -> Self {
        Self { shelf: workdir.map(|workdir| workdir.shelf(label, self.source.len())), ..self }
    }

    /// Checkpoints every `count`-th prime, starting from number `index`.
    pub(crate) fn shard(&self, index: usize, count: usize) -> Result<(), Error> {
        let primes = self.primes(self.source.height_bits(), MAX_PRIMES)?;
        let share: Vec<_> = primes.into_iter().skip(index).step_by(count).collect();
        self.gather(&mut self.empty_store(), &share, &self.control.stage(self.stage, share.len()))
    }

    /// The table modulo `modulus`.
    pub(crate) fn modular(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        let height_bits = self.source.height_bits();
        if !folds(modulus, height_bits) && height_bits.max(modulus.bit_len() as u64) > SHORT_BITS {
            let mut table = Vec::with_capacity(self.source.len());
            self.lift()?.stream(&mut |Binary(run)| {
                let reduce = |index: usize| (&run[index]).rem_euclid(modulus.as_ibig());
                table.extend(parallel::map_range(run.len(), 1, reduce));
                Ok(())
            })?;
            return Ok(table);
        }
        let few_primes = height_bits as usize <= DIGIT_BITS * folded_primes();
        let mut table = match self.shelf.is_some() || few_primes {
            true => self.settle(modulus, |entry| entry)?.2,
            false => self.fold(modulus)?,
        };
        self.source.content().iter().for_each(|content| content.multiply(modulus, &mut table));
        Ok(table)
    }

    /// The quotients modulo `modulus`, from a few primes at a time.
    fn fold(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        self.until_enough(MAX_PRIMES, |primes| {
            let stage = self.control.stage(self.stage, primes.len());
            let explicit = Explicit::new(primes, modulus, self.margin_bits());
            let mut sums = explicit.sums(self.octets().len());
            let mut first = 0;
            for batch in primes.chunks(folded_primes()) {
                let mut store = self.empty_store();
                self.gather(&mut store, batch, &stage)?;
                explicit.accumulate(
                    first..first + batch.len(),
                    &store.slab(self.octets())?,
                    &mut sums,
                );
                first += batch.len();
            }
            Ok(explicit.finish(&sums).map(|mut table| {
                table.truncate(self.source.len());
                table
            }))
        })
    }

    /// The table over Z.
    pub(crate) fn lift(&self) -> Result<Lift<'a>, Error> {
        self.checked_lift(SPARE_PRIME, &|_| true)
    }

    /// The table over Z, provided that `accepts` its reduction modulo `check_prime`.
    pub(crate) fn checked_lift(
        &self,
        check_prime: u64,
        accepts: &dyn Fn(&[u64]) -> bool,
    ) -> Result<Lift<'a>, Error> {
        let (primes, store, quotients) = self.settle(&check_prime.into(), word_of)?;
        let lift = self.ready(primes, store, check_prime, quotients);
        match accepts(&lift.expected) {
            true => Ok(lift),
            false => Err(Error::CheckFailed("the result fails its test at an unused prime")),
        }
    }

    /// The lift of quotients that are `expected` modulo the check prime.
    fn ready(
        &self,
        primes: Vec<u64>,
        store: Store<'a>,
        check_prime: u64,
        mut expected: Vec<u64>,
    ) -> Lift<'a> {
        let content = self.source.content();
        content.iter().for_each(|content| content.scale_words(check_prime, false, &mut expected));
        Lift { primes, store, content, check_prime, expected, control: self.control }
    }

    /// Stores the residues of enough primes, and returns them with the quotients modulo `modulus`.
    fn settle<T>(
        &self,
        modulus: &UBig,
        convert: fn(UBig) -> T,
    ) -> Result<(Vec<u64>, Store<'a>, Vec<T>), Error> {
        let mut store = self.empty_store();
        let (primes, table) = self.until_enough(MAX_PRIMES, |primes| {
            let fresh = &primes[store.len()..];
            self.gather(&mut store, fresh, &self.control.stage(self.stage, fresh.len()))?;
            let stage = self.control.stage("checking", self.octets().len());
            let explicit = Explicit::new(primes, modulus, self.margin_bits());
            let table = self.reduce(&explicit, &store, self.octets(), &stage, convert)?;
            Ok(table.map(|table| (primes.to_vec(), table)))
        })?;
        self.shelf.iter().try_for_each(Shelf::sweep)?;
        Ok((primes, store, table))
    }

    /// The quotients in these octets modulo that of `explicit`, unless one is too large for the primes.
    fn reduce<T>(
        &self,
        explicit: &Explicit,
        store: &Store<'_>,
        octets: Range<usize>,
        stage: &Stage<'_>,
        convert: fn(UBig) -> T,
    ) -> Result<Option<Vec<T>>, Error> {
        let mut table = Vec::with_capacity(LANES * octets.len());
        for range in store.slabs(octets.clone()) {
            let slab = store.slab(range.clone())?;
            let Some(entries) = explicit.entries(&slab, range.len()) else { return Ok(None) };
            table.extend(entries.into_iter().map(convert));
            stage.advance(range.len())?;
        }
        table.truncate(self.source.len() - LANES * octets.start);
        Ok(Some(table))
    }

    /// Calls `attempt` on longer and longer lists of at `most` so many primes, until it finds them enough.
    fn until_enough<T>(
        &self,
        most: usize,
        mut attempt: impl FnMut(&[u64]) -> Result<Option<T>, Error>,
    ) -> Result<T, Error> {
        let mut height_bits = self.source.height_bits();
        for _ in 0..if self.source.height_is_proven() { 1 } else { HEIGHT_GUESSES } {
            if let Some(result) = attempt(&self.primes(height_bits, most)?)? {
                return Ok(result);
            }
            height_bits += height_bits / 4 + 2 * DIGIT_BITS as u64;
        }
        Err(Error::CheckFailed("the residues do not belong to integers of the expected size"))
    }

    fn margin_bits(&self) -> u64 {
        if self.source.height_is_proven() { 2 } else { EVIDENCE_BITS }
    }

    /// The first primes of the source whose product exceeds the height by the margin.
    fn primes(&self, height_bits: u64, most: usize) -> Result<Vec<u64>, Error> {
        // In 2⁻¹⁶ths of a bit and rounded down by a chord, so that all machines agree.
        let log =
            |prime: u64| (u64::from(prime.ilog2() - 1) << 16) + (prime << 16 >> prime.ilog2());
        let mut missing = (height_bits + self.margin_bits() + 1) << 16;
        let mut primes = Vec::new();
        for prime in self.source.primes().take(most) {
            primes.push(prime);
            missing = missing.saturating_sub(log(prime));
            if missing == 0 {
                return Ok(primes);
            }
        }
        Err(self.source.too_high().unwrap_or_else(too_high))
    }

    fn octets(&self) -> Range<usize> {
        0..self.source.len().div_ceil(LANES)
    }

    fn empty_store(&self) -> Store<'a> {
        let on_disk = |shelf| Store::Disk(shelf, Vec::new(), self.source.content());
        self.shelf.map_or(Store::Memory(Vec::new()), on_disk)
    }

    /// Adds `primes` to the store, computing those that have no checkpoint.
    fn gather(
        &self,
        store: &mut Store<'a>,
        primes: &[u64],
        stage: &Stage<'_>,
    ) -> Result<(), Error> {
        let content = self.source.content();
        let per_thread = primes.len().div_ceil(rayon::current_num_threads());
        let batch_len = self.source.batch_len().min(per_thread).max(1);
        let batches = parallel::try_map(primes.chunks(batch_len), |batch| {
            self.control.check_cancelled()?;
            let mut missing = Vec::new();
            for &prime in batch {
                match self.shelf {
                    Some(shelf) if shelf.holds(prime, self.control)? => stage.advance(1)?,
                    _ => missing.push(prime),
                }
            }
            let mut tables = Vec::new();
            let mut deliver = |prime, table: &[u64]| {
                match self.shelf {
                    Some(shelf) => shelf.write(prime, &Octet::pack(table, None))?,
                    None => {
                        let inverses = content.as_ref().map(|all| all.on_octets(prime, true));
                        tables.push(Octet::pack(table, inverses.as_ref()));
                    }
                }
                stage.advance(1)
            };
            if let Some(&first) = missing.first() {
                self.source.residues_of_batch(
                    &missing,
                    &mut self.control.rng(first),
                    &mut deliver,
                )?;
            }
            Ok::<_, Error>(tables)
        })?;
        match store {
            Store::Memory(tables) => tables.extend(batches.into_iter().flatten()),
            Store::Disk(_, stored, _) => stored.extend(primes),
        }
        Ok(())
    }
}
