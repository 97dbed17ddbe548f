//! The back end for every CPU: one lane, in Montgomery form with radix 2⁶⁴.

use super::{
    Lanes, Packed,
    backend::{self, Backend, Loose},
    butterfly::Butterfly,
    lanes::{MAX_WIDTH, shared_packed_methods},
    strip::{COLUMNS, ROWS, Sums, Tile},
};
use crate::{
    Arithmetic,
    residue::odd_word::{OddWord, wide_product as product, word_inverse},
};

/// Reduced values lie in [0, p), lazy ones in [0, 2p).
#[derive(Clone, Copy, Debug)]
pub(super) struct Portable {
    prime: u64,
    /// p⁻¹ mod 2⁶⁴.
    inverse: u64,
    one: u64,
    /// 2¹²⁸ mod p.
    radix_squared: u64,
}

impl Portable {
    pub(super) fn new(prime: u64) -> Self {
        let one = prime.wrapping_neg() % prime;
        let radix_squared = (product(one, one) % u128::from(prime)) as u64;
        Self { prime, inverse: word_inverse(prime), one, radix_squared }
    }

    /// `wide`/2⁶⁴ in [0, p), for `wide` < 2⁶⁴p.
    #[inline(always)]
    fn reduce(&self, wide: u128) -> u64 {
        OddWord { value: self.prime, inverse: self.inverse }.descale(wide)
    }
}

impl Arithmetic for Portable {
    type Elem = u64;

    #[inline(always)]
    fn zero(&self) -> u64 {
        0
    }

    #[inline(always)]
    fn one(&self) -> u64 {
        self.one
    }

    #[inline(always)]
    fn int(&self, n: i64) -> u64 {
        backend::int(self, n)
    }

    #[inline(always)]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.sub(&(a + b), &self.prime)
    }

    #[inline(always)]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(*b);
        core::hint::select_unpredictable(borrow, difference.wrapping_add(self.prime), difference)
    }

    #[inline(always)]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce(product(*a, *b))
    }

    #[inline(always)]
    fn add_lazy(&self, a: &u64, b: &u64) -> u64 {
        a + b
    }

    #[inline(always)]
    fn sub_lazy(&self, a: &u64, b: &u64) -> u64 {
        a + self.prime - b
    }

    #[inline(always)]
    fn sum_of_products(&self, a: &u64, b: &u64, c: &u64, d: &u64) -> u64 {
        self.reduce(product(*a, *b) + product(*c, *d))
    }

    #[inline(always)]
    fn difference_of_products(&self, a: &u64, b: &u64, c: &u64, d: &u64) -> u64 {
        self.sum_of_products(a, b, c, &(2 * self.prime - d))
    }

    #[inline(always)]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let mut total = 0;
        for (a, b) in a.chunks(Self::CAPACITY).zip(b.chunks(Self::CAPACITY)) {
            let sum = a.iter().zip(b).map(|(x, y)| product(*x, *y)).sum();
            total = self.add(&total, &self.reduce(sum));
        }
        total
    }

    #[inline(never)]
    fn vectorize<T>(&self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl Butterfly for Portable {
    type Twiddle = u64;

    #[inline(always)]
    fn twiddle(&self, root: &u64) -> u64 {
        *root
    }

    #[inline(always)]
    fn twist(&self, a: &u64, twiddle: &u64) -> u64 {
        self.mul(a, twiddle)
    }
}

impl Loose for Portable {}

impl Backend for Portable {
    type Sum = u128;
    const CAPACITY: usize = 1 << 13;

    super::backend::plain_pair_twiddles!();

    fn with_modulus(&self, prime: u64) -> Self {
        Self::new(prime)
    }

    #[inline(always)]
    fn lane_bits(&self, a: &u64) -> [u64; MAX_WIDTH] {
        [*a; MAX_WIDTH]
    }

    #[inline(always)]
    fn with_bits(&self, bits: u64) -> u64 {
        bits
    }

    #[inline(always)]
    fn stored_words(&self, a: &u64) -> [u64; MAX_WIDTH] {
        [*a; MAX_WIDTH]
    }

    #[inline(always)]
    fn stored_floats(&self, a: &u64) -> [f64; MAX_WIDTH] {
        [*a as f64; MAX_WIDTH]
    }

    #[inline(always)]
    fn with_stored_words(&self, words: [u64; MAX_WIDTH]) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn with_nearest_integers(&self, floats: [f64; MAX_WIDTH]) -> u64 {
        (floats[0] + 0.5) as u64
    }

    #[inline(always)]
    fn empty_sum(&self) -> u128 {
        0
    }

    #[inline(always)]
    fn add_product(&self, sum: u128, a: &u64, b: &u64) -> u128 {
        sum + product(*a, *b)
    }

    #[inline(always)]
    fn sub_product(&self, sum: u128, a: &u64, b: &u64) -> u128 {
        sum + product(*a, self.prime - b)
    }

    #[inline(always)]
    fn finish(&self, first: u128, second: u128) -> u64 {
        self.reduce(first + second)
    }

    fn shifted(&self, before: &u64, a: &u64, lanes: usize) -> u64 {
        [*a, *before][lanes]
    }

    fn skew(&self, _: &mut [u128; MAX_WIDTH], sums: &[u128; MAX_WIDTH]) -> u64 {
        self.reduce(sums[0])
    }
}

impl Packed for Portable {
    shared_packed_methods!();

    #[inline(always)]
    fn broadcast(&self, a: &u64, lane: usize) -> u64 {
        [*a][lane]
    }

    #[inline(always)]
    fn transpose(&self, square: &mut [u64]) {
        assert_eq!(square.len(), Self::WIDTH);
    }
}

impl Lanes for Portable {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn modulus(&self) -> u64 {
        self.prime
    }

    #[inline(always)]
    fn splat(&self, n: u64) -> u64 {
        self.mul(&n, &self.radix_squared)
    }

    #[inline(always)]
    fn load(&self, words: &[u64]) -> u64 {
        self.splat(words[0])
    }

    #[inline(always)]
    fn store(&self, a: &u64, words: &mut [u64]) {
        words[0] = self.reduce(u128::from(*a));
    }
}

/// The product of two strips of plain integers.
pub(super) fn tile(left: &[[u64; ROWS]], right: &[[u64; COLUMNS]]) -> Tile {
    let mut tile = [[0; COLUMNS]; ROWS];
    for (row, sums) in tile.iter_mut().enumerate() {
        for first in [0, COLUMNS / 2] {
            let mut part = [0; COLUMNS / 2];
            for (x, y) in left.iter().zip(right) {
                for (column, sum) in part.iter_mut().enumerate() {
                    *sum += product(x[row], y[first + column]);
                }
            }
            sums[first..first + COLUMNS / 2].copy_from_slice(&part);
        }
    }
    tile.each_ref().map(Sums::new)
}
