//! A path of a given degree, by meeting in the middle.
//!
//! Steps of different primes commute, so they are taken in ascending order: the first ones from one
//! end, and the last ones from the other.

use std::{collections::HashSet, iter::repeat_n, ops::Range};

use dashu_int::{UBig, ops::BitTest};
use ec_weierstrass::{Curve, Factoring, supersingular_count};
use ff_ext::{GfElem, Ring, control::Control};

use super::{Step, join};
use crate::{Error, limits, neighbours::Atlas, tree::Tree};

/// Walks that have merged are dropped from layers up to this size, and from all layers up to this size
/// of p in bits. Beyond both they are too few to pay for the search.
const MERGED_LAYER: usize = 1 << 14;
const MERGED_BITS: usize = 48;

/// So many vertices are expanded between two reports.
const REPORTED: usize = 1 << 13;

pub(super) fn path(
    atlas: &Atlas,
    ends: [&GfElem; 2],
    degree: &UBig,
    control: &Control,
) -> Result<Option<Vec<Step>>, Error> {
    let (field, silent) = (&atlas.field, &control.silent());
    let (p, levels) = (field.characteristic(), levels(degree, field.characteristic(), silent)?);
    let [first, second] =
        ends.map(|j| Curve::from_j(field.clone(), j).is_supersingular_with(silent));
    if first? != second? {
        return Ok(None);
    }
    let mut trees = ends.map(|j| Tree::rooted(field, j));
    // Otherwise the graph is thin, and only the search shows how it grows.
    let is_full = first? && field.degree().is_multiple_of(2);
    let expected =
        if is_full { vertices(&levels, supersingular_count(p).to_f64().value()) } else { 0.0 };
    Error::within(
        "number of j-invariants that the search keeps",
        expected as u64,
        limits::PATH_VERTICES,
    )?;
    trees[0].require(expected, 4)?;

    let stage = control
        .stage("meeting in the middle", if is_full { expected as usize } else { levels.len() });
    let (mut layers, mut left) = ([0..1, 0..1], &levels[..]);
    while !left.is_empty() {
        let side = usize::from(layers[1].len() < layers[0].len());
        let level = *if side == 0 { left.split_off_first() } else { left.split_off_last() }
            .expect("one is left");
        let (tree, layer, graph) = (&mut trees[side], layers[side].clone(), atlas.at(level));
        let mut seen =
            (layer.len() <= MERGED_LAYER || p.bit_len() <= MERGED_BITS).then(HashSet::new);
        for start in layer.clone().step_by(REPORTED) {
            let (batch, known) = (start..layer.end.min(start + REPORTED), tree.len());
            tree.expand(batch, &graph, &|_, roots| Ok(roots), silent, &mut |tree, from, key| {
                if seen.as_mut().is_none_or(|seen| seen.insert([&key, tree.key(from)].concat())) {
                    tree.push(&key, from, level);
                }
                false
            })?;
            stage.advance(if is_full {
                tree.len() - known
            } else {
                usize::from(start == layer.start)
            })?;
        }
        layers[side] = layer.end..tree.len();
        if layers[side].is_empty() {
            return Ok(None);
        }
    }
    stage.finish()?;
    Ok(meet(atlas, &trees, layers, silent)?.map(|vertices| join(&trees, vertices)))
}

/// The prime factors, ascending and repeated.
fn levels(degree: &UBig, p: &UBig, control: &Control) -> Result<Vec<u64>, Error> {
    if degree.is_zero() {
        return Err(Error::ZeroDegree);
    }
    if (degree % p).is_zero() {
        return Err(Error::CharacteristicInDegree);
    }
    Error::within("size in bits of the degree", degree.bit_len(), limits::STEPS)?;
    let factors = Factoring::new().effort(10).control(control.clone()).run(degree)?;
    let mut levels = Vec::new();
    for (prime, exponent) in factors.primes().iter().chain(factors.composites()) {
        let level =
            Error::within("largest prime factor of the degree", prime, limits::LEVEL as usize)?;
        levels.extend(repeat_n(level as u64, *exponent));
    }
    Ok(levels)
}

/// The vertices that a search keeps in a supersingular graph of this size.
fn vertices(mut levels: &[u64], size: f64) -> f64 {
    let (mut layers, mut lasts, mut total) = ([1.0; 2], [0; 2], 0.0);
    loop {
        let side = usize::from(layers[1] < layers[0]);
        let next = if side == 0 { levels.split_off_first() } else { levels.split_off_last() };
        let Some(&level) = next else { return total };
        let choices = level + u64::from(level != lasts[side]);
        layers[side] = f64::min(layers[side] * choices as f64, size * (level + 1) as f64);
        (lasts[side], total) = (level, total + layers[side]);
    }
}

/// A vertex of each last layer, with the same j, at which the path does not turn back.
fn meet(
    atlas: &Atlas,
    trees: &[Tree; 2],
    [first, second]: [Range<usize>; 2],
    control: &Control,
) -> Result<Option<[usize; 2]>, Error> {
    let key = |&vertex: &u32| trees[1].key(vertex as usize);
    let mut sorted: Vec<_> = second.map(|vertex| vertex as u32).collect();
    sorted.sort_unstable_by_key(|vertex| (key(vertex), *vertex));
    for out in first {
        control.check()?;
        let (own, (before, level)) = (trees[0].key(out), trees[0].link(out));
        let same = &sorted[sorted.partition_point(|vertex| key(vertex) < own)..];
        for &back in same.iter().take_while(|vertex| key(vertex) == own) {
            let (after, other_level) = trees[1].link(back as usize);
            let may_turn =
                level > 0 && level == other_level && trees[0].key(before) == trees[1].key(after);
            let previous = trees[0].j(before);
            if !may_turn
                || atlas
                    .at(level)
                    .of(&trees[0].j(out), Some(&previous), control)?
                    .contains(&previous)
            {
                return Ok(Some([out, back as usize]));
            }
        }
    }
    Ok(None)
}
