//! The crate's error type.

use std::path::{Path, PathBuf};

use ff_ext::{ErrorKind, IBig, UBig};

use crate::{Invariant, Method, ground::TableError};

/// Why a request was refused, or failed while it ran.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The level is 0.
    #[error("the level must be at least 1")]
    ZeroLevel,
    /// The modulus is 0 or 1.
    #[error("the modulus must be at least 2")]
    ModulusTooSmall,
    /// Something known modulo one number is asked for modulo another that does not divide it.
    #[error("a polynomial modulo {known} has no meaning modulo {wanted}")]
    #[non_exhaustive]
    IncompatibleModulus {
        /// The polynomial's modulus.
        known: UBig,
        /// The modulus or characteristic that was asked for.
        wanted: UBig,
    },
    /// A number that has to be prime is not.
    #[error("the {what} {value} is not prime, and {needed_by} needs a prime")]
    #[non_exhaustive]
    NotPrime {
        /// The number's role, such as "level" or "modulus".
        what: &'static str,
        /// The number.
        value: UBig,
        /// What needs it to be prime, such as "method direct".
        needed_by: &'static str,
    },
    /// The characteristic equals the level where the two must differ.
    #[error("the modulus equals the level {level}, and {needed_by} needs two distinct primes")]
    #[non_exhaustive]
    CharacteristicIsLevel {
        /// The level.
        level: u64,
        /// What needs them to differ.
        needed_by: &'static str,
    },
    /// Algorithm 2 has too few points to interpolate: S(p) < ℓ + 1.
    #[error(
        "there are only S({prime}) = {count} supersingular j-invariants, and method direct needs \
         ℓ+1 = {}; use method auto or crt", level + 1
    )]
    #[non_exhaustive]
    TooFewSupersingular {
        /// The characteristic p.
        prime: UBig,
        /// S(p).
        count: u64,
        /// The level ℓ.
        level: u64,
    },
    /// The invariant has no modular polynomial of this level.
    #[error("invariant {invariant} has no level {level}: {reason}")]
    #[non_exhaustive]
    NoSuchLevel {
        /// The invariant.
        invariant: Invariant,
        /// The level.
        level: u64,
        /// Which levels it has, and why.
        reason: &'static str,
    },
    /// The method that was asked for does not cover the request.
    #[error("method {method} {reason}; use method auto")]
    #[non_exhaustive]
    MethodDoesNotApply {
        /// The method.
        method: Method,
        /// What it needs.
        reason: &'static str,
    },
    /// The number is not a negative discriminant.
    #[error("{0} is not a discriminant: it must be negative, and 0 or 1 mod 4")]
    NotDiscriminant(IBig),
    /// An argument makes no sense with the others.
    #[error("{0}")]
    InvalidArgument(String),
    /// A stated size limit is exceeded.
    #[error("the {what} is above the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is too large.
        what: &'static str,
        /// The largest value allowed.
        limit: u64,
    },
    /// The job does not fit in memory.
    #[error("this needs about {} MB of memory and {} MB is available{advice}", needed >> 20, available >> 20)]
    #[non_exhaustive]
    Memory {
        /// The estimated need, in bytes.
        needed: u64,
        /// What the process may use, in bytes.
        available: u64,
        /// The way out, if there is one, beginning with a semicolon.
        advice: &'static str,
    },
    /// A table would be stored under a level and an invariant that are not its own.
    #[error(
        "the table is not the modular polynomial of level {level}, invariant {invariant}, so it \
         cannot carry that label; use a format without one, such as sutherland"
    )]
    #[non_exhaustive]
    FalseLabel {
        /// The level that it appears to have.
        level: u64,
        /// The invariant that it appears to have.
        invariant: Invariant,
    },
    /// The work directory holds the checkpoints of a different job.
    #[error("{} belongs to another job ({found}); use an empty directory", path.display())]
    #[non_exhaustive]
    ForeignWorkdir {
        /// The directory.
        path: PathBuf,
        /// The job that it belongs to.
        found: String,
    },
    /// A field could not be built, or an operation in it was refused.
    #[error(transparent)]
    Field(ff_ext::Error),
    /// Algorithm 1 refused its input.
    #[error(transparent)]
    Torsion(isogeny_torsion::Error),
    /// An operation on a curve was refused.
    #[error(transparent)]
    Curve(ec_weierstrass::Error),
    /// A table is malformed.
    #[error(transparent)]
    Table(#[from] TableError),
    /// Reading or writing a stream failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Reading or writing a named file failed.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    File {
        /// The file or directory.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
    /// The [`CancelToken`](crate::CancelToken) was triggered.
    #[error("cancelled")]
    Cancelled,
    /// A result failed its own check and was withheld. This is a fault in the software or the
    /// hardware, never in the input.
    #[error("internal check failed: {0}")]
    CheckFailed(&'static str),
    /// The function is no class invariant for this discriminant.
    #[error(
        "invariant {invariant} has no class polynomial at D = {discriminant}: {reason}; use weber or j"
    )]
    #[non_exhaustive]
    NoClassPolynomial {
        /// The function.
        invariant: Invariant,
        /// D.
        discriminant: IBig,
        /// The condition on D that fails.
        reason: String,
    },
}

impl Error {
    /// Names the file in which the system reported an error.
    pub(crate) fn at(path: &Path) -> impl Fn(std::io::Error) -> Self + '_ {
        move |source| Self::File { path: path.to_owned(), source }
    }

    /// Names the file, if this is the error of a stream.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        match self {
            Self::Io(source) => Self::at(path)(source),
            other => other,
        }
    }

    /// What sort of trouble this is.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Limit { .. } | Self::Table(TableError::Limit { .. }) => ErrorKind::Limit,
            Self::Memory { .. } => ErrorKind::Memory,
            Self::Io(_) | Self::File { .. } => ErrorKind::System,
            Self::CheckFailed(_) => ErrorKind::Internal,
            Self::Field(error) => error.kind(),
            Self::Curve(error) => error.kind(),
            Self::Torsion(error) => error.kind(),
            Self::Cancelled => ErrorKind::Cancelled,
            _ => ErrorKind::Invalid,
        }
    }

    /// Whether the request was at fault, and not the machine or the software.
    pub fn is_refusal(&self) -> bool {
        self.kind().is_refusal()
    }
}

ff_ext::__errors_from_below!(Field(ff_ext), Curve(ec_weierstrass), Torsion(isogeny_torsion));
