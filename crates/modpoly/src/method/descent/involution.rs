//! The symmetry of Weber's table under f → √2/f.
//!
//! With n = ℓ + 1 and ε = (2/ℓ) it is c(n − a, n − b) = εᵃ·2^((a+b−n)/2)·c(a, b). So the entries with
//! a + b ≥ n, which are the smaller ones, determine the rest.

use crate::polynomial::Layout;

/// Whether εᵃ is −1.
#[inline]
pub(super) fn negates(layout: &Layout, a: usize) -> bool {
    matches!(layout.level() % 8, 3 | 5) && a % 2 == 1
}

/// For an entry with a ≥ b and a + b ≥ n: the index of its partner, and the exponent of 2 that leads there.
#[inline]
pub(super) fn partner(layout: &Layout, a: usize, b: usize) -> (usize, usize) {
    let n = layout.degree();
    (layout.row(n - b).start + (n - a) / 24, (a + b - n) / 2)
}
