//! What the parts of a count cost on each back end, in seconds on one core, over a prime field of 127
//! bits. `cargo xtask tune` measures them, and prints these records.

use ff_ext::simd::InstructionSet;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// A search, for each unit of the square root of its candidates.
    pub(super) step: f64,
    /// A product modulo a division polynomial, for each unit of its degree to the power 1.6.
    pub(super) product: f64,
}

/// In the order of [`InstructionSet::ALL`].
const RECORDS: [Tuning; InstructionSet::ALL.len()] = [
    // scalar
    Tuning { step: 6.6e-7, product: 1.1e-7 },
    // avx2
    Tuning { step: 7.2e-7, product: 1.7e-8 },
    // avx512
    Tuning { step: 2.4e-7, product: 8e-8 },
    // neon
    Tuning { step: 7.2e-7, product: 1.7e-8 },
];

impl Tuning {
    pub(super) fn active() -> &'static Self {
        &RECORDS[InstructionSet::active() as usize]
    }

    /// Baby and giant steps over 2 to this power candidates.
    pub(super) fn search(&self, bits: usize) -> f64 {
        self.step * (bits as f64 / 2.0).exp2()
    }

    /// The trace modulo one prime, by Schoof's algorithm.
    pub(super) fn prime(&self, prime: u64, field_bits: usize) -> f64 {
        let prime = prime as f64;
        let products = 2.5 * field_bits as f64 + 10.0 * prime;
        self.product * products * (prime * prime / 2.0).powf(1.6)
    }
}
