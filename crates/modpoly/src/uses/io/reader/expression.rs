//! A table written as a polynomial, flat as Sage and Magma print it or nested as gp does.
//!
//! A sum consists of products, and a product of powers of the two variables, at most one number and
//! at most one sum in parentheses. So nothing has to be multiplied out: each term is stored when it
//! is read, and takes on the other factors of a product when that ends.

use ff_ext::UBig;

use super::tokens::{MAX_DEPTH, Token, Tokens};
use crate::{
    Error,
    ground::TableError,
    uses::io::{
        assemble::{Halves, Sheet},
        terms::Terms,
    },
};

/// The factors of a product so far.
#[derive(Default)]
struct Product {
    line: u64,
    /// The sign, with those of the products around it.
    negative: bool,
    /// The number, or nothing.
    digits: String,
    exponents: [u64; 2],
    /// The index of the first term of the sum in parentheses.
    sum: Option<usize>,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    terms: Terms,
    product: Product,
    /// The products whose parentheses are open, the innermost last.
    open: Vec<Product>,
    variables: Vec<String>,
    /// The digits of m in `Mod(a, m)`.
    modulus: Option<String>,
}

pub(super) fn read(tokens: Tokens<'_>) -> Result<Sheet, Error> {
    let mut parser = Parser {
        tokens,
        terms: Terms::default(),
        product: Product::default(),
        open: Vec::new(),
        variables: Vec::new(),
        modulus: None,
    };
    parser.polynomial()?;
    let Parser { mut tokens, terms, modulus, .. } = parser;
    let unterminated = tokens.token == Token::End && !tokens.begins_line;
    tokens.finish(if tokens.begins_line || tokens.token == Token::Sign(';') {
        "one polynomial and no more (gp's `write` appends to a file; a wrapped number needs a `\\`)"
    } else {
        "`+`, `-` or `*`"
    })?;
    Ok(Sheet {
        terms: terms.finish(),
        halves: Halves::Both,
        modulus: modulus.map(|digits| digits.parse::<UBig>().expect("a number is digits")),
        last_line: tokens.line,
        unterminated,
    })
}

impl Parser<'_> {
    fn polynomial(&mut self) -> Result<(), Error> {
        self.begin_product()?;
        loop {
            while self.tokens.token == Token::Sign('(') {
                self.open_sum()?;
            }
            self.factor()?;
            while !self.tokens.take('*')? {
                self.end_product()?;
                if matches!(self.tokens.token, Token::Sign('+' | '-')) {
                    self.begin_product()?;
                    break;
                }
                let Some(outer) = self.open.pop() else { return Ok(()) };
                self.tokens.require(Token::Sign(')'), "`+`, `-`, `*` or `)`")?;
                self.tokens.advance()?;
                self.product = outer;
            }
        }
    }

    fn begin_product(&mut self) -> Result<(), Error> {
        let inherited = self.open.last().is_some_and(|outer| outer.negative);
        let product = &mut self.product;
        product.negative = inherited ^ self.tokens.take_signs()?;
        (product.line, product.exponents, product.sum) = (self.tokens.line, [0, 0], None);
        product.digits.clear();
        Ok(())
    }

    fn open_sum(&mut self) -> Result<(), Error> {
        if self.product.sum.replace(self.terms.len()).is_some() {
            return Err(self.tokens.unexpected("one sum in a product; expand the polynomial"));
        }
        self.open.push(std::mem::take(&mut self.product));
        self.tokens.limit(self.open.len(), "depth of parentheses", MAX_DEPTH)?;
        self.tokens.advance()?;
        self.begin_product()
    }

    fn end_product(&mut self) -> Result<(), Error> {
        let Product { line, negative, ref digits, exponents, sum } = self.product;
        let digits = if digits.is_empty() { "1" } else { digits };
        match sum {
            None => self.terms.push(line, exponents, negative, digits),
            Some(first) => self.terms.multiply(first, line, exponents, digits),
        }
    }

    fn factor(&mut self) -> Result<(), Error> {
        match self.tokens.token {
            Token::Name if !self.tokens.text.eq_ignore_ascii_case("mod") => self.power(),
            Token::Name | Token::Number if !self.product.digits.is_empty() => {
                Err(self.tokens.unexpected("one number in a product; expand the polynomial"))
            }
            Token::Name => self.residue(),
            Token::Number => self.tokens.take_number(&mut self.product.digits),
            _ => Err(self.tokens.unexpected("an integer, a variable or `(`")),
        }
    }

    fn power(&mut self) -> Result<(), Error> {
        let known = self.variables.iter().position(|name| *name == self.tokens.text);
        let index = match (known, &self.variables[..]) {
            (Some(index), _) => index,
            (None, [x, y]) => {
                return Err(self.tokens.unexpected(&format!("one of the variables {x} and {y}")));
            }
            (None, _) => {
                self.variables.push(self.tokens.text.clone());
                self.variables.len() - 1
            }
        };
        self.tokens.advance()?;
        let exponent = if self.tokens.take('^')? { self.tokens.take_exponent()? } else { 1 };
        self.product.exponents[index] = self.product.exponents[index].saturating_add(exponent);
        Ok(())
    }

    /// `Mod(a, m)`.
    fn residue(&mut self) -> Result<(), Error> {
        let (tokens, form) = (&mut self.tokens, "`Mod(a, m)` with integers a ≥ 0 and m");
        for token in [Token::Sign('('), Token::Number] {
            tokens.advance()?;
            tokens.require(token, form)?;
        }
        tokens.take_number(&mut self.product.digits)?;
        tokens.require(Token::Sign(','), form)?;
        tokens.advance()?;
        tokens.require(Token::Number, form)?;
        let agrees = *self.modulus.get_or_insert_with(|| tokens.text.clone()) == tokens.text;
        tokens.advance()?;
        tokens.require(Token::Sign(')'), form)?;
        if !agrees {
            let problem = "the modulus is not that of the terms before".to_owned();
            return Err(TableError::Shape { line: tokens.line, problem }.into());
        }
        tokens.advance()
    }
}
