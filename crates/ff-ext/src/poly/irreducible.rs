//! Testing and finding irreducible polynomials.

use alloc::{collections::BTreeSet, vec, vec::Vec};

use dashu_int::{UBig, ops::BitTest};

use super::{Poly, PolyRing, QuotientRing, factor::Frobenius};
use crate::{
    Arithmetic, Error, Field,
    control::{Cancelled, Control, to_the_end},
    extension::words,
    factor_u64,
    field::{is_binary, search},
    integer::fixed_rng,
    limits,
};

/// The greatest degree of a field of characteristic `p`.
pub(crate) fn degree_limit(p: &UBig) -> usize {
    limits::DEGREE.min(limits::ELEMENT_BITS / p.bit_len())
}

/// Refuses an extension of `base` of degree 0 or above the limits.
pub(crate) fn check_degree<F: Field>(base: &F, degree: usize) -> Result<(), Error> {
    let limit = degree_limit(base.characteristic());
    match degree {
        0 => Err(Error::ConstantModulus),
        _ if degree > limit / base.degree() => Err(Error::DegreeTooLarge { limit }),
        _ => Ok(()),
    }
}

impl<F: Field> PolyRing<F> {
    /// Whether `f` has positive degree and no proper factor.
    pub fn is_irreducible(&self, f: &Poly<F>) -> bool {
        to_the_end(|control| self.is_irreducible_with(f, control))
    }

    fn is_irreducible_with(&self, f: &Poly<F>, control: &Control) -> Result<bool, Cancelled> {
        if let Some((field, f)) = words::narrowed(&self.0, f) {
            return PolyRing::new(field).is_irreducible_with(&f, control);
        }
        let Ok(quotient) = QuotientRing::new(self.0.clone(), f) else { return Ok(false) };
        let n = quotient.degree();
        if n == 1 {
            return Ok(true);
        }
        // x^(q^k) − x is the product of the irreducibles of degree dividing k.
        let coprime = |power: &Poly<F>| self.gcd(f, &self.sub(power, &self.x())).0.len() == 1;
        let image = quotient.x_pow(self.0.order());
        if !coprime(&image) {
            return Ok(false);
        }
        // Most polynomials have a small factor, so look for one before Rabin's test.
        let small = (n / 2).min(4 * n.ilog2() as usize);
        let frobenius = Frobenius::new(&quotient, &image, (small - 1).min(4));
        // A gcd costs many products, so the degrees up to the next power of 2 share one.
        let (mut power, mut product) = (image.clone(), quotient.one());
        for k in 2..=small {
            control.check()?;
            power = frobenius.apply(&power);
            product = quotient.mul(&product, &self.sub(&power, &self.x()));
            if (k.is_power_of_two() || k == small) && self.gcd(f, &product).0.len() > 1 {
                return Ok(false);
            }
        }
        let iterate = |k: usize| {
            (0..k.ilog2()).rev().try_fold(image.clone(), |power, bit| {
                let doubled = quotient.compose_with(&power, &power, control)?;
                Ok(if k >> bit & 1 == 1 { frobenius.apply(&doubled) } else { doubled })
            })
        };
        if small == n / 2 {
            return Ok(true);
        }
        let mut passes = iterate(n)? == self.x();
        for (r, _) in factor_u64(n as u64) {
            passes = passes && coprime(&iterate(n / r as usize)?);
        }
        Ok(passes)
    }

    /// Whether a monic `f` has a repeated factor or an even number of factors, by Stickelberger's
    /// theorem on the discriminant; always false in characteristic 2. It is cheap for a short tail.
    fn discriminant_shows_factor(&self, f: &Poly<F>) -> bool {
        let (field, n) = (&self.0, f.0.len() - 1);
        if is_binary(field) {
            return false;
        }
        let resultant = self.resultant(f, &self.derivative(f));
        let discriminant = if n % 4 < 2 { resultant } else { field.neg(&resultant) };
        field.is_zero(&discriminant) || field.is_square(&discriminant) == n.is_multiple_of(2)
    }

    /// A monic irreducible polynomial of this degree with few terms; the same one on every call.
    ///
    /// # Errors
    /// If the degree is 0 or above the [`limits`].
    pub fn irreducible(&self, degree: usize) -> Result<Poly<F>, Error> {
        self.irreducible_with(degree, &Control::new())
    }

    #[inline(never)]
    pub(crate) fn irreducible_with(
        &self,
        degree: usize,
        control: &Control,
    ) -> Result<Poly<F>, Error> {
        let field = &self.0;
        check_degree(field, degree)?;
        let with_tail = |mut tail: Vec<F::Elem>| {
            tail.resize(degree, field.zero());
            tail.push(field.one());
            Poly(tail)
        };
        if degree == 1 {
            return Ok(self.x());
        }
        if let Some(c) = self.radicand(degree) {
            return Ok(with_tail(vec![field.neg(&c)]));
        }
        let q = usize::try_from(field.order()).unwrap_or(usize::MAX);
        let trinomial = |c: &F::Elem| with_tail(vec![c.clone(), field.one()]);
        // Cancellation ends a search as success does, and `finish` then tells the two apart.
        let stage = control.stage("building the field", 2 * degree);
        let ends_search = |f: &Poly<F>| {
            stage.advance(1).is_err()
                || !self.discriminant_shows_factor(f)
                    && self.is_irreducible_with(f, control).unwrap_or(true)
        };
        let mut tried = BTreeSet::new();
        let is_found = |c: &F::Elem| tried.insert(field.index(c)) && ends_search(&trinomial(c));
        if let Some(c) = search(field, 2 * q.min(4 * degree), is_found) {
            stage.finish()?;
            return Ok(trinomial(&c));
        }
        // One polynomial in `degree` is irreducible; the tail grows in case short ones run out.
        let mut rng = fixed_rng();
        let shortest = (8 * degree).ilog(q) as usize + 2;
        let candidate = |attempt: usize| {
            let length = (shortest + attempt / (2 * degree)).min(degree);
            with_tail((0..length).map(|_| field.random(&mut rng)).collect())
        };
        let found = (0..512 * degree).map(candidate).find(ends_search);
        stage.finish()?;
        found.ok_or(Error::SearchFailed("an irreducible polynomial"))
    }

    /// A c for which `xⁿ − c` is irreducible: c is no r-th power for any prime r dividing n, and
    /// if 4 divides n it divides q − 1.
    fn radicand(&self, n: usize) -> Option<F::Elem> {
        let field = &self.0;
        let units = field.order() - UBig::ONE;
        let primes = factor_u64(n as u64);
        if primes.iter().any(|&(r, _)| &units % r != 0) || n.is_multiple_of(4) && units.bit(1) {
            return None;
        }
        search(field, 1024, |c| {
            !field.is_zero(c)
                && primes.iter().all(|&(r, _)| !field.is_one(&field.pow(c, &(&units / r))))
        })
    }

    /// Refuses a polynomial that does not define a field.
    pub(crate) fn check_modulus(&self, f: &Poly<F>) -> Result<(), Error> {
        check_degree(&self.0, f.degree().unwrap_or(0))?;
        if !f.leading().is_some_and(|c| self.0.is_one(c)) {
            return Err(Error::NotMonic);
        }
        if self.is_irreducible(f) { Ok(()) } else { Err(Error::Reducible) }
    }
}
