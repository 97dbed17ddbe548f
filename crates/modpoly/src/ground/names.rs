//! The names by which a method and a modular function are asked for.

use std::{fmt, str::FromStr};

use crate::{Error, Invariant, function::plain_name};

/// An algorithm. All give the same answer; one that is named is used or refused, never replaced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Whichever of the others is expected to be fastest. Covers every request.
    #[default]
    Auto,
    /// Charles and Lauter's Algorithms 1 and 2 at the caller's prime.
    Direct,
    /// Their Algorithm 2 at chosen primes, lifted by the Chinese remainder theorem.
    Crt,
    /// The polynomial of an eta quotient by transport along small isogenies, and those of γ₂ and j
    /// from Weber's by norms.
    Descent,
    /// Fourier expansions. The one method for composite levels, Atkin's functions and canonical
    /// polynomials.
    Qexp,
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Direct => "direct",
            Self::Crt => "crt",
            Self::Descent => "descent",
            Self::Qexp => "qexp",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Takes the names in any letter case, and aliases such as `q-expansion`.
impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match plain_name(name).as_str() {
            "auto" | "automatic" | "default" => Ok(Self::Auto),
            "direct" => Ok(Self::Direct),
            "crt" => Ok(Self::Crt),
            "descent" => Ok(Self::Descent),
            "qexp" | "qexpansion" | "fourier" => Ok(Self::Qexp),
            _ => Err(Error::InvalidArgument(format!(
                "unknown method `{name}`: use auto, direct, crt, descent or qexp"
            ))),
        }
    }
}

/// Takes the names in any letter case, and aliases such as `g2` and `f`.
impl FromStr for Invariant {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name).ok_or_else(|| {
            let mut names: Vec<_> = Self::ALL.iter().map(|invariant| invariant.name()).collect();
            let last = names.pop().unwrap_or_default();
            let others = names.join(", ");
            Error::InvalidArgument(format!("unknown invariant `{name}`: use {others} or {last}"))
        })
    }
}
