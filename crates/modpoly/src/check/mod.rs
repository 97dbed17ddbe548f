//! Checks of a finished polynomial that share nothing with the way it was made.

#[cfg(test)]
mod tests;
mod verify;
mod witness;

pub use verify::{Verdict, Verifier, verify};
pub(crate) use witness::Witness;
