//! How the coefficients of a polynomial are stored.

use std::ops::Range;

/// The number of coefficients that are worked on together.
pub(super) const BLOCK: usize = 32;

/// The coefficients of a polynomial, constant first, in signed limbs to the radix of some
/// [`Integers`](super::Integers).
///
/// Plane k holds limb k of each coefficient, and is padded with zeros to whole blocks.
#[derive(Clone, Debug)]
pub(crate) struct Vector {
    length: usize,
    planes: usize,
    limbs: Vec<[i32; BLOCK]>,
}

impl Vector {
    pub(super) fn zero(length: usize, planes: usize) -> Self {
        Self { length, planes, limbs: [[0; BLOCK]].repeat(planes * length.div_ceil(BLOCK)) }
    }

    pub(crate) fn len(&self) -> usize {
        self.length
    }

    pub(super) fn planes(&self) -> usize {
        self.planes
    }

    #[inline(always)]
    pub(super) fn blocks(&self) -> usize {
        self.length.div_ceil(BLOCK)
    }

    /// A block of a plane, which is 0 beyond those that are stored.
    #[inline(always)]
    pub(super) fn block(&self, plane: usize, block: usize) -> &[i32; BLOCK] {
        let is_stored = plane < self.planes && block < self.blocks();
        if is_stored { &self.limbs[plane * self.blocks() + block] } else { &[0; BLOCK] }
    }

    #[inline(always)]
    pub(super) fn padded(&self, plane: usize) -> &[[i32; BLOCK]] {
        &self.limbs[plane * self.blocks()..][..self.blocks()]
    }

    #[inline(always)]
    pub(super) fn padded_mut(&mut self, plane: usize) -> &mut [[i32; BLOCK]] {
        let blocks = self.blocks();
        &mut self.limbs[plane * blocks..][..blocks]
    }

    #[inline(always)]
    pub(super) fn plane(&self, plane: usize) -> &[i32] {
        &self.padded(plane).as_flattened()[..self.length]
    }

    /// The planes from the first to the last that is not 0.
    pub(super) fn support(&self) -> Range<usize> {
        let is_used = |&plane: &usize| self.plane(plane).iter().any(|&limb| limb != 0);
        let end = (0..self.planes).rfind(is_used).map_or(0, |last| last + 1);
        (0..end).find(is_used).unwrap_or(0)..end
    }

    /// The entries `wanted`, which are 0 beyond the end.
    pub(crate) fn slice(&self, wanted: Range<usize>) -> Self {
        let mut part = Self::zero(wanted.len(), self.planes);
        let known = wanted.start.min(self.length)..wanted.end.min(self.length);
        for plane in 0..self.planes {
            let target = &mut part.padded_mut(plane).as_flattened_mut()[..known.len()];
            target.copy_from_slice(&self.plane(plane)[known.clone()]);
        }
        part
    }

    /// A vector of `length` entries, which holds those at the places `from`, in order, at the
    /// places `to`, and zeros elsewhere. Places are given by a first one and a step.
    pub(crate) fn rearrange(&self, from: [usize; 2], to: [usize; 2], length: usize) -> Self {
        let mut result = Self::zero(length, self.planes);
        let room = |[first, step]: [usize; 2], end: usize| end.saturating_sub(first).div_ceil(step);
        let count = room(from, self.length).min(room(to, length));
        for plane in 0..self.planes {
            let (source, target) = (self.plane(plane), result.padded_mut(plane).as_flattened_mut());
            for k in 0..count {
                target[to[0] + k * to[1]] = source[from[0] + k * from[1]];
            }
        }
        result
    }

    pub(crate) fn reversed(mut self) -> Self {
        let length = self.length;
        for plane in 0..self.planes {
            self.padded_mut(plane).as_flattened_mut()[..length].reverse();
        }
        self
    }
}
