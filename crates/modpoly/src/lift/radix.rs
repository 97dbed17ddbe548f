//! The forms in which a lift delivers integers: binary, or decimal text.

use std::ops::Range;

use ff_ext::{IBig, UBig, simd};

use super::{
    numbers::Numbers,
    octet::{LANES, from_digits},
};

/// The base of a lift's limbs.
#[derive(Clone, Copy)]
pub(crate) struct Base {
    /// From 10⁶ to 2²⁰.
    pub(super) value: u64,
    /// The limbs of a number in the square of the base, least significant first.
    pub(super) pairs: fn(&UBig) -> Vec<u64>,
}

impl Base {
    pub(super) fn square(self) -> u64 {
        self.value * self.value
    }
}

/// A positional system, and the form in which it delivers a run of integers.
pub(crate) trait Form: Send + Sync {
    const BASE: Base;

    /// An empty run with room for so many octets, which have so many limbs together.
    fn with_capacity(octets: usize, limbs: usize) -> Self;

    /// Appends the first `count` of eight integers.
    fn append(&mut self, numbers: &Numbers, count: usize);
}

/// One that files of lifted pieces can hold.
pub(crate) trait Radix: Form {
    /// What they call it.
    const NAME: &str;

    /// Visits the bytes by which a file holds each integer.
    fn for_each_record(&self, visit: &mut dyn FnMut(&[u8]));

    /// The run whose integers have these `records` in `bytes`.
    fn from_records(bytes: Vec<u8>, records: Vec<Range<usize>>) -> Self;
}

/// Big integers.
pub(crate) struct Binary(pub(crate) Vec<IBig>);

impl Form for Binary {
    const BASE: Base = Base {
        value: 1 << 20,
        pairs: |n| {
            let pair = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &b| sum << 8 | u64::from(b));
            n.to_le_bytes().chunks(5).map(pair).collect()
        },
    };

    fn with_capacity(octets: usize, _: usize) -> Self {
        Self(Vec::with_capacity(LANES * octets))
    }

    fn append(&mut self, Numbers { limbs, negative }: &Numbers, count: usize) {
        self.0.extend((0..count).map(|lane| {
            let pair =
                |[low, high]: &[[i32; LANES]; 2]| (high[lane] as u64) << 20 | low[lane] as u64;
            let magnitude = IBig::from(from_digits(40, limbs.as_chunks().0.iter().map(pair)));
            if negative[lane] { -magnitude } else { magnitude }
        }));
    }
}

impl Radix for Binary {
    const NAME: &str = "binary";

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
    /// Room for the text of each four limbs, as three words in each lane.
    words: Vec<[[u64; LANES]; 3]>,
}

impl Decimal {
    /// The digits of a pair of limbs.
    const DIGITS: usize = 12;

    pub(crate) fn numerals(&self) -> impl Iterator<Item = &[u8]> {
        self.numerals.iter().map(|range| &self.text[range.clone()])
    }
}

/// The product of two numbers below 2³², which every instruction set has on vectors.
#[inline(always)]
fn product(a: u64, b: u32) -> u64 {
    u64::from(a as u32) * u64::from(b)
}

/// The quotient and the remainder of `n` < 2²⁷ by 100 or 10⁴.
#[inline(always)]
fn split<const DIVISOR: u32>(n: u64) -> (u64, u64) {
    let shift = const { 31 + DIVISOR.ilog2() };
    let quotient = product(n, ((1 << shift) / u64::from(DIVISOR) + 1) as u32) >> shift;
    (quotient, n - product(quotient, DIVISOR))
}

/// The eight digits of `n` < 10⁸ as little-endian text, by halving all fields of one word three times.
/// No product leaves its field.
#[inline(always)]
fn eight_digits(n: u64) -> u64 {
    let (high, low) = split::<10_000>(n);
    let fours = low << 32 | high;
    let hundreds = ((fours * 5243) >> 19) & 0x0000_007f_0000_007f;
    let pairs = (fours - 100 * hundreds) << 16 | hundreds;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    (pairs - 10 * tens) << 8 | tens | 0x3030_3030_3030_3030
}

impl Form for Decimal {
    const BASE: Base = Base {
        value: 1_000_000,
        pairs: |n| {
            let pair = |text: &[u8]| text.iter().fold(0, |sum, &c| 10 * sum + u64::from(c - b'0'));
            n.to_string().as_bytes().rchunks(Self::DIGITS).map(pair).collect()
        },
    };

    fn with_capacity(octets: usize, limbs: usize) -> Self {
        let text = Vec::with_capacity(LANES * (octets + Self::DIGITS / 2 * (limbs + 2 * octets)));
        Self { text, numerals: Vec::with_capacity(LANES * octets), words: Vec::new() }
    }

    fn append(&mut self, Numbers { limbs, negative }: &Numbers, count: usize) {
        let (whole, rest) = limbs.as_chunks::<4>();
        let (mut top, quads) = ([[0; LANES]; 4], limbs.len().div_ceil(4));
        top[..rest.len()].copy_from_slice(rest);
        // One more place is for the sign.
        let (start, width) = (self.text.len(), 1 + 2 * Self::DIGITS * quads);
        self.text.resize(start + LANES * width, b'0');
        let text = &mut self.text[start..];
        self.words.resize(quads, Default::default());
        simd::vectorize(
            #[inline(always)]
            || {
                for (index, words) in self.words.iter_mut().rev().enumerate() {
                    let (quad, mut eights) = (*whole.get(index).unwrap_or(&top), [[0; LANES]; 3]);
                    for lane in 0..LANES {
                        let limb = |k: usize| u64::from(quad[k][lane] as u32);
                        let (upper, lower) = (split::<10_000>(limb(2)), split::<100>(limb(1)));
                        eights[0][lane] = eight_digits(product(limb(3), 100) + upper.0);
                        eights[1][lane] = eight_digits(product(upper.1, 10_000) + lower.0);
                        eights[2][lane] = eight_digits(product(lower.1, 1_000_000) + limb(0));
                    }
                    *words = eights;
                }
            },
        );
        for (lane, text) in (0..count.min(LANES)).zip(text.chunks_exact_mut(width)) {
            let slots = text[1..].as_chunks_mut::<8>().0.iter_mut();
            for (slot, words) in slots.zip(self.words.as_flattened()) {
                *slot = words[lane].to_le_bytes();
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

impl Radix for Decimal {
    const NAME: &str = "decimal";

    fn for_each_record(&self, visit: &mut dyn FnMut(&[u8])) {
        self.numerals().for_each(visit);
    }

    fn from_records(text: Vec<u8>, numerals: Vec<Range<usize>>) -> Self {
        Self { text, numerals, words: Vec::new() }
    }
}
