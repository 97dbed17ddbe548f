//! Four doubles in two registers of NEON, whose chains of instructions hide each other's latency.
//! This file is compiled only for targets that always have NEON.
#![allow(unsafe_code, reason = "vector intrinsics are unsafe to call unless the CPU has them")]

use core::arch::aarch64::*;

use crate::simd::InstructionSet;

pub(in crate::simd) const SET: InstructionSet = InstructionSet::Neon;

pub(super) type Raw = [float64x2_t; 2];

macro_rules! on_both_halves {
    ($($name:ident($($argument:ident),*) = $value:expr;)*) => {$(
        #[inline(always)]
        pub(super) unsafe fn $name($($argument: Raw),*) -> Raw {
            #[inline(always)]
            fn half($($argument: float64x2_t),*) -> float64x2_t {
                // SAFETY: the target has NEON.
                unsafe { $value }
            }
            [half($($argument[0]),*), half($($argument[1]),*)]
        }
    )*};
}

on_both_halves! {
    plus(a, b) = vaddq_f64(a, b);
    minus(a, b) = vsubq_f64(a, b);
    times(a, b) = vmulq_f64(a, b);
    times_plus(a, b, c) = vfmaq_f64(c, a, b);
    negated_times_plus(a, b, c) = vfmsq_f64(c, a, b);
    round(a) = vrndnq_f64(a);
    less_than(a, b) = vreinterpretq_f64_u64(vcltq_f64(a, b));
    and(a, b) = vreinterpretq_f64_u64(vandq_u64(vreinterpretq_u64_f64(a), vreinterpretq_u64_f64(b)));
    xor(a, b) = vreinterpretq_f64_u64(veorq_u64(vreinterpretq_u64_f64(a), vreinterpretq_u64_f64(b)));
    even_lanes(a, b) = vzip1q_f64(a, b);
    odd_lanes(a, b) = vzip2q_f64(a, b);
}

#[inline(always)]
pub(super) unsafe fn low_halves(a: Raw, b: Raw) -> Raw {
    [a[0], b[0]]
}

#[inline(always)]
pub(super) unsafe fn high_halves(a: Raw, b: Raw) -> Raw {
    [a[1], b[1]]
}

/// A vector whose lanes are known to be equal needs only one of its registers.
#[inline(always)]
pub(super) unsafe fn uniform(a: Raw) -> Raw {
    [a[0]; 2]
}

/// There is nothing to enable, but a kernel that is not inlined keeps its registers and its name.
#[inline(never)]
pub(super) unsafe fn enabled<T>(work: impl FnOnce() -> T) -> T {
    work()
}
