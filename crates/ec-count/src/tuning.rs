//! What the parts of a count cost on each back end, in seconds on one core. `cargo xtask tune`
//! measures them, and prints these records.

use dashu_int::ops::BitTest;
use ff_ext::{__shared::Columns, Field, simd::InstructionSet};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// A step of the match over a prime field of 256 bits.
    pub(crate) step: f64,
    /// The same in a field that has [`Columns`], where the back end has them.
    pub(crate) step_on_lanes: f64,
    /// A prime of Schoof–Elkies–Atkin over that field, for each unit of its size and each bit of p.
    pub(crate) prime: f64,
    /// The same over an extension of degree above 2, scaled to a field in which a step costs as much.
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
        step_on_lanes: 4.7e-7,
        prime: 3.7e-6,
        prime_in_extension: 3.5e-6,
        lift_table: 8.2e-9,
        lift_values: 1.7e-6,
        sea: 0.62,
    },
    // avx2
    Tuning {
        step: 4.8e-7,
        step_on_lanes: 4.8e-7,
        prime: 5e-7,
        prime_in_extension: 2.9e-6,
        lift_table: 3.9e-9,
        lift_values: 9.2e-7,
        sea: 0.36,
    },
    // avx512
    Tuning {
        step: 2e-7,
        step_on_lanes: 2.5e-8,
        prime: 2e-7,
        prime_in_extension: 1.6e-6,
        lift_table: 2.7e-9,
        lift_values: 9.3e-7,
        sea: 0.23,
    },
    // neon
    Tuning {
        step: 4.8e-7,
        step_on_lanes: 4.8e-7,
        prime: 5e-7,
        prime_in_extension: 2.9e-6,
        lift_table: 3.9e-9,
        lift_values: 9.2e-7,
        sea: 0.36,
    },
];

/// The costs of Schoof–Elkies–Atkin over one field. Its size scales a prime and a step alike, and is
/// left out of both.
pub(crate) struct Prices {
    pub(crate) step: f64,
    /// A prime costs as much as so many products modulo its Φ.
    pub(crate) products_in_a_prime: f64,
    unit: f64,
    fixed: f64,
}

impl Prices {
    /// Short products are quadratic in their length, and long ones about linear.
    pub(crate) fn prime(&self, level: usize) -> f64 {
        self.unit * (level * (level.min(160) + 60)) as f64 / 160.0 + self.fixed
    }
}

impl Tuning {
    pub(crate) fn active() -> &'static Self {
        &RECORDS[InstructionSet::active() as usize]
    }

    pub(crate) fn prices(&self, field: &impl Field) -> Prices {
        let unit = if field.degree() <= 2 { self.prime } else { self.prime_in_extension };
        let products = (field.characteristic().bit_len() + 48) as f64;
        Prices {
            step: if Columns::new(field).is_some() { self.step_on_lanes } else { self.step },
            products_in_a_prime: 1.8 * products,
            unit: unit * products,
            fixed: 400.0 * self.step,
        }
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
