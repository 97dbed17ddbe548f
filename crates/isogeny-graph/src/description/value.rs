//! The answers about a curve.

use std::fmt;

use dashu_int::{IBig, UBig};
use ec_weierstrass::Factors;
use ff_ext::{Gf, GfElem, Ring};

/// The value of a [`Key`](crate::Key). What rests on a number that was not factored is
/// [`Unknown`](Self::Unknown) or a bound, and never an [`Integer`](Self::Integer).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a curve has a dozen")]
pub enum Value {
    /// An element of this field.
    Element(Gf, GfElem),
    /// An integer.
    Integer(IBig),
    /// Yes or no.
    Boolean(bool),
    /// The n and m of Z/n × Z/m.
    Structure([UBig; 2]),
    /// Factors, of which some may be composite.
    Factors(Factors),
    /// An integer that is not known, but is a multiple of this.
    MultipleOf(UBig),
    /// An integer that is not known, but is greater than this.
    Above(UBig),
    /// Nothing is known.
    Unknown,
    /// There is no such thing: the embedding degree, if there is one point or the prime is p.
    Undefined,
}

impl Value {
    /// The integer, if it is one and is known.
    pub fn integer(&self) -> Option<&IBig> {
        if let Self::Integer(value) = self { Some(value) } else { None }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Element(field, value) => out.write_str(&field.format(value)),
            Self::Integer(value) => write!(out, "{value}"),
            Self::Boolean(value) => write!(out, "{value}"),
            Self::Structure([n, m]) => write!(out, "{n}, {m}"),
            Self::Factors(factors) => write!(out, "{factors}"),
            Self::MultipleOf(divisor) => write!(out, "unknown, a multiple of {divisor}"),
            Self::Above(bound) => write!(out, "unknown, above {bound}"),
            Self::Unknown => out.write_str("unknown"),
            Self::Undefined => out.write_str("none"),
        }
    }
}
