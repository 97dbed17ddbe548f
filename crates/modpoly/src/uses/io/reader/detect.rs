//! Telling from its beginning how a text holds its table.

use super::{
    list,
    script::Dialect,
    tokens::{Token, Tokens},
};
use crate::{
    Error,
    uses::io::lines::{self, Line, MAX_TITLE_LINES, Scanner},
};

/// How much of a text is looked at.
pub(super) const HEAD_BYTES: usize = 1 << 16;

/// The most characters in a prompt or an assignment, such as `%1 =` or `Phi(X, Y) :=`.
const MAX_PREFIX: usize = 80;

/// How many tokens may pass before a polynomial shows a power, or a list its second term.
const TELLING_TOKENS: usize = 24;

pub(super) enum Form {
    Lines,
    Json(Start),
    Script(&'static Dialect),
    List(Start),
    Expression(Start),
}

/// What precedes an object, a list or a polynomial.
#[derive(Clone, Copy)]
pub(super) struct Start {
    lines: usize,
    characters: usize,
}

impl Start {
    pub(super) fn tokens(self, mut scanner: Scanner<'_>) -> Result<Tokens<'_>, Error> {
        self.pass(&mut scanner)?;
        Tokens::new(scanner)
    }

    pub(super) fn pass(self, scanner: &mut Scanner<'_>) -> Result<(), Error> {
        for _ in 0..self.lines {
            scanner.next_line(&mut Vec::new())?;
        }
        for _ in 0..self.characters {
            if scanner.peek()?.is_some() {
                scanner.advance();
            }
        }
        Ok(())
    }
}

pub(super) fn form(head: &[u8]) -> Form {
    let object = head.trim_ascii_start().strip_prefix(b"{");
    if object.is_some_and(|rest| !rest.trim_ascii_start().starts_with(b"(")) {
        return Form::Json(Start { lines: 0, characters: 0 });
    }
    let (mut scanner, mut bytes) = (Scanner::over(head), Vec::new());
    let (mut titles, mut after_integer) = (0, false);
    // A title may look like a polynomial, so rows that follow it prevail.
    let mut best: Option<(Likeness, Start)> = None;
    for lines in 0.. {
        if titles > MAX_TITLE_LINES || !matches!(scanner.next_line(&mut bytes), Ok(Some(_))) {
            break;
        }
        let text = String::from_utf8_lossy(&bytes);
        let kind = lines::classify(&text);
        if matches!(kind, Line::Blank) {
            continue;
        }
        if let Some(dialect) = Dialect::of(&text).filter(|_| titles == 0) {
            return Form::Script(dialect);
        }
        let prefix = text.chars().take(MAX_PREFIX).enumerate();
        let ends = prefix.filter(|(_, c)| matches!(c, '=' | ':')).map(|(index, _)| index + 1);
        for characters in [0].into_iter().chain(ends) {
            let start = Start { lines, characters };
            if best.is_none() && opens_object(head, start).unwrap_or(false) {
                return Form::Json(start);
            }
            if best.is_none() && start.tokens(Scanner::over(head)).is_ok_and(opens_list) {
                return Form::List(start);
            }
            let alone = Start { lines: 0, characters }.tokens(Scanner::over(&bytes));
            if let Some(likeness) = alone.ok().and_then(likeness)
                && best.is_none_or(|(known, _)| known < likeness)
            {
                best = Some((likeness, start));
            }
        }
        match kind {
            Line::Term(..) => return Form::Lines,
            Line::Coefficient(_) if after_integer || best.is_none() => return Form::Lines,
            _ => (titles, after_integer) = (titles + 1, matches!(kind, Line::Coefficient(_))),
        }
    }
    best.map_or(Form::Lines, |(_, start)| Form::Expression(start))
}

/// Whether a brace and a quotation mark come first.
fn opens_object(head: &[u8], start: Start) -> Result<bool, Error> {
    let mut scanner = Scanner::over(head);
    start.pass(&mut scanner)?;
    let object = scanner.ahead(HEAD_BYTES)?.trim_ascii_start().strip_prefix(b"{");
    Ok(object.is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\"")))
}

/// Whether two brackets open, and the first is still open after one term.
fn opens_list(mut tokens: Tokens<'_>) -> bool {
    // No line begins with a brace, so that is a dictionary however short.
    if tokens.token == Token::Sign('{') {
        return tokens.advance().is_ok() && tokens.token == Token::Sign('(');
    }
    let (mut depth, mut numbers) = (0, 0);
    for index in 0..TELLING_TOKENS {
        match tokens.token {
            token if list::closer(token).is_some() => depth += 1,
            _ if index < 2 => return false,
            Token::Sign(']' | ')' | '}' | '>') => depth -= 1,
            Token::Sign(',' | ':' | '+' | '-') => {}
            Token::Number => numbers += 1,
            _ => break,
        }
        if depth == 0 || numbers > 3 || tokens.advance().is_err() {
            break;
        }
    }
    // A list of one term is Φ₁, which the reader of lines takes as well.
    depth > 0 && numbers >= 3
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// As `x - y`, but also `j-invariant`.
    Sum,
    /// It has a power or a residue.
    Polynomial,
}

/// How much the tokens, as far as operands and operators alternate, look like a polynomial.
fn likeness(mut tokens: Tokens<'_>) -> Option<Likeness> {
    let (mut after_operand, mut variable, mut operator) = (false, false, false);
    for _ in 0..TELLING_TOKENS {
        let residue = tokens.text.eq_ignore_ascii_case("mod");
        let token = tokens.token;
        tokens.advance().ok()?;
        match (token, tokens.token) {
            (Token::Name | Token::Number | Token::Sign('('), _) if after_operand => break,
            (Token::Name, Token::Sign('^')) => return Some(Likeness::Polynomial),
            (Token::Name, Token::Sign('(')) if residue => return Some(Likeness::Polynomial),
            (Token::Name, _) => (after_operand, variable) = (true, true),
            (Token::Number | Token::Sign(')'), _) => after_operand = true,
            (Token::Sign('+' | '-' | '*'), _) => (after_operand, operator) = (false, true),
            (Token::Sign('('), _) => {}
            _ => break,
        }
    }
    (variable && operator).then_some(Likeness::Sum)
}
