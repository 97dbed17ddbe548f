//! The arguments of the commands on curves.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use ff_ext::{IBig, UBig};

use super::names::{CurveFormat, IsogenyFormat, one_of};
use crate::numbers;

#[derive(Args)]
pub(crate) struct Field {
    /// The characteristic, a prime
    #[arg(long = "mod", value_name = "P", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: UBig,
    /// A monic irreducible polynomial modulo P, such as i^2+1
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub(crate) field: Option<String>,
}

#[derive(Args)]
#[group(id = "model", multiple = false)]
pub(crate) struct Curve {
    /// The coefficients a4,a6 or a1,a2,a3,a4,a6, or a j-invariant in square brackets
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    pub(crate) curve: Option<String>,
    /// The curve By² = x³ + Ax² + x, with B = 1 unless given
    #[arg(long, value_name = "A[,B]", allow_hyphen_values = true)]
    pub(crate) montgomery: Option<String>,
    /// The curve Ax² + y² = 1 + Dx²y²
    #[arg(long, value_name = "A,D", allow_hyphen_values = true)]
    pub(crate) edwards: Option<String>,
}

#[derive(Args)]
pub(crate) struct Checkpoints {
    /// Keep finished work in DIR, and resume from it
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) workdir: Option<PathBuf>,
    /// Do share I, from 0, of N shares of the work, and print nothing
    #[arg(long, value_name = "I/N", value_parser = numbers::shard, requires = "workdir")]
    pub(crate) shard: Option<(usize, usize)>,
}

#[derive(Args)]
pub(crate) struct Count {
    /// The characteristic, a prime; or the size of the field, such as 11^12
    #[arg(long = "mod", value_name = "P", value_parser = numbers::natural, allow_hyphen_values = true,
        required_unless_present = "input")]
    pub(crate) modulus: Option<UBig>,
    /// A monic irreducible polynomial modulo P, such as i^2+1
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    pub(crate) field: Option<String>,
    #[command(flatten)]
    pub(crate) curve: Curve,
    /// Count the curve on each line, which begins with P if --mod is absent; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["model", "workdir"])]
    pub(crate) input: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) checkpoints: Checkpoints,
}

#[derive(Args)]
pub(crate) struct Isogeny {
    /// The degree: a prime other than P, or with --rational any number from 2
    #[arg(value_parser = numbers::level, allow_negative_numbers = true)]
    pub(crate) level: u64,
    #[command(flatten)]
    pub(crate) field: Field,
    #[command(flatten)]
    pub(crate) curve: Curve,
    /// The number of points on the curve, if you know it; it is checked, and saves counting
    #[arg(long, value_name = "N", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) order: Option<UBig>,
    /// List all cyclic isogenies that are defined over the field, one for each kernel
    #[arg(long)]
    pub(crate) rational: bool,
    /// Keep only those whose codomain has this j-invariant
    #[arg(long, value_name = "J", requires = "rational", allow_hyphen_values = true)]
    pub(crate) to: Option<String>,
    /// Keep only those on whose kernel Frobenius acts as this number, at each step
    #[arg(long, value_name = "L", requires = "rational", value_parser = numbers::integer, allow_hyphen_values = true)]
    pub(crate) eigenvalue: Option<IBig>,
    /// Labelled lines, JSON, or with --rational the coefficients of each kernel polynomial
    #[arg(long, default_value = "text", value_parser = one_of::<IsogenyFormat>(&["text", "json", "kernels"]))]
    pub(crate) format: IsogenyFormat,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("family").required(true))]
pub(crate) struct Search {
    /// The size of the field, a prime
    #[arg(long = "mod", value_name = "P", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: UBig,
    /// Vary b in y² = x³ + Ax + b
    #[arg(long, value_name = "A", allow_hyphen_values = true, group = "family")]
    pub(crate) a4: Option<String>,
    /// Vary b in y² = x³ + bx² + x
    #[arg(long, group = "family")]
    pub(crate) montgomery: bool,
    /// Vary b in Ax² + y² = 1 + bx²y²
    #[arg(long, value_name = "A", allow_hyphen_values = true, group = "family")]
    pub(crate) edwards: Option<String>,
    /// The first b to try
    #[arg(long, value_name = "B", default_value = "1", value_parser = numbers::integer, allow_hyphen_values = true)]
    pub(crate) from: IBig,
    /// The difference from one b to the next, which may be negative
    #[arg(long, value_name = "S", default_value = "1", value_parser = numbers::integer, allow_hyphen_values = true)]
    pub(crate) step: IBig,
    /// Ask for H times a prime
    #[arg(long, value_name = "H", default_value = "1", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) cofactor: UBig,
    /// Ask the same of the quadratic twist
    #[arg(long)]
    pub(crate) twist: bool,
    /// Ask for K times a prime on the quadratic twist
    #[arg(long, value_name = "K", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) twist_cofactor: Option<UBig>,
    #[command(flatten)]
    pub(crate) checkpoints: Checkpoints,
    /// Labelled lines, or JSON
    #[arg(long, default_value = "text", value_parser = one_of::<CurveFormat>(&["text", "json"]))]
    pub(crate) format: CurveFormat,
}

#[derive(Args)]
pub(crate) struct Cm {
    /// The discriminant of the endomorphism ring: negative, and 0 or 1 mod 4
    #[arg(value_name = "D", value_parser = numbers::integer, allow_hyphen_values = true)]
    pub(crate) discriminant: Option<IBig>,
    /// The size of the field, a prime with 4P = t² − Dv²
    #[arg(long = "mod", value_name = "P", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) modulus: Option<UBig>,
    /// The number of points; it finds D, and without --mod chooses P too [default: the least that fits]
    #[arg(long, value_name = "N", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) order: Option<UBig>,
    /// Take any curve with this discriminant and order, by the quickest route
    #[arg(long)]
    pub(crate) any: bool,
    #[command(flatten)]
    pub(crate) checkpoints: Checkpoints,
    /// Labelled lines, or JSON
    #[arg(long, default_value = "text", value_parser = one_of::<CurveFormat>(&["text", "json"]))]
    pub(crate) format: CurveFormat,
}
