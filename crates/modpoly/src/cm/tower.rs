//! One factor of a class polynomial without the whole (Enge and Morain, "Fast decomposition of polynomials with
//! known Galois group"; Sutherland, "Accelerating the CM method").
//!
//! The roots fall into m cosets of a subgroup of order n. Let Pᵢ(X) be the product over coset i, and yᵢ the sum.
//! Then V(Y) = ∏(Y − yᵢ) and W(X, Y) = Σ Pᵢ(X)·V(Y)/(Y − yᵢ) are integral, and far lower than the polynomial.
//! At a simple root y of V, W(X, y)/V′(y) is one of the Pᵢ.
//!
//! A table has the coefficients of V, and then for each power of Y those of W, all without the leading ones. For
//! one coset it is the polynomial itself.

use ff_ext::{
    Arithmetic, Field, Fp64, Poly, PolyRing, Residue64, Ring,
    coefficients::{from_roots, lagrange, powers},
    simd::Lanes,
};

use super::{
    bundle::{Bundle, MOST_LANES},
    site::Site,
};

/// The length of a table.
pub(super) fn len(degree: usize, cosets: usize) -> usize {
    degree + if cosets > 1 { cosets } else { 0 }
}

/// From the coefficients of each Pᵢ.
pub(super) fn table<L: Lanes>(
    lanes: &L,
    field: &Fp64,
    products: Vec<u64>,
    cosets: usize,
) -> Vec<u64> {
    if cosets == 1 {
        return products;
    }
    let (ring, width, n) = (Bundle::<L, 4>(*lanes), Bundle::<L, 4>::WIDTH, products.len() / cosets);
    let sums: Vec<_> = products.chunks(n).map(|p| field.neg(&field.element(p[n - 1]))).collect();
    let vanishing = from_roots(field, &sums);
    let quotients: Vec<_> = sums.iter().map(|sum| lagrange(field, &vanishing, sum).0).collect();
    let mut table = vec![0; len(products.len(), cosets)];
    table.iter_mut().zip(&vanishing[..cosets]).for_each(|(word, term)| *word = field.value(term));
    let (mut weights, mut column) =
        (Vec::with_capacity(cosets * cosets), vec![ring.zero(); cosets]);
    ring.vectorize(
        #[inline(always)]
        || {
            for (power, quotient) in (0..cosets).flat_map(|k| quotients.iter().map(move |q| (k, q)))
            {
                weights.push(lanes.splat(field.value(&quotient[power])));
            }
            for start in (0..n).step_by(width) {
                let (used, mut words) = (width.min(n - start), [0; MOST_LANES]);
                for (terms, product) in column.iter_mut().zip(products.chunks(n)) {
                    words[..used].copy_from_slice(&product[start..][..used]);
                    *terms = ring.load(&words);
                }
                for (row, weights) in table[cosets..].chunks_mut(n).zip(weights.chunks(cosets)) {
                    let sum = ring.sum(column.iter().zip(weights).map(
                        #[inline(always)]
                        |(&terms, &weight)| [terms, [weight; 4]],
                    ));
                    ring.store(&sum, &mut words);
                    row[start..][..used].copy_from_slice(&words[..used]);
                }
            }
        },
    );
    table
}

/// A table over a field.
pub struct Tower<F: Field> {
    polys: PolyRing<F>,
    table: Vec<F::Elem>,
    cosets: usize,
}

impl<F: Field> Tower<F> {
    pub(super) fn new(field: &F, table: Vec<F::Elem>, cosets: usize) -> Self {
        Self { polys: PolyRing::new(field.clone()), table, cosets }
    }

    fn monic(&self, terms: &[F::Elem]) -> Poly<F> {
        self.polys.poly(terms.iter().cloned().chain([self.polys.base().one()]).collect())
    }

    /// The product of the simple factors of V, or Y if there is one coset.
    pub fn first(&self) -> Poly<F> {
        if self.cosets == 1 {
            return self.polys.x();
        }
        let (polys, all) = (&self.polys, self.monic(&self.table[..self.cosets]));
        let without = |f: &Poly<F>, other: &Poly<F>| {
            polys.div_rem(f, &polys.gcd(f, other)).expect("it is not 0").0
        };
        let slope = polys.derivative(&all);
        without(&without(&all, &slope), &slope)
    }

    /// The monic factor of the class polynomial that belongs to a root of that.
    pub fn second(&self, y: &F::Elem) -> Poly<F> {
        if self.cosets == 1 {
            return self.monic(&self.table);
        }
        let (field, (first, rows)) = (self.polys.base(), self.table.split_at(self.cosets));
        let (n, powers) = (rows.len() / self.cosets, powers(field, y, self.cosets));
        let term = |k: usize| field.dot_pairs(rows[k..].iter().step_by(n).zip(&powers));
        let lead = self.polys.evaluate(&self.polys.derivative(&self.monic(first)), y);
        self.polys.monic(&self.polys.poly((0..n).map(term).chain([lead]).collect()))
    }
}

/// Whether x is a root of one of the factors: whether W(x, Y) and V(Y) have a root in common.
pub(super) fn has_root(site: &Site, table: &[Residue64], cosets: usize, x: &Residue64) -> bool {
    let Site { field, polys, .. } = site;
    let at = |terms: &[Residue64], lead| {
        terms.iter().rfold(lead, |sum, term| field.add(&field.mul(&sum, x), term))
    };
    if cosets == 1 {
        return field.is_zero(&at(table, field.one()));
    }
    let (first, rows) = table.split_at(cosets);
    let first = polys.poly(first.iter().copied().chain([field.one()]).collect());
    let (leads, rows) =
        (polys.derivative(&first).into_coefficients(), rows.chunks(rows.len() / cosets));
    let second = polys.poly(rows.zip(leads).map(|(row, lead)| at(row, lead)).collect());
    field.is_zero(&polys.resultant(&first, &second))
}
