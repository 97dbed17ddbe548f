//! What a method offers to the Chinese remainder theorem.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::Content;
use crate::Error;

/// Takes a prime, and a table modulo it.
pub(crate) type Deliver<'a> = &'a mut dyn FnMut(u64, &[u64]) -> Result<(), Error>;

/// A table of integers that can be computed modulo primes of a method's choice.
pub(crate) trait Source: Sync {
    /// The number of integers.
    fn len(&self) -> usize;

    /// Factors that they are known to have.
    fn content(&self) -> Option<Arc<Content>> {
        None
    }

    /// A bound on log₂ of their absolute values, divided by their [`content`](Self::content).
    fn height_bits(&self) -> u64;

    /// Whether [`height_bits`](Self::height_bits) is proven. If not, it is a first guess.
    fn height_is_proven(&self) -> bool {
        true
    }

    /// The error if the primes run out, unless only the limit on all coefficients can be the cause.
    fn too_high(&self) -> Option<Error> {
        None
    }

    /// Distinct usable primes, the same on every machine. They are under 2⁴⁸, or 2⁵⁰ for [batches](super::batches).
    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_>;

    /// The table modulo one of [`primes`](Self::primes), each entry in `[0, prime)`.
    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error>;

    /// How many primes [`residues_of_batch`](Self::residues_of_batch) likes to get at once.
    fn batch_len(&self) -> usize {
        1
    }

    /// Hands each prime's table to `deliver`, in order.
    fn residues_of_batch(
        &self,
        primes: &[u64],
        rng: &mut ChaCha8Rng,
        deliver: Deliver<'_>,
    ) -> Result<(), Error> {
        primes.iter().try_for_each(|&prime| deliver(prime, &self.residues(prime, rng)?))
    }
}
