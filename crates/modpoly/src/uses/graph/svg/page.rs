//! What every picture of a graph has: its colours, heading, legend and labelled vertices.

use std::io::{Result, Write};

/// The space round the drawing.
pub const MARGIN: f64 = 36.0;
/// The height of the title and the line below it.
pub const HEADING: f64 = 72.0;
/// The width that the heading and the legend need.
pub const LEAST_WIDTH: f64 = 800.0;
/// Half the height of a vertex.
pub const RADIUS: f64 = 20.0;

const LEGEND_ROW: f64 = 26.0;

/// The width of a character of a label, in the widest of the likely fonts.
const CHARACTER_WIDTH: f64 = 9.6;

const INK: &str = "#1f2933";
const FAINT: &str = "#9aa5b1";
/// The colour of an edge.
pub const LINE: &str = "#52606d";

/// Fill and outline, from a palette that readers with weak colour vision tell apart.
pub type Colours = (&'static str, &'static str);
/// Blue.
pub const BLUE: Colours = ("#dcecf8", "#0072b2");
/// White.
pub const WHITE: Colours = ("#ffffff", "#616e7c");
/// Orange.
pub const ORANGE: Colours = ("#ffdcc2", "#d55e00");
/// Green.
pub const GREEN: Colours = ("#c9efe0", "#00835f");

/// The rows of a legend: the colours of a vertex, or none for a line, and what they mean.
pub type Legend = Vec<(Option<Colours>, String)>;

/// A heading, room for a drawing, and a legend.
pub struct Page {
    width: f64,
    legend_top: f64,
    legend: Legend,
}

impl Page {
    /// For a drawing of this height, which begins a margin below the heading.
    pub fn new(width: f64, drawing_height: f64, legend: Legend) -> Self {
        Self { width, legend_top: HEADING + drawing_height + 2.25 * MARGIN, legend }
    }

    /// Writes all that comes before the drawing.
    ///
    /// # Errors
    /// If writing fails.
    pub fn open(&self, title: &str, subtitle: &str, out: &mut dyn Write) -> Result<()> {
        let (width, height) = (self.width, self.legend_top + LEGEND_ROW * self.legend.len() as f64);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="15" fill="{INK}">"#
        )?;
        writeln!(out, "<title>{title}</title>")?;
        writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        writeln!(out, r#"<text x="{MARGIN}" y="44" font-size="22">{title}</text>"#)?;
        writeln!(out, r#"<text x="{MARGIN}" y="70" fill="{LINE}">{subtitle}</text>"#)
    }

    /// Writes all that comes after it.
    ///
    /// # Errors
    /// If writing fails.
    pub fn close(&self, out: &mut dyn Write) -> Result<()> {
        for (row, (colours, text)) in self.legend.iter().enumerate() {
            let (x, y) = (MARGIN + 8.0, self.legend_top + LEGEND_ROW * row as f64 - 6.0);
            match colours {
                Some((fill, stroke)) => writeln!(
                    out,
                    r#"<circle cx="{x}" cy="{y}" r="8" fill="{fill}" stroke="{stroke}" stroke-width="1.5"/>"#
                )?,
                None => writeln!(
                    out,
                    r#"<path d="M{MARGIN} {y}h16" stroke="{FAINT}" stroke-width="3.5"/>"#
                )?,
            }
            writeln!(out, r#"<text x="{}" y="{}">{text}</text>"#, x + 18.0, y + 5.0)?;
        }
        writeln!(out, "</svg>")
    }
}

/// Half the length of the straight part of the vertex with this label.
pub fn extent(label: &str) -> f64 {
    let characters = label.len() as f64 - 0.5 * label.matches(' ').count() as f64;
    (characters * CHARACTER_WIDTH / 2.0 + 5.5 - RADIUS).max(0.0).round()
}

/// Writes the shape of a vertex, without its label.
///
/// # Errors
/// If writing fails.
pub fn write_pill(
    [x, y]: [f64; 2],
    extent: f64,
    (fill, stroke): Colours,
    is_bold: bool,
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(
        out,
        r#"<rect x="{}" y="{}" width="{}" height="{}" rx="{RADIUS}" fill="{fill}" stroke="{stroke}" stroke-width="{}"/>"#,
        x - extent - RADIUS,
        y - RADIUS,
        2.0 * (extent + RADIUS),
        2.0 * RADIUS,
        if is_bold { 2.5 } else { 1.5 },
    )
}

/// The text in italics.
pub fn italic(text: &str) -> String {
    format!(r#"<tspan font-style="italic">{text}</tspan>"#)
}

/// The letters of a formula in italics.
pub fn formula(text: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let (mut styled, mut is_exponent) = (String::new(), false);
    for c in text.chars() {
        is_exponent = c == '^' || is_exponent && c.is_ascii_digit();
        match c.to_digit(10) {
            Some(digit) if is_exponent => styled.push(RAISED[digit as usize]),
            _ if c == '^' || c == '*' => {}
            _ if c.is_alphabetic() => styled += &italic(&c.to_string()),
            _ => styled.push(c),
        }
    }
    styled
}
