//! Vectors of doubles, for algorithms that compute with integers in floating point.
#![allow(unsafe_code, reason = "vector intrinsics are unsafe to call unless the CPU has them")]

use core::ops::{Add, Mul, Sub};

use super::InstructionSet;

pub(super) mod sealed {
    pub trait Sealed {}
}

/// As many doubles as one instruction set takes at once. [`run_reals`] supplies the type, and the trait
/// is sealed.
pub trait Reals:
    Copy + Send + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + sealed::Sealed
{
    /// The number of lanes, a power of two.
    const WIDTH: usize;

    /// `x` in every lane.
    fn splat(x: f64) -> Self;

    /// The lanes.
    fn lanes(&self) -> &[f64];

    /// The lanes, to be changed.
    fn lanes_mut(&mut self) -> &mut [f64];

    /// `self`·`factor` + `term`. Portable code rounds twice, and the others once.
    fn mul_add(self, factor: Self, term: Self) -> Self;

    /// `term` − `self`·`factor`, rounded likewise.
    fn neg_mul_add(self, factor: Self, term: Self) -> Self;

    /// Runs `work` with the instructions of this type enabled. Operations on it are fast only within
    /// such a closure, marked `#[inline(always)]`.
    fn vectorize<T>(work: impl FnOnce() -> T) -> T;
}

/// A computation that is generic over [`Reals`].
pub trait RealKernel {
    /// What it returns.
    type Output;

    /// Runs the computation.
    fn run<V: Reals>(self) -> Self::Output;
}

/// Runs `kernel` on the [active](InstructionSet::active) instruction set.
///
/// ```
/// use ff_ext::simd::{RealKernel, Reals, run_reals};
///
/// struct Square(f64);
///
/// impl RealKernel for Square {
///     type Output = f64;
///
///     fn run<V: Reals>(self) -> f64 {
///         let x = V::splat(self.0);
///         V::vectorize(
///             #[inline(always)]
///             || (x * x).lanes()[0],
///         )
///     }
/// }
///
/// assert_eq!(run_reals(Square(12.0)), 144.0);
/// ```
pub fn run_reals<K: RealKernel>(kernel: K) -> K::Output {
    run_on(InstructionSet::active(), kernel)
}

fn run_on<K: RealKernel>(set: InstructionSet, kernel: K) -> K::Output {
    match set {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 if set.is_available() => kernel.run::<x86::Eight>(),
        #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
        super::doubles::SET if set.is_available() => kernel.run::<super::doubles::Doubles>(),
        _ => kernel.run::<Two>(),
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Two([f64; 2]);

macro_rules! portable_operators {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Two {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self([self.0[0].$method(other.0[0]), self.0[1].$method(other.0[1])])
            }
        }
    )*};
}

portable_operators!(Add::add, Sub::sub, Mul::mul);

impl sealed::Sealed for Two {}

impl Reals for Two {
    const WIDTH: usize = 2;

    #[inline(always)]
    fn splat(x: f64) -> Self {
        Self([x; 2])
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        &self.0
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        term - self * factor
    }

    #[inline(always)]
    fn vectorize<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}

/// Only `run_on` names this type, after it has detected its instructions. So any code that is
/// instantiated with it runs on a CPU that has them.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use core::{arch::x86_64::*, mem::transmute, ptr};

    use super::{Add, Mul, Reals, Sub, sealed::Sealed};

    #[derive(Clone, Copy)]
    #[repr(transparent)]
    pub(super) struct Eight(__m512d);

    macro_rules! operators {
        ($($operator:ident::$method:ident = $intrinsic:ident),*) => {$(
            impl $operator for Eight {
                type Output = Self;

                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    // SAFETY: the type is in use, so the CPU has its instructions.
                    Self(unsafe { $intrinsic(self.0, other.0) })
                }
            }
        )*};
    }

    operators!(Add::add = _mm512_add_pd, Sub::sub = _mm512_sub_pd, Mul::mul = _mm512_mul_pd);

    impl Sealed for Eight {}

    impl Reals for Eight {
        const WIDTH: usize = 8;

        #[inline(always)]
        fn splat(x: f64) -> Self {
            // SAFETY: both types are plain data of one size.
            Self(unsafe { transmute::<[f64; 8], __m512d>([x; 8]) })
        }

        #[inline(always)]
        fn lanes(&self) -> &[f64] {
            // SAFETY: a vector is eight doubles, and is aligned at least as they are.
            unsafe { &*ptr::from_ref(self).cast::<[f64; 8]>() }
        }

        #[inline(always)]
        fn lanes_mut(&mut self) -> &mut [f64] {
            // SAFETY: as for `lanes`, and any doubles make a vector.
            unsafe { &mut *ptr::from_mut(self).cast::<[f64; 8]>() }
        }

        #[inline(always)]
        fn mul_add(self, factor: Self, term: Self) -> Self {
            // SAFETY: the type is in use, so the CPU has its instructions.
            Self(unsafe { _mm512_fmadd_pd(self.0, factor.0, term.0) })
        }

        #[inline(always)]
        fn neg_mul_add(self, factor: Self, term: Self) -> Self {
            // SAFETY: the type is in use, so the CPU has its instructions.
            Self(unsafe { _mm512_fnmadd_pd(self.0, factor.0, term.0) })
        }

        #[inline(always)]
        fn vectorize<T>(work: impl FnOnce() -> T) -> T {
            #[target_feature(enable = "avx2,fma,avx512f,avx512dq,avx512vl,avx512bw")]
            #[inline(never)]
            fn enabled<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: the type is in use, so the CPU has its instructions.
            unsafe { enabled(work) }
        }
    }
}

#[test]
fn each_instruction_set_computes_lane_by_lane() {
    struct Check;

    impl RealKernel for Check {
        type Output = ();

        fn run<V: Reals>(self) {
            let (mut x, y, z) = (V::splat(0.0), V::splat(3.0), V::splat(100.0));
            x.lanes_mut().iter_mut().zip(1..).for_each(|(lane, k)| *lane = f64::from(k));
            let results =
                V::vectorize(|| [x + y, x - y, x * y, x.mul_add(y, z), x.neg_mul_add(y, z)]);
            assert_eq!(x.lanes().len(), V::WIDTH);
            for (lane, &k) in x.lanes().iter().enumerate() {
                let expected = [k + 3.0, k - 3.0, 3.0 * k, 100.0 + 3.0 * k, 100.0 - 3.0 * k];
                assert_eq!(results.map(|result| result.lanes()[lane]), expected);
            }
        }
    }

    for &set in InstructionSet::ALL {
        run_on(set, Check);
    }
}
