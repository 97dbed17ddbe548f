//! From loose terms to a polynomial: merging the halves, and inferring what a table does not state.
//!
//! The roots of Φ(X, g) have a sum with a pole of order N. So the coefficient of X^(ψ−1) is
//! −Yᴺ + …, and this *corner* tells the level. A table modulo m shows it as m − 1, which tells m.

use std::cmp::Reverse;

use dashu_int::ops::RemEuclid;
use ff_ext::{IBig, UBig};

use super::{TableError, terms::Term};
use crate::{
    Error, Invariant, ModularPolynomial, Verifier,
    ground::{limits, memory},
    polynomial::Layout,
};

/// Up to this level, a table modulo m may look sparse by chance, and is compared with the real ones.
const CHANCE_LEVEL: u64 = 60;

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
        let terms = merge_halves(self.terms, Halves::OneOrBoth, self.modulus.as_ref())?;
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
        self,
        wanted: Option<&UBig>,
        invariant: Option<Invariant>,
        lenient: bool,
    ) -> Result<ModularPolynomial, Error> {
        let cut_off = || Error::from(TableError::CutOff { line: self.last_line });
        let terms = merge_halves(self.terms, self.halves, wanted)?;
        let (level, shown) = level_and_modulus(&terms, wanted, self.last_line)?;
        let modulus = wanted.cloned().or_else(|| shown.clone());
        let layout = match invariant {
            Some(invariant) => Layout::new(level, invariant)?,
            None => infer_layout(level, &terms, shown.as_ref())?,
        };
        // Only a modulus that divides the level leaves a table so thin.
        if layout.len() > 32 * terms.len() + 2048
            && shown.as_ref().is_none_or(|m| *m > level.into())
        {
            return Err(cut_off());
        }
        let has_gaps = terms.len() < layout.len() - layout.row(layout.degree()).len() + 1;
        let mut polynomial = fill(layout, modulus, terms)?;
        if invariant.is_none() && shown.is_some() && level <= CHANCE_LEVEL {
            polynomial = rename_if_sparse_by_chance(polynomial)?;
        }
        // Some coefficients do vanish, so only the polynomial itself can tell whether lines are lost.
        if has_gaps || self.unterminated {
            let verdict = Verifier::new().verify(&polynomial)?;
            let (line, invariant) = (self.last_line, polynomial.invariant());
            if verdict.is_damaged() && (!lenient || self.unterminated || verdict.lacks_terms()) {
                return Err(TableError::Incomplete { line, level, invariant }.into());
            }
            if !verdict.is_correct() && !lenient {
                return Err(TableError::Unrecognised { level, invariant }.into());
            }
        }
        Ok(polynomial)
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

/// The sparsest layout that holds the terms.
fn infer_layout(level: u64, terms: &[Term], modulus: Option<&UBig>) -> Result<Layout, Error> {
    let mut invariants = Invariant::ALL.to_vec();
    invariants.sort_by_key(|invariant| Reverse(invariant.sparsity()));
    let sparse = invariants
        .into_iter()
        .filter(|invariant| invariant.sparsity() > 1)
        .filter_map(|invariant| Layout::new(level, invariant).ok())
        .find(|layout| {
            terms.iter().all(|term| layout.index(term.i as usize, term.j as usize).is_some())
        });
    // Modulo ℓ every polynomial is Kronecker's.
    let is_classical = |layout: &Layout| {
        let others = layout.invariant().descriptor().classical_modulo;
        modulus.is_some_and(|m| others.iter().chain([&level]).any(|&other| *m == other.into()))
    };
    sparse.filter(|layout| !is_classical(layout)).map_or_else(|| Layout::classical(level), Ok)
}

/// The same terms under the first denser invariant for which they are right, if there is one.
fn rename_if_sparse_by_chance(polynomial: ModularPolynomial) -> Result<ModularPolynomial, Error> {
    let sparsity = polynomial.layout().sparsity();
    let is_denser = |layout: &Layout| {
        layout.sparsity() < sparsity && sparsity.is_multiple_of(layout.sparsity())
    };
    let layouts = Invariant::ALL.iter().filter_map(|&g| Layout::new(polynomial.level(), g).ok());
    for layout in layouts.filter(is_denser).collect::<Vec<_>>() {
        let table = layout.positions().map(|(i, j)| polynomial.coefficient(i, j)).collect();
        let renamed = ModularPolynomial::from_table(layout, polynomial.modulus().cloned(), table);
        if Verifier::new().verify(&renamed)?.is_correct() {
            return Ok(renamed);
        }
    }
    Ok(polynomial)
}
