//! Points, curves and distances in the plane.
//!
//! Only correctly rounded operations are used, so a picture is the same on every machine.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(super) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length())
    }

    /// Turned by a right angle.
    pub(super) fn normal(self) -> Self {
        point(self.y, -self.x)
    }

    pub(super) fn mirrored(self) -> Self {
        point(self.x, -self.y)
    }

    pub(super) fn squared_distance(self, [from, to]: [Self; 2]) -> f64 {
        let along = to - from;
        let share = ((self - from).dot(along) / along.dot(along).max(1e-9)).clamp(0.0, 1.0);
        let gap = self - (from + along * share);
        gap.dot(gap)
    }
}

/// Whether two segments cross. A point on a line counts as lying to one fixed side of it.
fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let side = |from: Point, to: Point, p: Point| (to - from).normal().dot(p - from) > 0.0;
    side(a, b, c) != side(a, b, d) && side(c, d, a) != side(c, d, b)
}

/// The distance between two segments.
pub(super) fn distance(first: [Point; 2], second: [Point; 2]) -> f64 {
    if cross(first, second) {
        return 0.0;
    }
    let ends = |[a, b]: [Point; 2], other| a.squared_distance(other).min(b.squared_distance(other));
    ends(first, second).min(ends(second, first)).sqrt()
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounds {
    pub(super) min: Point,
    pub(super) max: Point,
}

impl Bounds {
    /// The least that holds one or more points.
    pub(super) fn of(points: &[Point]) -> Self {
        points.iter().fold(Self { min: points[0], max: points[0] }, |Self { min, max }, p| Self {
            min: point(min.x.min(p.x), min.y.min(p.y)),
            max: point(max.x.max(p.x), max.y.max(p.y)),
        })
    }

    pub(super) fn is_within(&self, reach: f64, other: &Self) -> bool {
        (self.min.x <= other.max.x + reach)
            & (other.min.x <= self.max.x + reach)
            & (self.min.y <= other.max.y + reach)
            & (other.min.y <= self.max.y + reach)
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve(pub(super) [Point; 4]);

impl Curve {
    pub(super) fn at(&self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }
}

/// A curve, as a few straight segments.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Polyline {
    corners: [Point; 6],
    len: usize,
    pub(super) bounds: Bounds,
}

impl Polyline {
    pub(super) fn new(curve: &Curve, straight: bool) -> Self {
        let (mut corners, len) = ([curve.0[0]; 6], if straight { 2 } else { 6 });
        for (k, corner) in corners[..len].iter_mut().enumerate() {
            *corner = curve.at(k as f64 / (len - 1) as f64);
        }
        Self { corners, len, bounds: Bounds::of(&corners[..len]) }
    }

    fn segments(&self) -> impl Iterator<Item = [Point; 2]> + '_ {
        self.corners[..self.len].windows(2).map(|pair| [pair[0], pair[1]])
    }

    /// The middle segment.
    pub(super) fn middle(&self) -> [Point; 2] {
        [self.corners[self.len / 2 - 1], self.corners[self.len / 2]]
    }

    pub(super) fn length(&self) -> f64 {
        self.segments().map(|[from, to]| (to - from).length()).sum()
    }

    /// The directions in which it leaves its two ends.
    pub(super) fn departures(&self) -> [Point; 2] {
        let (corners, last) = (&self.corners, self.len - 1);
        [(corners[1] - corners[0]).unit(), (corners[last - 1] - corners[last]).unit()]
    }

    /// How far it comes within `reach` of a segment.
    pub(super) fn intrusion(&self, segment: [Point; 2], reach: f64) -> f64 {
        let bounds = Bounds::of(&segment);
        if !self.bounds.is_within(reach, &bounds) {
            return 0.0;
        }
        let near = self.segments().filter(|own| Bounds::of(own).is_within(reach, &bounds));
        near.map(|own| reach - distance(own, segment)).fold(0.0, f64::max)
    }

    /// Whether two polylines cross away from their common ends.
    pub(super) fn crosses(&self, other: &Self) -> bool {
        let apart = |a: &[Point; 2], b: &[Point; 2]| !b.contains(&a[0]) && !b.contains(&a[1]);
        self.bounds.is_within(0.0, &other.bounds)
            && self.segments().any(|a| other.segments().any(|b| cross(a, b) && apart(&a, &b)))
    }
}
