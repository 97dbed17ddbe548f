//! The coefficients of the [cost model](super::cost) on each back end, in seconds on one core.
//! `cargo xtask tune` measures them, and prints these records.

use ff_ext::simd::InstructionSet;

/// A table's cost is that at degree 100, and for a modulus of one word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Weber's table.
    pub(crate) weber: f64,
    /// The dense table of an eta quotient.
    pub(crate) marked: f64,
    /// From Weber's table to that of j, over Z.
    pub(crate) classical: f64,
    /// The same in Z/m.
    pub(crate) norms_in_ring: f64,
    /// The table of j by the Fourier method, at primes.
    pub(crate) fourier_by_primes: f64,
    /// The same in Z/m.
    pub(crate) fourier_in_ring: f64,
    /// The table of j by method `crt`.
    pub(crate) crt: f64,
    /// A term of one value, from Weber's table.
    pub(crate) value: f64,
    /// An entry of a table, in a substitution.
    pub(crate) substitution: f64,
    /// A unit of the work of a class polynomial by the CRT method.
    pub(crate) class_by_primes: f64,
    /// A bit of a coefficient of one by the complex method.
    pub(crate) class_by_roots: f64,
}

/// In the order of [`InstructionSet::ALL`].
const RECORDS: [Tuning; InstructionSet::ALL.len()] = [
    // scalar
    Tuning {
        weber: 0.0029,
        marked: 0.042,
        classical: 0.17,
        norms_in_ring: 0.0046,
        fourier_by_primes: 4.1,
        fourier_in_ring: 0.2,
        crt: 0.79,
        value: 2.5e-6,
        substitution: 5e-8,
        class_by_primes: 7.4e-10,
        class_by_roots: 7.6e-8,
    },
    // avx2
    Tuning {
        weber: 0.00078,
        marked: 0.02,
        classical: 0.046,
        norms_in_ring: 0.0022,
        fourier_by_primes: 0.86,
        fourier_in_ring: 0.083,
        crt: 0.32,
        value: 8.7e-6,
        substitution: 4.9e-8,
        class_by_primes: 3.3e-10,
        class_by_roots: 4.6e-8,
    },
    // avx512
    Tuning {
        weber: 2.5e-4,
        marked: 0.01,
        classical: 0.021,
        norms_in_ring: 0.0017,
        fourier_by_primes: 0.7,
        fourier_in_ring: 0.033,
        crt: 0.4,
        value: 1.2e-6,
        substitution: 2e-8,
        class_by_primes: 2e-10,
        class_by_roots: 3.3e-8,
    },
    // neon
    Tuning {
        weber: 0.00078,
        marked: 0.02,
        classical: 0.046,
        norms_in_ring: 0.0022,
        fourier_by_primes: 0.86,
        fourier_in_ring: 0.083,
        crt: 0.32,
        value: 8.7e-6,
        substitution: 4.9e-8,
        class_by_primes: 3.3e-10,
        class_by_roots: 4.6e-8,
    },
];

/// For jobs with a work directory, which must choose alike on every machine and in every release, or
/// they would not find their checkpoints. Never change it.
const CHECKPOINTED: Tuning = Tuning {
    weber: 2.5e-4,
    marked: 0.01,
    classical: 0.021,
    norms_in_ring: 0.0017,
    fourier_by_primes: 0.7,
    fourier_in_ring: 0.033,
    crt: 0.4,
    value: 1.2e-6,
    substitution: 2e-8,
    class_by_primes: 2e-10,
    class_by_roots: 3.3e-8,
};

impl Tuning {
    pub(crate) fn of_job(has_workdir: bool) -> &'static Self {
        if has_workdir { &CHECKPOINTED } else { &RECORDS[InstructionSet::active() as usize] }
    }
}
