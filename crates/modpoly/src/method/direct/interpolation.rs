//! Step 8 of Algorithm 2: Φ from ℓ + 1 of its specialisations.

use ff_ext::{
    Arithmetic, ExtensionField, Field, Quadratic, UBig,
    coefficients::{from_roots, lagrange},
};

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
    let vanishing = from_roots(field, points);
    let mut rows: Vec<_> = points.iter().map(|_| Vec::with_capacity(points.len())).collect();
    for point in points {
        let (numerator, denominator) = lagrange(field, &vanishing, point);
        let weight = field.inverse(&denominator).expect("the points are distinct");
        for (row, c) in rows.iter_mut().zip(&numerator) {
            row.push(field.mul(c, &weight));
        }
    }
    rows
}
