//! The explicit Chinese remainder theorem: a table modulo m without the table over Z.
//!
//! Both of [its sums](crt) are linear in the residues, so they are one matrix product, which may be taken
//! a few primes at a time.

use std::{array, ops::Range};

use dashu_int::ops::BitTest;
use ff_ext::{
    __shared::{crt, wide_product},
    UBig,
    simd::{self, Strip},
};

use super::{
    octet::{DIGIT_BITS, DIGIT_MASK, LANES, TILE_ROWS, binary_digits, from_binary_digits},
    store::Slab,
};
use crate::ground::parallel;

/// Digits of cᵢ/pᵢ after the point. With 2¹⁵ primes the sum is still right to 2⁻¹²⁹.
const FRACTION_DIGITS: usize = 4;

/// The running sums of eight entries: a row for each digit of the constants.
pub(super) type Tile = [[u128; LANES]; TILE_ROWS];

/// The constants for one list of primes and one modulus.
pub(super) struct Explicit {
    modulus: UBig,
    /// −M mod m.
    correction: UBig,
    /// For each prime, the digits of cᵢ/pᵢ and then those of cᵢM/pᵢ mod m.
    constants: Vec<Vec<u64>>,
    /// An entry is accepted if |x|/M is below 2 to minus this power.
    margin_bits: u64,
}

impl Explicit {
    pub(super) fn new(primes: &[u64], modulus: &UBig, margin_bits: u64) -> Self {
        let mut weights = crt::weights(primes, modulus);
        let correction = weights.pop().expect("the last weight is that of r");
        let digits = |((&prime, inverse), weight): ((&u64, u64), UBig)| {
            let fraction = (UBig::from(inverse) << (FRACTION_DIGITS * DIGIT_BITS)) / prime;
            let mut digits = binary_digits(&fraction);
            digits.resize(FRACTION_DIGITS, 0);
            digits.extend(binary_digits(&(weight * inverse % modulus)));
            digits
        };
        let inverses = primes.iter().zip(crt::cofactor_inverses(primes, &UBig::ONE));
        let constants = inverses.zip(weights).map(digits).collect();
        Self { modulus: modulus.clone(), correction, constants, margin_bits }
    }

    /// How many tiles hold the sums of eight entries.
    pub(super) fn tiles_per_octet(modulus: &UBig) -> usize {
        (FRACTION_DIGITS + modulus.bit_len().div_ceil(DIGIT_BITS)).div_ceil(TILE_ROWS)
    }

    /// Empty sums for so many octets.
    pub(super) fn sums(&self, octets: usize) -> Vec<Tile> {
        vec![[[0; LANES]; TILE_ROWS]; octets * Self::tiles_per_octet(&self.modulus)]
    }

    /// Adds the terms of the primes with these indices, whose residues are in `slab`.
    pub(super) fn accumulate(&self, primes: Range<usize>, slab: &Slab<'_>, sums: &mut [Tile]) {
        const BLOCK: usize = 16;
        let tiles = Self::tiles_per_octet(&self.modulus);
        let strip = |tile: usize| {
            let mut strip = Strip::with_capacity(primes.len());
            for digits in &self.constants[primes.clone()] {
                let digit = |row| digits.get(TILE_ROWS * tile + row).copied().unwrap_or(0);
                strip.push(array::from_fn(digit));
            }
            strip
        };
        let strips: Vec<Strip<TILE_ROWS>> = (0..tiles).map(strip).collect();
        parallel::map(sums.chunks_mut(BLOCK * tiles).enumerate(), |(index, sums)| {
            let block = slab.block(BLOCK * index..BLOCK * index + sums.len() / tiles);
            let mut columns = Strip::with_capacity(primes.len());
            for (octet, sums) in sums.chunks_mut(tiles).enumerate() {
                columns.clear();
                simd::vectorize(
                    #[inline(always)]
                    || {
                        for prime in 0..primes.len() {
                            columns.push(block.octet(prime, octet).words());
                        }
                    },
                );
                for (sum, strip) in sums.iter_mut().zip(&strips) {
                    let terms = strip.multiply(&columns, 0).map(|sums| sums.values());
                    for (sum, term) in sum.as_flattened_mut().iter_mut().zip(terms.as_flattened()) {
                        *sum += term;
                    }
                }
            }
        });
    }

    /// The entries modulo m, padding included; `None` if one is too large for the primes.
    pub(super) fn finish(&self, sums: &[Tile]) -> Option<Vec<UBig>> {
        let tiles = Self::tiles_per_octet(&self.modulus);
        let entry = |index| {
            self.entry(sums[index / LANES * tiles..][..tiles].as_flattened(), index % LANES)
        };
        parallel::map_range(sums.len() / tiles * LANES, 256, entry).into_iter().collect()
    }

    fn entry(&self, rows: &[[u128; LANES]], lane: usize) -> Option<UBig> {
        let (fraction_rows, value_rows) = rows.split_at(FRACTION_DIGITS);
        let (mut whole, mut fraction) = (0u128, 0u128);
        for row in fraction_rows {
            whole += row[lane];
            fraction = fraction >> DIGIT_BITS | whole << (128 - DIGIT_BITS);
            whole >>= DIGIT_BITS;
        }
        if (fraction as i128).unsigned_abs() >> (128 - self.margin_bits) != 0 {
            return None;
        }
        let nearest = (whole + (fraction >> 127)) as u64;
        if let (Ok(modulus), Ok(correction)) =
            (u64::try_from(&self.modulus), u64::try_from(&self.correction))
        {
            let modulus = u128::from(modulus);
            let value = value_rows[0][lane] + ((value_rows[1][lane] % modulus) << DIGIT_BITS);
            return Some(((value + wide_product(nearest, correction)) % modulus).into());
        }
        let mut carry = 0;
        let value = from_binary_digits((0..value_rows.len() + 2).map(|place| {
            let sum = carry + value_rows.get(place).map_or(0, |row| row[lane]);
            carry = sum >> DIGIT_BITS;
            sum as u64 & DIGIT_MASK
        }));
        Some((value + &self.correction * nearest) % &self.modulus)
    }
}
