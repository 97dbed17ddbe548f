//! The congruences of a count as checkpoints, through which shards share the primes.

use ff_ext::{control::Stage, factor_u64, is_prime_u64};
use modpoly::__shared::Notes;

use super::{
    residue::Congruence,
    schedule::{Power, Schedule},
};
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

    /// The next modulus of this share, once all saved ones are known. Those of other shares count as
    /// running, so each shard stops about where all of them together have enough.
    pub(super) fn take(
        &self,
        schedule: &mut Schedule<'_>,
        stage: &Stage<'_>,
    ) -> Result<Option<Power>, Error> {
        for name in self.notes.names(PREFIX)? {
            if let Ok(value) = name.parse::<u32>()
                && let [(prime, exponent)] = factor_u64(value.max(1).into())[..]
                && let power = (Power { prime: prime as usize, exponent: exponent as u32 })
                && !schedule.has(power)
                && let Some(congruence) = self.read(power)?
            {
                schedule.report(power, congruence, stage)?;
            }
        }
        let (index, count) = self.share.unwrap_or((0, 1));
        let rank = |power: &Power| (2..power.prime as u64).filter(|&n| is_prime_u64(n)).count();
        Ok(std::iter::from_fn(|| schedule.take()).find(|power| rank(power) % count == index))
    }

    /// The modulus, and then the residues.
    pub(super) fn write(&self, power: Power, congruence: &Congruence) -> Result<(), Error> {
        let numbers = [&congruence.modulus].into_iter().chain(&congruence.residues);
        let words: Vec<_> = numbers.map(usize::to_string).collect();
        Ok(self.notes.write(&format!("{PREFIX}{}", power.value()), &words.join(" "))?)
    }

    fn read(&self, power: Power) -> Result<Option<Congruence>, Error> {
        let text = self.notes.read(&format!("{PREFIX}{}", power.value()))?.unwrap_or_default();
        let numbers: Vec<usize> = text.split(' ').map_while(|word| word.parse().ok()).collect();
        Ok(numbers.split_first().and_then(|(&modulus, residues)| {
            // A prime may tell of its square, and a power of less than itself.
            let fits =
                power.value().max(power.prime.saturating_mul(power.prime)).is_multiple_of(modulus)
                    && residues.iter().max().is_some_and(|&largest| largest < modulus);
            fits.then(|| Congruence { modulus, residues: residues.to_vec() })
        }))
    }
}
