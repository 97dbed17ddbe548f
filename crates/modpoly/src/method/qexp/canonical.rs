//! Müller's canonical polynomial, from the power sums of its roots.
//!
//! One root vanishes at the cusp. The other ℓ are h(ζt), where tˡ = q and h = (η(t)/η(tˡ))²ˢ has a
//! pole of order v, the degree in j. So the sum of the m-th powers is the polynomial in j whose
//! principal part has ℓ times every ℓ-th coefficient of hᵐ.

use ff_ext::Arithmetic;

use crate::{
    Error, Invariant,
    function::{Expansion, Series, canonical_shape, inverse, product},
    ground::control::Control,
    polynomial::Layout,
};

/// The powers of h that are kept. Only a few coefficients of the others are needed, each a dot
/// product of one of these with a giant step.
fn babies(layout: &Layout) -> usize {
    layout.degree().isqrt() + 1
}

/// How many terms of series are in memory.
pub(super) fn stored_terms(layout: &Layout) -> usize {
    babies(layout) * layout.y_degree() * layout.degree()
}

/// The table over any ring. `reciprocals[n]` is 1/n up to the degree.
pub(super) fn coefficients<R: Arithmetic<Elem: PartialEq>>(
    ring: &R,
    layout: &Layout,
    reciprocals: &[R::Elem],
    control: &Control,
) -> Result<Vec<R::Elem>, Error> {
    let (level, degree, order) = (layout.level() as usize, layout.degree(), layout.y_degree());
    let sums = power_sums(ring, layout, control)?;
    // Newton's identities. Entry `[d][k]` is the coefficient of Xⁿ⁻ᵏYᵈ, which is 0 before `first(d)`.
    let first = |d: usize| (d * level).div_ceil(order);
    let mut columns = vec![vec![ring.zero(); degree + 1]; order + 1];
    columns[0][0] = ring.one();
    let stage = control.stage("finding coefficients", degree);
    for k in 1..=degree {
        for d in 0..=order * k / level {
            let mut sum = ring.zero();
            for (e, sums) in sums[..=d].iter().enumerate() {
                let (start, end) = (first(d - e), k + 1 - first(e).max(1));
                if start < end {
                    let part = ring.dot(&columns[d - e][start..end], &sums[degree - k + start..]);
                    sum = ring.sub(&sum, &part);
                }
            }
            columns[d][k] = ring.mul(&sum, &reciprocals[k]);
        }
        stage.advance(1)?;
    }
    let table: Vec<_> = layout.positions().map(|(i, j)| columns[j][degree - i].clone()).collect();
    let norm = ring.pow_u64(&ring.int(level as i64), canonical_shape(layout.level()).0.into());
    match &table[layout.row(0)] {
        [constant, rest @ ..] if *constant == norm && rest.iter().all(|c| *c == ring.zero()) => {
            Ok(table)
        }
        _ => {
            Err(Error::CheckFailed("the roots of the canonical polynomial have the wrong product"))
        }
    }
}

/// Entry `[d][n − m]` is the coefficient of jᵈ in the sum of the m-th powers.
fn power_sums<R: Arithmetic>(
    ring: &R,
    layout: &Layout,
    control: &Control,
) -> Result<Vec<Vec<R::Elem>>, Error> {
    let (level, degree, order) = (layout.level() as usize, layout.degree(), layout.y_degree());
    let (len, stage) = (order * degree + 1, control.stage("powers of the series", degree));
    let reciprocal =
        Series::eta_quotient(layout.level(), -2 * canonical_shape(layout.level()).0 as i32);
    let series = Expansion::of_product(ring, &reciprocal, 1, len).unit;
    let (mut stride, mut reversed) = (series.clone(), Vec::<Vec<_>>::new());
    loop {
        control.check_cancelled()?;
        reversed.push(stride.iter().rev().cloned().collect());
        if reversed.len() == babies(layout) {
            break;
        }
        stride = product(ring, &stride, &series, len);
    }
    let poles = poles_of_powers(ring, order);
    let mut sums = vec![vec![ring.zero(); degree]; order + 1];
    let mut giant = vec![ring.int(level as i64)];
    for m in 1..=degree {
        let baby = (m - 1) % reversed.len();
        if baby == 0 && m > 1 {
            giant = product(ring, &giant, &stride, len);
        }
        let mut poly = vec![ring.zero(); order * m / level + 1];
        for d in (0..poly.len()).rev() {
            let pole = ring.dot(&giant, &reversed[baby][len - 1 - (order * m - level * d)..]);
            poly[d] = ring.sub(&pole, &ring.dot(&poly[d + 1..], &poles[d]));
            sums[d][degree - m] = poly[d].clone();
        }
        stage.advance(1)?;
    }
    Ok(sums)
}

/// Entry d has the coefficients of q⁻ᵈ in jᵈ⁺¹, jᵈ⁺², …, up to the power `order`.
fn poles_of_powers<R: Arithmetic>(ring: &R, order: usize) -> Vec<Vec<R::Elem>> {
    let j = inverse(ring, &Expansion::new(ring, Invariant::J, order + 1).unit);
    let (mut poles, mut power) = (vec![Vec::new(); order + 1], vec![ring.one()]);
    for exponent in 1..=order {
        power = product(ring, &power, &j, order + 1);
        for (d, terms) in poles[..exponent].iter_mut().enumerate() {
            terms.push(power[exponent - d].clone());
        }
    }
    poles
}
