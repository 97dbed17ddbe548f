//! Shares of a job, for other processes and machines.

use ff_ext::{Field, Ring, Zmod};

use super::{Job, rational::residue};
use crate::lift::notes::check_share;
use crate::{Error, RBig, lift::Radix};

impl Job {
    /// Does share number `index`, from 0, of `count` shares of the primes into the
    /// [work directory](Self::workdir). Running the job afterwards merges, and does what is missing.
    ///
    /// # Errors
    /// As for [every job](Job#errors), or without a work directory, or unless `index < count`.
    pub fn shard(&self, index: usize, count: usize) -> Result<(), Error> {
        self.check_share(index, count)?;
        self.checked(self.modulus.as_ref(), |run| run.shard(index, count))
    }

    /// The same for the primes of [`evaluate`](Self::evaluate) at x.
    ///
    /// # Errors
    /// As for those two.
    pub fn shard_evaluate<F: Field>(
        &self,
        field: &F,
        x: &F::Elem,
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        self.check_share(index, count)?;
        self.checked(Some(self.admit(field.characteristic())?), |run| {
            run.shard_value(field, x, index, count)
        })
    }

    /// [`shard`](Self::shard) for the primes of [`evaluate_rational`](Self::evaluate_rational), or of
    /// [`evaluate_integer`](Self::evaluate_integer), at x.
    ///
    /// # Errors
    /// As for those.
    pub fn shard_evaluate_rational(
        &self,
        x: &RBig,
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        self.check_share(index, count)?;
        self.checked(self.modulus.as_ref(), |run| {
            let Some(modulus) = &self.modulus else {
                return run.shard_value_over_q(
                    x.denominator().is_one().then(|| x.numerator()),
                    index,
                    count,
                );
            };
            let ring = Zmod::new(modulus.clone())?;
            run.shard_value(&ring, &ring.reduce(&residue(x, modulus)?), index, count)
        })
    }

    /// Lifts one share of the entries into the work directory.
    pub(crate) fn lift_share<R: Radix>(&self, index: usize, count: usize) -> Result<(), Error> {
        self.check_share(index, count)?;
        self.checked(self.modulus.as_ref(), |run| run.lift_share::<R>(index, count))
    }

    fn check_share(&self, index: usize, count: usize) -> Result<(), Error> {
        check_share(index, count, self.workdir.is_some())
    }
}
