//! From mixed-radix digits to binary integers or decimal text, by one more matrix product.

use std::{array, marker::PhantomData, ops::Range};

use ff_ext::{
    IBig,
    simd::{self, Strip},
};

use super::{
    garner::Digits,
    octet::{DIGIT_BITS, LANES, TILE_ROWS, from_binary_digits},
    wide::{Divisor, WideSums, divide_small},
    word::{WordPrime, product},
};

/// A positional system, and the form in which it delivers a run of integers.
pub(crate) trait Radix: Send + Sync {
    /// The base, at most 2⁴⁸.
    const BASE: u64;

    /// An empty run with room for so many octets, which have so many limbs together.
    fn with_capacity(octets: usize, limbs: usize) -> Self;

    /// Appends the first `count` of eight integers, whose limbs come least significant first.
    fn append(&mut self, limbs: &[[u64; LANES]], negative: [bool; LANES], count: usize);
}

/// Big integers.
pub(crate) struct Binary(pub(crate) Vec<IBig>);

impl Radix for Binary {
    const BASE: u64 = 1 << DIGIT_BITS;

    fn with_capacity(octets: usize, _: usize) -> Self {
        Self(Vec::with_capacity(LANES * octets))
    }

    fn append(&mut self, limbs: &[[u64; LANES]], negative: [bool; LANES], count: usize) {
        self.0.extend((0..count).map(|lane| {
            let magnitude = IBig::from(from_binary_digits(limbs.iter().map(|limb| limb[lane])));
            if negative[lane] { -magnitude } else { magnitude }
        }));
    }
}

/// Signed decimal numerals.
pub(crate) struct Decimal {
    text: Vec<u8>,
    numerals: Vec<Range<usize>>,
    /// Room for the text of each limb, as two words in each lane.
    halves: Vec<[[u64; LANES]; 2]>,
}

impl Decimal {
    const DIGITS: usize = 14;

    pub(crate) fn numerals(&self) -> impl Iterator<Item = &[u8]> {
        self.numerals.iter().map(|range| &self.text[range.clone()])
    }
}

/// The eight digits of `n` < 10⁸ as little-endian text, by halving all fields of one word three times.
#[inline(always)]
fn eight_digits(n: u64) -> u64 {
    let upper = ((n as u32 as u64) * 109_951_163) >> 40;
    let fours = upper | (n - 10_000 * upper) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let pairs = (fours - 100 * hundreds) << 16 | hundreds;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    (pairs - 10 * tens) << 8 | tens | 0x3030_3030_3030_3030
}

impl Radix for Decimal {
    const BASE: u64 = 10u64.pow(Self::DIGITS as u32);

    fn with_capacity(octets: usize, limbs: usize) -> Self {
        let text = Vec::with_capacity(LANES * (2 * octets + Self::DIGITS * limbs));
        Self { text, numerals: Vec::with_capacity(LANES * octets), halves: Vec::new() }
    }

    fn append(&mut self, limbs: &[[u64; LANES]], negative: [bool; LANES], count: usize) {
        // A limb is written as sixteen digits, and the next overwrites its two leading zeros.
        let (start, width) = (self.text.len(), 2 + Self::DIGITS * limbs.len());
        self.text.resize(start + LANES * width, b'0');
        let text = &mut self.text[start..];
        self.halves.resize(limbs.len(), Default::default());
        simd::vectorize(
            #[inline(always)]
            || {
                for (limb, halves) in limbs.iter().zip(&mut self.halves) {
                    let (upper, lower) = divide_small(limb, Divisor::new(100_000_000));
                    for lane in 0..LANES {
                        halves[0][lane] = eight_digits(upper[lane]);
                        halves[1][lane] = eight_digits(lower[lane]);
                    }
                }
            },
        );
        for (lane, text) in text.chunks_exact_mut(width).enumerate().take(count) {
            for (place, [upper, lower]) in self.halves.iter().rev().enumerate().rev() {
                let slot = &mut text[Self::DIGITS * place..][..16];
                slot[..8].copy_from_slice(&upper[lane].to_le_bytes());
                slot[8..].copy_from_slice(&lower[lane].to_le_bytes());
            }
            let mut first = text.iter().position(|&digit| digit != b'0').unwrap_or(width - 1);
            if negative[lane] {
                first -= 1;
                text[first] = b'-';
            }
            self.numerals.push(start + lane * width + first..start + (lane + 1) * width);
        }
    }
}

/// The limbs of the weights Pₖ = p₀⋯pₖ₋₁ in one radix.
pub(super) struct Converter<R> {
    /// For six limbs: the first k whose Pₖ reaches them, and their values from that k on.
    bands: Vec<(usize, Strip<TILE_ROWS>)>,
    /// How many limbs Pₖ has.
    lengths: Vec<usize>,
    check_prime: WordPrime,
    /// The powers of the base modulo the check prime.
    powers: Vec<u64>,
    radix: PhantomData<R>,
}

impl<R: Radix> Converter<R> {
    pub(super) fn new(primes: &[u64], check_prime: u64) -> Self {
        let (mut bands, mut lengths) = (Vec::new(), vec![1]);
        let mut weight = vec![1];
        for (k, &prime) in primes.iter().enumerate() {
            for (band, limbs) in weight.chunks(TILE_ROWS).enumerate() {
                if band == bands.len() {
                    bands.push((k, Strip::with_capacity(primes.len() - k)));
                }
                bands[band].1.push(array::from_fn(|row| limbs.get(row).copied().unwrap_or(0)));
            }
            let mut carry = 0;
            for limb in &mut weight {
                let sum = product(*limb, prime) + u128::from(carry);
                carry = (sum / u128::from(R::BASE)) as u64;
                *limb = (sum - product(carry, R::BASE)) as u64;
            }
            while carry > 0 {
                weight.push(carry % R::BASE);
                carry /= R::BASE;
            }
            lengths.push(weight.len());
        }
        let check_prime = WordPrime::new(check_prime);
        let powers = std::iter::successors(Some(1), |&power| Some(check_prime.mul(power, R::BASE)));
        let powers = powers.take(weight.len() + TILE_ROWS).collect();
        Self { bands, lengths, check_prime, powers, radix: PhantomData }
    }

    /// The integers with these digits, if each is congruent to its entry of `expected` modulo the
    /// check prime.
    pub(super) fn convert(&self, octets: &[Digits], expected: &[u64]) -> Option<R> {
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
                            let (carry, limb) = sum.divide(Divisor::new(R::BASE));
                            *carries = carry;
                            limbs.push(limb);
                        }
                    }
                    active.retain(|(digits, (limbs, _))| limbs.len() < length(digits));
                }
            },
        );
        let mut output = R::with_capacity(octets.len(), octets.iter().map(length).sum());
        for ((digits, (limbs, _)), expected) in
            octets.iter().zip(&numbers).zip(expected.chunks(LANES))
        {
            let limbs = &limbs[..length(digits)];
            if self.residues(limbs, digits.negative)[..expected.len()] != *expected {
                return None;
            }
            output.append(limbs, digits.negative, expected.len());
        }
        Some(output)
    }

    /// Eight integers modulo the check prime.
    fn residues(&self, limbs: &[[u64; LANES]], negative: [bool; LANES]) -> [u64; LANES] {
        let prime = self.check_prime.value;
        array::from_fn(|lane| {
            let terms =
                limbs.iter().zip(&self.powers).map(|(limb, &power)| product(limb[lane], power));
            let residue = (terms.sum::<u128>() % u128::from(prime)) as u64;
            if negative[lane] && residue != 0 { prime - residue } else { residue }
        })
    }
}
