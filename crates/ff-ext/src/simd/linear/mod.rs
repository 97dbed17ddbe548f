//! F₂-linear maps applied to every word of a slice, for words of `N` = 1 or 2 bytes.
//!
//! A product by a constant of GF(2⁸) or GF(2¹⁶) is such a map, whatever the modulus.
#![allow(unsafe_code, reason = "the kernels read words as bytes, and use vector intrinsics")]

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
#[cfg_attr(target_arch = "x86_64", path = "x86.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
mod instructions;
mod map;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
mod vector;

pub(crate) use map::LinearMap;

/// An integer type that the kernels may read and write as `N` bytes.
///
/// # Safety
/// It has that size and no padding, and every pattern of bits is a value.
pub(crate) unsafe trait Word<const N: usize>: Sized {
    fn bytes(words: &[Self]) -> &[[u8; N]] {
        // SAFETY: the sizes agree by the contract of the trait, and bytes need no alignment.
        unsafe { core::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
    }

    fn bytes_mut(words: &mut [Self]) -> &mut [[u8; N]] {
        // SAFETY: as above, and whatever is written is a value of the type.
        unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), words.len()) }
    }
}

// SAFETY: an unsigned integer of one byte.
unsafe impl Word<1> for u8 {}
// SAFETY: an unsigned integer of two bytes.
unsafe impl Word<2> for u16 {}

/// What becomes of each word y of a target, under a map f.
#[derive(Clone, Copy)]
pub(crate) enum Update<'a, const N: usize> {
    /// `f(y)`.
    InPlace,
    /// `f(x)`, for the word x at the same place here.
    Set(&'a [[u8; N]]),
    /// `y + f(x)`.
    Add(&'a [[u8; N]]),
}

/// A set of kernels. There is a value only for those that the CPU can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mapper(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    Portable,
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
    Vector(instructions::Instructions),
}

impl Mapper {
    /// The best kernels that the CPU has and [`limit`](super::limit) allows.
    pub(crate) fn detect() -> Self {
        #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
        if let Some(instructions) = instructions::Instructions::detect() {
            return Self(Kind::Vector(instructions));
        }
        Self(Kind::Portable)
    }

    pub(crate) fn is_vector(self) -> bool {
        !matches!(self.0, Kind::Portable)
    }

    /// Updates `target`, which is as long as the slice in `update`.
    pub(crate) fn apply<const N: usize>(
        self,
        target: &mut [[u8; N]],
        map: &LinearMap<N>,
        update: Update<'_, N>,
    ) {
        if let Update::Set(source) | Update::Add(source) = update {
            assert_eq!(source.len(), target.len());
        }
        match self.0 {
            Kind::Portable => portable::apply(target, map, update),
            #[cfg(any(
                target_arch = "x86_64",
                all(target_arch = "aarch64", target_feature = "neon")
            ))]
            // SAFETY: the CPU has these instructions, and the lengths are equal.
            Kind::Vector(instructions) => unsafe { instructions.apply(target, map, update) },
        }
    }

    /// Sets target i to `Σⱼ fᵢⱼ(source j)`, for maps listed by rows and slices of one length.
    pub(crate) fn combine<const N: usize>(
        self,
        targets: &mut [&mut [[u8; N]]],
        maps: &[LinearMap<N>],
        sources: &[&[[u8; N]]],
    ) {
        let Some(length) = sources.first().map(|source| source.len()) else {
            return targets.iter_mut().for_each(|target| target.fill([0; N]));
        };
        assert_eq!(maps.len(), targets.len() * sources.len());
        assert!(sources.iter().all(|source| source.len() == length));
        assert!(targets.iter().all(|target| target.len() == length));
        match self.0 {
            Kind::Portable => portable::combine(targets, maps, sources),
            #[cfg(any(
                target_arch = "x86_64",
                all(target_arch = "aarch64", target_feature = "neon")
            ))]
            // SAFETY: the CPU has these instructions, and the shapes were checked above.
            Kind::Vector(instructions) => unsafe { instructions.combine(targets, maps, sources) },
        }
    }
}

/// Adds `source` to `target`, bit by bit.
pub(crate) fn add_bytes(target: &mut [u8], source: &[u8]) {
    super::vectorize(
        #[inline(always)]
        || {
            for (y, x) in target.iter_mut().zip(source) {
                *y ^= x;
            }
        },
    );
}
