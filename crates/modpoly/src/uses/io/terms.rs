//! The terms of a text as they come, before anything is known of their polynomial.

use dashu_int::ops::BitTest;
use ff_ext::IBig;

use super::TableError;
use crate::{
    Error,
    ground::{limits, memory, parallel},
};

/// Above ψ(N) for every level within the limit.
const MAX_EXPONENT: u32 = 500_000;

/// The digits of the largest coefficient within the limit.
pub(super) const MAX_DIGITS: usize = limits::COEFFICIENT_BITS as usize * 302 / 1000;

/// Digits that are converted together, on all threads.
const BATCH_BYTES: usize = 1 << 22;

/// Asks for memory again and again while a table of unknown size grows.
#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
    granted: usize,
}

impl Budget {
    pub(super) fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > self.granted {
            self.granted = self.spent.saturating_add(1 << 24);
            // What was spent is in use already, but for the list's next doubling and the slack.
            memory::require(bytes.saturating_add(1 << 24) as f64 + 0.7 * self.spent as f64, "")?;
        }
        Ok(())
    }
}

pub(super) const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

/// An integer as it is written.
#[derive(Clone, Copy)]
pub(super) struct Numeral<'a> {
    pub(super) negative: bool,
    pub(super) digits: &'a str,
}

impl<'a> Numeral<'a> {
    /// The numeral at the start of the text, and what follows it.
    pub(super) fn split(text: &'a str) -> Option<(Self, &'a str)> {
        let magnitude = text.strip_prefix(MINUS_SIGNS).map(str::trim_start);
        let rest = magnitude.or(text.strip_prefix('+')).unwrap_or(text);
        let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        (!digits.is_empty()).then_some((Self { negative: magnitude.is_some(), digits }, rest))
    }

    /// Numbers beyond a word count as its largest, which is above every limit.
    pub(super) fn exponent(self) -> Option<u64> {
        (!self.negative).then(|| self.digits.parse().unwrap_or(u64::MAX))
    }
}

pub(super) struct Term {
    pub(super) i: u32,
    pub(super) j: u32,
    pub(super) line: u64,
    pub(super) value: IBig,
}

impl Term {
    /// The exponents, the larger first.
    pub(super) fn position(&self) -> (usize, usize) {
        (self.i.max(self.j) as usize, self.i.min(self.j) as usize)
    }
}

fn checked_exponent(exponent: u64, line: u64) -> Result<u32, Error> {
    let within = u32::try_from(exponent).ok().filter(|&exponent| exponent <= MAX_EXPONENT);
    within.ok_or_else(|| {
        TableError::Limit { line, what: "exponent", limit: MAX_EXPONENT.into() }.into()
    })
}

fn too_many_digits(line: u64) -> Error {
    let (what, limit) = ("number of digits in a coefficient", MAX_DIGITS as u64);
    TableError::Limit { line, what, limit }.into()
}

#[derive(Default)]
pub(super) struct Terms {
    terms: Vec<Term>,
    /// The numerals of the last terms, whose values are still 0, each followed by a space.
    pending: String,
    budget: Budget,
}

impl Terms {
    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    /// Adds the term of XⁱYʲ, whose coefficient has these decimal digits.
    pub(super) fn push(
        &mut self,
        line: u64,
        [i, j]: [u64; 2],
        negative: bool,
        digits: &str,
    ) -> Result<(), Error> {
        let (i, j) = (checked_exponent(i, line)?, checked_exponent(j, line)?);
        if digits.len() > MAX_DIGITS {
            return Err(too_many_digits(line));
        }
        // The list doubles as it grows, and is then copied into the table.
        self.budget.spend(3 * size_of::<Term>() + digits.len() * 5 / 12)?;
        self.terms.push(Term { i, j, line, value: IBig::ZERO });
        self.pending.extend([if negative { "-" } else { "" }, digits, " "]);
        if self.pending.len() > BATCH_BYTES {
            self.convert();
        }
        Ok(())
    }

    /// Multiplies the terms from index `first` on by XⁱYʲ, and by the number with these digits.
    pub(super) fn multiply(
        &mut self,
        first: usize,
        line: u64,
        [i, j]: [u64; 2],
        digits: &str,
    ) -> Result<(), Error> {
        for term in &mut self.terms[first..] {
            term.i = checked_exponent(i.saturating_add(term.i.into()), line)?;
            term.j = checked_exponent(j.saturating_add(term.j.into()), line)?;
        }
        if digits != "1" {
            self.convert();
            self.budget.spend((self.len() - first).saturating_mul(digits.len() * 5 / 12))?;
            let factor: IBig = digits.parse().expect("a number is digits");
            for term in &mut self.terms[first..] {
                term.value *= &factor;
                if term.value.bit_len() as u64 > limits::COEFFICIENT_BITS {
                    return Err(too_many_digits(line));
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Vec<Term> {
        self.convert();
        self.terms
    }

    fn convert(&mut self) {
        let numerals: Vec<_> = self.pending.split_terminator(' ').collect();
        let first = self.terms.len() - numerals.len();
        let parse = |index: usize| numerals[index].parse().expect("a numeral is a sign and digits");
        let values = parallel::map_range(numerals.len(), 16, parse);
        for (term, value) in self.terms[first..].iter_mut().zip(values) {
            term.value = value;
        }
        self.pending.clear();
    }
}

/// The error for a term that no table can have.
pub(super) fn shape(term: &Term, problem: String) -> Error {
    TableError::Shape { line: term.line, problem }.into()
}
