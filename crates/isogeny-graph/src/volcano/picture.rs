//! A picture of a volcano: the crater is an ellipse at the top, and the trees are its slopes.

use std::io::{Result, Write};

use ff_ext::Ring;
use modpoly::__shared::svg::{
    BLUE, Colours, GREEN, HEADING, LEAST_WIDTH, LINE, Legend, MARGIN, ORANGE, Page, RADIUS, WHITE,
    extent, formula, italic, write_pill,
};

use super::VolcanoGraph;
use crate::neighbours::is_special;

const ROCK: &str = "#efe7dc";
const LAVA: &str = "#ffe9d6";

/// With wider labels than fit into this, the vertices are dots.
const LABELLED_WIDTH: f64 = 2400.0;
const DOT: f64 = 5.0;

/// The places of the vertices, about a vertical axis and with the crater's centre at the origin.
struct Layout {
    places: Vec<[f64; 2]>,
    /// Half the length of the straight part of a label, if there are labels.
    extent: Option<f64>,
    /// The half axes of the crater.
    rim: [f64; 2],
    /// Half the width of the floor, and its height below the origin.
    foot: [f64; 2],
}

impl Layout {
    fn new(graph: &VolcanoGraph) -> Self {
        let (count, height) = (graph.vertex_count(), graph.shape.height);
        let crater = (0..count).take_while(|&vertex| graph.depth(vertex) == 0).count();
        // Round the crater the vertices lie in front and behind by turns, so its edges close a ring.
        let turn =
            |rank: usize| if rank % 2 == 1 { rank / 2 + 1 } else { (crater - rank / 2) % crater };
        let mut levels = vec![(0..crater).map(turn).collect::<Vec<_>>()];
        for depth in 1..=height {
            let edges = levels[depth - 1].iter().flat_map(|&vertex| graph.neighbours(vertex));
            levels.push(edges.map(|edge| edge.0).filter(|&v| graph.depth(v) == depth).collect());
        }
        let widest = (0..count).map(|vertex| extent(&label(graph, vertex))).fold(0.0, f64::max);
        let most = levels.iter().map(Vec::len).max().unwrap_or(1) as f64;
        let extent =
            Some(widest).filter(|extent| most * 2.0 * (extent + RADIUS + 5.0) <= LABELLED_WIDTH);
        let pitch = extent.map_or(2.0 * DOT + 4.0, |extent| 2.0 * (extent + RADIUS + 5.0));
        let top = (pitch * crater as f64 / 2.0)
            .max(if height == 0 { 240.0 } else { 1.6 * pitch })
            .max(90.0);
        let bottom = (pitch * most / 2.0)
            .max(top + 110.0 * height as f64)
            .max(1.6 * top * height.min(1) as f64);
        let (minor, fall) =
            ((0.28 * top).clamp(44.0, 160.0), (0.7 * (bottom - top)).max(90.0 * height as f64));
        let mut places = vec![[0.0; 2]; count];
        for (depth, level) in levels.iter().enumerate() {
            let share = depth as f64 / height.max(1) as f64;
            let half = (top + share * (bottom - top)).max(pitch * level.len() as f64 / 2.0);
            for (rank, &vertex) in level.iter().enumerate() {
                let across = (2 * rank + 1) as f64 / level.len() as f64 - 1.0;
                let side = if rank % 2 == 1 || crater == 1 { 1.0 } else { -1.0 };
                places[vertex] = match depth {
                    0 if crater == 2 => [2.0 * top * across, 0.0],
                    0 => [top * across, side * minor * (1.0 - across * across).sqrt()],
                    _ => [half * across, minor + share * fall],
                };
            }
        }
        let foot = if height == 0 {
            [top + 90.0, minor + 70.0]
        } else {
            [bottom + pitch / 2.0, minor + fall]
        };
        Self { places, extent, rim: [top, minor], foot }
    }
}

fn label(graph: &VolcanoGraph, vertex: usize) -> String {
    graph.label(vertex).replace('*', "")
}

fn colours(graph: &VolcanoGraph, vertex: usize) -> Colours {
    match graph.depth(vertex) {
        _ if vertex == graph.own_vertex() => GREEN,
        0 => ORANGE,
        depth if depth == graph.shape.height => WHITE,
        _ => BLUE,
    }
}

pub(super) fn write(graph: &VolcanoGraph, out: &mut dyn Write) -> Result<()> {
    let (shape, layout) = (&graph.shape, Layout::new(graph));
    let ([major, minor], [foot, floor]) = (layout.rim, layout.foot);
    let (j, base) = (italic("j"), floor + 1.6 * RADIUS);
    let mut legend: Legend = vec![(Some(GREEN), format!("the curve, at depth {}", shape.depth))];
    for (colours, name) in [(ORANGE, "the crater"), (BLUE, "the slopes"), (WHITE, "the floor")] {
        if (0..graph.vertex_count()).any(|vertex| self::colours(graph, vertex) == colours) {
            legend.push((Some(colours), name.to_owned()));
        }
    }
    if let Some((_, count)) = graph.neighbours(0).find(|edge| edge.0 > 0 && edge.1 > 1)
        && is_special(graph.field(), graph.j_invariant(0))
    {
        legend.push((None, format!("a line from the crater is {count} isogenies down and 1 up")));
    }
    let above = minor + 2.5 * RADIUS;
    let width = (2.0 * (foot + 2.0 * RADIUS + MARGIN)).max(LEAST_WIDTH).ceil();
    let page = Page::new(width, (above + base).ceil(), legend);
    let p = graph.field().characteristic().to_string();
    let p = if p.len() > 20 { format!("{}…", &p[..16]) } else { p };
    let count = graph.vertex_count();
    let plural = if count == 1 { "" } else { "s" };
    page.open(
        &format!("A {}-volcano in characteristic {p}", shape.level),
        &format!("Height {}, with {count} {j}-invariant{plural}", shape.height),
        out,
    )?;
    let origin = (width / 2.0, (HEADING + MARGIN + above).round());
    writeln!(out, r#"<g transform="translate({} {})" text-anchor="middle">"#, origin.0, origin.1)?;
    let (lip, toe) = (major + RADIUS, foot + 2.0 * RADIUS);
    writeln!(
        out,
        r#"<path d="M-{lip:.1} 0H{lip:.1}L{toe:.1} {base:.1}H-{toe:.1}Z" fill="{ROCK}"/>"#
    )?;
    let (outer, rim) = (minor + RADIUS / 2.0, ORANGE.1);
    writeln!(out, r#"<ellipse rx="{lip:.1}" ry="{outer:.1}" fill="{ROCK}"/>"#)?;
    writeln!(
        out,
        r#"<ellipse rx="{major:.1}" ry="{minor:.1}" fill="{LAVA}" stroke="{rim}" stroke-opacity="0.2"/>"#
    )?;
    write_edges(graph, &layout, out)?;
    for (vertex, &[x, y]) in layout.places.iter().enumerate() {
        let (text, (fill, stroke)) = (label(graph, vertex), colours(graph, vertex));
        let (x, y) = (x.round(), y.round());
        if layout.extent.is_some() {
            write_pill([x, y], extent(&text), (fill, stroke), vertex == graph.own_vertex(), out)?;
            writeln!(out, r#"<text x="{x}" y="{}">{}</text>"#, y + 5.5, formula(&text))?;
        } else {
            let radius = if vertex == graph.own_vertex() { 1.6 * DOT } else { DOT };
            writeln!(
                out,
                r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{stroke}" stroke-width="1.5"><title>{text}</title></circle>"#
            )?;
        }
    }
    writeln!(out, "</g>")?;
    page.close(out)
}

fn write_edges(graph: &VolcanoGraph, layout: &Layout, out: &mut dyn Write) -> Result<()> {
    writeln!(out, r#"<g fill="none" stroke-width="1.7">"#)?;
    for (from, &[x, y]) in layout.places.iter().enumerate() {
        for (to, count) in graph.neighbours(from).filter(|edge| edge.0 >= from) {
            let ([u, v], is_level) = (layout.places[to], graph.depth(to) == 0);
            let colour = if is_level { ORANGE.1 } else { LINE };
            for strand in 0..if is_level { count } else { 1 } {
                let size = 1.0 + 0.3 * strand as f64;
                let path = match (to == from, is_level && count == 2) {
                    (true, _) => format!(
                        "c{:.1} {:.1} {:.1} {1:.1} 0 0",
                        46.0 * size,
                        -72.0 * size,
                        -46.0 * size
                    ),
                    (_, true) => format!(
                        "A{:.1} {:.1} 0 0 {strand} {u:.1} {v:.1}",
                        layout.rim[0], layout.rim[1]
                    ),
                    _ => format!("L{u:.1} {v:.1}"),
                };
                writeln!(out, r#"<path d="M{x:.1} {y:.1}{path}" stroke="{colour}"/>"#)?;
            }
        }
    }
    writeln!(out, "</g>")
}
