//! Schoof–Elkies–Atkin: see `docs/counting.md`, and Schoof, "Counting points on elliptic curves
//! over finite fields", sections 6 to 8.

mod chords;
mod cycle;
mod driver;
mod eigenvalue;
mod endomorphism;
mod fields;
mod frobenius;
mod levels;
mod matching;
mod plan;
mod powers;
mod residue;
mod saved;
mod schedule;
mod steps;
mod table;
#[cfg(test)]
mod tests;
#[cfg(feature = "_tune")]
pub(crate) mod times;

use ec_weierstrass::Curve;
use ff_ext::{Field, Poly};

pub(crate) use self::{
    driver::Task,
    eigenvalue::of_kernel as eigenvalue_of_kernel,
    fields::{Sea, Seas},
    saved::Saved,
};

/// x³ + a₄x + a₆.
fn cubic<F: Field>(curve: &Curve<F>) -> Poly<F> {
    let (field, [.., a, b]) = (curve.field(), curve.coefficients().clone());
    Poly::new(field, vec![b, a, field.zero(), field.one()])
}
