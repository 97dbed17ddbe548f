//! Eight lifted integers side by side, and their test at the check prime.

use std::{array, ops::Range};

use ff_ext::{
    __shared::OddWord,
    simd::{self, Reals},
};

use super::{limbs::ANCHOR, octet::LANES};

/// Their balanced limbs, least significant first, as they are gathered from vectors of doubles.
#[derive(Default)]
pub(super) struct Balanced(Vec<[i32; LANES]>);

/// The limbs of their absolute values, in whole pairs.
pub(crate) struct Numbers {
    pub(super) limbs: Vec<[i32; LANES]>,
    pub(super) negative: [bool; LANES],
}

impl Balanced {
    /// Takes the numbers in these `lanes` from a vector that holds them, after so many zeros.
    #[inline(never)]
    pub(super) fn set<V: Reals>(&mut self, lanes: Range<usize>, zeros: usize, limbs: &[V]) {
        self.0.resize(self.0.len().max((zeros + limbs.len()).next_multiple_of(2)), [0; LANES]);
        let first = lanes.start / V::WIDTH * V::WIDTH;
        let masks: [_; LANES] = array::from_fn(|lane| -i32::from(lanes.contains(&(first + lane))));
        V::vectorize(
            #[inline(always)]
            move || {
                for (all, &limb) in self.0[zeros..].iter_mut().zip(limbs) {
                    let (words, anchored) =
                        (&mut all[first..][..V::WIDTH], limb + V::splat(ANCHOR));
                    for lane in 0..V::WIDTH {
                        words[lane] |= anchored.lanes()[lane].to_bits() as i32 & masks[lane];
                    }
                }
            },
        );
    }

    pub(super) fn into_numbers(self, base: u64) -> Numbers {
        let (mut limbs, base) = (self.0, base as i32);
        let negative = simd::vectorize(
            #[inline(always)]
            || {
                let mut tops = [0; LANES];
                for limb in limbs.iter().rev() {
                    for lane in 0..LANES {
                        tops[lane] = if tops[lane] == 0 { limb[lane] } else { tops[lane] };
                    }
                    if !tops.contains(&0) {
                        break;
                    }
                }
                let (signs, mut borrows) = (tops.map(|top| top >> 31), [0; LANES]);
                for limb in &mut limbs {
                    for lane in 0..LANES {
                        let sum = (limb[lane] ^ signs[lane]) - signs[lane] + borrows[lane];
                        borrows[lane] = sum >> 31;
                        limb[lane] = sum + (base & borrows[lane]);
                    }
                }
                signs.map(|sign| sign != 0)
            },
        );
        Numbers { limbs, negative }
    }
}

/// The residues of numbers modulo one prime.
pub(super) struct Tester {
    prime: u64,
    /// The powers of the base, in halves.
    powers: Vec<[u32; 2]>,
}

impl Tester {
    /// So many products of a limb and half a word fit a word.
    const TERMS: usize = 1 << 12;

    /// For integers of up to `limbs` limbs.
    pub(super) fn new(base: u64, limbs: usize, prime: u64) -> Self {
        let modulus = OddWord::new(prime);
        let powers = std::iter::successors(Some(1), |&power| Some(modulus.mul(power, base)));
        let halves = powers.map(|power| [power as u32, (power >> 32) as u32]);
        Self { prime, powers: halves.take(limbs.next_multiple_of(2)).collect() }
    }

    pub(super) fn residues(&self, Numbers { limbs, negative }: &Numbers) -> [u64; LANES] {
        let mut totals = [0u128; LANES];
        let powers = self.powers[..limbs.len()].chunks(Self::TERMS);
        for (limbs, powers) in limbs.chunks(Self::TERMS).zip(powers) {
            let [low, high] = simd::vectorize(
                #[inline(always)]
                || {
                    let mut sums = [[0u64; LANES]; 2];
                    for (limb, halves) in limbs.iter().zip(powers) {
                        for (sums, &half) in sums.iter_mut().zip(halves) {
                            for lane in 0..LANES {
                                sums[lane] += u64::from(limb[lane] as u32) * u64::from(half);
                            }
                        }
                    }
                    sums
                },
            );
            for lane in 0..LANES {
                totals[lane] += u128::from(low[lane]) + (u128::from(high[lane]) << 32);
            }
        }
        array::from_fn(|lane| {
            let residue = (totals[lane] % u128::from(self.prime)) as u64;
            if negative[lane] && residue != 0 { self.prime - residue } else { residue }
        })
    }
}
