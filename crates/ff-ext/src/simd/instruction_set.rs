//! Which vector instructions are in use.

use core::{
    cmp, fmt,
    sync::atomic::{AtomicU8, Ordering},
};

/// A back end for packed arithmetic. They are ordered by rank, the slowest first: scalar, NEON, AVX2,
/// AVX-512.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Portable code, one residue at a time.
    Scalar,
    /// Four lanes of exact double-precision arithmetic: AVX2 and FMA.
    Avx2,
    /// Eight lanes of 52-bit integer arithmetic: AVX-512 with IFMA.
    Avx512,
    /// Four lanes of exact double-precision arithmetic, in pairs of registers: NEON on 64-bit ARM.
    Neon,
}

impl Ord for InstructionSet {
    fn cmp(&self, other: &Self) -> cmp::Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for InstructionSet {
    fn partial_cmp(&self, other: &Self) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The highest rank allowed.
static CAP: AtomicU8 = AtomicU8::new(u8::MAX);

/// Caps the instruction set of all work that begins from now on, in the whole process. The cap is a
/// rank, so that of AVX2 allows NEON.
pub fn limit(cap: InstructionSet) {
    CAP.store(cap.rank(), Ordering::Relaxed);
}

/// Runs `work`, with whatever is inlined into it compiled for the [active](InstructionSet::active)
/// instruction set. This lets the compiler vectorise plain loops over arrays.
#[inline(always)]
pub fn vectorize<T>(work: impl FnOnce() -> T) -> T {
    #[allow(unused_variables, reason = "some targets have no vector code")]
    let set = InstructionSet::active();
    #[cfg(target_arch = "x86_64")]
    if set == InstructionSet::Avx512
        && let Some(words) = super::avx512::Avx512::detect()
    {
        return super::ifma::Words::enable(words, work);
    }
    // NEON needs no enabling, and so no second copy of the work.
    #[cfg(target_arch = "x86_64")]
    if set == InstructionSet::Avx2
        && let Some(zero) = super::doubles::Doubles::detect()
    {
        return zero.enable(work);
    }
    work()
}

/// Whether [`limit`] has ruled out all but portable code.
pub(super) fn scalar_only() -> bool {
    CAP.load(Ordering::Relaxed) == InstructionSet::Scalar.rank()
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
    pub const ALL: &[Self] = &[Self::Scalar, Self::Avx2, Self::Avx512, Self::Neon];

    const fn rank(self) -> u8 {
        match self {
            Self::Scalar => 0,
            Self::Neon => 1,
            Self::Avx2 => 2,
            Self::Avx512 => 3,
        }
    }

    /// The best set that the CPU has and [`limit`] allows.
    pub fn active() -> Self {
        let cap = CAP.load(Ordering::Relaxed);
        [Self::Avx512, Self::Avx2, Self::Neon]
            .into_iter()
            .find(|&set| set.rank() <= cap && set.is_available())
            .unwrap_or(Self::Scalar)
    }

    /// Whether this CPU has the set.
    pub fn is_available(self) -> bool {
        match self {
            Self::Scalar => true,
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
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
            Self::Neon => "neon",
        })
    }
}

#[test]
fn neon_ranks_between_scalar_and_avx2_and_keeps_the_places_of_the_others() {
    use InstructionSet::*;
    assert!(Scalar < Neon && Neon < Avx2 && Avx2 < Avx512);
    assert_eq!([Scalar, Avx2, Avx512].map(|set| set as u8), [0, 1, 2]);
    assert!(InstructionSet::ALL.iter().enumerate().all(|(place, &set)| set as usize == place));
    assert!(!cfg!(target_arch = "aarch64") || InstructionSet::active() == Neon);
}
