//! Polynomial arithmetic that the methods and the class polynomials share.

pub(crate) mod norms;
pub(crate) mod ntt_field;
pub(crate) mod polynomials;
