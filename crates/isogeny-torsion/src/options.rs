//! The caller's choices.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::limits::{DEGREE, ELEMENT_BITS};

use crate::Error;

/// A way to decide whether two points of order ℓ generate `E[ℓ]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Independence {
    /// Search for one point among the multiples of the other: about 2√ℓ additions.
    #[default]
    BabyGiant,
    /// Compare their Weil pairing with 1: about 4 log₂ ℓ additions.
    WeilPairing,
}

/// How a basis is found, and how large its field may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) independence: Independence,
    max_field_bits: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { independence: Independence::default(), max_field_bits: 1 << 16 }
    }
}

impl Options {
    /// Baby steps and giant steps, in fields of up to 2¹⁶ bits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the test for independence.
    #[must_use]
    pub fn independence(self, independence: Independence) -> Self {
        Self { independence, ..self }
    }

    /// Sets the size of the largest extension that may be built: its degree over F_p, times the
    /// bits in p or 16, whichever is more. Time grows at least as the square of this size.
    /// The [limits](ff_ext::limits) on all fields hold whatever is set here.
    #[must_use]
    pub fn max_field_bits(self, max_field_bits: u64) -> Self {
        Self { max_field_bits, ..self }
    }

    /// Refuses an extension of `degree` over the field of `p^base_degree` elements if it is too
    /// large. That field itself is always allowed.
    pub(crate) fn admit(
        &self,
        (p, base_degree): (&UBig, usize),
        level: u64,
        degree: u64,
        exact: bool,
    ) -> Result<usize, Error> {
        let base_bits = base_degree as u64 * p.bit_len().max(16) as u64;
        let buildable = DEGREE.min(ELEMENT_BITS / p.bit_len()) / base_degree;
        let max_degree = (self.max_field_bits / base_bits).min(buildable as u64).max(1);
        let admitted = usize::try_from(degree).ok().filter(|_| degree <= max_degree);
        admitted.ok_or(Error::ExtensionTooLarge { level, degree, exact, max_degree })
    }
}
