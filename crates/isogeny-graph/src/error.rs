//! The crate's error type.

use ff_ext::ErrorKind;

/// Why a request was refused, or failed while it ran.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One of the [`limits`](crate::limits) is exceeded.
    #[error("the {what} is above the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        what: &'static str,
        /// The largest value allowed.
        limit: u64,
    },
    /// The degree of a step is not prime.
    #[error("the level {0} is not prime; use 2, 3, 5, …")]
    LevelNotPrime(u64),
    /// The degree of a volcano or of a path has the characteristic as a factor.
    #[error(
        "the characteristic divides the degree, and those steps are Frobenius and its dual; use other primes"
    )]
    CharacteristicInDegree,
    /// A path of degree 0 is asked for.
    #[error("no isogeny has degree 0; use a positive degree")]
    ZeroDegree,
    /// The previous j of a walk is no root of Φ(j, Y).
    #[error("the previous j is not a neighbour of the first; give a root of Φ(j, Y), or none")]
    NotNeighbour,
    /// A digit names a choice that its step does not have.
    #[error(
        "step {step} has {choices} choices, numbered from 0, and its digit is {digit}; use a smaller one"
    )]
    #[non_exhaustive]
    NoSuchChoice {
        /// The step, from 1.
        step: usize,
        /// Its digit.
        digit: u64,
        /// The number of its choices.
        choices: usize,
    },
    /// A walk cannot go on without turning back.
    #[error(
        "step {step} has no choice in this field that does not turn back; take fewer steps, or use a larger field"
    )]
    #[non_exhaustive]
    DeadEnd {
        /// The step, from 1.
        step: usize,
    },
    /// The job is for ordinary curves.
    #[error(
        "the curve is supersingular, and only an ordinary one has {0}; `graph` and `isogenous` serve supersingular curves"
    )]
    Supersingular(&'static str),
    /// The job needs the endomorphism ring, and that could not be found.
    #[error("the endomorphism ring is needed, and is not known: {0}")]
    RingUnknown(&'static str),
    /// A path of j-invariants does not belong to an isogeny from this curve over its field.
    #[error(
        "the path is not that of an isogeny from this curve over its field; begin on a twist with the first j, or use a larger field"
    )]
    NotRational,
    /// A name is not that of a key or of a format. The text lists those that are.
    #[error("{0}")]
    UnknownName(String),
    /// A field could not be built, or an operation in it was refused.
    #[error(transparent)]
    Field(ff_ext::Error),
    /// An operation on a curve was refused.
    #[error(transparent)]
    Curve(ec_weierstrass::Error),
    /// An operation on a quadratic order was refused.
    #[error(transparent)]
    Order(quadratic_order::Error),
    /// A modular polynomial could not be computed, memory is short, or writing failed.
    #[error(transparent)]
    Modular(modpoly::Error),
    /// Points could not be counted, or a kernel could not be found.
    #[error(transparent)]
    Count(ec_count::Error),
    /// The control's token was triggered.
    #[error("cancelled")]
    Cancelled,
    /// A result failed its own check and was withheld. This is a fault in the software or the
    /// hardware, never in the input.
    #[error("internal check failed: {0}")]
    CheckFailed(&'static str),
}

impl Error {
    /// What sort of trouble this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Limit { .. } | Self::RingUnknown(_) => ErrorKind::Limit,
            Self::CheckFailed(_) => ErrorKind::Internal,
            Self::Field(error) => error.kind(),
            Self::Curve(error) => error.kind(),
            Self::Order(error) => error.kind(),
            Self::Modular(error) => error.kind(),
            Self::Count(error) => error.kind(),
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }

    /// `value`, if it is within the limit.
    pub(crate) fn within(
        what: &'static str,
        value: impl TryInto<usize>,
        limit: usize,
    ) -> Result<usize, Self> {
        let value = value.try_into().ok().filter(|&value| value <= limit);
        value.ok_or(Self::Limit { what, limit: limit as u64 })
    }
}

ff_ext::__errors_from_below!(
    Field(ff_ext),
    Curve(ec_weierstrass),
    Order(quadratic_order),
    Modular(modpoly),
    Count(ec_count)
);
