//! The numbers, names and signs of a text whose lines mean nothing.

use crate::{
    Error,
    ground::TableError,
    uses::io::{
        lines::{self, Scanner},
        terms::{MAX_DIGITS, MINUS_SIGNS},
    },
};

const MAX_NAME_BYTES: usize = 100;

/// Brackets that may be open at once. What any system prints has at most three.
pub(super) const MAX_DEPTH: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    /// Digits, which are in [`Tokens::text`].
    Number,
    /// A word such as `j0` or `$.1`, which is in [`Tokens::text`].
    Name,
    /// Any other character. `**` is `^`, and every minus sign is `-`.
    Sign(char),
    End,
}

/// Shows one token at a time, and passes over blanks, quotation marks and comments.
pub(super) struct Tokens<'a> {
    scanner: Scanner<'a>,
    pub(super) token: Token,
    pub(super) text: String,
    /// The line of the token, and at the end that of the last one.
    pub(super) line: u64,
    /// Whether a line has ended since the token before.
    pub(super) begins_line: bool,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(scanner: Scanner<'a>) -> Result<Self, Error> {
        let line = scanner.line();
        let mut tokens =
            Self { scanner, token: Token::End, text: String::new(), line, begins_line: false };
        tokens.advance()?;
        Ok(tokens)
    }

    pub(super) fn advance(&mut self) -> Result<(), Error> {
        self.text.clear();
        self.begins_line = false;
        let Some(first) = self.skip_blanks()? else {
            self.token = Token::End;
            return Ok(());
        };
        self.line = self.scanner.line();
        self.token = if first.is_ascii_digit() {
            self.scanner.digits(&mut self.text)?;
            self.limit(self.text.len(), "number of digits in a coefficient", MAX_DIGITS)?;
            Token::Number
        } else if first.is_alphabetic() || matches!(first, '_' | '$') {
            let is_letter =
                |c: &char| c.is_alphabetic() || matches!(c, '0'..='9' | '_' | '$' | '.');
            while let Some(letter) = self.scanner.peek()?.filter(is_letter) {
                self.text.push(letter);
                self.limit(self.text.len(), "length of a name in bytes", MAX_NAME_BYTES)?;
                self.scanner.advance();
            }
            Token::Name
        } else {
            self.scanner.advance();
            if first == '*' && self.scanner.peek()? == Some('*') {
                self.scanner.advance();
                Token::Sign('^')
            } else {
                Token::Sign(if MINUS_SIGNS.contains(&first) { '-' } else { first })
            }
        };
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<Option<char>, Error> {
        while let Some(next) = self.scanner.peek()? {
            if lines::is_blank(next) || matches!(next, '"' | '\'') {
                self.begins_line |= matches!(next, '\n' | '\r');
                self.scanner.advance();
            } else if matches!(next, '#' | '\\' | '/' | '`')
                && lines::is_comment(self.scanner.ahead(3)?)
            {
                self.begins_line |= self.scanner.next_line(&mut Vec::new())? == Some(true);
            } else {
                return Ok(Some(next));
            }
        }
        Ok(None)
    }

    /// Passes this sign if it is the token.
    pub(super) fn take(&mut self, sign: char) -> Result<bool, Error> {
        let found = self.token == Token::Sign(sign);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    /// Passes any `+` and `-`, and tells whether they negate.
    pub(super) fn take_signs(&mut self) -> Result<bool, Error> {
        let mut negative = false;
        while let Token::Sign(sign @ ('+' | '-')) = self.token {
            negative ^= sign == '-';
            self.advance()?;
        }
        Ok(negative)
    }

    /// Passes a number, and leaves its digits in `digits`.
    pub(super) fn take_number(&mut self, digits: &mut String) -> Result<(), Error> {
        self.require(Token::Number, "an integer")?;
        std::mem::swap(digits, &mut self.text);
        self.advance()
    }

    /// Passes an exponent. One beyond a word counts as its largest, which is above every limit.
    pub(super) fn take_exponent(&mut self) -> Result<u64, Error> {
        self.require(Token::Number, "an exponent")?;
        let exponent = self.text.parse().unwrap_or(u64::MAX);
        self.advance()?;
        Ok(exponent)
    }

    pub(super) fn require(&mut self, token: Token, expected: &str) -> Result<(), Error> {
        if self.token == token { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    /// Passes a closing `;`, after which the text must end.
    pub(super) fn finish(&mut self, expected: &str) -> Result<(), Error> {
        self.take(';')?;
        self.require(Token::End, expected)
    }

    pub(super) fn limit(&self, size: usize, what: &'static str, limit: usize) -> Result<(), Error> {
        if size > limit {
            return Err(TableError::Limit { line: self.line, what, limit: limit as u64 }.into());
        }
        Ok(())
    }

    /// The complaint about the token. One that the end of the text may have cut short is not to blame.
    pub(super) fn unexpected(&mut self, expected: &str) -> Error {
        let line = self.line;
        let found: String = match (self.token, self.scanner.peek()) {
            (_, Err(error)) => return error,
            (Token::End, _) | (_, Ok(None)) => return TableError::CutOff { line }.into(),
            (Token::Sign(sign), _) => sign.into(),
            _ => self.text.chars().take(40).collect(),
        };
        TableError::Syntax { line, problem: format!("expected {expected}, found {found:?}") }.into()
    }
}
