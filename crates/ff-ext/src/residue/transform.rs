//! Long polynomial products over Z/m, by transforms modulo several primes.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::array;

use dashu_int::{UBig, ops::BitTest};
use once_cell::race::OnceBox;

use crate::{
    field::columns::Kernel,
    karatsuba::map_factors,
    simd::{
        Basis, Block, Coefficients, Factors, InstructionSet, Method, Radix, Remainders,
        convolve_integers,
    },
    tuning::Tuning,
};

/// A basis keeps its tables, so it serves products of up to 2 to this power terms, and moduli of up
/// to so many bits: its matrix grows as their square.
const BASIS_LOG_SIZE: usize = 14;
const BASIS_BITS: usize = 20_480;

/// The tables of the vector kernels for one ring, each made when it is first needed.
pub struct Transform {
    pub(crate) ring: Coefficients,
    /// The length of a product changes its number of primes by at most 1; these go by parity.
    remainders: [OnceBox<Remainders>; 2],
    /// By instruction set, and then by the logarithm of the size of a transform; first is the schoolbook's.
    bases: [OnceBox<Bases>; InstructionSet::ALL.len()],
    columns: OnceBox<Option<Kernel>>,
}

// Its tables are written once and whole, so no panic leaves one half made.
impl core::panic::UnwindSafe for Transform {}
impl core::panic::RefUnwindSafe for Transform {}

type Bases = [OnceBox<Option<Arc<dyn Basis>>>; BASIS_LOG_SIZE + 1];

/// A coefficient as little-endian words, which are 0 from the length of the modulus on.
pub(crate) trait Limbs: Sized {
    fn limbs(&self) -> &[u64];
    fn from_limbs(limb: impl Fn(usize) -> u64) -> Self;
}

impl Transform {
    pub(crate) fn new(modulus: UBig, shift: usize) -> Self {
        Self::of(Coefficients { modulus, shift, radicand: None })
    }

    fn of(ring: Coefficients) -> Self {
        Self {
            ring,
            remainders: Default::default(),
            bases: Default::default(),
            columns: OnceBox::new(),
        }
    }

    /// That of the ring with a square root of d adjoined.
    pub(crate) fn adjoin(&self, d: i8) -> Self {
        Self::of(Coefficients {
            modulus: self.ring.modulus.clone(),
            radicand: Some(d),
            ..self.ring
        })
    }

    pub(crate) fn limbs(&self) -> usize {
        self.ring.limbs()
    }

    pub(crate) fn columns(&self) -> Option<&Kernel> {
        let kernel = || self.columns.get_or_init(|| Box::new(Kernel::new(&self.ring))).as_ref();
        <dyn Radix>::is_active().then(kernel)?
    }

    /// The basis for a product of these lengths, if that is the fastest way.
    pub(crate) fn basis_for_product(&self, a: usize, b: usize) -> Option<Arc<dyn Basis>> {
        let parts = self.ring.parts();
        let suits = self.pays(parts * a, parts * b) && a + b <= 2048;
        suits.then(|| self.basis(a + b - 1, 3 * a.min(b) / 2))?
    }

    /// The basis for arithmetic modulo a polynomial of this degree, if that is the fastest way.
    pub(crate) fn basis_for_quotient(&self, degree: usize) -> Option<Arc<dyn Basis>> {
        let class = match self.limbs() {
            1 => 0,
            2 => 1,
            3..8 => 2,
            _ => 3,
        };
        let (least, padded) =
            (Tuning::active().quotient_terms[class], degree.next_multiple_of(<dyn Basis>::PADDING));
        (self.ring.parts() * degree >= least).then(|| self.basis(2 * padded, padded))?
    }

    /// For products of so many `terms`, which by the schoolbook method cost as those of remainders of
    /// this `degree` do.
    fn basis(&self, terms: usize, degree: usize) -> Option<Arc<dyn Basis>> {
        let (set, size) = (InstructionSet::active(), terms.next_power_of_two().max(64));
        if set == InstructionSet::Scalar || self.ring.modulus.bit_len() > BASIS_BITS {
            return None;
        }
        let longest = Tuning::active().schoolbook_terms.min(<dyn Basis>::schoolbook_limit(set));
        let (method, slot) = match degree <= longest {
            true => (Method::Schoolbook(longest), 0),
            false => (Method::Transforms(size), size.ilog2() as usize),
        };
        let bases = self.bases[set as usize].get_or_init(Box::default);
        bases.get(slot)?.get_or_init(|| Box::new(<dyn Basis>::new(set, &self.ring, method))).clone()
    }

    /// Whether it beats Karatsuba's method on factors of these lengths.
    pub(crate) fn pays(&self, a: usize, b: usize) -> bool {
        let crossover = Tuning::active().product_terms[self.limbs().min(3) - 1] as u64;
        // The schoolbook method takes ab products, and the transform time for a + b coefficients.
        a.min(b) > 0 && 2 * a as u64 * b as u64 >= crossover * (a as u64 + b as u64)
    }

    /// The product of two nonzero polynomials, given how to `reduce` a sum of products.
    pub(crate) fn convolve<E: Limbs>(
        &self,
        a: &[E],
        b: &[E],
        reduce: impl Fn(&[u64]) -> E,
    ) -> Vec<E> {
        self.convolve_parts(a, b, None, |c, _| c, |[c]| c).unwrap_or_else(|| {
            self.convolve_exactly(
                a,
                b,
                |c, slot| slot.copy_from_slice(&c.limbs()[..slot.len()]),
                reduce,
            )
        })
    }

    /// The product of two nonzero polynomials over Z/m (D = 1) or over `(Z/m)[√radicand]` (D = 2),
    /// if the CPU can keep it all in vector lanes.
    pub(crate) fn convolve_parts<T, E: Limbs, const D: usize>(
        &self,
        a: &[T],
        b: &[T],
        radicand: Option<i8>,
        part: impl Fn(&T, usize) -> &E,
        join: impl Fn([E; D]) -> T,
    ) -> Option<Vec<T>> {
        let bits = self.ring.modulus.bit_len();
        if !Remainders::is_available(bits) {
            return None;
        }
        let read = |factor: usize, index: usize, start: usize, block: &mut Block| {
            for (lane, c) in [a, b][factor][start..].iter().take(8).enumerate() {
                let rows = block[..bits.div_ceil(64)].iter_mut();
                rows.zip(part(c, index).limbs()).for_each(|(row, &limb)| row[lane] = limb);
            }
        };
        let factors = Factors {
            lengths: [a.len(), b.len()],
            square: core::ptr::eq(a, b),
            radicand,
            read: &read,
        };
        let count = factors.prime_count(bits);
        let remainders = self.remainders[count % 2]
            .get_or_init(|| Box::new(Remainders::new(&self.ring.modulus, self.ring.shift, count)));
        let length = a.len() + b.len() - 1;
        let mut product = Vec::with_capacity(length + 7);
        remainders.convolve(&factors, &mut |blocks| {
            let coefficient = |lane: usize, d: usize| {
                E::from_limbs(|k| blocks[d].get(k).map_or(0, |row| row[lane]))
            };
            product.extend((0..8).map(|lane| join(array::from_fn(|d| coefficient(lane, d)))));
        });
        product.truncate(length);
        Some(product)
    }

    /// The product over Z, then one reduction a coefficient; `write` gives a coefficient's words.
    pub(crate) fn convolve_exactly<E>(
        &self,
        a: &[E],
        b: &[E],
        write: impl Fn(&E, &mut [u64]),
        reduce: impl Fn(&[u64]) -> E,
    ) -> Vec<E> {
        let bits = self.ring.modulus.bit_len();
        let limbs = bits.div_ceil(64);
        let flatten = |factor: &[E]| {
            let mut words = vec![0; factor.len() * limbs];
            words.chunks_exact_mut(limbs).zip(factor).for_each(|(slot, c)| write(c, slot));
            words
        };
        let (words, stride) =
            map_factors(a, b, flatten, |a, b| convolve_integers(a, b, limbs, bits));
        words.chunks_exact(stride).map(reduce).collect()
    }

    /// [`convolve_parts`](Self::convolve_parts) for pairs, where it applies and pays.
    pub(crate) fn convolve_pairs<E: Limbs>(
        &self,
        a: &[[E; 2]],
        b: &[[E; 2]],
        radicand: Option<i8>,
    ) -> Option<Vec<[E; 2]>> {
        let suits = radicand.is_some() && self.pays(2 * a.len(), 2 * b.len());
        suits.then(|| self.convolve_parts(a, b, radicand, |pair, d| &pair[d], |pair| pair))?
    }
}

impl PartialEq for Transform {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring
    }
}

impl Eq for Transform {}
