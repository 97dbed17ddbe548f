//! The crate's error type.

use ff_ext::control::Cancelled;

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
    /// A field could not be built, or an operation in it was refused.
    #[error(transparent)]
    Field(ff_ext::Error),
    /// An operation on a curve was refused.
    #[error(transparent)]
    Curve(ec_weierstrass::Error),
    /// A modular polynomial could not be computed.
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

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// A cancellation stays one on its way up.
macro_rules! from_below {
    ($($variant:ident($library:ident)),*) => {$(
        impl From<$library::Error> for Error {
            fn from(error: $library::Error) -> Self {
                match error {
                    $library::Error::Cancelled => Self::Cancelled,
                    other => Self::$variant(other),
                }
            }
        }
    )*};
}

from_below!(Field(ff_ext), Curve(ec_weierstrass), Modular(modpoly));
