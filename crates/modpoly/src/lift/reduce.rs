//! The way back: a table of integers modulo many primes.

use std::array;

use dashu_int::ops::BitTest;
use ff_ext::{
    IBig,
    simd::{self, Strip},
};

use super::{
    octet::{DIGIT_BITS, LANES, TILE_ROWS, binary_digit},
    wide::{Divisor, WideSums},
    word::WordPrime,
};
use crate::ground::parallel;

/// Integers, cut into the digits that a matrix product takes.
pub(crate) struct IntegerTable {
    /// The absolute values of eight entries, and which of them are negative.
    octets: Vec<(Strip<LANES>, [bool; LANES])>,
    len: usize,
    height_bits: u64,
}

impl IntegerTable {
    /// This many primes cost about as much as one.
    pub(crate) const BATCH: usize = TILE_ROWS;

    pub(crate) fn new(entries: &[IBig]) -> Self {
        let octet = |entries: &[IBig]| {
            let len =
                entries.iter().map(|n| n.bit_len() + 1).max().unwrap_or(0).div_ceil(DIGIT_BITS);
            let words: [_; LANES] =
                array::from_fn(|lane| entries.get(lane).map_or(&[][..], |n| n.as_sign_words().1));
            let mut strip = Strip::with_capacity(len);
            strip.extend((0..len).map(|place| words.map(|words| binary_digit(words, place))));
            (strip, array::from_fn(|lane| entries.get(lane).is_some_and(|n| *n < IBig::ZERO)))
        };
        let height_bits = entries.iter().map(|n| n.bit_len() as u64 + 1).max().unwrap_or(0);
        Self {
            octets: parallel::map(entries.chunks(LANES), octet),
            len: entries.len(),
            height_bits,
        }
    }

    /// A bound on log₂ of the absolute values.
    pub(crate) fn height_bits(&self) -> u64 {
        self.height_bits
    }

    /// The table modulo each of some primes between 2¹⁶ and 2⁴⁸.
    pub(crate) fn modulo(&self, primes: &[u64]) -> Vec<Vec<u64>> {
        let digits = self.octets.iter().map(|(strip, _)| strip.len()).max().unwrap_or(0);
        let bands: Vec<_> = primes.chunks(TILE_ROWS).map(|primes| powers(primes, digits)).collect();
        let primes: Vec<_> = primes.iter().map(|&prime| Divisor::new(prime)).collect();
        let mut tables: Vec<_> =
            primes.iter().map(|_| Vec::with_capacity(self.len + LANES)).collect();
        simd::vectorize(
            #[inline(always)]
            || {
                for (strip, negative) in &self.octets {
                    let groups = tables.chunks_mut(TILE_ROWS).zip(primes.chunks(TILE_ROWS));
                    for (band, (tables, primes)) in bands.iter().zip(groups) {
                        for ((sums, table), &prime) in
                            band.multiply(strip, 0).iter().zip(tables).zip(primes)
                        {
                            let (_, mut residues) = WideSums::new(sums).divide(prime);
                            for (residue, &negative) in residues.iter_mut().zip(negative) {
                                let flip = negative & (*residue != 0);
                                *residue = if flip { prime.value - *residue } else { *residue };
                            }
                            table.extend_from_slice(&residues);
                        }
                    }
                }
            },
        );
        tables.iter_mut().for_each(|table| table.truncate(self.len));
        tables
    }
}

/// 2^48k modulo up to six primes, for k < `count`.
fn powers(primes: &[u64], count: usize) -> Strip<TILE_ROWS> {
    let primes: [_; TILE_ROWS] = array::from_fn(|row| WordPrime::new(primes[row % primes.len()]));
    let next = |powers: &[u64; TILE_ROWS]| {
        Some(array::from_fn(|row| primes[row].mul(powers[row], 1 << 48)))
    };
    let mut strip = Strip::with_capacity(count);
    strip.extend(std::iter::successors(Some([1; TILE_ROWS]), next).take(count));
    strip
}
