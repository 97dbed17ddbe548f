//! Writing polynomials as Sage does.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;

use dashu_int::UBig;

use crate::ring::sealed::Generator;

/// Parsers nest a sum as deeply as it is long, and Python gives up just short of 3000 terms.
const LONGEST_FLAT_SUM: usize = 2500;

/// Terms, or groups, in each group of a longer sum.
const GROUP: usize = 100;

/// Writes the sum of the first `count` terms, each a product that may begin with `-`.
///
/// Above 2500 terms they are bracketed by hundreds, and those again by hundreds as needed, since
/// PARI and Python cannot read a long flat sum.
///
/// ```
/// let mut sum = String::new();
/// ff_ext::text::write_sum(&mut sum, 2, &mut ["X*Y", "-3"].map(String::from).into_iter())?;
/// assert_eq!(sum, "X*Y - 3");
/// # Ok::<(), core::fmt::Error>(())
/// ```
///
/// # Errors
/// If writing fails.
pub fn write_sum(
    out: &mut dyn fmt::Write,
    count: usize,
    terms: &mut dyn Iterator<Item = String>,
) -> fmt::Result {
    if count > LONGEST_FLAT_SUM {
        let size = GROUP.pow((count - 1).ilog(GROUP));
        return (0..count).step_by(size).try_for_each(|start| {
            out.write_str(if start == 0 { "(" } else { " + (" })?;
            write_sum(out, size.min(count - start), terms)?;
            out.write_str(")")
        });
    }
    let mut terms = terms.take(count);
    out.write_str(terms.next().as_deref().unwrap_or("0"))?;
    terms.try_for_each(|term| match term.strip_prefix('-') {
        Some(magnitude) => write!(out, " - {magnitude}"),
        None => write!(out, " + {term}"),
    })
}

/// The polynomial in `variable` whose coefficients, constant first, have these texts.
pub(crate) fn format_terms(coefficients: impl Iterator<Item = String>, variable: &str) -> String {
    let nonzero: Vec<_> = coefficients.enumerate().filter(|(_, c)| c != "0").collect();
    let (count, mut text) = (nonzero.len(), String::new());
    let mut terms = nonzero.into_iter().rev().map(|(k, c)| term(c, variable, k));
    write_sum(&mut text, count, &mut terms).expect("a string takes any text");
    text
}

fn term(coefficient: String, variable: &str, exponent: usize) -> String {
    let power = match exponent {
        0 => return coefficient,
        1 => variable.into(),
        _ => format!("{variable}^{exponent}"),
    };
    match coefficient.as_str() {
        "1" => power,
        "-1" => format!("-{power}"),
        sum if sum.contains(' ') => format!("({sum})*{power}"),
        factor => format!("{factor}*{power}"),
    }
}

/// The element with these coordinates, in a tower with these generators.
pub(crate) fn format_element<E>(coordinates: &[UBig], tower: &[Generator<E>]) -> String {
    let Some((top, below)) = tower.split_last() else { return coordinates[0].to_string() };
    let blocks = coordinates.chunks(coordinates.len() / top.degree);
    format_terms(blocks.map(|block| format_element(block, below)), &top.name)
}
