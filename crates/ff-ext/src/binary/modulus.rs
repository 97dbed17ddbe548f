//! Arithmetic modulo a polynomial over F₂, and the search for an irreducible one.

use alloc::{vec, vec::Vec};

use smallvec::{SmallVec, smallvec};

use super::{bits, fixed};
use crate::{
    factor_u64,
    simd::{Carryless, Instruction},
};

/// A remainder. Up to degree 576 it lives on the stack.
pub(super) type Words = SmallVec<[u64; fixed::WIDTH]>;

/// A product of two remainders, and a word of zeros.
type Wide = SmallVec<[u64; 19]>;

/// A polynomial f of degree n ≥ 1.
pub(super) struct Modulus {
    pub(super) words: Vec<u64>,
    pub(super) degree: usize,
    /// f − xⁿ.
    pub(super) tail: Vec<u64>,
    /// ⌊x²ⁿ/f⌋ − xⁿ, which is as short as the tail if that is short.
    pub(super) reciprocal: Vec<u64>,
    multiplier: Carryless,
}

impl Modulus {
    pub(super) fn new(degree: usize, tail: &[u64]) -> Self {
        let tail = bits::trimmed(tail).to_vec();
        let mut words = vec![0; degree / 64 + 1];
        bits::add(&mut words, &tail);
        bits::flip(&mut words, degree);
        let (mut remainder, mut reciprocal) = (vec![0; 2 * words.len()], vec![0; words.len()]);
        bits::add_raised(&mut remainder, &tail, degree);
        for k in (0..degree).rev() {
            if bits::bit(&remainder, degree + k) {
                bits::add_raised(&mut remainder, &tail, k);
                bits::flip(&mut reciprocal, k);
            }
        }
        reciprocal.truncate(bits::trimmed(&reciprocal).len());
        Self { words, degree, tail, reciprocal, multiplier: Carryless::detect() }
    }

    /// The first irreducible polynomial of this degree, when read as binary numbers.
    pub(super) fn first_irreducible(degree: usize) -> Self {
        // A polynomial with an even number of terms has the root 1.
        let tails =
            (0u64..).filter(|tail| degree == 1 || tail % 2 == 1 && tail.count_ones() % 2 == 0);
        let found = tails.map(|tail| Self::new(degree, &[tail])).find(Self::is_irreducible);
        found.expect("about one polynomial in `degree` is irreducible")
    }

    /// The number of words in a remainder.
    pub(super) fn width(&self) -> usize {
        self.degree.div_ceil(64)
    }

    pub(super) fn zero(&self) -> Words {
        smallvec![0; self.width()]
    }

    fn wide(&self) -> Wide {
        match 2 * self.width() + 1 {
            length @ ..=19 => Wide::from_buf_and_len([0; 19], length),
            length => smallvec![0; length],
        }
    }

    /// The class of x.
    pub(super) fn x(&self) -> Words {
        let mut x = self.wide();
        x[0] = 2;
        self.reduce(&mut x)
    }

    /// The CPU's instruction, if it has one and the remainders are short.
    #[inline]
    fn unrolled(&self) -> Option<Instruction> {
        self.multiplier.instruction().filter(|_| self.width() <= fixed::WIDTH)
    }

    pub(super) fn square(&self, a: &[u64]) -> Words {
        if self.unrolled().is_some() {
            return self.dot([(a, a)]);
        }
        let mut square = self.wide();
        self.multiplier.square(&mut square, a);
        self.reduce(&mut square)
    }

    /// `Σ ab`, reduced once.
    pub(super) fn dot<'a>(&self, pairs: impl IntoIterator<Item = (&'a [u64], &'a [u64])>) -> Words {
        if let Some(cpu) = self.unrolled() {
            return fixed::dot(cpu, self, &mut pairs.into_iter());
        }
        let mut sum = self.wide();
        for (a, b) in pairs {
            bits::add_product(self.multiplier, &mut sum, a, b);
        }
        self.reduce(&mut sum)
    }

    /// Barrett's reduction of a polynomial of degree below 2n; without carries it is exact.
    fn reduce(&self, wide: &mut [u64]) -> Words {
        let (n, width) = (self.degree, self.width());
        let (mut result, mut estimate) = (self.zero(), self.wide());
        let quotient = &mut result[..];
        bits::add_lowered(quotient, wide, n);
        // Lower words of the quotient, times the reciprocal, stay below xⁿ.
        let skip = (n / 64).saturating_sub(self.reciprocal.len());
        bits::add_product(
            self.multiplier,
            &mut estimate[skip..],
            &quotient[skip..],
            &self.reciprocal,
        );
        bits::add_lowered(&mut quotient[..self.reciprocal.len()], &estimate, n);
        bits::add_product(self.multiplier, wide, quotient, &self.tail);
        quotient.copy_from_slice(&wide[..width]);
        quotient[width - 1] &= u64::MAX >> (64 * width - n);
        result
    }

    /// Rabin's test, which stops early at the small factors that most polynomials have.
    pub(super) fn is_irreducible(&self) -> bool {
        let (n, x) = (self.degree, self.x());
        let maximal: Vec<_> = factor_u64(n as u64).iter().map(|&(r, _)| n / r as usize).collect();
        let (mut power, mut product) = (x.clone(), self.zero());
        product[0] = 1;
        for k in 1..n {
            power = self.square(&power);
            let (early, needed) = (k <= n / 16, maximal.contains(&k));
            if early || needed {
                // x^(2ᵏ) − x is the product of the irreducibles of degree dividing k.
                let mut difference = power.clone();
                bits::add(&mut difference, &x);
                product = self.dot([(&product[..], &difference[..])]);
                let due = needed || k >= 8 && k.is_power_of_two();
                if due && bits::invert(&product, &self.words).is_none() {
                    return false;
                }
            }
        }
        self.square(&power) == x
    }

    /// Bit k is the trace of xᵏ, by Newton's identities.
    pub(super) fn traces(&self) -> Words {
        let n = self.degree;
        let gaps: Vec<_> = (1..n).filter(|gap| bits::bit(&self.words, n - gap)).collect();
        let mut traces = self.zero();
        traces[0] = n as u64 % 2;
        for k in 1..n {
            let term =
                |&&gap: &&usize| if gap == k { k % 2 == 1 } else { bits::bit(&traces, k - gap) };
            if gaps.iter().take_while(|&&gap| gap <= k).filter(term).count() % 2 == 1 {
                bits::flip(&mut traces, k);
            }
        }
        traces
    }
}
