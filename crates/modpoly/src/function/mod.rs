//! The modular functions whose polynomials the crate computes.
//!
//! All that the crate knows of a function is its entry in [`entries`]. The rest of the crate reads
//! the [`Descriptor`], and does not ask which function it has.

mod descriptor;
mod entries;
mod expansion;
mod families;
mod integers;
mod series;
#[cfg(test)]
mod tests;

use std::fmt;

pub(crate) use descriptor::{Descriptor, HeightProof, WeberForm, canonical_shape};
pub use entries::Invariant;
pub(crate) use expansion::{Expansion, inverse, power, product};
pub(crate) use integers::Integers;
pub(crate) use series::{Factor, Series};

impl Invariant {
    /// The function with this name or alias, in any letter case.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let name = plain_name(name);
        let answers = |g: &Self| g.name() == name || g.descriptor().aliases.contains(&&*name);
        Self::ALL.iter().copied().find(answers)
    }

    /// The number that stands for it in binary files.
    pub(crate) fn code(self) -> u64 {
        self as u64
    }

    pub(crate) fn from_code(code: u64) -> Option<Self> {
        Self::ALL.iter().copied().find(|invariant| invariant.code() == code)
    }

    /// The divisor s of 24 such that XᵃYᵇ occurs at level ℓ only if ℓa + b ≡ ℓ + 1 mod s.
    pub fn sparsity(self) -> usize {
        self.descriptor().sparsity
    }

    /// The primes at which it has no polynomial, ascending. Only j has levels that are not prime.
    pub fn excluded_primes(self) -> Vec<u64> {
        let level = self.descriptor().level;
        (2..=level).filter(|&p| level.is_multiple_of(p) && ff_ext::is_prime_u64(p)).collect()
    }

    /// p and q, if it is a power of the double eta quotient of those primes.
    pub(crate) fn double_eta(self) -> Option<[u64; 2]> {
        let Descriptor { subgroup, j_steps, .. } = self.descriptor();
        let level = subgroup.filter(|&level| *j_steps == [level as usize, 1])?;
        (2..level).find(|&p| level.is_multiple_of(p)).map(|p| [p, level / p])
    }

    /// The prime level, if it is one of Atkin's functions.
    pub(crate) fn atkin_level(self) -> Option<u64> {
        self.descriptor().series.shift.map(|_| self.descriptor().level)
    }

    /// The other function that has the same polynomials, if there is one.
    pub fn twin(self) -> Option<Self> {
        self.descriptor().twin.and_then(Self::from_name)
    }
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name in lower case and without separators, so that `Gamma_2` is `gamma2`.
pub(crate) fn plain_name(name: &str) -> String {
    name.to_lowercase().replace(['-', '_', ' '], "")
}
