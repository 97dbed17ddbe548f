//! Placing the nodes and bending the lines, by simulated annealing.
//!
//! Every move keeps the mirror symmetry and keeps the labels apart. A first phase only shortens the
//! lines, which is cheap to judge. A second also counts what makes a drawing hard to read. A
//! third works only on the lines that still touch a label.

use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use super::{
    drawing::{Drawing, Line, MAX_BEND, RADIUS, drawn},
    geometry::{Point, distance, point},
};

// Costs, in units of one pixel of line.
const CROSSING: f64 = 85.0;
const CROSSING_A_LOOP: f64 = 400.0;
const GRAZING_A_LABEL: f64 = 150.0;
const PER_PIXEL_OF_GRAZING: f64 = 25.0;
const NARROW_ANGLE: f64 = 300.0;
const PER_BEND: f64 = 22.0;
const PER_PIXEL_OF_CROWDING: f64 = 2.0;

/// The factor on the cost of grazing, once only the lines that touch a label are worked on.
const STRICTNESS: f64 = 12.0;

/// The room that a line should leave round a label, and that two labels must and should leave.
const LINE_CLEARANCE: f64 = 9.0;
const LEAST_GAP: f64 = 24.0;
const GOOD_GAP: f64 = 70.0;

/// Lines that leave a node at an angle with a cosine above this are hard to tell apart.
const NARROW_COSINE: f64 = 0.94;

/// The distance from the axis to the nearest row, and between rows.
const FIRST_ROW: f64 = 130.0;
const ROW_STEP: f64 = 20.0;

/// About how many pairs of objects each phase may compare.
const WORK: usize = 100_000_000;

pub(super) fn arrange(drawing: &mut Drawing) {
    let (nodes, lines) = (drawing.nodes.len(), drawing.lines.len());
    let (size, lines_moved) = (nodes + lines, 8 * lines / nodes + 2);
    let mut annealer = Annealer::new(drawing);
    let moves = (WORK / (nodes + 5 * lines_moved)).min(100 * size * nodes);
    annealer.anneal(Phase::Rough, moves, 350.0, 15.0);
    let moves = (WORK / (size * lines_moved)).min(15 * size * size);
    annealer.anneal(Phase::Fine, moves, 110.0, 2.0);
    annealer.clear_labels((WORK / (size * lines_moved)).min(200 * size));
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Rough,
    Fine,
}

/// New places for some nodes, and perhaps a new bend for a line.
#[derive(Default)]
struct Move {
    places: Vec<(usize, Point)>,
    bend: Option<(usize, i32)>,
}

struct Annealer<'a> {
    drawing: &'a mut Drawing,
    rng: ChaCha8Rng,
    /// The number of places on the axis.
    slots: usize,
    /// The greatest distance from the axis.
    height: f64,
    /// The factor on the cost of grazing.
    strictness: f64,
}

impl<'a> Annealer<'a> {
    /// Starts from the nodes in their order, on a grid.
    fn new(drawing: &'a mut Drawing) -> Self {
        let (fixed, pitch) = (drawing.fixed, drawing.pitch);
        let upper: Vec<_> =
            (0..drawing.nodes.len()).filter(|&node| node < drawing.nodes[node].mirror).collect();
        let widest = drawing.nodes.iter().map(|node| node.extent).fold(0.0, f64::max);
        let cell = (2.0 * (widest + RADIUS) + GOOD_GAP).div_euclid(pitch / 4.0) * pitch / 4.0;
        let density = 1.0 + (drawing.lines.len() as f64 / drawing.nodes.len() as f64).sqrt() / 2.0;
        let width = cell * (upper.len() as f64 * 1.5 * density).sqrt();
        let slots = fixed.max((width / pitch) as usize + 1);
        let columns = ((slots - 1) as f64 * pitch / cell) as usize + 1;
        for (slot, node) in drawing.nodes[..fixed].iter_mut().enumerate() {
            node.centre = point((slot + (slots - fixed) / 2) as f64 * pitch, 0.0);
        }
        for (k, &node) in upper.iter().enumerate() {
            let centre =
                point((k % columns) as f64 * cell, FIRST_ROW + (k / columns) as f64 * 100.0);
            let mirror = drawing.nodes[node].mirror;
            (drawing.nodes[node].centre, drawing.nodes[mirror].centre) =
                (centre, centre.mirrored());
        }
        let height = FIRST_ROW + 100.0 * density * upper.len().div_ceil(columns) as f64;
        Self { drawing, rng: ChaCha8Rng::seed_from_u64(0), slots, height, strictness: 1.0 }
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.rng.next_u64() % bound as u64) as usize
    }

    /// A whole number from −`reach` to `reach`.
    fn around(&mut self, reach: usize) -> f64 {
        self.below(2 * reach + 1) as f64 - reach as f64
    }

    fn anneal(&mut self, phase: Phase, moves: usize, hot: f64, cold: f64) {
        (0..self.drawing.lines.len()).for_each(|line| self.drawing.trace(line));
        for step in 0..moves {
            let left = 1.0 - step as f64 / moves as f64;
            let temperature = cold + (hot - cold) * left * left;
            let node = self.below(self.drawing.nodes.len());
            if let Some(change) = self.propose(phase, node, None) {
                self.attempt(phase, change, temperature);
            }
        }
    }

    /// Spends up to so many moves on lines that touch a label: on their bends, their ends, and the label.
    fn clear_labels(&mut self, moves: usize) {
        const MOVES_PER_SEARCH: usize = 50;
        self.strictness = STRICTNESS;
        for _ in 0..moves / MOVES_PER_SEARCH {
            let mut touching = Vec::new();
            for (index, line) in self.drawing.lines.iter().enumerate() {
                let touches = |&node: &usize| {
                    grazing(self.drawing, line, node) > GRAZING_A_LABEL + 5.0 * PER_PIXEL_OF_GRAZING
                };
                let nodes = (0..self.drawing.nodes.len()).filter(touches);
                touching.extend(nodes.map(|node| (index, [node, line.ends[0], line.ends[1]])));
            }
            if touching.is_empty() {
                return;
            }
            for _ in 0..MOVES_PER_SEARCH {
                let (line, nodes) = touching[self.below(touching.len())];
                let node = nodes[self.below(nodes.len())];
                if let Some(change) = self.propose(Phase::Fine, node, Some(line)) {
                    self.attempt(Phase::Fine, change, 60.0);
                }
            }
        }
    }

    /// Makes a move, and undoes it if it costs too much for the temperature.
    fn attempt(&mut self, phase: Phase, mut change: Move, temperature: f64) {
        let (nodes, lines) = self.affected(&change);
        // (1 + r)⁻⁴ stands in for exp(−4r) as the chance to accept a rise of 4r temperatures.
        let chance = (f64::from(self.rng.next_u32()) + 1.0) / 4_294_967_296.0;
        let allowed = self.cost(phase, &nodes, &lines)
            + 4.0 * temperature * (1.0 / chance.sqrt().sqrt() - 1.0);
        self.exchange(phase, &mut change, &lines);
        if self.cost(phase, &nodes, &lines) > allowed {
            self.exchange(phase, &mut change, &lines);
        }
    }

    /// A move of `node`, or a new bend for `line` or else for any line.
    fn propose(&mut self, phase: Phase, node: usize, line: Option<usize>) -> Option<Move> {
        let mut change = Move::default();
        if phase == Phase::Fine && self.below(4) == 0 {
            let line = line.unwrap_or_else(|| self.below(self.drawing.lines.len()));
            let bend = if self.below(3) == 0 { 0 } else { self.around(MAX_BEND as usize) as i32 };
            change.bend = Some((line.min(self.drawing.lines[line].mirror), bend));
        } else if node < self.drawing.fixed {
            self.propose_on_axis(node, phase, &mut change);
        } else {
            self.propose_off_axis(node, &mut change)?;
        }
        Some(change)
    }

    /// Swaps the ends of a stretch of the axis, reverses it, or rotates it.
    fn propose_on_axis(&mut self, node: usize, phase: Phase, change: &mut Move) {
        let pitch = self.drawing.pitch;
        let slot_of = |place: Point| (place.x / pitch).round() as usize;
        let own = slot_of(self.drawing.nodes[node].centre);
        let other = match phase {
            Phase::Rough => self.below(self.slots),
            Phase::Fine => (own + self.below(7)).saturating_sub(3).min(self.slots - 1),
        };
        let (low, high) = (own.min(other), own.max(other));
        let (kind, turn) = (self.below(3), self.below(high - low + 1));
        for (index, node) in self.drawing.nodes[..self.drawing.fixed].iter().enumerate() {
            let slot = slot_of(node.centre);
            let target = match kind {
                _ if !(low..=high).contains(&slot) => slot,
                0 if slot != low && slot != high => slot,
                0 | 1 => low + high - slot,
                _ => low + (slot - low + turn) % (high - low + 1),
            };
            change
                .places
                .extend((target != slot).then_some((index, point(target as f64 * pitch, 0.0))));
        }
    }

    /// Swaps a pair of conjugates with itself or with another, or shifts it.
    fn propose_off_axis(&mut self, node: usize, change: &mut Move) -> Option<()> {
        let (centre, mirror) = (self.drawing.nodes[node].centre, self.drawing.nodes[node].mirror);
        let (fixed, pitch) = (self.drawing.fixed, self.drawing.pitch);
        let mut places = Vec::new();
        match self.below(8) {
            0 => places.push((node, centre.mirrored())),
            1 => {
                let other = fixed + self.below(self.drawing.nodes.len() - fixed);
                (other != node && other != mirror).then_some(())?;
                places.extend([(node, self.drawing.nodes[other].centre), (other, centre)]);
            }
            kind => {
                let reach = [1, 2, 4, 4, 8, 16][kind - 2];
                let place =
                    centre + point(self.around(reach) * pitch / 4.0, self.around(reach) * ROW_STEP);
                let inside = (0.0..=(self.slots - 1) as f64 * pitch).contains(&place.x)
                    && (FIRST_ROW..=self.height).contains(&place.y.abs());
                places.push(inside.then_some((node, place))?);
            }
        }
        for (node, place) in places {
            change
                .places
                .extend([(node, place), (self.drawing.nodes[node].mirror, place.mirrored())]);
        }
        Some(())
    }

    /// The nodes and the lines that a move changes, the lines in ascending order.
    fn affected(&self, change: &Move) -> (Vec<usize>, Vec<usize>) {
        let nodes: Vec<_> = change.places.iter().map(|place| place.0).collect();
        let bent =
            change.bend.iter().flat_map(|&(line, _)| [line, self.drawing.lines[line].mirror]);
        let attached =
            nodes.iter().flat_map(|&node| self.drawing.nodes[node].lines.iter().copied());
        let mut lines: Vec<_> = attached.chain(bent).collect();
        lines.sort_unstable();
        lines.dedup();
        (nodes, lines)
    }

    /// Makes a move, and turns it into the move that undoes it.
    fn exchange(&mut self, phase: Phase, change: &mut Move, lines: &[usize]) {
        for (node, place) in &mut change.places {
            std::mem::swap(&mut self.drawing.nodes[*node].centre, place);
        }
        if let Some((line, bend)) = &mut change.bend {
            std::mem::swap(&mut self.drawing.lines[*line].bend, bend);
        }
        if phase == Phase::Fine {
            lines.iter().for_each(|&line| self.drawing.trace(line));
        }
    }

    /// All terms of the cost that depend on the given nodes or lines.
    fn cost(&self, phase: Phase, nodes: &[usize], lines: &[usize]) -> f64 {
        let drawing = &*self.drawing;
        let mut cost: f64 = nodes.iter().map(|&node| crowding(drawing, node)).sum();
        if phase == Phase::Rough || cost.is_infinite() {
            return cost + lines.iter().map(|&line| rough_cost(drawing, line)).sum::<f64>();
        }
        for (position, &index) in lines.iter().enumerate() {
            let line = &drawing.lines[index];
            let bend = drawing.lines[index.min(line.mirror)].bend;
            cost += stretch(drawing, index, line.path.length()) + PER_BEND * f64::from(bend.abs());
            cost += self.strictness
                * (0..drawing.nodes.len()).map(|node| grazing(drawing, line, node)).sum::<f64>();
            // A pair of changed lines is counted once.
            let mut counted = lines[..=position].iter().peekable();
            for (other, second) in drawing.lines.iter().enumerate() {
                if counted.next_if_eq(&&other).is_none() {
                    cost += tangle(line, second);
                }
            }
        }
        let mut changed = lines.iter().peekable();
        for (index, line) in drawing.lines.iter().enumerate() {
            if changed.next_if_eq(&&index).is_none() {
                cost += self.strictness
                    * nodes.iter().map(|&node| grazing(drawing, line, node)).sum::<f64>();
            }
        }
        cost
    }
}

/// Long lines cost more than their length. Arcs cost most, so that the axis follows the subgraph
/// over F_p.
fn stretch(drawing: &Drawing, index: usize, length: f64) -> f64 {
    let cost = 0.6 * length + length * length / 1000.0;
    if drawing.is_arc(index) { 2.5 * cost } else { cost }
}

/// The cost of a line as if it were straight.
fn rough_cost(drawing: &Drawing, index: usize) -> f64 {
    let [from, to] = drawing.lines[index].ends.map(|end| drawing.nodes[end].centre);
    stretch(drawing, index, (to - from).length())
}

/// Infinite if a node off the axis is too near another.
fn crowding(drawing: &Drawing, index: usize) -> f64 {
    let node = &drawing.nodes[index];
    let is_near = |other: &usize| {
        *other != index
            && (drawing.nodes[*other].centre.y - node.centre.y).abs() < 2.0 * RADIUS + GOOD_GAP
    };
    let cost =
        |other: usize| match distance(node.spine(), drawing.nodes[other].spine()) - 2.0 * RADIUS {
            gap if gap < LEAST_GAP => f64::INFINITY,
            gap => PER_PIXEL_OF_CROWDING * (GOOD_GAP - gap).max(0.0),
        };
    if index < drawing.fixed {
        0.0
    } else {
        (drawing.fixed..drawing.nodes.len()).filter(is_near).map(cost).sum()
    }
}

fn grazing(drawing: &Drawing, line: &Line, node: usize) -> f64 {
    let reach = RADIUS + LINE_CLEARANCE + 5.0 * f64::from(drawn(line.strands) - 1);
    match line.path.intrusion(drawing.nodes[node].spine(), reach) {
        depth if depth > 0.0 && !line.ends.contains(&node) => {
            GRAZING_A_LABEL + PER_PIXEL_OF_GRAZING * depth
        }
        _ => 0.0,
    }
}

fn tangle(first: &Line, second: &Line) -> f64 {
    let crossing = if first.is_loop() || second.is_loop() { CROSSING_A_LOOP } else { CROSSING };
    let mut cost = if first.path.crosses(&second.path) { crossing } else { 0.0 };
    for (line, other) in [(first, second), (second, first)] {
        if line.is_loop() {
            cost += PER_PIXEL_OF_GRAZING * other.path.intrusion(line.path.middle(), 14.0);
        }
    }
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        if first.ends[i] == second.ends[j] {
            let cosine = first.path.departures()[i].dot(second.path.departures()[j]);
            cost +=
                NARROW_ANGLE * ((cosine - NARROW_COSINE) / (1.0 - NARROW_COSINE)).max(0.0).powi(2);
        }
    }
    cost
}
