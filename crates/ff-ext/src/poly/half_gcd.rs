//! Many steps of Euclid's algorithm at once, found from leading coefficients alone.

use super::{Poly, PolyRing, euclid::Pair};
use crate::{Arithmetic, Field};

/// From this length, the recursion beats single steps of Euclid's algorithm.
pub(super) const HALF_GCD_LENGTH: usize = 256;

/// Up to this length, the recursion itself takes single steps.
const LEAF_LENGTH: usize = 32;

/// A product of Euclid steps, by columns.
pub(super) type Matrix<F> = [Pair<F>; 2];

/// How many low coefficients of `a` have no say in the steps down to a degree below `bound`.
pub(super) fn idle_terms<F: Field>(a: &Poly<F>, bound: usize) -> usize {
    (2 * bound + 1).saturating_sub(a.0.len())
}

impl<F: Field> PolyRing<F> {
    /// The matrix times a column.
    pub(super) fn transform(&self, [left, right]: &Matrix<F>, [a, b]: &Pair<F>) -> Pair<F> {
        [0, 1].map(|row| self.sum_of_products(&left[row], a, &right[row], b))
    }

    /// With a and b the `pair` less its `shift` lowest coefficients, and `deg a > deg b`: the steps
    /// that lead to the first remainder of degree below `deg a / 2`.
    #[inline(never)]
    pub(super) fn half_gcd(&self, pair: &Pair<F>, shift: usize) -> Matrix<F> {
        let mut pair = pair.each_ref().map(|f| Poly(f.0[shift.min(f.0.len())..].to_vec()));
        let (length, half) = (pair[0].0.len(), pair[0].0.len() / 2);
        let mut matrix = [[self.one(), self.zero()], [self.zero(), self.one()]];
        if length <= LEAF_LENGTH {
            while pair[1].0.len() > half {
                self.euclid_step(&mut pair, &mut matrix);
            }
            return matrix;
        }
        if pair[1].0.len() > half {
            matrix = self.half_gcd(&pair, half);
            pair = self.transform(&matrix, &pair);
        }
        if pair[1].0.len() > half {
            self.euclid_step(&mut pair, &mut matrix);
        }
        if pair[1].0.len() <= half {
            return matrix;
        }
        let later = self.half_gcd(&pair, idle_terms(&pair[0], half));
        matrix.map(|column| self.transform(&later, &column))
    }
}
