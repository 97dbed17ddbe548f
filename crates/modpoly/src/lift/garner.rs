//! Garner's algorithm: from residues to the digits dₖ of x = Σ dₖPₖ, where Pₖ = p₀⋯pₖ₋₁.
//!
//! The digits of a small number end early, in zeros or, if it is negative, in pₖ − 1. So an entry
//! costs the square of its own length, not of the largest.

use ff_ext::simd::{self, Strip};

use super::{
    octet::{LANES, TILE_ROWS},
    store::Block,
    wide::{Divisor, WideSums},
    word::{WordPrime, product},
};
use crate::ground::parallel;

/// The constants for six consecutive primes pᵢ.
struct GarnerBlock {
    primes: Vec<Divisor>,
    /// −Pₖ/Pᵢ mod pᵢ, for the k of earlier steps.
    earlier: Strip<TILE_ROWS>,
    /// In row i: −Pₖ/Pᵢ for the k < i of this step, and then 1/Pᵢ.
    own: [[u64; TILE_ROWS]; TILE_ROWS],
}

impl GarnerBlock {
    fn new(all: &[u64], first: usize) -> Self {
        let primes: Vec<_> =
            all[first..].iter().take(TILE_ROWS).map(|&p| WordPrime::new(p)).collect();
        let mut earlier = vec![[0; TILE_ROWS]; first];
        let mut own = [[0; TILE_ROWS]; TILE_ROWS];
        for (row, &prime) in primes.iter().enumerate() {
            // The weights are the Pₖ times 2⁶⁴.
            let scale = prime.scale(prime.scale(1));
            let mut weights = vec![prime.scale(1)];
            for (k, &factor) in all[..first + row].iter().enumerate() {
                let factor = prime.descale(product(factor, scale));
                weights.push(prime.descale(product(weights[k], factor)));
            }
            own[row][row] = prime.scale(prime.invert(weights[first + row]));
            for (k, &weight) in weights[..first + row].iter().enumerate() {
                let constant = prime.descale(product(prime.value - weight, own[row][row]));
                *if k < first { &mut earlier[k][row] } else { &mut own[row][k - first] } = constant;
            }
        }
        let mut strip = Strip::with_capacity(first);
        strip.extend(earlier);
        let primes = primes.iter().map(|prime| Divisor::new(prime.value)).collect();
        Self { primes, earlier: strip, own }
    }
}

/// The mixed-radix digits of the absolute values of eight integers, less one where negative.
pub(super) struct Digits {
    pub(super) strip: Strip<LANES>,
    pub(super) negative: [bool; LANES],
    values: Vec<[u64; LANES]>,
}

pub(super) struct Garner {
    primes: Vec<u64>,
    steps: Vec<GarnerBlock>,
}

impl Garner {
    pub(super) fn new(primes: &[u64]) -> Self {
        let steps = parallel::map((0..primes.len()).step_by(TILE_ROWS), |first| {
            GarnerBlock::new(primes, first)
        });
        Self { primes: primes.to_vec(), steps }
    }

    /// The digits of each octet of `block`. With `early`, two idle digits in a row end a number.
    pub(super) fn digits(&self, block: &Block, early: bool) -> Vec<Digits> {
        let blank = |_| Digits {
            strip: Strip::with_capacity(self.primes.len()),
            negative: [false; LANES],
            values: Vec::with_capacity(self.primes.len()),
        };
        let mut octets: Vec<_> = (0..block.octets()).map(blank).collect();
        simd::vectorize(
            #[inline(always)]
            || {
                let (mut active, mut tiles): (Vec<_>, _) =
                    (octets.iter_mut().enumerate().collect(), Vec::new());
                for (step, first) in self.steps.iter().zip((0..).step_by(TILE_ROWS)) {
                    tiles.clear();
                    tiles.extend(
                        active.iter().map(|(_, digits)| step.earlier.multiply(&digits.strip, 0)),
                    );
                    // Each digit waits for the one before, so the octets take turns.
                    for (row, &prime) in step.primes.iter().enumerate() {
                        for ((octet, digits), tile) in active.iter_mut().zip(&tiles) {
                            let mut sum = WideSums::new(&tile[row]);
                            sum.add_products(
                                &block.residues(first + row, *octet),
                                step.own[row][row],
                            );
                            for (values, &constant) in
                                digits.values[first..].iter().zip(&step.own[row])
                            {
                                sum.add_products(values, constant);
                            }
                            let (_, digit) = sum.divide(prime);
                            digits.values.push(digit);
                            digits.strip.push(digit);
                        }
                    }
                    active.retain(|(_, digits)| !(early && self.has_ended(&digits.values)));
                }
                for digits in &mut octets {
                    self.take_signs(digits);
                }
            },
        );
        octets
    }

    #[inline(always)]
    fn has_ended(&self, values: &[[u64; LANES]]) -> bool {
        let [.., before, last] = values else { return false };
        let full = [self.primes[values.len() - 2] - 1, self.primes[values.len() - 1] - 1];
        before.iter().zip(last).all(|(&before, &last)| [[0, 0], full].contains(&[before, last]))
    }

    /// Complements the digits of the negative numbers, and drops leading zeros.
    #[inline(always)]
    fn take_signs(&self, digits: &mut Digits) {
        let top = digits.values.len() - 1;
        let negative = digits.values[top].map(|digit| digit > self.primes[top] / 2);
        let masks = negative.map(|negative| u64::from(negative).wrapping_neg());
        for (values, &prime) in digits.values.iter_mut().zip(&self.primes) {
            for (value, mask) in values.iter_mut().zip(masks) {
                *value = (*value ^ mask).wrapping_add(prime & mask);
            }
        }
        let len =
            digits.values.iter().rposition(|values| *values != [0; LANES]).map_or(0, |top| top + 1);
        digits.strip.clear();
        digits.strip.extend(digits.values[..len].iter().copied());
        digits.negative = negative;
    }
}
