//! The way back: a table of integers modulo many primes.

use std::{
    array,
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use dashu_int::Word;
use ff_ext::{
    __shared::OddWord,
    IBig,
    simd::{self, Strip},
};

use super::{
    Content,
    numbers::Numbers,
    octet::{DIGIT_BITS, DIGIT_MASK, LANES, Octet, TILE_ROWS, binary_digit},
    radix::{Base, Binary, Form},
    wide::Divisor,
};
use crate::ground::parallel;

/// Integers, cut into the digits that a matrix product takes.
pub(super) struct Digits {
    /// The absolute values of eight entries, and which of them are negative.
    octets: Vec<(Strip<LANES>, [bool; LANES])>,
    /// The length of each.
    bits: Vec<u32>,
}

impl Digits {
    pub(super) fn extend(&mut self, run: Self) {
        self.octets.extend(run.octets);
        self.bits.extend(run.bits);
    }
}

impl Form for Digits {
    const BASE: Base = Binary::BASE;

    fn with_capacity(octets: usize, _: usize) -> Self {
        Self { octets: Vec::with_capacity(octets), bits: Vec::with_capacity(LANES * octets) }
    }

    fn append(&mut self, Numbers { limbs, negative }: &Numbers, count: usize) {
        const LIMB_BITS: usize = Digits::BASE.value.ilog2() as usize;
        let bits: [_; LANES] = array::from_fn(|lane| {
            let top = limbs.iter().rposition(|limb| limb[lane] != 0);
            top.map_or(0, |top| (LIMB_BITS * top) as u32 + limbs[top][lane].ilog2() + 1)
        });
        let len = (bits.into_iter().max().unwrap_or(0) as usize).div_ceil(DIGIT_BITS);
        let mut strip = Strip::with_capacity(len);
        simd::vectorize(
            #[inline(always)]
            || {
                for start in (0..len).map(|place| place * DIGIT_BITS) {
                    let (first, shift, mut digit) =
                        (start / LIMB_BITS, start % LIMB_BITS, [0; LANES]);
                    // The fourth limb loses only bits that belong to the next digit.
                    for (k, limb) in limbs[first..].iter().take(4).enumerate() {
                        for (digit, &limb) in digit.iter_mut().zip(limb) {
                            *digit |= u64::from(limb as u32) << (LIMB_BITS * k) >> shift;
                        }
                    }
                    strip.push(digit.map(|digit| digit & DIGIT_MASK));
                }
            },
        );
        self.octets.push((strip, *negative));
        self.bits.extend(&bits[..count]);
    }
}

/// A table of integers, to be reduced.
pub(crate) struct IntegerTable {
    quotients: Digits,
    /// The table is these quotients times this.
    content: Option<Arc<Content>>,
    /// The residues of the quotients from which they were lifted. Each serves once, and is then freed.
    known: Mutex<HashMap<u64, Vec<Octet>>>,
}

impl IntegerTable {
    /// This many primes cost about as much as one.
    pub(crate) const BATCH: usize = TILE_ROWS;

    pub(crate) fn new(entries: &[IBig]) -> Self {
        let octet = |entries: &[IBig]| {
            let len = (entries.iter().map(size).max().unwrap_or(0) as usize).div_ceil(DIGIT_BITS);
            let words: [_; LANES] =
                array::from_fn(|lane| entries.get(lane).map_or(&[][..], |n| n.as_sign_words().1));
            let mut strip = Strip::with_capacity(len);
            strip.extend((0..len).map(|place| words.map(|words| binary_digit(words, place))));
            (strip, array::from_fn(|lane| entries.get(lane).is_some_and(|n| *n < IBig::ZERO)))
        };
        let octets = parallel::map(entries.chunks(LANES), octet);
        let digits = Digits { octets, bits: entries.iter().map(size).collect() };
        Self::of_quotients(digits, None, HashMap::new())
    }

    pub(super) fn of_quotients(
        quotients: Digits,
        content: Option<Arc<Content>>,
        known: HashMap<u64, Vec<Octet>>,
    ) -> Self {
        Self { quotients, content, known: Mutex::new(known) }
    }

    /// A bound on log₂ of the absolute value of each entry.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = f64> {
        let mut factors = self.content.iter().flat_map(|content| content.bits());
        self.quotients.bits.iter().map(move |&bits| match (bits, factors.next()) {
            (0, _) => f64::NEG_INFINITY,
            (_, factor) => f64::from(bits) + factor.unwrap_or(0.0),
        })
    }

    /// A bound on all of those.
    pub(crate) fn height_bits(&self) -> u64 {
        self.sizes().fold(0.0, f64::max).ceil() as u64 + 1
    }

    /// The table modulo each of some primes between 2¹⁶ and 2⁴⁸.
    pub(crate) fn modulo(&self, primes: &[u64]) -> Vec<Vec<u64>> {
        let take = |prime| self.known.lock().unwrap_or_else(PoisonError::into_inner).remove(prime);
        let known: Vec<_> = primes.iter().map(take).collect();
        let others = primes.iter().zip(&known).filter(|pair| pair.1.is_none());
        let mut reduced = self.reduce(&others.map(|pair| *pair.0).collect::<Vec<_>>()).into_iter();
        let table = |(&prime, known): (&u64, Option<Vec<Octet>>)| {
            let scaling = self.content.as_ref().map(|content| content.on_octets(prime, false));
            let octets = simd::vectorize(
                #[inline(always)]
                || {
                    let mut octets = match known {
                        Some(known) => known.iter().map(Octet::words).collect(),
                        None => reduced.next().unwrap_or_default(),
                    };
                    if let Some(scaling) = scaling {
                        for (index, words) in octets.iter_mut().enumerate() {
                            *words = scaling.apply(index, *words);
                        }
                    }
                    octets
                },
            );
            let mut table = octets.into_flattened();
            table.truncate(self.quotients.bits.len());
            table
        };
        primes.iter().zip(known).map(table).collect()
    }

    /// The quotients modulo each prime.
    fn reduce(&self, primes: &[u64]) -> Vec<Vec<[u64; LANES]>> {
        let digits = self.quotients.octets.iter().map(|(strip, _)| strip.len()).max().unwrap_or(0);
        let bands: Vec<_> = primes.chunks(TILE_ROWS).map(|primes| powers(primes, digits)).collect();
        let primes: Vec<_> = primes.iter().map(|&prime| Divisor::new(prime)).collect();
        // A caller may append a zero.
        let mut tables: Vec<_> =
            primes.iter().map(|_| Vec::with_capacity(self.quotients.octets.len() + 1)).collect();
        simd::vectorize(
            #[inline(always)]
            || {
                for (strip, negative) in &self.quotients.octets {
                    let groups = tables.chunks_mut(TILE_ROWS).zip(primes.chunks(TILE_ROWS));
                    for (band, (tables, primes)) in bands.iter().zip(groups) {
                        for ((sums, table), &prime) in
                            band.multiply(strip, 0).iter().zip(tables).zip(primes)
                        {
                            let mut residues = prime.reduce(sums);
                            for (residue, &negative) in residues.iter_mut().zip(negative) {
                                let flip = negative & (*residue != 0);
                                *residue = if flip { prime.value - *residue } else { *residue };
                            }
                            table.push(residues);
                        }
                    }
                }
            },
        );
        tables
    }
}

/// The bits of the absolute value.
fn size(n: &IBig) -> u32 {
    let words = n.as_sign_words().1;
    words.last().map_or(0, |top| words.len() as u32 * Word::BITS - top.leading_zeros())
}

/// 2^48k modulo up to six primes, for k < `count`.
fn powers(primes: &[u64], count: usize) -> Strip<TILE_ROWS> {
    let primes: [_; TILE_ROWS] = array::from_fn(|row| OddWord::new(primes[row % primes.len()]));
    let next = |powers: &[u64; TILE_ROWS]| {
        Some(array::from_fn(|row| primes[row].mul(powers[row], 1 << 48)))
    };
    let mut strip = Strip::with_capacity(count);
    strip.extend(std::iter::successors(Some([1; TILE_ROWS]), next).take(count));
    strip
}
