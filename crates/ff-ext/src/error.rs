//! The crate's error type.

use alloc::{format, string::String, vec::Vec};

use dashu_int::{UBig, ops::BitTest};

/// Why an operation was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number that has to be prime is not.
    #[error("{} is not prime", brief(.0))]
    NotPrime(UBig),
    /// The modulus is 0 or 1.
    #[error("a modulus must be at least 2")]
    ModulusTooSmall,
    /// The modulus is too large for the chosen type.
    #[error("the modulus has {bits} bits, above the limit of {limit}")]
    #[non_exhaustive]
    ModulusTooLarge {
        /// Its size.
        bits: usize,
        /// The largest size allowed.
        limit: usize,
    },
    /// The chosen type works in Montgomery form, which has no even moduli.
    #[error("this field type needs an odd prime")]
    EvenModulus,
    /// Vector lanes do not work modulo this number.
    #[error("vector lanes need an odd prime below 2^{bits}, not {modulus}")]
    #[non_exhaustive]
    UnsupportedLaneModulus {
        /// The number.
        modulus: u64,
        /// The limit on its size.
        bits: u32,
    },
    /// The degree of a field or polynomial is above the limit.
    #[error("the degree is above the limit of {limit}")]
    #[non_exhaustive]
    DegreeTooLarge {
        /// The largest degree allowed here.
        limit: usize,
    },
    /// A defining polynomial is constant, or an extension of degree 0 was asked for.
    #[error("an extension or a defining polynomial must have degree at least 1")]
    ConstantModulus,
    /// A defining polynomial does not have the degree that the field type needs.
    #[error("the defining polynomial has degree {found}, not {expected}")]
    #[non_exhaustive]
    WrongDegree {
        /// The degree that the type needs.
        expected: usize,
        /// The degree of the polynomial.
        found: usize,
    },
    /// A defining polynomial does not have leading coefficient 1.
    #[error("the field polynomial is not monic")]
    NotMonic,
    /// A defining polynomial has a proper factor.
    #[error("the field polynomial is reducible, so it does not define a field")]
    Reducible,
    /// A divisor is zero, or it or its leading coefficient is not a unit.
    #[error("division by zero or by a zero divisor")]
    NotInvertible,
    /// The zero polynomial has no list of roots or factors.
    #[error("the polynomial is zero, so every element is a root")]
    ZeroPolynomial,
    /// Zero has no factorisation and no multiplicative order.
    #[error("zero has no factorisation and no multiplicative order")]
    Zero,
    /// Two interpolation points are equal.
    #[error("the interpolation points are not distinct")]
    RepeatedPoint,
    /// A slice does not have the length that the call needs.
    #[error("expected {expected} entries, found {found}")]
    #[non_exhaustive]
    WrongLength {
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// A composite number was not split within the bounded effort of [`factor`](crate::factor).
    #[error("could not factor {}: its prime factors are too large", brief(.0))]
    Unfactored(UBig),
    /// One field does not embed in another.
    #[error(
        "no embedding: the characteristics must be equal, and the first degree divide the second"
    )]
    NotASubfield,
    /// A text is not an expression.
    #[error("expected {expected} {}", location(*.position, *.found))]
    #[non_exhaustive]
    Syntax {
        /// Where, in characters from 1.
        position: usize,
        /// What could have stood there.
        expected: &'static str,
        /// What did, unless the text had ended.
        found: Option<char>,
    },
    /// An expression holds a name that means nothing in its ring.
    #[error("unknown name '{name}': {}", alternatives(.known))]
    #[non_exhaustive]
    UnknownName {
        /// The name.
        name: String,
        /// The names that could have stood there.
        known: Vec<String>,
    },
    /// A name for a variable is malformed, or already names a generator of the base field.
    #[error("'{0}' cannot name a variable: use a letter that the base field does not use")]
    InvalidName(String),
    /// An expression has too many levels of brackets or exponents.
    #[error("brackets and exponents are nested deeper than the limit of {limit}")]
    #[non_exhaustive]
    NestedTooDeeply {
        /// The greatest depth allowed.
        limit: usize,
    },
    /// An integer in an expression is too large.
    #[error("the number is above the limit of {limit} bits")]
    #[non_exhaustive]
    NumberTooLarge {
        /// The largest size allowed, in bits.
        limit: usize,
    },
    /// An expression holds too many large products and powers.
    #[error("the products and powers are together above the limit of {limit} bits")]
    #[non_exhaustive]
    ExpressionTooLarge {
        /// The largest total allowed, in bits.
        limit: usize,
    },
    /// A division of integers leaves a remainder.
    #[error("the value is not an integer")]
    NotAnInteger,
    /// A division of polynomials leaves a remainder.
    #[error("the value is not a polynomial")]
    NotAPolynomial,
    /// An expression holds `Mod(a, m)`, and m is not zero in the ring in which it is read.
    #[error("Mod(a, m) has no value here: m must be a multiple of the modulus in use")]
    ForeignResidue,
    /// A number is negative where it must not be.
    #[error("the number must not be negative")]
    Negative,
    /// A number, or the bytes of one, is not the index of an element.
    #[error(
        "the number is not the canonical encoding of an element: it must be below their number"
    )]
    NotCanonical,
    /// A randomised search used up its attempts, which has negligible probability.
    #[error("the search for {0} ran out of attempts")]
    SearchFailed(&'static str),
    /// The [`CancelToken`](crate::control::CancelToken) was triggered.
    #[error("cancelled")]
    Cancelled,
}

/// What sort of trouble an error is, for this crate and those that are built on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or asks for what does not exist.
    Invalid,
    /// The input is above a stated limit, however large the machine.
    Limit,
    /// The job does not fit in this machine's memory.
    Memory,
    /// The system failed to read, to write, or to start threads.
    System,
    /// The [`CancelToken`](crate::control::CancelToken) was triggered.
    Cancelled,
    /// A fault in the software or the hardware, never in the input.
    Internal,
}

impl ErrorKind {
    /// Whether the request was turned down, and did not fail while it ran.
    pub fn is_refusal(self) -> bool {
        matches!(self, Self::Invalid | Self::Limit | Self::Memory)
    }
}

impl Error {
    /// What sort of trouble this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::ModulusTooLarge { .. }
            | Self::DegreeTooLarge { .. }
            | Self::NestedTooDeeply { .. }
            | Self::NumberTooLarge { .. }
            | Self::ExpressionTooLarge { .. }
            | Self::Unfactored(_) => ErrorKind::Limit,
            Self::SearchFailed(_) => ErrorKind::Internal,
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }
}

crate::__errors_from_below!();

/// A number, or its size if it would not fit on a line.
fn brief(n: &UBig) -> String {
    match n.bit_len() {
        0..=256 => format!("{n}"),
        bits => format!("the {bits}-bit number"),
    }
}

fn location(position: usize, found: Option<char>) -> String {
    found.map_or("at the end of the text".into(), |c| {
        format!("at character {position}, found {c:?}")
    })
}

fn alternatives(known: &[String]) -> String {
    match known {
        [] => "only numbers are allowed here".into(),
        _ => format!("expected '{}'", known.join("' or '")),
    }
}

/// `From` for the errors of the crates below, each into its variant of the caller's `Error`. A
/// cancellation stays one on its way up.
#[doc(hidden)]
#[macro_export]
macro_rules! __errors_from_below {
    ($($variant:ident($library:ident)),*) => {
        impl From<$crate::control::Cancelled> for Error {
            fn from(_: $crate::control::Cancelled) -> Self {
                Self::Cancelled
            }
        }

        $(impl From<$library::Error> for Error {
            fn from(error: $library::Error) -> Self {
                match error {
                    $library::Error::Cancelled => Self::Cancelled,
                    other => Self::$variant(other),
                }
            }
        })*
    };
}
