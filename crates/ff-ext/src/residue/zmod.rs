//! Z/m for a modulus of any size.

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::fmt;

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, ExtendedGcd},
};
use rand_core::Rng;

use super::{
    Zmod64,
    backend::Backend,
    even::Even,
    large::Large,
    least_residue,
    montgomery::Montgomery,
    sole_coordinate,
    transform::{Limbs, Transform},
};
use crate::{
    Error, Ring,
    integer::{random_below, write_words},
    karatsuba, limits,
    poly::packed::WordForm,
    ring::sealed::Token,
};

/// Residues of moduli up to this many words live on the stack.
const INLINE_WORDS: usize = 12;

/// An element of a [`Zmod`] or an [`FpBig`](crate::FpBig), in an internal form; the ring's
/// `value` gives the residue.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Residue(Storage);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Storage {
    /// Padded with zeros.
    Words([u64; INLINE_WORDS]),
    Integer(UBig),
}

impl Residue {
    #[inline(always)]
    pub(super) fn from_words<const N: usize>(words: [u64; N]) -> Self {
        let mut padded = [0; INLINE_WORDS];
        padded[..N].copy_from_slice(&words);
        Self(Storage::Words(padded))
    }

    #[inline(always)]
    pub(super) fn words<const N: usize>(&self) -> &[u64; N] {
        match &self.0 {
            Storage::Words(words) => words.first_chunk().expect("N is at most INLINE_WORDS"),
            Storage::Integer(_) => crate::ring::foreign_element(),
        }
    }

    pub(super) fn from_integer(n: UBig) -> Self {
        Self(Storage::Integer(n))
    }

    pub(super) fn integer(&self) -> &UBig {
        match &self.0 {
            Storage::Integer(n) => n,
            Storage::Words(_) => crate::ring::foreign_element(),
        }
    }
}

impl Limbs for Residue {
    #[inline(always)]
    fn limbs(&self) -> &[u64] {
        self.words::<INLINE_WORDS>()
    }

    #[inline(always)]
    fn from_limbs(limb: impl Fn(usize) -> u64) -> Self {
        Self(Storage::Words(core::array::from_fn(limb)))
    }
}

/// Z/m for any m ≥ 2 of up to [`limits::MODULUS_BITS`] bits.
///
/// Sums and products do not allocate if m has at most 768 bits.
#[derive(Clone)]
pub struct Zmod(Arc<Shared>);

struct Shared {
    transform: Transform,
    zero: Residue,
    one: Residue,
    backend: Box<dyn Backend>,
}

impl Zmod {
    /// The integers modulo `modulus`.
    ///
    /// # Errors
    /// If `modulus` is below 2 or above the limit.
    pub fn new(modulus: impl Into<UBig>) -> Result<Self, Error> {
        let modulus = modulus.into();
        let backend = backend(&modulus)?;
        let (zero, one) = (backend.encode(UBig::ZERO), backend.encode(UBig::ONE));
        let transform = Transform::new(modulus, backend.shift());
        Ok(Self(Arc::new(Shared { transform, zero, one, backend })))
    }

    /// The modulus m.
    pub fn modulus(&self) -> &UBig {
        &self.0.transform.ring.modulus
    }

    /// The class of `n`.
    pub fn element(&self, n: &UBig) -> Residue {
        self.0.backend.encode(if n < self.modulus() { n.clone() } else { n % self.modulus() })
    }

    /// The residue of `a`, in `[0, m)`.
    pub fn value(&self, a: &Residue) -> UBig {
        self.0.backend.decode(a)
    }

    pub(crate) fn transform(&self) -> &Transform {
        &self.0.transform
    }
}

fn backend(m: &UBig) -> Result<Box<dyn Backend>, Error> {
    if let Ok(word) = u64::try_from(m) {
        return Ok(Box::new(Zmod64::new(word)?));
    }
    let bits = m.bit_len();
    if bits > limits::MODULUS_BITS {
        return Err(Error::ModulusTooLarge { bits, limit: limits::MODULUS_BITS });
    }
    macro_rules! by_length {
        ($($words:literal)*) => {
            match bits.div_ceil(64) {
                $($words if m.bit(0) => Box::new(Montgomery::<$words>::new(m)),)*
                2 => Box::new(Even::<2>::new(m)),
                3..=4 => Box::new(Even::<4>::new(m)),
                5..=8 => Box::new(Even::<8>::new(m)),
                9..=12 => Box::new(Even::<12>::new(m)),
                _ => Box::new(Large::new(m)),
            }
        };
    }
    Ok(by_length!(2 3 4 5 6 7 8 9 10 11 12))
}

impl fmt::Debug for Zmod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Z/{}", self.modulus())
    }
}

impl PartialEq for Zmod {
    fn eq(&self, other: &Self) -> bool {
        self.modulus() == other.modulus()
    }
}

impl Eq for Zmod {}

impl crate::Arithmetic for Zmod {
    type Elem = Residue;

    #[inline]
    fn zero(&self) -> Residue {
        self.0.zero.clone()
    }

    #[inline]
    fn one(&self) -> Residue {
        self.0.one.clone()
    }

    fn int(&self, n: i64) -> Residue {
        let magnitude = self.element(&n.unsigned_abs().into());
        if n < 0 { self.neg(&magnitude) } else { magnitude }
    }

    #[inline]
    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        self.0.backend.add(a, b)
    }

    #[inline]
    fn sub(&self, a: &Residue, b: &Residue) -> Residue {
        self.0.backend.sub(a, b)
    }

    #[inline]
    fn neg(&self, a: &Residue) -> Residue {
        self.0.backend.sub(&self.0.zero, a)
    }

    #[inline]
    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        self.0.backend.mul(a, b)
    }

    #[inline]
    fn sum_of_products(&self, a: &Residue, b: &Residue, c: &Residue, d: &Residue) -> Residue {
        self.0.backend.sum_of_products(a, b, c, d)
    }

    #[inline]
    fn difference_of_products(
        &self,
        a: &Residue,
        b: &Residue,
        c: &Residue,
        d: &Residue,
    ) -> Residue {
        self.sum_of_products(a, b, &self.neg(c), d)
    }

    #[inline]
    fn dot(&self, a: &[Residue], b: &[Residue]) -> Residue {
        self.0.backend.dot(a, b)
    }

    #[inline]
    fn dot_pairs<'a>(
        &self,
        mut pairs: impl Iterator<Item = (&'a Residue, &'a Residue)> + Clone,
    ) -> Residue {
        self.0.backend.dot_pairs(&mut pairs)
    }

    fn convolve(&self, a: &[Residue], b: &[Residue]) -> Vec<Residue> {
        if let Some(ring) = self.0.backend.as_word() {
            let product =
                karatsuba::map_factors(a, b, Residue::to_word_vec, |a, b| ring.convolve(a, b));
            return product.into_iter().map(Residue::from_word).collect();
        }
        if let Some(product) = <dyn WordForm<Residue>>::convolve(self, a, b) {
            return product;
        }
        let Shared { transform, backend, zero, .. } = &*self.0;
        let reduce = |sum: &[u64]| backend.reduce_product(sum);
        match zero.0 {
            _ if !transform.pays(a.len(), b.len()) => karatsuba::convolve(self, a, b),
            Storage::Words(_) => transform.convolve(a, b, reduce),
            Storage::Integer(_) => {
                transform.convolve_exactly(a, b, |c, slot| write_words(c.integer(), slot), reduce)
            }
        }
    }
}

impl WordForm<Residue> for Zmod {
    fn transform(&self) -> &Transform {
        &self.0.transform
    }

    fn write(&self, a: &Residue, words: &mut [u64]) {
        match &a.0 {
            Storage::Words(all) => words.iter_mut().zip(all).for_each(|(word, own)| *word = *own),
            Storage::Integer(n) => write_words(n, words),
        }
    }

    fn read(&self, words: &[u64]) -> Residue {
        self.0.backend.reduce_product(words)
    }
}

impl Ring for Zmod {
    fn word_form(&self, _: Token) -> Option<&dyn WordForm<Residue>> {
        Some(self)
    }

    fn characteristic(&self) -> &UBig {
        self.modulus()
    }

    fn degree(&self) -> usize {
        1
    }

    fn reduce(&self, n: &IBig) -> Residue {
        self.0.backend.encode(least_residue(n, self.modulus()))
    }

    fn inverse(&self, a: &Residue) -> Option<Residue> {
        if let Some(ring) = self.0.backend.as_word() {
            return ring.inverse(&a.word()).map(Residue::from_word);
        }
        let (gcd, cofactor, _) = self.value(a).gcd_ext(self.modulus());
        gcd.is_one().then(|| self.reduce(&cofactor))
    }

    fn coordinates(&self, a: &Residue) -> Vec<UBig> {
        vec![self.value(a)]
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> Residue {
        self.element(sole_coordinate(coordinates))
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Residue {
        self.0.backend.encode(random_below(self.modulus(), rng))
    }

    #[inline]
    fn is_zero(&self, a: &Residue) -> bool {
        *a == self.0.zero
    }

    fn convolve_pairs(
        &self,
        _: Token,
        a: &[[Residue; 2]],
        b: &[[Residue; 2]],
        radicand: Option<i8>,
        _: impl Fn(&[Residue; 2]) -> [Residue; 2],
    ) -> Option<Vec<[Residue; 2]>> {
        self.0.transform.convolve_pairs(a, b, radicand)
    }
}
