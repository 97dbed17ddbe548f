//! The residues of the quotients of one table by its content, modulo a list of primes, in memory or in a work directory.

use std::{borrow::Cow, ops::Range, sync::Arc};

use super::{Content, octet::Octet, workdir::Shelf};
use crate::{Error, ground::parallel};

/// How much of a work directory is in memory at once.
pub(super) const SLAB_BYTES: usize = 128 << 20;

/// Octets in a slab at most, which bounds the sums that go with it.
const SLAB_OCTETS: usize = 1 << 12;

pub(super) enum Store<'a> {
    /// A table for each prime.
    Memory(Vec<Vec<Octet>>),
    /// Verified checkpoints for these primes. They hold the entries, and are divided as they are read.
    Disk(Shelf<'a>, Vec<u64>, Option<Arc<Content>>),
}

impl Store<'_> {
    /// The number of primes.
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Memory(tables) => tables.len(),
            Self::Disk(_, primes, _) => primes.len(),
        }
    }

    /// Ranges of a size fit for [`slab`](Self::slab) that cover these octets.
    pub(super) fn slabs(&self, octets: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        let len = (SLAB_BYTES / (Octet::BYTES * self.len())).min(SLAB_OCTETS);
        octets.clone().step_by(len).map(move |start| start..octets.end.min(start + len))
    }

    pub(super) fn slab(&self, octets: Range<usize>) -> Result<Slab<'_>, Error> {
        Ok(Slab(match self {
            Self::Memory(tables) => {
                tables.iter().map(|table| table[octets.clone()].into()).collect()
            }
            Self::Disk(shelf, primes, content) => {
                let read = |&prime| {
                    let mut residues = shelf.read(prime, octets.clone())?;
                    content
                        .iter()
                        .for_each(|content| content.divide(prime, octets.start, &mut residues));
                    Ok::<_, Error>(Cow::Owned(residues))
                };
                parallel::try_map(primes, read)?
            }
        }))
    }
}

/// One range of octets modulo every prime.
pub(super) struct Slab<'a>(Vec<Cow<'a, [Octet]>>);

impl Slab<'_> {
    /// Copies a few octets together, so that the cache misses of all primes overlap.
    pub(super) fn block(&self, octets: Range<usize>) -> Block {
        let mut residues = Vec::with_capacity(self.0.len() * octets.len());
        for table in &self.0 {
            residues.extend_from_slice(&table[octets.clone()]);
        }
        Block { residues, octets: octets.len() }
    }
}

/// A few octets modulo every prime.
pub(super) struct Block {
    residues: Vec<Octet>,
    octets: usize,
}

impl Block {
    pub(super) fn octets(&self) -> usize {
        self.octets
    }

    #[inline(always)]
    pub(super) fn octet(&self, prime: usize, octet: usize) -> &Octet {
        &self.residues[prime * self.octets + octet]
    }
}
