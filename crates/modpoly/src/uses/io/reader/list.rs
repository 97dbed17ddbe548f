//! A table written as one list or dictionary: `[[6, 0, 1], …]`, `[((6, 0), 1), …]`, `{(6, 0): 1, …}`.

use super::tokens::{MAX_DEPTH, Token, Tokens};
use crate::{
    Error,
    uses::io::{
        assemble::{Halves, Sheet},
        terms::Terms,
    },
};

/// The bracket that closes this token, if it opens one.
pub(super) fn closer(token: Token) -> Option<char> {
    let pairs = [('[', ']'), ('(', ')'), ('{', '}'), ('<', '>')];
    pairs.into_iter().find(|&(open, _)| token == Token::Sign(open)).map(|(_, close)| close)
}

pub(super) fn read(mut tokens: Tokens<'_>) -> Result<Sheet, Error> {
    let Some(end) = closer(tokens.token) else { return Err(tokens.unexpected("a list")) };
    tokens.advance()?;
    let (mut terms, mut digits, mut open) = (Terms::default(), String::new(), Vec::new());
    while !tokens.take(end)? {
        let (line, mut exponents) = (tokens.line, [0; 2]);
        while let Some(close) = closer(tokens.token) {
            open.push(close);
            tokens.limit(open.len(), "depth of brackets", MAX_DEPTH)?;
            tokens.advance()?;
        }
        if open.is_empty() {
            return Err(tokens.unexpected("a term such as `[i, j, c]` or `(i, j): c`"));
        }
        exponents[0] = tokens.take_exponent()?;
        tokens.take(',')?;
        exponents[1] = tokens.take_exponent()?;
        if tokens.take(open[open.len() - 1])? {
            open.pop();
        }
        if !tokens.take(':')? {
            tokens.take(',')?;
        }
        let negative = tokens.take_signs()?;
        tokens.take_number(&mut digits)?;
        terms.push(line, exponents, negative, &digits)?;
        while let Some(close) = open.pop() {
            tokens.require(Token::Sign(close), "the bracket that closes i, j and c")?;
            tokens.advance()?;
        }
        tokens.take(',')?;
    }
    tokens.finish("nothing after the list")?;
    Ok(Sheet {
        terms: terms.finish(),
        halves: Halves::OneOrBoth,
        modulus: None,
        last_line: tokens.line,
        unterminated: false,
    })
}
