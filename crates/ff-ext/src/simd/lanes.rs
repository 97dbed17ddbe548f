//! The traits that packed algorithms are written against, and the dispatch to a back end.

use alloc::vec::Vec;

use super::{InstructionSet, backend::Backend, butterfly::Butterfly, portable::Portable};
use crate::{Error, integer::jacobi, is_prime_u64};

/// Moduli are below 2 to this power.
const MAX_BITS: u32 = 50;

/// Moduli below 2 to this power leave room for unreduced sums.
pub(super) const NARROW_BITS: u32 = 48;

/// A finite field whose elements are vectors: [`Lanes`], or [`Gaussian`](super::Gaussian) over them.
///
/// This trait is sealed, and implies [`Arithmetic`](crate::Arithmetic) with `Copy` elements.
pub trait Packed: Butterfly {
    /// The inverse of each lane; 0 stays 0.
    fn invert(&self, a: &Self::Elem) -> Self::Elem;

    /// Inverts every value with one inversion. A lane that is 0 in any value becomes 0 in all.
    fn batch_invert(&self, values: &mut [Self::Elem]);

    /// One lane of `a`, copied to all lanes.
    ///
    /// # Panics
    /// If there is no such lane.
    fn broadcast(&self, a: &Self::Elem, lane: usize) -> Self::Elem;

    /// Exchanges lane i of `square[j]` with lane j of `square[i]`.
    ///
    /// # Panics
    /// Unless there are as many values as lanes.
    fn transpose(&self, square: &mut [Self::Elem]);

    /// A root of unity of order 2ᵏ in all lanes, and k: the largest k ≤ `log_order` that has one.
    fn root_of_unity(&self, log_order: u32) -> (Self::Elem, u32);
}

/// [`WIDTH`](Self::WIDTH) residues at a time, modulo one odd prime. This trait is sealed.
pub trait Lanes: Packed + Backend {
    /// The number of lanes, a power of two.
    const WIDTH: usize;

    /// The prime.
    fn modulus(&self) -> u64;

    /// The residue of `n` in every lane.
    fn splat(&self, n: u64) -> Self::Elem;

    /// The residues of the first `WIDTH` words, each of which must be below 2⁵⁰.
    ///
    /// # Panics
    /// If there are fewer words.
    fn load(&self, words: &[u64]) -> Self::Elem;

    /// Writes the lanes, each in `[0, p)`, to the first `WIDTH` words.
    ///
    /// # Panics
    /// If there are fewer words.
    fn store(&self, a: &Self::Elem, words: &mut [u64]);

    /// The sum of `rows[k]` times `factors[k]`, up to the end of the shorter: four dot products with one
    /// vector. No value may be lazy.
    #[inline(always)]
    fn four_dots(&self, rows: &[[Self::Elem; 4]], factors: &[Self::Elem]) -> [Self::Elem; 4] {
        let (mut totals, len) = ([self.zero(); 4], rows.len().min(factors.len()));
        let mut start = 0;
        while start < len {
            let end = len.min(start + Self::CAPACITY);
            let mut sums = [self.empty_sum(); 4];
            for (row, factor) in rows[start..end].iter().zip(&factors[start..end]) {
                for (sum, entry) in sums.iter_mut().zip(row) {
                    *sum = self.add_product(*sum, entry, factor);
                }
            }
            for (total, sum) in totals.iter_mut().zip(sums) {
                let part = self.finish(sum, self.empty_sum());
                *total = if start == 0 { part } else { self.add(total, &part) };
            }
            start = end;
        }
        totals
    }
}

/// A computation that is generic over the back end.
pub trait Kernel {
    /// What it returns.
    type Output;

    /// Its primes are below 2 to this power. At 48 or less, lazy sums cost no reduction and dot
    /// products need fewer.
    const MODULUS_BITS: u32 = MAX_BITS;

    /// Runs the computation.
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// Runs `kernel` modulo `prime` on the [active](InstructionSet::active) instruction set.
///
/// # Errors
/// Unless `prime` is an odd prime within [`Kernel::MODULUS_BITS`].
pub fn run<K: Kernel>(prime: u64, kernel: K) -> Result<K::Output, Error> {
    let bits = K::MODULUS_BITS.min(MAX_BITS);
    if prime >> bits != 0 || prime == 2 {
        return Err(Error::UnsupportedLaneModulus { modulus: prime, bits });
    }
    if !is_prime_u64(prime) {
        return Err(Error::NotPrime(prime.into()));
    }
    Ok(run_on(InstructionSet::active(), prime, kernel))
}

/// [`run`] without the checks on `prime`. A set that the CPU lacks gives way to portable code.
pub(crate) fn run_on<K: Kernel>(set: InstructionSet, prime: u64, kernel: K) -> K::Output {
    if const { K::MODULUS_BITS <= NARROW_BITS } {
        dispatch::<K, true>(set, prime, kernel)
    } else {
        dispatch::<K, false>(set, prime, kernel)
    }
}

#[allow(unused_variables, reason = "some targets have no vector code")]
fn dispatch<K: Kernel, const NARROW: bool>(
    set: InstructionSet,
    prime: u64,
    kernel: K,
) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if set == InstructionSet::Avx512
        && let Some(words) = super::avx512::Avx512::detect()
    {
        return kernel.run(super::ifma::Ifma::<_, NARROW>::new(words, prime));
    }
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
    if set == super::doubles::SET
        && let Some(lanes) = super::doubles::Exact::<NARROW>::new(prime)
    {
        return kernel.run(lanes);
    }
    kernel.run(Portable::new(prime))
}

/// The largest width of any back end.
pub(super) const MAX_WIDTH: usize = 8;

/// Fermat's inverse, from the lowest bit up, so that the products run beside the squares.
pub(super) fn invert<L: Lanes>(lanes: &L, a: &L::Elem) -> L::Elem {
    lanes.vectorize(
        #[inline(always)]
        || {
            let (mut power, mut square, mut exponent) = (*a, *a, (lanes.modulus() - 2) >> 1);
            while exponent > 0 {
                square = lanes.square(&square);
                if exponent % 2 == 1 {
                    power = lanes.mul(&power, &square);
                }
                exponent >>= 1;
            }
            power
        },
    )
}

/// Montgomery's trick along a tree, in which no product waits for the last. Node k ≥ 1 is the product of
/// nodes 2k and 2k + 1, and the values are the leaves.
pub(super) fn batch_invert<L: Lanes>(lanes: &L, values: &mut [L::Elem]) {
    let len = values.len();
    if len == 0 {
        return;
    }
    let mut nodes = Vec::with_capacity(2 * len);
    lanes.vectorize(
        #[inline(always)]
        || {
            nodes.resize(len, values[0]);
            nodes.extend_from_slice(values);
            for k in (1..len).rev() {
                nodes[k] = lanes.mul(&nodes[2 * k], &nodes[2 * k + 1]);
            }
            nodes[1] = lanes.invert(&nodes[1]);
            for k in 1..len {
                let (inverse, left, right) = (nodes[k], nodes[2 * k], nodes[2 * k + 1]);
                nodes[2 * k] = lanes.mul(&inverse, &right);
                nodes[2 * k + 1] = lanes.mul(&inverse, &left);
            }
            values.copy_from_slice(&nodes[len..]);
        },
    );
}

/// The least of 1, 2, 3, … whose image under `map` is not a square modulo `prime`.
pub(super) fn least_non_square(prime: u64, map: impl Fn(u64) -> u64) -> u64 {
    let is_non_square = |&n: &u64| jacobi(&map(n).into(), &prime.into()) == -1;
    (1..prime).find(is_non_square).unwrap_or(1)
}

pub(super) fn root_of_unity<L: Lanes>(lanes: &L, log_order: u32) -> (L::Elem, u32) {
    let prime = lanes.modulus();
    let log_order = log_order.min((prime - 1).trailing_zeros());
    let generator = lanes.splat(least_non_square(prime, |n| n));
    (lanes.pow_u64(&generator, (prime - 1) >> log_order), log_order)
}

/// The methods of [`Packed`] that are the same for every back end.
macro_rules! shared_packed_methods {
    () => {
        fn invert(&self, a: &Self::Elem) -> Self::Elem {
            super::lanes::invert(self, a)
        }

        fn batch_invert(&self, values: &mut [Self::Elem]) {
            super::lanes::batch_invert(self, values);
        }

        fn root_of_unity(&self, log_order: u32) -> (Self::Elem, u32) {
            super::lanes::root_of_unity(self, log_order)
        }
    };
}
pub(super) use shared_packed_methods;
