//! Finite fields, and their elements as Python gives them.

use std::ffi::CString;

use dashu_int::ops::BitTest;
use ff_ext::{Arithmetic, Field as _, Gf, GfElem, IBig, Prime, Ring, UBig, dashu_int, text};
use pyo3::{
    exceptions::PyRuntimeWarning,
    prelude::*,
    types::{PyInt, PyString},
};

use crate::{
    element::FieldElement,
    errors::{Failure, Outcome, about},
    monitor::Monitor,
    numbers::{Integer, Natural, Seed},
    pool,
};

/// The base of the package's `Field`.
#[pyclass(frozen, subclass, module = "modpoly._native")]
pub(crate) struct Field {
    pub(crate) gf: Gf,
    /// About the seconds of a product.
    product: f64,
}

/// A polynomial as an expression, or by its coefficients.
#[derive(FromPyObject)]
enum Polynomial {
    Text(String),
    Coefficients(Vec<Integer>),
}

impl Polynomial {
    /// A bound on the degree, which for text is read from its exponents and its length.
    fn degree(&self) -> f64 {
        match self {
            Self::Coefficients(terms) => terms.len() as f64,
            Self::Text(text) if text.contains('(') => f64::INFINITY,
            Self::Text(text) => {
                let text = text.replace("**", "^").replace([' ', '_'], "");
                let exponent = |rest: &str| {
                    let (digits, after) = rest
                        .split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
                    digits.parse().ok().filter(|_| !after.starts_with('x')).unwrap_or(f64::INFINITY)
                };
                let exponents =
                    text.split('^').skip(1).map(exponent).fold(1.0, |sum: f64, n: f64| sum + n);
                if text.contains("0x") { 4.0 * text.len() as f64 * exponents } else { exponents }
            }
        }
    }
}

/// About the seconds of a product of so many words.
fn product_seconds(words: f64) -> f64 {
    3e-8 + 3e-9 * words * words
}

/// About the seconds of the tests that a field of this degree over p passes.
fn setup_seconds(p: &UBig, degree: f64) -> f64 {
    let bits = p.bit_len() as f64;
    8.0 * bits * degree * product_seconds(degree * (bits / 64.0).ceil())
}

pub(crate) fn prime(modulus: &UBig) -> Outcome<Prime> {
    Prime::new(modulus.clone()).map_err(|error| match error {
        ff_ext::Error::NotPrime(_) => Failure::value(
            "the modulus must be a prime here; for a field of pᵏ elements give p and `field`",
        ),
        other => other.into(),
    })
}

/// The characteristic and the degree of the field of this size.
#[pyfunction]
pub(crate) fn prime_power(py: Python<'_>, size: Natural) -> PyResult<(Integer, usize)> {
    Monitor::default().run_for(py, setup_seconds(&size.0, 1.0), move |_| {
        match Prime::of_power(&size.0) {
            Ok((prime, degree)) => Ok((prime.get().clone().into(), degree)),
            Err(ff_ext::Error::NotPrime(_)) => {
                Err(Failure::value("the modulus must be a prime here, or a power of one"))
            }
            Err(other) => Err(other.into()),
        }
    })
}

impl Field {
    /// The size in bits.
    pub(crate) fn bits(&self) -> f64 {
        self.gf.order().bit_len() as f64
    }

    /// About the seconds of so many products.
    pub(crate) fn seconds(&self, products: f64) -> f64 {
        products * self.product
    }

    /// The time of work that is short in a small field, and of unknown length in any other.
    pub(crate) fn short_if_small(&self) -> f64 {
        if self.bits() <= 32.0 { 1e-3 } else { f64::INFINITY }
    }
}

#[pymethods]
impl Field {
    /// Without a polynomial, the field has this degree.
    #[new]
    fn new(
        py: Python<'_>,
        modulus: Natural,
        polynomial: Option<Polynomial>,
        degree: usize,
    ) -> PyResult<Self> {
        let seconds = setup_seconds(
            &modulus.0,
            polynomial.as_ref().map_or(degree as f64, Polynomial::degree),
        );
        let gf = Monitor::default().run_for(py, seconds, move |_| {
            let prime = prime(&modulus.0)?;
            match polynomial {
                None => Ok(Gf::new(&prime, degree)?),
                Some(Polynomial::Text(text)) => {
                    Gf::from_polynomial(&prime, &text).map_err(about("field"))
                }
                Some(Polynomial::Coefficients(terms)) => {
                    let base = Gf::prime(&prime);
                    let residues: Vec<_> =
                        terms.iter().map(|c| base.index(&base.reduce(&c.0))).collect();
                    Gf::with_modulus(&prime, &residues).map_err(about("field"))
                }
            }
        })?;
        let words = match gf.characteristic().bit_len() {
            _ if is_binary(&gf) => gf.degree().div_ceil(64),
            bits => gf.degree() * bits.div_ceil(64),
        };
        Ok(Self { gf, product: product_seconds(words as f64) })
    }

    /// The prime p.
    #[getter]
    fn characteristic(&self) -> Integer {
        self.gf.characteristic().clone().into()
    }

    /// The degree over the prime field.
    #[getter]
    fn degree(&self) -> usize {
        self.gf.degree()
    }

    /// The number of elements.
    #[getter]
    fn order(&self) -> Integer {
        self.gf.order().clone().into()
    }

    /// The name of the generator. A plain prime field has none.
    #[getter]
    fn name(&self) -> Option<&str> {
        self.gf.name()
    }

    /// The defining polynomial as text. A plain prime field has none.
    #[getter]
    fn polynomial(&self) -> Option<String> {
        self.gf.polynomial()
    }

    fn _modulus(&self) -> Vec<Integer> {
        self.gf.modulus().iter().cloned().map(Integer::from).collect()
    }

    /// The characteristic in decimal, however long.
    fn _prime_text(&self) -> String {
        self.gf.characteristic().to_string()
    }

    fn _equals(&self, other: &Self) -> bool {
        self.gf == other.gf
    }

    fn _element(this: &Bound<'_, Self>, given: Given, argument: &str) -> PyResult<FieldElement> {
        Ok(FieldElement::new(this, given.in_field(this.py(), &this.get().gf, argument)?))
    }

    fn _generator(this: &Bound<'_, Self>) -> FieldElement {
        FieldElement::new(this, this.get().gf.generator())
    }

    fn _of_index(this: &Bound<'_, Self>, index: Natural) -> FieldElement {
        FieldElement::new(this, this.get().gf.from_index(&index.0))
    }

    fn _of_bytes(this: &Bound<'_, Self>, bytes: &[u8]) -> PyResult<FieldElement> {
        Ok(FieldElement::new(this, this.get().gf.from_bytes(bytes).map_err(Failure::from)?))
    }

    fn _random(this: &Bound<'_, Self>, mut seed: Seed) -> FieldElement {
        FieldElement::new(this, this.get().gf.random(&mut seed.0))
    }
}

pub(crate) fn is_binary(field: &Gf) -> bool {
    *field.characteristic() == UBig::from(2u8)
}

/// An element of a field, as Python gives it. Coefficients are those of a polynomial in the generator.
pub(crate) enum Given {
    Own(Py<FieldElement>),
    Text(String),
    /// Coefficients, and their denominator.
    Fraction(Vec<Integer>, Integer),
    /// Coefficients, and the polynomial of the field that they come from.
    Foreign(Vec<Integer>, Vec<Integer>),
}

impl<'py> FromPyObject<'_, 'py> for Given {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyInt>() {
            return Ok(Self::Fraction(vec![object.extract()?], Integer(IBig::ONE)));
        }
        if let Ok(own) = object.cast::<FieldElement>() {
            return Ok(Self::Own(own.to_owned().unbind()));
        }
        if object.is_instance_of::<PyString>() {
            return Ok(Self::Text(object.extract()?));
        }
        let (terms, second): (_, Bound<'py, PyAny>) = object.extract()?;
        match second.is_instance_of::<PyInt>() {
            true => Ok(Self::Fraction(terms, second.extract()?)),
            false => Ok(Self::Foreign(terms, second.extract()?)),
        }
    }
}

/// An integer of so many digits in a binary field was most likely meant as the bits of an element.
const LONG_DIGITS: usize = 10;

pub(crate) fn warn(py: Python<'_>, text: String) -> PyResult<()> {
    // The warning names the first frame outside the package.
    let (mut frame, mut level) = (py.import("sys")?.call_method0("_getframe")?, 1);
    let is_ours = |frame: &Bound<'_, PyAny>| {
        let package = frame.getattr("f_globals").and_then(|names| names.get_item("__package__"));
        package.and_then(|name| name.eq("modpoly")).unwrap_or(false)
    };
    while is_ours(&frame) {
        (frame, level) = (frame.getattr("f_back")?, level + 1);
    }
    PyErr::warn(py, &py.get_type::<PyRuntimeWarning>(), &CString::new(text)?, level)
}

impl Given {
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
            Self::Own(_) | Self::Foreign(..) => false,
        }
    }

    pub(crate) fn in_field(self, py: Python<'_>, field: &Gf, argument: &str) -> PyResult<GfElem> {
        if is_binary(field) && field.degree() > 1 && self.has_long_integer() {
            let advice =
                "for the element with its bits, give a hex string, such as \"0x1b\" or hex(n)";
            warn(py, format!("{argument}: a long integer is reduced mod 2; {advice}"))?;
        }
        pool::enlist()?;
        Ok(self.convert(field).map_err(about(argument))?)
    }

    fn convert(self, field: &Gf) -> Result<GfElem, String> {
        let at_generator = |terms: &[Integer]| match terms {
            [Integer(constant)] => field.reduce(constant),
            _ => terms.iter().rev().fold(field.zero(), |sum, Integer(term)| {
                field.add(&field.mul(&sum, &field.generator()), &field.reduce(term))
            }),
        };
        match self {
            Self::Own(own) => {
                let (from, value) = (own.get().gf(), &own.get().value);
                if from == field {
                    return Ok(value.clone());
                }
                // A constant means the same in every extension.
                let constant =
                    Some(from.index(value)).filter(|index| index < from.characteristic());
                let constant = constant.filter(|_| from.characteristic() == field.characteristic());
                constant.map(|index| field.from_index(&index)).ok_or_else(|| {
                    format!("the element lies in {from}, and no element is mapped into another field, here {field}")
                })
            }
            Self::Text(text) => {
                text::parse_element(field, &text).map_err(|error| error.to_string())
            }
            Self::Fraction(terms, _) if terms.len() > 1 && field.name().is_none() => {
                Err("a list of coefficients needs `field`".into())
            }
            Self::Fraction(terms, Integer(denominator)) if denominator == IBig::ONE => {
                Ok(at_generator(&terms))
            }
            Self::Fraction(terms, Integer(denominator)) => field
                .div(&at_generator(&terms), &field.reduce(&denominator))
                .ok_or_else(|| "the modulus divides the denominator".into()),
            Self::Foreign(terms, polynomial) if field.is_zero(&at_generator(&polynomial)) => {
                Ok(at_generator(&terms))
            }
            Self::Foreign(..) => {
                Err("the element's own field has another polynomial than `field`; leave \
                                      `field` out to work in the element's"
                    .into())
            }
        }
    }
}

/// All of them in the field.
pub(crate) fn all_in_field(
    field: &Bound<'_, Field>,
    given: Vec<Given>,
    argument: &str,
) -> PyResult<Vec<GfElem>> {
    given.into_iter().map(|one| one.in_field(field.py(), &field.get().gf, argument)).collect()
}
