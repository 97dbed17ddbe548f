//! Several rows at a time on vector lanes, or one at a time in any ring.

use ff_ext::{Arithmetic, Ring, simd::Lanes};

use crate::algebra::polynomials::{Dense, Elem};

/// The most lanes of any instruction set.
pub(super) const MAX_WIDTH: usize = 8;

/// A ring whose elements are vectors of `WIDTH` scalars.
pub(super) trait Vectors: Sync {
    type Ring: Arithmetic;
    type Scalar: Clone + PartialEq + Send + Sync;
    const WIDTH: usize;

    fn arithmetic(&self) -> &Self::Ring;

    fn splat(&self, scalar: &Self::Scalar) -> Elem<Self::Ring>;

    /// Calls `visit` with each lane's number and value.
    fn unpack(&self, a: &Elem<Self::Ring>, visit: impl FnMut(usize, Self::Scalar));

    fn broadcast(&self, a: &Elem<Self::Ring>, lane: usize) -> Elem<Self::Ring>;

    fn transpose(&self, square: &mut [Elem<Self::Ring>]);

    /// The inverse, if every lane is a unit.
    fn inverse(&self, a: &Elem<Self::Ring>) -> Option<Elem<Self::Ring>>;
}

/// [`Vectors`] modulo a small prime.
#[derive(Clone, Copy)]
pub(super) struct OnLanes<L>(pub(super) L);

impl<L: Lanes> Vectors for OnLanes<L> {
    type Ring = L;
    type Scalar = u64;
    const WIDTH: usize = L::WIDTH;

    #[inline(always)]
    fn arithmetic(&self) -> &L {
        &self.0
    }

    #[inline(always)]
    fn splat(&self, scalar: &u64) -> L::Elem {
        self.0.splat(*scalar)
    }

    #[inline(always)]
    fn unpack(&self, a: &L::Elem, mut visit: impl FnMut(usize, u64)) {
        let mut words = [0; MAX_WIDTH];
        self.0.store(a, &mut words);
        for (lane, &word) in words[..L::WIDTH].iter().enumerate() {
            visit(lane, word);
        }
    }

    #[inline(always)]
    fn broadcast(&self, a: &L::Elem, lane: usize) -> L::Elem {
        self.0.broadcast(a, lane)
    }

    #[inline(always)]
    fn transpose(&self, square: &mut [L::Elem]) {
        self.0.transpose(square);
    }

    fn inverse(&self, a: &L::Elem) -> Option<L::Elem> {
        let mut all_units = true;
        self.unpack(a, |_, word| all_units &= word != 0);
        all_units.then(|| self.0.invert(a))
    }
}

impl<R: Ring> Vectors for Dense<R> {
    type Ring = R;
    type Scalar = R::Elem;
    const WIDTH: usize = 1;

    fn arithmetic(&self) -> &R {
        &self.0
    }

    fn splat(&self, scalar: &R::Elem) -> R::Elem {
        scalar.clone()
    }

    fn unpack(&self, a: &R::Elem, mut visit: impl FnMut(usize, R::Elem)) {
        visit(0, a.clone());
    }

    fn broadcast(&self, a: &R::Elem, _: usize) -> R::Elem {
        a.clone()
    }

    fn transpose(&self, _: &mut [R::Elem]) {}

    fn inverse(&self, a: &R::Elem) -> Option<R::Elem> {
        self.0.inverse(a)
    }
}
