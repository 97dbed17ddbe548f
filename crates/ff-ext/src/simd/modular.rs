//! Polynomial products modulo a number m of up to 768 bits, wholly on AVX-512 IFMA.
//!
//! The product over Z is found modulo several primes pᵢ, as in `convolve`. The explicit Chinese
//! [remainder theorem](crt) then gives it mod m without forming it, provided that |x| < M/3.

use alloc::{vec, vec::Vec};
use core::array;

use dashu_int::{UBig, ops::BitTest};

use super::{
    InstructionSet, Lanes, Ntt,
    backend::Backend,
    convolve::PRIMES,
    ifma::{Ifma, Words},
    words::multiply_blocks,
};
use crate::{
    Arithmetic,
    residue::{crt, inverse_power_of_two},
};

/// Sixteen chunks of 48 bits are as many as one reduction takes.
pub(crate) const MAX_BITS: usize = 768;

/// Eight numbers, by word and then by lane; the last word is always 0.
pub(crate) type Block = [[u64; 8]; MAX_BITS / 64 + 1];

/// A product over Z/m, or over (Z/m)[√d] with each coefficient in two parts.
pub(crate) struct Factors<'a> {
    /// Neither is 0.
    pub(crate) lengths: [usize; 2],
    /// Whether the factors are the same.
    pub(crate) square: bool,
    /// d, which is −1, 2 or −2: modulo each prime, eighth roots of unity give its square root.
    pub(crate) radicand: Option<i8>,
    /// `read(factor, part, start, block)` writes up to eight coefficients to a block of zeros.
    pub(crate) read: &'a dyn Fn(usize, usize, usize, &mut Block),
}

impl Factors<'_> {
    fn parts(&self) -> usize {
        1 + usize::from(self.radicand.is_some())
    }

    /// How many primes the product needs. Together they exceed 0.9 times 2⁴⁸ each.
    pub(crate) fn prime_count(&self, bits: usize) -> usize {
        let terms = self.lengths[0].min(self.lengths[1]) * (2 * self.parts() - 1);
        (2 * bits + terms.ilog2() as usize + 3).div_ceil(48)
    }
}

/// The constants of the remainder theorem for one modulus and one number of primes.
pub(crate) struct Remainders {
    bits: usize,
    /// The cᵢ, times 2⁵².
    cofactor_inverses: Vec<u64>,
    /// ⌊2⁹⁹/pᵢ⌋.
    reciprocals: Vec<u64>,
    /// The two 52-bit digits of ⌊2¹⁰⁴w/m⌋, for the weight w mod m of each yᵢ and of r.
    fractions: [Vec<u64>; 2],
    /// By digit: those weights, then −m and −2⁵²m in two's complement.
    digits: Vec<Vec<u64>>,
}

impl Remainders {
    /// For products that come out divided by `2^shift`, which must be a unit mod m.
    pub(crate) fn new(m: &UBig, shift: usize, count: usize) -> Self {
        let digit = |n: &UBig, k: usize| (n >> (52 * k)) % (1u64 << 52);
        let primes: Vec<_> = PRIMES[..count].iter().map(|table| table.prime).collect();
        let scale = inverse_power_of_two(shift, m);
        let mut weights: Vec<_> = crt::weights(&primes, m).iter().map(|w| w * &scale % m).collect();
        let fractions =
            [0, 1].map(|k| weights.iter().map(|w| digit(&((w << 104) / m), k)).collect());
        let length = (m.bit_len() + 1).div_ceil(52);
        let complement = (UBig::ONE << (52 * length)) - m;
        weights.extend([complement.clone(), complement << 52]);
        let inverses = crt::cofactor_inverses(&primes, &UBig::ONE).into_iter().zip(&primes);
        Self {
            bits: m.bit_len(),
            cofactor_inverses: inverses.map(|(c, &p)| (UBig::from(c) << 52) % p).collect(),
            reciprocals: primes.iter().map(|&p| digit(&((UBig::ONE << 99) / p), 0)).collect(),
            fractions,
            digits: (0..length).map(|k| weights.iter().map(|w| digit(w, k)).collect()).collect(),
        }
    }

    /// Whether [`convolve`](Self::convolve) can and may run.
    pub(crate) fn is_available(bits: usize) -> bool {
        bits <= MAX_BITS && InstructionSet::active() == InstructionSet::Avx512
    }

    /// Hands the product to `write` eight coefficients at a time, in a block for each part.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(crate) fn convolve(&self, factors: &Factors<'_>, write: &mut dyn FnMut(&[Block; 2])) {
        #[cfg(target_arch = "x86_64")]
        if let Some(words) = super::avx512::Avx512::detect() {
            return self.convolve_on(words, factors, write);
        }
        unreachable!("the caller has asked whether the CPU has IFMA")
    }

    fn convolve_on<W: Words>(
        &self,
        words: W,
        factors: &Factors<'_>,
        write: &mut dyn FnMut(&[Block; 2]),
    ) {
        let (parts, count) = (factors.parts(), self.reciprocals.len());
        let vectors = (factors.lengths[0] + factors.lengths[1] - 1).div_ceil(8);
        let size = vectors.next_power_of_two().max(8);
        let points = vectors.next_multiple_of(8.max(size / 16));
        let chunks: Vec<_> =
            (0..2 - usize::from(factors.square)).map(|k| self.chunks(words, factors, k)).collect();
        let mut transforms: Vec<_> = chunks.iter().map(|_| vec![words; size]).collect();
        // The yᵢ, by vector, then part, then prime.
        let mut residues = vec![words; vectors * parts * count];
        for (index, table) in PRIMES[..count].iter().enumerate() {
            let lanes = Ifma::<W, true>::new(words, table.prime);
            let (roots, half, radical) = lanes.vectorize(
                #[inline(always)]
                || {
                    let mut roots = [words; 31];
                    for (root, &word) in
                        roots.iter_mut().zip(&table.roots[..=size.ilog2() as usize])
                    {
                        *root = lanes.splat(word);
                    }
                    let cube = lanes.mul(&roots[2], &roots[3]);
                    let radical = match factors.radicand {
                        Some(2) => lanes.sub(&roots[3], &cube),
                        Some(-2) => lanes.add(&roots[3], &cube),
                        _ => roots[2],
                    };
                    (roots, lanes.splat(table.prime / 2 + 1), radical)
                },
            );
            let ntt = Ntt::from_roots(lanes, &roots[..=size.ilog2() as usize], half);
            // Over (Z/m)[√d], the product is taken at each of the two square roots of d.
            for part in 0..parts {
                for (chunks, data) in chunks.iter().zip(&mut transforms) {
                    let terms = self.reduce(
                        lanes,
                        chunks,
                        (parts == 2).then_some((radical, part == 1)),
                        data,
                    );
                    ntt.forward(data, terms, points);
                }
                let (left, right) = transforms.split_first_mut().expect("there is a first factor");
                multiply_blocks(&ntt, &mut left[..points], right.first().map(|right| &right[..]));
                ntt.inverse(left, points);
                lanes.vectorize(
                    #[inline(always)]
                    || {
                        let scale = lanes.mul(
                            &lanes.splat(self.cofactor_inverses[index]),
                            &ntt.normalizer(size),
                        );
                        let scale = if parts == 2 { lanes.mul(&scale, &half) } else { scale };
                        // 1/√d = √d/d.
                        let over_radical = match factors.radicand {
                            Some(2) => lanes.mul(&radical, &half),
                            Some(-2) => lanes.neg(&lanes.mul(&radical, &half)),
                            _ => lanes.neg(&radical),
                        };
                        for (value, slots) in
                            left.iter().zip(residues.chunks_exact_mut(parts * count))
                        {
                            let (first, value) = (slots[index], lanes.mul(value, &scale));
                            if part == 0 {
                                slots[index] = value;
                            } else {
                                slots[index] = lanes.add(&first, &value);
                                slots[count + index] =
                                    lanes.mul(&lanes.sub(&first, &value), &over_radical);
                            }
                        }
                    },
                );
            }
        }
        words.enable(
            #[inline(always)]
            || {
                let (mut blocks, mut scratch) =
                    ([Block::default(); 2], vec![words; 2 * self.digits.len()]);
                for group in residues.chunks_exact(parts * count) {
                    for (block, residues) in blocks.iter_mut().zip(group.chunks_exact(count)) {
                        self.combine(residues, scratch.as_chunks_mut().0, block);
                    }
                    write(&blocks);
                }
            },
        );
    }

    /// One factor in chunks of 48 bits: by vector, then part, then chunk.
    fn chunks<W: Words>(&self, words: W, factors: &Factors<'_>, factor: usize) -> Vec<W> {
        let (length, count) = (factors.lengths[factor], self.bits.div_ceil(48));
        let mut chunks = Vec::with_capacity(length.div_ceil(8) * factors.parts() * count);
        words.enable(
            #[inline(always)]
            || {
                for start in (0..length).step_by(8) {
                    for part in 0..factors.parts() {
                        let mut block = Block::default();
                        (factors.read)(factor, part, start, &mut block);
                        for bit in (0..count).map(|k| 48 * k) {
                            let [low, high] =
                                [bit / 64, bit / 64 + 1].map(|k| words.with_words(block[k]));
                            let join = |x: u64, y: u64| {
                                (x >> (bit % 64) | y << 1 << (63 - bit % 64)) << 16 >> 16
                            };
                            chunks.push(each_lane(low, high, join));
                        }
                    }
                }
            },
        );
        chunks
    }

    /// Writes a factor mod one prime, at `root` or its opposite if it has two parts, and returns
    /// how many vectors it fills. The lanes hold the plain residues, not their Montgomery forms.
    fn reduce<W: Words>(
        &self,
        lanes: Ifma<W, true>,
        chunks: &[W],
        root: Option<(W, bool)>,
        data: &mut [W],
    ) -> usize {
        let count = self.bits.div_ceil(48);
        let groups = chunks.chunks_exact(if root.is_some() { 2 * count } else { count });
        let terms = groups.len();
        lanes.vectorize(
            #[inline(always)]
            || {
                let (radix, mut weights) = (lanes.splat(1 << 48), [lanes.one(); MAX_BITS / 48]);
                for k in 1..count {
                    weights[k] = lanes.mul(&weights[k - 1], &radix);
                }
                for (value, group) in data.iter_mut().zip(groups) {
                    *value = weigh(&lanes, &group[..count], &weights);
                    if let Some((root, opposite)) = root {
                        let term = lanes.mul(&weigh(&lanes, &group[count..], &weights), &root);
                        *value = if opposite {
                            lanes.sub(value, &term)
                        } else {
                            lanes.add(value, &term)
                        };
                    }
                }
            },
        );
        terms
    }

    /// Eight coefficients mod m from their yᵢ. The fractions give the quotient by m to within 1.
    #[inline(always)]
    fn combine<W: Words>(&self, residues: &[W], candidates: &mut [[W; 2]], block: &mut Block) {
        let (count, zero) = (residues.len(), residues[0].constant(0));
        let nearest = columns(residues, &self.reciprocals, [zero, zero.constant(1 << 46)])[1];
        let r = each_lane(nearest, zero, |x, _| x >> 47);
        let [low, high] = [&self.fractions[0], &self.fractions[1]];
        let fine = columns(&[r], &low[count..], columns(residues, low, [zero; 2]))[1];
        let [fraction, whole] = columns(&[r], &high[count..], columns(residues, high, [zero; 2]));
        let quotient = whole.plus(fraction.plus(fine).shift_right_52());
        let extra = [r, quotient, quotient.shift_right_52()];
        // The digits of a remainder below 2m, and of that minus m.
        let (mut carry, mut overflow) = (zero, zero);
        for (pair, digits) in candidates.iter_mut().zip(&self.digits) {
            let [low, high] =
                columns(&extra, &digits[count..], columns(residues, digits, [zero; 2]));
            let sum = low.plus(carry);
            let digit = each_lane(sum, zero, |x, _| x << 12 >> 12);
            let less = digit.plus(zero.constant(digits[count + 1])).plus(overflow);
            *pair = [digit, each_lane(less, zero, |x, _| x << 12 >> 12)];
            (carry, overflow) = (high.plus(sum.shift_right_52()), less.shift_right_52());
        }
        let choice =
            each_lane(overflow, zero.with_words(array::from_fn(|lane| lane as u64)), |x, lane| {
                8 * x + lane
            });
        let mut word = zero;
        for (k, [digit, less]) in candidates.iter().enumerate() {
            let (digit, shift) = (digit.select(choice, *less), 52 * k % 64);
            word = each_lane(word, digit, |x, y| x | y << shift);
            block[52 * k / 64] = word.words();
            if shift >= 12 {
                word = each_lane(digit, zero, |x, _| x >> (64 - shift));
                block[52 * k / 64 + 1] = word.words();
            }
        }
    }
}

/// An operation on words, which the compiler turns into one on vectors.
#[inline(always)]
fn each_lane<W: Words>(a: W, b: W, operation: impl Fn(u64, u64) -> u64) -> W {
    let (mut x, y) = (a.words(), b.words());
    for lane in 0..8 {
        x[lane] = operation(x[lane], y[lane]);
    }
    a.with_words(x)
}

/// Adds the low and the high halves of the products of `values` and `weights` to two sums.
#[inline(always)]
fn columns<W: Words>(values: &[W], weights: &[u64], [mut low, mut high]: [W; 2]) -> [W; 2] {
    for (&value, &weight) in values.iter().zip(weights) {
        let weight = value.constant(weight);
        (low, high) = (low.plus_low_product(value, weight), high.plus_high_product(value, weight));
    }
    [low, high]
}

#[inline(always)]
fn weigh<W: Words>(lanes: &Ifma<W, true>, chunks: &[W], weights: &[W]) -> W {
    let mut sum = lanes.empty_sum();
    for (chunk, weight) in chunks.iter().zip(weights) {
        sum = lanes.add_product(sum, chunk, weight);
    }
    lanes.finish(sum, lanes.empty_sum())
}
