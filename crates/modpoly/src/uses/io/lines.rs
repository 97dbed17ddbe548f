//! Tables with a term on each line: Sutherland's, Kohel's, Rubinstein's, and their variations.

mod scanner;

pub(super) use scanner::{MAX_LINE_BYTES, Scanner, is_comment};

use super::{
    TableError,
    assemble::{Halves, Sheet},
    terms::{Numeral, Term, Terms},
};
use crate::Error;

/// Lines of prose that may precede the table.
pub(super) const MAX_TITLE_LINES: usize = 3;

/// Whether a character shows nothing.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a')
}

/// Whether a character may stand around the numerals of a line, when so many of them have passed.
/// Spreadsheets write −5 as (5), so a parenthesis opens only before the first.
fn is_separator(c: char, passed: usize) -> bool {
    match c {
        '[' | ']' | ',' | ';' | '"' => true,
        '(' | '<' => passed == 0,
        ')' | '>' | '\'' => passed >= 2,
        ':' => passed == 2,
        _ => is_blank(c),
    }
}

pub(super) enum Line<'a> {
    Blank,
    Coefficient(Numeral<'a>),
    Term([u64; 2], Numeral<'a>),
    Unreadable,
}

pub(super) fn classify(text: &str) -> Line<'_> {
    if is_comment(text.trim_start().as_bytes()) {
        return Line::Blank;
    }
    let mut numerals = Vec::with_capacity(3);
    let mut rest = text.trim_start_matches(|c| is_separator(c, 0));
    while !rest.is_empty() && !rest.starts_with('#') {
        let Some((numeral, after)) = Numeral::split(rest).filter(|_| numerals.len() < 3) else {
            return Line::Unreadable;
        };
        numerals.push(numeral);
        rest = after.trim_start_matches(|c| is_separator(c, numerals.len()));
        if rest.len() == after.len() && !rest.is_empty() && !rest.starts_with('#') {
            return Line::Unreadable;
        }
    }
    let bracketed =
        text.trim_start().starts_with('[') || text[..text.len() - rest.len()].contains(['(', '<']);
    match numerals[..] {
        [] if !bracketed => Line::Blank,
        [coefficient] if !bracketed => Line::Coefficient(coefficient),
        [i, j, coefficient] => match (i.exponent(), j.exponent()) {
            (Some(i), Some(j)) => Line::Term([i, j], coefficient),
            _ => Line::Unreadable,
        },
        _ => Line::Unreadable,
    }
}

fn is_prose(text: &str) -> bool {
    !text.trim_start().starts_with('[')
        && !text.contains('\0')
        && (text.contains(char::is_alphabetic) || !text.contains(char::is_numeric))
}

pub(super) fn read(mut scanner: Scanner<'_>) -> Result<Sheet, Error> {
    let (mut bytes, mut terms, mut titles) = (Vec::new(), Terms::default(), 0);
    // In Rubinstein's format, the position of the next coefficient.
    let mut implied: Option<[u64; 2]> = None;
    let (mut last_line, mut unterminated) = (0, false);
    loop {
        let line = scanner.line();
        let Some(terminated) = scanner.next_line(&mut bytes)? else { break };
        let text = String::from_utf8_lossy(&bytes);
        let first = terms.len() == 0;
        let (position, numeral) = match classify(&text) {
            Line::Blank => continue,
            Line::Term(position, numeral) if implied.is_none() => (position, numeral),
            Line::Coefficient(numeral) if first || implied.is_some() => {
                let [b, a] = implied.unwrap_or_default();
                implied = Some(if a < b { [b, a + 1] } else { [b + 1, 0] });
                ([b, a], numeral)
            }
            _ if first && titles < MAX_TITLE_LINES && is_prose(&text) => {
                titles += 1;
                continue;
            }
            _ if !first && !terminated && !text.contains(char::is_alphabetic) => {
                return Err(TableError::CutOff { line }.into());
            }
            _ => {
                let expected = match implied {
                    Some(_) => "one integer, as on the lines before",
                    None if first => {
                        "a table: lines `[i,j] c`, a polynomial, a list of terms, or a file that modpoly wrote"
                    }
                    None => "`[i,j] c` or `i j c`, with integers",
                };
                let found: String = text.trim().chars().take(40).collect();
                let problem = format!("expected {expected}, found {found:?}");
                return Err(TableError::Syntax { line, problem }.into());
            }
        };
        terms.push(line, position, numeral.negative, numeral.digits)?;
        (last_line, unterminated) = (line, !terminated);
    }
    let mut terms = terms.finish();
    match implied {
        None => {}
        Some([degree, 0]) if degree > 2 => {
            terms.push(Term { i: degree as u32, j: 0, line: last_line, value: 1.into() });
        }
        Some(_) => return Err(TableError::CutOff { line: last_line }.into()),
    }
    Ok(Sheet { terms, halves: Halves::OneOrBoth, modulus: None, last_line, unterminated })
}
