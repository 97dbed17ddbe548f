//! Lists of curves as people save them, from spreadsheets, scripts and computer algebra systems.

use std::io::BufRead;

use ec_weierstrass::{Curve, Error};
use ff_ext::{Field, Gf, Ring, UBig, text};

use crate::{
    failure::{Failure, Outcome},
    numbers,
};

/// A longer line is no curve, and would only fill the memory.
const LINE_BYTES: usize = 1 << 24;

/// Brackets lie at most so deep in a list.
const NESTING: usize = 8;

const COMMENTS: [&str; 4] = ["#", "//", "\\\\", "```"];
/// What a spreadsheet puts in a cell that has no value. These begin no comment.
const BROKEN_CELLS: [&str; 8] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#ERROR!"];
const CALLS: [&str; 4] = ["ellinit", "EllipticCurve", "FiniteField", "GF"];
const MODULUS_NAMES: [&str; 6] = ["p", "q", "prime", "mod", "modulus", "characteristic"];
const COEFFICIENT_NAMES: [&[&str]; 4] =
    [&["a1", "a2", "a3", "a4", "a6"], &["a4", "a6"], &["a", "b"], &["j"]];

/// Hands each line and its number to `take`, until that says no. A line ends in LF, CR LF or CR.
pub(super) fn for_each_line(
    input: &mut dyn BufRead,
    take: &mut dyn FnMut(usize, &str) -> bool,
) -> Outcome {
    let (mut line, mut number, mut previous) = (Vec::new(), 1, 0);
    loop {
        let chunk = input.fill_buf()?;
        if chunk.is_empty() {
            take(number, &String::from_utf8_lossy(&line));
            return Ok(());
        }
        for &byte in chunk {
            match (std::mem::replace(&mut previous, byte), byte) {
                (b'\r', b'\n') => {}
                (_, b'\r' | b'\n') if !take(number, &String::from_utf8_lossy(&line)) => {
                    return Ok(());
                }
                (_, b'\r' | b'\n') => (line, number) = (Vec::new(), number + 1),
                _ => line.push(byte),
            }
        }
        if line.len() > LINE_BYTES {
            return Err(Failure::refused(format!(
                "line {number} has over {LINE_BYTES} bytes; put each curve on a line"
            )));
        }
        let length = chunk.len();
        input.consume(length);
    }
}

/// With `--mod 2^k` alone there is no polynomial for the bits of a hex number to refer to.
pub(super) fn check_hex(field: &Gf, degree: usize, text: &str) -> Outcome {
    if degree > 1 && *field.order() == UBig::from(2u8) && text.to_ascii_lowercase().contains("0x") {
        return Err(Failure::refused(
            "hex in a binary field stands for a polynomial; give the field's own with --field",
        ));
    }
    Ok(())
}

#[derive(Debug)]
enum Cell<'a> {
    Text(&'a str),
    /// In square brackets, or several in any.
    List(Vec<Cell<'a>>),
}

/// The field of the coefficients, and the degree over it of that in which points are counted.
type Base = (Gf, usize);

/// The reader of the lines of one list.
pub(super) struct List {
    given: Option<Base>,
    /// `--field`, for lines that have their own modulus.
    polynomial: Option<String>,
    /// The field of the last such line.
    last: Option<(UBig, Base)>,
    /// The columns of the modulus and of the coefficients, if a header has named them.
    columns: Option<(Option<usize>, Vec<usize>)>,
    has_begun: bool,
}

impl List {
    pub(super) fn new(given: Option<Base>, polynomial: Option<String>) -> Self {
        Self { given, polynomial, last: None, columns: None, has_begun: false }
    }

    /// The curves of a line, each with the degree of its extension. Most lines have one.
    pub(super) fn curves(&mut self, line: &str) -> Vec<Outcome<(Curve<Gf>, usize)>> {
        let end = COMMENTS.iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len());
        if let Some(cell) = BROKEN_CELLS.iter().find(|cell| line[end..].starts_with(*cell)) {
            return vec![Err(Failure::refused(format!(
                "a cell holds {cell}; put its number there"
            )))];
        }
        let line =
            CALLS.iter().fold(line[..end].replace(['\u{feff}', '\u{1a}'], ""), |line, call| {
                line.replace(call, "")
            });
        let mut cells = split(balanced(&line), NESTING);
        while let [Cell::List(inner)] = &mut cells[..]
            && !matches!(inner[..], [Cell::Text(_)])
        {
            cells = std::mem::take(inner);
        }
        if cells.is_empty() || self.is_header(&cells) {
            return Vec::new();
        }
        self.has_begun = true;
        let rows =
            cells.iter().map(|cell| if let Cell::List(row) = cell { Some(&row[..]) } else { None });
        let rows = rows.collect::<Option<Vec<_>>>().filter(|rows| rows.len() > 1);
        rows.unwrap_or_else(|| vec![&cells[..]]).into_iter().map(|row| self.curve(row)).collect()
    }

    /// Whether these are a title or the names of columns. Names may come again, as in joined files.
    fn is_header(&mut self, cells: &[Cell<'_>]) -> bool {
        let words = cells
            .iter()
            .map(|cell| if let Cell::Text(text) = cell { text.to_lowercase() } else { "0".into() });
        let words: Vec<_> = words.map(|word| word.replace(['_', '\''], "")).collect();
        let column = |name: &&str| words.iter().position(|word| word == name);
        let is_element = |cell: &Cell<'_>| match (cell, &self.given) {
            (Cell::Text(word), Some((field, _))) => text::parse_element(field, word).is_ok(),
            _ => false,
        };
        if cells.iter().all(is_element) {
            return false;
        }
        let named = COEFFICIENT_NAMES
            .iter()
            .find_map(|names| names.iter().map(column).collect::<Option<Vec<_>>>());
        if let Some(coefficients) = named {
            self.columns = Some((MODULUS_NAMES.iter().find_map(column), coefficients));
            return true;
        }
        // A title may have numbers in it, but a mistyped curve has hardly more letters than digits.
        let is_prose = |word: &&String| {
            word.chars().filter(|c| c.is_alphabetic()).count()
                > 2 * word.matches(char::is_numeric).count()
        };
        let filled = words.iter().filter(|word| !word.is_empty());
        !self.has_begun
            && self.columns.is_none()
            && 2 * filled.clone().filter(is_prose).count() > filled.count()
    }

    fn curve(&mut self, row: &[Cell<'_>]) -> Outcome<(Curve<Gf>, usize)> {
        let filled = &row[row.iter().take_while(|cell| matches!(cell, Cell::Text(""))).count()..];
        let (modulus, coefficients): (_, Vec<_>) = match (filled, &self.columns) {
            ([Cell::List(list)], _) => (None, list.iter().collect()),
            ([modulus, Cell::List(list)] | [Cell::List(list), modulus], _) => {
                (Some(modulus), list.iter().collect())
            }
            (_, Some((modulus, columns))) => {
                let cell = |&k: &usize| {
                    row.get(k).ok_or_else(|| Failure::refused(format!("column {} is empty", k + 1)))
                };
                (
                    modulus.as_ref().map(cell).transpose()?,
                    columns.iter().map(cell).collect::<Outcome<_>>()?,
                )
            }
            ([modulus, rest @ ..], _) if [2, 5].contains(&rest.len()) => {
                (Some(modulus), rest.iter().collect())
            }
            _ if self.given.is_some() && filled.len() > 1 => (None, filled.iter().collect()),
            _ => {
                let prime = if self.given.is_some() { "" } else { "the prime, or --mod, and " };
                return Err(Failure::refused(format!(
                    "expected {prime}a4,a6 or a1,a2,a3,a4,a6 or [j]"
                )));
            }
        };
        let (field, degree) = self.base(modulus)?;
        let texts = coefficients.into_iter().map(number).collect::<Outcome<Vec<_>>>()?;
        let text = format!("[{}]", texts.join(","));
        check_hex(&field, degree, &text)?;
        let modulus = field.characteristic().clone();
        let curve = Curve::parse(field, &text).map_err(|error| match error {
            Error::Field(error) => numbers::bad_element("a coefficient", Some(&modulus), &error),
            other => Failure::refused(other),
        });
        Ok((curve?, degree))
    }

    fn base(&mut self, modulus: Option<&Cell<'_>>) -> Outcome<Base> {
        let Some(modulus) = modulus else {
            return self
                .given
                .clone()
                .ok_or_else(|| Failure::refused("the line has no prime; add it, or give --mod"));
        };
        let size = numbers::natural(&number(modulus)?)
            .map_err(|cause| Failure::refused(format!("the modulus: {cause}")))?;
        if let Some((field, degree)) = &self.given {
            return match [field.characteristic(), &field.order().pow(*degree)].contains(&&size) {
                true => Ok((field.clone(), *degree)),
                false => Err(Failure::refused(
                    "the line has a number too many, or a modulus other than --mod; leave one of them out",
                )),
            };
        }
        if let Some((_, base)) = self.last.as_ref().filter(|last| last.0 == size) {
            return Ok(base.clone());
        }
        let base =
            numbers::field_of_size(&size, self.polynomial.as_deref()).map_err(|failure| {
                Failure::refused(failure.into_message().replacen("--mod", "the modulus", 1))
            })?;
        Ok(self.last.insert((size, base)).1.clone())
    }
}

/// The text of a number, without the marks between its groups of three digits.
fn number(cell: &Cell<'_>) -> Outcome<String> {
    let Cell::Text(text) = cell else {
        return Err(Failure::refused("a list stands where a number belongs"));
    };
    if text.is_empty() {
        return Err(Failure::refused(
            "a number is missing; write 0 for a coefficient that vanishes",
        ));
    }
    let is_digits = |group: &&str| !group.is_empty() && group.bytes().all(|c| c.is_ascii_digit());
    if text.contains('.') {
        return Err(Failure::refused(format!(
            "`{text}` has a point, and may have been rounded; save whole numbers, as text"
        )));
    }
    if text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).is_some_and(|n| is_digits(&n))
    {
        return Err(Failure::refused(format!(
            "a spreadsheet means a negative number by `{text}`; write it with its sign"
        )));
    }
    let groups: Vec<_> = text
        .trim_start_matches(['-', '−', '+'])
        .split(|c: char| c.is_whitespace() || ",'".contains(c))
        .collect();
    if groups.len() == 1 || !groups.iter().all(is_digits) {
        return match text.contains(',') && !text.contains('(') {
            true => Err(Failure::refused(format!("`{text}` is not a number"))),
            false => Ok((*text).to_owned()),
        };
    }
    if groups[0].len() > 3 || groups[1..].iter().any(|group| group.len() != 3) {
        return Err(Failure::refused(format!(
            "`{text}` is not one number; use one kind of separator on a line"
        )));
    }
    Ok(text.replace(|c: char| c.is_whitespace() || ",'".contains(c), ""))
}

/// The line without the square brackets that a list over several lines opens or closes on it.
fn balanced(line: &str) -> &str {
    let mut line =
        line.trim_matches(|c: char| c == '\\' || c == ' ').trim_end_matches([',', ';', ' ']);
    let mut excess = line.matches('[').count() as isize - line.matches(']').count() as isize;
    while excess != 0 {
        let rest = if excess > 0 {
            line.split_once('[').map(|parts| parts.1)
        } else {
            line.strip_suffix(']')
        };
        let Some(rest) = rest else { break };
        (line, excess) = (rest.trim_matches([' ', ',']), excess - excess.signum());
    }
    line
}

/// The cells of a text: between commas, semicolons, tabs or bars, or else between spaces.
fn split(text: &str, nesting: usize) -> Vec<Cell<'_>> {
    let (mut depth, mut is_quoted) = (0usize, false);
    let is_outside = |&(_, c): &(usize, char)| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => return depth == 0 && !is_quoted,
        }
        false
    };
    let outside: Vec<_> = text.char_indices().filter(is_outside).collect();
    let mut cuts: Vec<_> = outside.iter().filter(|(_, c)| ",;\t|".contains(*c)).collect();
    if cuts.is_empty() {
        // A space beside an operator is part of an expression, but a minus before a digit is a sign.
        let parts = |&&(at, c): &&(usize, char)| {
            let (before, after) = (text[..at].trim_end(), &text[at + c.len_utf8()..]);
            let is_operator = after.starts_with(['+', '*', '/', '^'])
                || after.starts_with("- ")
                || after.starts_with("− ");
            c.is_whitespace()
                && !after.starts_with(char::is_whitespace)
                && !(before.is_empty()
                    || is_operator
                    || before.ends_with(['+', '-', '−', '*', '/', '^']))
        };
        cuts = outside.iter().filter(parts).collect();
    }
    let starts = [0].into_iter().chain(cuts.iter().map(|(at, c)| at + c.len_utf8()));
    let ends = cuts.iter().map(|cut| cut.0).chain([text.len()]);
    let mut pieces: Vec<_> = starts.zip(ends).map(|(start, end)| text[start..end].trim()).collect();
    while pieces.pop_if(|piece| piece.trim_matches('"').is_empty()).is_some() {}
    pieces.iter().map(|piece| cell(piece, pieces.len() == 1, nesting)).collect()
}

fn cell(text: &str, is_alone: bool, nesting: usize) -> Cell<'_> {
    let pairs = [('[', ']'), ('(', ')'), ('{', '}'), ('"', '"'), ('\'', '\'')];
    let enclosed = pairs.into_iter().find_map(|(open, close)| {
        let inside = text.strip_prefix(open)?.strip_suffix(close)?;
        // In (1 + t)*(2 + t) the first bracket closes before the last.
        let mut depths = inside.chars().scan(0, |depth, c| {
            *depth += i32::from(c == open && open != close) - i32::from(c == close);
            Some(*depth)
        });
        depths.all(|depth| depth >= 0).then_some((open, inside.trim()))
    });
    match enclosed.filter(|_| nesting > 0) {
        Some(('"' | '\'', inside)) if !is_alone => cell(inside, false, nesting - 1),
        Some(('(', inside)) if !is_alone && inside.bytes().all(|c| c.is_ascii_digit()) => {
            Cell::Text(text)
        }
        Some((open, inside)) => match split(inside, nesting - 1) {
            mut cells if open != '[' && cells.len() == 1 => cells.remove(0),
            cells => Cell::List(cells),
        },
        None => Cell::Text(text),
    }
}
