//! The congruences of a count as checkpoints, through which shards share the primes.

use ff_ext::{control::Stage, is_prime_u64};
use modpoly::__shared::Notes;

use super::{residue::Congruence, schedule::Schedule};
use crate::Error;

const PREFIX: &str = "prime-";

/// The notes of a count, and perhaps the share I of N that this process does.
pub(crate) struct Saved<'a> {
    pub(crate) notes: Notes<'a>,
    pub(crate) share: Option<(usize, usize)>,
}

impl Saved<'_> {
    pub(crate) fn is_shard(&self) -> bool {
        self.share.is_some()
    }

    /// The next prime of this share, once all saved ones are known. Those of other shares count as
    /// running, so each shard stops about where all of them together have enough.
    pub(super) fn take(
        &self,
        schedule: &mut Schedule<'_>,
        stage: &Stage<'_>,
    ) -> Result<Option<usize>, Error> {
        for name in self.notes.names(PREFIX)? {
            if let Ok(level) = name.parse()
                && !schedule.has(level)
                && let Some(congruence) = self.read(level)?
            {
                schedule.report(level, congruence, stage)?;
            }
        }
        let (index, count) = self.share.unwrap_or((0, 1));
        let rank = |level: usize| (2..level as u64).filter(|&n| is_prime_u64(n)).count();
        Ok(std::iter::from_fn(|| schedule.take()).find(|&level| rank(level) % count == index))
    }

    /// The modulus, and then the residues.
    pub(super) fn write(&self, level: usize, congruence: &Congruence) -> Result<(), Error> {
        let numbers = [&congruence.modulus].into_iter().chain(&congruence.residues);
        let words: Vec<_> = numbers.map(usize::to_string).collect();
        Ok(self.notes.write(&format!("{PREFIX}{level}"), &words.join(" "))?)
    }

    fn read(&self, level: usize) -> Result<Option<Congruence>, Error> {
        let text = self.notes.read(&format!("{PREFIX}{level}"))?.unwrap_or_default();
        let numbers: Vec<usize> = text.split(' ').map_while(|word| word.parse().ok()).collect();
        Ok(numbers.split_first().and_then(|(&modulus, residues)| {
            let fits = [level, level.saturating_mul(level)].contains(&modulus)
                && is_prime_u64(level as u64)
                && residues.iter().max().is_some_and(|&largest| largest < modulus);
            fits.then(|| Congruence { modulus, residues: residues.to_vec() })
        }))
    }
}
