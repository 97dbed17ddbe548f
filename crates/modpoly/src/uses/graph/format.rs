//! Writing a graph.

use std::{
    fmt,
    io::{self, BufWriter, Write},
    str::FromStr,
};

use super::{IsogenyGraph, check, degree, svg, vertex_count};
use crate::Error;

/// The version of the JSON format.
const JSON_VERSION: u32 = 1;

/// At this size the matrix is 5 GB of text.
const MAX_BRANDT_VERTICES: u64 = 50_000;

/// Beyond these a picture shows nothing.
const MAX_SVG_VERTICES: u64 = 500;
const MAX_SVG_LINES: u64 = 2000;

/// A way to write an [`IsogenyGraph`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The Brandt matrix, a row a line. At most 50 000 vertices.
    #[default]
    Brandt,
    /// A directed graph for Graphviz.
    Dot,
    /// A picture in which conjugation is the mirror symmetry. At most 500 vertices and 2000 lines.
    Svg,
    /// The vertices, each with its j-invariant and its neighbours.
    Json,
    /// The nonzero entries of the Brandt matrix in Matrix Market's coordinate format, which numbers
    /// rows and columns from 1.
    MatrixMarket,
}

impl Format {
    const ALL: [Self; 5] = [Self::Brandt, Self::Dot, Self::Svg, Self::Json, Self::MatrixMarket];

    fn name(self) -> &'static str {
        match self {
            Self::Brandt => "brandt",
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Json => "json",
            Self::MatrixMarket => "mtx",
        }
    }

    /// Tells, before the graph is computed, whether it exists and can be written in this format.
    ///
    /// # Errors
    ///
    /// Those of [`IsogenyGraph::new`] for bad arguments, and [`Error::Limit`] if the graph is too
    /// large for the format.
    pub fn check(self, level: u64, characteristic: u64) -> Result<(), Error> {
        check(level, characteristic)?;
        let count = vertex_count(characteristic) as u64;
        let (what, limit) = match self {
            Self::Brandt if count > MAX_BRANDT_VERTICES => (
                "number of vertices for a dense matrix (mtx, json and dot are sparse)",
                MAX_BRANDT_VERTICES,
            ),
            Self::Svg if count > MAX_SVG_VERTICES => {
                ("number of vertices for a picture (dot has no limit)", MAX_SVG_VERTICES)
            }
            Self::Svg if count * count.min(degree(level)) / 2 > MAX_SVG_LINES => {
                ("number of edges for a picture (dot has no limit)", MAX_SVG_LINES)
            }
            _ => return Ok(()),
        };
        Err(Error::Limit { what, limit })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Reads a name in any letter case; `gv` and `graphviz` mean `dot`, and `mm` and
    /// `matrix-market` mean `mtx`.
    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let known = match &*lower {
            "gv" | "graphviz" => "dot",
            "mm" | "matrix-market" | "matrixmarket" => "mtx",
            other => other,
        };
        Self::ALL.into_iter().find(|format| format.name() == known).ok_or_else(|| {
            Error::InvalidArgument(format!(
                "unknown graph format `{name}`: use brandt, mtx, dot, svg or json"
            ))
        })
    }
}

impl IsogenyGraph {
    /// Writes the graph as it goes, through a buffer of its own, and flushes `out`.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`], before anything is written, if the graph is too large for the format, and
    /// [`Error::Io`] if writing fails.
    pub fn write(&self, mut out: impl Write, format: Format) -> Result<(), Error> {
        self.write_buffered(&mut BufWriter::new(&mut out), format)
    }

    fn write_buffered(&self, out: &mut dyn Write, format: Format) -> Result<(), Error> {
        format.check(self.level, self.prime)?;
        match format {
            Format::Brandt => self.write_brandt(out)?,
            Format::Dot => self.write_dot(out)?,
            Format::Svg => svg::write(self, out)?,
            Format::Json => self.write_json(out)?,
            Format::MatrixMarket => self.write_matrix_market(out)?,
        }
        Ok(out.flush()?)
    }

    fn write_brandt(&self, out: &mut dyn Write) -> io::Result<()> {
        let zeros = b"0 ".repeat(self.vertex_count());
        let mut line = Vec::new();
        for vertex in 0..self.vertex_count() {
            let mut column = 0;
            for (target, count) in self.neighbours(vertex) {
                line.extend_from_slice(&zeros[2 * column..2 * target]);
                write!(line, "{count} ")?;
                column = target + 1;
            }
            line.extend_from_slice(&zeros[2 * column..]);
            line.pop();
            line.push(b'\n');
            out.write_all(&line)?;
            line.clear();
        }
        Ok(())
    }

    fn write_matrix_market(&self, out: &mut dyn Write) -> io::Result<()> {
        let count = self.vertex_count();
        writeln!(out, "%%MatrixMarket matrix coordinate integer general")?;
        writeln!(out, "% Brandt matrix of level {} in characteristic {}", self.level, self.prime)?;
        writeln!(out, "{count} {count} {}", self.edges.entries.len())?;
        for row in 0..count {
            for (column, entry) in self.neighbours(row) {
                writeln!(out, "{} {} {entry}", row + 1, column + 1)?;
            }
        }
        Ok(())
    }

    fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph isogenies {{")?;
        writeln!(
            out,
            "  label=\"supersingular {}-isogeny graph over {}\";",
            self.level, self.field
        )?;
        for vertex in 0..self.vertex_count() {
            let special = if self.automorphisms(vertex) > 2 { ", peripheries=2" } else { "" };
            writeln!(out, "  {vertex} [label=\"{}\"{special}];", self.label(vertex))?;
        }
        for vertex in 0..self.vertex_count() {
            for (target, count) in self.neighbours(vertex) {
                match count {
                    1 => writeln!(out, "  {vertex} -> {target};")?,
                    _ => writeln!(out, "  {vertex} -> {target} [label={count}];")?,
                }
            }
        }
        writeln!(out, "}}")
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{{\n  \"version\": {JSON_VERSION},\n  \"level\": {},", self.level)?;
        writeln!(out, "  \"modulus\": \"{}\",", self.prime)?;
        writeln!(out, "  \"field\": \"{}\",", self.field.polynomial().unwrap_or_default())?;
        write!(out, "  \"vertices\": [")?;
        let separator = |position, text| if position == 0 { "" } else { text };
        for vertex in 0..self.vertex_count() {
            write!(
                out,
                "{}\n    {{\"j\": \"{}\", \"automorphisms\": {}, \"conjugate\": {}, \"neighbours\": [",
                separator(vertex, ","),
                self.label(vertex),
                self.automorphisms(vertex),
                self.conjugate(vertex),
            )?;
            for (position, (target, count)) in self.neighbours(vertex).enumerate() {
                write!(out, "{}[{target}, {count}]", separator(position, ", "))?;
            }
            write!(out, "]}}")?;
        }
        writeln!(out, "\n  ]\n}}")
    }
}
