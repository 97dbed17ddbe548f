//! From loose terms to a polynomial: merging the halves, and telling whether any term is lost.

use std::cmp::Reverse;

use dashu_int::ops::RemEuclid;
use ff_ext::{IBig, UBig};

use super::{
    TableError,
    infer::{level_and_modulus, likeliest, likely_layouts},
    lopsided,
    terms::{Term, shape},
};
use crate::{
    Error, Invariant, ModularPolynomial, Verifier,
    ground::{limits, memory},
    polynomial::Layout,
};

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
