//! What modular polynomials are for: counting points, searching for curves, and finding isogenies.

mod error;

pub use error::Error;
