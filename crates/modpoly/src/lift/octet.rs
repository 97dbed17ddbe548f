//! Residues at rest: six bytes each, in groups of eight.

use std::array;

use dashu_int::{Word, ops::BitTest};
use ff_ext::{
    UBig,
    simd::{self, Reals},
};

use super::content::Scaling;

/// Entries in an [`Octet`], and columns in a tile.
pub(crate) const LANES: usize = 8;

/// Rows in a tile.
pub(crate) const TILE_ROWS: usize = 6;

/// Bits in a residue or a binary digit.
pub(super) const DIGIT_BITS: usize = 48;

/// A residue enters a product of doubles in two halves of so many bits.
pub(super) const HALF_BITS: usize = DIGIT_BITS / 2;

pub(super) const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

const WORD_BITS: usize = Word::BITS as usize;

/// Eight consecutive entries of a table modulo one prime.
#[derive(Clone, Copy)]
pub(super) struct Octet {
    low: [u32; LANES],
    high: [u16; LANES],
}

impl Octet {
    pub(super) const BYTES: usize = 48;

    #[inline(always)]
    pub(super) fn new(words: &[u64; LANES]) -> Self {
        Self { low: words.map(|word| word as u32), high: words.map(|word| (word >> 32) as u16) }
    }

    /// A whole table, perhaps with a `scaling`, and padded with zeros.
    pub(super) fn pack(table: &[u64], scaling: Option<&Scaling<'_>>) -> Vec<Self> {
        let (whole, rest) = table.as_chunks();
        let last = array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0));
        let mut octets = Vec::with_capacity(table.len().div_ceil(LANES));
        simd::vectorize(
            #[inline(always)]
            || {
                for index in 0..table.len().div_ceil(LANES) {
                    let mut words = *whole.get(index).unwrap_or(&last);
                    if let Some(scaling) = scaling {
                        words = scaling.apply(index, words);
                    }
                    octets.push(Self::new(&words));
                }
            },
        );
        octets
    }

    #[inline(always)]
    pub(super) fn words(&self) -> [u64; LANES] {
        let mut words = [0; LANES];
        for (lane, word) in words.iter_mut().enumerate() {
            *word = u64::from(self.high[lane]) << 32 | u64::from(self.low[lane]);
        }
        words
    }

    /// The low and the high halves of a vector of entries, from number `first`.
    #[inline(always)]
    pub(super) fn halves<V: Reals>(&self, first: usize) -> [V; 2] {
        let (low, high) = (&self.low[first..][..V::WIDTH], &self.high[first..][..V::WIDTH]);
        let mut halves = [V::splat(0.0); 2];
        for lane in 0..V::WIDTH {
            let upper = low[lane] >> HALF_BITS | u32::from(high[lane]) << (32 - HALF_BITS);
            halves[0].lanes_mut()[lane] = f64::from((low[lane] % (1 << HALF_BITS)) as i32);
            halves[1].lanes_mut()[lane] = f64::from(upper as i32);
        }
        halves
    }

    /// Each entry as six little-endian bytes.
    pub(super) fn to_bytes(self) -> [u8; Self::BYTES] {
        let mut bytes = [0; Self::BYTES];
        for (slot, word) in bytes.chunks_exact_mut(6).zip(self.words()) {
            slot.copy_from_slice(&word.to_le_bytes()[..6]);
        }
        bytes
    }

    pub(super) fn from_bytes(bytes: &[u8; Self::BYTES]) -> Self {
        Self::new(&array::from_fn(|lane| {
            let mut word = [0; 8];
            word[..6].copy_from_slice(&bytes[6 * lane..][..6]);
            u64::from_le_bytes(word)
        }))
    }
}

/// Digit number `place`, in base 2⁴⁸, of the integer with these words.
#[inline]
pub(super) fn binary_digit(words: &[Word], place: usize) -> u64 {
    let (first, shift) = (place * DIGIT_BITS / WORD_BITS, place * DIGIT_BITS % WORD_BITS);
    let word =
        |k: usize| words.get(first + k).map_or(0, |&word| u128::from(word) << (k * WORD_BITS));
    ((0..128 / WORD_BITS).map(word).sum::<u128>() >> shift) as u64 & DIGIT_MASK
}

/// The digits of `n` in base 2⁴⁸, least significant first.
pub(super) fn binary_digits(n: &UBig) -> Vec<u64> {
    (0..n.bit_len().div_ceil(DIGIT_BITS)).map(|place| binary_digit(n.as_words(), place)).collect()
}

/// The integer with these digits of so many bits, up to 64, least significant first.
#[inline]
pub(super) fn from_digits(bits: usize, digits: impl ExactSizeIterator<Item = u64>) -> UBig {
    let mut words = Vec::with_capacity(bits * digits.len() / WORD_BITS + 1);
    let (mut pending, mut filled) = (0u128, 0);
    for digit in digits {
        (pending, filled) = (pending | u128::from(digit) << filled, filled + bits);
        while filled >= WORD_BITS {
            words.push(pending as Word);
            (pending, filled) = (pending >> WORD_BITS, filled - WORD_BITS);
        }
    }
    words.push(pending as Word);
    UBig::from_words(&words)
}
