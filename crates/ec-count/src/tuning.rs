//! What the parts of a count cost on each back end, in seconds on one core. `cargo xtask tune`
//! measures them, and prints these records.

use dashu_int::ops::BitTest;
use ff_ext::{Field, simd::InstructionSet};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// A step of the match over a prime field of 256 bits.
    pub(crate) step: f64,
    /// A prime of Schoof–Elkies–Atkin over that field, for each unit of its size and each bit of p.
    pub(crate) prime: f64,
    /// The same over an extension, scaled to a field in which a step costs as much.
    pub(crate) prime_in_extension: f64,
    /// Φ_p for the canonical lift, for each unit of p³.
    pub(crate) lift_table: f64,
    /// Its values over a field of 256 bits, for each unit of p².
    pub(crate) lift_values: f64,
    /// All of Schoof–Elkies–Atkin over such a field in small characteristic, for each four coordinates.
    pub(crate) sea: f64,
}

/// In the order of [`InstructionSet::ALL`].
const RECORDS: [Tuning; InstructionSet::ALL.len()] = [
    // scalar
    Tuning {
        step: 4.7e-7,
        prime: 3.7e-6,
        prime_in_extension: 3.5e-6,
        lift_table: 1.1e-8,
        lift_values: 1.4e-6,
        sea: 1.4,
    },
    // avx2
    Tuning {
        step: 4.8e-7,
        prime: 6.9e-7,
        prime_in_extension: 2.9e-6,
        lift_table: 5e-9,
        lift_values: 1.5e-6,
        sea: 1.2,
    },
    // avx512
    Tuning {
        step: 4e-7,
        prime: 4.8e-7,
        prime_in_extension: 1.6e-6,
        lift_table: 7e-9,
        lift_values: 3e-6,
        sea: 0.3,
    },
    // neon
    Tuning {
        step: 4.8e-7,
        prime: 6.9e-7,
        prime_in_extension: 2.9e-6,
        lift_table: 5e-9,
        lift_values: 1.5e-6,
        sea: 1.2,
    },
];

impl Tuning {
    pub(crate) fn active() -> &'static Self {
        &RECORDS[InstructionSet::active() as usize]
    }

    /// One prime of Schoof–Elkies–Atkin. The size of the field scales it and a step alike, and is left
    /// out of both.
    pub(crate) fn prime(&self, field: &impl Field, level: usize) -> f64 {
        let unit = if field.degree() == 1 { self.prime } else { self.prime_in_extension };
        unit * ((field.characteristic().bit_len() + 48) * level) as f64 + 800.0 * self.step
    }

    /// A count by the canonical lift, over a field of so many bits.
    pub(crate) fn lift(&self, p: usize, bits: usize) -> f64 {
        let (p, size) = (p as f64, bits as f64 / 256.0);
        self.lift_table * p.powi(3) + self.lift_values * p * (p + 50.0) * size * size.max(1.0)
    }

    /// A count by Schoof–Elkies–Atkin in small characteristic, where an element takes a word for each
    /// of its `degree` coordinates.
    pub(crate) fn sea(&self, degree: usize, bits: usize) -> f64 {
        let size = bits as f64 / 256.0;
        self.sea * (degree as f64 / (4.0 * size)).max(1.0) * size.powi(4)
    }
}
