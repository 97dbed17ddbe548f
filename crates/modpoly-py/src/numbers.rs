//! Integers, fields and their elements. A long integer crosses as bytes, never as decimal text.

use ff_ext::{Arithmetic, Gf, GfElem, IBig, Prime, Ring, UBig, text};
use pyo3::{
    exceptions::PyValueError,
    intern,
    prelude::*,
    sync::PyOnceLock,
    types::{PyBytes, PyInt},
};

use crate::{
    errors::{Failure, Outcome, about},
    memory,
    monitor::Link,
};

/// A number with its tuple and its place in a list takes about so many bytes beside its digits.
const OBJECT: usize = 256;

/// The bytes of the words of a number.
pub(crate) fn size(number: &IBig) -> usize {
    size_of_val(number.as_sign_words().1)
}

/// `PyBytes::new` panics where this raises `MemoryError`.
pub(crate) fn bytes<'py>(py: Python<'py>, content: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, content.len(), |target| {
        target.copy_from_slice(content);
        Ok(())
    })
}

/// Anything with `__index__`.
pub(crate) struct Integer(pub(crate) IBig);

impl<'py> FromPyObject<'_, 'py> for Integer {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        static INDEX: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = object.py();
        let number = INDEX.import(py, "operator", "index")?.call1((object,))?;
        if let Ok(word) = number.extract::<i64>() {
            return Ok(Self(word.into()));
        }
        let len = number.call_method0(intern!(py, "bit_length"))?.extract::<usize>()?.div_ceil(8);
        let bytes = number.abs()?.call_method1(intern!(py, "to_bytes"), (len, "little"))?;
        let magnitude = IBig::from(UBig::from_le_bytes(bytes.extract()?));
        Ok(Self(if number.lt(0)? { -magnitude } else { magnitude }))
    }
}

impl<'py> IntoPyObject<'py> for Integer {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        memory::charge(OBJECT + 3 * size(&self.0))?;
        if let Ok(word) = i64::try_from(&self.0) {
            return Ok(PyInt::new(py, word).into_any());
        }
        let (is_negative, magnitude) = (self.0 < IBig::ZERO, self.0.into_parts().1);
        let arguments = (bytes(py, &magnitude.to_le_bytes())?, intern!(py, "little"));
        let number = py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), arguments)?;
        if is_negative { number.neg() } else { Ok(number) }
    }
}

impl From<UBig> for Integer {
    fn from(number: UBig) -> Self {
        Self(number.into())
    }
}

/// An [`Integer`] that may not be negative.
pub(crate) struct Natural(pub(crate) UBig);

impl<'py> FromPyObject<'_, 'py> for Natural {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let cause = "a level, a modulus, an order or a count cannot be negative";
        object.extract::<Integer>()?.0.try_into().map(Self).or(Err(PyValueError::new_err(cause)))
    }
}

/// A [`Natural`] beyond a word is above every limit, and so is the largest word: the library names it.
pub(crate) struct Word(pub(crate) u64);

impl<'py> FromPyObject<'_, 'py> for Word {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<Natural>()?.0.try_into().unwrap_or(u64::MAX)))
    }
}

/// An element of a field, as Python gives it. Coefficients are those of a polynomial in the generator.
#[derive(FromPyObject)]
pub(crate) enum Element {
    Text(String),
    /// Coefficients, and their denominator.
    Fraction(Vec<Integer>, Integer),
    /// Coefficients, and the polynomial of the field that they come from.
    Foreign(Vec<Integer>, Vec<Integer>),
}

/// An integer of so many digits in a binary field was most likely meant as the bits of an element.
const LONG_DIGITS: usize = 10;

impl Element {
    pub(crate) fn is_hex(&self) -> bool {
        matches!(self, Self::Text(text) if text.to_ascii_lowercase().contains("0x"))
    }

    pub(crate) fn has_long_integer(&self) -> bool {
        match self {
            Self::Text(text) => {
                let is_long = |word: &str| {
                    word.len() >= LONG_DIGITS && word.bytes().all(|c| c.is_ascii_digit())
                };
                !self.is_hex() && text.split(|c: char| !c.is_alphanumeric()).any(is_long)
            }
            Self::Fraction(terms, _) => {
                let least = IBig::from(10).pow(LONG_DIGITS - 1);
                terms.iter().any(|Integer(term)| *term >= least || -term >= least)
            }
            Self::Foreign(..) => false,
        }
    }

    pub(crate) fn in_field(&self, field: &Gf, argument: &str, link: &Link) -> Outcome<GfElem> {
        if is_binary(field) && field.degree() > 1 && self.has_long_integer() {
            link.warn(format!(
                "{argument}: a long integer is reduced mod 2; for the element with its bits, give \
                 a hex string, such as \"0x1b\" or hex(n)"
            ));
        }
        let at_generator = |terms: &[Integer]| {
            terms.iter().rev().fold(field.zero(), |sum, Integer(term)| {
                field.add(&field.mul(&sum, &field.generator()), &field.reduce(term))
            })
        };
        match self {
            Self::Text(text) => text::parse_element(field, text).map_err(about(argument)),
            Self::Fraction(terms, _) if terms.len() > 1 && field.name().is_none() => {
                Err(about(argument)("a list of coefficients needs `field`"))
            }
            Self::Fraction(terms, Integer(denominator)) => field
                .div(&at_generator(terms), &field.reduce(denominator))
                .ok_or_else(|| about(argument)("the modulus divides the denominator")),
            Self::Foreign(terms, polynomial) if field.is_zero(&at_generator(polynomial)) => {
                Ok(at_generator(terms))
            }
            Self::Foreign(..) => Err(about(argument)(
                "the element's own field has another polynomial than `field`; leave `field` out \
                 to work in the element's",
            )),
        }
    }
}

pub(crate) fn is_binary(field: &Gf) -> bool {
    *field.characteristic() == UBig::from(2u8)
}

/// A polynomial as an expression, or by its coefficients.
#[derive(FromPyObject)]
pub(crate) enum Polynomial {
    Text(String),
    Coefficients(Vec<Integer>),
}

/// The arguments `modulus` and `field`.
#[derive(FromPyObject)]
pub(crate) struct Field(Natural, Option<Polynomial>);

pub(crate) fn prime(modulus: &UBig) -> Outcome<Prime> {
    Prime::new(modulus.clone()).map_err(|error| match error {
        ff_ext::Error::NotPrime(_) => Failure::value(
            "the modulus must be a prime here; for a field of pᵏ elements give p and `field`",
        ),
        other => other.into(),
    })
}

impl Field {
    pub(crate) fn build(&self) -> Outcome<Gf> {
        let Self(Natural(modulus), polynomial) = self;
        let prime = prime(modulus)?;
        let field = Gf::prime(&prime);
        match polynomial {
            None => Ok(field),
            Some(Polynomial::Text(text)) => Gf::from_polynomial(&prime, text),
            Some(Polynomial::Coefficients(terms)) => {
                let residues: Vec<_> =
                    terms.iter().map(|c| field.index(&field.reduce(&c.0))).collect();
                Gf::with_modulus(&prime, &residues)
            }
        }
        .map_err(about("field"))
    }
}

/// An element, by its coordinates over the prime field.
pub(crate) type Coordinates = Vec<Integer>;

pub(crate) fn coordinates(field: &Gf, elements: &[GfElem]) -> Vec<Coordinates> {
    let of_one = |element| field.coordinates(element).into_iter().map(Integer::from).collect();
    elements.iter().map(of_one).collect()
}
