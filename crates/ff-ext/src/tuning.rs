//! The sizes from which one algorithm beats another, for each back end. `cargo xtask tune` measures
//! them, and prints these records.

use crate::simd::InstructionSet;

/// A size that is never reached.
pub(crate) const NEVER: usize = 1 << 24;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The terms in each factor from which transforms beat Karatsuba's method, for a modulus of one
    /// word, of two, and of more.
    pub(crate) product_terms: [usize; 3],
    /// The degree from which arithmetic modulo a polynomial stays on the lanes, for a modulus of one
    /// word, of two, of three to seven, and of more.
    pub(crate) quotient_terms: [usize; 4],
    /// The degree up to which it multiplies there by the schoolbook method.
    pub(crate) schoolbook_terms: usize,
    /// The words in each factor from which integers are multiplied by transforms.
    pub(crate) integer_words: usize,
}

/// In the order of [`InstructionSet::ALL`].
const RECORDS: [Tuning; InstructionSet::ALL.len()] = [
    // scalar
    Tuning {
        product_terms: [1536, 192, 256],
        quotient_terms: [NEVER; 4],
        schoolbook_terms: 0,
        integer_words: NEVER,
    },
    // avx2
    Tuning {
        product_terms: [256, 32, 32],
        quotient_terms: [12, 8, 8, 8],
        schoolbook_terms: 40,
        integer_words: 320,
    },
    // avx512
    Tuning {
        product_terms: [56, 24, 16],
        quotient_terms: [8, 4, 4, 4],
        schoolbook_terms: 112,
        integer_words: 128,
    },
    // neon
    Tuning {
        product_terms: [256, 32, 32],
        quotient_terms: [12, 8, 8, 8],
        schoolbook_terms: 40,
        integer_words: 320,
    },
];

impl Tuning {
    #[inline]
    pub(crate) fn active() -> Self {
        #[cfg(feature = "_tune")]
        if let Some(trial) = crate::tune::TRIAL.get() {
            return trial;
        }
        RECORDS[InstructionSet::active() as usize]
    }
}
