//! The arguments of the commands that walk the isogeny graph.

use clap::{ArgGroup, Args};
use ff_ext::UBig;
use isogeny_graph::Key;

use super::{
    curves::{Curve, Field},
    names::{CurveFormat, VolcanoFormat, keys, one_of},
};
use crate::numbers;

#[derive(Args)]
pub(crate) struct Plain {
    /// Lines of text, or JSON
    #[arg(long, default_value = "text", value_parser = one_of::<CurveFormat>(&["text", "json"]))]
    pub(crate) format: CurveFormat,
}

#[derive(Args)]
pub(crate) struct Effort {
    /// Known factors of the numbers that are factored, such as t² − 4q
    #[arg(long, value_name = "P,P,…", value_parser = numbers::list, action = clap::ArgAction::Append)]
    pub(crate) factors: Vec<numbers::List>,
    /// Seek factors of up to so many digits; five more take some fifteen times as long
    #[arg(long, value_name = "DIGITS", default_value = "20")]
    pub(crate) effort: u32,
}

// A curve, or a j-invariant. As documentation this would replace the summary of each command that has it.
#[derive(Args)]
pub(crate) struct Subject {
    #[command(flatten)]
    pub(crate) field: Field,
    #[command(flatten)]
    pub(crate) curve: Curve,
    /// A j-invariant in place of a curve
    #[arg(long, value_name = "J", allow_hyphen_values = true, conflicts_with = "model")]
    pub(crate) at: Option<String>,
    /// The number of points on the curve, if you know it; it is checked, and saves counting
    #[arg(long, value_name = "N", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) order: Option<UBig>,
}

#[derive(Args)]
#[command(group = ArgGroup::new("choices").required(true))]
pub(crate) struct Walk {
    /// The degree of each step, a prime
    #[arg(value_parser = numbers::level, allow_negative_numbers = true)]
    pub(crate) level: u64,
    #[command(flatten)]
    pub(crate) field: Field,
    /// The j-invariant at which the walk begins
    #[arg(long, value_name = "J", allow_hyphen_values = true)]
    pub(crate) at: String,
    /// The j-invariant before that, to which the first step does not return
    #[arg(long, value_name = "J0", allow_hyphen_values = true)]
    pub(crate) previous: Option<String>,
    /// The choice at each step, from 0, among the roots of Φ(j, Y) less the previous j
    #[arg(long, value_name = "D,D,…", group = "choices", allow_hyphen_values = true)]
    pub(crate) digits: Option<String>,
    /// Take so many steps at random
    #[arg(long, value_name = "N", group = "choices", value_parser = numbers::level, allow_hyphen_values = true)]
    pub(crate) steps: Option<u64>,
    #[command(flatten)]
    pub(crate) plain: Plain,
}

#[derive(Args)]
pub(crate) struct Supersingular {
    #[command(flatten)]
    pub(crate) field: Field,
    #[command(flatten)]
    pub(crate) plain: Plain,
}

#[derive(Args)]
pub(crate) struct Path {
    #[command(flatten)]
    pub(crate) field: Field,
    /// The j-invariant at which the path begins
    #[arg(long, value_name = "J", allow_hyphen_values = true)]
    pub(crate) at: String,
    /// The j-invariant at which it ends
    #[arg(long, value_name = "J2", allow_hyphen_values = true)]
    pub(crate) to: String,
    /// The product of the degrees of the steps, such as 2^40 [default: any]
    #[arg(long, value_name = "N", value_parser = numbers::natural, allow_hyphen_values = true)]
    pub(crate) degree: Option<UBig>,
    #[command(flatten)]
    pub(crate) effort: Effort,
    #[command(flatten)]
    pub(crate) plain: Plain,
}

#[derive(Args)]
pub(crate) struct Volcano {
    /// The degree of the isogenies, a prime
    #[arg(value_parser = numbers::level, allow_negative_numbers = true)]
    pub(crate) level: u64,
    #[command(flatten)]
    pub(crate) subject: Subject,
    #[command(flatten)]
    pub(crate) effort: Effort,
    /// Four lines on the shape; or the whole graph as JSON, Graphviz input or a picture
    #[arg(long, default_value = "text", value_parser = one_of::<VolcanoFormat>(&["text", "json", "dot", "svg"]))]
    pub(crate) format: VolcanoFormat,
}

#[derive(Args)]
pub(crate) struct Isogenous {
    #[command(flatten)]
    pub(crate) subject: Subject,
    #[command(flatten)]
    pub(crate) plain: Plain,
}

#[derive(Args)]
pub(crate) struct Describe {
    #[command(flatten)]
    pub(crate) subject: Subject,
    #[command(flatten)]
    pub(crate) effort: Effort,
    /// Print this value alone, and compute no more than it needs
    #[arg(long, value_name = "KEY", value_parser = keys())]
    pub(crate) only: Option<Key>,
    #[command(flatten)]
    pub(crate) plain: Plain,
}
