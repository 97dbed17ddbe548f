//! Four doubles in one register of AVX2. Every function needs AVX2 and FMA.
#![allow(unsafe_code, reason = "vector intrinsics are unsafe to call unless the CPU has them")]

use core::arch::x86_64::*;
pub(super) use core::arch::x86_64::{
    __m256d as Raw, _mm256_add_pd as plus, _mm256_and_pd as and, _mm256_fmadd_pd as times_plus,
    _mm256_fnmadd_pd as negated_times_plus, _mm256_mul_pd as times, _mm256_sub_pd as minus,
    _mm256_unpackhi_pd as odd_lanes, _mm256_unpacklo_pd as even_lanes, _mm256_xor_pd as xor,
};

use crate::simd::InstructionSet;

pub(in crate::simd) const SET: InstructionSet = InstructionSet::Avx2;

macro_rules! with_constant {
    ($($name:ident($($argument:ident),*) = $intrinsic:expr;)*) => {$(
        #[inline(always)]
        pub(super) unsafe fn $name($($argument: Raw),*) -> Raw {
            // SAFETY: the caller vouches for the CPU.
            unsafe { $intrinsic($($argument),*) }
        }
    )*};
}

with_constant! {
    round(a) = _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>;
    less_than(a, b) = _mm256_cmp_pd::<_CMP_LT_OQ>;
    low_halves(a, b) = _mm256_permute2f128_pd::<0x20>;
    high_halves(a, b) = _mm256_permute2f128_pd::<0x31>;
}

/// A vector whose lanes are known to be equal takes one register as it is.
#[inline(always)]
pub(super) unsafe fn uniform(a: Raw) -> Raw {
    a
}

#[target_feature(enable = "avx2,fma")]
#[inline(never)]
pub(super) fn enabled<T>(work: impl FnOnce() -> T) -> T {
    work()
}
