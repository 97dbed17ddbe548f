//! Two searches that grow from the ends of a path until they meet.

use std::ops::Range;

use ff_ext::{
    GfElem,
    control::{Control, Stage},
};

use super::{Step, join};
use crate::{
    Error, limits,
    neighbours::Atlas,
    tree::{Filter, Tree},
};

/// Each side has a prime for so many bits of the class number, up to three.
const BITS_PER_PRIME: usize = 10;

/// Curves that one step of each of so many primes joins are found first, and get that short path.
const NEAR_PRIMES: usize = 4;

/// Under the generalised Riemann hypothesis far fewer primes generate any class group in reach.
const MOST_PRIMES: usize = 1000;

const APART: Error = Error::CheckFailed("two isogenous curves were not joined");

pub(super) struct Meeting<'a> {
    atlas: &'a Atlas,
    ends: [&'a GfElem; 2],
    filter: &'a Filter<'a>,
    trees: [Tree; 2],
    stage: Stage<'a>,
    control: Control,
}

impl<'a> Meeting<'a> {
    /// In a graph with about 2 to this power vertices.
    pub(super) fn new(
        atlas: &'a Atlas,
        ends: [&'a GfElem; 2],
        bits: usize,
        filter: &'a Filter<'a>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let (trees, expected) =
            (ends.map(|j| Tree::rooted(&atlas.field, j)), 3.0 * (bits as f64 / 2.0).exp2());
        let what = "number of j-invariants that the search keeps (a smooth degree needs fewer)";
        let stage = control.stage(
            "meeting in the middle",
            Error::within(what, expected as u64, limits::PATH_VERTICES)?,
        );
        trees[0].require(expected, 48)?;
        Ok(Self { atlas, ends, filter, trees, stage, control: control.silent() })
    }

    /// In an expander, by steps of degree 2, the two sides taking turns.
    pub(super) fn in_expander(mut self) -> Result<Vec<Step>, Error> {
        let mut layers = [0..1, 0..1];
        while layers.iter().any(|layer| !layer.is_empty()) {
            for (side, layer) in layers.iter_mut().enumerate() {
                if let Some(steps) = self.grow(side, 2, layer)? {
                    return Ok(steps);
                }
            }
        }
        Err(APART)
    }

    /// In an orbit of a class group with about 2^`bits` elements, which these primes generate (Galbraith,
    /// "Constructing isogenies between elliptic curves over finite fields").
    ///
    /// Each side spreads into a box, a prime at a time. Most of its vertices come from the last prime,
    /// so that is the smallest. Further primes then widen the smaller side.
    pub(super) fn in_class_group(
        mut self,
        bits: usize,
        primes: &mut dyn Iterator<Item = u64>,
    ) -> Result<Vec<Step>, Error> {
        let per_side = (bits / BITS_PER_PRIME + 1).min(3);
        let first: Vec<_> = primes.take(NEAR_PRIMES.max(2 * per_side)).collect();
        for &level in &first[..NEAR_PRIMES] {
            for side in 0..2 {
                if let Some(steps) = self.spread(side, level, 1)? {
                    return Ok(steps);
                }
            }
        }
        self.trees = self.ends.map(|j| Tree::rooted(&self.atlas.field, j));
        let radius = ((bits as f64 / (2 * per_side) as f64).exp2() / 2.0).ceil() as usize;
        let (boxed, spare) = first.split_at(2 * per_side);
        for (k, &level) in boxed.iter().enumerate().rev() {
            if let Some(steps) = self.spread(k % 2, level, radius)? {
                return Ok(steps);
            }
        }
        for level in spare.iter().copied().chain(primes).take(MOST_PRIMES) {
            let side = usize::from(self.trees[1].len() < self.trees[0].len());
            // The first prime again, as it may be the only one that leads off a level of a volcano.
            for level in [level, first[0]] {
                if let Some(steps) = self.spread(side, level, 1)? {
                    return Ok(steps);
                }
            }
        }
        Err(APART)
    }

    /// Adds all that is within so many steps of one degree from a side.
    fn spread(
        &mut self,
        side: usize,
        level: u64,
        radius: usize,
    ) -> Result<Option<Vec<Step>>, Error> {
        let mut layer = 0..self.trees[side].len();
        for _ in 0..radius {
            if let Some(steps) = self.grow(side, level, &mut layer)? {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    /// Replaces a layer by its new neighbours, unless one of them is known to the other side.
    fn grow(
        &mut self,
        side: usize,
        level: u64,
        layer: &mut Range<usize>,
    ) -> Result<Option<Vec<Step>>, Error> {
        let [own, other] =
            self.trees.get_disjoint_mut([side, 1 - side]).expect("there are two sides");
        let (known, mut met) = (own.len(), None);
        let mut sink = |tree: &mut Tree, from, key: Vec<u8>| {
            let vertex = tree.insert(&key, from, level);
            met = other
                .find(&key)
                .map(|twin| if side == 0 { [vertex, twin] } else { [twin, vertex] });
            // A cancellation shows at the next root.
            let _ = self.stage.advance(usize::from(vertex + 1 == tree.len()));
            met.is_some()
        };
        own.expand(layer.clone(), &self.atlas.at(level), self.filter, &self.control, &mut sink)?;
        *layer = known..own.len();
        Ok(met.map(|vertices| join(&self.trees, vertices)))
    }
}
