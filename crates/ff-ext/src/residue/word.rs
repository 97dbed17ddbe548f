//! Z/m for a one-word modulus.

use alloc::{sync::Arc, vec, vec::Vec};
use core::{fmt, hint::select_unpredictable};

use dashu_int::{IBig, UBig};
use rand_core::Rng;
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq};

use super::{
    least_residue,
    odd_word::{OddWord, word_inverse},
    sole_coordinate,
    transform::{Limbs, Transform},
};
use crate::{
    Arithmetic, Error, Ring, karatsuba,
    poly::packed::WordForm,
    ring::sealed::Token,
    simd::{Schoolbook, blocks::add_block, vectorize},
};

/// Up to this length of both factors, any preparation costs more than the product.
const SHORT: usize = 6;

/// Up to this length of one factor, lanes of 32 bits beat the transforms.
const NARROW_TERMS: usize = 512;

/// An element of a [`Zmod64`] or an [`Fp64`](crate::Fp64), in an internal form; the ring's
/// `value` gives the residue. The default is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Residue64(pub(crate) u64);

impl Limbs for Residue64 {
    fn limbs(&self) -> &[u64] {
        core::slice::from_ref(&self.0)
    }

    fn from_limbs(limb: impl Fn(usize) -> u64) -> Self {
        Self(limb(0))
    }
}

impl ConstantTimeEq for Residue64 {
    fn ct_eq(&self, other: &Self) -> Choice {
        self.0.ct_eq(&other.0)
    }
}

impl ConditionallySelectable for Residue64 {
    fn conditional_select(a: &Self, b: &Self, choice: Choice) -> Self {
        Self(u64::conditional_select(&a.0, &b.0, choice))
    }
}

/// Z/m for any m from 2 to 2⁶⁴ − 1.
#[derive(Clone, PartialEq, Eq)]
pub struct Zmod64 {
    modulus: u64,
    /// 1/m mod 2⁶⁴, or 0 for even m. A residue x is stored as xR, with R = 2⁶⁴ for odd m and 1 for
    /// even m.
    inverse: u64,
    /// 2⁶⁴ and 2¹²⁸ mod m.
    radix: [u64; 2],
    /// R and R² mod m.
    scale: [u64; 2],
    transform: Arc<Transform>,
}

impl Zmod64 {
    /// The integers modulo `modulus`.
    ///
    /// # Errors
    /// If `modulus` is below 2.
    pub fn new(modulus: u64) -> Result<Self, Error> {
        if modulus < 2 {
            return Err(Error::ModulusTooSmall);
        }
        let low = modulus.wrapping_neg() % modulus;
        let radix = [low, remainder(u128::from(low) << 64, modulus)];
        let (inverse, scale) =
            if modulus % 2 == 1 { (word_inverse(modulus), radix) } else { (0, [1, 1]) };
        let transform = Arc::new(Transform::new(modulus.into(), if inverse == 0 { 0 } else { 64 }));
        Ok(Self { modulus, inverse, radix, scale, transform })
    }

    /// The modulus m.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The class of `n`.
    #[inline]
    pub fn element(&self, n: u64) -> Residue64 {
        self.product(n, self.scale[1])
    }

    /// The residue of `a`, in `[0, m)`.
    #[inline]
    pub fn value(&self, a: &Residue64) -> u64 {
        self.descale(a.0.into()).0
    }

    /// `ab/R`, where one factor is below m.
    #[inline(always)]
    fn product(&self, a: u64, b: u64) -> Residue64 {
        self.descale(u128::from(a) * u128::from(b))
    }

    /// `wide/R mod m`, for `wide < 2⁶⁴m`.
    #[inline(always)]
    pub(crate) fn descale(&self, wide: u128) -> Residue64 {
        if self.inverse == 0 {
            return Residue64(remainder(wide, self.modulus));
        }
        Residue64(OddWord { value: self.modulus, inverse: self.inverse }.descale(wide))
    }

    /// `(wide + 2¹²⁸ top)/R mod m`.
    #[inline(always)]
    pub(crate) fn descale_sum(&self, wide: u128, top: u64) -> Residue64 {
        let high = (wide >> 64) as u64;
        if top == 0 && high < self.modulus {
            return self.descale(wide);
        }
        let folded = u128::from(high) * u128::from(self.radix[0]) + u128::from(wide as u64);
        self.add(&self.descale(folded), &self.product(top, self.radix[1]))
    }

    /// [`descale_sum`](Self::descale_sum) of a number of at most three little-endian words.
    #[inline(always)]
    pub(crate) fn descale_words(&self, words: &[u64]) -> Residue64 {
        let word = |k: usize| words.get(k).copied().unwrap_or(0);
        self.descale_sum(u128::from(word(1)) << 64 | u128::from(word(0)), word(2))
    }

    /// The vector kernel, if it is the fastest way to multiply polynomials of these lengths.
    #[inline]
    fn schoolbook(&self, a: usize, b: usize) -> Option<Schoolbook> {
        let longest = if self.modulus >> 26 == 0 { 256 } else { 384 };
        let suits = (1..=longest).contains(&a.min(b)) && a + b > 4;
        suits.then(|| Schoolbook::new(self.modulus, self.inverse))?
    }

    /// The schoolbook product on lanes of 32 bits, which its sums must fit.
    fn convolve_narrow(&self, short: &[Residue64], long: &[Residue64]) -> Vec<Residue64> {
        const BLOCK: usize = 16;
        let total = short.len() + long.len() - 1;
        let mut padded = vec![0; long.len() + 2 * BLOCK];
        padded[BLOCK..].iter_mut().zip(long).for_each(|(slot, c)| *slot = c.0 as u32);
        let mut product = Vec::with_capacity(total);
        vectorize(
            #[inline(always)]
            || {
                for start in (0..total).step_by(BLOCK) {
                    let factor = (short, |c: &Residue64| c.0 as u32);
                    let sums = add_block([0; BLOCK], factor, &padded, start);
                    product.extend(
                        sums.iter().take(total - start).map(|&sum| self.descale(sum.into())),
                    );
                }
            },
        );
        product
    }

    /// `Σ ab`, reduced once.
    #[inline(always)]
    pub(crate) fn dot_words(
        &self,
        pairs: impl Iterator<Item = (Residue64, Residue64)>,
    ) -> Residue64 {
        let (mut sum, mut top) = (0u128, 0u64);
        for (x, y) in pairs {
            let (next, carry) = sum.overflowing_add(u128::from(x.0) * u128::from(y.0));
            (sum, top) = (next, top.wrapping_add(carry.into()));
        }
        self.descale_sum(sum, top)
    }
}

#[inline(never)]
fn remainder(wide: u128, modulus: u64) -> u64 {
    if modulus.is_power_of_two() {
        return wide as u64 & (modulus - 1);
    }
    (wide % u128::from(modulus)) as u64
}

impl fmt::Debug for Zmod64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Z/{}", self.modulus)
    }
}

impl Arithmetic for Zmod64 {
    type Elem = Residue64;

    #[inline(always)]
    fn zero(&self) -> Residue64 {
        Residue64(0)
    }

    #[inline(always)]
    fn one(&self) -> Residue64 {
        Residue64(self.scale[0])
    }

    #[inline]
    fn int(&self, n: i64) -> Residue64 {
        let magnitude = self.element(n.unsigned_abs());
        if n < 0 { self.neg(&magnitude) } else { magnitude }
    }

    #[inline(always)]
    fn add(&self, a: &Residue64, b: &Residue64) -> Residue64 {
        self.sub(a, &Residue64(self.modulus.wrapping_sub(b.0)))
    }

    #[inline(always)]
    fn sub(&self, a: &Residue64, b: &Residue64) -> Residue64 {
        let (difference, borrow) = a.0.overflowing_sub(b.0);
        Residue64(select_unpredictable(borrow, difference.wrapping_add(self.modulus), difference))
    }

    #[inline(always)]
    fn mul(&self, a: &Residue64, b: &Residue64) -> Residue64 {
        self.product(a.0, b.0)
    }

    #[inline(always)]
    fn sum_of_products(
        &self,
        a: &Residue64,
        b: &Residue64,
        c: &Residue64,
        d: &Residue64,
    ) -> Residue64 {
        if self.modulus >> 63 == 1 {
            return self.add(&self.mul(a, b), &self.mul(c, d));
        }
        self.descale(u128::from(a.0) * u128::from(b.0) + u128::from(c.0) * u128::from(d.0))
    }

    #[inline(always)]
    fn difference_of_products(
        &self,
        a: &Residue64,
        b: &Residue64,
        c: &Residue64,
        d: &Residue64,
    ) -> Residue64 {
        self.sum_of_products(a, b, &Residue64(self.modulus - c.0), d)
    }

    #[inline]
    fn dot(&self, a: &[Residue64], b: &[Residue64]) -> Residue64 {
        // Short products need no carries, and the compiler puts them on vectors.
        if self.modulus >> 24 == 0 && a.len() >> 16 == 0 {
            let product =
                |(x, y): (&Residue64, &Residue64)| u64::from(x.0 as u32) * u64::from(y.0 as u32);
            return self.descale(a.iter().zip(b).map(product).fold(0, u64::wrapping_add).into());
        }
        self.dot_pairs(a.iter().zip(b))
    }

    #[inline]
    fn dot_pairs<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Residue64, &'a Residue64)> + Clone,
    ) -> Residue64 {
        self.dot_words(pairs.map(|(x, y)| (*x, *y)))
    }

    fn convolve(&self, a: &[Residue64], b: &[Residue64]) -> Vec<Residue64> {
        if let Some(kernel) = self.schoolbook(a.len(), b.len()) {
            return kernel
                .convolve::<1>(a.as_chunks().0, b.as_chunks().0, |_, x| *x)
                .into_flattened();
        }
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if !short.is_empty() && long.len() <= SHORT {
            let term = |k: usize| {
                let (first, last) = ((k + 1).saturating_sub(b.len()), k.min(a.len() - 1));
                self.dot_pairs(a[first..=last].iter().zip(b[k - last..=k - first].iter().rev()))
            };
            return (0..a.len() + b.len() - 1).map(term).collect();
        }
        if (2..=NARROW_TERMS).contains(&short.len())
            && self.modulus >> 16 == 0
            && ((self.modulus - 1).pow(2) * short.len() as u64) >> 32 == 0
        {
            return self.convolve_narrow(short, long);
        }
        if !self.transform.pays(a.len(), b.len()) {
            return karatsuba::convolve_from(self, a, b, 96);
        }
        self.transform.convolve(a, b, |sum| self.descale_words(sum))
    }
}

impl WordForm<Residue64> for Zmod64 {
    fn transform(&self) -> &Transform {
        &self.transform
    }

    fn write(&self, a: &Residue64, words: &mut [u64]) {
        words[0] = a.0;
    }

    fn read(&self, words: &[u64]) -> Residue64 {
        self.descale_words(words)
    }
}

impl Ring for Zmod64 {
    fn word_form(&self, _: Token) -> Option<&dyn WordForm<Residue64>> {
        Some(self)
    }

    fn characteristic(&self) -> &UBig {
        &self.transform.ring.modulus
    }

    fn degree(&self) -> usize {
        1
    }

    fn reduce(&self, n: &IBig) -> Residue64 {
        self.from_coordinates(&[least_residue(n, self.characteristic())])
    }

    fn inverse(&self, a: &Residue64) -> Option<Residue64> {
        // Euclid's cofactors alternate in sign, so their magnitudes add and stay below m.
        let (mut r, mut next_r) = (self.modulus, self.value(a));
        let (mut t, mut next_t, mut negative) = (0, 1, true);
        while let Some(quotient) = r.checked_div(next_r) {
            (r, next_r) = (next_r, r - quotient * next_r);
            (t, next_t, negative) = (next_t, t + quotient * next_t, !negative);
        }
        (r == 1).then(|| self.element(if negative { self.modulus - t } else { t }))
    }

    fn coordinates(&self, a: &Residue64) -> Vec<UBig> {
        vec![self.value(a).into()]
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> Residue64 {
        self.element(sole_coordinate(coordinates) % self.modulus)
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Residue64 {
        // 192 bits leave a bias below 2⁻¹²⁸.
        let wide = u128::from(rng.next_u64()) << 64 | u128::from(rng.next_u64());
        self.descale_sum(wide, rng.next_u64())
    }

    fn convolve_pairs(
        &self,
        _: Token,
        a: &[[Residue64; 2]],
        b: &[[Residue64; 2]],
        radicand: Option<i8>,
        times_generator: impl Fn(&[Residue64; 2]) -> [Residue64; 2],
    ) -> Option<Vec<[Residue64; 2]>> {
        let Some(kernel) = self.schoolbook(2 * a.len(), 2 * b.len()) else {
            return self.transform.convolve_pairs(a, b, radicand);
        };
        Some(kernel.convolve(a, b, |d, x| if d == 0 { *x } else { times_generator(x) }))
    }
}

#[test]
fn products_on_narrow_lanes_are_right_up_to_their_largest_sums() {
    for modulus in [2, 3, 100, 2897, 2903, 46341, 46349, 65535] {
        let (ring, mut rng) = (Zmod64::new(modulus).unwrap(), crate::integer::fixed_rng());
        for lengths in [[1, 6], [6, 6], [2, 7], [15, 16], [17, 33], [40, 3], [512, 530]] {
            let drawn = lengths.map(|n| (0..n).map(|_| ring.random(&mut rng)).collect::<Vec<_>>());
            for [a, b] in [drawn, lengths.map(|n| vec![Residue64(modulus - 1); n])] {
                assert_eq!(
                    ring.convolve(&a, &b),
                    karatsuba::schoolbook(&ring, &a, &b),
                    "{modulus}"
                );
            }
        }
    }
}
