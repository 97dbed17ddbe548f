//! Unramified extensions of Z_p, to a fixed number of digits.

mod integers;
mod matrix;
mod product;
mod ring;
#[cfg(test)]
mod tests;
mod transform;
mod vector;

pub(crate) use self::{integers::Integers, matrix::Matrix, ring::Unramified, vector::Vector};

/// The exponent of p in `k`.
pub(crate) fn valuation(k: usize, p: usize) -> usize {
    if k.is_multiple_of(p) { 1 + valuation(k / p, p) } else { 0 }
}
