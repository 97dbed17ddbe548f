//! What can be wrong with a table.

use crate::Invariant;

/// Why a file or stream does not hold a table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// There is no term at all.
    #[error(
        "no table found: give lines `[i,j] c`, a polynomial, a list of terms, or a file that modpoly wrote"
    )]
    Empty,
    /// A line cannot be read.
    #[error("line {line}: {problem}")]
    #[non_exhaustive]
    Syntax {
        /// The line, from 1.
        line: u64,
        /// What was expected there.
        problem: String,
    },
    /// A stated size limit is exceeded.
    #[error("line {line}: the {what} is above the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// The line, from 1.
        line: u64,
        /// What is too large.
        what: &'static str,
        /// The largest value allowed.
        limit: u64,
    },
    /// Compressed data expands as no table does.
    #[error("the data expands above the limit of {limit} times its size; decompress it first")]
    #[non_exhaustive]
    CompressionBomb {
        /// The largest ratio allowed.
        limit: u64,
    },
    /// The format's version is not one that this release knows.
    #[error("version {0} of this format needs a later release of modpoly")]
    UnknownVersion(u64),
    /// Compressed or binary data ends early, or fails its checksum.
    #[error("the file is cut off or damaged: {0}")]
    Damaged(String),
    /// The lines end before the polynomial does.
    #[error(
        "line {line}: the table ends here and is not the whole polynomial; the file is cut off or damaged"
    )]
    #[non_exhaustive]
    CutOff {
        /// The last line with a term.
        line: u64,
    },
    /// The table lacks terms or its final newline, and is not the polynomial that it appears to be.
    #[error(
        "line {line}: the table ends here and is not the modular polynomial of level {level}, invariant \
         {invariant}; it is cut off, lacks a line, or has a wrong coefficient"
    )]
    #[non_exhaustive]
    Incomplete {
        /// The last line with a term.
        line: u64,
        /// The level that it appears to have.
        level: u64,
        /// The invariant that it appears to have.
        invariant: Invariant,
    },
    /// The table has little in common with the polynomial that it appears to be.
    #[error(
        "the table is not the modular polynomial of level {level}, invariant {invariant}; it may be \
         intact, and belong to a function that modpoly does not know"
    )]
    #[non_exhaustive]
    Unrecognised {
        /// The level that it appears to have.
        level: u64,
        /// The invariant that it appears to have.
        invariant: Invariant,
    },
    /// Two lines give different coefficients to one term, or to a term and its mirror image.
    #[error("line {line}: the coefficient of [{i},{j}] disagrees with line {earlier}")]
    #[non_exhaustive]
    Conflict {
        /// The later line.
        line: u64,
        /// The earlier line.
        earlier: u64,
        /// The exponent of X on the later line.
        i: usize,
        /// The exponent of Y on the later line.
        j: usize,
    },
    /// A term rules out every modular polynomial that the table could be.
    #[error("line {line}: {problem}")]
    #[non_exhaustive]
    Shape {
        /// The line of the term.
        line: u64,
        /// What is wrong with it.
        problem: String,
    },
    /// The table is a known polynomial, but not one that a [`Job`](crate::Job) computes.
    #[error("this is {what}; modpoly does not verify or convert such tables")]
    #[non_exhaustive]
    Foreign {
        /// What it is.
        what: String,
    },
    /// The table is of another invariant than the one asked for.
    #[error("the table is of invariant {found}, not {wanted}")]
    #[non_exhaustive]
    WrongInvariant {
        /// The table's invariant.
        found: Invariant,
        /// The one asked for.
        wanted: Invariant,
    },
}

impl TableError {
    /// Whether the data is a table, and a wrong or incomplete one, as opposed to something unreadable.
    pub fn is_wrong_table(&self) -> bool {
        !matches!(
            self,
            Self::Empty
                | Self::Syntax { .. }
                | Self::Limit { .. }
                | Self::CompressionBomb { .. }
                | Self::UnknownVersion(_)
                | Self::Foreign { .. }
        )
    }
}
