//! Φ with its coefficients in one ring, to be evaluated many times.

use std::fmt;

use ff_ext::{Arithmetic, ExtensionField, Field, Poly, PolyRing, Ring, coefficients::powers};

use super::{Layout, ModularPolynomial, layout::MAX_SPARSITY};
use crate::{Error, Invariant, ground::parallel};

/// A modular polynomial over one ring or field, to be evaluated at many points.
///
/// It holds one element for each term that the invariant allows, in both halves. A value costs one
/// product for each, and runs on the calling thread; any number of threads may share it.
///
/// ```
/// use modpoly::{Job, ff_ext::{Arithmetic, Fp64}};
///
/// let field = Fp64::new(1009)?;
/// let phi = Job::new(2).prepare(&field)?;
/// let (x, y) = (field.int(0), field.int(54_000));
/// assert_eq!(phi.roots(&x)?, [(y, 3)]);
///
/// let partials = phi.partials(&x, &y);
/// assert_eq!([partials.value, partials.dy, partials.dyy], [field.zero(); 3]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone)]
pub struct Prepared<R: Ring> {
    ring: R,
    /// That of Φ(Y, X) with no use of symmetry, so that a row is a coefficient of Φ(x, Y).
    layout: Layout,
    table: Vec<R::Elem>,
}

/// Φ and its partial derivatives up to the second order, as polynomials or as values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Partials<T> {
    /// Φ.
    pub value: T,
    /// ∂Φ/∂X.
    pub dx: T,
    /// ∂Φ/∂Y.
    pub dy: T,
    /// ∂²Φ/∂X².
    pub dxx: T,
    /// ∂²Φ/∂X∂Y.
    pub dxy: T,
    /// ∂²Φ/∂Y².
    pub dyy: T,
}

impl<T> Partials<T> {
    /// The two derivatives of the implicit function Y(X), given the inverse of ∂Φ/∂Y.
    pub(crate) fn implicit<A: Arithmetic<Elem = T>>(&self, ring: &A, inverse: &T) -> [T; 2] {
        let factor = ring.neg(inverse);
        let slope = ring.mul(&self.dx, &factor);
        let inner = ring.add(&ring.double(&self.dxy), &ring.mul(&self.dyy, &slope));
        let second = ring.mul(&ring.add(&self.dxx, &ring.mul(&inner, &slope)), &factor);
        [slope, second]
    }
}

impl ModularPolynomial {
    /// The polynomial over a ring or field of ff-ext, for evaluation at many points.
    ///
    /// # Errors
    /// If the ring's characteristic does not divide the polynomial's modulus, or the elements do not
    /// fit in memory.
    pub fn prepare<R: Ring>(&self, ring: &R) -> Result<Prepared<R>, Error> {
        let layout =
            self.prepared_layout(ring.characteristic(), ring.degree(), size_of::<R::Elem>())?;
        let stored = parallel::map_range(self.table.len(), 64, |k| ring.reduce(&self.table[k]));
        let mut table = Vec::with_capacity(layout.len());
        self.layout.for_each_transposed(&mut |index, negated| {
            table.push(if negated { ring.neg(&stored[index]) } else { stored[index].clone() });
        });
        Ok(Prepared { ring: ring.clone(), layout, table })
    }
}

impl<R: Ring> Prepared<R> {
    /// The ring of the coefficients.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The level N.
    pub fn level(&self) -> u64 {
        self.layout.level()
    }

    /// The modular function whose values it relates.
    pub fn invariant(&self) -> Invariant {
        self.layout.invariant()
    }

    /// Φ(x, Y).
    pub fn at(&self, x: &R::Elem) -> Poly<R> {
        Poly::new(&self.ring, self.combine(&powers(&self.ring, x, self.layout.y_degree() + 1)))
    }

    /// Φ(x, Y) for x in an extension of the field. This is faster, and takes less memory, than to
    /// prepare Φ over the extension.
    ///
    /// # Panics
    /// If the base of `extension` is another field.
    pub fn at_in<E: ExtensionField<Base = R>>(&self, extension: &E, x: &E::Elem) -> Poly<E> {
        assert!(*extension.base() == self.ring, "the extension is of another field");
        let (powers, rank) =
            (powers(extension, x, self.layout.y_degree() + 1), extension.relative_degree());
        let (sparsity, mut split) =
            (self.layout.sparsity(), Vec::with_capacity(rank * powers.len()));
        // Class by class, and within a class coordinate by coordinate.
        let mut starts = [0; MAX_SPARSITY];
        for (first, start) in starts.iter_mut().enumerate().take(sparsity) {
            *start = split.len();
            for k in 0..rank {
                let class = powers.iter().skip(first).step_by(sparsity);
                split.extend(class.map(|power| extension.coefficients(power)[k].clone()));
            }
        }
        let mut sums = Vec::with_capacity(rank);
        let coefficient = |j| {
            let (row, class) =
                (&self.table[self.layout.row(j)], starts[self.layout.first_column(j)]);
            sums.clear();
            let coordinate = |k: usize| &split[class + k * row.len()..][..row.len()];
            sums.extend((0..rank).map(|k| self.ring.dot(row, coordinate(k))));
            extension.from_coefficients(&sums)
        };
        Poly::new(extension, (0..=self.layout.degree()).map(coefficient).collect())
    }

    /// Φ(x, y).
    pub fn evaluate(&self, x: &R::Elem, y: &R::Elem) -> R::Elem {
        self.ring.dot(self.at(x).coefficients(), &powers(&self.ring, y, self.layout.degree() + 1))
    }

    /// Φ and its partial derivatives at X = x, as polynomials in Y.
    pub fn partials_at(&self, x: &R::Elem) -> Partials<Poly<R>> {
        let ring = &self.ring;
        let by_y = |poly: &[R::Elem]| -> Vec<_> {
            poly.iter().zip(0..).skip(1).map(|(c, j)| ring.mul(c, &ring.int(j))).collect()
        };
        let [value, dx, dxx] = self.by_x(x);
        let (dy, dxy) = (by_y(&value), by_y(&dx));
        let dyy = by_y(&dy);
        let [value, dx, dy, dxx, dxy, dyy] =
            [value, dx, dy, dxx, dxy, dyy].map(|poly| Poly::new(ring, poly));
        Partials { value, dx, dy, dxx, dxy, dyy }
    }

    /// Φ and its partial derivatives at (x, y).
    pub fn partials(&self, x: &R::Elem, y: &R::Elem) -> Partials<R::Elem> {
        let (rows, ys) = (self.by_x(x), derived_powers(&self.ring, y, self.layout.degree()));
        let [value, dx, dy, dxx, dxy, dyy] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
            .map(|(x_order, y_order)| self.ring.dot(&rows[x_order], &ys[y_order]));
        Partials { value, dx, dy, dxx, dxy, dyy }
    }

    /// dY/dX and d²Y/dX² along Φ = 0 at (x, y), if y is a simple root of Φ(x, Y): Φ is 0 there, and
    /// ∂Φ/∂Y is a unit.
    pub fn branch(&self, x: &R::Elem, y: &R::Elem) -> Option<[R::Elem; 2]> {
        let (ring, partials) = (&self.ring, self.partials(x, y));
        let inverse = ring.inverse(&partials.dy).filter(|_| ring.is_zero(&partials.value))?;
        Some(partials.implicit(ring, &inverse))
    }

    /// The coefficients of Φ, ∂Φ/∂X and ∂²Φ/∂X² at X = x.
    fn by_x(&self, x: &R::Elem) -> [Vec<R::Elem>; 3] {
        derived_powers(&self.ring, x, self.layout.y_degree()).map(|weights| self.combine(&weights))
    }

    /// The coefficients in Y, once each Xⁱ is replaced by `weights[i]`.
    fn combine(&self, weights: &[R::Elem]) -> Vec<R::Elem> {
        let classes = classes(weights, self.layout.sparsity());
        let coefficient = |j| {
            self.ring.dot(&self.table[self.layout.row(j)], &classes[self.layout.first_column(j)])
        };
        (0..=self.layout.degree()).map(coefficient).collect()
    }
}

impl<F: Field> Prepared<F> {
    /// The roots of Φ(x, Y) in the field with their multiplicities, by ascending
    /// [`index`](Ring::index).
    ///
    /// # Errors
    /// If Φ(x, Y) is zero, as it never is for j.
    pub fn roots(&self, x: &F::Elem) -> Result<Vec<(F::Elem, usize)>, Error> {
        Ok(PolyRing::new(self.ring.clone()).roots(&self.at(x))?)
    }
}

/// Leaves out the coefficients.
impl<R: Ring> fmt::Debug for Prepared<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prepared")
            .field("level", &self.level())
            .field("invariant", &self.invariant())
            .field("ring", &self.ring)
            .finish_non_exhaustive()
    }
}

/// The [`powers`], and their first and second derivatives by x.
fn derived_powers<A: Arithmetic>(ring: &A, x: &A::Elem, degree: usize) -> [Vec<A::Elem>; 3] {
    let derive = |weights: &[A::Elem]| -> Vec<_> {
        let rest =
            weights[..degree].iter().zip(1..).map(|(lower, i)| ring.mul(lower, &ring.int(i)));
        std::iter::once(ring.zero()).chain(rest).collect()
    };
    let powers = powers(ring, x, degree + 1);
    let first = derive(&powers);
    let second = derive(&first);
    [powers, first, second]
}

/// The entries, gathered by their index modulo `sparsity`.
pub(super) fn classes<E: Clone>(entries: &[E], sparsity: usize) -> Vec<Vec<E>> {
    let class = |first| entries.iter().skip(first).step_by(sparsity).cloned().collect();
    (0..sparsity).map(class).collect()
}
