//! The powers of 2, 3 and 5 in the coefficients of Φ and of Φ^γ.
//!
//! With n = ψ − i − j > 0, that of XⁱYʲ in Φ is divisible by 2¹⁵ⁿ, 3³ⁿ and 5³ⁿ, each where the prime does not
//! divide the level, and by 3^⌈9n/2⌉ if the level is 1 mod 3 (Breuer). Φ(X³, Y³) is a product of three
//! conjugates of Φ^γ, so by Gauss's lemma a third of these exponents hold for that. The largest
//! coefficients have the largest n, so the quotients need about a fifth fewer primes.

use std::{f64::consts::LOG2_E, sync::Arc};

use crate::{lift::Content, polynomial::Layout};

/// The quotients for j peak at n = 0, a little below 6ℓ ln ℓ plus this many times ℓ, and those for γ₂ at a
/// third of that.
const LINEAR_HEIGHT: f64 = 3.75;

pub(super) struct Quotients {
    pub(super) content: Arc<Content>,
    /// The bits that a unit of n saves.
    bits: f64,
    /// The most units of n that the content leaves in an entry.
    lost: f64,
    /// A first guess at their height.
    pub(super) expected_height_bits: u64,
}

impl Quotients {
    /// For j or γ₂ at a prime level from 5.
    pub(super) fn new(layout: &Layout) -> Self {
        let (level, degree, sparsity) = (layout.level(), layout.degree(), layout.sparsity());
        let threes = 3u64.pow(if level % 3 == 1 { 9 } else { 6 });
        let word = (threes << 30) * if level == 5 { 1 } else { 5u64.pow(6) };
        let exponent = |(i, j)| degree.saturating_sub(i + j) / (2 * sparsity);
        let exponents: Vec<_> = layout.positions().map(exponent).collect();
        let content = Arc::new(Content::new(word, &exponents));
        // Seven entries along an octet, and the rest in rounding.
        let lost = ((7 + 2 * content.step) * sparsity - 1) as f64;
        let (level, sparsity) = (level as f64, sparsity as f64);
        let bits = (word as f64).log2() / (2.0 * sparsity) - 1e-9;
        let peak = level * (6.0 * level.log2() + LINEAR_HEIGHT * LOG2_E) / sparsity;
        Self { content, bits, lost, expected_height_bits: (peak + bits * lost) as u64 + 16 }
    }

    /// A bound on log₂ of the quotient of any product of three coefficients of Φ^γ, whose sizes are given.
    ///
    /// The three n of the factors add up to three times that of the product. So for any μ from 0 to the
    /// bits that a unit saves, the bound is thrice the largest of log₂|c| − μn/3, plus μ for each lost unit.
    pub(super) fn product_bits(&self, gamma2: &Layout, sizes: impl Iterator<Item = f64>) -> u64 {
        const SLOPES: u32 = 32;
        let mut heights = vec![f64::NEG_INFINITY; 2 * gamma2.degree() + 1];
        for ((i, j), bits) in gamma2.positions().zip(sizes) {
            heights[i + j] = heights[i + j].max(bits + 1.0);
        }
        let bound = |k: u32| {
            let slope = self.bits * f64::from(k) / f64::from(SLOPES);
            let term = |(sum, height): (usize, &f64)| {
                3.0 * height - slope * (gamma2.degree() as f64 - sum as f64)
            };
            heights.iter().enumerate().map(term).fold(0.0, f64::max) + slope * self.lost
        };
        (0..=SLOPES).map(bound).fold(f64::INFINITY, f64::min) as u64 + 2
    }
}
