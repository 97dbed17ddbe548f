//! Carry-less products: polynomials over F₂, 64 coefficients a word.
#![allow(unsafe_code, reason = "vector intrinsics are unsafe to call unless the CPU has them")]

/// A multiplier. It uses the CPU's instruction only if that was found when it was made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carryless {
    hardware: bool,
}

impl Carryless {
    /// The best multiplier that the CPU has and [`limit`](super::limit) allows.
    pub(crate) fn detect() -> Self {
        #[cfg(all(target_arch = "x86_64", feature = "std"))]
        let found = std::is_x86_feature_detected!("pclmulqdq");
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", feature = "std"))]
        let found = std::arch::is_aarch64_feature_detected!("aes");
        #[cfg(not(all(
            any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")),
            feature = "std"
        )))]
        let found = cfg!(any(
            all(target_arch = "x86_64", target_feature = "pclmulqdq"),
            all(target_arch = "aarch64", target_feature = "aes")
        ));
        Self { hardware: found && !super::instruction_set::scalar_only() }
    }

    /// The CPU's instruction, if this multiplier uses it.
    #[inline]
    pub(crate) fn instruction(self) -> Option<Instruction> {
        self.hardware.then_some(Instruction(()))
    }

    /// Adds `ab` to `sum`, which has at least as many words as both together.
    pub(crate) fn add_product(self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        let Some(cpu) = self.instruction() else { return add_product(sum, a, b, word_product) };
        cpu.enable(
            #[inline(always)]
            || {
                add_product(
                    sum,
                    a,
                    b,
                    #[inline(always)]
                    |x, y| cpu.product(x, y),
                )
            },
        );
    }

    /// Writes `a²` to the first `2·a.len()` words of `square`.
    pub(crate) fn square(self, square: &mut [u64], a: &[u64]) {
        let Some(cpu) = self.instruction() else { return write_square(square, a, word_product) };
        cpu.enable(
            #[inline(always)]
            || {
                write_square(
                    square,
                    a,
                    #[inline(always)]
                    |x, y| cpu.product(x, y),
                )
            },
        );
    }
}

/// Shows that the CPU has a carry-less product.
#[derive(Clone, Copy)]
pub(crate) struct Instruction(());

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
impl Instruction {
    /// Runs `work`, with whatever is inlined into it compiled for the instruction.
    #[inline(always)]
    pub(crate) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        // SAFETY: `self` exists only where the CPU has the instruction.
        unsafe { hardware::enabled(work) }
    }

    #[inline(always)]
    pub(crate) fn product(self, a: u64, b: u64) -> u128 {
        // SAFETY: `self` exists only where the CPU has the instruction.
        unsafe { hardware::word_product(a, b) }
    }
}

/// Other CPUs never have one.
#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"))))]
impl Instruction {
    pub(crate) fn enable<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    pub(crate) fn product(self, a: u64, b: u64) -> u128 {
        word_product(a, b)
    }
}

#[inline(always)]
fn add_product(sum: &mut [u64], a: &[u64], b: &[u64], multiply: impl Fn(u64, u64) -> u128) {
    for (offset, &factor) in b.iter().enumerate() {
        let mut carry = 0;
        for (word, &term) in sum[offset..].iter_mut().zip(a) {
            let product = multiply(term, factor);
            *word ^= product as u64 ^ carry;
            carry = (product >> 64) as u64;
        }
        sum[offset + a.len()] ^= carry;
    }
}

#[inline(always)]
fn write_square(square: &mut [u64], a: &[u64], multiply: impl Fn(u64, u64) -> u128) {
    for (pair, &word) in square.as_chunks_mut().0.iter_mut().zip(a) {
        let product = multiply(word, word);
        *pair = [product as u64, (product >> 64) as u64];
    }
}

/// By integer products of every fifth bit: at most 13 terms meet, so carries stay in the gaps.
fn word_product(a: u64, b: u64) -> u128 {
    const FIFTHS: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
    let part = |word: u64, k: usize| u128::from(word & (FIFTHS as u64) << k);
    (0..5).fold(0, |product, k| {
        let sum = (0..5).fold(0, |sum, j| sum ^ (part(a, j) * part(b, (5 + k - j) % 5)));
        product | sum & FIFTHS << k
    })
}

/// PCLMULQDQ, or PMULL, which comes with ARM's instructions for AES.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
mod hardware {
    #[cfg(target_arch = "aarch64")]
    pub(super) use core::arch::aarch64::vmull_p64 as word_product;

    #[cfg(target_arch = "x86_64")]
    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    pub(super) fn word_product(a: u64, b: u64) -> u128 {
        use core::arch::x86_64::*;
        let product =
            _mm_clmulepi64_si128(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64), 0);
        let high = _mm_cvtsi128_si64(_mm_unpackhi_epi64(product, product)) as u64;
        u128::from(high) << 64 | u128::from(_mm_cvtsi128_si64(product) as u64)
    }

    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "pclmulqdq"))]
    #[cfg_attr(target_arch = "aarch64", target_feature(enable = "neon,aes"))]
    pub(super) fn enabled<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}

#[cfg(test)]
#[test]
fn both_multipliers_agree_with_shifts() {
    use rand_core::Rng;
    let mut rng = crate::integer::fixed_rng();
    let words = [0, 1, 1 << 63, u64::MAX, rng.next_u64(), rng.next_u64(), rng.next_u64()];
    for multiplier in [Carryless { hardware: false }, Carryless::detect()] {
        for (a, b) in words.iter().flat_map(|&a| words.map(|b| (a, b))) {
            let expected =
                (0..64).fold(0, |sum, k| sum ^ u128::from(b & 1 << k).wrapping_mul(a.into()));
            let (mut product, mut square) = ([0; 2], [0; 2]);
            multiplier.add_product(&mut product, &[a], &[b]);
            assert_eq!(product, [expected as u64, (expected >> 64) as u64]);
            multiplier.square(&mut square, &[a]);
            assert!(a != b || square == product);
        }
    }
}
