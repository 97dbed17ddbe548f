//! Leading a line round the labels that the layout could not move out of its way.

use super::{
    drawing::{Node, RADIUS},
    geometry::{Bounds, Curve, Point},
};

/// The distance between the points at which a curve is followed.
const STEP: f64 = 5.0;

/// A curve that comes nearer than this to a label takes a detour.
const TOUCHING: f64 = 2.0;

/// How often the corners of a detour are rounded off.
const SMOOTHINGS: usize = 60;

/// The corners of a path along `curve` that keeps `clearance` from all `labels`, or none if the curve
/// touches no label.
///
/// Two clearances and a step must fit in the least gap, so that a sample lies between any two labels.
pub(super) fn detour(curve: &Curve, labels: &[&Node], clearance: f64) -> Option<Vec<Point>> {
    let (hull, reach) = (Bounds::of(&curve.0), RADIUS + clearance);
    let longest = curve.0.windows(2).map(|pair| (pair[1] - pair[0]).length()).fold(0.0, f64::max);
    let steps = (3.0 * longest / STEP) as usize + 1;
    let samples: Vec<_> = (0..=steps).map(|k| curve.at(k as f64 / steps as f64)).collect();
    let comes_within = |label: &Node, reach: f64| {
        hull.is_within(reach, &Bounds::of(&label.spine()))
            && samples.iter().any(|&sample| covers(label, reach, sample))
    };
    let near: Vec<&Node> =
        labels.iter().copied().filter(|label| comes_within(label, 4.0 * reach)).collect();
    near.iter().find(|label| comes_within(label, RADIUS + TOUCHING))?;
    let obstacle = |place: Point| near.iter().copied().find(|label| covers(label, reach, place));

    let (mut path, mut passed) = (vec![samples[0]], None);
    for &sample in &samples[1..] {
        if let Some(label) = obstacle(sample) {
            passed = Some(label);
        } else if let Some(label) = passed.take() {
            go_round(label, reach, sample, &mut path);
        } else {
            path.push(sample);
        }
    }
    for _ in 0..SMOOTHINGS {
        for k in 1..path.len() - 1 {
            let middle = (path[k - 1] + path[k + 1]) * 0.5;
            let short = (path[k + 1] - path[k - 1]).length() < 3.0 * STEP;
            if short && obstacle(middle).is_none() {
                path[k] = middle;
            }
        }
    }
    Some(corners(&path))
}

fn covers(label: &Node, reach: f64, place: Point) -> bool {
    (place.y - label.centre.y).abs() < reach
        && place.squared_distance(label.spine()) < reach * reach
}

/// Continues `path` to `to`, by pushing the middle of each chord out of the label.
fn go_round(label: &Node, reach: f64, to: Point, path: &mut Vec<Point>) {
    let from = path[path.len() - 1];
    if (to - from).length() <= STEP {
        return path.push(to);
    }
    let (mut middle, normal) = ((from + to) * 0.5, (to - from).unit().normal());
    let outwards = normal * 0.25_f64.copysign(normal.dot(middle - label.centre));
    while covers(label, reach, middle) {
        middle = middle + outwards;
    }
    go_round(label, reach, middle, path);
    go_round(label, reach, to, path);
}

/// The path without the points at which it hardly turns.
fn corners(path: &[Point]) -> Vec<Point> {
    let (mut kept, mut start) = (vec![path[0]], 0);
    for end in 2..path.len() {
        let strays = |place: &Point| place.squared_distance([path[start], path[end]]) > 0.04;
        if path[start..end].iter().any(strays) {
            start = end - 1;
            kept.push(path[start]);
        }
    }
    kept.extend(path.last());
    kept
}
