//! The crate's error type.

use ff_ext::ErrorKind;

/// Why a request was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The level ℓ is not prime.
    #[error("the level {0} is not prime")]
    LevelNotPrime(u64),
    /// The level is above what the call can handle.
    #[error("the level is above the limit of {limit}")]
    #[non_exhaustive]
    LevelTooLarge {
        /// The largest level allowed.
        limit: u64,
    },
    /// The level is the characteristic, so `E[ℓ]` does not have rank 2.
    #[error("the level {0} equals the characteristic, and the two must be distinct primes")]
    CharacteristicIsLevel(u64),
    /// A j-invariant that has to be supersingular is not.
    #[error("the j-invariant is ordinary, and Algorithm 1 needs a supersingular one")]
    Ordinary,
    /// A field that has to be F_p² has this degree instead.
    #[error("the field has degree {0} over its prime field, and F_p² is needed")]
    NotQuadratic(usize),
    /// A point is not on the curve, or does not have the order that the call needs.
    #[error("the point is not a point of order {0} on the curve")]
    WrongPointOrder(u64),
    /// The field of the torsion is above [`Options::max_field_bits`](crate::Options::max_field_bits).
    #[error(
        "the {level}-torsion needs an extension of degree {}{degree}, which is too large: the \
         limit over this field is degree {max_degree}",
        if *exact { "" } else { "at least " }
    )]
    #[non_exhaustive]
    ExtensionTooLarge {
        /// The level ℓ.
        level: u64,
        /// The degree over the curve's field.
        degree: u64,
        /// If not, the true degree is a multiple of `degree`: for a prime ℓ, once or ℓ times.
        exact: bool,
        /// The largest degree allowed over the curve's field.
        max_degree: u64,
    },
    /// An operation on a curve was refused.
    #[error(transparent)]
    Curve(ec_weierstrass::Error),
    /// An operation in a field was refused.
    #[error(transparent)]
    Field(ff_ext::Error),
    /// The field is too large for counting points, and no order is attached to the curve: see
    /// [`Curve::with_order`](ec_weierstrass::Curve::with_order).
    #[error(
        "the torsion depends on the number of points, and the field is above the limit of {limit} \
         bits for counting them; supply the order of the curve"
    )]
    #[non_exhaustive]
    OrderNeeded {
        /// The size in bits of the largest field over which points are counted.
        limit: usize,
    },
    /// The characteristic divides the level n, so `E[n]` is not (Z/n)².
    #[error("the level {0} is a multiple of the characteristic, and must be prime to it")]
    CharacteristicDividesLevel(u64),
    /// The [`CancelToken`](ff_ext::control::CancelToken) was triggered.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// What sort of trouble this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::LevelTooLarge { .. }
            | Self::ExtensionTooLarge { .. }
            | Self::OrderNeeded { .. } => ErrorKind::Limit,
            Self::Field(error) => error.kind(),
            Self::Curve(error) => error.kind(),
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }
}

ff_ext::__errors_from_below!(Field(ff_ext), Curve(ec_weierstrass));
