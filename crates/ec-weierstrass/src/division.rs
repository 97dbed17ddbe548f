//! Division polynomials (Silverman, "The Arithmetic of Elliptic Curves", Exercise 3.7).

use std::collections::HashMap;

use ff_ext::{Arithmetic, Element, Field, Poly};

use crate::{Curve, Error, limits};

/// The values of the division polynomials at an x in any ring: ψₙ for odd n, ψₙ/ψ₂ for even n.
pub(crate) struct DivisionValues<'a, R: Arithmetic> {
    ring: &'a R,
    /// ψ₂².
    two_torsion: R::Elem,
    known: HashMap<usize, R::Elem>,
}

impl<'a, R: Arithmetic> DivisionValues<'a, R> {
    pub(crate) fn new(ring: &'a R, [b2, b4, b6, b8]: &[R::Elem; 4], x: &R::Elem) -> Self {
        let [b2, b4, b6, b8, x] = Element::borrowed(ring, [b2, b4, b6, b8, x]);
        let two_torsion = ((4 * x + b2) * x + 2 * b4) * x + b6;
        let three = (((3 * x + b2) * x + 3 * b4) * x + 3 * b6) * x + b8;
        let leading = (((2 * x + b2) * x + 5 * b4) * x + 10 * b6) * x + 10 * b8;
        let four = (leading * x + b2 * b8 - b4 * b6) * x + b4 * b8 - b6.square();
        let first = [ring.zero(), ring.one(), ring.one(), three.into_value(), four.into_value()];
        let known = first.into_iter().enumerate().collect();
        Self { ring, two_torsion: two_torsion.into_value(), known }
    }

    pub(crate) fn get(&mut self, n: usize) -> R::Elem {
        if let Some(value) = self.known.get(&n) {
            return value.clone();
        }
        let (r, m) = (self.ring, n / 2);
        let [below, middle, above, top] = [m - 1, m, m + 1, m + 2].map(|k| self.get(k));
        let value = if n.is_multiple_of(2) {
            let bottom = self.get(m - 2);
            let (left, right) = (r.square(&below), r.square(&above));
            r.mul(&middle, &r.difference_of_products(&top, &left, &bottom, &right))
        } else {
            let [below, middle, above, top, two_torsion] =
                Element::borrowed(r, [&below, &middle, &above, &top, &self.two_torsion]);
            let mut terms = [top * middle * middle.square(), below * above * above.square()];
            // The term whose indices are even lacks four factors ψ₂.
            terms[m % 2] *= two_torsion.square();
            (&terms[0] - &terms[1]).into_value()
        };
        self.known.insert(n, value.clone());
        value
    }

    /// The value times ψ₂² if n is even.
    pub(crate) fn with_two_torsion(&self, n: usize, value: R::Elem) -> R::Elem {
        if n.is_multiple_of(2) { self.ring.mul(&value, &self.two_torsion) } else { value }
    }
}

impl<F: Field> Curve<F> {
    /// The polynomial in x that vanishes at the nonzero points killed by n: ψₙ for odd n, and
    /// ψₙψ₂ for even n, as in PARI and Sage.
    ///
    /// # Errors
    /// If n is above [`limits::DIVISION_INDEX`].
    pub fn division_polynomial(&self, n: usize) -> Result<Poly<F>, Error> {
        Error::check_limit("index of the division polynomial", n, limits::DIVISION_INDEX)?;
        let ring = self.polynomials();
        let b = self.b_invariants().clone().map(|b| ring.constant(b));
        let mut values = DivisionValues::new(&ring, &b, &ring.x());
        let value = values.get(n);
        Ok(values.with_two_torsion(n, value))
    }
}
