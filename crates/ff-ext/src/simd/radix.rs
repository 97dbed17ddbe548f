//! Residues modulo a long odd number m, eight at a time, in digits of 52 bits on AVX-512 IFMA.
//!
//! With N digits, R = 2^(52N) is above 4m, and products are Montgomery's. All values lie in `[0, m)`.

use alloc::{boxed::Box, vec::Vec};

use dashu_int::{UBig, ops::BitTest};

use super::{InstructionSet, ifma::Words};
use crate::residue::odd_word::word_inverse;

pub(crate) const DIGIT_BITS: usize = 52;
const MASK: u64 = (1 << DIGIT_BITS) - 1;

/// One digit of eight numbers. A *vector* is N of these, lowest first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Digit(pub(crate) [u64; 8]);

/// The arithmetic, on lists of vectors. A list of one vector stands for as many copies as are needed.
pub(crate) trait Radix: Send + Sync {
    /// N.
    fn digits(&self) -> usize;

    /// `Σ ab/R` over at most four pairs of lists.
    fn dot(&self, pairs: &[[&[Digit]; 2]], vectors: usize) -> Vec<Digit>;

    fn sub(&self, a: &[Digit], b: &[Digit], vectors: usize) -> Vec<Digit>;

    /// Drops the first number of a list, and ends it with 0.
    fn shift(&self, list: &mut [Digit]);
}

impl dyn Radix {
    /// There is none for an even or a very long modulus, or without the instructions.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(crate) fn new(m: &UBig) -> Option<Box<Self>> {
        #[cfg(target_arch = "x86_64")]
        if let Some(words) = super::avx512::Avx512::detect() {
            return Self::on(words, m);
        }
        None
    }

    pub(crate) fn is_active() -> bool {
        InstructionSet::active() == InstructionSet::Avx512
    }

    pub(super) fn on<W: Words>(words: W, m: &UBig) -> Option<Box<Self>> {
        macro_rules! by_length {
            ($($n:literal)*) => {$(
                if m.bit(0) && m.bit_len() + 2 <= DIGIT_BITS * $n {
                    return Some(Box::new(Montgomery::<W, $n>::new(words, m)));
                }
            )*};
        }
        by_length!(1 2 3 4 5 6 8 9 11 15 20);
        None
    }
}

struct Montgomery<W, const N: usize> {
    words: W,
    modulus: [u64; N],
    /// −1/m mod 2⁵².
    negated_inverse: u64,
}

impl<W: Words, const N: usize> Montgomery<W, N> {
    fn new(words: W, m: &UBig) -> Self {
        let modulus: [u64; N] = core::array::from_fn(|k| (m >> (DIGIT_BITS * k)) & MASK);
        Self { words, modulus, negated_inverse: word_inverse(modulus[0]).wrapping_neg() & MASK }
    }

    /// Appends a − b, or that plus m if it is negative. The digits of a may exceed 52 bits.
    #[inline(always)]
    fn push_difference(&self, mut a: [W; N], b: [W; N], out: &mut Vec<Digit>) {
        let (mask, one) = (self.words.constant(MASK), self.words.constant(1));
        let mut carry = one;
        for k in 0..N {
            let sum = a[k].plus(mask.minus(b[k])).plus(carry);
            (a[k], carry) = (sum.low_52(), sum.shift_right_52());
        }
        let (is_negative, mut carry) = (carry.minus(one), one.constant(0));
        let mut digits = [Digit::default(); N];
        for k in 0..N {
            let sum = a[k].plus(one.constant(self.modulus[k]).and(is_negative)).plus(carry);
            (digits[k], carry) = (Digit(sum.low_52().words()), sum.shift_right_52());
        }
        out.extend_from_slice(&digits);
    }

    #[inline(always)]
    fn load(&self, vector: &[Digit; N]) -> [W; N] {
        let mut digits = [self.words; N];
        for k in 0..N {
            digits[k] = self.words.with_words(vector[k].0);
        }
        digits
    }
}

#[inline(always)]
fn vector<const N: usize>(list: &[Digit], index: usize) -> &[Digit; N] {
    &list.as_chunks().0[if list.len() == N { 0 } else { index }]
}

/// Adds `a·factor` to the digits `sum` and `top`, without carries.
#[inline(always)]
fn add_multiple<W: Words, const N: usize>(sum: &mut [W; N], top: &mut W, a: &[W; N], factor: W) {
    for k in 0..N {
        sum[k] = sum[k].plus_low_product(a[k], factor);
    }
    for k in 1..N {
        sum[k] = sum[k].plus_high_product(a[k - 1], factor);
    }
    *top = top.plus_high_product(a[N - 1], factor);
}

impl<W: Words, const N: usize> Radix for Montgomery<W, N> {
    fn digits(&self) -> usize {
        N
    }

    fn dot(&self, pairs: &[[&[Digit]; 2]], vectors: usize) -> Vec<Digit> {
        let mut out = Vec::with_capacity(vectors * N);
        self.words.enable(
            #[inline(always)]
            || {
                let zero = self.words.constant(0);
                let mut modulus = [zero; N];
                for (vector, &digit) in modulus.iter_mut().zip(&self.modulus) {
                    *vector = zero.constant(digit);
                }
                for index in 0..vectors {
                    let mut sum = [zero; N];
                    for row in 0..N {
                        let mut top = zero;
                        for [a, b] in pairs {
                            let factor = zero.with_words(vector::<N>(b, index)[row].0);
                            add_multiple(&mut sum, &mut top, &self.load(vector(a, index)), factor);
                        }
                        let quotient =
                            zero.plus_low_product(sum[0], zero.constant(self.negated_inverse));
                        add_multiple(&mut sum, &mut top, &modulus, quotient);
                        let old = sum;
                        for k in 0..N {
                            sum[k] = if k + 1 < N { old[k + 1] } else { top };
                        }
                        sum[0] = sum[0].plus(old[0].shift_right_52());
                    }
                    self.push_difference(sum, modulus, &mut out);
                }
            },
        );
        out
    }

    fn sub(&self, a: &[Digit], b: &[Digit], vectors: usize) -> Vec<Digit> {
        let mut out = Vec::with_capacity(vectors * N);
        self.words.enable(
            #[inline(always)]
            || {
                for index in 0..vectors {
                    let (a, b) = (self.load(vector(a, index)), self.load(vector(b, index)));
                    self.push_difference(a, b, &mut out);
                }
            },
        );
        out
    }

    fn shift(&self, list: &mut [Digit]) {
        self.words.enable(
            #[inline(always)]
            || {
                let next_lanes = self.words.with_words([1, 2, 3, 4, 5, 6, 7, 8]);
                for k in 0..list.len() {
                    let next =
                        next_lanes.with_words(list.get(k + N).copied().unwrap_or_default().0);
                    list[k].0 = next.with_words(list[k].0).select(next_lanes, next).words();
                }
            },
        );
    }
}
