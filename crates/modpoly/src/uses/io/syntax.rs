//! The text around the numbers, in each format that is text.

use ff_ext::UBig;

use super::{Format, json};
use crate::{
    Invariant,
    polynomial::{Layout, Mirror},
};

/// The words of a script's title before the level, and before the invariant.
const TITLE: [&str; 2] = ["The modular polynomial of level ", " for the invariant "];

/// The level and the invariant that the title of a script states.
pub(super) fn label(title: &str) -> Option<(u64, Invariant)> {
    let (level, rest) = title.split_once(TITLE[0])?.1.split_once(TITLE[1])?;
    Some((level.parse().ok()?, rest.split_once('.')?.0.parse().ok()?))
}

pub(super) struct Syntax {
    pub(super) header: String,
    /// What stands before i, before j, before the coefficient, and after it.
    pub(super) term: [&'static str; 4],
    /// What stands between two terms.
    pub(super) separator: &'static str,
    pub(super) footer: String,
}

impl Syntax {
    /// The scripts take one short statement a term, since the parsers of all three systems recurse
    /// on a long sum. Sage gets strings, since Python refuses literals of over 4300 digits.
    pub(super) fn new(
        format: Format,
        layout: &Layout,
        modulus: Option<&UBig>,
        labelled: bool,
    ) -> Option<Self> {
        let (level, invariant, size) = (layout.level(), layout.invariant(), layout.degree() + 1);
        let ring = |z: &str, before: &str, after: &str| {
            modulus.map_or(z.to_owned(), |modulus| format!("{before}{modulus}{after}"))
        };
        let title = match labelled {
            true => format!("{}{level}{}{invariant}.", TITLE[0], TITLE[1]),
            false => "A polynomial that modpoly does not recognise.".to_owned(),
        };
        let y_size = layout.y_degree() + 1;
        // What each script says to add the mirror images.
        let [gp_mirror, sage_mirror, magma_mirror] =
            layout.mirror().map_or_else(Default::default, |mirror| {
                let (sign, operator) =
                    if mirror == Mirror::Negated { ("-", '-') } else { ("", '+') };
                [
                    format!("modpoly_rows[j+1][i+1] = {sign}c; "),
                    format!("_terms[j, i] = {sign}ZZ(c)\n    "),
                    format!(
                        "\n    {operator} &+[modpoly_ring | t[3] * X^t[2] * Y^t[1] : \
                     t in modpoly_terms | t[1] ne t[2]]"
                    ),
                ]
            });
        let (header, term, footer) = match format {
            Format::Bin => return None,
            Format::Sutherland => (String::new(), ["[", ",", "] ", "\n"], String::new()),
            Format::Kohel => (String::new(), ["", " ", " ", " \n"], String::new()),
            Format::Json => (
                format!(
                    "{{\"version\":{},\"level\":{level},\"invariant\":\"{invariant}\",\
                     \"modulus\":{},\"terms\":[\n",
                    json::VERSION,
                    ring("null", "\"", "\"")
                ),
                ["[", ",", ",\"", "\"]"],
                "\n]}\n".to_owned(),
            ),
            // Variables live on gp's heap, so its stack holds the polynomial only once.
            Format::Gp => (
                format!(
                    "\\\\ {title} Use: phi = read(\"FILE\");\n\
                     modpoly_rows = vector({size}, i, vector({y_size}));\n\
                     modpoly_term(i, j, c) = {gp_mirror}modpoly_rows[i+1][j+1] = c;\n"
                ),
                ["modpoly_term(", ",", ",", ");\n"],
                format!(
                    "for(i = 1, {size}, modpoly_rows[i] = Polrev(modpoly_rows[i], 'y){});\n\
                     phi = Polrev(modpoly_rows, 'x);\n\
                     modpoly_rows = modpoly_term = 0;\n\
                     phi;\n",
                    ring("", " * Mod(1, ", ")")
                ),
            ),
            Format::Sage => (
                format!(
                    "# {title} Use: load(\"FILE\"), which defines phi.\n\
                     _terms = {{}}\n\
                     def _term(i, j, c):\n    \
                         {sage_mirror}_terms[i, j] = ZZ(c)\n"
                ),
                ["_term(", ",", ",\"", "\")\n"],
                format!(
                    "phi = PolynomialRing({}, [\"X\", \"Y\"])(_terms)\ndel _terms, _term\n",
                    ring("ZZ", "Zmod(ZZ(\"", "\"))")
                ),
            ),
            Format::Magma => (
                format!(
                    "// {title} Use: load \"FILE\";, which defines phi.\n\
                     modpoly_ring<X, Y> := PolynomialRing({}, 2);\n\
                     modpoly_terms := [];\n",
                    ring("Integers()", "Integers(", ")")
                ),
                ["Append(~modpoly_terms, [", ",", ",", "]);\n"],
                format!(
                    "phi := &+[modpoly_ring | t[3] * X^t[1] * Y^t[2] : t in modpoly_terms]\
                     {magma_mirror};\n\
                     delete modpoly_terms;\n"
                ),
            ),
        };
        let separator = if format == Format::Json { ",\n" } else { "" };
        Some(Self { header, term, separator, footer })
    }
}
