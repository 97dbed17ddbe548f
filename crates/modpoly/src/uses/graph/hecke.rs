//! Large levels on few vertices, from the trace formula and without Φ_ℓ.
//!
//! The Brandt matrices B(m) span a commutative algebra whose dimension is the number of vertices,
//! and tr(AB) is a scalar product on it. So B(ℓ) is fixed by the numbers tr B(ℓ)B(m) = tr B(ℓm) for
//! some small m, and Eichler's formula gives these as sums of class numbers. The linear algebra is
//! done modulo a prime far above the entries.

use ff_ext::{Arithmetic, Field, Fp64, Residue64, Ring};

use super::{Rows, vertex_count};
use crate::{
    Error,
    class::weighted_class_numbers,
    ground::{control::Control, parallel},
    polynomial::prime_divisors,
};

/// The linear algebra grows as the fourth power of the number of vertices.
const MAX_VERTICES: usize = 200;

const WORKING_PRIME: u64 = (1 << 61) - 1;

/// A square matrix, row by row.
type Matrix = Vec<Residue64>;

/// B(`level`), given B(r) for small primes r; `None` if Φ_ℓ is the better way.
pub(super) fn brandt_matrix(
    level: u64,
    prime: u64,
    small: &dyn Fn(u64) -> Result<Rows, Error>,
    control: &Control,
) -> Result<Option<Rows>, Error> {
    let size = vertex_count(prime);
    if size > MAX_VERTICES || 3 * level < prime {
        return Ok(None);
    }
    let field = &Fp64::new(WORKING_PRIME).expect("a Mersenne prime");
    let mut brandt: Vec<Matrix> = Vec::new();
    // For each m that adds a dimension, the part of B(m) that is orthogonal to those before.
    let mut basis: Vec<Orthogonal> = Vec::new();
    for m in 1..level.min(prime) {
        control.check_cancelled()?;
        brandt.push(next_matrix(field, size, &brandt, small)?);
        basis.extend(Orthogonal::new(field, size, m, &brandt[m as usize - 1], &basis));
        if basis.len() == size {
            break;
        }
    }
    if basis.len() < size {
        return Ok(None);
    }

    let stage = control.stage("counting edges", size);
    let traces =
        parallel::try_map(&basis, |next| stage.advance(1).map(|()| trace(level * next.m, prime)))?;
    let (mut sum, mut products) = (vec![field.zero(); size * size], Vec::new());
    for (next, trace) in basis.iter().zip(traces) {
        let product = field.sub(&field.element(trace), &field.dot(&next.removed, &products));
        add_multiple(field, &mut sum, &field.mul(&product, &next.inverse_norm), &next.matrix);
        products.push(product);
    }
    if sum.iter().any(|entry| field.value(entry) > level + 1) {
        return Err(Error::CheckFailed("the trace formula gave no Brandt matrix"));
    }
    let rows =
        sum.chunks(size).map(|row| (0..).zip(row.iter().map(|entry| field.value(entry) as u32)));
    Ok(Some(rows.collect()))
}

/// B(m) from B(1), …, B(m − 1). For a prime r, B(r)B(n) is B(rn), plus r·B(n/r) if r divides n.
fn next_matrix(
    field: &Fp64,
    size: usize,
    earlier: &[Matrix],
    small: &dyn Fn(u64) -> Result<Rows, Error>,
) -> Result<Matrix, Error> {
    let m = earlier.len() + 1;
    let mut matrix = vec![field.zero(); size * size];
    match prime_divisors(m as u64).first().map(|&r| r as usize) {
        None => matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry = field.one()),
        Some(r) if r == m => {
            let rows = small(m as u64)?;
            for (i, row) in matrix.chunks_mut(size).enumerate() {
                for &(j, count) in rows.row(i) {
                    row[j as usize] = field.element(count.into());
                }
            }
        }
        Some(r) => {
            for (row, factors) in matrix.chunks_mut(size).zip(earlier[r - 1].chunks(size)) {
                let terms = factors.iter().zip(earlier[m / r - 1].chunks(size));
                for (factor, other) in terms.filter(|term| !field.is_zero(term.0)) {
                    add_multiple(field, row, factor, other);
                }
            }
            if m.is_multiple_of(r * r) {
                add_multiple(
                    field,
                    &mut matrix,
                    &field.int(-(r as i64)),
                    &earlier[m / (r * r) - 1],
                );
            }
        }
    }
    Ok(matrix)
}

fn add_multiple(field: &Fp64, sum: &mut [Residue64], factor: &Residue64, terms: &[Residue64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum = field.add(sum, &field.mul(factor, term));
    }
}

/// One step of Gram and Schmidt's process.
struct Orthogonal {
    m: u64,
    /// B(m) less the multiples `removed` of the earlier matrices.
    matrix: Matrix,
    removed: Vec<Residue64>,
    inverse_norm: Residue64,
}

impl Orthogonal {
    fn new(field: &Fp64, size: usize, m: u64, brandt: &Matrix, earlier: &[Self]) -> Option<Self> {
        let transposed: Matrix =
            (0..size * size).map(|k| brandt[k % size * size + k / size]).collect();
        let component =
            |old: &Self| field.mul(&field.dot(&transposed, &old.matrix), &old.inverse_norm);
        let removed: Vec<_> = earlier.iter().map(component).collect();
        let mut matrix = brandt.clone();
        for (factor, old) in removed.iter().zip(earlier) {
            add_multiple(field, &mut matrix, &field.neg(factor), &old.matrix);
        }
        let inverse_norm = field.inverse(&field.dot(&transposed, &matrix))?;
        Some(Self { m, matrix, removed, inverse_norm })
    }
}

/// tr B(n) for n not a square and p odd: ½ Σₛ (1 − (−D/p))·H(D) over s² < 4n, where H is Hurwitz's
/// class number and D is 4n − s² with every factor p² taken out.
pub(super) fn trace(n: u64, prime: u64) -> u64 {
    let field = Fp64::new(prime).expect("checked to be prime");
    let term = |s: u64| {
        let mut size = 4 * n - s * s;
        while size.is_multiple_of(prime * prime) {
            size /= prime * prime;
        }
        let minus = field.int(-(size as i64));
        let local = if field.is_zero(&minus) { 1 } else { 2 * u64::from(!field.is_square(&minus)) };
        let size = u32::try_from(size).expect("4ℓm is small within the limits");
        (local > 0).then_some((size, if s == 0 { local } else { 2 * local }))
    };
    let mut terms: Vec<_> = (0..=(4 * n).isqrt()).filter_map(term).collect();
    terms.sort_unstable_by(|a, b| b.cmp(a));
    weighted_class_numbers(&terms) / 12
}
