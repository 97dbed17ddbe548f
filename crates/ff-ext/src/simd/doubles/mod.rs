//! Four lanes of integers held exactly in doubles.
//!
//! A fused multiply-add gives the rounding error of a product, so a product of 100 bits is the exact
//! sum of two doubles. Reduced values are signed, |x| ≤ p. Reducing an exact T with |T| < 2⁵¹p
//! estimates T/p with relative error 2⁻⁵² and rounds it, which leaves |x| ≤ p/2 + 2⁻⁵²|T| ≤ p.
//! That allows |T| ≤ 2p² for p < 2⁵⁰ and, when `NARROW`, |T| ≤ 8p² for p < 2⁴⁸: two products of
//! lazy factors, or two of a loose factor and a settled one.
//!
//! The arithmetic is written once, on the [`Doubles`] of AVX2 or of NEON.

#[cfg_attr(target_arch = "x86_64", path = "avx2.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
mod instructions;
mod tile;
mod vector;

pub(super) use self::{instructions::SET, tile::tile, vector::Doubles};
use super::{
    Lanes, Packed,
    backend::{self, Backend, Loose},
    butterfly::Butterfly,
    lanes::{MAX_WIDTH, shared_packed_methods},
};
use crate::Arithmetic;

#[inline(always)]
const fn two_to(exponent: u32) -> f64 {
    (1u128 << exponent) as f64
}

/// Adding this rounds a number below 2^(51+`grid`) in size to a multiple of 2^`grid`.
#[inline(always)]
const fn anchor(grid: u32) -> f64 {
    1.5 * two_to(52 + grid)
}

/// An exact sum of products: `high` starts at an anchor, and `low` gathers what its grid drops.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    high: Doubles,
    low: Doubles,
}

impl Sum {
    #[inline(always)]
    fn plus_product(self, a: Doubles, b: Doubles) -> Self {
        let high = a.times_plus(b, self.high);
        Self { high, low: self.low.plus(a.times_plus(b, self.high.minus(high))) }
    }

    #[inline(always)]
    fn minus_product(self, a: Doubles, b: Doubles) -> Self {
        let high = a.negated_times_plus(b, self.high);
        Self { high, low: self.low.plus(a.negated_times_plus(b, self.high.minus(high))) }
    }
}

/// The back end, for one prime.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exact<const NARROW: bool> {
    modulus: u64,
    prime: Doubles,
    reciprocal: Doubles,
}

impl<const NARROW: bool> Exact<NARROW> {
    /// The grid of long sums: `CAPACITY` products stay below 2^(51+GRID), their errors below 2⁵².
    const GRID: u32 = if NARROW { 49 } else { 51 };

    /// `None` if the CPU lacks the instructions.
    pub(super) fn new(modulus: u64) -> Option<Self> {
        let zero = Doubles::detect()?;
        Some(Self { modulus, prime: zero, reciprocal: zero }.with_modulus(modulus))
    }

    #[inline(always)]
    fn prime(&self) -> Doubles {
        self.prime.uniform()
    }

    #[inline(always)]
    fn reciprocal(&self) -> Doubles {
        self.reciprocal.uniform()
    }

    /// The integer nearest to x/p, for |x| < 2⁵¹p.
    #[inline(always)]
    fn quotient(&self, x: Doubles) -> Doubles {
        let anchor = x.constant(anchor(0));
        x.times_plus(self.reciprocal(), anchor).minus(anchor)
    }

    #[inline(always)]
    fn reduce(&self, x: Doubles) -> Doubles {
        self.quotient(x).negated_times_plus(self.prime(), x)
    }

    /// One product on a grid that has room for a second.
    #[inline(always)]
    fn begin_pair(&self, a: Doubles, b: Doubles) -> Sum {
        let anchor = a.constant(anchor(50));
        let high = a.times_plus(b, anchor);
        Sum { high, low: a.times_plus(b, anchor.minus(high)) }
    }

    #[inline(always)]
    fn end_pair(&self, sum: Sum) -> Doubles {
        let high = sum.high.minus(sum.high.constant(anchor(50)));
        self.quotient(high.plus(sum.low)).negated_times_plus(self.prime(), high).plus(sum.low)
    }
}

impl<const NARROW: bool> Arithmetic for Exact<NARROW> {
    type Elem = Doubles;

    #[inline(always)]
    fn zero(&self) -> Doubles {
        self.prime.constant(0.0)
    }

    #[inline(always)]
    fn one(&self) -> Doubles {
        self.prime.constant(1.0)
    }

    #[inline(always)]
    fn int(&self, n: i64) -> Doubles {
        backend::int(self, n)
    }

    #[inline(always)]
    fn add(&self, a: &Doubles, b: &Doubles) -> Doubles {
        self.reduce(a.plus(*b))
    }

    #[inline(always)]
    fn sub(&self, a: &Doubles, b: &Doubles) -> Doubles {
        self.reduce(a.minus(*b))
    }

    #[inline(always)]
    fn neg(&self, a: &Doubles) -> Doubles {
        a.xor(a.constant(-0.0))
    }

    #[inline(always)]
    fn mul(&self, a: &Doubles, b: &Doubles) -> Doubles {
        let high = a.times(*b);
        self.quotient(high)
            .negated_times_plus(self.prime(), high)
            .minus(a.negated_times_plus(*b, high))
    }

    #[inline(always)]
    fn add_lazy(&self, a: &Doubles, b: &Doubles) -> Doubles {
        self.add_loose(a, b)
    }

    #[inline(always)]
    fn sub_lazy(&self, a: &Doubles, b: &Doubles) -> Doubles {
        self.sub_loose(a, b)
    }

    #[inline(always)]
    fn sum_of_products(&self, a: &Doubles, b: &Doubles, c: &Doubles, d: &Doubles) -> Doubles {
        self.end_pair(self.begin_pair(*a, *b).plus_product(*c, *d))
    }

    #[inline(always)]
    fn difference_of_products(
        &self,
        a: &Doubles,
        b: &Doubles,
        c: &Doubles,
        d: &Doubles,
    ) -> Doubles {
        self.end_pair(self.begin_pair(*a, *b).minus_product(*c, *d))
    }

    #[inline(always)]
    fn dot(&self, a: &[Doubles], b: &[Doubles]) -> Doubles {
        backend::dot(self, a, b)
    }

    #[inline(always)]
    fn vectorize<T>(&self, work: impl FnOnce() -> T) -> T {
        self.prime.enable(work)
    }
}

impl<const NARROW: bool> Butterfly for Exact<NARROW> {
    /// w and w/p. With the second, the quotient does not wait for the product, and is as exact.
    type Twiddle = [Doubles; 2];

    #[inline(always)]
    fn twiddle(&self, root: &Doubles) -> Self::Twiddle {
        [*root, root.times(self.reciprocal())]
    }

    #[inline(always)]
    fn twist(&self, a: &Doubles, [root, share]: &Self::Twiddle) -> Doubles {
        let (root, share) = (root.uniform(), share.uniform());
        let (high, anchor) = (a.times(root), a.constant(anchor(0)));
        let quotient = a.times_plus(share, anchor).minus(anchor);
        quotient.negated_times_plus(self.prime(), high).minus(a.negated_times_plus(root, high))
    }
}

impl<const NARROW: bool> Loose for Exact<NARROW> {
    #[inline(always)]
    fn add_loose(&self, a: &Doubles, b: &Doubles) -> Doubles {
        if NARROW { a.plus(*b) } else { self.add(a, b) }
    }

    #[inline(always)]
    fn sub_loose(&self, a: &Doubles, b: &Doubles) -> Doubles {
        if NARROW { a.minus(*b) } else { self.sub(a, b) }
    }

    #[inline(always)]
    fn settle(&self, a: &Doubles) -> Doubles {
        if NARROW { self.reduce(*a) } else { *a }
    }
}

impl<const NARROW: bool> Backend for Exact<NARROW> {
    type Sum = Sum;
    const CAPACITY: usize = if NARROW { 16 } else { 4 };

    backend::plain_pair_twiddles!();

    fn with_modulus(&self, modulus: u64) -> Self {
        let (prime, reciprocal) = (modulus as f64, 1.0 / modulus as f64);
        Self {
            modulus,
            prime: self.prime.constant(prime),
            reciprocal: self.prime.constant(reciprocal),
        }
    }

    #[inline(always)]
    fn lane_bits(&self, a: &Doubles) -> [u64; MAX_WIDTH] {
        let [a, b, c, d] = a.bits();
        [a, b, c, d, 0, 0, 0, 0]
    }

    #[inline(always)]
    fn with_bits(&self, bits: u64) -> Doubles {
        self.prime.with_bits([bits; 4])
    }

    #[inline(always)]
    fn stored_words(&self, a: &Doubles) -> [u64; MAX_WIDTH] {
        let mut words = [0; MAX_WIDTH];
        self.store(a, &mut words);
        words
    }

    #[inline(always)]
    fn stored_floats(&self, a: &Doubles) -> [f64; MAX_WIDTH] {
        let ([a, b, c, d], float) = (a.bits(), f64::from_bits);
        [float(a), float(b), float(c), float(d), 0.0, 0.0, 0.0, 0.0]
    }

    /// The mantissa of 2⁵² + n is n.
    #[inline(always)]
    fn with_stored_words(&self, words: [u64; MAX_WIDTH]) -> Doubles {
        let shift = self.prime.constant(two_to(52));
        shift.with_bits([words[0], words[1], words[2], words[3]]).xor(shift).minus(shift)
    }

    #[inline(always)]
    fn with_nearest_integers(&self, floats: [f64; MAX_WIDTH]) -> Doubles {
        let [a, b, c, d, ..] = floats;
        self.prime.with_bits([a.to_bits(), b.to_bits(), c.to_bits(), d.to_bits()]).round()
    }

    #[inline(always)]
    fn empty_sum(&self) -> Sum {
        Sum { high: self.prime.constant(anchor(Self::GRID)), low: self.prime.constant(-0.0) }
    }

    #[inline(always)]
    fn add_product(&self, sum: Sum, a: &Doubles, b: &Doubles) -> Sum {
        sum.plus_product(*a, *b)
    }

    #[inline(always)]
    fn sub_product(&self, sum: Sum, a: &Doubles, b: &Doubles) -> Sum {
        sum.minus_product(*a, *b)
    }

    /// The high part is below 2⁵²p, so its remainder is below 2p and adds to the low part exactly.
    #[inline(always)]
    fn finish(&self, first: Sum, second: Sum) -> Doubles {
        let anchor = self.empty_sum().high;
        let high = first.high.minus(anchor).plus(second.high.minus(anchor));
        let remainder =
            high.times(self.reciprocal()).round().negated_times_plus(self.prime(), high);
        self.reduce(remainder.plus(first.low.plus(second.low)))
    }

    #[inline(always)]
    fn shifted(&self, before: &Doubles, a: &Doubles, lanes: usize) -> Doubles {
        let ([b0, b1, b2, b3], [a0, a1, a2, a3]) = (before.bits(), a.bits());
        let (all, k) = ([b0, b1, b2, b3, a0, a1, a2, a3], 4 - lanes);
        a.with_bits([all[k], all[k + 1], all[k + 2], all[k + 3]])
    }

    /// A finished value is hardly above p/2, so the high part of a sum has room for 63 products. The
    /// low part stays exact for 29.
    #[inline(always)]
    fn skew(&self, before: &mut [Sum; MAX_WIDTH], sums: &[Sum; MAX_WIDTH]) -> Doubles {
        let mut total = self.finish_long(sums[0]);
        for s in 1..4 {
            let value = self.finish_long(sums[s]);
            total = total.plus(self.shifted(&before[s].low, &value, s));
            before[s].low = value;
        }
        self.reduce(total)
    }

    #[inline(always)]
    fn double_product(&self, a: &Doubles, b: &Doubles) -> Doubles {
        self.mul(&a.plus(*a), b)
    }
}

impl<const NARROW: bool> Packed for Exact<NARROW> {
    shared_packed_methods!();

    #[inline(always)]
    fn broadcast(&self, a: &Doubles, lane: usize) -> Doubles {
        a.with_bits([a.bits()[lane]; 4])
    }

    #[inline(always)]
    fn transpose(&self, square: &mut [Doubles]) {
        assert_eq!(square.len(), Self::WIDTH);
        let even = [square[0].even_lanes(square[1]), square[2].even_lanes(square[3])];
        let odd = [square[0].odd_lanes(square[1]), square[2].odd_lanes(square[3])];
        square[0] = even[0].low_halves(even[1]);
        square[1] = odd[0].low_halves(odd[1]);
        square[2] = even[0].high_halves(even[1]);
        square[3] = odd[0].high_halves(odd[1]);
    }
}

impl<const NARROW: bool> Lanes for Exact<NARROW> {
    const WIDTH: usize = 4;

    #[inline(always)]
    fn modulus(&self) -> u64 {
        self.modulus
    }

    #[inline(always)]
    fn splat(&self, n: u64) -> Doubles {
        let residue = if n < self.modulus { n } else { n % self.modulus };
        self.prime.constant(residue as i64 as f64)
    }

    #[inline(always)]
    fn load(&self, words: &[u64]) -> Doubles {
        let words = &words[..4];
        self.reduce(self.with_stored_words([words[0], words[1], words[2], words[3], 0, 0, 0, 0]))
    }

    #[inline(always)]
    fn store(&self, a: &Doubles, words: &mut [u64]) {
        let (signed, shift) = (self.reduce(*a), a.constant(two_to(52)));
        let residue = signed.plus(signed.less_than(self.zero()).and(self.prime()));
        words[..4].copy_from_slice(&residue.plus(shift).xor(shift).bits());
    }
}
