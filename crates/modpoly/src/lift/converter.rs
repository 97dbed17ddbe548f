//! From mixed-radix digits to the limbs of one base, by one more matrix product.

use std::array;

use ff_ext::simd::{self, Strip};

use super::{
    garner::Digits,
    octet::{LANES, TILE_ROWS},
    radix::Numbers,
    wide::{Divisor, WideSums},
    word::multiply_limbs,
};

/// The limbs of the weights Pₖ = p₀⋯pₖ₋₁ in one radix.
pub(super) struct Converter {
    /// For six limbs: the first k whose Pₖ reaches them, and their values from that k on.
    bands: Vec<(usize, Strip<TILE_ROWS>)>,
    /// How many limbs Pₖ has.
    lengths: Vec<usize>,
    base: Divisor,
}

impl Converter {
    pub(super) fn new(primes: &[u64], base: u64) -> Self {
        let (mut bands, mut lengths) = (Vec::new(), vec![1]);
        let mut weight = vec![1];
        for (k, &prime) in primes.iter().enumerate() {
            for (band, limbs) in weight.chunks(TILE_ROWS).enumerate() {
                if band == bands.len() {
                    bands.push((k, Strip::with_capacity(primes.len() - k)));
                }
                bands[band].1.push(array::from_fn(|row| limbs.get(row).copied().unwrap_or(0)));
            }
            multiply_limbs(&mut weight, prime, base);
            lengths.push(weight.len());
        }
        Self { bands, lengths, base: Divisor::new(base) }
    }

    /// The integers with these digits.
    pub(super) fn convert(&self, octets: &[Digits]) -> Vec<Numbers> {
        let length = |digits: &Digits| self.lengths[digits.strip.len()];
        let start = |digits| {
            (Vec::with_capacity(length(digits) + TILE_ROWS), digits.negative.map(u64::from))
        };
        let mut numbers: Vec<(Vec<[u64; LANES]>, _)> = octets.iter().map(start).collect();
        simd::vectorize(
            #[inline(always)]
            || {
                let (mut active, mut tiles): (Vec<_>, _) =
                    (octets.iter().zip(&mut numbers).collect(), Vec::new());
                let mut bands = self.bands.iter();
                while !active.is_empty() {
                    let band = bands.next();
                    tiles.clear();
                    tiles.extend(active.iter().map(|(digits, _)| {
                        band.map_or_else(Default::default, |(first, strip)| {
                            strip.multiply(&digits.strip, *first)
                        })
                    }));
                    // Each limb waits for a carry, so the octets take turns.
                    for row in 0..TILE_ROWS {
                        for ((_, (limbs, carries)), tile) in active.iter_mut().zip(&tiles) {
                            let mut sum = WideSums::new(&tile[row]);
                            sum.add(carries);
                            let (carry, limb) = sum.divide(self.base);
                            *carries = carry;
                            limbs.push(limb);
                        }
                    }
                    active.retain(|(digits, (limbs, _))| limbs.len() < length(digits));
                }
            },
        );
        let number = |(digits, (mut limbs, _)): (&Digits, (Vec<_>, _))| {
            limbs.truncate(length(digits));
            Numbers { limbs, negative: digits.negative }
        };
        octets.iter().zip(numbers).map(number).collect()
    }
}
