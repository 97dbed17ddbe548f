//! From Weber's class polynomial to Hilbert's; see `docs/class-polynomials.md`.

mod integers;
mod map;
mod residues;
mod sums;
#[cfg(test)]
mod tests;

pub(super) use integers::over_integers;
pub(super) use residues::{modulo, modulus_of_weber, require_memory};
