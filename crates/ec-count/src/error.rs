//! The crate's error type.

use ff_ext::{ErrorKind, IBig, UBig};

/// Why a request was refused, or failed while it ran.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A stated size limit is exceeded.
    #[error("the {what} is above the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        what: &'static str,
        /// The largest value allowed.
        limit: u64,
    },
    /// The field is too large for the points of a general curve to be counted.
    #[error(
        "points are counted over fields of at most {limit} bits in this characteristic; beyond \
         that the curve must be supersingular, have CM of class number 1, or have its j in a \
         subfield within the limit"
    )]
    #[non_exhaustive]
    FieldTooLarge {
        /// The largest size allowed, in bits.
        limit: usize,
    },
    /// No curve meets the conditions of a search or of the CM method. The text gives the reason
    /// and the way out.
    #[error("no such curve: {0}")]
    NoSuchCurve(&'static str),
    /// No curve with the given discriminant and prime has the given order.
    #[error("no such curve: with this D and P the order is {}", alternatives(orders))]
    #[non_exhaustive]
    NoSuchTwist {
        /// The orders that do occur, ascending.
        orders: Vec<UBig>,
    },
    /// The CM method was given only an order, and [`ff_ext::factor`] could not factor it.
    #[error(
        "D and P are found from the factors of the order, and two of its prime factors are too \
         large to separate; give D and P, or use an order with at most one large prime factor"
    )]
    OrderNotFactored,
    /// The CM method was given a prime and an order, and their discriminant is too large.
    #[error(
        "the CM method cannot reach this order over this prime: {reason}; leave the prime out, and one is chosen"
    )]
    #[non_exhaustive]
    DiscriminantOutOfReach {
        /// The fundamental discriminant, if it was found.
        discriminant: Option<IBig>,
        /// What is known of it, and the limit.
        reason: String,
    },
    /// The degree of a random isogeny is not prime, or that of a rational one is below 2.
    #[error("the degree {0} is not prime; {advice}", advice = for_degree(*.0))]
    DegreeNotPrime(u64),
    /// The kernel of a rational isogeny has to be found from its points, and their field is above
    /// [`limits::KERNEL_FIELD_BITS`](crate::limits::KERNEL_FIELD_BITS).
    #[error(
        "in so small a characteristic the kernel of this curve is found from its points, which \
         need an extension of degree {degree}; the limit over this field is degree {limit}"
    )]
    #[non_exhaustive]
    KernelFieldTooLarge {
        /// The degree over the curve's field.
        degree: u64,
        /// The largest degree allowed over that field.
        limit: u64,
    },
    /// The torsion of a curve could not be found.
    #[error(transparent)]
    Torsion(isogeny_torsion::Error),
    /// The system would not start the threads.
    #[error("cannot start the threads: {0}; ask for fewer")]
    Threads(String),
    /// A field could not be built, or an operation in it was refused.
    #[error(transparent)]
    Field(ff_ext::Error),
    /// An operation on a curve was refused.
    #[error(transparent)]
    Curve(ec_weierstrass::Error),
    /// A modular polynomial could not be computed, memory is short, or a work directory fails.
    #[error(transparent)]
    Modular(modpoly::Error),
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
            Self::Limit { .. }
            | Self::FieldTooLarge { .. }
            | Self::KernelFieldTooLarge { .. }
            | Self::DiscriminantOutOfReach { .. }
            | Self::OrderNotFactored => ErrorKind::Limit,
            Self::Threads(_) => ErrorKind::System,
            Self::CheckFailed(_) => ErrorKind::Internal,
            Self::Field(error) => error.kind(),
            Self::Curve(error) => error.kind(),
            Self::Torsion(error) => error.kind(),
            Self::Modular(error) => error.kind(),
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }
}

fn for_degree(degree: u64) -> &'static str {
    match degree {
        0 => "no isogeny has that degree, so use 2, 3, 5, …",
        1 => "those isogenies are the isomorphisms, so use 2, 3, 5, …",
        _ => "compose isogenies of its prime factors",
    }
}

/// `1, 2 or 3`.
fn alternatives(numbers: &[UBig]) -> String {
    let words: Vec<_> = numbers.iter().map(UBig::to_string).collect();
    let (others, last) = words.split_at(words.len().saturating_sub(1));
    format!("{} or {}", others.join(", "), last.concat())
}

ff_ext::__errors_from_below!(
    Field(ff_ext),
    Curve(ec_weierstrass),
    Torsion(isogeny_torsion),
    Modular(modpoly)
);
