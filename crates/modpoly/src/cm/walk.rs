//! All the roots of a class polynomial modulo a prime, from one of them.

use ff_ext::{Arithmetic, Residue64, Ring, simd::Lanes};

use super::{
    equation::{Reduced, Spread},
    plane::{Plane, Square},
    site::Site,
    steps::{self, UNKNOWN},
};
use crate::{Control, Error, volcano::Graph};

/// The roots, by the cosets of the plane and then by its places; and for each the norm modulo 24 of an ideal
/// that leads there.
pub(super) struct Orbit {
    pub(super) roots: Vec<u64>,
    pub(super) norms: Vec<u8>,
}

/// An ideal by its norm, and its equation.
pub(super) type Ideal<'a> = (u64, Reduced<'a>);

pub(super) struct Walk<'a, L: Lanes> {
    pub(super) lanes: L,
    pub(super) site: &'a Site,
    pub(super) plane: &'a Plane,
    /// The two ideals of the plane, unless that is a point.
    pub(super) axes: Option<([Ideal<'a>; 2], [Spread<L>; 2])>,
    /// Those that lead to its other cosets, each with its order modulo the ones before.
    pub(super) outer: Vec<(Ideal<'a>, usize)>,
    pub(super) control: &'a Control,
}

/// Why a walk ends early.
pub(super) enum Stop {
    /// The curve has another ring than it should.
    WrongRing,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

impl<L: Lanes> Walk<'_, L> {
    pub(super) fn orbit(&self, first: Residue64) -> Result<Orbit, Stop> {
        let (plane, starts) = (self.plane, self.starts(first)?);
        let mut values = vec![0; starts.len() * plane.len];
        for (values, (start, _)) in values.chunks_mut(plane.len).zip(&starts) {
            values[plane.axes[0][0][0] as usize] = self.site.field.value(start);
        }
        let mut factors = [1; 4];
        if let Some((ideals, spread)) = &self.axes {
            for axis in 0..2 {
                self.line(&mut values, &plane.axes[axis], &ideals[axis].1, &spread[axis])?;
            }
            plane.rounds[0].iter().try_for_each(|round| self.squares(&mut values, round))?;
            for values in values.chunks_mut(plane.len) {
                if plane
                    .witnesses
                    .is_some_and(|[x, y]| !self.are_alike(values[x as usize], values[y as usize]))
                {
                    plane.mirror.iter().for_each(|&[x, y]| values.swap(x as usize, y as usize));
                }
            }
            plane.rounds[1].iter().try_for_each(|round| self.squares(&mut values, round))?;
            factors = [1, ideals[0].0, ideals[1].0, ideals[0].0 * ideals[1].0];
        }
        let len = starts.len() * plane.places.len();
        let mut orbit = Orbit { roots: Vec::with_capacity(len), norms: Vec::with_capacity(len) };
        for (values, (_, norm)) in values.chunks(plane.len).zip(starts) {
            let norms = factors.map(|factor| (factor * norm % 24) as u8);
            orbit.roots.extend(plane.places.iter().map(|&(place, _)| values[place as usize]));
            orbit
                .norms
                .extend(plane.places.iter().map(|&(_, parities)| norms[usize::from(parities)]));
        }
        Ok(orbit)
    }

    /// Whether two values differ by a root of unity at most.
    fn are_alike(&self, x: u64, y: u64) -> bool {
        let field = &self.site.field;
        self.site.unity.iter().any(|root| field.mul(root, &field.element(x)) == field.element(y))
    }

    /// A root in each coset of the plane. The direction along an ideal does not matter.
    fn starts(&self, first: Residue64) -> Result<Vec<(Residue64, u64)>, Stop> {
        let mut starts = vec![(first, 1)];
        for ((level, equation), order) in self.outer.iter().rev() {
            let mut longer = Vec::with_capacity(starts.len() * order);
            for (mut x, mut norm) in starts {
                let mut previous = None;
                longer.push((x, norm));
                for _ in 1..*order {
                    self.control.check()?;
                    let next =
                        equation.neighbours(&x, previous.as_ref())?.pop().ok_or(Stop::WrongRing)?;
                    (previous, x, norm) = (Some(x), next, norm * level % 24);
                    longer.push((x, norm));
                }
            }
            starts = longer;
        }
        Ok(starts)
    }

    fn line(
        &self,
        values: &mut [u64],
        places: &[[u32; 2]],
        equation: &Reduced<'_>,
        spread: &Spread<L>,
    ) -> Result<(), Stop> {
        let (field, len) = (&self.site.field, self.plane.len);
        let at = |distance: usize| {
            (0..values.len())
                .step_by(len)
                .flat_map(move |start| places[distance].map(|place| start + place as usize))
        };
        let lines: Vec<Vec<_>> = (0..places.len()).map(|distance| at(distance).collect()).collect();
        for ends in lines
            .get(1)
            .map_or(&[][..], |line| line.as_chunks::<2>().0)
            .iter()
            .zip(lines[0].iter().step_by(2))
        {
            let roots = equation.neighbours(&field.element(values[*ends.1]), None)?;
            let [x, y] = roots[..] else { return Err(Stop::WrongRing) };
            (values[ends.0[0]], values[ends.0[1]]) = (field.value(&x), field.value(&y));
        }
        for step in lines.windows(3) {
            self.control.check()?;
            let pairs: Vec<_> =
                step[1].iter().zip(&step[0]).map(|(&x, &y)| [values[x], values[y]]).collect();
            for ((&place, root), pair) in
                step[2].iter().zip(steps::onward(&self.lanes, spread, &pairs)).zip(pairs)
            {
                values[place] = match (root, pair.map(|x| field.element(x))) {
                    (UNKNOWN, [x, previous]) => field.value(
                        &equation.neighbours(&x, Some(&previous))?.pop().ok_or(Stop::WrongRing)?,
                    ),
                    _ => root,
                };
            }
        }
        Ok(())
    }

    fn squares(&self, values: &mut [u64], round: &[Square]) -> Result<(), Stop> {
        let Some((ideals, spread)) = &self.axes else { return Ok(()) };
        self.control.check()?;
        let mut pairs = Vec::with_capacity(values.len() / self.plane.len * round.len());
        for values in values.chunks(self.plane.len) {
            pairs.extend(round.iter().map(|&[_, x, y]| [values[x as usize], values[y as usize]]));
        }
        let roots = steps::corners(&self.lanes, spread, &pairs);
        let parts = roots.chunks(round.len()).zip(pairs.chunks(round.len()));
        for (values, (roots, pairs)) in values.chunks_mut(self.plane.len).zip(parts) {
            for ((square, &root), pair) in round.iter().zip(roots).zip(pairs) {
                values[square[0] as usize] =
                    if root == UNKNOWN { self.corner(ideals, pair)? } else { root };
            }
        }
        Ok(())
    }

    #[cold]
    fn corner(&self, ideals: &[Ideal<'_>; 2], pair: &[u64; 2]) -> Result<u64, Stop> {
        let Site { field, polys, .. } = self.site;
        let [low, high] = [0, 1].map(|axis| ideals[axis].1.at(&field.element(pair[axis])));
        match polys.gcd(&low, &high).coefficients() {
            [constant, lead] if field.is_one(lead) => Ok(field.value(&field.neg(constant))),
            _ => Err(Stop::WrongRing),
        }
    }
}
