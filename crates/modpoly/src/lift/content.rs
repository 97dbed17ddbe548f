//! Factors that the entries of a table are known to have, so that only the quotients need primes.

use std::{array, iter::successors};

use ff_ext::{__shared::OddWord, UBig, simd};

use super::{
    octet::{LANES, Octet},
    wide::Divisor,
};
use crate::ground::parallel;

/// The most powers that are kept in the base of the output.
const POWERS: usize = 256;

/// A power of one word for each entry.
pub(crate) struct Content {
    pub(super) word: u64,
    /// The exponents count in this unit.
    pub(crate) step: usize,
    pub(super) exponents: Vec<[u16; LANES]>,
    pub(super) largest: u16,
}

impl Content {
    /// Entry k is a multiple of `word`, which no prime of the lift divides, to the power `exponents[k]`.
    ///
    /// An exponent is rounded down to a multiple of [`step`](Self::step), and lowered to the last of its
    /// descending run within an octet. So most octets have one factor.
    pub(crate) fn new(word: u64, exponents: &[usize]) -> Self {
        let step = exponents.iter().max().unwrap_or(&0) / POWERS + 1;
        let octet = |exponents: &[usize]| {
            let mut lowered = [0; LANES];
            let runs = exponents.chunk_by(|a, b| a >= b);
            let least = runs.flat_map(|run| run.iter().map(move |_| run[run.len() - 1] / step));
            lowered.iter_mut().zip(least).for_each(|(slot, least)| *slot = least as u16);
            lowered
        };
        let exponents: Vec<_> = exponents.chunks(LANES).map(octet).collect();
        let largest = exponents.as_flattened().iter().copied().max().unwrap_or(0);
        Self { word, step, exponents, largest }
    }

    /// log₂ of the factor of each entry.
    pub(crate) fn bits(&self) -> impl Iterator<Item = f64> {
        let unit = self.step as f64 * (self.word as f64).log2();
        self.exponents.as_flattened().iter().map(move |&exponent| unit * f64::from(exponent))
    }

    /// The distinct factors modulo `prime`, or their inverses.
    fn powers(&self, prime: u64, inverted: bool) -> Vec<u64> {
        let (modulus, word) = (OddWord::new(prime), self.word % prime);
        let base = if inverted { modulus.invert(word) } else { word };
        let unit = (0..self.step).fold(1, |power, _| modulus.mul(power, base));
        let powers = successors(Some(1), |&power| Some(modulus.mul(power, unit)));
        powers.take(usize::from(self.largest) + 1).collect()
    }

    /// The factors, or their inverses, modulo a prime between 2¹⁶ and 2⁴⁸.
    pub(super) fn on_octets(&self, prime: u64, inverted: bool) -> Scaling<'_> {
        let (modulus, divisor) = (OddWord::new(prime), Divisor::new(prime));
        Scaling {
            exponents: &self.exponents,
            modulus,
            divisor,
            powers: self.powers(prime, inverted),
        }
    }

    /// Multiplies a whole table by the factors, or by their inverses, modulo a prime of any size.
    pub(super) fn scale_words(&self, prime: u64, inverted: bool, residues: &mut [u64]) {
        let (modulus, powers) = (OddWord::new(prime), self.powers(prime, inverted));
        for (residue, &exponent) in residues.iter_mut().zip(self.exponents.as_flattened()) {
            *residue = modulus.mul(*residue, powers[usize::from(exponent)]);
        }
    }

    /// From the residues of entries, which begin at octet `first`, to those of their quotients.
    pub(super) fn divide(&self, prime: u64, first: usize, octets: &mut [Octet]) {
        let inverses = self.on_octets(prime, true);
        simd::vectorize(
            #[inline(always)]
            || {
                for (index, octet) in (first..).zip(octets) {
                    if self.exponents[index] != [0; LANES] {
                        *octet = Octet::new(&inverses.apply(index, octet.words()));
                    }
                }
            },
        );
    }

    /// From the quotients modulo any number to the entries.
    pub(super) fn multiply(&self, modulus: &UBig, table: &mut [UBig]) {
        let unit = UBig::from(self.word).pow(self.step) % modulus;
        let powers = successors(Some(UBig::ONE), |power| Some(power * &unit % modulus));
        let powers: Vec<_> = powers.take(usize::from(self.largest) + 1).collect();
        let octets = table.chunks_mut(LANES).zip(&self.exponents);
        parallel::map(octets, |(entries, exponents)| {
            for (entry, &exponent) in entries.iter_mut().zip(exponents).filter(|pair| *pair.1 > 0) {
                *entry = &*entry * &powers[usize::from(exponent)] % modulus;
            }
        });
    }
}

/// A multiplier modulo one prime for each entry.
pub(super) struct Scaling<'c> {
    exponents: &'c [[u16; LANES]],
    modulus: OddWord,
    divisor: Divisor,
    powers: Vec<u64>,
}

impl Scaling<'_> {
    /// The products for the octet of this number.
    #[inline(always)]
    pub(super) fn apply(&self, index: usize, words: [u64; LANES]) -> [u64; LANES] {
        let exponents = &self.exponents[index];
        let power = |lane: usize| self.powers[usize::from(exponents[lane])];
        if *exponents != [exponents[0]; LANES] {
            array::from_fn(|lane| self.modulus.mul(words[lane], power(lane)))
        } else if exponents[0] > 0 {
            self.divisor.multiply(&words, power(0))
        } else {
            words
        }
    }
}
