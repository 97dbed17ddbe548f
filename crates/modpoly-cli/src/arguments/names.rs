//! Arguments that are one of a few names: invariants, formats and shells.

use std::{ffi::OsStr, fmt::Display, str::FromStr};

use clap::{
    Arg,
    builder::{PossibleValue, TypedValueParser},
};
use clap_complete::Shell;
use isogeny_graph::Key;
use modpoly::{Invariant, io::Format};

/// Leaves the reading of a name to a function, and lists the main names in help and completions.
#[derive(Clone)]
pub(super) struct Names<T>(fn(&str) -> Result<T, String>, &'static [&'static str]);

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Names<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        self.0.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.1.iter().map(PossibleValue::new)))
    }
}

pub(super) fn one_of<T: FromStr<Err: Display>>(names: &'static [&'static str]) -> Names<T> {
    Names(|name| name.parse().map_err(|error: T::Err| error.to_string()), names)
}

pub(super) fn invariants() -> Names<Invariant> {
    static NAMES: std::sync::LazyLock<Vec<&str>> = std::sync::LazyLock::new(|| {
        Invariant::ALL.iter().map(|invariant| invariant.name()).collect()
    });
    one_of(&NAMES)
}

pub(super) fn keys() -> Names<Key> {
    static NAMES: std::sync::LazyLock<Vec<&str>> =
        std::sync::LazyLock::new(|| Key::ALL.iter().map(|key| key.name()).collect());
    one_of(&NAMES)
}

pub(super) fn table_formats() -> Names<Format> {
    one_of(&["sutherland", "kohel", "gp", "sage", "magma", "json", "bin"])
}

pub(super) fn polynomial_formats() -> Names<PolynomialFormat> {
    one_of(&["poly", "coeffs", "json"])
}

pub(super) fn shells() -> Names<Shell> {
    let parse = |name: &str| match name.to_lowercase().as_str() {
        "pwsh" => Ok(Shell::PowerShell),
        other => other.parse().map_err(|_| "use bash, zsh, fish, elvish or powershell".to_owned()),
    };
    Names(parse, &["bash", "zsh", "fish", "elvish", "powershell"])
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PolynomialFormat {
    Poly,
    Coeffs,
    Json,
}

impl FromStr for PolynomialFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name.to_lowercase().as_str() {
            "poly" | "polynomial" | "text" | "gp" | "pari" | "sage" | "magma" => Ok(Self::Poly),
            "coeffs" | "coefs" | "coefficients" => Ok(Self::Coeffs),
            "json" => Ok(Self::Json),
            _ => Err("use poly, coeffs or json"),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum IsogenyFormat {
    Text,
    Json,
    Kernels,
}

impl FromStr for IsogenyFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name.to_lowercase().as_str() {
            "text" | "txt" | "plain" => Ok(Self::Text),
            "json" => Ok(Self::Json),
            "kernels" => Ok(Self::Kernels),
            _ => Err("use text, json or kernels"),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum CurveFormat {
    Text,
    Json,
}

impl FromStr for CurveFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name.to_lowercase().as_str() {
            "text" | "txt" | "plain" => Ok(Self::Text),
            "json" => Ok(Self::Json),
            _ => Err("use text or json"),
        }
    }
}

/// The format of the whole graph, or none for the shape as text.
#[derive(Clone, Copy)]
pub(crate) struct VolcanoFormat(pub(crate) Option<isogeny_graph::VolcanoFormat>);

impl FromStr for VolcanoFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name.parse() {
            Ok(CurveFormat::Text) => Ok(Self(None)),
            _ => name.parse().map(Some).map(Self).or(Err("use text, json, dot or svg")),
        }
    }
}
