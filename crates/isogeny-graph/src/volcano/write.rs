//! Writing a volcano.

use std::{
    fmt,
    io::{self, BufWriter, Write},
    str::FromStr,
};

use ff_ext::Ring;

use super::{Volcano, VolcanoGraph, picture};
use crate::{Error, limits};

/// The version of the JSON format.
const JSON_VERSION: u32 = 1;

const DRAWN: &str = "number of vertices for a picture (dot and json hold more)";

/// A way to write a [`VolcanoGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VolcanoFormat {
    /// The shape, and each vertex with its j-invariant, its depth and its neighbours.
    Json,
    /// A directed graph for Graphviz, with a rank for each depth.
    Dot,
    /// A picture, of at most [`limits::DRAWN`] vertices.
    Svg,
}

impl VolcanoFormat {
    /// Tells, before the vertices are listed, whether they can be written in this format.
    ///
    /// # Errors
    /// If they are too many for a picture.
    pub fn check(self, volcano: &Volcano) -> Result<(), Error> {
        if self == Self::Svg {
            volcano.count_within(DRAWN, limits::DRAWN).map(drop)
        } else {
            Ok(())
        }
    }
}

impl FromStr for VolcanoFormat {
    type Err = Error;

    /// Reads a name in any letter case; `gv` and `graphviz` mean `dot`.
    fn from_str(name: &str) -> Result<Self, Error> {
        match &*name.to_ascii_lowercase() {
            "json" => Ok(Self::Json),
            "dot" | "gv" | "graphviz" => Ok(Self::Dot),
            "svg" => Ok(Self::Svg),
            _ => Err(Error::UnknownName(format!("unknown format `{name}`: use json, dot or svg"))),
        }
    }
}

/// Four lines, such as `height 2`, `depth 0`, `crater 1` and `vertices 4`. A number may be `unknown`.
impl fmt::Display for Volcano {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "height {}\ndepth {}", self.height, self.depth)?;
        match self.crater.zip(self.vertices()) {
            Some((crater, vertices)) => write!(out, "crater {crater}\nvertices {vertices}"),
            None => write!(out, "crater unknown\nvertices unknown"),
        }
    }
}

impl VolcanoGraph {
    /// Writes the graph through a buffer of its own, and flushes `out`.
    ///
    /// # Errors
    /// As for [`VolcanoFormat::check`], before anything is written, or if writing fails.
    pub fn write(&self, out: &mut dyn Write, format: VolcanoFormat) -> Result<(), Error> {
        format.check(&self.shape)?;
        let out = &mut BufWriter::new(out);
        let written = match format {
            VolcanoFormat::Json => self.write_json(out),
            VolcanoFormat::Dot => self.write_dot(out),
            VolcanoFormat::Svg => picture::write(self, out),
        };
        Ok(written.and_then(|()| out.flush()).map_err(modpoly::Error::Io)?)
    }

    pub(super) fn label(&self, vertex: usize) -> String {
        self.field().format(self.j_invariant(vertex))
    }

    fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph volcano {{")?;
        writeln!(out, "  label=\"{}-volcano over {}\";", self.shape.level, self.field())?;
        let vertices: Vec<_> = (0..self.vertex_count()).collect();
        for level in vertices.chunk_by(|&a, &b| self.depth(a) == self.depth(b)) {
            writeln!(out, "  {{\n    rank=same;")?;
            for &vertex in level {
                let own = if vertex == self.own_vertex() { ", peripheries=2" } else { "" };
                writeln!(out, "    {vertex} [label=\"{}\"{own}];", self.label(vertex))?;
            }
            writeln!(out, "  }}")?;
        }
        for vertex in vertices {
            for (target, count) in self.neighbours(vertex) {
                let label = (count > 1).then(|| format!("label={count}"));
                let is_up = self.depth(target) < self.depth(vertex);
                match label.or_else(|| is_up.then(|| "constraint=false".to_owned())) {
                    Some(option) => writeln!(out, "  {vertex} -> {target} [{option}];")?,
                    None => writeln!(out, "  {vertex} -> {target};")?,
                }
            }
        }
        writeln!(out, "}}")
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let Volcano { level, height, depth, crater, field, .. } = &self.shape;
        let polynomial = field.polynomial().map_or("null".to_owned(), |text| format!("\"{text}\""));
        writeln!(out, "{{\n  \"version\": {JSON_VERSION},\n  \"level\": {level},")?;
        writeln!(
            out,
            "  \"modulus\": \"{}\",\n  \"field\": {polynomial},",
            field.characteristic()
        )?;
        writeln!(out, "  \"height\": {height},\n  \"depth\": {depth},")?;
        writeln!(
            out,
            "  \"crater\": {},\n  \"curve\": {},",
            crater.unwrap_or(0),
            self.own_vertex()
        )?;
        write!(out, "  \"vertices\": [")?;
        for vertex in 0..self.vertex_count() {
            let edges =
                self.neighbours(vertex).map(|(target, count)| format!("[{target}, {count}]"));
            write!(
                out,
                "{}\n    {{\"j\": \"{}\", \"depth\": {}, \"neighbours\": [{}]}}",
                if vertex == 0 { "" } else { "," },
                self.label(vertex),
                self.depth(vertex),
                edges.collect::<Vec<_>>().join(", ")
            )?;
        }
        writeln!(out, "\n  ]\n}}")
    }
}
