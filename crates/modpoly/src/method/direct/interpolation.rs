//! Step 8 of Algorithm 2: Φ from ℓ + 1 of its specialisations.

use ff_ext::{Arithmetic, ExtensionField, Field, PolyRing, Quadratic, UBig};

use crate::{
    Error,
    ground::{control::Control, parallel},
    polynomial::Layout,
};

type Pair<B> = [<B as Arithmetic>::Elem; 2];

/// The table of Φ, from ℓ + 1 distinct j, each with the coefficients of Φ(X, j).
///
/// Nothing forces the solution to be symmetric or to lie in F_p, so both are checks.
pub(super) fn table<B: Field>(
    field: &Quadratic<B>,
    layout: &Layout,
    rows: &[(Pair<B>, Vec<Pair<B>>)],
    control: &Control,
) -> Result<Vec<UBig>, Error> {
    let (base, degree) = (field.base(), layout.degree());
    let stage = control.stage("interpolation", degree);
    let points: Vec<_> = rows.iter().map(|(j, _)| j.clone()).collect();
    let inverse = inverse_vandermonde(field, &points);
    let solve = |i: usize| {
        // Without its term Y^(ℓ+1), the coefficient of X⁰ has degree ℓ like the others.
        let value = |(j, values): &(Pair<B>, Vec<Pair<B>>)| match i {
            0 => field.sub(&values[0], &field.pow_u64(j, degree as u64)),
            _ => values[i].clone(),
        };
        let values: Vec<_> = rows.iter().map(value).collect();
        stage.advance(1)?;
        let solution = inverse.iter().map(|weights| field.descend(&field.dot(weights, &values)));
        let solution: Option<Vec<_>> = solution.collect();
        solution.ok_or(Error::CheckFailed("a coefficient lies outside the prime field"))
    };
    let matrix = parallel::try_map(0..degree, solve)?;
    let entry = |(i, j): (usize, usize)| match i == degree {
        true => Ok(UBig::from(j == 0)),
        false if matrix[i][j] == matrix[j][i] => Ok(base.index(&matrix[i][j])),
        false => Err(Error::CheckFailed("the polynomial is not symmetric")),
    };
    layout.positions().map(entry).collect()
}

/// Row k holds the coefficient of Yᵏ in each Lagrange polynomial of the distinct `points`.
fn inverse_vandermonde<F: Field>(field: &F, points: &[F::Elem]) -> Vec<Vec<F::Elem>> {
    let ring = PolyRing::new(field.clone());
    let product = ring.from_roots(points);
    let mut weights = ring.evaluate_many(&ring.derivative(&product), points);
    field.batch_invert(&mut weights);
    // Synthetic division of weight · product by Y − point, from the top down.
    let mut rows = vec![weights.clone()];
    for c in product.coefficients()[1..points.len()].iter().rev() {
        let terms = rows[rows.len() - 1].iter().zip(points).zip(&weights);
        let next =
            terms.map(|((above, point), weight)| field.sum_of_products(above, point, c, weight));
        rows.push(next.collect());
    }
    rows.reverse();
    rows
}
