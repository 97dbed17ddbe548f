//! Four doubles, on whichever instructions the target has.
#![allow(unsafe_code, reason = "vector intrinsics are unsafe to call unless the CPU has them")]

use core::{
    mem::transmute,
    ops::{Add, Mul, Sub},
    ptr,
};

use super::instructions::{self, Raw, SET};
use crate::simd::{Reals, reals::sealed::Sealed};

/// Every one is made after [`SET`] was detected, which its methods rely on: by
/// [`detect`](Self::detect), or in a kernel that `run_reals` has given this type after asking.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub(in crate::simd) struct Doubles(Raw);

macro_rules! operations {
    ($($name:ident($($argument:ident),*);)*) => {$(
        #[inline(always)]
        pub(super) fn $name(self, $($argument: Self),*) -> Self {
            // SAFETY: `self` exists, so the CPU has the instructions.
            Self(unsafe { instructions::$name(self.0, $($argument.0),*) })
        }
    )*};
}

impl Doubles {
    operations! {
        plus(b);
        minus(b);
        times(b);
        times_plus(b, c);
        negated_times_plus(b, c);
        round();
        less_than(b);
        and(b);
        xor(b);
        even_lanes(b);
        odd_lanes(b);
        low_halves(b);
        high_halves(b);
        uniform();
    }

    #[inline(always)]
    fn from_bits(bits: [u64; 4]) -> Self {
        // SAFETY: both types are 32 bytes of plain data.
        Self(unsafe { transmute::<[u64; 4], Raw>(bits) })
    }

    /// A vector with the given bit patterns; `self` only vouches for the CPU.
    #[inline(always)]
    pub(super) fn with_bits(self, bits: [u64; 4]) -> Self {
        Self::from_bits(bits)
    }

    #[inline(always)]
    pub(super) fn bits(self) -> [u64; 4] {
        // SAFETY: both types are 32 bytes of plain data.
        unsafe { transmute::<Raw, [u64; 4]>(self.0) }
    }

    #[inline(always)]
    pub(super) fn constant(self, value: f64) -> Self {
        Self::splat(value)
    }

    /// Zeros, if the CPU has the instructions.
    pub(in crate::simd) fn detect() -> Option<Self> {
        SET.is_available().then(|| Self::from_bits([0; 4]))
    }

    #[inline(always)]
    pub(in crate::simd) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        Self::vectorize(work)
    }
}

macro_rules! operators {
    ($($operator:ident::$method:ident = $operation:ident),*) => {$(
        impl $operator for Doubles {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.$operation(other)
            }
        }
    )*};
}

operators!(Add::add = plus, Sub::sub = minus, Mul::mul = times);

impl Sealed for Doubles {}

impl Reals for Doubles {
    const WIDTH: usize = 4;

    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self::from_bits([x.to_bits(); 4])
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        // SAFETY: a vector is four doubles, and is aligned at least as they are.
        unsafe { &*ptr::from_ref(self).cast::<[f64; 4]>() }
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        // SAFETY: as for `lanes`, and any doubles make a vector.
        unsafe { &mut *ptr::from_mut(self).cast::<[f64; 4]>() }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self.times_plus(factor, term)
    }

    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        self.negated_times_plus(factor, term)
    }

    #[inline(always)]
    fn vectorize<T>(work: impl FnOnce() -> T) -> T {
        // SAFETY: the type is in use, so the CPU has its instructions.
        unsafe { instructions::enabled(work) }
    }
}
