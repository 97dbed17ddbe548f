//! Products of long integers, as polynomials in a power of two.

use alloc::{vec, vec::Vec};

use dashu_int::{IBig, UBig, Word, ops::BitTest};

use super::{InstructionSet, convolve::convolve_on};
use crate::tuning::Tuning;

/// A longer factor is halved, which bounds the memory of the transforms to about 1.5 GB.
const MOST_WORDS: usize = 1 << 23;

/// Three primes hold a sum of so many products of words; longer factors go by pairs of words.
const SINGLE_WORDS: usize = 1 << 14;

/// `a · b`, by transforms on the [active](InstructionSet::active) instruction set once both have some
/// thousands of digits. Passing one reference twice saves a transform.
///
/// ```
/// use ff_ext::{IBig, simd::multiply};
///
/// let (a, b) = (IBig::from(3).pow(40_000), IBig::from(-7).pow(30_001));
/// assert_eq!(multiply(&a, &b), a * b);
/// ```
pub fn multiply(a: &IBig, b: &IBig) -> IBig {
    let (set, least_words) = (InstructionSet::active(), Tuning::active().integer_words);
    if Word::BITS != 64 || a.bit_len().min(b.bit_len()) < 64 * least_words {
        return if core::ptr::eq(a, b) { a.sqr().into() } else { a * b };
    }
    let [(a_sign, a), (b_sign, b)] = [a.as_sign_words(), b.as_sign_words()];
    let mut product = vec![0; a.len() + b.len()];
    add_product(set, MOST_WORDS, a, b, &mut product);
    IBig::from_parts(a_sign * b_sign, UBig::from_words(&product))
}

/// Adds `a · b` to `sum`, which has room for the result. A word has 64 bits here.
#[allow(clippy::useless_conversion)]
fn add_product(set: InstructionSet, most: usize, a: &[Word], b: &[Word], sum: &mut [Word]) {
    let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if a.len() > most {
        let (low, high) = a.split_at(a.len() / 2);
        add_product(set, most, low, b, sum);
        return add_product(set, most, high, b, &mut sum[low.len()..]);
    }
    let limbs = if b.len() <= SINGLE_WORDS { 1 } else { 2 };
    let padded = |words: &[Word]| -> Vec<u64> {
        let padding = core::iter::repeat_n(0, words.len() % limbs);
        words.iter().map(|&word| u64::from(word)).chain(padding).collect()
    };
    let (left, right) = (padded(a), (!core::ptr::eq(a, b)).then(|| padded(b)));
    let (terms, stride) =
        convolve_on(set, &left, right.as_ref().unwrap_or(&left), limbs, 64 * limbs);
    match limbs {
        1 => add_terms::<1>(&terms, stride, sum),
        _ => add_terms::<2>(&terms, stride, sum),
    }
}

/// Adds terms of `stride` words each, which stand `LIMBS` words apart.
fn add_terms<const LIMBS: usize>(terms: &[u64], stride: usize, sum: &mut [Word]) {
    let (limbs, mut carry) = (LIMBS, 0u128);
    for (place, word) in sum.iter_mut().enumerate() {
        if place / limbs * stride >= terms.len() + 3 * stride && carry == 0 {
            break;
        }
        // A term spans at most three places of `limbs` words.
        for back in 0..3.min(place / limbs + 1) {
            let within = place % limbs + back * limbs;
            if within < stride {
                let piece = terms.get((place / limbs - back) * stride + within);
                carry += u128::from(piece.copied().unwrap_or(0));
            }
        }
        carry += u128::from(*word);
        (*word, carry) = (carry as Word, carry >> 64);
    }
}

#[cfg(target_pointer_width = "64")]
#[test]
fn products_are_exact_on_each_instruction_set() {
    use rand_core::Rng;

    let mut rng = crate::SeededRng::new(1);
    let long = SINGLE_WORDS + 1;
    for (lengths, most) in [([1, 1], 9), ([300, 7], 999), ([257, 301], 50), ([long, long], long)] {
        for is_extreme in [false, true] {
            let [a, b] = lengths.map(|len| -> Vec<u64> {
                (0..len).map(|_| if is_extreme { u64::MAX } else { rng.next_u64() }).collect()
            });
            let other = if is_extreme { &a } else { &b };
            let expected = UBig::from_words(&a) * UBig::from_words(other);
            for &set in InstructionSet::ALL {
                let mut sum = vec![0; a.len() + other.len()];
                add_product(set, most, &a, other, &mut sum);
                assert!(UBig::from_words(&sum) == expected, "{set}, {lengths:?}");
            }
        }
    }
}
