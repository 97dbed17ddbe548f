//! A drawing of the graph that is symmetric about a horizontal axis.

pub(super) use super::page::RADIUS;
use super::{
    geometry::{Curve, Point, Polyline, point},
    page::extent,
};
use crate::uses::graph::IsogenyGraph;

/// Up to this many edges are drawn one by one; more become one line with a number.
pub(super) const MAX_STRANDS: u32 = 3;

/// Bends run from minus this to this.
pub(super) const MAX_BEND: i32 = 4;

/// A label within [`RADIUS`] of a horizontal segment.
pub(super) struct Node {
    pub(super) label: String,
    /// Half the length of the segment.
    pub(super) extent: f64,
    pub(super) centre: Point,
    pub(super) mirror: usize,
    pub(super) lines: Vec<usize>,
}

impl Node {
    pub(super) fn spine(&self) -> [Point; 2] {
        [self.centre - point(self.extent, 0.0), self.centre + point(self.extent, 0.0)]
    }
}

/// All edges between two vertices, both ways.
pub(super) struct Line {
    pub(super) ends: [usize; 2],
    /// The number of isogenies up to automorphisms at both ends; for a loop, of kernels.
    pub(super) strands: u32,
    /// The conjugate line. The greater of the two is drawn as the mirror image of the lesser.
    pub(super) mirror: usize,
    /// How far it curves, and to which side; for a loop, which way it points.
    pub(super) bend: i32,
    pub(super) path: Polyline,
}

impl Line {
    pub(super) fn is_loop(&self) -> bool {
        self.ends[0] == self.ends[1]
    }
}

pub(super) struct Drawing {
    pub(super) nodes: Vec<Node>,
    pub(super) lines: Vec<Line>,
    /// The first so many nodes are those in F_p, which lie on the axis.
    pub(super) fixed: usize,
    /// The distance between two places on the axis.
    pub(super) pitch: f64,
}

impl Drawing {
    /// The nodes and lines, not yet placed.
    pub(super) fn new(graph: &IsogenyGraph) -> Self {
        let node = |vertex| {
            let label = graph.label(vertex).replace('*', "");
            let extent = extent(&label);
            let (centre, mirror) = (Point::default(), graph.conjugate(vertex));
            Node { label, extent, centre, mirror, lines: Vec::new() }
        };
        let mut nodes: Vec<Node> = (0..graph.vertex_count()).map(node).collect();
        let mut lines = Vec::new();
        for from in 0..nodes.len() {
            for (to, count) in graph.neighbours(from).filter(|edge| edge.0 >= from) {
                nodes[from].lines.push(lines.len());
                nodes[to].lines.extend((to != from).then_some(lines.len()));
                let strands =
                    if to == from { count } else { 2 * count / graph.automorphisms(from) };
                lines.push(Line {
                    ends: [from, to],
                    strands,
                    mirror: 0,
                    bend: 0,
                    path: Polyline::default(),
                });
            }
        }
        for index in 0..lines.len() {
            let [a, b] = lines[index].ends.map(|end| nodes[end].mirror);
            lines[index].mirror = lines.partition_point(|line| line.ends < [a.min(b), a.max(b)]);
        }
        let fixed =
            nodes.iter().enumerate().take_while(|(index, node)| node.mirror == *index).count();
        let widest = nodes[..fixed].iter().map(|node| node.extent).fold(0.0, f64::max);
        // A short axis has room to spare.
        let gap = (900.0 / fixed as f64 - 2.0 * RADIUS).clamp(26.0, 90.0).round();
        Self { nodes, lines, fixed, pitch: 2.0 * (RADIUS + widest) + gap }
    }

    /// The curve of a line, or of a strand that lies `offset` strands from its middle.
    pub(super) fn curve(&self, index: usize, offset: f64) -> Curve {
        let line = &self.lines[index];
        if line.mirror < index {
            let Curve(mut points) = self.curve(line.mirror, offset);
            if self.nodes[line.ends[0]].mirror != self.lines[line.mirror].ends[0] {
                points.reverse();
            }
            return Curve(points.map(Point::mirrored));
        }
        let [from, to] = line.ends.map(|end| self.nodes[end].centre);
        let (bend, side) = (f64::from(line.bend), if line.bend < 0 { -1.0 } else { 1.0 });
        if line.is_loop() {
            const WAYS: [(f64, f64); 9] = [
                (-1.0, 0.0),
                (-0.6, 0.8),
                (0.6, 0.8),
                (0.0, 1.0),
                (0.0, -1.0),
                (0.0, -1.0),
                (-0.6, -0.8),
                (0.6, -0.8),
                (1.0, 0.0),
            ];
            let (x, y) = WAYS[(line.bend + MAX_BEND) as usize];
            let size = 1.0 + 0.24 * (offset + f64::from(drawn(line.strands) - 1) / 2.0);
            let reach = 72.0 * size + self.nodes[line.ends[0]].extent * x * x * 4.0 / 3.0;
            let (tip, spread) =
                (from + point(x, y) * reach, point(x, y).normal() * (46.0 * size * size));
            return Curve([from, tip + spread, tip - spread, from]);
        }
        let (along, length) = (to - from, (to - from).length());
        let (height, inset) = if self.is_arc(index) {
            (side * (42.0 + 0.13 * length) * (1.0 + 0.3 * (bend.abs() - 1.0).max(0.0)), 0.12)
        } else {
            (bend * (6.0 + 0.06 * length), 0.25)
        };
        let lift = along.unit().normal() * (height + 15.0 * offset);
        Curve([from, from + along * inset + lift, to - along * inset + lift, to])
    }

    /// Whether a line joins places on the axis that are not next to each other.
    pub(super) fn is_arc(&self, index: usize) -> bool {
        let [from, to] = self.lines[index].ends;
        to < self.fixed
            && (self.nodes[from].centre.x - self.nodes[to].centre.x).abs() > 1.5 * self.pitch
    }

    /// Brings the path of a line up to date.
    pub(super) fn trace(&mut self, index: usize) {
        let (mirror, is_loop) = (self.lines[index].mirror, self.lines[index].is_loop());
        let bend = self.lines[index.min(mirror)].bend;
        let outermost =
            if is_loop { f64::from(drawn(self.lines[index].strands) - 1) / 2.0 } else { 0.0 };
        let straight = bend == 0 && !is_loop && !self.is_arc(index);
        self.lines[index].path = Polyline::new(&self.curve(index, outermost), straight);
    }
}

/// How many curves stand for so many strands.
pub(super) fn drawn(strands: u32) -> u32 {
    if strands > MAX_STRANDS { 1 } else { strands }
}
