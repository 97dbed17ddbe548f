//! Maps on bytes by GFNI's affine instruction, or else by two shuffles of nibble tables.
#![allow(unsafe_op_in_unsafe_fn, reason = "all the functions share the contract of `vector`")]

use core::arch::x86_64::*;

use super::{
    LinearMap, Update,
    map::ByteMap,
    vector::{self, Vector},
};
use crate::simd::{InstructionSet, instruction_set::has_gfni};

#[derive(Clone, Copy, Debug)]
pub(super) enum Instructions {
    Avx2,
    Avx2Gfni,
    Avx512Gfni,
}

impl Instructions {
    pub(super) fn detect() -> Option<Self> {
        Self::best(InstructionSet::active(), has_gfni())
    }

    /// All that this CPU has.
    #[cfg(test)]
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let sets = InstructionSet::ALL.iter().filter(|set| set.is_available());
        sets.flat_map(|&set| [Self::best(set, false), Self::best(set, has_gfni())]).flatten()
    }

    fn best(set: InstructionSet, gfni: bool) -> Option<Self> {
        match (set, gfni) {
            (InstructionSet::Scalar | InstructionSet::Neon, _) => None,
            (_, false) => Some(Self::Avx2),
            (InstructionSet::Avx2, true) => Some(Self::Avx2Gfni),
            (InstructionSet::Avx512, true) => Some(Self::Avx512Gfni),
        }
    }
}

/// Defines a method that runs the loop of the same name with the right features enabled.
macro_rules! dispatch {
    ($name:ident($($argument:ident: $type:ty),*)) => {
        impl Instructions {
            pub(super) unsafe fn $name<const N: usize>(self, $($argument: $type),*) {
                #[target_feature(enable = "avx2")]
                unsafe fn avx2<const N: usize>($($argument: $type),*) {
                    vector::$name::<Ymm<false>, N>($($argument),*)
                }
                #[target_feature(enable = "avx2,gfni")]
                unsafe fn avx2_gfni<const N: usize>($($argument: $type),*) {
                    vector::$name::<Ymm<true>, N>($($argument),*)
                }
                #[target_feature(enable = "avx512f,avx512bw,gfni")]
                unsafe fn avx512_gfni<const N: usize>($($argument: $type),*) {
                    vector::$name::<Zmm, N>($($argument),*)
                }
                match self {
                    Self::Avx2 => avx2($($argument),*),
                    Self::Avx2Gfni => avx2_gfni($($argument),*),
                    Self::Avx512Gfni => avx512_gfni($($argument),*),
                }
            }
        }
    };
}

dispatch!(apply(target: &mut [[u8; N]], map: &LinearMap<N>, update: Update<'_, N>));
dispatch!(combine(targets: &mut [&mut [[u8; N]]], maps: &[LinearMap<N>], sources: &[&[[u8; N]]]));

#[inline(always)]
pub(super) unsafe fn prefetch(line: *const u8) {
    _mm_prefetch::<_MM_HINT_T0>(line.cast());
}

/// The shuffle that puts the even bytes of 16 before the odd ones.
const EVEN_THEN_ODD: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];

#[inline(always)]
unsafe fn twice(bytes: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast()))
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Ymm<const GFNI: bool>(__m256i);

impl<const GFNI: bool> Vector for Ymm<GFNI> {
    #[inline(always)]
    unsafe fn zero() -> Self {
        Self(_mm256_setzero_si256())
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        Self(_mm256_xor_si256(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn map(self, map: &ByteMap) -> Self {
        if GFNI {
            let matrix = _mm256_set1_epi64x(map.matrix as i64);
            return Self(_mm256_gf2p8affine_epi64_epi8(self.0, matrix, 0));
        }
        let mask = _mm256_set1_epi8(15);
        let low = _mm256_and_si256(self.0, mask);
        let high = _mm256_and_si256(_mm256_srli_epi16(self.0, 4), mask);
        Self(_mm256_xor_si256(
            _mm256_shuffle_epi8(twice(&map.nibbles[0]), low),
            _mm256_shuffle_epi8(twice(&map.nibbles[1]), high),
        ))
    }

    #[inline(always)]
    unsafe fn split([a, b]: [Self; 2]) -> [Self; 2] {
        let order = twice(&EVEN_THEN_ODD);
        let (a, b) = (_mm256_shuffle_epi8(a.0, order), _mm256_shuffle_epi8(b.0, order));
        [Self(_mm256_unpacklo_epi64(a, b)), Self(_mm256_unpackhi_epi64(a, b))]
    }

    #[inline(always)]
    unsafe fn join([a, b]: [Self; 2]) -> [Self; 2] {
        [Self(_mm256_unpacklo_epi8(a.0, b.0)), Self(_mm256_unpackhi_epi8(a.0, b.0))]
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Zmm(__m512i);

/// Masks for the first `count` < 128 bytes of two registers. Memory outside is never touched.
#[inline(always)]
fn masks(count: usize) -> [u64; 2] {
    let bits = (1u128 << count) - 1;
    [bits as u64, (bits >> 64) as u64]
}

impl Vector for Zmm {
    #[inline(always)]
    unsafe fn zero() -> Self {
        Self(_mm512_setzero_si512())
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        Self(_mm512_xor_si512(self.0, other.0))
    }

    #[inline(always)]
    unsafe fn map(self, map: &ByteMap) -> Self {
        Self(_mm512_gf2p8affine_epi64_epi8(self.0, _mm512_set1_epi64(map.matrix as i64), 0))
    }

    #[inline(always)]
    unsafe fn split([a, b]: [Self; 2]) -> [Self; 2] {
        let order = _mm512_broadcast_i64x4(twice(&EVEN_THEN_ODD));
        let (a, b) = (_mm512_shuffle_epi8(a.0, order), _mm512_shuffle_epi8(b.0, order));
        [Self(_mm512_unpacklo_epi64(a, b)), Self(_mm512_unpackhi_epi64(a, b))]
    }

    #[inline(always)]
    unsafe fn join([a, b]: [Self; 2]) -> [Self; 2] {
        [Self(_mm512_unpacklo_epi8(a.0, b.0)), Self(_mm512_unpackhi_epi8(a.0, b.0))]
    }

    #[inline(always)]
    unsafe fn load_part(from: *const u8, count: usize) -> [Self; 2] {
        let [first, second] = masks(count);
        [
            Self(_mm512_maskz_loadu_epi8(first, from.cast())),
            Self(_mm512_maskz_loadu_epi8(second, from.wrapping_add(64).cast())),
        ]
    }

    #[inline(always)]
    unsafe fn store_part([a, b]: [Self; 2], to: *mut u8, count: usize) {
        let [first, second] = masks(count);
        _mm512_mask_storeu_epi8(to.cast(), first, a.0);
        _mm512_mask_storeu_epi8(to.wrapping_add(64).cast(), second, b.0);
    }
}
