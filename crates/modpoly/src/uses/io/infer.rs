//! What a symmetric table does not state: its level, its modulus and its function.
//!
//! The roots of Φ(X, g) have a sum with a pole of order N. So the coefficient of X^(ψ−1) is
//! −Yᴺ + …, and this *corner* tells the level. A table modulo m shows it as m − 1, which tells m.

use std::cmp::Reverse;

use ff_ext::{IBig, UBig};

use super::{
    TableError,
    terms::{Term, shape},
};
use crate::{Error, ModularPolynomial, polynomial::Layout, uses::recognise};

/// Up to this level, a table is compared with every function until one fits.
const SHORT_ROW_LEVEL: u64 = 3;

/// The level, and the modulus that the table itself shows.
pub(super) fn level_and_modulus(
    terms: &[Term],
    wanted: Option<&UBig>,
    last_line: u64,
) -> Result<(u64, Option<UBig>), Error> {
    let leading = terms.first().ok_or(TableError::Empty)?;
    let (degree, column) = leading.position();
    let beside = terms.get(1).filter(|term| term.position().0 == degree);
    if let Some(term) = beside.or((column > 0 || degree == 0).then_some(leading)) {
        let problem = "the leading term [ψ,0] 1 is missing; the file is cut off or damaged";
        return Err(shape(
            terms.iter().find(|term| term.line == last_line).unwrap_or(term),
            problem.to_owned(),
        ));
    }
    if !leading.value.is_one() {
        return Err(shape(leading, "the leading coefficient is not 1".to_owned()));
    }
    if degree == 1 {
        return Ok((1, None));
    }
    let row = terms[1..].iter().take_while(|term| term.position().0 == degree - 1);
    let corner = row.last().ok_or(TableError::CutOff { line: last_line })?;
    let level = corner.position().1 as u64;
    let is_level = Layout::classical(level).is_ok_and(|layout| layout.degree() == degree);
    let excess = &corner.value + IBig::ONE;
    let is_residue = |term: &Term| IBig::ZERO < term.value && term.value < excess;
    let shown = UBig::try_from(excess.clone()).ok().filter(|_| terms.iter().all(is_residue));
    let fits =
        wanted.map_or(excess.is_zero() || shown.is_some(), |m| (&excess % m.as_ibig()).is_zero());
    match (wanted, shown) {
        (_, shown) if is_level && fits => {
            Ok((level, shown.or(wanted.filter(|_| !excess.is_zero()).cloned())))
        }
        (Some(wanted), Some(known)) if is_level => {
            Err(Error::IncompatibleModulus { known, wanted: wanted.clone() })
        }
        _ if corner.line == last_line => Err(TableError::CutOff { line: last_line }.into()),
        _ => Err(shape(
            corner,
            format!(
                "row {} should end in [{},N] -1, where the level N has ψ(N) = {degree}",
                degree - 1,
                degree - 1
            ),
        )),
    }
}

/// The layouts that the terms fit best. If they are far from every known function, it is the sparsest
/// that holds them.
pub(super) fn likely_layouts(
    level: u64,
    terms: &[Term],
    modulus: Option<&UBig>,
) -> Result<Vec<Layout>, Error> {
    let classical = Layout::classical(level)?;
    // Modulo ℓ every polynomial is Kronecker's.
    if !classical.level_is_prime() || modulus == Some(&level.into()) {
        return Ok(vec![classical]);
    }
    let holds = |layout: &Layout| {
        layout.sparsity() == 1
            || terms.iter().all(|term| layout.index(term.i as usize, term.j as usize).is_some())
    };
    let row = |j: usize| {
        let key = |term: &Term| (Reverse(term.position().0), term.position().1);
        let found = terms.binary_search_by_key(&(Reverse(level as usize), j), key);
        found.map_or(IBig::ZERO, |index| terms[index].value.clone())
    };
    let mut candidates = recognise::candidates(level, modulus, &holds, &row);
    candidates.retain(|(layout, _)| {
        layout.invariant().twin().is_none_or(|g| g.code() > layout.invariant().code())
    });
    candidates.sort_by(|a, b| a.1.total_cmp(&b.1));
    // A row of so few terms tells little, and one of them may be the damaged one.
    if level > SHORT_ROW_LEVEL {
        let least = candidates[0].1;
        if least > 0.5 {
            let key = |layout: &Layout| (Reverse(layout.sparsity()), layout.invariant().code());
            return Ok(candidates.into_iter().map(|c| c.0).min_by_key(key).into_iter().collect());
        }
        candidates.retain(|candidate| candidate.1 == least);
    }
    Ok(candidates.into_iter().map(|(layout, _)| layout).collect())
}

/// The same terms under the first layout for which they look right, or else are a damaged copy.
pub(super) fn likeliest(
    polynomial: ModularPolynomial,
    layouts: &mut Vec<Layout>,
) -> Result<ModularPolynomial, Error> {
    let mut damaged = None;
    for layout in layouts.drain(..) {
        let renamed = polynomial.relabelled(layout);
        let verdict = renamed.resemblance()?;
        if verdict.is_correct() {
            return Ok(renamed);
        }
        damaged = damaged.or(verdict.is_damaged().then_some(renamed));
    }
    Ok(damaged.unwrap_or(polynomial))
}
