//! Method `direct`: Algorithms 1 and 2 of Charles and Lauter, at the caller's prime.

mod interpolation;
pub mod supersingular;
#[cfg(test)]
mod tests;

use std::collections::{HashSet, VecDeque};

use dashu_int::ops::BitTest;
use ff_ext::{Field, Fp64, FpBig, Poly, Prime, Quadratic, UBig, is_prime_u64};
use isogeny_torsion::{Options, XTorsion, modular_polynomial_at_with, x_torsion_degree};

use crate::{
    Error, Invariant, Method,
    ground::{control::Control, memory, parallel},
    polynomial::Layout,
};

const NAME: &str = "method direct";

/// The size of the largest field that is built. One basis takes hours there.
const MAX_FIELD_BITS: u64 = 1 << 18;

fn options() -> Options {
    Options::new().max_field_bits(MAX_FIELD_BITS)
}

/// Accepts two distinct primes.
fn distinct_primes(level: u64, modulus: &UBig) -> Result<Prime, Error> {
    if !is_prime_u64(level) {
        return Err(Error::NotPrime { what: "level", value: level.into(), needed_by: NAME });
    }
    if *modulus == UBig::from(level) {
        return Err(Error::CharacteristicIsLevel { level, needed_by: NAME });
    }
    Prime::new(modulus.clone()).map_err(|error| match error {
        ff_ext::Error::NotPrime(value) => {
            Error::NotPrime { what: "modulus", value, needed_by: NAME }
        }
        other => other.into(),
    })
}

/// The prime and the extension degree, if Algorithm 2 applies.
fn admit(level: u64, modulus: &UBig) -> Result<(Prime, usize), Error> {
    let prime = distinct_primes(level, modulus)?;
    if let Ok(count) = u64::try_from(supersingular::count(&prime))
        && count <= level
    {
        return Err(Error::TooFewSupersingular { prime: prime.into(), count, level });
    }
    let degree = x_torsion_degree(&prime, level, &options())?;
    Ok((prime, degree))
}

/// The memory for this many elements of F_p².
fn bytes(elements: f64, prime: &Prime) -> f64 {
    let words = prime.get().bit_len().div_ceil(64);
    elements * if words == 1 { 16.0 } else { 128.0 + 16.0 * words as f64 }
}

/// The elements of F_p² that one run of Algorithm 1 holds at once.
fn row_elements(level: u64, degree: usize) -> f64 {
    4.0 * level as f64 * (degree + 8) as f64
}

/// Algorithm 1: Φ_ℓ(j, Y) for a supersingular j.
pub(crate) fn evaluate<F: Field>(
    level: u64,
    field: &F,
    j: &F::Elem,
    control: &Control,
) -> Result<Poly<F>, Error> {
    let prime = distinct_primes(level, field.characteristic())?;
    let degree = x_torsion_degree(&prime, level, &options())?;
    memory::require(bytes(row_elements(level, degree), &prime), "")?;
    control.check_cancelled()?;
    Ok(modular_polynomial_at_with(
        field,
        j,
        level,
        &options(),
        &mut control.rng(0),
        &control.shared(),
    )?)
}

/// [`table`] at a prime of one word, for a caller that does the reporting.
pub(crate) fn residues(layout: &Layout, prime: u64) -> Result<Vec<u64>, Error> {
    let table = table(layout, &prime.into(), &Control::default())?;
    Ok(table.iter().map(|entry| entry % prime).collect())
}

/// The table of Φ_ℓ modulo a prime p with S(p) ≥ ℓ + 1.
pub(crate) fn table(
    layout: &Layout,
    modulus: &UBig,
    control: &Control,
) -> Result<Vec<UBig>, Error> {
    if layout.invariant() != Invariant::J {
        let reason = "computes only the polynomials of the invariant j";
        return Err(Error::MethodDoesNotApply { method: Method::Direct, reason });
    }
    let level = layout.level();
    let (prime, degree) = admit(level, modulus)?;
    let rows = (rayon::current_num_threads() + 1) as f64 * row_elements(level, degree);
    memory::require(bytes(rows + 8.0 * layout.len() as f64, &prime), "")?;
    control.check_cancelled()?;
    match prime.to_u64() {
        Some(word) => algorithm_2(&Quadratic::new(Fp64::new(word)?), layout, control),
        None => algorithm_2(&Quadratic::new(FpBig::new(&prime)), layout, control),
    }
}

/// Algorithm 2, by the steps of the paper. The walk does not need the roots of the φᵢ, so it comes
/// first, and all of step 5 runs in parallel.
fn algorithm_2<B: Field>(
    field: &Quadratic<B>,
    layout: &Layout,
    control: &Control,
) -> Result<Vec<UBig>, Error> {
    let (level, rng) = (layout.level(), &mut control.rng(0));
    // 1 to 3. j₀ is a root of H_D, for the least D with (D/p) = −1.
    let j0 = supersingular::j_invariant(field)?;
    // 4. Begin at i = 0.
    let start = XTorsion::new_with(field, &j0, level, &options(), rng, &control.shared())?;
    // 6 and 7. Move on to a new jᵢ, until there are ℓ + 1.
    let curves = walk(start, layout.degree(), control)?;
    // 5. φᵢ = Φ(X, jᵢ), by Algorithm 1.
    let rows = rows(field, &curves, layout.degree(), control)?;
    // 8 and 9. Solve pₖ(jᵢ) = vₖᵢ for the coefficients pₖ(Y) of Φ.
    interpolation::table(field, layout, &rows, control)
}

/// A j-invariant, and the coefficients of Φ(X, j).
type Row<E> = (E, Vec<E>);

/// Step 5: `count` rows, from these curves and their conjugates.
fn rows<B: Field>(
    field: &Quadratic<B>,
    curves: &[XTorsion<Quadratic<B>>],
    count: usize,
    control: &Control,
) -> Result<Vec<Row<[B::Elem; 2]>>, Error> {
    let (stage, silent) = (control.stage("isogenies", curves.len()), control.shared().silent());
    let row = |torsion: &XTorsion<_>| {
        let phi = torsion.modular_polynomial_with(&silent)?;
        let row = (torsion.curve().j_invariant(), phi.into_coefficients());
        stage.advance(1).map(|()| row)
    };
    let mut rows = parallel::try_map(curves, row)?;
    // Φ has integer coefficients, so Φ(X, j̄) is the conjugate of Φ(X, j).
    for k in 0..rows.len() {
        let (j, values) = &rows[k];
        if field.conjugate(j) != *j {
            rows.push((field.conjugate(j), values.iter().map(|c| field.conjugate(c)).collect()));
        }
    }
    rows.truncate(count);
    Ok(rows)
}

/// Steps 6 and 7: curves whose j-invariants and their conjugates are at least `count` distinct values.
///
/// The graph of 2-isogenies is connected, so a search in breadth reaches all S(p) of them if need be.
fn walk<F: Field>(
    start: XTorsion<F>,
    count: usize,
    control: &Control,
) -> Result<Vec<XTorsion<F>>, Error> {
    let (mut curves, mut seen) = (Vec::new(), HashSet::new());
    let (mut candidates, mut expanded) = (VecDeque::from([start]), 0);
    while seen.len() < count {
        let Some(torsion) = candidates.pop_front() else {
            control.check_cancelled()?;
            let next: &XTorsion<F> = curves
                .get(expanded)
                .ok_or(Error::CheckFailed("the supersingular graph ended early"))?;
            candidates.extend(next.two_isogenous());
            expanded += 1;
            continue;
        };
        let j = torsion.curve().j_invariant();
        if !seen.contains(&j) {
            seen.extend([torsion.curve().field().frobenius(&j, 1), j]);
            curves.push(torsion);
        }
    }
    Ok(curves)
}
