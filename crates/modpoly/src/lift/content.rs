//! Factors that the entries of a table are known to have, so that only the quotients need primes.

use std::array;

use ff_ext::simd::{self, Strip};

use super::{
    join::Limbs,
    octet::{LANES, Octet, TILE_ROWS},
    radix::Numbers,
    tree::Carrier,
    wide::{Divisor, WideSums},
    word::{WordPrime, multiply_limbs},
};

/// The most powers that are kept in the base of the output.
const POWERS: usize = 256;

/// A power of one word for each entry.
pub(crate) struct Content {
    word: u64,
    /// The exponents count in this unit.
    step: usize,
    exponents: Vec<[u16; LANES]>,
    largest: u16,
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

    pub(crate) fn step(&self) -> usize {
        self.step
    }

    /// The powers of `base` that stand for the factors, modulo a prime.
    fn powers(&self, prime: WordPrime, base: u64) -> Vec<u64> {
        let unit = (0..self.step).fold(1, |power, _| prime.mul(power, base));
        let powers = std::iter::successors(Some(1), |&power| Some(prime.mul(power, unit)));
        powers.take(usize::from(self.largest) + 1).collect()
    }

    /// From the residues of entries, which begin at octet `first`, to those of their quotients.
    pub(super) fn divide(&self, prime: u64, first: usize, octets: &mut [Octet]) {
        let (modulus, divisor) = (WordPrime::new(prime), Divisor::new(prime));
        let inverses = self.powers(modulus, modulus.invert(self.word % prime));
        simd::vectorize(
            #[inline(always)]
            || {
                for (octet, exponents) in octets.iter_mut().zip(&self.exponents[first..]) {
                    let inverse = |lane: usize| inverses[usize::from(exponents[lane])];
                    if *exponents != [exponents[0]; LANES] {
                        let words = octet.words();
                        *octet = Octet::new(&array::from_fn(|k| modulus.mul(words[k], inverse(k))));
                    } else if exponents[0] > 0 {
                        let mut product = WideSums::default();
                        product.add_products(&octet.words(), inverse(0));
                        *octet = Octet::new(&product.divide(divisor).1);
                    }
                }
            },
        );
    }

    /// The way back, on the words of a whole table.
    pub(super) fn multiply(&self, prime: u64, residues: &mut [u64]) {
        let modulus = WordPrime::new(prime);
        let powers = self.powers(modulus, self.word);
        for (residue, &exponent) in residues.iter_mut().zip(self.exponents.as_flattened()) {
            *residue = modulus.mul(*residue, powers[usize::from(exponent)]);
        }
    }
}

/// The factors in the base of the output.
pub(super) struct Factors<'c> {
    content: &'c Content,
    base: u64,
    factors: Vec<Factor>,
}

struct Factor {
    /// Its lowest limbs that vanish, which is most of its power of 2 or of 10.
    zeros: usize,
    /// The number of the others.
    len: usize,
    /// They come reversed, and each row one place later than the last.
    band: Strip<TILE_ROWS>,
}

impl<'c> Factors<'c> {
    pub(super) fn new(content: &'c Content, base: u64) -> Self {
        let (mut limbs, mut zeros) = (vec![1], 0);
        let factor = |_| {
            let (len, mut band) = (limbs.len(), Strip::with_capacity(limbs.len() + TILE_ROWS));
            let limb = |place: usize| limbs.get(place).copied().unwrap_or(0);
            let column = |k: usize| array::from_fn(|row| limb((row + len - 1).wrapping_sub(k)));
            band.extend((0..len + TILE_ROWS - 1).map(column));
            let factor = Factor { zeros, len, band };
            (0..content.step).for_each(|_| multiply_limbs(&mut limbs, content.word, base));
            zeros += limbs.drain(..limbs.iter().take_while(|&&limb| limb == 0).count()).count();
            factor
        };
        Self { content, base, factors: (0..=content.largest).map(factor).collect() }
    }

    /// The most limbs that a factor adds.
    pub(super) fn most_limbs(&self) -> usize {
        self.factors.last().map_or(0, |factor| factor.zeros + factor.len)
    }

    /// From the quotients of one octet to its entries.
    pub(super) fn restore(&self, octet: usize, Numbers { limbs, .. }: &mut Numbers) {
        let exponents = &self.content.exponents[octet];
        if *exponents == [exponents[0]; LANES] {
            if exponents[0] > 0 {
                *limbs = self.product(limbs, exponents[0]);
            }
            return;
        }
        let (mut merged, mut first) = (Limbs::new(), 0);
        for run in exponents.chunk_by(|a, b| a == b) {
            let (product, lanes) = (self.product(limbs, run[0]), first..first + run.len());
            merged.resize(merged.len().max(product.len()), [0; LANES]);
            for (merged, limb) in merged.iter_mut().zip(&product) {
                merged[lanes.clone()].copy_from_slice(&limb[lanes.clone()]);
            }
            first = lanes.end;
        }
        *limbs = merged;
    }

    fn product(&self, limbs: &Limbs, exponent: u16) -> Limbs {
        let Factor { zeros, len, band } = &self.factors[usize::from(exponent)];
        let total = zeros + len + limbs.len();
        let mut padded = Strip::with_capacity(len + limbs.len());
        let mut product = Carrier::new(self.base, total + TILE_ROWS);
        product.limbs.resize(*zeros, [0; LANES]);
        simd::vectorize(
            #[inline(always)]
            || {
                padded.extend((1..*len).map(|_| [0; LANES]));
                padded.extend(limbs.iter().copied());
                for first in (0..len + limbs.len()).step_by(TILE_ROWS) {
                    for sums in &band.multiply(&padded, first) {
                        product.push(WideSums::new(sums));
                    }
                }
            },
        );
        product.limbs.truncate(total);
        product.limbs
    }
}
