//! The formats of tables, and their names.

use std::{fmt, path::Path, str::FromStr};

use super::compress::Codec;
use crate::Error;

/// A way to write a modular polynomial. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Lines `[i,j] c` with i ≥ j, as in Andrew Sutherland's tables.
    #[default]
    Sutherland,
    /// The bzip2 of lines `i j c`, as in David Kohel's database, which Sage reads.
    Kohel,
    /// A PARI/GP script whose value is the polynomial in x and y.
    Gp,
    /// A Sage script that defines `phi`.
    Sage,
    /// A Magma script that defines `phi`.
    Magma,
    /// Level, invariant, modulus and terms, with the large numbers as strings.
    Json,
    /// Compact binary, with level, invariant, modulus and a checksum.
    Bin,
}

impl Format {
    pub(super) const ALL: [Self; 7] =
        [Self::Sutherland, Self::Kohel, Self::Gp, Self::Sage, Self::Magma, Self::Json, Self::Bin];

    /// The format that a file's extension stands for, looking past `.gz`, `.bz2`, `.xz` and
    /// `.zst`: `m`, or a
    /// name or alias of the format.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        let name = if Codec::from_path(path).is_some() { path.file_stem()?.as_ref() } else { path };
        match name.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "m" | "mag" => Some(Self::Magma),
            other => other.parse().ok(),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Sutherland => "sutherland",
            Self::Kohel => "kohel",
            Self::Gp => "gp",
            Self::Sage => "sage",
            Self::Magma => "magma",
            Self::Json => "json",
            Self::Bin => "bin",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Takes any letter case, and the aliases `txt`, `text`, `dbz`, `pari`, `poly`, `sagemath` and
    /// `binary`.
    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let canonical = match lower.as_str() {
            "txt" | "text" => "sutherland",
            "dbz" => "kohel",
            "pari" | "pari/gp" | "poly" => "gp",
            "sagemath" => "sage",
            "binary" => "bin",
            other => other,
        };
        Self::ALL.into_iter().find(|format| format.name() == canonical).ok_or_else(|| {
            Error::InvalidArgument(format!(
                "unknown format `{name}`: use sutherland, kohel, gp, sage, magma, json or bin"
            ))
        })
    }
}
