//! Partial derivatives and their values; the polynomial itself is the one of order (0, 0).

use std::iter::successors;

use ff_ext::{IBig, Poly, Ring, coefficients::powers};

use super::{ModularPolynomial, prepared::classes};
use crate::{Error, ground::parallel};

/// A partial derivative of a [`ModularPolynomial`], which it borrows.
///
/// ```
/// let phi = modpoly::compute(2)?;
/// assert_eq!(phi.derivative(2, 1).to_string(), "-4*Y + 2976");
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Derivative<'a> {
    pub(super) polynomial: &'a ModularPolynomial,
    pub(super) x_order: usize,
    pub(super) y_order: usize,
}

impl<'a> Derivative<'a> {
    /// The coefficient of XⁱYʲ; modulo m it lies in `[0, m)`.
    pub fn coefficient(self, i: usize, j: usize) -> IBig {
        let (a, b) = (i.saturating_add(self.x_order), j.saturating_add(self.y_order));
        let coefficient = self.polynomial.coefficient(a, b);
        if coefficient.is_zero() || (a, b) == (i, j) {
            return coefficient;
        }
        let falling_factorials: IBig = (i + 1..=a).chain(j + 1..=b).map(IBig::from).product();
        self.polynomial.normalize(coefficient * falling_factorials)
    }

    /// All nonzero terms as (i, j, coefficient of XⁱYʲ): i descending, then j descending.
    pub fn terms(self) -> impl Iterator<Item = (usize, usize, IBig)> + 'a {
        let exponents = (0..=self.polynomial.degree()).rev();
        let row = move |i| (0..=self.polynomial.layout.y_degree()).rev().map(move |j| (i, j));
        let terms = exponents.flat_map(row).map(move |(i, j)| (i, j, self.coefficient(i, j)));
        terms.filter(|(.., coefficient)| !coefficient.is_zero())
    }

    /// The polynomial in Y at X = x.
    ///
    /// # Errors
    /// If the ring's characteristic does not divide the polynomial's modulus.
    pub fn instantiate<R: Ring>(self, ring: &R, x: &R::Elem) -> Result<Poly<R>, Error> {
        Ok(Poly::new(ring, self.coefficients_at(ring, x)?))
    }

    /// The ψ(N) + 1 coefficients in Y, constant first and leading zeros included, at an integer x:
    /// over Z, or modulo the modulus.
    pub fn instantiate_integer(self, x: &IBig) -> Vec<IBig> {
        self.instantiate_fraction(x, &IBig::ONE).0
    }

    /// The ψ(N) + 1 coefficients in Y at X = a/b, as numerators and their common denominator.
    pub(crate) fn instantiate_fraction(self, a: &IBig, b: &IBig) -> (Vec<IBig>, IBig) {
        let (polynomial, degree) = (self.polynomial, self.polynomial.degree());
        let square = |pair: &[IBig; 2]| Some(pair.each_ref().map(|n| polynomial.normalize(n * n)));
        let squares: Vec<_> = successors(Some([a.clone(), b.clone()]), square)
            .take(degree.ilog2() as usize + 1)
            .collect();
        // Estrin's scheme, which keeps the factors of each product about equally long.
        let value = |j| {
            let mut terms: Vec<_> = (0..=degree).map(|i| self.coefficient(i, j)).collect();
            for [a, b] in &squares {
                let join = |pair: &[IBig]| match pair {
                    [low, high] => polynomial.normalize(high * a + low * b),
                    _ => polynomial.normalize(&pair[0] * b),
                };
                terms = terms.chunks(2).map(join).collect();
            }
            terms.swap_remove(0)
        };
        (
            parallel::map(0..=polynomial.layout.y_degree(), value),
            squares.iter().map(|[_, b]| b).product(),
        )
    }

    /// The value at (x, y).
    ///
    /// # Errors
    /// As for [`instantiate`](Self::instantiate).
    pub fn evaluate<R: Ring>(self, ring: &R, x: &R::Elem, y: &R::Elem) -> Result<R::Elem, Error> {
        let coefficients = self.coefficients_at(ring, x)?.into_iter().rev();
        Ok(coefficients.fold(ring.zero(), |sum, term| ring.add(&ring.mul(&sum, y), &term)))
    }

    /// The ψ(N) + 1 coefficients in Y at X = x.
    pub(crate) fn coefficients_at<R: Ring>(
        self,
        ring: &R,
        x: &R::Elem,
    ) -> Result<Vec<R::Elem>, Error> {
        self.polynomial.check_known_modulo(ring.characteristic())?;
        let layout = &self.polynomial.layout;
        let classes = classes(&powers(ring, x, layout.degree() + 1), layout.sparsity());
        // One column at a time, since the whole table may be far larger in the ring than over Z.
        let value = |j| {
            let (first, column) = self.column(j);
            let column: Vec<_> = column.iter().map(|entry| ring.reduce(entry)).collect();
            ring.dot(&column, &classes[first])
        };
        Ok(parallel::map(0..layout.y_degree() + 1, value))
    }

    /// The least exponent of X that the sparsity allows with Yʲ, and the coefficients of all such.
    fn column(self, j: usize) -> (usize, Vec<IBig>) {
        let layout = &self.polynomial.layout;
        let sparsity = layout.sparsity();
        let underived = layout.first_column(j + self.y_order % sparsity);
        let first = (underived + sparsity - self.x_order % sparsity) % sparsity;
        (
            first,
            (first..=layout.degree()).step_by(sparsity).map(|i| self.coefficient(i, j)).collect(),
        )
    }
}
