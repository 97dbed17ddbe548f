//! Polynomials modulo a fixed polynomial.

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use dashu_int::{UBig, ops::BitTest};
use once_cell::race::OnceBox;

use super::{
    Poly, PolyRing,
    coefficients::series_inverse,
    compose::Substitution,
    division::{NARROW_NEWTON_LENGTH, NEWTON_LENGTH, long_division, newton_division_reversed},
    packed::{self, WordForm},
};
use crate::{
    Arithmetic, Error, Field, Ring,
    control::{Cancelled, Control, to_the_end},
    karatsuba::accumulate,
    power::{Window, windows},
    ring::sealed::Token,
    simd::Quotient,
};

/// The ring `R[x]/(f)`, with what reduction needs computed once.
///
/// Sums, products and powers come from [`Arithmetic`], and act on remainders: pass other
/// polynomials through [`reduce`](Self::reduce) first.
#[derive(Clone, Debug)]
pub struct QuotientRing<R: Ring> {
    polys: PolyRing<R>,
    modulus: Arc<Poly<R>>,
    reduction: Arc<Reduction<R::Elem>>,
}

type Packed<'a, E> = (&'a dyn WordForm<E>, &'a Arc<dyn Quotient>);

enum Reduction<E> {
    /// The few terms of xⁿ mod f; a coefficient −1 is left out.
    Sparse(Vec<(usize, Option<E>)>),
    /// The reversed modulus and, once they are needed, n terms of its inverse series, last first,
    /// and the vector kernels' form of it.
    Dense { reversed: Vec<E>, inverse: OnceBox<Vec<E>>, packed: OnceBox<Option<Arc<dyn Quotient>>> },
}

// Its tables are written once and whole, so no panic leaves one half made.
impl<E: core::panic::RefUnwindSafe> core::panic::RefUnwindSafe for Reduction<E> {}

impl<E> core::fmt::Debug for Reduction<E> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(if matches!(self, Self::Sparse(_)) { "Sparse" } else { "Dense" })
    }
}

impl<R: Ring> QuotientRing<R> {
    /// The polynomials over `ring` modulo `modulus`.
    ///
    /// # Errors
    /// If `modulus` is constant or its leading coefficient is not a unit.
    #[inline(never)]
    pub fn new(ring: R, modulus: &Poly<R>) -> Result<Self, Error> {
        let degree = modulus.degree().filter(|&n| n > 0).ok_or(Error::ConstantModulus)?;
        let polys = PolyRing::new(ring);
        let modulus = polys.scale(modulus, &polys.leading_inverse(modulus)?);
        let ring = polys.base();
        let terms = modulus.0[..degree].iter().enumerate().filter(|(_, c)| !ring.is_zero(c));
        let reduction = if terms.clone().count() <= (degree / 4).clamp(2, 12) {
            Reduction::Sparse(
                terms.map(|(k, c)| (k, (!ring.is_one(c)).then(|| ring.neg(c)))).collect(),
            )
        } else {
            let reversed: Vec<_> = modulus.0.iter().rev().cloned().collect();
            Reduction::Dense { reversed, inverse: OnceBox::new(), packed: OnceBox::new() }
        };
        Ok(Self { polys, modulus: Arc::new(modulus), reduction: Arc::new(reduction) })
    }

    /// The ring of coefficients.
    pub fn base(&self) -> &R {
        self.polys.base()
    }

    /// The modulus, made monic.
    pub fn modulus(&self) -> &Poly<R> {
        &self.modulus
    }

    /// The remainder of `f`.
    pub fn reduce(&self, f: &Poly<R>) -> Poly<R> {
        self.remainder(f.0.clone())
    }

    /// The class of the variable.
    pub fn x(&self) -> Poly<R> {
        self.reduce(&self.polys.x())
    }

    /// The variable to a power: cheaper than [`pow`](Arithmetic::pow), as it needs only squares.
    pub fn x_pow(&self, exponent: &UBig) -> Poly<R> {
        to_the_end(|control| self.x_pow_with(exponent, control))
    }

    /// [`x_pow`](Self::x_pow), which `control` can stop between products. It reports nothing.
    ///
    /// # Errors
    /// If it is cancelled.
    #[inline(never)]
    pub fn x_pow_with(&self, exponent: &UBig, control: &Control) -> Result<Poly<R>, Cancelled> {
        if let Some((form, kernels)) = self.packed() {
            return Ok(self.polys.poly(form.gather(&kernels.pow(None, exponent, control)?)));
        }
        (0..exponent.bit_len()).rev().try_fold(self.one(), |power, bit| {
            control.check()?;
            let mut square = self.base().convolve(&power.0, &power.0);
            if exponent.bit(bit) {
                square.insert(0, self.base().zero());
            }
            Ok(self.remainder(square))
        })
    }

    /// [`pow`](Arithmetic::pow), which `control` can stop between products. It reports nothing.
    ///
    /// # Errors
    /// If it is cancelled.
    #[inline(never)]
    pub fn pow_with(
        &self,
        a: &Poly<R>,
        exponent: &UBig,
        control: &Control,
    ) -> Result<Poly<R>, Cancelled> {
        let a = self.reduce(a);
        let Some((form, kernels)) = self.packed() else {
            let mut odd_powers = alloc::vec![a.clone()];
            let mut power = self.one();
            for Window { squares, digit } in windows(exponent) {
                for _ in 0..squares {
                    control.check()?;
                    power = self.square(&power);
                }
                while odd_powers.len() <= digit / 2 {
                    odd_powers.push(self.mul(&self.mul(&odd_powers[odd_powers.len() - 1], &a), &a));
                }
                if digit > 0 {
                    power = self.mul(&power, &odd_powers[digit / 2]);
                }
            }
            return Ok(power);
        };
        let power = kernels.pow(Some(&form.flatten(&a.0)), exponent, control)?;
        Ok(self.polys.poly(form.gather(&power)))
    }

    /// `f(g)`, for about `2√deg f` products.
    pub fn compose(&self, f: &Poly<R>, g: &Poly<R>) -> Poly<R> {
        to_the_end(|control| self.compose_with(f, g, control))
    }

    /// [`compose`](Self::compose), which `control` can stop between products. It reports nothing.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn compose_with(
        &self,
        f: &Poly<R>,
        g: &Poly<R>,
        control: &Control,
    ) -> Result<Poly<R>, Cancelled> {
        Substitution::with_steps(self, g, f.0.len().isqrt() + 1, control)?.apply(f, control)
    }

    /// The vector kernels for this modulus, where they are the fastest way.
    pub(super) fn packed(&self) -> Option<Packed<'_, R::Elem>> {
        let (form, Reduction::Dense { packed, .. }) =
            (self.base().word_form(Token)?, &*self.reduction)
        else {
            return None;
        };
        let kernels =
            packed.get_or_init(|| Box::new(packed::quotient(self.base(), &self.modulus.0)));
        Some((form, kernels.as_ref()?))
    }

    pub(crate) fn degree(&self) -> usize {
        self.modulus.0.len() - 1
    }

    pub(crate) fn polys(&self) -> &PolyRing<R> {
        &self.polys
    }

    pub(crate) fn remainder(&self, mut coefficients: Vec<R::Elem>) -> Poly<R> {
        self.shorten(&mut coefficients);
        self.polys.poly(coefficients)
    }

    /// Reduces `a` to at most n coefficients, keeping leading zeros.
    #[inline(never)]
    pub(crate) fn shorten(&self, a: &mut Vec<R::Elem>) {
        let (ring, n) = (self.base(), self.degree());
        match &*self.reduction {
            Reduction::Sparse(terms) => {
                for shift in (0..a.len().saturating_sub(n)).rev() {
                    let (low, high) = a[shift..].split_at_mut(n);
                    for (k, coefficient) in terms {
                        low[*k] = match coefficient {
                            Some(c) => ring.add(&low[*k], &ring.mul(&high[0], c)),
                            None => ring.sub(&low[*k], &high[0]),
                        };
                    }
                }
                a.truncate(n);
            }
            Reduction::Dense { reversed, inverse, .. } => {
                let is_narrow = size_of::<R::Elem>() == 8
                    && ring.word_form(Token).is_some()
                    && ring.characteristic().bit_len() <= 12;
                let least = if is_narrow { NARROW_NEWTON_LENGTH } else { NEWTON_LENGTH };
                while a.len() > n {
                    if n < least || a.len() - n < least / 4 {
                        long_division(ring, a, reversed, &ring.one());
                    } else if a.len() <= 2 * n {
                        let inverse = inverse.get_or_init(|| {
                            let series = series_inverse(ring, reversed, ring.one(), n);
                            Box::new(series.into_iter().rev().collect())
                        });
                        newton_division_reversed(ring, a, &self.modulus.0, inverse);
                    } else {
                        let mut top = a.split_off(a.len() - 2 * n);
                        self.shorten(&mut top);
                        a.append(&mut top);
                    }
                }
            }
        }
    }

    /// `Σ ab` over coefficient slices, with one reduction, to at most n coefficients.
    pub(crate) fn dot_slices<'a>(
        &self,
        pairs: &mut dyn Iterator<Item = (&'a [R::Elem], &'a [R::Elem])>,
    ) -> Vec<R::Elem> {
        let mut sum = Vec::new();
        for (a, b) in pairs {
            let mut product = self.base().convolve(a, b);
            if product.len() > sum.len() {
                core::mem::swap(&mut sum, &mut product);
            }
            accumulate(self.base(), &mut sum, &product, false);
        }
        self.shorten(&mut sum);
        sum
    }
}

impl<F: Field> QuotientRing<F> {
    /// The inverse of `a`, if it is coprime to the modulus.
    pub fn inverse(&self, a: &Poly<F>) -> Option<Poly<F>> {
        let (gcd, cofactor) = self.polys.gcd_with_cofactor(a, &self.modulus);
        (gcd.degree() == Some(0)).then_some(cofactor)
    }
}

impl<R: Ring> Arithmetic for QuotientRing<R> {
    type Elem = Poly<R>;

    fn zero(&self) -> Poly<R> {
        self.polys.zero()
    }

    fn one(&self) -> Poly<R> {
        self.polys.one()
    }

    fn int(&self, n: i64) -> Poly<R> {
        self.polys.int(n)
    }

    fn add(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        self.polys.add(a, b)
    }

    fn sub(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        self.polys.sub(a, b)
    }

    fn mul(&self, a: &Poly<R>, b: &Poly<R>) -> Poly<R> {
        let (lengths, n) = ([a.0.len(), b.0.len()], self.degree());
        // A short factor leaves a short quotient, and the kernels take remainders alone.
        if lengths.iter().all(|&len| (n / 4 + 8..=n).contains(&len))
            && let Some((form, kernels)) = self.packed()
        {
            return self
                .polys
                .poly(form.gather(&kernels.mul(&form.flatten(&a.0), &form.flatten(&b.0))));
        }
        self.remainder(self.base().convolve(&a.0, &b.0))
    }

    fn pow(&self, a: &Poly<R>, exponent: &UBig) -> Poly<R> {
        to_the_end(|control| self.pow_with(a, exponent, control))
    }

    fn sum_of_products(&self, a: &Poly<R>, b: &Poly<R>, c: &Poly<R>, d: &Poly<R>) -> Poly<R> {
        self.remainder(self.polys.sum_of_products(a, b, c, d).0)
    }

    fn difference_of_products(
        &self,
        a: &Poly<R>,
        b: &Poly<R>,
        c: &Poly<R>,
        d: &Poly<R>,
    ) -> Poly<R> {
        self.remainder(self.polys.difference_of_products(a, b, c, d).0)
    }
}
