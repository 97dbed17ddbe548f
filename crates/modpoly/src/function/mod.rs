//! The modular functions whose polynomials the crate computes.

use std::fmt;

/// A modular function. Normalisations are those of PARI and of Sutherland's tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Invariant {
    /// Klein's j, at every level.
    #[default]
    J,
    /// γ₂, the cube root of j, at prime levels other than 3.
    Gamma2,
    /// Weber's f, with j = (f²⁴ − 16)³/f²⁴, at prime levels from 5.
    Weber,
}

impl Invariant {
    pub(crate) const ALL: [Self; 3] = [Self::J, Self::Gamma2, Self::Weber];

    /// XᵃYᵇ occurs at level ℓ only if ℓa + b ≡ ℓ + 1 modulo this.
    pub(crate) fn sparsity(self) -> usize {
        match self {
            Self::J => 1,
            Self::Gamma2 => 3,
            Self::Weber => 24,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::J => "j",
            Self::Gamma2 => "gamma2",
            Self::Weber => "weber",
        }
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
