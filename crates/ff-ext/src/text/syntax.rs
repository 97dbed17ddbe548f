//! From text to a tree of bounded depth.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use dashu_int::UBig;

use crate::{Error, limits};

/// An arithmetic expression. Sums and products are flat, so that long ones are not deep.
pub(crate) enum Expression {
    Number(UBig),
    /// A number that is written with `0x`.
    Hexadecimal(UBig),
    Name(String),
    Negative(Box<Self>),
    Sum(Vec<Self>),
    /// The factors, each with whether it divides.
    Product(Vec<(bool, Self)>),
    Power(Box<[Self; 2]>),
    /// PARI's `Mod(a, m)`.
    Residue(Box<[Self; 2]>),
}

impl Expression {
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        let mut parser = Parser { text, rest: text, depth: 0 };
        let expression = parser.sum()?;
        match parser.peek() {
            None => Ok(expression),
            Some(_) => Err(parser.expected("an operator")),
        }
    }

    /// The leftmost name.
    pub(crate) fn first_name(&self) -> Option<&str> {
        self.find(|part| if let Self::Name(name) = part { Some(name.as_str()) } else { None })
    }

    /// The m of the leftmost `Mod(a, m)` in which m holds no name.
    pub(super) fn first_modulus(&self) -> Option<&Self> {
        self.find(|part| match part {
            Self::Residue(parts) if parts[1].first_name().is_none() => Some(&parts[1]),
            _ => None,
        })
    }

    fn find<T: ?Sized>(&self, pick: fn(&Self) -> Option<&T>) -> Option<&T> {
        pick(self).or_else(|| match self {
            Self::Number(_) | Self::Hexadecimal(_) | Self::Name(_) => None,
            Self::Negative(inner) => inner.find(pick),
            Self::Sum(terms) => terms.iter().find_map(|term| term.find(pick)),
            Self::Product(factors) => factors.iter().find_map(|(_, factor)| factor.find(pick)),
            Self::Power(parts) | Self::Residue(parts) => {
                parts.iter().find_map(|part| part.find(pick))
            }
        })
    }
}

/// Whether `text` is a letter followed by letters, digits and underscores.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(continues_name)
}

fn continues_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

/// White space, the invisible marks that come with pasted text, and Magma's line continuation.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text =
            text.trim_start_matches(|c: char| c.is_whitespace() || "\u{200b}\u{feff}".contains(c));
        match text.strip_prefix('\\').filter(|rest| rest.starts_with(['\r', '\n'])) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl Parser<'_> {
    /// The next visible character, with typographic operators made plain.
    fn peek(&mut self) -> Option<char> {
        self.rest = skip_blanks(self.rest);
        self.rest.chars().next().map(|c| match c {
            '\u{2212}' | '\u{2010}'..='\u{2013}' | '\u{fe63}' | '\u{ff0d}' => '-',
            '×' | '·' | '⋅' => '*',
            c => c,
        })
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = self.peek() == Some(symbol);
        if found {
            self.rest = &self.rest[self.rest.ceil_char_boundary(1)..];
        }
        found
    }

    fn expected(&self, expected: &'static str) -> Error {
        let position = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Error::Syntax { position, expected, found: self.rest.chars().next() }
    }

    fn nested(
        &mut self,
        rule: fn(&mut Self) -> Result<Expression, Error>,
    ) -> Result<Expression, Error> {
        if self.depth == limits::NESTING {
            return Err(Error::NestedTooDeeply { limit: limits::NESTING });
        }
        self.depth += 1;
        let expression = rule(self);
        self.depth -= 1;
        expression
    }

    fn sum(&mut self) -> Result<Expression, Error> {
        let mut terms = vec![self.product()?];
        while matches!(self.peek(), Some('+' | '-')) {
            terms.push(self.product()?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Expression::Sum(terms) })
    }

    fn product(&mut self) -> Result<Expression, Error> {
        let mut factors = vec![(false, self.signed()?)];
        loop {
            let divides = self.take('/');
            if !(divides || self.take('*') || self.peek().is_some_and(char::is_alphabetic)) {
                break;
            }
            factors.push((divides, self.signed()?));
        }
        Ok(if factors.len() == 1 { factors.remove(0).1 } else { Expression::Product(factors) })
    }

    fn signed(&mut self) -> Result<Expression, Error> {
        let mut negative = false;
        while let Some(sign @ ('+' | '-')) = self.peek() {
            negative ^= self.take(sign) && sign == '-';
        }
        let power = self.power()?;
        Ok(if negative { Expression::Negative(Box::new(power)) } else { power })
    }

    fn power(&mut self) -> Result<Expression, Error> {
        let base = self.atom()?;
        if !self.take('^') {
            let Some(rest) = self.rest.strip_prefix("**") else { return Ok(base) };
            self.rest = rest;
        }
        Ok(Expression::Power(Box::new([base, self.nested(Self::signed)?])))
    }

    fn sum_until(&mut self, end: char, expected: &'static str) -> Result<Expression, Error> {
        let inner = self.nested(Self::sum)?;
        if self.take(end) { Ok(inner) } else { Err(self.expected(expected)) }
    }

    fn atom(&mut self) -> Result<Expression, Error> {
        if self.take('(') {
            return self.sum_until(')', "an operator or ')'");
        }
        match self.peek() {
            Some('0'..='9') => self.number(),
            Some(c) if c.is_alphabetic() => {
                let end = self.rest.find(|c| !continues_name(c)).unwrap_or(self.rest.len());
                let (name, rest) = self.rest.split_at(end);
                self.rest = rest;
                if name.eq_ignore_ascii_case("mod") && self.take('(') {
                    let value = self.sum_until(',', "an operator or ','")?;
                    let modulus = self.sum_until(')', "an operator or ')'")?;
                    return Ok(Expression::Residue(Box::new([value, modulus])));
                }
                Ok(Expression::Name(name.into()))
            }
            _ => Err(self.expected("a number, a name or '('")),
        }
    }

    fn number(&mut self) -> Result<Expression, Error> {
        let hexadecimal = self.rest.strip_prefix("0x").or(self.rest.strip_prefix("0X"));
        let radix = if hexadecimal.is_some() { 16 } else { 10 };
        self.rest = hexadecimal.unwrap_or(self.rest);
        let mut digits = String::new();
        while let Some(c) = self.peek().filter(|&c| c == '_' || c.is_digit(radix)) {
            self.take(c);
            digits.extend((c != '_').then_some(c));
        }
        // Each digit after the first adds at least three bits.
        if digits.trim_start_matches('0').len() > limits::INTEGER_BITS / 3 + 1 {
            return Err(Error::NumberTooLarge { limit: limits::INTEGER_BITS });
        }
        let number = UBig::from_str_radix(&digits, radix);
        let kind = if radix == 16 { Expression::Hexadecimal } else { Expression::Number };
        number.map(kind).map_err(|_| self.expected("a digit"))
    }
}
