//! Euclid's algorithm over a field: gcds and resultants.

use super::{
    Poly, PolyRing,
    half_gcd::{HALF_GCD_LENGTH, idle_terms},
};
use crate::{Arithmetic, Field, field::columns::Columns};

/// The lengths at which a gcd is quickest by single steps on the lanes.
const LANE_LENGTHS: core::ops::Range<usize> = 10..4096;

/// Two successive remainders, or their cofactors.
pub(super) type Pair<F> = [Poly<F>; 2];

impl<F: Field> PolyRing<F> {
    /// `f` divided by its leading coefficient; zero stays zero.
    pub fn monic(&self, f: &Poly<F>) -> Poly<F> {
        self.leading_inverse(f).map_or_else(|_| self.zero(), |inverse| self.scale(f, &inverse))
    }

    /// The monic greatest common divisor; that of 0 and 0 is 0.
    #[inline(never)]
    pub fn gcd(&self, a: &Poly<F>, b: &Poly<F>) -> Poly<F> {
        let (short, long) = (a.0.len().min(b.0.len()), a.0.len().max(b.0.len()));
        if LANE_LENGTHS.contains(&short)
            && long <= 3 * short
            && let Some(columns) = Columns::new(&self.0)
        {
            return self.monic(&Poly(columns.gcd(&a.0, &b.0)));
        }
        self.monic(&self.remainders(a, b, 0, &mut [])[0])
    }

    /// `(g, s, t)` with `g = sa + tb` the [`gcd`](Self::gcd).
    pub fn extended_gcd(&self, a: &Poly<F>, b: &Poly<F>) -> (Poly<F>, Poly<F>, Poly<F>) {
        let (gcd, s) = self.gcd_with_cofactor(a, b);
        let t = self.quotient(&self.sub(&gcd, &self.mul(&s, a)), b);
        (gcd, s, t)
    }

    /// Euclid's algorithm, stopped early: `(r, t)` with `r ≡ tb mod a`, where r is the first of `b`,
    /// `a mod b` and the later remainders that is zero or has a degree below `bound`.
    ///
    /// This is rational reconstruction. If `deg b < deg a` and `bound ≤ deg a`, then
    /// `deg t ≤ deg a − bound`, and every solution of the congruence within these two bounds is a
    /// multiple of `(r, t)`. Neither is made monic. Long inputs take quasi-linear time.
    ///
    /// ```
    /// use ff_ext::{Fp64, PolyRing};
    ///
    /// // Six Fibonacci numbers give away their generating function, 1/(1 − x − x²).
    /// let polys = PolyRing::new(Fp64::new(101)?);
    /// let series = polys.from_ints(&[1, 1, 2, 3, 5, 8]);
    /// let (r, t) = polys.partial_extended_gcd(&polys.parse("x^6", "x")?, &series, 3);
    /// assert_eq!(polys.div_rem(&t, &r)?.0, polys.parse("1 - x - x^2", "x")?);
    /// # Ok::<(), ff_ext::Error>(())
    /// ```
    pub fn partial_extended_gcd(
        &self,
        a: &Poly<F>,
        b: &Poly<F>,
        bound: usize,
    ) -> (Poly<F>, Poly<F>) {
        let mut cofactors = [[self.zero(), self.one()]];
        let [_, remainder] = self.remainders(a, b, bound, &mut cofactors);
        let [[_, cofactor]] = cofactors;
        (remainder, cofactor)
    }

    /// The resultant of `a` and `b`; 0 if either is zero.
    #[inline(never)]
    pub fn resultant(&self, a: &Poly<F>, b: &Poly<F>) -> F::Elem {
        let field = &self.0;
        let (mut pair, mut result) = ([a.clone(), b.clone()], field.one());
        while let (Some(m), Some(n)) = (pair[0].degree(), pair[1].degree()) {
            // Res(a, b) = (−1)^(mn) lc(b)^(m − deg r) Res(b, r).
            self.euclid_step(&mut pair, &mut []);
            let drop = m - pair[1].degree().unwrap_or(0);
            result = field.mul(&result, &field.pow_u64(&pair[0].0[n], drop as u64));
            if n == 0 {
                return result;
            }
            if m & n & 1 == 1 {
                result = field.neg(&result);
            }
        }
        field.zero()
    }

    /// The quotient of `a` by `b`, or zero if `b` is.
    pub(super) fn quotient(&self, a: &Poly<F>, b: &Poly<F>) -> Poly<F> {
        self.div_rem(a, b).map_or_else(|_| self.zero(), |(quotient, _)| quotient)
    }

    /// `(g, s)` with `g ≡ sa mod b` the gcd.
    #[inline(never)]
    pub(super) fn gcd_with_cofactor(&self, a: &Poly<F>, b: &Poly<F>) -> (Poly<F>, Poly<F>) {
        let mut cofactors = [[self.one(), self.zero()]];
        let [gcd, _] = self.remainders(a, b, 0, &mut cofactors);
        let inverse = self.leading_inverse(&gcd).unwrap_or_else(|_| self.0.zero());
        (self.scale(&gcd, &inverse), self.scale(&cofactors[0][0], &inverse))
    }

    /// The first two successive remainders of which the second has at most `bound` coefficients.
    /// The `cofactors` go through the same steps.
    fn remainders(
        &self,
        a: &Poly<F>,
        b: &Poly<F>,
        bound: usize,
        cofactors: &mut [Pair<F>],
    ) -> Pair<F> {
        let mut pair = [a.clone(), b.clone()];
        while pair[1].0.len() > bound {
            self.euclid_step(&mut pair, cofactors);
            let shift = idle_terms(&pair[0], bound);
            if pair[1].0.len() > bound && pair[1].0.len() >= shift + HALF_GCD_LENGTH {
                let steps = self.half_gcd(&pair, shift);
                pair = self.transform(&steps, &pair);
                for column in &mut *cofactors {
                    *column = self.transform(&steps, column);
                }
            }
        }
        pair
    }

    /// Takes `[a, b]`, with `b ≠ 0`, to `[b, a − qb]` for their quotient q, and likewise with the
    /// same q each of the `cofactors`. The usual q has degree 1, and then all is done in place.
    pub(super) fn euclid_step(&self, pair: &mut Pair<F>, cofactors: &mut [Pair<F>]) {
        let (field, [a, b]) = (&self.0, &mut *pair);
        let n = b.0.len() - 1;
        if n > 0 && a.0.len() == n + 2 {
            let inverse = self.leading_inverse(b).expect("the divisor is not zero");
            let high = field.mul(&a.0[n + 1], &inverse);
            let low = field.mul(&field.sub(&a.0[n], &field.mul(&high, &b.0[n - 1])), &inverse);
            let quotient = [high, low];
            a.0.truncate(n);
            self.subtract_multiple(a, &quotient, b);
            for [u, v] in &mut *cofactors {
                u.0.resize(u.0.len().max(v.0.len() + 1), field.zero());
                self.subtract_multiple(u, &quotient, v);
            }
        } else {
            let (quotient, remainder) = self.div_rem(a, b).expect("the divisor is not zero");
            *a = remainder;
            for [u, v] in &mut *cofactors {
                *u = self.sub(u, &self.mul(&quotient, v));
            }
        }
        pair.swap(0, 1);
        cofactors.iter_mut().for_each(|column| column.swap(0, 1));
    }

    /// Subtracts `v` times the `quotient`, highest term first, from as many coefficients as `u` has,
    /// which is at least one.
    fn subtract_multiple(&self, u: &mut Poly<F>, quotient: &[F::Elem; 2], v: &Poly<F>) {
        let (field, [high, low]) = (&self.0, quotient);
        // Extension fields save a reduction only in a dot product.
        let is_prime_field = field.degree() == 1;
        if let (Some(first), Some(last)) = (v.0.first(), v.0.last()) {
            u.0[0] = field.sub(&u.0[0], &field.mul(low, first));
            for (c, terms) in u.0[1..].iter_mut().zip(v.0.windows(2)) {
                let term = if is_prime_field {
                    field.sum_of_products(high, &terms[0], low, &terms[1])
                } else {
                    field.dot(quotient, terms)
                };
                *c = field.sub(c, &term);
            }
            if let Some(c) = u.0.get_mut(v.0.len()) {
                *c = field.sub(c, &field.mul(high, last));
            }
        }
        u.trim(field);
    }
}
