//! Factors over a finite field, after Cantor and Zassenhaus.

use alloc::{vec, vec::Vec};

use dashu_int::{UBig, ops::BitTest};

use super::{Poly, PolyRing, QuotientRing, compose::Substitution};
use crate::{Arithmetic, Error, Field, field::is_binary, integer::fixed_rng};

/// The map `a ↦ a^q` on `F_q[x]/(f)`: a power if q is small, a composition otherwise.
pub(super) struct Frobenius<'a, F: Field> {
    quotient: &'a QuotientRing<F>,
    substitution: Option<Substitution<F>>,
}

impl<'a, F: Field> Frobenius<'a, F> {
    /// Prepares for about `uses` applications, given the `image` of x.
    pub(super) fn new(quotient: &'a QuotientRing<F>, image: &Poly<F>, uses: usize) -> Self {
        let compose = uses > 0 && quotient.base().order().bit_len().pow(2) > quotient.degree() / 4;
        Self {
            quotient,
            substitution: compose.then(|| Substitution::for_uses(quotient, image, uses)),
        }
    }

    pub(super) fn apply(&self, a: &Poly<F>) -> Poly<F> {
        match &self.substitution {
            Some(substitution) => substitution.image(&a.0),
            None => self.quotient.pow(a, self.quotient.base().order()),
        }
    }
}

impl<F: Field> PolyRing<F> {
    /// The monic irreducible factors of `f` with their multiplicities, by ascending degree and
    /// then coefficients, leading ones first.
    ///
    /// # Errors
    /// If `f` is zero.
    #[inline(never)]
    pub fn factor(&self, f: &Poly<F>) -> Result<Vec<(Poly<F>, usize)>, Error> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.squarefree_parts(f)? {
            for (product, degree) in self.split_by_degree(part)? {
                let irreducibles = self.split_equal_degree(product, degree, usize::MAX)?;
                factors.extend(irreducibles.into_iter().map(|g| (g, multiplicity)));
            }
        }
        factors.sort_by_cached_key(|(g, _)| {
            (g.0.len(), g.0.iter().rev().map(|c| self.0.index(c)).collect::<Vec<_>>())
        });
        Ok(factors)
    }

    /// Coprime monic squarefree polynomials of positive degree, and their exponents in `f`.
    pub(super) fn squarefree_parts(&self, f: &Poly<F>) -> Result<Vec<(Poly<F>, usize)>, Error> {
        if f.is_zero() {
            return Err(Error::ZeroPolynomial);
        }
        let (mut f, mut scale, mut parts) = (self.monic(f), 1, Vec::new());
        loop {
            let mut repeated = self.gcd(&f, &self.derivative(&f));
            let mut radical = self.quotient(&f, &repeated);
            let mut exponent = scale;
            while radical.0.len() > 1 {
                let higher = self.gcd(&radical, &repeated);
                if higher.0.len() < radical.0.len() {
                    parts.push((self.quotient(&radical, &higher), exponent));
                }
                repeated = self.quotient(&repeated, &higher);
                (radical, exponent) = (higher, exponent + scale);
            }
            // What is left is a p-th power.
            let p = usize::try_from(self.0.characteristic()).ok();
            let Some(p) = p.filter(|_| repeated.0.len() > 1) else { return Ok(parts) };
            let root = |c| self.0.frobenius(c, self.0.degree() - 1);
            (f, scale) = (Poly(repeated.0.iter().step_by(p).map(root).collect()), scale * p);
        }
    }

    /// For each degree, the product of the irreducible factors of that degree in a squarefree `f`.
    fn split_by_degree(&self, mut f: Poly<F>) -> Result<Vec<(Poly<F>, usize)>, Error> {
        let quotient = QuotientRing::new(self.0.clone(), &f)?;
        let (x, mut power) = (quotient.x(), quotient.x_pow(self.0.order()));
        let frobenius = Frobenius::new(&quotient, &power, quotient.degree() / 2);
        let (mut products, mut degree) = (Vec::new(), 1);
        while 2 * degree < f.0.len() {
            // One gcd serves a block of degrees unless it finds something.
            let mut block = Vec::new();
            for _ in 0..=degree.isqrt() {
                block.push(quotient.sub(&power, &x));
                power = frobenius.apply(&power);
            }
            let product = block.iter().fold(quotient.one(), |all, g| quotient.mul(&all, g));
            let mut found = self.gcd(&f, &product);
            f = self.quotient(&f, &found);
            for difference in &block {
                let part = self.gcd(&found, difference);
                if part.0.len() > 1 {
                    found = self.quotient(&found, &part);
                    products.push((part, degree));
                }
                degree += 1;
            }
        }
        products.extend(f.degree().filter(|&n| n > 0).map(|n| (f, n)));
        Ok(products)
    }

    /// Up to `wanted` factors of a monic product of distinct irreducibles of one `degree`.
    pub(crate) fn split_equal_degree(
        &self,
        f: Poly<F>,
        degree: usize,
        wanted: usize,
    ) -> Result<Vec<Poly<F>>, Error> {
        let mut rng = fixed_rng();
        let (mut pending, mut factors) = (vec![f], Vec::new());
        while let Some(f) = pending.pop().filter(|_| factors.len() < wanted) {
            if f.0.len() <= degree + 1 {
                factors.extend((f.0.len() > 1).then_some(f));
                continue;
            }
            let quotient = QuotientRing::new(self.0.clone(), &f)?;
            let frobenius = (degree > 1)
                .then(|| Frobenius::new(&quotient, &quotient.x_pow(self.0.order()), degree));
            let attempt = |_| {
                let length = if degree == 1 { 2 } else { quotient.degree() };
                let a = self.poly((0..length).map(|_| self.0.random(&mut rng)).collect());
                // The trace of a lies in F_q modulo each factor.
                let trace = frobenius.iter().cycle().take(degree - 1);
                let trace = trace.fold(a.clone(), |sum, map| self.add(&map.apply(&sum), &a));
                self.gcd(&f, &self.vanish_on_half(&quotient, &trace))
            };
            let divisor = (0..512).map(attempt).find(|g| (2..f.0.len()).contains(&g.0.len()));
            let divisor = divisor.ok_or(Error::SearchFailed("a factor of a polynomial"))?;
            let mut halves = [self.quotient(&f, &divisor), divisor];
            halves.sort_by_key(|half| core::cmp::Reverse(half.0.len()));
            pending.extend(halves);
        }
        Ok(factors)
    }

    /// The value at `a` of a polynomial whose roots are about half of the field.
    fn vanish_on_half(&self, quotient: &QuotientRing<F>, a: &Poly<F>) -> Poly<F> {
        if is_binary(&self.0) {
            return (1..self.0.degree())
                .fold(a.clone(), |sum, _| self.add(&quotient.square(&sum), a));
        }
        let half: UBig = self.0.order() >> 1;
        self.sub(&quotient.pow(a, &half), &self.one())
    }
}
