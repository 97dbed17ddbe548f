//! Step 3 of Algorithm 1 and step 8 of Algorithm 2, with one j-invariant in each lane.
//!
//! The points come in conjugate pairs, so Lagrange's formula reads Φ = Σ 2 Re(Φ(X, j)·L_j(Y)) with
//! one j from each pair.

use ff_ext::{
    Arithmetic, Fp64,
    coefficients::{from_roots, lagrange},
    simd::{Gaussian, Lanes, Packed},
};

use super::walk::Stop;
use crate::{Error, polynomial::Layout};

/// Gathers the terms of Lagrange's formula, a vector of points at a time.
pub(super) struct Interpolation<'a, L: Lanes> {
    ring: &'a Gaussian<L>,
    layout: &'a Layout,
    /// The product of Y − j over all points and their conjugates, constant first.
    vanishing: Vec<[L::Elem; 2]>,
    /// Entry i holds the real and imaginary parts of the coefficients of Xⁱ in the Φ(X, j).
    values: Vec<Vec<L::Elem>>,
    /// Entry k holds those of the conjugates of the coefficients of Yᵏ in the 2L_j(Y).
    weights: Vec<Vec<L::Elem>>,
}

impl<'a, L: Lanes> Interpolation<'a, L> {
    pub(super) fn new(ring: &'a Gaussian<L>, f: &Fp64, layout: &'a Layout, stops: &[Stop]) -> Self {
        // Highest coefficient first, so that each factor works in place.
        let mut product = vec![f.zero(); 2 * stops.len() + 2];
        product[1] = f.one();
        for (done, Stop { j: [re, im], .. }) in stops.iter().enumerate() {
            let (trace, norm) = (f.double(re), f.sum_of_products(re, re, im, im));
            for k in (2..2 * done + 4).rev() {
                let term =
                    f.difference_of_products(&product[k - 2], &norm, &product[k - 1], &trace);
                product[k] = f.add(&product[k], &term);
            }
        }
        let mut vanishing = vec![ring.zero(); product.len() - 1];
        ring.vectorize(
            #[inline(always)]
            || {
                for ([re, _], c) in vanishing.iter_mut().zip(product.iter().rev()) {
                    *re = ring.base().splat(f.value(c));
                }
            },
        );
        let empty = || {
            let parts = 2 * stops.len() / L::WIDTH;
            (0..=layout.degree()).map(|_| Vec::with_capacity(parts)).collect()
        };
        Self { ring, layout, vanishing, values: empty(), weights: empty() }
    }

    /// Takes the next points `j`, with the roots of Φ(X, j).
    pub(super) fn add(&mut self, j: &[L::Elem; 2], roots: &[[L::Elem; 2]]) {
        let ring = self.ring;
        for (list, c) in self.values.iter_mut().zip(&from_roots(ring, roots)) {
            list.extend(c);
        }
        let (quotient, derivative) = lagrange(ring, &self.vanishing, j);
        ring.vectorize(
            #[inline(always)]
            || {
                let scale = ring.double(&ring.invert(&derivative));
                for (list, term) in self.weights.iter_mut().zip(&quotient) {
                    list.extend(ring.conjugate(&ring.mul(term, &scale)));
                }
            },
        );
    }

    /// The table. The term Y^(ℓ+1) depends on every root, so that its coefficient 1 is a check.
    pub(super) fn finish(&self) -> Result<Vec<u64>, Error> {
        let (lanes, degree) = (self.ring.base(), self.layout.degree());
        let mut table = vec![0; self.layout.len()];
        let mut words = vec![0; L::WIDTH];
        lanes.vectorize(
            #[inline(always)]
            || {
                for i in 0..=degree {
                    for (entry, values) in table[self.layout.row(i)].iter_mut().zip(&self.values) {
                        lanes.store(&lanes.dot(values, &self.weights[i]), &mut words);
                        *entry = words[..L::WIDTH].iter().sum::<u64>() % lanes.modulus();
                    }
                }
            },
        );
        match table[self.layout.row(degree)] {
            [1, ref rest @ ..] if rest.iter().all(|&c| c == 0) => Ok(table),
            _ => Err(Error::CheckFailed("the interpolated polynomial is not monic")),
        }
    }
}
