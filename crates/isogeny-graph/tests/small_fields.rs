//! Classes, rings, volcanoes, walks and paths, against a search through whole fields.

use std::collections::BTreeSet;

use isogeny_graph::{
    Curve, Description, ErrorKind, Gf, GfElem, IBig, IsogenyClass, Key, PathSearch, Prime,
    RandomSupersingular, Survey, UBig, VolcanoFormat, Walk, endomorphism_discriminant,
    ff_ext::{Arithmetic, PolyRing, Ring},
    is_supersingular,
};
use modpoly::{Job, hilbert_class_polynomial};

const FIELDS: [(u64, usize); 16] = [
    (2, 1),
    (2, 2),
    (2, 5),
    (2, 6),
    (3, 1),
    (3, 2),
    (3, 3),
    (3, 4),
    (5, 1),
    (5, 3),
    (7, 2),
    (11, 1),
    (11, 2),
    (59, 1),
    (73, 1),
    (109, 1),
];

/// A field, in which a j is named by its index.
struct World {
    field: Gf,
    p: i64,
    elements: Vec<GfElem>,
    /// The twists of each j, with their traces.
    curves: Vec<Vec<(Curve<Gf>, i64)>>,
}

impl World {
    fn new((p, degree): (u64, usize)) -> Self {
        let field = Gf::new(&Prime::new(p).unwrap(), degree).unwrap();
        let q = p.pow(degree as u32);
        let elements: Vec<_> = (0..q).map(|k| field.from_index(&k.into())).collect();
        let with_trace = |curve: Curve<Gf>| {
            let above =
                |x| curve.lift_x(x).map_or(0, |point| 1 + i64::from(curve.neg(&point) != point));
            let trace = q as i64 - elements.iter().map(above).sum::<i64>();
            (curve, trace)
        };
        let twists =
            |j| Curve::from_j(field.clone(), j).twists().into_iter().map(with_trace).collect();
        Self { curves: elements.iter().map(twists).collect(), field, p: p as i64, elements }
    }

    fn index(&self, j: &GfElem) -> usize {
        self.field.index(j).try_into().unwrap()
    }

    /// Every twist of 0 and 1728, and of some other j.
    fn sample(&self) -> impl Iterator<Item = (usize, &Curve<Gf>, i64)> {
        let step = self.elements.len().div_ceil(12);
        let chosen =
            self.curves.iter().enumerate().filter(move |(j, all)| j % step == 0 || all.len() > 2);
        chosen.flat_map(|(j, all)| all.iter().map(move |(curve, trace)| (j, curve, *trace)))
    }

    fn class(&self, trace: i64) -> Vec<usize> {
        (0..self.curves.len())
            .filter(|&j| self.curves[j].iter().any(|pair| pair.1 == trace))
            .collect()
    }

    /// The roots of Φ(j, Y) for each j, repeated by multiplicity.
    fn neighbours(&self, level: u64) -> Vec<Vec<usize>> {
        let phi = Job::new(level).prepare(&self.field).unwrap();
        let ring = PolyRing::new(self.field.clone());
        let roots = |j| {
            let mut all: Vec<_> = (ring.roots(&phi.at(j)).unwrap().iter())
                .flat_map(|(root, count)| std::iter::repeat_n(self.index(root), *count))
                .collect();
            all.sort_unstable();
            all
        };
        self.elements.iter().map(roots).collect()
    }

    /// The divisor of t² − 4q whose class polynomial has the root j, and the conductor in it.
    fn ring(&self, j: usize, trace: i64) -> (i64, i64) {
        let total = trace * trace - 4 * self.elements.len() as i64;
        let orders =
            |d: i64| (1..30).filter(move |u| d % (u * u) == 0 && (d / (u * u)).rem_euclid(4) < 2);
        let has_root = |&d: &i64| {
            let (field, terms) = (&self.field, hilbert_class_polynomial(&d.into()).unwrap());
            let step = |sum, c| field.add(&field.mul(&sum, &self.elements[j]), &field.reduce(c));
            field.is_zero(&terms.iter().rev().fold(field.zero(), step))
        };
        let d = orders(total).map(|u| total / (u * u)).find(has_root).unwrap();
        (d, orders(d).max().unwrap())
    }
}

fn valuation(n: i64, level: u64) -> usize {
    (1..).take_while(|&k| n % (level as i64).pow(k) == 0).count()
}

#[test]
fn classes_and_supersingular_curves_are_those_of_the_traces() {
    for world in FIELDS.map(World::new) {
        for (j, curve, trace) in world.sample() {
            let class = IsogenyClass::new().run(curve).unwrap();
            let found: Vec<_> = class.iter().map(|j| world.index(j)).collect();
            assert_eq!(found, world.class(trace), "{} at {j} with {trace}", world.field);
            assert_eq!(is_supersingular(&world.field, &world.elements[j]), trace % world.p == 0);
        }
        for seed in 0..4 {
            let j = RandomSupersingular::new().seed(seed).run(&world.field).unwrap();
            assert_eq!(world.curves[world.index(&j)][0].1 % world.p, 0);
        }
    }
}

#[test]
fn rings_are_those_of_the_class_polynomials() {
    for world in FIELDS.map(World::new) {
        for (j, curve, trace) in world.sample() {
            let description = Description::new(curve.clone());
            let integer = |key| description.get(key).unwrap().integer().cloned();
            assert_eq!(integer(Key::Trace), Some(trace.into()));
            if trace % world.p == 0 {
                assert!(description.get(Key::Conductor).is_err());
                assert!(endomorphism_discriminant(curve).is_err());
                continue;
            }
            let (d, conductor) = world.ring(j, trace);
            let expected = [d, conductor, d / (conductor * conductor)].map(|n| Some(IBig::from(n)));
            let found = [Key::Discriminant, Key::Conductor, Key::FieldDiscriminant].map(integer);
            assert_eq!(found, expected, "{} at {j} with {trace}", world.field);
        }
    }
}

#[test]
fn volcanoes_are_the_components_of_a_class() {
    for world in FIELDS.map(World::new) {
        for level in [2, 3, 5].into_iter().filter(|&level| level != world.p as u64) {
            let neighbours = world.neighbours(level);
            for (j, curve, trace) in world.sample() {
                let volcano = Survey::new(level).run(curve);
                if trace % world.p == 0 {
                    assert_eq!(volcano.err().map(|error| error.kind()), Some(ErrorKind::Invalid));
                    continue;
                }
                let (class, volcano) = (world.class(trace), volcano.unwrap());
                let (mut component, mut open) = (BTreeSet::from([j]), vec![j]);
                while let Some(vertex) = open.pop() {
                    let next = neighbours[vertex].iter().filter(|other| class.contains(other));
                    open.extend(next.filter(|&&other| component.insert(other)));
                }
                let depth = |j| valuation(world.ring(j, trace).1, level);
                let depths: Vec<_> = component.iter().map(|&j| (j, depth(j))).collect();
                let place = format!("{} at {j} with {trace}, level {level}", world.field);
                assert_eq!(volcano.depth(), depth(j), "{place}");
                assert_eq!(
                    Some(volcano.height()),
                    depths.iter().map(|pair| pair.1).max(),
                    "{place}"
                );
                let crater = depths.iter().filter(|pair| pair.1 == 0).count();
                assert_eq!(volcano.crater(), Some(crater as u64), "{place}");
                assert_eq!(volcano.vertices(), Some(depths.len().into()), "{place}");

                let graph = Survey::new(level).graph(&volcano).unwrap();
                let vertex = |v| (world.index(graph.j_invariant(v)), graph.depth(v));
                let listed: BTreeSet<_> = (0..graph.vertex_count()).map(vertex).collect();
                assert!(listed.into_iter().eq(depths), "{place}");
                let mut picture = Vec::new();
                graph.write(&mut picture, VolcanoFormat::Svg).unwrap();
                assert!(picture.trim_ascii_end().ends_with(b"</svg>"));
            }
        }
    }
}

/// The choices at j, in the order of their digits.
fn choices(neighbours: &[Vec<usize>], j: usize, previous: Option<usize>) -> Vec<usize> {
    let mut all = neighbours[j].clone();
    if let Some(place) = all.iter().position(|&other| Some(other) == previous) {
        all.remove(place);
    }
    all
}

#[test]
fn walks_and_paths_of_a_degree_follow_the_roots() {
    for world in FIELDS.map(World::new) {
        let (field, q) = (&world.field, world.elements.len());
        for level in [2, 3, 5].into_iter().filter(|&level| level != world.p as u64) {
            let neighbours = world.neighbours(level);
            for start in (0..q).filter(|&j| j % q.div_ceil(6) == 0 || world.curves[j].len() > 2) {
                let mut walks = vec![(vec![], vec![start])];
                for length in 1..=if level == 2 { 4 } else { 2 } {
                    let longer = |(digits, js): &(Vec<u64>, Vec<usize>)| -> Vec<_> {
                        let previous = js.len().checked_sub(2).map(|k| js[k]);
                        let next =
                            choices(&neighbours, js[js.len() - 1], previous).into_iter().zip(0..);
                        next.map(|(j, d)| ([digits, &[d][..]].concat(), [js, &[j][..]].concat()))
                            .collect()
                    };
                    walks = walks.iter().flat_map(longer).collect();
                    let (from, degree) = (&world.elements[start], level.pow(length));
                    for (digits, js) in walks.iter().step_by(3) {
                        let found =
                            Walk::by_digits(level, digits.clone()).run(field, from).unwrap();
                        assert!(
                            found.iter().map(|j| world.index(j)).eq(js[1..].iter().copied()),
                            "{field}"
                        );
                    }
                    let ends: BTreeSet<_> =
                        walks.iter().map(|walk| walk.1[length as usize]).collect();
                    for end in ends.iter().copied().take(3).chain([0, q / 2, q - 1]) {
                        let path =
                            PathSearch::new().degree(degree).run(field, from, &world.elements[end]);
                        let place = format!("{field} from {start} to {end} with {degree}");
                        let Some(path) = path.unwrap() else {
                            assert!(!ends.contains(&end), "{place}");
                            continue;
                        };
                        let js: Vec<_> =
                            path.steps().iter().map(|step| world.index(&step.1)).collect();
                        assert!(walks.iter().any(|walk| walk.1[1..] == js), "{place}");
                        assert_eq!(js.last(), Some(&end), "{place}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_path_of_any_degree_joins_just_the_isogenous_curves() {
    for world in FIELDS.map(World::new) {
        let (field, q) = (&world.field, world.elements.len());
        for (start, _, trace) in world.sample().step_by(3) {
            for end in world.class(trace).into_iter().rev().take(2).chain([0, q / 2]) {
                let (from, to) = (&world.elements[start], &world.elements[end]);
                let place = format!("{field} from {start} to {end}");
                let path = PathSearch::new().run(field, from, to).expect(&place);
                let is_joined =
                    world.curves[start].iter().any(|pair| world.class(pair.1).contains(&end));
                assert_eq!(path.is_some(), is_joined, "{place}");
                if let Some(path) = path {
                    let map = path.isogeny().expect(&place);
                    assert_eq!(
                        [&map.domain().j_invariant(), &map.codomain().j_invariant()],
                        [from, to]
                    );
                    assert_eq!(map.degree(), path.degree(), "{place}");
                }
            }
        }
    }
}

#[test]
fn a_large_prime_in_the_conductor_is_settled_by_relations() {
    // 4p = t² + 23v² with v = 2·10007. The first curve has the maximal order, as its making shows.
    let prime = |t: u64| Prime::new(t * t + 23 * 10007 * 10007).ok();
    let p = (1..).find_map(prime).unwrap();
    let surface = isogeny_graph::ec_count::Cm::new(-23, p.clone()).run().unwrap();
    let ring = |curve: &Curve<Gf>| Description::new(curve.clone()).get(Key::Conductor).unwrap();
    assert_eq!(ring(surface.curve()).integer(), Some(&IBig::ONE));
    // Nearly all curves with so many points lie on the floor: here, all but six.
    let has_order = |b| {
        let curve = Curve::from_integers(Gf::prime(&p), [1, b]).ok()?;
        let count = isogeny_graph::ec_count::count(&curve).unwrap();
        let twist: UBig = (p.get() + 1u8) * 2u8 - &count;
        [count, twist].contains(surface.order()).then_some(curve)
    };
    let floor = (1..).find_map(has_order).unwrap();
    assert_eq!(ring(&floor).integer().map(|u| u % 10007), Some(0));
}
