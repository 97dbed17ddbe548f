//! Which vector instructions are in use.

use core::{
    fmt,
    sync::atomic::{AtomicU8, Ordering},
};

/// A back end for packed arithmetic. Later ones are faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Portable code, one residue at a time.
    Scalar,
    /// Four lanes of exact double-precision arithmetic: AVX2 and FMA.
    Avx2,
    /// Eight lanes of 52-bit integer arithmetic: AVX-512 with IFMA.
    Avx512,
}

static CAP: AtomicU8 = AtomicU8::new(u8::MAX);

/// Caps the instruction set of all work that begins from now on, in the whole process.
pub fn limit(cap: InstructionSet) {
    CAP.store(cap as u8, Ordering::Relaxed);
}

/// Runs `work`, with whatever is inlined into it compiled for the [active](InstructionSet::active)
/// instruction set. This lets the compiler vectorise plain loops over arrays.
#[inline(always)]
pub fn vectorize<T>(work: impl FnOnce() -> T) -> T {
    match InstructionSet::active() {
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 if let Some(words) = super::avx512::Avx512::detect() => {
            super::ifma::Words::enable(words, work)
        }
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 if let Some(zero) = super::avx2::Doubles::detect() => {
            zero.enable(work)
        }
        _ => work(),
    }
}

/// Whether [`limit`] has ruled out all but portable code.
pub(super) fn scalar_only() -> bool {
    CAP.load(Ordering::Relaxed) == InstructionSet::Scalar as u8
}

/// Asks the CPU; without `std` there is nobody to ask, and the compile-time target decides.
macro_rules! cpu_has {
    ($($feature:tt),+) => {{
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        let found = $(std::is_x86_feature_detected!($feature))&&+;
        #[cfg(not(all(target_arch = "x86_64", feature = "std")))]
        let found = cfg!(all(target_arch = "x86_64", $(target_feature = $feature),+));
        found
    }};
}

/// Whether the CPU has the affine maps on bytes of GFNI.
#[cfg(target_arch = "x86_64")]
pub(super) fn has_gfni() -> bool {
    cpu_has!("gfni")
}

impl InstructionSet {
    /// Every set, whether or not this CPU has it. `set as usize` is a place in this list.
    pub const ALL: &[Self] = &[Self::Scalar, Self::Avx2, Self::Avx512];

    /// The best set that the CPU has and [`limit`] allows.
    pub fn active() -> Self {
        let cap = CAP.load(Ordering::Relaxed);
        [Self::Avx512, Self::Avx2]
            .into_iter()
            .find(|&set| set as u8 <= cap && set.is_available())
            .unwrap_or(Self::Scalar)
    }

    /// Whether this CPU has the set.
    pub fn is_available(self) -> bool {
        match self {
            Self::Scalar => true,
            Self::Avx2 => cpu_has!("avx2", "fma"),
            Self::Avx512 => {
                cpu_has!("avx2", "fma", "avx512f", "avx512dq", "avx512vl", "avx512bw", "avx512ifma")
            }
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scalar => "scalar",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}
