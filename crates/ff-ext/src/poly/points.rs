//! Polynomials and lists of points: products of roots, evaluation and interpolation.

use alloc::{boxed::Box, vec, vec::Vec};

use super::{
    Poly, PolyRing,
    coefficients::{divide_by_each, from_roots, monic_product},
};
use crate::{
    Arithmetic, Error, Field, Ring,
    parallel::{by_halves, forks, join},
};

/// Up to this many points, quadratic methods win.
const LEAF_POINTS: usize = 32;

/// The products `∏ (x − point)` over a list of points, its halves, their halves and so on.
struct Tree<'a, R: Ring> {
    points: &'a [R::Elem],
    product: Poly<R>,
    halves: Option<Box<[Self; 2]>>,
}

impl<R: Ring> PolyRing<R> {
    /// `∏ (x − root)`.
    #[inline(never)]
    pub fn from_roots(&self, roots: &[R::Elem]) -> Poly<R> {
        let ring = &self.0;
        let node = |_, left: Vec<_>, right: Vec<_>| {
            monic_product(ring, &left, &right, |a, b| ring.convolve(a, b))
        };
        Poly(by_halves(roots, 8, &|roots| from_roots(ring, roots), &node, &|n| forks(ring, n)))
    }

    /// The values of `f` at all the `points`, in quasi-linear time.
    pub fn evaluate_many(&self, f: &Poly<R>, points: &[R::Elem]) -> Vec<R::Elem> {
        if f.0.len() <= 2 * LEAF_POINTS {
            return points.iter().map(|x| self.evaluate(f, x)).collect();
        }
        points.chunks(f.0.len()).flat_map(|block| self.descend(f, &self.tree(block))).collect()
    }

    fn tree<'a>(&self, points: &'a [R::Elem]) -> Tree<'a, R> {
        let leaf = |points| Tree { points, product: self.from_roots(points), halves: None };
        let node = |points, left: Tree<'a, R>, right: Tree<'a, R>| {
            let product = self.mul(&left.product, &right.product);
            Tree { points, product, halves: Some(Box::new([left, right])) }
        };
        by_halves(points, LEAF_POINTS, &leaf, &node, &|n| forks(&self.0, n))
    }

    fn descend(&self, f: &Poly<R>, tree: &Tree<'_, R>) -> Vec<R::Elem> {
        let f = self.rem(f, &tree.product).expect("a product of roots is monic");
        let Some([left, right]) = tree.halves.as_deref() else {
            return tree.points.iter().map(|x| self.evaluate(&f, x)).collect();
        };
        let (mut values, rest) = join(
            forks(&self.0, 4 * tree.points.len()),
            || self.descend(&f, left),
            || self.descend(&f, right),
        );
        values.extend(rest);
        values
    }

    /// `Σ weight · product/(x − point)`.
    fn ascend(&self, weights: &[R::Elem], tree: &Tree<'_, R>) -> Poly<R> {
        let ring = &self.0;
        let Some([left, right]) = tree.halves.as_deref() else {
            let mut terms = vec![ring.one(); weights.len()];
            let mut sum = vec![ring.zero(); weights.len()];
            divide_by_each(ring, &tree.product.0, tree.points, &mut terms, |k, terms| {
                sum[k] = ring.dot(terms, weights);
            });
            return self.poly(sum);
        };
        let (low, high) = weights.split_at(left.points.len());
        let (low, high) = join(
            forks(ring, weights.len()),
            || self.ascend(low, left),
            || self.ascend(high, right),
        );
        self.sum_of_products(&low, &right.product, &high, &left.product)
    }
}

impl<F: Field> PolyRing<F> {
    /// The polynomial of degree below `points.len()` that takes the `values` at the `points`.
    ///
    /// # Errors
    /// If two points are equal, or the slices differ in length.
    pub fn interpolate(&self, points: &[F::Elem], values: &[F::Elem]) -> Result<Poly<F>, Error> {
        if points.len() != values.len() {
            return Err(Error::WrongLength { expected: points.len(), found: values.len() });
        }
        let tree = self.tree(points);
        let mut weights = self.descend(&self.derivative(&tree.product), &tree);
        if weights.iter().any(|weight| self.0.is_zero(weight)) {
            return Err(Error::RepeatedPoint);
        }
        self.0.batch_invert(&mut weights);
        for (weight, value) in weights.iter_mut().zip(values) {
            *weight = self.0.mul(weight, value);
        }
        Ok(self.ascend(&weights, &tree))
    }
}
