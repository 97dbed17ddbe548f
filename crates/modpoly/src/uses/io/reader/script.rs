//! Reading back the formats `gp`, `sage` and `magma`.
//!
//! A script is not run. Its statements other than terms must be those that are written for the
//! polynomial that is read, so a script that was edited to mean something else is refused.

use ff_ext::UBig;

use crate::{
    Error, Invariant, ModularPolynomial,
    ground::TableError,
    polynomial::Layout,
    uses::io::{
        Format,
        assemble::{Halves, Sheet},
        lines::{self, Line, MAX_LINE_BYTES, Scanner},
        syntax::{self, Syntax},
        terms::Terms,
    },
};

/// Stands for a run of terms among the other statements.
const TERMS: &str = "\0";

pub(super) struct Dialect {
    format: Format,
    /// How the first statement begins.
    opening: &'static str,
    /// What stands before the modulus, without blanks.
    before_modulus: &'static str,
}

static DIALECTS: [Dialect; 3] = [
    Dialect { format: Format::Gp, opening: "modpoly_rows", before_modulus: "Mod(1," },
    Dialect { format: Format::Sage, opening: "_terms = {}", before_modulus: "Zmod(ZZ(\"" },
    Dialect { format: Format::Magma, opening: "modpoly_ring", before_modulus: "Integers(" },
];

/// The statement on a line, without blanks.
fn statement(line: &str) -> String {
    let code: String = line.chars().filter(|&c| !lines::is_blank(c)).collect();
    if lines::is_comment(code.as_bytes()) { String::new() } else { code }
}

fn statements(text: &str) -> String {
    text.lines().map(statement).collect()
}

#[derive(Default)]
struct Script {
    terms: Terms,
    last_term: u64,
    label: Option<(u64, Invariant)>,
    /// The statements around the terms, with their lines.
    frame: Vec<(u64, String)>,
}

impl Dialect {
    /// The dialect of a script that has this line first.
    pub(super) fn of(line: &str) -> Option<&'static Self> {
        DIALECTS.iter().find(|dialect| line.trim_start().starts_with(dialect.opening))
    }

    fn syntax(&self, layout: &Layout, modulus: Option<&UBig>) -> Syntax {
        Syntax::new(self.format, layout, modulus, false).expect("a script is text")
    }

    pub(super) fn read(
        &self,
        scanner: Scanner<'_>,
        invariant: Option<Invariant>,
        lenient: bool,
    ) -> Result<ModularPolynomial, Error> {
        // How a term is written, and the last statement, are the same for every polynomial.
        let any = self.syntax(&Layout::new(1, Invariant::J)?, None);
        let Script { terms, last_term, label, frame } = Script::scan(scanner, &any)?;
        let code: String = frame.iter().map(|(_, statement)| &**statement).collect();
        let last_line = frame.last().map_or(0, |&(line, _)| line).max(last_term);
        if !code.contains(&statement(any.footer.lines().last().unwrap_or_default())) {
            return Err(TableError::CutOff { line: last_line }.into());
        }
        let modulus = code.split_once(self.before_modulus).and_then(|(_, rest)| {
            rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<UBig>().ok()
        });
        let (terms, halves) = (terms.finish(), Halves::OneOrBoth);
        let sheet = Sheet { terms, halves, modulus, last_line: last_term, unterminated: false };
        let stated = sheet.modulus.clone();
        let polynomial = sheet.assemble(None, label.map(|label| label.1).or(invariant), lenient)?;
        if let Some((level, _)) = label.filter(|label| label.0 != polynomial.level()) {
            let problem = format!("the title says level {level}, but the terms are not of it");
            return Err(TableError::Shape { line: last_term, problem }.into());
        }
        if stated.is_none() && polynomial.modulus().is_some() {
            let problem = "the script is over Z, but its terms are residues".to_owned();
            return Err(TableError::Shape { line: last_term, problem }.into());
        }
        let Syntax { header, footer, .. } = self.syntax(polynomial.layout(), stated.as_ref());
        let expected = [&statements(&header), TERMS, &statements(&footer)].concat();
        let rest = frame.iter().try_fold(&*expected, |rest, (line, statement)| {
            rest.strip_prefix(&**statement).ok_or_else(|| edited(*line))
        })?;
        if rest.is_empty() { Ok(polynomial) } else { Err(edited(last_line)) }
    }
}

fn edited(line: u64) -> Error {
    let problem = "the script is not as modpoly wrote it; run it, and save `phi` as a polynomial";
    TableError::Syntax { line, problem: problem.to_owned() }.into()
}

impl Script {
    fn scan(mut scanner: Scanner<'_>, syntax: &Syntax) -> Result<Self, Error> {
        let (before, after) = (syntax.term[0], syntax.term[3].trim_end());
        let (mut script, mut bytes, mut frame_bytes) = (Self::default(), Vec::new(), 0);
        loop {
            let line = scanner.line();
            if scanner.next_line(&mut bytes)?.is_none() {
                return Ok(script);
            }
            let text = String::from_utf8_lossy(&bytes);
            let text = text.trim_matches(lines::is_blank);
            let row = text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
            if let Some(Line::Term(position, numeral)) = row.map(lines::classify) {
                script.terms.push(line, position, numeral.negative, numeral.digits)?;
                script.last_term = line;
                if script.frame.last().is_none_or(|(_, last)| last != TERMS) {
                    script.frame.push((line, TERMS.to_owned()));
                }
                continue;
            }
            let code = statement(text);
            if !code.is_empty() {
                frame_bytes += code.len() + size_of::<(u64, String)>();
                if frame_bytes > MAX_LINE_BYTES {
                    return Err(edited(line));
                }
                script.frame.push((line, code));
            } else if script.frame.is_empty() {
                script.label = script.label.or_else(|| syntax::label(text));
            }
        }
    }
}
