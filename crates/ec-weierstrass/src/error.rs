//! The crate's error type.

use ff_ext::ErrorKind;

/// Why an operation was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The equation has discriminant 0.
    #[error("the curve is singular: its discriminant is 0")]
    Singular,
    /// A list of coefficients has neither two nor five entries.
    #[error("a curve is a4,a6 or a1,a2,a3,a4,a6 or [j]: expected 2 or 5 coefficients, found {0}")]
    CoefficientCount(usize),
    /// A point does not satisfy the equation of the curve.
    #[error("the point is not on the curve")]
    NotOnCurve,
    /// A number given as a multiple of the order of a point is 0, or does not kill the point.
    #[error("the given number is not a positive multiple of the order of the point")]
    NotTorsion,
    /// A number given as the order of a curve is not.
    #[error("the given order is not the number of points on the curve")]
    WrongOrder,
    /// The roots of a polynomial are not the x-coordinates of a subgroup, each once.
    #[error("the roots of the polynomial are not the x-coordinates of a subgroup, each once")]
    NotAKernel,
    /// One map does not end on the curve where the next begins.
    #[error("the codomain of the first map is not the domain of the second")]
    NotComposable,
    /// A change of coordinates has u = 0.
    #[error("a change of coordinates needs u ≠ 0")]
    ZeroScale,
    /// One of the [`limits`](crate::limits) is exceeded.
    #[error("the {what} is above the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        what: &'static str,
        /// The largest value allowed.
        limit: usize,
    },
    /// An operation in the field, or on an integer, was refused.
    #[error(transparent)]
    Field(ff_ext::Error),
    /// The dual of Frobenius on an ordinary curve is too large to be written down.
    #[error(
        "the dual of Frobenius on an ordinary curve is separable of degree p, and p is above the \
         limit of {limit}; to map a point, take p-th roots of its coordinates and multiply it by p"
    )]
    #[non_exhaustive]
    FrobeniusDualTooLarge {
        /// The largest characteristic allowed.
        limit: usize,
    },
    /// Multiplication by 0 is asked for as an isogeny.
    #[error("multiplication by 0 is not an isogeny")]
    ZeroMap,
    /// The n of a Tate pairing does not divide q − 1.
    #[error(
        "the Tate pairing needs n to divide q − 1; move the curve to an extension that has the \
         n-th roots of unity"
    )]
    NoRootsOfUnity,
    /// Some point of order dividing n is not defined over the field, or the characteristic divides n.
    #[error(
        "the field does not hold n² points that n kills; n must divide the second number of the \
         group structure, so use a smaller n or a larger field"
    )]
    TorsionNotRational,
    /// The curve has no Montgomery or Edwards model over its field. The text says why.
    #[error("there is no Montgomery or Edwards model: {0}")]
    NoModel(&'static str),
    /// The coefficients of a Montgomery or Edwards model are too few or too many.
    #[error("a Montgomery curve is A or A,B, and an Edwards curve is A,D: found {0} coefficients")]
    ModelCoefficientCount(usize),
    /// The [`CancelToken`](ff_ext::control::CancelToken) was triggered.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// What sort of trouble this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Limit { .. } | Self::FrobeniusDualTooLarge { .. } => ErrorKind::Limit,
            Self::Field(error) => error.kind(),
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }

    /// Refuses a `value` above `limit`.
    pub(crate) fn check_limit(what: &'static str, value: usize, limit: usize) -> Result<(), Self> {
        if value > limit { Err(Self::Limit { what, limit }) } else { Ok(()) }
    }
}

ff_ext::__errors_from_below!(Field(ff_ext));
