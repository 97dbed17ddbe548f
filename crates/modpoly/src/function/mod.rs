//! The modular functions whose polynomials the crate computes.
//!
//! All that the crate knows of a function is its entry in [`entries`]. The rest of the crate reads
//! the [`Descriptor`], and does not ask which function it has.

mod descriptor;
mod entries;
mod series;
#[cfg(test)]
mod tests;

use std::fmt;

pub(crate) use descriptor::{Descriptor, HeightProof, WeberForm};
pub use entries::Invariant;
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

    /// [`Descriptor::sparsity`].
    pub(crate) fn sparsity(self) -> usize {
        self.descriptor().sparsity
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
