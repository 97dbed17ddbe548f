//! Four polynomials over F_p(i) at many points, by three products over F_p for each term.
//!
//! (a + bi)(c + di) is k − b(c + d) + (k + a(d − c))i with k = (a + b)c. The sums that involve a coefficient
//! c + di serve all points, and those that involve a power a + bi serve all polynomials.

use ff_ext::{
    Arithmetic,
    simd::{Gaussian, Lanes},
};

use crate::method::descent::transport::Complex;

/// The c, the d − c and the c + d, by ascending degree.
pub(super) struct Factors<L: Lanes>([Vec<[L::Elem; 4]>; 3]);

/// The a + b, the a and the b of the first powers of a point.
pub(super) struct Powers<L: Lanes>([Vec<L::Elem>; 3]);

impl<L: Lanes> Factors<L> {
    /// Each polynomial has at most `len` coefficients.
    pub(super) fn new(ring: Gaussian<L>, polys: [&[Complex<L>]; 4], len: usize) -> Self {
        let base = ring.base();
        let mut parts = [(); 3].map(|()| vec![[base.zero(); 4]; len]);
        ring.vectorize(
            #[inline(always)]
            || {
                for (slot, poly) in polys.into_iter().enumerate() {
                    for (k, [c, d]) in poly.iter().enumerate() {
                        parts[0][k][slot] = *c;
                        parts[1][k][slot] = base.sub(d, c);
                        parts[2][k][slot] = base.add(c, d);
                    }
                }
            },
        );
        Self(parts)
    }

    #[inline(always)]
    pub(super) fn at(&self, ring: &Gaussian<L>, powers: &Powers<L>) -> [Complex<L>; 4] {
        let base = ring.base();
        let mut sums = [[base.zero(); 4]; 3];
        for ((sums, factors), powers) in sums.iter_mut().zip(&self.0).zip(&powers.0) {
            *sums = base.four_dots(factors, powers);
        }
        let mut values = [ring.zero(); 4];
        for (k, value) in values.iter_mut().enumerate() {
            *value = [base.sub(&sums[0][k], &sums[2][k]), base.add(&sums[0][k], &sums[1][k])];
        }
        values
    }
}

impl<L: Lanes> Powers<L> {
    /// Room for `len` powers, at least two.
    pub(super) fn new(ring: Gaussian<L>, len: usize) -> Self {
        let [one, zero] = ring.one();
        Self([one, one, zero].map(|part| vec![part; len]))
    }

    #[inline(always)]
    pub(super) fn set(&mut self, ring: &Gaussian<L>, point: Complex<L>) {
        let [sums, reals, imaginaries] = &mut self.0;
        for k in 1..sums.len() {
            let known = |k: usize| [reals[k], imaginaries[k]];
            let [a, b] = if k == 1 { point } else { ring.mul(&known(k / 2), &known(k - k / 2)) };
            (sums[k], reals[k], imaginaries[k]) = (ring.base().add(&a, &b), a, b);
        }
    }
}
