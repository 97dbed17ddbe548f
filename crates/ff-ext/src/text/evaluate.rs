//! The value of an expression as an integer, a fraction, an element or a polynomial.

use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, DivRem, Gcd, UnsignedAbs},
};

use super::Expression;
use crate::{Arithmetic, Error, Poly, PolyRing, Ring, limits, ring::sealed::Generator};

/// Where an expression takes its value.
trait Domain {
    type Value;

    fn number(&self, n: &UBig) -> Self::Value;
    fn name(&self, name: &str) -> Result<Self::Value, Error>;
    fn neg(&self, a: Self::Value) -> Self::Value;
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Error>;
    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Error>;
    fn div(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Error>;
    fn pow(&mut self, a: Self::Value, exponent: &UBig) -> Result<Self::Value, Error>;
    fn exponent(&mut self, expression: &Expression) -> Result<IBig, Error>;

    fn hexadecimal(&self, n: &UBig) -> Result<Self::Value, Error> {
        Ok(self.number(n))
    }

    /// The value of `Mod(a, m)`.
    fn residue(&mut self, _parts: &[Expression; 2]) -> Result<Self::Value, Error> {
        Err(Error::ForeignResidue)
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Self::Value, Error> {
        match expression {
            Expression::Number(n) => Ok(self.number(n)),
            Expression::Hexadecimal(n) => self.hexadecimal(n),
            Expression::Name(name) => self.name(name),
            Expression::Negative(inner) => self.evaluate(inner).map(|a| self.neg(a)),
            Expression::Sum(terms) => {
                terms.iter().try_fold(self.number(&UBig::ZERO), |sum, term| {
                    self.evaluate(term).and_then(|term| self.add(sum, term))
                })
            }
            Expression::Product(factors) => {
                let first = self.evaluate(&factors[0].1)?;
                factors[1..].iter().try_fold(first, |product, (divides, factor)| {
                    let factor = self.evaluate(factor)?;
                    if *divides { self.div(product, factor) } else { self.mul(product, factor) }
                })
            }
            Expression::Residue(parts) => self.residue(parts),
            Expression::Power(parts) => {
                let (mut base, exponent) = (self.evaluate(&parts[0])?, self.exponent(&parts[1])?);
                if exponent < IBig::ZERO {
                    base = self.div(self.number(&UBig::ONE), base)?;
                }
                self.pow(base, &exponent.unsigned_abs())
            }
        }
    }
}

fn unknown<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    Error::UnknownName {
        name: name.chars().take(32).collect(),
        known: known.map(String::from).collect(),
    }
}

#[derive(Default)]
struct Integers {
    /// The bits of the long products and powers so far, which bound the time that a text can take.
    spent: usize,
}

const TOO_LARGE: Error = Error::NumberTooLarge { limit: limits::INTEGER_BITS };

impl Integers {
    /// Allows a result of at least this many bits, or refuses it before it is computed.
    fn admit(&mut self, bits: usize) -> Result<(), Error> {
        if bits > limits::INTEGER_BITS {
            return Err(TOO_LARGE);
        }
        self.spent += bits.saturating_sub(1 << 14);
        if self.spent > limits::EXPRESSION_BITS {
            return Err(Error::ExpressionTooLarge { limit: limits::EXPRESSION_BITS });
        }
        Ok(())
    }
}

fn bits(n: &IBig) -> usize {
    n.unsigned_abs().bit_len()
}

impl Domain for Integers {
    type Value = IBig;

    fn number(&self, n: &UBig) -> IBig {
        n.clone().into()
    }

    fn name(&self, name: &str) -> Result<IBig, Error> {
        Err(unknown(name, [].into_iter()))
    }

    fn neg(&self, a: IBig) -> IBig {
        -a
    }

    fn add(&mut self, a: IBig, b: IBig) -> Result<IBig, Error> {
        Ok(a + b)
    }

    fn mul(&mut self, a: IBig, b: IBig) -> Result<IBig, Error> {
        self.admit((bits(&a) + bits(&b)).saturating_sub(1))?;
        Ok(a * b)
    }

    fn div(&mut self, a: IBig, b: IBig) -> Result<IBig, Error> {
        if b.is_zero() {
            return Err(Error::NotInvertible);
        }
        self.admit(bits(&a))?;
        let (quotient, remainder) = a.div_rem(b);
        if remainder.is_zero() { Ok(quotient) } else { Err(Error::NotAnInteger) }
    }

    fn pow(&mut self, a: IBig, exponent: &UBig) -> Result<IBig, Error> {
        if bits(&a) <= 1 && !exponent.is_zero() {
            return Ok(if exponent.bit(0) { a } else { a.pow(2) });
        }
        let exponent = usize::try_from(exponent).map_err(|_| TOO_LARGE)?;
        // A sixteenth power shows the logarithm of a short base to a sixteenth of a bit.
        let sixteenths =
            if bits(&a) <= 64 { bits(&a.pow(16)).saturating_sub(1) } else { 16 * (bits(&a) - 1) };
        self.admit(sixteenths.saturating_mul(exponent) / 16)?;
        Ok(a.pow(exponent))
    }

    fn exponent(&mut self, expression: &Expression) -> Result<IBig, Error> {
        self.evaluate(expression)
    }
}

pub(super) fn integer(expression: &Expression) -> Result<IBig, Error> {
    let value = Integers::default().evaluate(expression)?;
    if bits(&value) > limits::INTEGER_BITS { Err(TOO_LARGE) } else { Ok(value) }
}

/// Pairs of a numerator and a nonzero denominator, not in lowest terms.
#[derive(Default)]
struct Fractions(Integers);

impl Domain for Fractions {
    type Value = (IBig, IBig);

    fn number(&self, n: &UBig) -> Self::Value {
        (n.clone().into(), IBig::ONE)
    }

    fn name(&self, name: &str) -> Result<Self::Value, Error> {
        Err(unknown(name, [].into_iter()))
    }

    fn neg(&self, (a, b): Self::Value) -> Self::Value {
        (-a, b)
    }

    fn add(&mut self, (a, b): Self::Value, (c, d): Self::Value) -> Result<Self::Value, Error> {
        if b == d {
            return Ok((a + c, b));
        }
        Ok((self.0.mul(a, d.clone())? + self.0.mul(c, b.clone())?, self.0.mul(b, d)?))
    }

    fn mul(&mut self, (a, b): Self::Value, (c, d): Self::Value) -> Result<Self::Value, Error> {
        Ok((self.0.mul(a, c)?, self.0.mul(b, d)?))
    }

    fn div(&mut self, dividend: Self::Value, (c, d): Self::Value) -> Result<Self::Value, Error> {
        if c.is_zero() { Err(Error::NotInvertible) } else { self.mul(dividend, (d, c)) }
    }

    fn pow(&mut self, (a, b): Self::Value, exponent: &UBig) -> Result<Self::Value, Error> {
        Ok((self.0.pow(a, exponent)?, self.0.pow(b, exponent)?))
    }

    fn exponent(&mut self, expression: &Expression) -> Result<IBig, Error> {
        self.0.evaluate(expression)
    }
}

pub(super) fn fraction(expression: &Expression) -> Result<(IBig, UBig), Error> {
    let (numerator, denominator) = Fractions::default().evaluate(expression)?;
    if bits(&numerator).max(bits(&denominator)) > limits::INTEGER_BITS {
        return Err(TOO_LARGE);
    }
    let common = (&numerator).gcd(&denominator);
    let (sign, denominator) = denominator.into_parts();
    Ok((numerator * sign / common.as_ibig(), denominator / common))
}

/// The nonzero terms of a polynomial, so that a long sum of monomials is read in linear time.
type Terms<R> = BTreeMap<usize, <R as Arithmetic>::Elem>;

/// What a hexadecimal number means in characteristic 2.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hex {
    /// The integer.
    Integer,
    /// Bit k is the coefficient of the k-th power of the variable, or else of the generator.
    Bits,
}

/// Polynomials in `variable`; without one, the constants.
struct Polynomials<'a, R: Ring> {
    ring: &'a R,
    generators: Vec<Generator<R::Elem>>,
    variable: Option<&'a str>,
    degree_limit: usize,
    hex: Hex,
    exponents: Integers,
}

impl<'a, R: Ring> Polynomials<'a, R> {
    fn new(ring: &'a R, variable: Option<&'a str>, degree_limit: usize, hex: Hex) -> Self {
        Self {
            ring,
            generators: ring.tower(),
            variable,
            degree_limit,
            hex,
            exponents: Integers::default(),
        }
    }

    fn sparse(&self, terms: impl IntoIterator<Item = (usize, R::Elem)>) -> Terms<R> {
        terms.into_iter().filter(|(_, c)| !self.ring.is_zero(c)).collect()
    }

    fn dense(&self, terms: Terms<R>) -> Poly<R> {
        let mut coefficients = vec![self.ring.zero(); Self::degree(&terms) + 1];
        for (k, c) in terms {
            coefficients[k] = c;
        }
        Poly::new(self.ring, coefficients)
    }

    fn degree(terms: &Terms<R>) -> usize {
        terms.last_key_value().map_or(0, |(k, _)| *k)
    }

    fn admit(&self, degree: UBig) -> Result<usize, Error> {
        let limit = self.degree_limit;
        usize::try_from(degree).ok().filter(|&n| n <= limit).ok_or(Error::DegreeTooLarge { limit })
    }
}

impl<R: Ring> Domain for Polynomials<'_, R> {
    type Value = Terms<R>;

    fn number(&self, n: &UBig) -> Terms<R> {
        self.sparse([(0, self.ring.reduce(n.as_ibig()))])
    }

    fn hexadecimal(&self, n: &UBig) -> Result<Terms<R>, Error> {
        let (ring, width) = (self.ring, self.ring.degree());
        if self.hex == Hex::Integer || *ring.characteristic() != UBig::from(2u8) {
            return Ok(self.number(n));
        }
        if self.variable.is_some() {
            self.admit(n.bit_len().saturating_sub(1).into())?;
            return Ok((0..n.bit_len()).filter(|&k| n.bit(k)).map(|k| (k, ring.one())).collect());
        }
        let Some(generator) = self.generators.last() else { return Ok(self.number(n)) };
        let step = ring.pow_u64(&generator.value, generator.degree as u64);
        let value = n.to_chunks(width).iter().rev().fold(ring.zero(), |sum, chunk| {
            ring.add(&ring.mul(&sum, &step), &ring.from_index(chunk))
        });
        Ok(self.sparse([(0, value)]))
    }

    fn name(&self, name: &str) -> Result<Terms<R>, Error> {
        if self.variable == Some(name) {
            return Ok(self.sparse([(1, self.ring.one())]));
        }
        match self.generators.iter().find(|generator| *generator.name == *name) {
            Some(generator) => Ok(self.sparse([(0, generator.value.clone())])),
            None => {
                Err(unknown(name, self.generators.iter().map(|g| &*g.name).chain(self.variable)))
            }
        }
    }

    fn neg(&self, mut a: Terms<R>) -> Terms<R> {
        a.values_mut().for_each(|c| *c = self.ring.neg(c));
        a
    }

    fn add(&mut self, mut a: Terms<R>, b: Terms<R>) -> Result<Terms<R>, Error> {
        for (k, c) in b {
            let sum = a.remove(&k).map(|earlier| self.ring.add(&earlier, &c)).unwrap_or(c);
            a.extend((!self.ring.is_zero(&sum)).then_some((k, sum)));
        }
        Ok(a)
    }

    fn mul(&mut self, a: Terms<R>, b: Terms<R>) -> Result<Terms<R>, Error> {
        self.admit((Self::degree(&a) + Self::degree(&b)).into())?;
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        if short.len() > 1 {
            let (a, b) = (self.dense(long), self.dense(short));
            return Ok(self.sparse(
                self.ring.convolve(a.coefficients(), b.coefficients()).into_iter().enumerate(),
            ));
        }
        let ring = self.ring;
        Ok(self.sparse(
            short.iter().flat_map(|(j, c)| long.iter().map(move |(k, d)| (j + k, ring.mul(c, d)))),
        ))
    }

    fn div(&mut self, a: Terms<R>, b: Terms<R>) -> Result<Terms<R>, Error> {
        if Self::degree(&b) > 0 {
            let (quotient, remainder) =
                PolyRing::new(self.ring.clone()).div_rem(&self.dense(a), &self.dense(b))?;
            let exact = remainder
                .is_zero()
                .then(|| self.sparse(quotient.into_coefficients().into_iter().enumerate()));
            return exact.ok_or(Error::NotAPolynomial);
        }
        let inverse = b.get(&0).and_then(|c| self.ring.inverse(c)).ok_or(Error::NotInvertible)?;
        self.mul(a, self.sparse([(0, inverse)]))
    }

    fn pow(&mut self, a: Terms<R>, exponent: &UBig) -> Result<Terms<R>, Error> {
        let degree = self.admit(exponent * Self::degree(&a))?;
        if a.len() > 1 {
            let power = PolyRing::new(self.ring.clone()).pow(&self.dense(a), exponent);
            return Ok(self.sparse(power.into_coefficients().into_iter().enumerate()));
        }
        let coefficient = a.into_values().next().unwrap_or_else(|| self.ring.zero());
        Ok(self.sparse([(degree, self.ring.pow(&coefficient, exponent))]))
    }

    fn exponent(&mut self, expression: &Expression) -> Result<IBig, Error> {
        self.exponents.evaluate(expression)
    }

    /// A class modulo m has one image in the ring exactly if m is zero there.
    fn residue(&mut self, [value, modulus]: &[Expression; 2]) -> Result<Terms<R>, Error> {
        if self.evaluate(modulus)?.is_empty() {
            self.evaluate(value)
        } else {
            Err(Error::ForeignResidue)
        }
    }
}

pub(crate) fn element<R: Ring>(ring: &R, text: &str, hex: Hex) -> Result<R::Elem, Error> {
    let mut terms = Polynomials::new(ring, None, 0, hex).evaluate(&Expression::parse(text)?)?;
    Ok(terms.remove(&0).unwrap_or_else(|| ring.zero()))
}

pub(crate) fn polynomial<R: Ring>(
    ring: &R,
    expression: &Expression,
    variable: &str,
    degree_limit: usize,
    hex: Hex,
) -> Result<Poly<R>, Error> {
    let mut domain = Polynomials::new(ring, Some(variable), degree_limit, hex);
    domain.evaluate(expression).map(|terms| domain.dense(terms))
}
