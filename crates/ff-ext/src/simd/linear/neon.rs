//! Maps on bytes by two lookups in nibble tables. This file is compiled only for targets that always
//! have NEON.
#![allow(unsafe_op_in_unsafe_fn, reason = "all the functions share the contract of `vector`")]

use core::arch::aarch64::*;

use super::{
    LinearMap, Update,
    map::ByteMap,
    vector::{self, Vector},
};
use crate::simd::InstructionSet;

#[derive(Clone, Copy, Debug)]
pub(super) struct Instructions;

impl Instructions {
    pub(super) fn detect() -> Option<Self> {
        (InstructionSet::active() == InstructionSet::Neon).then_some(Self)
    }

    /// All that this CPU has.
    #[cfg(test)]
    pub(super) fn available() -> impl Iterator<Item = Self> {
        core::iter::once(Self)
    }

    pub(super) unsafe fn apply<const N: usize>(
        self,
        target: &mut [[u8; N]],
        map: &LinearMap<N>,
        update: Update<'_, N>,
    ) {
        vector::apply::<uint8x16_t, N>(target, map, update);
    }

    pub(super) unsafe fn combine<const N: usize>(
        self,
        targets: &mut [&mut [[u8; N]]],
        maps: &[LinearMap<N>],
        sources: &[&[[u8; N]]],
    ) {
        vector::combine::<uint8x16_t, N>(targets, maps, sources);
    }
}

/// Stable Rust has no intrinsic for this on ARM, so the hardware is left to follow the streams.
#[inline(always)]
pub(super) unsafe fn prefetch(_line: *const u8) {}

impl Vector for uint8x16_t {
    #[inline(always)]
    unsafe fn zero() -> Self {
        vdupq_n_u8(0)
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        veorq_u8(self, other)
    }

    #[inline(always)]
    unsafe fn map(self, map: &ByteMap) -> Self {
        let low = vqtbl1q_u8(vld1q_u8(map.nibbles[0].as_ptr()), vandq_u8(self, vdupq_n_u8(15)));
        veorq_u8(low, vqtbl1q_u8(vld1q_u8(map.nibbles[1].as_ptr()), vshrq_n_u8::<4>(self)))
    }

    #[inline(always)]
    unsafe fn split([a, b]: [Self; 2]) -> [Self; 2] {
        [vuzp1q_u8(a, b), vuzp2q_u8(a, b)]
    }

    #[inline(always)]
    unsafe fn join([a, b]: [Self; 2]) -> [Self; 2] {
        [vzip1q_u8(a, b), vzip2q_u8(a, b)]
    }
}
