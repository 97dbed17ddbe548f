//! From loose terms to a polynomial: merging the halves, and inferring what a table does not state.
//!
//! The roots of Φ(X, g) have a sum with a pole of order N. So the coefficient of X^(ψ−1) is
//! −Yᴺ + …, and this *corner* tells the level. A table modulo m shows it as m − 1, which tells m.

use std::cmp::Reverse;

use dashu_int::ops::RemEuclid;
use ff_ext::{IBig, UBig};

use super::{TableError, lopsided, terms::Term};
use crate::{
    Error, Invariant, ModularPolynomial, Verifier,
    ground::{limits, memory},
    polynomial::Layout,
    uses::recognise,
};

/// Up to this level, a table is compared with every function until one fits.
const SHORT_ROW_LEVEL: u64 = 3;

/// A table that states what it is.
pub(super) struct Document {
    pub(super) level: u64,
    pub(super) invariant: Invariant,
    pub(super) modulus: Option<UBig>,
    pub(super) terms: Vec<Term>,
}

/// What a table lists of a symmetric polynomial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halves {
    /// A term may stand for its mirror image too, and may be listed again.
    OneOrBoth,
    /// The terms are a sum, in which each occurs once.
    Both,
}

/// A table whose level must be inferred from its terms.
pub(super) struct Sheet {
    pub(super) terms: Vec<Term>,
    pub(super) halves: Halves,
    /// The modulus, if the table states one.
    pub(super) modulus: Option<UBig>,
    pub(super) last_line: u64,
    /// Whether the last term's line has no ending, and so may have lost digits.
    pub(super) unterminated: bool,
}

fn shape(term: &Term, problem: String) -> Error {
    TableError::Shape { line: term.line, problem }.into()
}

/// One nonzero term for each position, in the order of a layout.
fn merge_halves(
    mut terms: Vec<Term>,
    halves: Halves,
    modulus: Option<&UBig>,
) -> Result<Vec<Term>, Error> {
    terms.sort_unstable_by_key(|term| (Reverse(term.position().0), term.position().1, term.line));
    let antisymmetric = terms.first().is_some_and(|term| term.position().0 == 1);
    let (mut both_halves, mut single) = (false, None);
    for group in terms.chunk_by(|a, b| a.position() == b.position()) {
        let first = &group[0];
        for (index, term) in group.iter().enumerate().skip(1) {
            let (i, j) = (term.i as usize, term.j as usize);
            if halves == Halves::Both && (index > 1 || term.i == first.i) {
                let problem = format!(
                    "the polynomial has the term [{i},{j}] twice; the file is cut off or damaged"
                );
                return Err(shape(term, problem));
            }
            let flips = antisymmetric && term.i != first.i;
            let difference =
                if flips { &term.value + &first.value } else { &term.value - &first.value };
            if !modulus.map_or(difference.is_zero(), |m| (&difference % m.as_ibig()).is_zero()) {
                if halves == Halves::Both {
                    let problem = format!(
                        "the polynomial is not symmetric: the coefficients of [{i},{j}] and [{j},{i}] disagree"
                    );
                    return Err(shape(term, problem));
                }
                return Err(
                    TableError::Conflict { line: term.line, earlier: first.line, i, j }.into()
                );
            }
        }
        if group.iter().any(|term| term.i != first.i) {
            both_halves = true;
        } else if first.i != first.j && !first.value.is_zero() {
            single = single.or(Some(first));
        }
    }
    if let Some(term @ Term { i, j, .. }) = single.filter(|_| halves == Halves::Both) {
        let problem = format!(
            "the polynomial has the term [{i},{j}] but not [{j},{i}]; it is cut off or not symmetric"
        );
        return Err(shape(term, problem));
    }
    if let Some(term @ Term { i, j, .. }) = single.filter(|_| both_halves) {
        let problem =
            format!("the table has both halves, but [{j},{i}] is missing beside [{i},{j}]");
        return Err(shape(term, problem));
    }
    terms.dedup_by_key(|term| term.position());
    terms.retain(|term| !term.value.is_zero());
    if let Some(term) = terms.first_mut().filter(|term| antisymmetric && term.i < term.j) {
        term.value = -std::mem::take(&mut term.value);
        if let Some(modulus) = modulus {
            term.value = (&term.value).rem_euclid(modulus.as_ibig()).into();
        }
    }
    Ok(terms)
}

/// The nonzero terms of a table without symmetry, each once.
fn merge_repeats(mut terms: Vec<Term>, halves: Halves) -> Result<Vec<Term>, Error> {
    terms.sort_unstable_by_key(|term| (term.i, term.j, term.line));
    for [first, term] in terms.array_windows() {
        let (i, j) = (term.i as usize, term.j as usize);
        if (first.i, first.j) == (term.i, term.j)
            && (first.value != term.value || halves == Halves::Both)
        {
            return Err(TableError::Conflict { line: term.line, earlier: first.line, i, j }.into());
        }
    }
    terms.dedup_by_key(|term| (term.i, term.j));
    terms.retain(|term| !term.value.is_zero());
    Ok(terms)
}

fn fill(
    layout: Layout,
    modulus: Option<UBig>,
    terms: Vec<Term>,
) -> Result<ModularPolynomial, Error> {
    modulus.iter().try_for_each(limits::check_modulus)?;
    memory::require(layout.len() as f64 * size_of::<IBig>() as f64, "")?;
    let mut table = vec![IBig::ZERO; layout.len()];
    for term in terms {
        let Some(index) = layout.index(term.i as usize, term.j as usize) else {
            let (level, invariant, Term { i, j, .. }) = (layout.level(), layout.invariant(), &term);
            return Err(shape(
                &term,
                format!("level {level} of invariant {invariant} has no term [{i},{j}]"),
            ));
        };
        table[index] = match &modulus {
            Some(modulus) => term.value.rem_euclid(modulus.as_ibig()).into(),
            None => term.value,
        };
    }
    Ok(ModularPolynomial::from_table(layout, modulus, table))
}

impl Document {
    pub(super) fn assemble(self) -> Result<ModularPolynomial, Error> {
        let layout = Layout::new(self.level, self.invariant)?;
        self.modulus.iter().try_for_each(limits::check_modulus)?;
        let terms = match layout.mirror() {
            Some(_) => merge_halves(self.terms, Halves::OneOrBoth, self.modulus.as_ref())?,
            None => merge_repeats(self.terms, Halves::OneOrBoth)?,
        };
        if terms.is_empty() {
            return Err(TableError::Empty.into());
        }
        fill(layout, self.modulus, terms)
    }
}

impl Sheet {
    /// The polynomial that the terms appear to be: modulo the table's own modulus if it states one,
    /// and otherwise modulo `wanted` if that is given.
    pub(super) fn assemble(
        mut self,
        wanted: Option<&UBig>,
        invariant: Option<Invariant>,
        lenient: bool,
    ) -> Result<ModularPolynomial, Error> {
        let Some(stated) = self.modulus.take().or_else(|| self.modulus_of_level_one()) else {
            return self.infer(wanted, invariant, lenient);
        };
        limits::check_modulus(&stated)?;
        for term in &mut self.terms {
            term.value = std::mem::take(&mut term.value).rem_euclid(stated.as_ibig()).into();
        }
        let line = self.last_line;
        self.infer(Some(&stated), invariant, lenient).map_err(|error| match error {
            Error::IncompatibleModulus { .. } => {
                let problem = "the terms are not those of a table with this modulus".to_owned();
                TableError::Shape { line, problem }.into()
            }
            other => other,
        })
    }

    /// Φ₁ modulo m is printed as X + (m − 1)Y.
    fn modulus_of_level_one(&self) -> Option<UBig> {
        let [x, y] = &self.terms[..] else { return None };
        let is_linear = [x.i, x.j, y.i, y.j] == [1, 0, 0, 1] && x.value.is_one();
        let is_residue = self.halves == Halves::Both && is_linear && y.value > IBig::ZERO;
        UBig::try_from(&y.value + IBig::ONE).ok().filter(|_| is_residue)
    }

    fn infer(
        mut self,
        wanted: Option<&UBig>,
        invariant: Option<Invariant>,
        lenient: bool,
    ) -> Result<ModularPolynomial, Error> {
        let (line, unterminated) = (self.last_line, self.unterminated);
        let polynomial = match lopsided::canonical_level(&mut self.terms)? {
            Some(level) => self.canonical(level, wanted)?,
            None => match self.symmetric(wanted, invariant)? {
                (polynomial, false) if !unterminated => return Ok(polynomial),
                (polynomial, _) => polynomial,
            },
        };
        // Some coefficients do vanish, so only the polynomial itself can tell whether lines are lost.
        if polynomial.recorded_test() != Some(true) {
            let verdict = Verifier::new().verify(&polynomial)?;
            let (level, invariant) = (polynomial.level(), polynomial.invariant());
            if verdict.is_damaged() && (!lenient || unterminated || verdict.lacks_terms()) {
                return Err(TableError::Incomplete { line, level, invariant }.into());
            }
            if !verdict.is_correct() && !lenient {
                return Err(TableError::Unrecognised { level, invariant }.into());
            }
        }
        Ok(polynomial)
    }

    fn canonical(self, level: u64, wanted: Option<&UBig>) -> Result<ModularPolynomial, Error> {
        let layout = Layout::new(level, Invariant::Canonical)?;
        let terms = merge_repeats(self.terms, self.halves)?;
        let shown = lopsided::shown_modulus(&terms, &layout);
        if let (Some(known), Some(wanted)) = (&shown, wanted)
            && !(known % wanted).is_zero()
        {
            return Err(Error::IncompatibleModulus {
                known: known.clone(),
                wanted: wanted.clone(),
            });
        }
        let modulus = wanted.cloned().or(shown);
        if modulus.is_none() && layout.len() > 32 * terms.len() + 2048 {
            return Err(TableError::CutOff { line: self.last_line }.into());
        }
        fill(layout, modulus, terms)
    }

    /// The polynomial, and whether any of its terms are absent.
    fn symmetric(
        self,
        wanted: Option<&UBig>,
        invariant: Option<Invariant>,
    ) -> Result<(ModularPolynomial, bool), Error> {
        let cut_off = || Error::from(TableError::CutOff { line: self.last_line });
        let terms = merge_halves(self.terms, self.halves, wanted)?;
        let (level, shown) = level_and_modulus(&terms, wanted, self.last_line)?;
        let modulus = wanted.cloned().or_else(|| shown.clone());
        let mut layouts = match invariant.filter(|g| !g.descriptor().is_canonical()) {
            Some(invariant) => vec![Layout::new(level, invariant)?],
            None => likely_layouts(level, &terms, shown.as_ref())?,
        };
        let layout = layouts
            .iter()
            .min_by_key(|layout| (layout.len(), layout.invariant().code()))
            .cloned()
            .ok_or_else(cut_off)?;
        // Only a modulus that divides the level leaves a table so thin.
        if layout.len() > 32 * terms.len() + 2048
            && shown.as_ref().is_none_or(|m| *m > level.into())
        {
            return Err(cut_off());
        }
        let count = terms.len();
        let mut polynomial = fill(layout, modulus, terms)?;
        if layouts.len() > 1 {
            polynomial = likeliest(polynomial, &mut layouts)?;
        }
        let layout = polynomial.layout();
        let has_gaps = count < layout.len() - layout.row(layout.degree()).len() + 1;
        Ok((polynomial, has_gaps))
    }
}

/// The level, and the modulus that the table itself shows.
fn level_and_modulus(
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
fn likely_layouts(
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

/// The same terms under the first layout for which they are right, or else are a damaged copy.
fn likeliest(
    polynomial: ModularPolynomial,
    layouts: &mut Vec<Layout>,
) -> Result<ModularPolynomial, Error> {
    let mut damaged = None;
    for layout in layouts.drain(..) {
        let renamed = polynomial.relabelled(layout);
        let verdict = Verifier::new().verify(&renamed)?;
        if verdict.is_correct() {
            return Ok(renamed);
        }
        damaged = damaged.or(verdict.is_damaged().then_some(renamed));
    }
    Ok(damaged.unwrap_or(polynomial))
}
