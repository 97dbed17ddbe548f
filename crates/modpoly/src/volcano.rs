//! Up and down a volcano (Kohel, "Endomorphism rings of elliptic curves over finite fields", section
//! 4.2; Sutherland, "Isogeny volcanoes", section 3.1).
//!
//! A vertex on the floor has one neighbour, and every other has ℓ + 1, of which at most two do not lie
//! below it. A walk that has gone down and never turns back goes on down.

use ff_ext::control::Control;

use crate::Error;

const NO_VOLCANO: Error = Error::CheckFailed("the neighbours of a curve do not form its volcano");

/// The isogenies of one prime degree among the curves of one trace.
pub trait Graph {
    /// A j-invariant.
    type Vertex: Clone;
    /// Why a step fails.
    type Error: From<Error>;

    /// The neighbours with their multiplicities, less one copy of `previous`.
    ///
    /// # Errors
    /// If Φ cannot be had, or the work is cancelled.
    fn neighbours(
        &self,
        j: &Self::Vertex,
        previous: Option<&Self::Vertex>,
    ) -> Result<Vec<Self::Vertex>, Self::Error>;

    /// Whether j is 0 or 1728. Those lie on the crater, and lead on to the volcanoes of other twists.
    fn is_special(&self, j: &Self::Vertex) -> bool;

    /// Whether j has just one neighbour.
    ///
    /// # Errors
    /// As for [`neighbours`](Self::neighbours).
    fn has_one(&self, j: &Self::Vertex) -> Result<bool, Self::Error> {
        Ok(self.neighbours(j, None)?.len() == 1)
    }

    /// The neighbours that have this trace, which are all unless j [is special](Self::is_special).
    ///
    /// # Errors
    /// As for [`neighbours`](Self::neighbours).
    fn own_neighbours(&self, j: &Self::Vertex) -> Result<Vec<Self::Vertex>, Self::Error> {
        self.neighbours(j, None)
    }
}

/// The volcanoes of a graph. Its methods fail as the graph does, or if that is no volcano of this height.
pub struct Slopes<'a, G> {
    /// The graph.
    pub graph: G,
    /// The distance from the crater to the floor.
    pub height: usize,
    /// Where a climb reports.
    pub control: &'a Control,
}

#[allow(clippy::missing_errors_doc, reason = "the type has them")]
impl<G: Graph> Slopes<'_, G> {
    /// The distance from the crater.
    pub fn depth(&self, j: &G::Vertex) -> Result<usize, G::Error> {
        if self.height == 0 || self.graph.is_special(j) {
            return Ok(0);
        }
        if self.height == 1 {
            return Ok(self.graph.has_one(j)?.into());
        }
        let neighbours = self.graph.neighbours(j, None)?;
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
        j: &G::Vertex,
        first: &G::Vertex,
        most: usize,
    ) -> Result<Option<usize>, G::Error> {
        let (mut previous, mut j) = (j.clone(), first.clone());
        for steps in 1..=most {
            if self.graph.is_special(&j) {
                break;
            }
            let Some(next) = self.graph.neighbours(&j, Some(&previous))?.pop() else {
                return Ok(Some(steps));
            };
            (previous, j) = (j, next);
        }
        Ok(None)
    }

    /// The vertices above one of this depth, up to the crater.
    pub fn ascent(&self, j: &G::Vertex, depth: usize) -> Result<Vec<G::Vertex>, G::Error> {
        let (mut path, stage) = (vec![j.clone()], self.control.stage("climbing", depth));
        for done in 0..depth {
            let (j, previous) = (&path[done], path[..done].last());
            let mut neighbours = self.graph.neighbours(j, previous)?;
            let mut above = neighbours.pop().ok_or(NO_VOLCANO)?;
            while let Some(other) = neighbours.pop()
                && self.steps_to_floor(j, &above, self.height - depth + done)?.is_some()
            {
                above = other;
            }
            path.push(above);
            stage.advance(1).map_err(Error::from)?;
        }
        Ok(path.split_off(1))
    }

    /// The vertex of the crater above one of this depth.
    pub fn summit(&self, j: &G::Vertex, depth: usize) -> Result<G::Vertex, G::Error> {
        Ok(self.ascent(j, depth)?.pop().unwrap_or_else(|| j.clone()))
    }

    /// A vertex just below one of this depth.
    pub fn below(&self, j: &G::Vertex, depth: usize) -> Result<G::Vertex, G::Error> {
        for next in self.graph.own_neighbours(j)? {
            if self.steps_to_floor(j, &next, self.height - depth)?.is_some() {
                return Ok(next);
            }
        }
        Err(NO_VOLCANO.into())
    }
}
