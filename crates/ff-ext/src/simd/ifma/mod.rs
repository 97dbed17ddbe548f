//! Eight lanes in Montgomery form with radix 2⁵², on 52-bit integer multiply-adds.
//!
//! The arithmetic is generic over [`Words`], so that it is also tested, on a model of the
//! instructions, on CPUs that lack them. Reduced values lie in [0, p) and, when `NARROW`
//! (p < 2⁴⁸), lazy ones in [0, 2p). A reduction takes any sum below 2⁵²p.

mod tile;

use core::fmt::Debug;

#[cfg(any(target_arch = "x86_64", test))]
pub(super) use self::tile::tile;
use super::{
    Lanes, Packed,
    backend::{self, Backend, Loose},
    butterfly::Butterfly,
    lanes::{MAX_WIDTH, shared_packed_methods},
};
use crate::{Arithmetic, residue::odd_word::word_inverse};

/// Eight 64-bit words, and the instructions on them. Sums and differences wrap.
pub(super) trait Words: Copy + Debug + Send + Sync + 'static {
    /// A vector with the given words; `self` only vouches for the CPU.
    fn with_words(self, words: [u64; 8]) -> Self;
    fn words(self) -> [u64; 8];
    fn plus(self, b: Self) -> Self;
    fn minus(self, b: Self) -> Self;
    fn and(self, b: Self) -> Self;
    fn unsigned_min(self, b: Self) -> Self;
    fn shift_right_52(self) -> Self;
    /// `self` plus the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn plus_low_product(self, a: Self, b: Self) -> Self;
    /// `self` plus the high 52 bits of that product.
    fn plus_high_product(self, a: Self, b: Self) -> Self;
    /// Lane i of the result is word `indices[i]` of `self` followed by `b`.
    fn select(self, indices: Self, b: Self) -> Self;
    fn enable<T>(self, work: impl FnOnce() -> T) -> T;

    #[inline(always)]
    fn constant(self, word: u64) -> Self {
        self.with_words([word; 8])
    }

    #[inline(always)]
    fn low_52(self) -> Self {
        self.and(self.constant((1 << 52) - 1))
    }
}

/// The integer `high`·2⁵² + `low`.
#[derive(Clone, Copy)]
pub(super) struct Sum<W> {
    high: W,
    low: W,
}

impl<W: Words> Sum<W> {
    #[inline(always)]
    fn plus_product(self, a: W, b: W) -> Self {
        Self { high: self.high.plus_high_product(a, b), low: self.low.plus_low_product(a, b) }
    }

    /// The same integer, with `low` below 2⁵².
    #[inline(always)]
    fn carried(self) -> Self {
        Self { high: self.high.plus(self.low.shift_right_52()), low: self.low.low_52() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ifma<W, const NARROW: bool> {
    modulus: u64,
    prime: W,
    /// p⁻¹ mod 2⁵².
    inverse: W,
    one: W,
    /// 2¹⁰⁴ mod p.
    radix_squared: W,
    /// ⌊2⁵²/p⌋.
    reciprocal: u64,
}

impl<W: Words, const NARROW: bool> Ifma<W, NARROW> {
    pub(super) fn new(words: W, modulus: u64) -> Self {
        Self {
            modulus,
            prime: words.constant(modulus),
            inverse: words.constant(word_inverse(modulus) & ((1 << 52) - 1)),
            reciprocal: (1 << 52) / modulus,
            one: words.constant((1 << 52) % modulus),
            radix_squared: words.constant(((1 << 104) % u128::from(modulus)) as u64),
        }
    }

    /// (`high`·2⁵² + the low 52 bits of `low`)/2⁵² in [0, p), for `high` < p.
    #[inline(always)]
    fn reduce_split(&self, high: W, low: W) -> W {
        let factor = self.zero().plus_low_product(low, self.inverse);
        self.sub(&high, &self.zero().plus_high_product(factor, self.prime))
    }

    /// `value` − p·⌊`a`·`quotient`/2⁵²⌋, modulo 2⁵².
    #[inline(always)]
    fn minus_multiple(&self, value: W, a: W, quotient: u64) -> W {
        let multiple = self.zero().plus_high_product(a, a.constant(quotient));
        value.plus_low_product(multiple, a.constant((1 << 52) - self.modulus))
    }

    /// Reduces a value whose low 52 bits are below 2p.
    #[inline(always)]
    fn below_prime(&self, a: W) -> W {
        a.low_52().unsigned_min(a.low_52().minus(self.prime))
    }

    /// The sum of two twists, as small as one. They share the product of their quotients with p.
    #[inline(always)]
    fn twist_sum(&self, [a, b]: [W; 2], [first, second]: [[u64; 2]; 2]) -> W {
        let value = self.zero().plus_low_product(a, a.constant(first[0]));
        let multiple = self.zero().plus_high_product(a, a.constant(first[1]));
        let value = value.plus_low_product(b, b.constant(second[0]));
        let multiple = multiple.plus_high_product(b, b.constant(second[1]));
        let sum = value.plus_low_product(multiple, a.constant((1 << 52) - self.modulus)).low_52();
        let halved = sum.unsigned_min(sum.minus(self.prime.plus(self.prime)));
        if NARROW { halved } else { self.below_prime(halved) }
    }

    #[inline(always)]
    fn reduce(&self, sum: Sum<W>) -> W {
        self.reduce_split(sum.high.plus(sum.low.shift_right_52()), sum.low)
    }
}

impl<W: Words, const NARROW: bool> Arithmetic for Ifma<W, NARROW> {
    type Elem = W;

    #[inline(always)]
    fn zero(&self) -> W {
        self.prime.constant(0)
    }

    #[inline(always)]
    fn one(&self) -> W {
        self.one
    }

    #[inline(always)]
    fn int(&self, n: i64) -> W {
        backend::int(self, n)
    }

    #[inline(always)]
    fn add(&self, a: &W, b: &W) -> W {
        let sum = a.plus(*b);
        sum.unsigned_min(sum.minus(self.prime))
    }

    #[inline(always)]
    fn sub(&self, a: &W, b: &W) -> W {
        let difference = a.minus(*b);
        difference.unsigned_min(difference.plus(self.prime))
    }

    #[inline(always)]
    fn mul(&self, a: &W, b: &W) -> W {
        let product = self.empty_sum().plus_product(*a, *b);
        self.reduce_split(product.high, product.low)
    }

    #[inline(always)]
    fn add_lazy(&self, a: &W, b: &W) -> W {
        if NARROW { a.plus(*b) } else { self.add(a, b) }
    }

    #[inline(always)]
    fn sub_lazy(&self, a: &W, b: &W) -> W {
        if NARROW { a.plus(self.prime).minus(*b) } else { self.sub(a, b) }
    }

    #[inline(always)]
    fn sum_of_products(&self, a: &W, b: &W, c: &W, d: &W) -> W {
        self.reduce(self.empty_sum().plus_product(*a, *b).plus_product(*c, *d))
    }

    #[inline(always)]
    fn difference_of_products(&self, a: &W, b: &W, c: &W, d: &W) -> W {
        self.sum_of_products(a, b, c, &self.prime.plus(self.prime).minus(*d))
    }

    #[inline(always)]
    fn dot(&self, a: &[W], b: &[W]) -> W {
        backend::dot(self, a, b)
    }

    #[inline(always)]
    fn vectorize<T>(&self, work: impl FnOnce() -> T) -> T {
        self.prime.enable(work)
    }
}

impl<W: Words, const NARROW: bool> Loose for Ifma<W, NARROW> {}

/// When `NARROW`, a unit is p, and the bits above the lowest 52 are arbitrary until `tighten`: the
/// multiplier ignores them. Products are Shoup's, which take three multiply-adds.
impl<W: Words, const NARROW: bool> Butterfly for Ifma<W, NARROW> {
    /// w as a plain integer, and ⌊2⁵²w/p⌋.
    type Twiddle = [u64; 2];

    #[inline(always)]
    fn twiddle(&self, root: &W) -> [u64; 2] {
        let quotient = self.zero().plus_low_product(self.zero().minus(*root), self.inverse);
        [self.reduce_split(self.zero(), *root).words()[0], quotient.words()[0]]
    }

    #[inline(always)]
    fn twist(&self, a: &W, &[root, quotient]: &[u64; 2]) -> W {
        let product = self.zero().plus_low_product(*a, a.constant(root));
        let product = self.minus_multiple(product, *a, quotient);
        if NARROW { product } else { self.below_prime(product) }
    }

    #[inline(always)]
    fn add_slack(&self, a: &W, b: &W) -> W {
        self.add_lazy(a, b)
    }

    #[inline(always)]
    fn sub_slack<const UNITS: u64>(&self, a: &W, b: &W) -> W {
        if NARROW { a.plus(a.constant(UNITS * self.modulus)).minus(*b) } else { self.sub(a, b) }
    }

    #[inline(always)]
    fn relax(&self, a: &W) -> W {
        if NARROW { self.minus_multiple(*a, *a, self.reciprocal) } else { *a }
    }

    #[inline(always)]
    fn tighten(&self, a: &W) -> W {
        if NARROW { self.below_prime(*a) } else { *a }
    }
}

impl<W: Words, const NARROW: bool> Backend for Ifma<W, NARROW> {
    type Sum = Sum<W>;
    const CAPACITY: usize = if NARROW { 16 } else { 4 };

    /// c, d and −d.
    type PairTwiddle = [[u64; 2]; 3];

    #[inline(always)]
    fn pair_twiddle(&self, [c, d]: &[W; 2]) -> Self::PairTwiddle {
        [self.twiddle(c), self.twiddle(d), self.twiddle(&self.neg(d))]
    }

    #[inline(always)]
    fn twist_pair(&self, &[a, b]: &[W; 2], &[c, d, minus_d]: &Self::PairTwiddle) -> [W; 2] {
        [self.twist_sum([a, b], [c, minus_d]), self.twist_sum([a, b], [d, c])]
    }

    fn with_modulus(&self, prime: u64) -> Self {
        Self::new(self.prime, prime)
    }

    #[inline(always)]
    fn lane_bits(&self, a: &W) -> [u64; MAX_WIDTH] {
        a.words()
    }

    #[inline(always)]
    fn with_bits(&self, bits: u64) -> W {
        self.prime.constant(bits)
    }

    #[inline(always)]
    fn stored_words(&self, a: &W) -> [u64; MAX_WIDTH] {
        a.words()
    }

    #[inline(always)]
    fn stored_floats(&self, a: &W) -> [f64; MAX_WIDTH] {
        let (words, mut floats) = (a.words(), [0.0; 8]);
        for lane in 0..8 {
            floats[lane] = words[lane] as i64 as f64;
        }
        floats
    }

    #[inline(always)]
    fn with_stored_words(&self, words: [u64; MAX_WIDTH]) -> W {
        self.prime.with_words(words)
    }

    #[inline(always)]
    fn with_nearest_integers(&self, floats: [f64; MAX_WIDTH]) -> W {
        // The mantissa of 2⁵² + x is the integer nearest to x.
        let mut words = [0; 8];
        for lane in 0..8 {
            words[lane] = (floats[lane] + (1u64 << 52) as f64).to_bits();
        }
        self.prime.with_words(words).low_52()
    }

    #[inline(always)]
    fn empty_sum(&self) -> Sum<W> {
        Sum { high: self.zero(), low: self.zero() }
    }

    #[inline(always)]
    fn add_product(&self, sum: Sum<W>, a: &W, b: &W) -> Sum<W> {
        sum.plus_product(*a, *b)
    }

    #[inline(always)]
    fn sub_product(&self, sum: Sum<W>, a: &W, b: &W) -> Sum<W> {
        sum.plus_product(*a, self.prime.minus(*b))
    }

    #[inline(always)]
    fn finish(&self, first: Sum<W>, second: Sum<W>) -> W {
        self.reduce(Sum { high: first.high.plus(second.high), low: first.low.plus(second.low) })
    }

    /// The high part stays below 2⁵² − p.
    const LONG_CAPACITY: usize = 8 * backend::SKEW_TERMS;

    #[inline(always)]
    fn finish_long(&self, Sum { high, low }: Sum<W>) -> W {
        let factor = self.zero().plus_low_product(low, self.inverse);
        let multiple = self.zero().plus_high_product(factor, self.prime);
        let value = high.plus(self.prime).plus(low.shift_right_52()).minus(multiple);
        self.below_prime(self.minus_multiple(value, value, self.reciprocal))
    }

    #[inline(always)]
    fn shifted(&self, before: &W, a: &W, lanes: usize) -> W {
        let k = 8 - lanes as u64;
        before.select(a.with_words([k, k + 1, k + 2, k + 3, k + 4, k + 5, k + 6, k + 7]), *a)
    }

    #[inline(always)]
    fn skew(&self, before: &mut [Sum<W>; MAX_WIDTH], sums: &[Sum<W>; MAX_WIDTH]) -> W {
        let mut total = sums[0];
        for s in 1..8 {
            total.high = total.high.plus(self.shifted(&before[s].high, &sums[s].high, s));
            total.low = total.low.plus(self.shifted(&before[s].low, &sums[s].low, s));
            before[s] = sums[s];
        }
        self.finish_long(total)
    }
}

impl<W: Words, const NARROW: bool> Packed for Ifma<W, NARROW> {
    shared_packed_methods!();

    #[inline(always)]
    fn broadcast(&self, a: &W, lane: usize) -> W {
        a.constant(a.words()[lane])
    }

    /// Interleaving row i with row i + 4 rotates the six bits of a position by one place.
    #[inline(always)]
    fn transpose(&self, square: &mut [W]) {
        assert_eq!(square.len(), Self::WIDTH);
        let first = self.prime.with_words([0, 8, 1, 9, 2, 10, 3, 11]);
        let second = self.prime.with_words([4, 12, 5, 13, 6, 14, 7, 15]);
        for _ in 0..3 {
            let mut interleaved = [first; 8];
            for i in 0..4 {
                interleaved[2 * i] = square[i].select(first, square[i + 4]);
                interleaved[2 * i + 1] = square[i].select(second, square[i + 4]);
            }
            square.copy_from_slice(&interleaved);
        }
    }
}

impl<W: Words, const NARROW: bool> Lanes for Ifma<W, NARROW> {
    const WIDTH: usize = 8;

    #[inline(always)]
    fn modulus(&self) -> u64 {
        self.modulus
    }

    #[inline(always)]
    fn splat(&self, n: u64) -> W {
        self.load(&[if n < self.modulus { n } else { n % self.modulus }; 8])
    }

    #[inline(always)]
    fn load(&self, words: &[u64]) -> W {
        let mut lanes = [0; 8];
        lanes.copy_from_slice(&words[..8]);
        self.mul(&self.prime.with_words(lanes), &self.radix_squared)
    }

    #[inline(always)]
    fn store(&self, a: &W, words: &mut [u64]) {
        words[..8].copy_from_slice(&self.reduce_split(self.zero(), *a).words());
    }
}
