//! Up and down a volcano (Kohel, "Endomorphism rings of elliptic curves over finite fields", section
//! 4.2; Sutherland, "Isogeny volcanoes", section 3.1).
//!
//! A vertex on the floor has one neighbour, and every other has ℓ + 1, of which at most two do not lie
//! below it. A walk that has gone down and never turns back goes on down.

use ff_ext::{GfElem, control::Control};

use crate::{
    Error,
    frobenius::Frobenius,
    neighbours::{Neighbours, is_special},
};

const NO_VOLCANO: Error = Error::CheckFailed("the neighbours of a curve do not form its volcano");

/// The volcanoes of one degree and one trace.
pub(crate) struct Slopes<'a> {
    graph: &'a Neighbours,
    frobenius: &'a Frobenius,
    pub(crate) height: usize,
    control: &'a Control,
}

impl<'a> Slopes<'a> {
    pub(crate) fn new(
        graph: &'a Neighbours,
        frobenius: &'a Frobenius,
        control: &'a Control,
    ) -> Self {
        Self { graph, frobenius, height: frobenius.at(&graph.level.into()).0, control }
    }

    /// The distance from the crater.
    pub(crate) fn depth(&self, j: &GfElem) -> Result<usize, Error> {
        if self.height == 0 || is_special(self.graph.field(), j) {
            return Ok(0);
        }
        if self.height == 1 {
            return Ok(self.graph.has_one(j, self.control)?.into());
        }
        let neighbours = self.graph.of(j, None, self.control)?;
        if neighbours.len() == 1 {
            return Ok(self.height);
        }
        let mut distance = self.height;
        for first in neighbours.iter().take(3) {
            distance = self.steps_to_floor(j, first, distance - 1)?.unwrap_or(distance);
        }
        Ok(self.height - distance)
    }

    /// The length of a walk that begins with this step, if it meets the floor within so many.
    fn steps_to_floor(
        &self,
        j: &GfElem,
        first: &GfElem,
        most: usize,
    ) -> Result<Option<usize>, Error> {
        let (mut previous, mut j) = (j.clone(), first.clone());
        for steps in 1..=most {
            // Those lie on the crater, and lead on to the volcanoes of other twists.
            if is_special(self.graph.field(), &j) {
                break;
            }
            let Some(next) = self.graph.of(&j, Some(&previous), self.control)?.pop() else {
                return Ok(Some(steps));
            };
            (previous, j) = (j, next);
        }
        Ok(None)
    }

    /// The vertices above one of this depth, up to the crater.
    pub(crate) fn ascent(&self, j: &GfElem, depth: usize) -> Result<Vec<GfElem>, Error> {
        let (mut path, stage) = (vec![j.clone()], self.control.stage("climbing", depth));
        for done in 0..depth {
            let (j, previous) = (&path[done], path[..done].last());
            let mut neighbours = self.graph.of(j, previous, self.control)?;
            let mut above = neighbours.pop().ok_or(NO_VOLCANO)?;
            while let Some(other) = neighbours.pop()
                && self.steps_to_floor(j, &above, self.height - depth + done)?.is_some()
            {
                above = other;
            }
            path.push(above);
            stage.advance(1)?;
        }
        Ok(path.split_off(1))
    }

    /// The vertex of the crater above one of this depth.
    pub(crate) fn summit(&self, j: &GfElem, depth: usize) -> Result<GfElem, Error> {
        Ok(self.ascent(j, depth)?.pop().unwrap_or_else(|| j.clone()))
    }

    /// A vertex just below one of this depth.
    pub(crate) fn below(&self, j: &GfElem, depth: usize) -> Result<GfElem, Error> {
        let neighbours = self.graph.of(j, None, self.control)?;
        for next in self.frobenius.keep_own(self.graph.field(), j, neighbours, self.control)? {
            if self.steps_to_floor(j, &next, self.height - depth)?.is_some() {
                return Ok(next);
            }
        }
        Err(NO_VOLCANO)
    }
}
