//! The upper part of a product, for about half the work of the whole.

use dashu_int::{DoubleWord, IBig, UBig, Word};
use ff_ext::simd::multiply;

pub(super) const WORD_BITS: usize = Word::BITS as usize;

/// Beyond so many words in the result, a whole product by Karatsuba's method is faster.
const MOST_WORDS: usize = 96;

/// `ab` without its lowest words, to within 2⁸ times the base of a word.
pub(super) fn upper_product(a: &IBig, b: &IBig, dropped: usize) -> IBig {
    let [(a_sign, x), (b_sign, y)] = [a.as_sign_words(), b.as_sign_words()];
    let len = (x.len() + y.len()).saturating_sub(dropped);
    if len == 0 || x.is_empty() || y.is_empty() {
        return IBig::ZERO;
    }
    if len.max(x.len().min(y.len())) > MOST_WORDS {
        return multiply(a, b) >> (dropped * WORD_BITS);
    }
    let (mut words, mut carry) = ([0; MOST_WORDS], 0);
    for (word, column) in words[..len].iter_mut().zip(dropped..) {
        let (first, end) = ((column + 1).saturating_sub(y.len()), x.len().min(column + 1));
        let (mut sum, mut top): (DoubleWord, Word) = (carry, 0);
        let others = y[column + 1 - end..column + 1 - first].iter().rev();
        for (&x, &y) in x[first..end].iter().zip(others) {
            let (next, overflows) = sum.overflowing_add(DoubleWord::from(x) * DoubleWord::from(y));
            (sum, top) = (next, top + Word::from(overflows));
        }
        (*word, carry) = (sum as Word, sum >> WORD_BITS | DoubleWord::from(top) << WORD_BITS);
    }
    IBig::from_parts(a_sign * b_sign, UBig::from_words(&words[..len]))
}

#[cfg(test)]
#[test]
fn upper_products_are_near_the_whole_ones() {
    use dashu_int::ops::BitTest;

    let numbers = [0, 1, 5, 47, 60, 96, 130].into_iter().flat_map(|words| {
        [(IBig::ONE << (words * WORD_BITS)) - 1, IBig::from(-3).pow(words * WORD_BITS / 2 + 1)]
    });
    let numbers: Vec<IBig> = numbers.collect();
    for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
        assert_eq!(upper_product(a, b, 0), a * b);
        for dropped in [1, 4, 50, 96, 200] {
            let error = upper_product(a, b, dropped) - ((a * b) >> (dropped * WORD_BITS));
            assert!(error.bit_len() <= WORD_BITS + 8);
        }
    }
}
