//! A picture of the graph. The j-invariants in F_p lie on a horizontal axis, and conjugation is the
//! reflection in it.

mod arrange;
mod detour;
mod drawing;
mod geometry;
pub mod page;
#[cfg(test)]
mod tests;

use std::io::{Result, Write};

use self::{
    drawing::{Drawing, MAX_STRANDS, Node, drawn},
    geometry::{Bounds, Curve, Point, point},
    page::{
        BLUE, Colours, GREEN, HEADING, LEAST_WIDTH, LINE, Legend, MARGIN, ORANGE, Page, RADIUS,
        WHITE, formula, italic, write_pill,
    },
};
use super::{IsogenyGraph, degree};

/// The distances at which lines go round a label: several, so that fewer lines merge there.
const LANES: [f64; 3] = [4.0, 6.5, 9.0];

const RATIONAL: Colours = BLUE;
const CONJUGATE: Colours = WHITE;
const ZERO: Colours = ORANGE;
const J_1728: Colours = GREEN;

pub(super) fn write(graph: &IsogenyGraph, out: &mut dyn Write) -> Result<()> {
    let mut drawing = Drawing::new(graph);
    arrange::arrange(&mut drawing);
    let legend = legend(graph, &drawing);
    let Bounds { min, max } = bounds(&drawing);
    let width = (max.x - min.x + 2.0 * MARGIN).max(LEAST_WIDTH).ceil();
    let page = Page::new(width, (max.y - min.y).ceil(), legend);
    let (level, prime) = (graph.level, graph.prime);
    let title = format!("The supersingular {level}-isogeny graph in characteristic {prime}");
    page.open(&title, &subtitle(graph, &drawing), out)?;

    let origin = point(((width - min.x - max.x) / 2.0).round(), (HEADING + MARGIN - min.y).round());
    if drawing.fixed < drawing.nodes.len() {
        let (y, end) = (origin.y, width - MARGIN / 3.0);
        let start = MARGIN / 3.0;
        writeln!(
            out,
            r#"<path d="M{start} {y}H{end}" stroke="{}" stroke-width="54" opacity="0.35"/>"#,
            RATIONAL.0
        )?;
    }
    writeln!(out, r#"<g transform="translate({} {})" text-anchor="middle">"#, origin.x, origin.y)?;
    write_lines(&drawing, out)?;
    for (vertex, node) in drawing.nodes.iter().enumerate() {
        write_node(graph, vertex, node, out)?;
    }
    writeln!(out, "</g>")?;
    page.close(out)
}

fn bounds(drawing: &Drawing) -> Bounds {
    let corner = point(RADIUS, RADIUS);
    let nodes = drawing.nodes.iter().map(Node::spine).flat_map(|[a, b]| [a - corner, b + corner]);
    let lines = drawing.lines.iter().flat_map(|line| [line.path.bounds.min, line.path.bounds.max]);
    Bounds::of(&nodes.chain(lines).collect::<Vec<_>>())
}

fn prime_field(graph: &IsogenyGraph) -> String {
    format!(
        r#"<tspan font-weight="bold">F</tspan><tspan font-size="11" dy="4">{}</tspan><tspan dy="-4">&#8203;</tspan>"#,
        graph.prime
    )
}

fn subtitle(graph: &IsogenyGraph, drawing: &Drawing) -> String {
    let (count, degree, j) = (drawing.nodes.len(), degree(graph.level), italic("j"));
    match count {
        1 if graph.level == 1 => format!("One {j}-invariant, with the identity"),
        _ if graph.level == 1 => format!("{count} {j}-invariants, each with the identity"),
        1 => format!("One {j}-invariant, with {degree} isogenies to itself"),
        _ => format!("{count} {j}-invariants, with {degree} isogenies from each"),
    }
}

fn legend(graph: &IsogenyGraph, drawing: &Drawing) -> Legend {
    let (j, field) = (italic("j"), prime_field(graph));
    let mut rows = Vec::new();
    if (0..drawing.fixed).any(|vertex| graph.automorphisms(vertex) == 2) {
        rows.push((Some(RATIONAL), format!("{j} in {field}")));
    }
    if drawing.fixed < drawing.nodes.len() {
        let relation = formula(&graph.field.polynomial().unwrap_or_default());
        let text =
            format!("{j} outside {field}, where {relation} = 0; its mirror image is its conjugate");
        rows.push((Some(CONJUGATE), text));
    }
    for vertex in (0..drawing.fixed).filter(|&vertex| graph.automorphisms(vertex) > 2) {
        let count = graph.automorphisms(vertex);
        let name = if count == 4 {
            "1728"
        } else if count == 6 {
            "0"
        } else {
            "0 = 1728"
        };
        let mut text = format!("{j} = {name}, with {count} automorphisms");
        if drawing.nodes.len() > 1 && graph.level > 1 {
            text += &format!(": a line to another vertex is {} isogenies out and 1 in", count / 2);
        }
        rows.push((Some(colours(graph, vertex)), text));
    }
    if drawing.lines.iter().any(|line| line.strands > MAX_STRANDS) {
        rows.push((None, "a line with a number stands for that many lines".into()));
    }
    rows
}

fn colours(graph: &IsogenyGraph, vertex: usize) -> Colours {
    match graph.automorphisms(vertex) {
        2 if graph.vertices[vertex] < graph.prime => RATIONAL,
        2 => CONJUGATE,
        4 => J_1728,
        _ => ZERO,
    }
}

fn write_lines(drawing: &Drawing, out: &mut dyn Write) -> Result<()> {
    writeln!(out, r#"<g fill="none" stroke-width="1.7">"#)?;
    let mut numbers = Vec::new();
    for (index, line) in drawing.lines.iter().enumerate() {
        let count = drawn(line.strands);
        let colour = if line.ends[1] < drawing.fixed { RATIONAL.1 } else { LINE };
        let weight = if count < line.strands { r#" stroke-width="3.5" opacity="0.6""# } else { "" };
        let others = (0..drawing.nodes.len()).filter(|node| !line.ends.contains(node));
        let others: Vec<_> = others.map(|node| &drawing.nodes[node]).collect();
        for strand in 0..count {
            let curve = drawing.curve(index, f64::from(strand) - f64::from(count - 1) / 2.0);
            let clearance = LANES[(index.min(line.mirror) + strand as usize) % LANES.len()];
            let (path, middle) = outline(&curve, detour::detour(&curve, &others, clearance));
            writeln!(out, r#"<path d="{path}" stroke="{colour}"{weight}/>"#)?;
            numbers.extend((count < line.strands).then_some((line, middle)));
        }
    }
    writeln!(out, "</g>")?;
    for (line, Point { x, y }) in numbers {
        let half = 4.0 * line.strands.to_string().len() as f64 + 3.0;
        let (left, top, width) = (x - half, y - 8.0, 2.0 * half);
        writeln!(
            out,
            r#"<rect x="{left:.1}" y="{top:.1}" width="{width}" height="16" rx="4" fill="white"/>"#
        )?;
        writeln!(
            out,
            r#"<text x="{x:.1}" y="{:.1}" font-size="12">{}</text>"#,
            y + 4.5,
            line.strands
        )?;
    }
    Ok(())
}

/// The SVG path of a curve or of its detour, and the place on it for a number.
fn outline(curve: &Curve, detour: Option<Vec<Point>>) -> (String, Point) {
    let text = |Point { x, y }| format!("{x:.1} {y:.1}");
    let Some(corners) = detour else {
        let [a, b, c, d] = curve.0.map(text);
        return (format!("M{a}C{b} {c} {d}"), curve.at(0.5));
    };
    let away = |corner: &Point| (*corner - curve.at(0.5)).length();
    let middle = corners.iter().copied().min_by(|a, b| away(a).total_cmp(&away(b)));
    let corners: Vec<_> = corners.into_iter().map(text).collect();
    (format!("M{}", corners.join("L")), middle.unwrap_or_default())
}

fn write_node(graph: &IsogenyGraph, vertex: usize, node: &Node, out: &mut dyn Write) -> Result<()> {
    let (Point { x, y }, automorphisms) = (node.centre, graph.automorphisms(vertex));
    write_pill([x, y], node.extent, colours(graph, vertex), automorphisms > 2, out)?;
    if automorphisms == 4 && graph.prime < 1728 {
        writeln!(out, r#"<text x="{x}" y="{}" font-size="12">1728</text>"#, y + 1.0)?;
        writeln!(out, r#"<text x="{x}" y="{}" font-size="9">≡ {}</text>"#, y + 12.0, node.label)
    } else {
        writeln!(out, r#"<text x="{x}" y="{}">{}</text>"#, y + 5.5, formula(&node.label))
    }
}
