//! The crate's error type.

use dashu_int::{IBig, UBig};
use ff_ext::ErrorKind;

/// Why a request was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is not the discriminant of an imaginary quadratic order.
    #[error("{0} is not a discriminant: use a negative number that is 0 or 1 modulo 4")]
    NotDiscriminant(IBig),
    /// A form takes values that are not positive.
    #[error("the form is not positive definite: it needs a > 0 and b² < 4ac")]
    NotPositiveDefinite,
    /// The coefficients of a form have a common factor.
    #[error("the form is not primitive: divide a, b and c by their common factor")]
    NotPrimitive,
    /// Two forms belong to different orders.
    #[error("the forms have different discriminants; compose forms of one discriminant")]
    DifferentDiscriminants,
    /// The named number is 0.
    #[error("the {0} is 0; it must be at least 1")]
    Zero(&'static str),
    /// This composite part of a discriminant or a norm was not split by [`ff_ext::factor`].
    #[error(
        "the factors of the discriminant or norm are needed, and two of them are too large to \
         separate; use a number with at most one large prime factor"
    )]
    Unfactored(UBig),
    /// One of the [`limits`](crate::limits) is exceeded.
    #[error("the {what} is above the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        what: &'static str,
        /// The largest value allowed.
        limit: u64,
    },
    /// The control's token was triggered.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// What sort of trouble this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Unfactored(_) | Self::Limit { .. } => ErrorKind::Limit,
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }

    /// `n` as a word, if it is within the limit.
    pub(crate) fn within(what: &'static str, n: &UBig, limit: u64) -> Result<u64, Self> {
        u64::try_from(n).ok().filter(|n| *n <= limit).ok_or(Self::Limit { what, limit })
    }
}

ff_ext::__errors_from_below!();
