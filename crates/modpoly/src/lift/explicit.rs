//! The explicit Chinese remainder theorem: a table modulo m without the table over Z.
//!
//! Both of [its sums](crt) are linear in the residues, so they are one matrix product, which may be taken
//! a few primes at a time.

use std::{array, ops::Range};

use dashu_int::{fast_div::ConstDivisor, ops::BitTest};
use ff_ext::{
    __shared::{crt, wide_product},
    UBig,
    simd::{self, Strip, Sums},
};

use super::{
    octet::{DIGIT_BITS, DIGIT_MASK, LANES, TILE_ROWS, binary_digits, from_digits},
    store::{Block, Slab},
};
use crate::ground::parallel;

/// Digits of cᵢ/pᵢ after the point. With 2¹⁵ primes the sum is still right to 2⁻¹²⁹.
const FRACTION_DIGITS: usize = 4;

/// Octets that one thread sums together.
const BLOCK: usize = 16;

/// The running sums of eight entries: a row for each digit of the constants. No carry passes between
/// the two parts of a sum, which have room for 2¹² batches of primes.
pub(super) type Tile = [Sums; TILE_ROWS];

/// Σ yᵢM/pᵢ − rM modulo m for some primes, where r is the integer nearest to Σ yᵢ/pᵢ; and what is left of
/// that sum, in units of 2⁻¹²⁸.
pub(super) type Part = (UBig, i128);

/// The constants for one list of primes and one modulus.
pub(super) struct Explicit {
    modulus: UBig,
    divisor: ConstDivisor,
    /// The digits of −M mod m, as many as m has.
    correction: Vec<u64>,
    /// For each prime, the digits of cᵢ/pᵢ and then those of cᵢM/pᵢ mod m.
    constants: Vec<Vec<u64>>,
    /// An entry is accepted if |x|/M is below 2 to minus this power.
    margin_bits: u64,
}

impl Explicit {
    pub(super) fn new(primes: &[u64], modulus: &UBig, margin_bits: u64) -> Self {
        Self::among(primes, &UBig::ONE, modulus, margin_bits)
    }

    /// For some of the primes, where the others have the product `outside`. A prime of more than one digit has two
    /// terms, one for each digit of its residues.
    pub(super) fn among(primes: &[u64], outside: &UBig, modulus: &UBig, margin_bits: u64) -> Self {
        let (mut weights, others) = (crt::weights(primes, modulus), outside % modulus);
        weights
            .iter_mut()
            .filter(|_| !outside.is_one())
            .for_each(|weight| *weight = &*weight * &others % modulus);
        let mut correction = binary_digits(&weights.pop().expect("the last weight is that of r"));
        correction.resize(modulus.bit_len().div_ceil(DIGIT_BITS), 0);
        let mut constants = Vec::with_capacity(primes.len());
        for ((&prime, inverse), weight) in
            primes.iter().zip(crt::cofactor_inverses(primes, outside)).zip(weights)
        {
            let high = (prime > DIGIT_MASK)
                .then(|| (wide_product(inverse, 1 << DIGIT_BITS) % u128::from(prime)) as u64);
            for factor in [inverse].into_iter().chain(high) {
                let mut digits = binary_digits(
                    &((UBig::from(factor) << (FRACTION_DIGITS * DIGIT_BITS)) / prime),
                );
                digits.resize(FRACTION_DIGITS, 0);
                digits.extend(binary_digits(&(&weight * factor % modulus)));
                constants.push(digits);
            }
        }
        let divisor = ConstDivisor::new(modulus.clone());
        Self { modulus: modulus.clone(), divisor, correction, constants, margin_bits }
    }

    /// How many tiles hold the sums of eight entries.
    pub(super) fn tiles_per_octet(modulus: &UBig) -> usize {
        (FRACTION_DIGITS + modulus.bit_len().div_ceil(DIGIT_BITS)).div_ceil(TILE_ROWS)
    }

    /// Empty sums for so many octets.
    pub(super) fn sums(&self, octets: usize) -> Vec<Tile> {
        vec![Tile::default(); octets * Self::tiles_per_octet(&self.modulus)]
    }

    /// Adds the terms of the primes with these indices, whose residues are in `slab`.
    pub(super) fn accumulate(&self, primes: Range<usize>, slab: &Slab<'_>, sums: &mut [Tile]) {
        let (tiles, strips) = (Self::tiles_per_octet(&self.modulus), self.strips(primes));
        parallel::map(sums.chunks_mut(BLOCK * tiles).enumerate(), |(index, sums)| {
            add_terms(
                &strips,
                &slab.block(BLOCK * index..BLOCK * index + sums.len() / tiles),
                sums,
            );
        });
    }

    /// The entries modulo m, padding included; `None` if one is too large for the primes.
    pub(super) fn finish(&self, sums: &[Tile]) -> Option<Vec<UBig>> {
        let blocks = sums.chunks(BLOCK * Self::tiles_per_octet(&self.modulus));
        joined(parallel::try_map(blocks, |sums| self.finish_block(sums)))
    }

    /// What the sums of some of the primes give for the first `len` entries.
    pub(super) fn parts(&self, sums: &[Tile], len: usize) -> Vec<Part> {
        let tiles = Self::tiles_per_octet(&self.modulus);
        parallel::map_range(len, 256, |k| {
            self.part(sums[k / LANES * tiles..][..tiles].as_flattened(), k % LANES)
        })
    }

    /// The entries from the residues of so many octets at all the primes, without keeping the sums.
    pub(super) fn entries(&self, slab: &Slab<'_>, octets: usize) -> Option<Vec<UBig>> {
        let strips = self.strips(0..self.constants.len());
        joined(parallel::try_map((0..octets).step_by(BLOCK), |start| {
            let block = slab.block(start..octets.min(start + BLOCK));
            let mut sums = self.sums(block.octets());
            add_terms(&strips, &block, &mut sums);
            self.finish_block(&sums)
        }))
    }

    /// The constants of these primes, for each tile.
    fn strips(&self, primes: Range<usize>) -> Vec<Strip<TILE_ROWS>> {
        let strip = |tile: usize| {
            let mut strip = Strip::with_capacity(primes.len());
            for digits in &self.constants[primes.clone()] {
                let digit = |row| digits.get(TILE_ROWS * tile + row).copied().unwrap_or(0);
                strip.push(array::from_fn(digit));
            }
            strip
        };
        (0..Self::tiles_per_octet(&self.modulus)).map(strip).collect()
    }

    fn finish_block(&self, sums: &[Tile]) -> Result<Vec<UBig>, TooLarge> {
        let tiles = Self::tiles_per_octet(&self.modulus);
        let mut entries = Vec::with_capacity(sums.len() / tiles * LANES);
        for sums in sums.chunks(tiles) {
            for lane in 0..LANES {
                let (entry, fraction) = self.part(sums.as_flattened(), lane);
                if fraction.unsigned_abs() >> (128 - self.margin_bits) != 0 {
                    return Err(TooLarge);
                }
                entries.push(entry);
            }
        }
        Ok(entries)
    }

    fn part(&self, rows: &[Sums], lane: usize) -> Part {
        let sum = |row: &Sums| (u128::from(row.high[lane]) << 52) + u128::from(row.low[lane]);
        let (fraction_rows, value_rows) = rows.split_at(FRACTION_DIGITS);
        let (mut whole, mut fraction) = (0u128, 0u128);
        for row in fraction_rows {
            whole += sum(row);
            fraction = fraction >> DIGIT_BITS | whole << (128 - DIGIT_BITS);
            whole >>= DIGIT_BITS;
        }
        let nearest = (whole + (fraction >> 127)) as u64;
        let term = |place: usize| {
            let digit = self.correction.get(place);
            digit.map_or(0, |&digit| sum(&value_rows[place]) + wide_product(nearest, digit))
        };
        if let Ok(modulus) = u64::try_from(&self.modulus).map(u128::from) {
            return (
                ((term(0) + ((term(1) % modulus) << DIGIT_BITS)) % modulus).into(),
                fraction as i128,
            );
        }
        let mut carry = 0;
        let digits = (0..self.correction.len() + 2).map(|place| {
            let sum = carry + term(place);
            carry = sum >> DIGIT_BITS;
            sum as u64 & DIGIT_MASK
        });
        (from_digits(DIGIT_BITS, digits) % &self.divisor, fraction as i128)
    }
}

/// An entry is too large for the primes.
struct TooLarge;

fn joined(blocks: Result<Vec<Vec<UBig>>, TooLarge>) -> Option<Vec<UBig>> {
    let blocks = blocks.ok()?;
    let mut entries = Vec::with_capacity(blocks.iter().map(Vec::len).sum());
    blocks.into_iter().for_each(|block| entries.extend(block));
    Some(entries)
}

/// Adds the products of the residues with the constants of each tile.
fn add_terms(strips: &[Strip<TILE_ROWS>], block: &Block, sums: &mut [Tile]) {
    let primes = strips[0].len();
    let mut columns = Strip::with_capacity(primes);
    simd::vectorize(
        #[inline(always)]
        || {
            for (octet, sums) in sums.chunks_mut(strips.len()).enumerate() {
                columns.clear();
                for prime in 0..primes {
                    columns.push(block.octet(prime, octet).words());
                }
                for (sums, strip) in sums.iter_mut().zip(strips) {
                    for (sum, term) in sums.iter_mut().zip(&strip.multiply(&columns, 0)) {
                        for lane in 0..LANES {
                            sum.high[lane] += term.high[lane];
                            sum.low[lane] += term.low[lane];
                        }
                    }
                }
            }
        },
    );
}
