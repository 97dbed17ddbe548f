//! Products modulo a polynomial of a few words, unrolled for each number of words.

use super::modulus::{Modulus, Words};
use crate::simd::Instruction;

/// The most words of a remainder.
pub(super) const WIDTH: usize = 9;

pub(super) type Pairs<'a, 'b> = dyn Iterator<Item = (&'a [u64], &'a [u64])> + 'b;

/// `Σ ab`, reduced once.
pub(super) fn dot(cpu: Instruction, modulus: &Modulus, pairs: &mut Pairs<'_, '_>) -> Words {
    match modulus.width() {
        1 => dot_on::<1>(cpu, modulus, pairs),
        2 => dot_on::<2>(cpu, modulus, pairs),
        3 => dot_on::<3>(cpu, modulus, pairs),
        4 => dot_on::<4>(cpu, modulus, pairs),
        5 => dot_on::<5>(cpu, modulus, pairs),
        6 => dot_on::<6>(cpu, modulus, pairs),
        7 => dot_on::<7>(cpu, modulus, pairs),
        8 => dot_on::<8>(cpu, modulus, pairs),
        _ => dot_on::<WIDTH>(cpu, modulus, pairs),
    }
}

/// Sums of products of words, by their places.
type Columns<const W: usize> = [[u128; W]; 2];

#[inline(never)]
fn dot_on<const W: usize>(cpu: Instruction, modulus: &Modulus, pairs: &mut Pairs<'_, '_>) -> Words {
    let spare = 64 * W - modulus.degree;
    cpu.enable(
        #[inline(always)]
        || {
            let mut sum = [[0; W]; 2];
            for (a, b) in pairs {
                let a = a.first_chunk::<W>().expect("a remainder has W words");
                if core::ptr::eq(&a[..], b) {
                    for (k, &word) in a.iter().enumerate() {
                        sum.as_flattened_mut()[2 * k] ^= cpu.product(word, word);
                    }
                } else {
                    add_product(cpu, &mut sum, a, &b[..W]);
                }
            }
            // Barrett's reduction, as in `Modulus::reduce`.
            let (mut quotient, mut estimate) = (upper(&sum, spare), [[0; W]; 2]);
            add_product(cpu, &mut estimate, &quotient, &modulus.reciprocal);
            quotient.iter_mut().zip(upper(&estimate, spare)).for_each(|(word, term)| *word ^= term);
            add_product(cpu, &mut sum, &quotient, &modulus.tail);
            let mut words = [0; WIDTH];
            words[..W].iter_mut().enumerate().for_each(|(k, slot)| *slot = word(&sum, k));
            words[W - 1] &= u64::MAX >> spare;
            Words::from_buf_and_len(words, W)
        },
    )
}

/// Adds `ab`, where `b` has at most W words.
#[inline(always)]
fn add_product<const W: usize>(cpu: Instruction, sum: &mut Columns<W>, a: &[u64; W], b: &[u64]) {
    for k in 0..W {
        if let Some(&factor) = b.get(k) {
            for (column, &term) in sum.as_flattened_mut()[k..][..W].iter_mut().zip(a) {
                *column ^= cpu.product(term, factor);
            }
        }
    }
}

#[inline(always)]
fn word<const W: usize>(sum: &Columns<W>, k: usize) -> u64 {
    let columns = sum.as_flattened();
    columns[k] as u64 ^ if k > 0 { (columns[k - 1] >> 64) as u64 } else { 0 }
}

/// The quotient by xⁿ, where n is 64W less the `spare` bits.
#[inline(always)]
fn upper<const W: usize>(sum: &Columns<W>, spare: usize) -> [u64; W] {
    let mut words = [0; W];
    for (k, slot) in words.iter_mut().enumerate() {
        let pair = u128::from(word(sum, W + k)) << 64 | u128::from(word(sum, W + k - 1));
        *slot = (pair << (spare % 64) >> 64) as u64;
    }
    words
}
