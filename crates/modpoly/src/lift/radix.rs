//! The forms in which a lift delivers integers: binary, or decimal text.

use std::{array, ops::Range};

use ff_ext::{IBig, UBig, simd};

use super::{
    octet::{DIGIT_BITS, LANES, from_digits},
    wide::{Divisor, divide_small},
    word::{WordPrime, product},
};

/// A positional system, and the form in which it delivers a run of integers.
pub(crate) trait Radix: Send + Sync {
    /// What files of lifted pieces call it.
    const NAME: &str;

    /// The base, at most 2⁴⁸.
    const BASE: u64;

    /// A base of at most 2⁴⁰, so that two primes hold the sums in a product of numbers.
    const NARROW_BASE: u64;

    /// The limbs of `n` in the narrow base, least significant first.
    fn narrow_limbs(n: &UBig) -> Vec<u64>;

    /// An empty run with room for so many octets, which have so many limbs together.
    fn with_capacity(octets: usize, limbs: usize) -> Self;

    /// Appends the first `count` of eight integers, whose limbs in one of the two bases come least
    /// significant first.
    fn append(&mut self, base: u64, limbs: &[[u64; LANES]], negative: [bool; LANES], count: usize);

    /// Visits the bytes by which a file holds each integer.
    fn for_each_record(&self, visit: &mut dyn FnMut(&[u8]));

    /// The run whose integers have these `records` in `bytes`.
    fn from_records(bytes: Vec<u8>, records: Vec<Range<usize>>) -> Self;
}

/// Big integers.
pub(crate) struct Binary(pub(crate) Vec<IBig>);

impl Radix for Binary {
    const NAME: &str = "binary";
    const BASE: u64 = 1 << DIGIT_BITS;
    const NARROW_BASE: u64 = 1 << 40;

    fn narrow_limbs(n: &UBig) -> Vec<u64> {
        let limb = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &b| sum << 8 | u64::from(b));
        n.to_le_bytes().chunks(5).map(limb).collect()
    }

    fn with_capacity(octets: usize, _: usize) -> Self {
        Self(Vec::with_capacity(LANES * octets))
    }

    fn append(&mut self, base: u64, limbs: &[[u64; LANES]], negative: [bool; LANES], count: usize) {
        let bytes = base.ilog2() as usize / 8;
        self.0.extend((0..count).map(|lane| {
            let magnitude = IBig::from(from_digits(bytes, limbs.iter().map(|limb| limb[lane])));
            if negative[lane] { -magnitude } else { magnitude }
        }));
    }

    fn for_each_record(&self, visit: &mut dyn FnMut(&[u8])) {
        self.0.iter().for_each(|integer| visit(&integer.to_le_bytes()));
    }

    fn from_records(bytes: Vec<u8>, records: Vec<Range<usize>>) -> Self {
        Self(records.into_iter().map(|record| IBig::from_le_bytes(&bytes[record])).collect())
    }
}

/// Signed decimal numerals.
pub(crate) struct Decimal {
    text: Vec<u8>,
    numerals: Vec<Range<usize>>,
    /// Room for the text of each limb, as two halves in each lane.
    halves: Vec<[[[u32; 2]; LANES]; 2]>,
}

impl Decimal {
    const DIGITS: usize = 14;

    pub(crate) fn numerals(&self) -> impl Iterator<Item = &[u8]> {
        self.numerals.iter().map(|range| &self.text[range.clone()])
    }
}

/// The four digits of `n` < 10⁴ as little-endian text, by halving all fields of one word twice.
#[inline(always)]
fn four_digits(n: u32) -> u32 {
    let hundreds = (n * 5243) >> 19;
    let pairs = (n - 100 * hundreds) << 16 | hundreds;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f;
    (pairs - 10 * tens) << 8 | tens | 0x3030_3030
}

/// The same for eight numbers below 10⁸. Each loop has one width, which lets it run on vectors.
#[inline(always)]
fn eight_digits(numbers: &[u64; LANES]) -> [[u32; 2]; LANES] {
    let mut fours = [[0; 2]; LANES];
    for (fours, &n) in fours.iter_mut().zip(numbers) {
        let upper = (u64::from(n as u32) * 109_951_163) >> 40;
        *fours = [upper as u32, n as u32 - 10_000 * upper as u32];
    }
    fours.as_flattened_mut().iter_mut().for_each(|n| *n = four_digits(*n));
    fours
}

impl Radix for Decimal {
    const NAME: &str = "decimal";
    const BASE: u64 = 10u64.pow(Self::DIGITS as u32);
    const NARROW_BASE: u64 = 10u64.pow(12);

    fn narrow_limbs(n: &UBig) -> Vec<u64> {
        let limb = |text: &[u8]| text.iter().fold(0, |sum, &c| 10 * sum + u64::from(c - b'0'));
        n.to_string().as_bytes().rchunks(12).map(limb).collect()
    }

    fn with_capacity(octets: usize, limbs: usize) -> Self {
        let text = Vec::with_capacity(LANES * (4 * octets + Self::DIGITS * limbs));
        Self { text, numerals: Vec::with_capacity(LANES * octets), halves: Vec::new() }
    }

    fn append(&mut self, base: u64, limbs: &[[u64; LANES]], negative: [bool; LANES], count: usize) {
        // A limb is written as sixteen digits, and the next overwrites its leading zeros.
        let digits = base.ilog10() as usize;
        let (start, width) = (self.text.len(), 16 - digits + digits * limbs.len());
        self.text.resize(start + LANES * width, b'0');
        let text = &mut self.text[start..];
        self.halves.resize(limbs.len(), Default::default());
        simd::vectorize(
            #[inline(always)]
            || {
                for (limb, halves) in limbs.iter().zip(&mut self.halves) {
                    let (upper, lower) = divide_small(limb, Divisor::new(100_000_000));
                    *halves = [eight_digits(&upper), eight_digits(&lower)];
                }
            },
        );
        for (lane, text) in text.chunks_exact_mut(width).enumerate().take(count) {
            for (place, [upper, lower]) in self.halves.iter().rev().enumerate().rev() {
                let slot = &mut text[digits * place..][..16];
                slot[..8].copy_from_slice(upper[lane].map(u32::to_le_bytes).as_flattened());
                slot[8..].copy_from_slice(lower[lane].map(u32::to_le_bytes).as_flattened());
            }
            let mut first = text.iter().position(|&digit| digit != b'0').unwrap_or(width - 1);
            if negative[lane] {
                first -= 1;
                text[first] = b'-';
            }
            self.numerals.push(start + lane * width + first..start + (lane + 1) * width);
        }
    }

    fn for_each_record(&self, visit: &mut dyn FnMut(&[u8])) {
        self.numerals().for_each(visit);
    }

    fn from_records(text: Vec<u8>, numerals: Vec<Range<usize>>) -> Self {
        Self { text, numerals, halves: Vec::new() }
    }
}

/// Eight integers, by the limbs of their absolute values, least significant first.
pub(super) struct Numbers {
    pub(super) limbs: Vec<[u64; LANES]>,
    pub(super) negative: [bool; LANES],
}

/// The last step of a lift: a test of each integer at the check prime, and its delivery.
pub(super) struct Delivery {
    base: u64,
    check_prime: u64,
    /// The powers of the base modulo the check prime.
    powers: Vec<u64>,
}

impl Delivery {
    /// For integers of up to `limbs` limbs.
    pub(super) fn new(base: u64, limbs: usize, check_prime: u64) -> Self {
        let prime = WordPrime::new(check_prime);
        let powers = std::iter::successors(Some(1), |&power| Some(prime.mul(power, base)));
        Self { base, check_prime, powers: powers.take(limbs).collect() }
    }

    /// The integers, if each is congruent to its entry of `expected` modulo the check prime.
    pub(super) fn run<R: Radix>(&self, octets: &[Numbers], expected: &[u64]) -> Option<R> {
        let limbs = octets.iter().map(|numbers| numbers.limbs.len()).sum();
        let mut run = R::with_capacity(octets.len(), limbs);
        for (numbers, expected) in octets.iter().zip(expected.chunks(LANES)) {
            if self.residues(numbers)[..expected.len()] != *expected {
                return None;
            }
            run.append(self.base, &numbers.limbs, numbers.negative, expected.len());
        }
        Some(run)
    }

    fn residues(&self, Numbers { limbs, negative }: &Numbers) -> [u64; LANES] {
        let (prime, powers) = (self.check_prime, &self.powers[..limbs.len()]);
        array::from_fn(|lane| {
            let terms = limbs.iter().zip(powers).map(|(limb, &power)| product(limb[lane], power));
            let residue = (terms.sum::<u128>() % u128::from(prime)) as u64;
            if negative[lane] && residue != 0 { prime - residue } else { residue }
        })
    }
}
