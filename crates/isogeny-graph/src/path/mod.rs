//! A path between two j-invariants, and its isogeny.

mod any;
mod degree;
mod meeting;

use std::collections::HashMap;

use dashu_int::UBig;
use ec_count::{__shared::remove_dual, RationalIsogenies};
use ec_weierstrass::{Curve, Factoring, Isogeny};
use ff_ext::{Gf, GfElem, control::Control};

use crate::{
    Error,
    neighbours::Atlas,
    request::{self, Settings},
    tree::Tree,
};

/// The degree of a step, and the j at which it ends.
type Step = (u64, GfElem);

/// A way to find a [`Path`] from one j to another.
///
/// ```
/// use isogeny_graph::{Gf, PathSearch, Prime, Walk, ff_ext::Arithmetic};
///
/// let field = Gf::from_polynomial(&"2^61 - 1".parse::<Prime>()?, "i^2 + 1")?;
/// let from = field.int(287_496);
/// let to = Walk::random(2, 12).run(&field, &from)?.pop().unwrap();
/// let path = PathSearch::new().degree(1u32 << 12).run(&field, &from, &to)?.unwrap();
/// assert_eq!(path.isogeny()?.codomain().j_invariant(), to);
/// # Ok::<(), isogeny_graph::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PathSearch {
    degree: Option<UBig>,
    factoring: Factoring,
    settings: Settings,
}

/// Steps of prime degree, each to a root of Φ(j, Y) in the field.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    field: Gf,
    start: GfElem,
    steps: Vec<Step>,
}

impl PathSearch {
    /// Asks for a path of any degree. It need not be the shortest.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for a path of this degree that never turns back. Its steps have ascending degrees.
    pub fn degree(self, degree: impl Into<UBig>) -> Self {
        Self { degree: Some(degree.into()), ..self }
    }

    /// The way to factor t² − 4q, which a path of any degree between ordinary curves needs.
    pub fn factoring(self, factoring: Factoring) -> Self {
        Self { factoring, ..self }
    }

    modpoly::__request_methods!();

    /// A path, or `None` if there is none.
    ///
    /// # Errors
    /// If the degree is 0, is a multiple of the characteristic or has a prime factor above
    /// [`LEVEL`](crate::limits::LEVEL). If the search is above
    /// [`PATH_VERTICES`](crate::limits::PATH_VERTICES) or
    /// [`PATH_DISCRIMINANT_BITS`](crate::limits::PATH_DISCRIMINANT_BITS), or does not fit in memory.
    /// [`Error::RingUnknown`] and [`Error::Cancelled`].
    pub fn run(&self, field: &Gf, from: &GfElem, to: &GfElem) -> Result<Option<Path>, Error> {
        let steps = request::run(&self.settings, |control| {
            let atlas = Atlas::new(field);
            match &self.degree {
                Some(degree) => degree::path(&atlas, [from, to], degree, control),
                None => {
                    let steps = any::path(&atlas, [from, to], &self.factoring, control)?;
                    Ok(steps.map(|steps| without_loops(from, steps)))
                }
            }
        })?;
        Ok(steps.map(|steps| Path { field: field.clone(), start: from.clone(), steps }))
    }
}

/// The steps from the root of one tree to its vertex, and from the same j in another back to its root.
fn join(trees: &[Tree; 2], vertices: [usize; 2]) -> Vec<Step> {
    let [out, back] = [0, 1].map(|side| trees[side].ancestry(vertices[side]));
    let out = out.into_iter().rev().skip(1).map(|(j, level)| (level, j));
    out.chain(back.windows(2).map(|pair| (pair[0].1, pair[1].0.clone()))).collect()
}

fn without_loops(start: &GfElem, steps: Vec<Step>) -> Vec<Step> {
    let (mut kept, mut places) = (Vec::<Step>::new(), HashMap::from([(start.clone(), 0)]));
    for step in steps {
        match places.get(&step.1).copied() {
            Some(place) => kept.drain(place..).for_each(|(_, j)| _ = places.remove(&j)),
            None => {
                places.insert(step.1.clone(), kept.len() + 1);
                kept.push(step);
            }
        }
    }
    kept
}

impl Path {
    /// The j at which it begins.
    pub fn start(&self) -> &GfElem {
        &self.start
    }

    /// The degree of each step, and the j at which that ends.
    pub fn steps(&self) -> &[(u64, GfElem)] {
        &self.steps
    }

    /// The product of the degrees.
    pub fn degree(&self) -> UBig {
        self.steps.iter().map(|step| UBig::from(step.0)).product()
    }

    /// The isogeny, from [`Curve::from_j`] or else from the twist of that on which it is rational.
    ///
    /// # Errors
    /// As for [`isogeny_with`](Self::isogeny_with).
    pub fn isogeny(&self) -> Result<Isogeny<Gf>, Error> {
        self.isogeny_with(None, &Control::new())
    }

    /// [`isogeny`](Self::isogeny), perhaps from a given curve, and with progress and cancellation.
    ///
    /// # Errors
    /// [`Error::NotRational`] if the curve has another j or field, or a kernel needs a larger field. A
    /// path of a given degree can need one where it passes through j = 0 or 1728, or between
    /// supersingular curves over a field of odd degree. Those of [`RationalIsogenies::find`].
    pub fn isogeny_with(
        &self,
        domain: Option<&Curve<Gf>>,
        control: &Control,
    ) -> Result<Isogeny<Gf>, Error> {
        let domains = match domain {
            Some(curve) if *curve.field() == self.field && curve.j_invariant() == self.start => {
                vec![curve.clone()]
            }
            Some(_) => Vec::new(),
            None => Curve::from_j(self.field.clone(), &self.start).twists(),
        };
        'domains: for curve in domains {
            let stage = control.stage("isogenies", self.steps.len());
            let (mut chain, mut last) = (Isogeny::identity(&curve), Isogeny::identity(&curve));
            for (level, j) in &self.steps {
                let request = RationalIsogenies::new(*level).control(control.silent());
                let mut nexts = request.find_to(chain.codomain(), j)?;
                remove_dual(&mut nexts, &last)?;
                let Some(next) = nexts.into_iter().next() else { continue 'domains };
                (chain, last) = (chain.then(&next)?, next);
                stage.advance(1)?;
            }
            return Ok(chain);
        }
        Err(Error::NotRational)
    }
}
