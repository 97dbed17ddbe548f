//! Prime fields whose elements are arrays of a length fixed at compile time.

use alloc::{sync::Arc, vec, vec::Vec};
use core::{array, fmt};

use crypto_bigint::{BoxedUint, Odd};
use dashu_int::{
    IBig, UBig,
    ops::{BitTest, ExtendedGcd},
};
use rand_core::Rng;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, CtOption};

use crate::{
    Arithmetic, Error, Field, Prime, Ring,
    integer::random_below,
    karatsuba,
    poly::packed::WordForm,
    residue::{
        least_residue,
        limbs::{Wide, add_mod, sub_mod, words},
        montgomery::Montgomery,
        sole_coordinate,
        transform::{Limbs, Transform},
    },
    ring::sealed::Token,
};

/// An element of an [`Fp`], in an internal form; the field's `value` gives the residue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FpElem<const LIMBS: usize>([u64; LIMBS]);

/// F_p for an odd prime, chosen at run time, of at most `LIMBS` 64-bit words.
///
/// Its elements are `Copy` and its arithmetic is inlined: the fastest choice where the size of p
/// is known.
///
/// ```
/// use ff_ext::{Arithmetic, Fp, Prime, text};
///
/// let field = Fp::<4>::new(&Prime::new(text::parse_unsigned("2^255 - 19")?)?)?;
/// assert_eq!(field.pow_u64(&field.int(2), 255), field.int(19));
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Clone)]
pub struct Fp<const LIMBS: usize> {
    words: Montgomery<LIMBS>,
    shared: Arc<(Transform, Odd<BoxedUint>)>,
}

impl<const LIMBS: usize> Fp<LIMBS> {
    /// The field with `p` elements.
    ///
    /// # Errors
    /// If `p` is 2, or has more than `64 * LIMBS` bits.
    pub fn new(p: &Prime) -> Result<Self, Error> {
        let (p, bits) = (p.get(), p.get().bit_len());
        if bits > 64 * LIMBS {
            return Err(Error::ModulusTooLarge { bits, limit: 64 * LIMBS });
        }
        let odd = Odd::new(boxed(&words::<LIMBS>(p))).into_option().ok_or(Error::EvenModulus)?;
        Ok(Self {
            words: Montgomery::new(p),
            shared: Arc::new((Transform::new(p.clone(), 64 * LIMBS), odd)),
        })
    }

    /// The prime p.
    pub fn modulus(&self) -> &UBig {
        &self.shared.0.ring.modulus
    }

    /// The class of `n`.
    pub fn element(&self, n: &UBig) -> FpElem<LIMBS> {
        FpElem(self.words.encode(&(n % self.modulus())))
    }

    /// The residue of `a`, in `[0, p)`.
    pub fn value(&self, a: &FpElem<LIMBS>) -> UBig {
        self.words.decode(&a.0)
    }

    /// The class of the number with these little-endian words, without branches on them.
    pub fn from_words(&self, words: &[u64; LIMBS]) -> FpElem<LIMBS> {
        FpElem(self.words.mul(&self.words.r_squared, words))
    }

    /// The little-endian words of the residue of `a`, without branches on it.
    pub fn to_words(&self, a: &FpElem<LIMBS>) -> [u64; LIMBS] {
        self.words.mul(&a.0, &array::from_fn(|k| u64::from(k == 0)))
    }

    /// The inverse of `a` unless it is 0, by crypto-bigint's constant-time algorithm.
    pub fn ct_inverse(&self, a: &FpElem<LIMBS>) -> CtOption<FpElem<LIMBS>> {
        let inverse = boxed(&self.to_words(a)).invert_odd_mod(&self.shared.1);
        let bytes = inverse.as_inner_unchecked().to_le_bytes();
        let words = array::from_fn(|k| u64::from_le_bytes(bytes.as_chunks().0[k]));
        CtOption::new(self.from_words(&words), !a.ct_eq(&self.zero()))
    }
}

/// crypto-bigint's fixed `Uint` counts limbs of the machine's size, which a constant cannot convert.
fn boxed(words: &[u64]) -> BoxedUint {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    BoxedUint::from_le_slice(&bytes, 64 * words.len() as u32).expect("the precision fits the bytes")
}

impl<const LIMBS: usize> Limbs for FpElem<LIMBS> {
    fn limbs(&self) -> &[u64] {
        &self.0
    }

    fn from_limbs(limb: impl Fn(usize) -> u64) -> Self {
        Self(array::from_fn(limb))
    }
}

/// Zero.
impl<const LIMBS: usize> Default for FpElem<LIMBS> {
    fn default() -> Self {
        Self([0; LIMBS])
    }
}

impl<const LIMBS: usize> ConstantTimeEq for FpElem<LIMBS> {
    fn ct_eq(&self, other: &Self) -> Choice {
        self.0.ct_eq(&other.0)
    }
}

impl<const LIMBS: usize> ConditionallySelectable for FpElem<LIMBS> {
    fn conditional_select(a: &Self, b: &Self, choice: Choice) -> Self {
        Self(array::from_fn(|k| u64::conditional_select(&a.0[k], &b.0[k], choice)))
    }
}

impl<const LIMBS: usize> fmt::Debug for Fp<LIMBS> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.modulus())
    }
}

impl<const LIMBS: usize> PartialEq for Fp<LIMBS> {
    fn eq(&self, other: &Self) -> bool {
        self.words.modulus == other.words.modulus
    }
}

impl<const LIMBS: usize> Eq for Fp<LIMBS> {}

impl<const LIMBS: usize> Arithmetic for Fp<LIMBS> {
    type Elem = FpElem<LIMBS>;

    #[inline]
    fn zero(&self) -> Self::Elem {
        FpElem::default()
    }

    #[inline]
    fn one(&self) -> Self::Elem {
        FpElem(self.words.one)
    }

    fn int(&self, n: i64) -> Self::Elem {
        let magnitude =
            self.from_words(&array::from_fn(|k| if k == 0 { n.unsigned_abs() } else { 0 }));
        if n < 0 { self.neg(&magnitude) } else { magnitude }
    }

    #[inline]
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        FpElem(add_mod(&a.0, &b.0, &self.words.modulus))
    }

    #[inline]
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        FpElem(sub_mod(&a.0, &b.0, &self.words.modulus))
    }

    #[inline]
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        FpElem(self.words.mul(&a.0, &b.0))
    }

    fn sum_of_products(
        &self,
        a: &Self::Elem,
        b: &Self::Elem,
        c: &Self::Elem,
        d: &Self::Elem,
    ) -> Self::Elem {
        FpElem(self.words.sum_of_products(&a.0, &b.0, &c.0, &d.0))
    }

    fn difference_of_products(
        &self,
        a: &Self::Elem,
        b: &Self::Elem,
        c: &Self::Elem,
        d: &Self::Elem,
    ) -> Self::Elem {
        self.sum_of_products(a, b, &self.neg(c), d)
    }

    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        self.dot_pairs(a.iter().zip(b))
    }

    fn dot_pairs<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Elem, &'a Self::Elem)> + Clone,
    ) -> Self::Elem {
        FpElem(self.words.reduce(&Wide::dot(pairs.map(|(x, y)| (&x.0, &y.0)))))
    }

    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        if !self.shared.0.pays(a.len(), b.len()) {
            return karatsuba::convolve(self, a, b);
        }
        if let Some(product) = <dyn WordForm<Self::Elem>>::convolve(self, a, b) {
            return product;
        }
        self.shared.0.convolve(a, b, |sum| FpElem(self.words.reduce(&Wide::from_words(sum))))
    }
}

impl<const LIMBS: usize> WordForm<FpElem<LIMBS>> for Fp<LIMBS> {
    fn transform(&self) -> &Transform {
        &self.shared.0
    }

    fn write(&self, a: &FpElem<LIMBS>, words: &mut [u64]) {
        words.copy_from_slice(&a.0[..words.len()]);
    }

    fn read(&self, words: &[u64]) -> FpElem<LIMBS> {
        FpElem(self.words.reduce(&Wide::from_words(words)))
    }
}

impl<const LIMBS: usize> Ring for Fp<LIMBS> {
    fn word_form(&self, _: Token) -> Option<&dyn WordForm<Self::Elem>> {
        Some(self)
    }

    fn characteristic(&self) -> &UBig {
        self.modulus()
    }

    fn degree(&self) -> usize {
        1
    }

    fn reduce(&self, n: &IBig) -> Self::Elem {
        FpElem(self.words.encode(&least_residue(n, self.modulus())))
    }

    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let (gcd, inverse, _) = self.value(a).gcd_ext(self.modulus());
        gcd.is_one().then(|| self.reduce(&inverse))
    }

    fn coordinates(&self, a: &Self::Elem) -> Vec<UBig> {
        vec![self.value(a)]
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> Self::Elem {
        self.element(sole_coordinate(coordinates))
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Self::Elem {
        FpElem(self.words.encode(&random_below(self.modulus(), rng)))
    }

    fn convolve_pairs(
        &self,
        _: Token,
        a: &[[Self::Elem; 2]],
        b: &[[Self::Elem; 2]],
        radicand: Option<i8>,
        _: impl Fn(&[Self::Elem; 2]) -> [Self::Elem; 2],
    ) -> Option<Vec<[Self::Elem; 2]>> {
        self.shared.0.convolve_pairs(a, b, radicand)
    }
}

impl<const LIMBS: usize> Field for Fp<LIMBS> {
    fn order(&self) -> &UBig {
        self.modulus()
    }

    fn frobenius(&self, a: &Self::Elem, _: usize) -> Self::Elem {
        *a
    }

    fn trace(&self, a: &Self::Elem) -> UBig {
        self.value(a)
    }

    fn norm(&self, a: &Self::Elem) -> UBig {
        self.value(a)
    }
}
