//! Tables without symmetry: Müller's canonical polynomials, and those that are only named.

use ff_ext::{IBig, UBig, is_prime_u64};

use super::{TableError, terms::Term};
use crate::{
    Error, Invariant, JRelation,
    check::Witness,
    function::canonical_shape,
    ground::{control::Control, limits},
    polynomial::Layout,
};

/// The degrees in the first and the second variable.
fn degrees(terms: &[Term]) -> (usize, usize) {
    terms.iter().fold((0, 0), |(i, j), term| (i.max(term.i as usize), j.max(term.j as usize)))
}

fn coefficient(terms: &[Term], position: (usize, usize)) -> Option<&IBig> {
    let found = terms.iter().find(|term| (term.i as usize, term.j as usize) == position);
    found.map(|term| &term.value)
}

fn transpose(terms: &mut [Term]) {
    terms.iter_mut().for_each(|term| (term.i, term.j) = (term.j, term.i));
}

/// The level, if the terms have the shape of a canonical polynomial; X is then made their first
/// variable. Fails if they are another known table without symmetry.
pub(super) fn canonical_level(terms: &mut [Term]) -> Result<Option<u64>, Error> {
    let (first, second) = degrees(terms);
    let (degree, minor) = (first.max(second), first.min(second));
    // A symmetric table comes near its degree in both variables, even if it lists one half.
    if degree < 3 || 2 * minor > degree + 1 || degree as u64 > limits::LEVEL {
        return Ok(None);
    }
    let corner = (degree - 1, degree - 1);
    if coefficient(terms, corner).is_some() {
        return Ok(None);
    }
    if second > first {
        transpose(terms);
    }
    let level = degree as u64 - 1;
    let is_canonical = is_prime_u64(level)
        && canonical_shape(level).1 == minor
        && coefficient(terms, (1, minor)).is_some()
        && coefficient(terms, (0, 0)).is_none_or(|constant| *constant > IBig::ZERO);
    let what = match is_canonical && coefficient(terms, (0, minor)).is_none() {
        true => return Ok(Some(level)),
        false => atkin(terms, level, minor)?.or_else(|| relation(terms, minor)),
    };
    if second > first {
        transpose(terms);
    }
    what.map_or(Ok(None), |what| Err(TableError::Foreign { what }.into()))
}

/// The modulus that a canonical table shows in its corner, which is m − 1.
pub(super) fn shown_modulus(terms: &[Term], layout: &Layout) -> Option<UBig> {
    let excess = coefficient(terms, layout.corner())? + IBig::ONE;
    let is_residue = |term: &Term| IBig::ZERO <= term.value && term.value < excess;
    terms.iter().all(is_residue).then(|| UBig::try_from(excess.clone()).ok())?
}

/// Atkin's function takes one value on two ℓ-isogenous curves.
fn atkin(terms: &[Term], level: u64, minor: usize) -> Result<Option<String>, Error> {
    let degree = level as usize + 1;
    // A multiple of X would vanish at X = 0 for every j.
    let is_multiple = terms.iter().all(|term| term.i > 0 || term.value.is_zero());
    if !is_prime_u64(level) || is_multiple || minor < 2 || degree * minor > 8 * terms.len() {
        return Ok(None);
    }
    let classical = Layout::classical(level)?;
    let witness = Witness::new(&classical, &mut Control::default().rng(0))?;
    let (layout, prime) = (classical.rectangular(degree, minor), witness.prime() as i64);
    let mut table = vec![0; layout.len()];
    for term in terms {
        if let Some(index) = layout.index(term.i as usize, term.j as usize) {
            table[index] = (&term.value % prime).rem_euclid(prime) as u64;
        }
    }
    Ok((table[0] == 1 && witness.ties_the_pair(&layout, &table)).then(|| {
        format!(
            "an Atkin modular polynomial of level {level} (Kohel's `Atk`), which relates j to a \
             function on X₀({level})+"
        )
    }))
}

fn relation(terms: &[Term], minor: usize) -> Option<String> {
    let is_it = |relation: &JRelation| {
        relation.terms().count() == terms.len()
            && relation.terms().all(|(i, j, value)| coefficient(terms, (i, j)) == Some(&value))
    };
    let relations = Invariant::ALL.iter().filter(|_| minor <= 2).flat_map(|&g| JRelation::new(g));
    let invariant = { relations }.find(is_it)?.invariant();
    Some(match invariant.sparsity() {
        1 => format!("the relation between j and {invariant}"),
        power => format!("the relation between j and {invariant}^{power}"),
    })
}
