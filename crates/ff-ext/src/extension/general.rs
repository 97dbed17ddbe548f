//! Extensions of any degree over any field.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::fmt;

use dashu_int::UBig;
use once_cell::race::OnceBox;

use super::{
    narrow::{self, Narrow, residues},
    words::Words,
};
use crate::{
    Arithmetic, Error, ExtensionField, Field, Poly, PolyRing, QuotientRing, Ring, control::Control,
    is_prime_u64, karatsuba, poly::compose::Substitution, power, ring::sealed::Generator,
};

/// On short lanes, products of polynomials go by dot products below this length.
const NARROW_KRONECKER_LENGTH: usize = 12;

/// An element of an [`Extension`]: one coefficient in the base field for each power of t.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ExtensionElem<E>(Vec<E>);

/// The field `F[t]/(f)`, for f of any degree. `F` may itself be an extension, to any depth.
#[derive(Clone)]
pub struct Extension<F: Field>(Arc<Shared<F>>, Arc<str>);

struct Shared<F: Field> {
    quotient: QuotientRing<F>,
    order: UBig,
    /// The relative traces of the powers of t.
    traces: OnceBox<Vec<F::Elem>>,
    /// Entry k substitutes t^(p^(2ᵏ)) for t.
    frobenius: Vec<OnceBox<Substitution<F>>>,
    /// The same field on words, where that is faster.
    words: Option<Words>,
    /// Its arithmetic on short lanes, where the characteristic is tiny.
    narrow: Option<Narrow>,
}

impl<F: Field> Extension<F> {
    /// The extension of `base` by a root of `modulus`.
    ///
    /// # Errors
    /// If `modulus` is constant, not monic, reducible, or above the [`limits`](crate::limits).
    pub fn new(base: F, modulus: &Poly<F>) -> Result<Self, Error> {
        if !Narrow::suits(&base, modulus) {
            PolyRing::new(base.clone()).check_modulus(modulus)?;
            return Self::from_irreducible(base, modulus);
        }
        // Rabin's test, on the lanes: t^(pᵏ) − t is the product of the irreducibles of degree dividing k.
        let ring = Self::from_irreducible(base, modulus)?;
        let (n, t) = (ring.relative_degree(), ring.generator());
        let mut power = t.clone();
        for k in 1..=n {
            power = ring.frobenius_step(&power, 0);
            let is_maximal = n.is_multiple_of(k) && is_prime_u64((n / k) as u64);
            if is_maximal && ring.inverse(&ring.sub(&power, &t)).is_none() {
                return Err(Error::Reducible);
            }
        }
        if power == t { Ok(ring) } else { Err(Error::Reducible) }
    }

    /// The extension of `base` of this degree, by the polynomial of [`PolyRing::irreducible`].
    ///
    /// # Errors
    /// If the degree is 0 or above the [`limits`](crate::limits).
    pub fn of_degree(base: F, degree: usize) -> Result<Self, Error> {
        Self::of_degree_with(base, degree, &Control::new())
    }

    /// [`of_degree`](Self::of_degree), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`of_degree`](Self::of_degree), or [`Error::Cancelled`].
    #[inline(never)]
    pub fn of_degree_with(base: F, degree: usize, control: &Control) -> Result<Self, Error> {
        let modulus = PolyRing::new(base.clone()).irreducible_with(degree, control)?;
        Self::from_irreducible(base, &modulus)
    }

    /// The same field, with another name for its generator in text. The default is the first of
    /// `t`, `u`, `v`, `w` that the base field does not use.
    ///
    /// # Errors
    /// If `name` is malformed or names a generator of the base field.
    pub fn named(self, name: &str) -> Result<Self, Error> {
        Ok(Self { 1: super::check_name(name, &self.base().tower())?, ..self })
    }

    pub(super) fn from_irreducible(base: F, modulus: &Poly<F>) -> Result<Self, Error> {
        let quotient = QuotientRing::new(base, modulus)?;
        let (base, n) = (quotient.base(), quotient.degree());
        let frobenius = (0..=(n * base.degree()).ilog2()).map(|_| OnceBox::new()).collect();
        let order = base.order().pow(n);
        let name = super::default_name(false, &base.tower());
        let words = Words::new(base, quotient.modulus());
        let narrow = Narrow::new(base, quotient.modulus());
        Ok(Self(
            Arc::new(Shared { quotient, order, traces: OnceBox::new(), frobenius, words, narrow }),
            name,
        ))
    }

    fn element(&self, mut coefficients: Vec<F::Elem>) -> ExtensionElem<F::Elem> {
        let n = self.relative_degree();
        if let Some(lanes) = &self.0.narrow
            && (n + 1..2 * n).contains(&coefficients.len())
        {
            return ExtensionElem(narrow::coefficients(lanes.reduce(residues(&coefficients))));
        }
        self.0.quotient.shorten(&mut coefficients);
        coefficients.resize(n, self.base().zero());
        ExtensionElem(coefficients)
    }

    /// The coefficients up to the last nonzero one, so that products by constants are cheap.
    fn significant<'a>(&self, a: &'a ExtensionElem<F::Elem>) -> &'a [F::Elem] {
        &a.0[..a.0.iter().rposition(|c| !self.base().is_zero(c)).map_or(0, |k| k + 1)]
    }

    /// `a` to the power `p^(2^level)`.
    #[inline(never)]
    fn frobenius_step(&self, a: &ExtensionElem<F::Elem>, level: usize) -> ExtensionElem<F::Elem> {
        if let Some(lanes) = &self.0.narrow {
            return ExtensionElem(narrow::coefficients(
                lanes.frobenius_step(residues(&a.0), level),
            ));
        }
        let quotient = &self.0.quotient;
        let substitution = self.0.frobenius[level].get_or_init(|| {
            let image = match level.checked_sub(1) {
                None => quotient.x_pow(self.characteristic()),
                Some(below) => {
                    let half = self.frobenius_step(&self.generator(), below);
                    Poly::new(self.base(), self.frobenius_step(&half, below).0)
                }
            };
            Box::new(Substitution::for_uses(quotient, &image, 32))
        });
        let conjugates: Vec<_> =
            self.significant(a).iter().map(|c| self.base().frobenius(c, 1 << level)).collect();
        self.element(substitution.image(&conjugates).into_coefficients())
    }

    /// The power sums of the roots of f: the series `rev(f′)/rev(f)`.
    fn power_traces(&self) -> Vec<F::Elem> {
        let (polys, n) = (self.0.quotient.polys(), self.relative_degree());
        let reversed = |f: &Poly<F>, top| {
            polys.poly((0..=top).rev().map(|k| polys.coefficient(f, k)).collect())
        };
        let inverse = polys.series_inverse(&reversed(self.modulus(), n), n).expect("f is monic");
        let series = polys.mul(&reversed(&polys.derivative(self.modulus()), n - 1), &inverse);
        (0..n).map(|k| polys.coefficient(&series, k)).collect()
    }
}

impl<F: Field> fmt::Debug for Extension<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Extension").field(self.base()).field(self.modulus()).finish()
    }
}

impl<F: Field> PartialEq for Extension<F> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.base() == other.base() && self.modulus() == other.modulus()
    }
}

impl<F: Field> Eq for Extension<F> {}

impl<F: Field> Arithmetic for Extension<F> {
    type Elem = ExtensionElem<F::Elem>;

    fn zero(&self) -> Self::Elem {
        self.element(Vec::new())
    }

    fn one(&self) -> Self::Elem {
        self.embed(&self.base().one())
    }

    fn int(&self, n: i64) -> Self::Elem {
        self.embed(&self.base().int(n))
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if let Some(lanes) = &self.0.narrow {
            let sum = lanes.add(residues(&a.0), residues(&b.0), false);
            return ExtensionElem(narrow::coefficients(sum));
        }
        let base = self.base();
        ExtensionElem(a.0.iter().zip(&b.0).map(|(x, y)| base.add(x, y)).collect())
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if let Some(lanes) = &self.0.narrow {
            let difference = lanes.add(residues(&a.0), residues(&b.0), true);
            return ExtensionElem(narrow::coefficients(difference));
        }
        let base = self.base();
        ExtensionElem(a.0.iter().zip(&b.0).map(|(x, y)| base.sub(x, y)).collect())
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        ExtensionElem(a.0.iter().map(|x| self.base().neg(x)).collect())
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if self.0.narrow.is_some() {
            return self.dot_pairs([(a, b)].into_iter());
        }
        let (a, b) = (self.significant(a), self.significant(b));
        self.element(match &self.0.words {
            Some(words) if a.len() + b.len() > self.relative_degree() + 1 => {
                words.mul(self.base(), a, b)
            }
            _ => self.base().convolve(a, b),
        })
    }

    fn pow(&self, a: &Self::Elem, exponent: &UBig) -> Self::Elem {
        if power::frobenius_pays(self, exponent) {
            power::by_frobenius(self, a, exponent)
        } else {
            power::by_windows(self, a, exponent)
        }
    }

    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        self.dot_pairs(a.iter().zip(b))
    }

    fn dot_pairs<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Elem, &'a Self::Elem)> + Clone,
    ) -> Self::Elem {
        if let Some(lanes) = &self.0.narrow {
            let read = |a: &'a Self::Elem| &residues(&a.0)[..self.significant(a).len()];
            let sum = lanes.dot(&mut pairs.map(|(x, y)| (read(x), read(y))));
            return ExtensionElem(narrow::coefficients(sum));
        }
        let mut slices = pairs.map(|(x, y)| (self.significant(x), self.significant(y)));
        self.element(self.0.quotient.dot_slices(&mut slices))
    }

    /// Kronecker's substitution: one product over the base field, with room between coefficients.
    #[inline(never)]
    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        let (shorter, stride) = (a.len().min(b.len()), 2 * self.relative_degree() - 1);
        let least = if self.0.narrow.is_some() { NARROW_KRONECKER_LENGTH } else { 3 };
        if shorter < least || shorter * stride < 24 {
            return karatsuba::schoolbook(self, a, b);
        }
        let pack = |factor: &[Self::Elem]| {
            let mut packed = Vec::with_capacity(factor.len() * stride);
            for (k, c) in factor.iter().enumerate() {
                packed.resize(k * stride, self.base().zero());
                packed.extend_from_slice(&c.0);
            }
            packed
        };
        let product = karatsuba::map_factors(a, b, pack, |a, b| self.base().convolve(a, b));
        product.chunks(stride).map(|block| self.from_coefficients(block)).collect()
    }
}

impl<F: Field> Ring for Extension<F> {
    super::ring_by_coefficients!();

    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        if let Some(words) = &self.0.words {
            return words.inverse(self.base(), &a.0).map(ExtensionElem);
        }
        let inverse = self.0.quotient.inverse(&Poly::new(self.base(), a.0.clone()))?;
        Some(self.element(inverse.into_coefficients()))
    }

    fn tower(&self) -> Vec<Generator<Self::Elem>> {
        super::tower(self, &self.1)
    }
}

impl<F: Field> Field for Extension<F> {
    fn order(&self) -> &UBig {
        &self.0.order
    }

    fn frobenius(&self, a: &Self::Elem, k: usize) -> Self::Elem {
        if let Some(words) = &self.0.words {
            return ExtensionElem(words.frobenius(self.base(), &a.0, k));
        }
        let k = k % self.degree();
        let levels = (0..self.0.frobenius.len()).filter(|level| k >> level & 1 == 1);
        levels.fold(a.clone(), |power, level| self.frobenius_step(&power, level))
    }

    fn trace(&self, a: &Self::Elem) -> UBig {
        self.base().trace(&self.relative_trace(a))
    }

    fn norm(&self, a: &Self::Elem) -> UBig {
        self.base().norm(&self.relative_norm(a))
    }
}

impl<F: Field> ExtensionField for Extension<F> {
    type Base = F;

    #[inline]
    fn base(&self) -> &F {
        self.0.quotient.base()
    }

    #[inline]
    fn modulus(&self) -> &Poly<F> {
        self.0.quotient.modulus()
    }

    #[inline]
    fn coefficients<'a>(&self, a: &'a Self::Elem) -> &'a [F::Elem] {
        &a.0
    }

    fn from_coefficients(&self, coefficients: &[F::Elem]) -> Self::Elem {
        self.element(coefficients.to_vec())
    }

    fn scale(&self, a: &Self::Elem, factor: &F::Elem) -> Self::Elem {
        ExtensionElem(a.0.iter().map(|c| self.base().mul(c, factor)).collect())
    }

    fn relative_trace(&self, a: &Self::Elem) -> F::Elem {
        self.base().dot(&a.0, self.0.traces.get_or_init(|| Box::new(self.power_traces())))
    }

    fn relative_norm(&self, a: &Self::Elem) -> F::Elem {
        if let Some(words) = &self.0.words {
            return words.norm(self.base(), &a.0);
        }
        self.0.quotient.polys().resultant(self.modulus(), &Poly::new(self.base(), a.0.clone()))
    }
}
