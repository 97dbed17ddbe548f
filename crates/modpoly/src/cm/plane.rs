//! The order in which to visit the subgroup that two ideals generate.
//!
//! The class 𝔞ⁱ𝔟ᵏ lies at the point (i, k), and each is visited at its point nearest to the origin. Only the
//! points on the two axes need a search for roots. Any other completes a square, and is the common root of
//! two modular equations (Enge and Sutherland, "Class invariants by the CRT method", section 2.3). All points
//! at one distance can be found at once.
//!
//! Nothing tells a walk along 𝔟 from one along its inverse, until two points meet that stand for one class.

use super::group::Group;

type Point = [i32; 2];

/// The places of a point, and of its neighbours towards the origin along each axis.
pub(super) type Square = [u32; 3];

/// A point of each class, nearest first, and the first two points that show the direction of 𝔟.
pub(super) struct Domain {
    pub(super) points: Vec<(Point, u32)>,
    witnesses: Option<[Point; 2]>,
}

impl Domain {
    /// Ties go to the lesser point, so that a step towards an axis never leaves the domain.
    pub(super) fn new(group: &Group, generators: [usize; 2]) -> Self {
        const UNSEEN: Point = [i32::MAX; 2];
        let steps = generators.map(|x| [group.times(x, -1), x]);
        let (mut seen, mut points, mut witnesses) =
            (vec![UNSEEN; group.len()], vec![([0, 0], 0)], None);
        seen[0] = [0, 0];
        let mut layer = 0..1;
        while !layer.is_empty() {
            let mut next = Vec::with_capacity(layer.len() + 4);
            for &([i, k], class) in &points[layer.clone()] {
                // A point off the first axis is reached from the row before it.
                let moves = [
                    (0, -1, i <= 0 && k == 0),
                    (0, 1, i >= 0 && k == 0),
                    (1, -1, k <= 0),
                    (1, 1, k >= 0),
                ];
                for (axis, sign, _) in moves.into_iter().filter(|step| step.2) {
                    let mut point = [i, k];
                    point[axis] += sign;
                    next.push((
                        point,
                        group.add(class as usize, steps[axis][usize::from(sign > 0)]) as u32,
                    ));
                }
            }
            next.sort_unstable();
            for (point, class) in next {
                let other = seen[class as usize];
                if other == UNSEEN {
                    seen[class as usize] = point;
                    points.push((point, class));
                } else if witnesses.is_none()
                    && group.times(generators[1], 2 * i64::from(point[1] - other[1])) != 0
                {
                    witnesses = Some([point, other]);
                }
            }
            layer = layer.end..points.len();
        }
        Self { points, witnesses }
    }

    /// How far each axis has to be walked, in both directions.
    pub(super) fn reach(&self) -> [usize; 2] {
        let all = self.points.iter().map(|entry| &entry.0).chain(self.witnesses.iter().flatten());
        all.fold([0, 0], |most, point| {
            [0, 1].map(|axis| most[axis].max(point[axis].unsigned_abs() as usize))
        })
    }
}

/// The steps of a walk over a domain, between places in a list of values. The origin is at `axes[0][0]`.
pub(super) struct Plane {
    pub(super) len: usize,
    /// For each axis, the places at each distance in its two directions.
    pub(super) axes: [Vec<[u32; 2]>; 2],
    /// The squares before the direction is known, and those after. Each list may be done at once.
    pub(super) rounds: [Vec<Vec<Square>>; 2],
    /// Two places that hold one value, unless those of `mirror` have to be exchanged.
    pub(super) witnesses: Option<[u32; 2]>,
    pub(super) mirror: Vec<[u32; 2]>,
    /// The place of each point of the domain, and the parities of its coordinates as two bits.
    pub(super) places: Vec<(u32, u8)>,
}

impl Plane {
    pub(super) fn new(domain: &Domain) -> Self {
        let [width, height] = domain.reach().map(|n| n as i32);
        let row = |k: i32| (k + height) as usize;
        let widen = |rows: &mut [[i32; 2]], [i, k]: Point| {
            rows[row(k)] = [rows[row(k)][0].min(i), rows[row(k)][1].max(i)];
        };
        // The ends of each row: as far as it is needed for the witnesses, and in all.
        let mut early = vec![[0, 0]; row(height) + 1];
        early[row(0)] = [-width, width];
        for &[i, k] in domain.witnesses.iter().flatten() {
            (-k.abs()..=k.abs()).for_each(|k| widen(&mut early, [i, k]));
        }
        let mut all = early.clone();
        domain.points.iter().for_each(|entry| widen(&mut all, entry.0));
        let mut starts = vec![0];
        all.iter().for_each(|[low, high]| starts.push(starts[starts.len() - 1] + high - low + 1));
        let place = |[i, k]: Point| (starts[row(k)] + i - all[row(k)][0]) as u32;

        let (mut rounds, mut mirror) = ([Vec::new(), Vec::new()], Vec::new());
        for (k, i) in
            (-height..=height).flat_map(|k| (all[row(k)][0]..=all[row(k)][1]).map(move |i| (k, i)))
        {
            let is_early = (early[row(k)][0]..=early[row(k)][1]).contains(&i);
            if is_early && k > 0 {
                mirror.push([place([i, k]), place([i, -k])]);
            }
            if i != 0 && k != 0 {
                let (rounds, distance): (&mut Vec<Vec<_>>, _) =
                    (&mut rounds[usize::from(!is_early)], (i.abs() + k.abs()) as usize);
                rounds.resize(rounds.len().max(distance + 1), Vec::new());
                rounds[distance]
                    .push([[i, k], [i - i.signum(), k], [i, k - k.signum()]].map(place));
            }
        }
        rounds.iter_mut().for_each(|rounds| rounds.retain(|round| !round.is_empty()));
        let parities = |[i, k]: Point| (i & 1 | (k & 1) << 1) as u8;
        Self {
            len: starts[all.len()] as usize,
            axes: [
                (0..=width).map(|i| [[i, 0], [-i, 0]].map(place)).collect(),
                (0..=height).map(|k| [[0, k], [0, -k]].map(place)).collect(),
            ],
            rounds,
            witnesses: domain.witnesses.map(|points| points.map(place)),
            mirror,
            places: domain
                .points
                .iter()
                .map(|&(point, _)| (place(point), parities(point)))
                .collect(),
        }
    }
}
