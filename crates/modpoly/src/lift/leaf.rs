//! A leaf of the tree: the sum over a few primes, as a matrix product that is exact in doubles.

use std::ops::Range;

use ff_ext::{
    __shared::{OddWord, crt},
    UBig,
    simd::Reals,
};

use super::{
    limbs::balanced,
    octet::{HALF_BITS, LANES},
    radix::Base,
    store::Block,
    word::{divide_limbs, multiply_limbs},
};

/// The most primes of a leaf, whose sum then has 64 limbs.
pub(super) const LEAF_PRIMES: usize = 25;

/// Sums that stay in registers together, for each of two vectors.
const ROWS: usize = 6;

pub(super) struct Leaf {
    primes: Range<usize>,
    /// By band of rows, and then by half of a residue. With c for the weight of that half times the
    /// inverse of the other primes, mod p: the limbs of c times the leaf's other primes, and then c/p.
    matrix: Vec<[f64; ROWS]>,
    len: usize,
}

impl Leaf {
    /// `cofactor` is congruent to the product of all other primes, modulo the `product` of these.
    pub(super) fn new(
        (all, range): (&[u64], Range<usize>),
        product: &UBig,
        cofactor: &UBig,
        base: Base,
        len: usize,
    ) -> Self {
        let (pairs, halves) = ((base.pairs)(product), 2 * range.len());
        let mut matrix = vec![[0.0; ROWS]; (len + 1).div_ceil(ROWS) * halves];
        let primes = &all[range.clone()];
        let inverses = crt::cofactor_inverses(primes, cofactor);
        for (index, (&value, inverse)) in primes.iter().zip(inverses).enumerate() {
            let (prime, quotient) =
                (OddWord::new(value), divide_limbs(&pairs, value, base.square()));
            for (half, weight) in
                [inverse, prime.mul(inverse, 1 << HALF_BITS)].into_iter().enumerate()
            {
                let (sign, size) =
                    if weight > value / 2 { (-1.0, value - weight) } else { (1.0, weight) };
                let mut multiple = quotient.clone();
                multiply_limbs(&mut multiple, size, base.square());
                let limbs = balanced(&multiple, base.value).into_iter().enumerate();
                for (row, entry) in limbs.chain([(len, size as f64 / value as f64)]) {
                    matrix[row / ROWS * halves + 2 * index + half][row % ROWS] = sign * entry;
                }
            }
        }
        Self { primes: range, matrix, len }
    }

    /// The sum for each vector of entries from octet `start`, without its carries. Its quotient by the product of the
    /// primes is added to `fractions`.
    #[inline(never)]
    pub(super) fn sums<V: Reals>(
        &self,
        block: &Block,
        start: usize,
        fractions: &mut [V],
    ) -> Vec<Vec<V>> {
        let (zero, count, vectors) = (V::splat(0.0), 2 * self.primes.len(), fractions.len());
        let mut all = Vec::with_capacity(vectors + 1);
        V::vectorize(
            #[inline(always)]
            || {
                let mut halves = [[zero; 2]; 2 * LEAF_PRIMES];
                for pair in (0..vectors).step_by(2) {
                    // The last vector of an odd number is taken twice.
                    for (side, index) in [pair, (pair + 1).min(vectors - 1)].into_iter().enumerate()
                    {
                        let (octet, first) =
                            (start + index * V::WIDTH / LANES, index * V::WIDTH % LANES);
                        for (prime, [low, high]) in
                            self.primes.clone().zip(halves.as_chunks_mut().0)
                        {
                            [low[side], high[side]] = block.octet(prime, octet).halves(first);
                        }
                    }
                    all.extend(self.product(&halves[..count]));
                }
                all.truncate(vectors);
                for (limbs, fraction) in all.iter_mut().zip(fractions) {
                    *fraction = *fraction + limbs[self.len];
                    limbs.truncate(self.len);
                }
            },
        );
        all
    }

    /// The matrix times two vectors of halves. The inner loop needs all registers of AVX2, so it makes no call.
    #[inline(never)]
    fn product<V: Reals>(&self, halves: &[[V; 2]]) -> [Vec<V>; 2] {
        let bands = self.matrix.chunks_exact(halves.len());
        let mut limbs = [(); 2].map(|()| Vec::with_capacity(bands.len()));
        V::vectorize(
            #[inline(always)]
            || {
                limbs.iter_mut().for_each(|limbs| limbs.resize(bands.len(), [V::splat(0.0); ROWS]));
                let [left, right] = &mut limbs;
                for ((band, left), right) in bands.zip(left).zip(right) {
                    let mut sums = [[V::splat(0.0); ROWS]; 2];
                    for (column, halves) in band.iter().zip(halves) {
                        for row in 0..ROWS {
                            let entry = V::splat(column[row]);
                            sums[0][row] = halves[0].mul_add(entry, sums[0][row]);
                            sums[1][row] = halves[1].mul_add(entry, sums[1][row]);
                        }
                    }
                    [*left, *right] = sums;
                }
            },
        );
        limbs.map(Vec::into_flattened)
    }
}
