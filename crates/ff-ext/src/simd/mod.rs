//! Packed arithmetic modulo odd primes under 2⁵⁰, on the best instruction set of the CPU.
//!
//! Write the algorithm once as a [`Kernel`], generic over [`Lanes`], and [`run`] it. The back end
//! (AVX-512 IFMA, AVX2, NEON or portable) is chosen at run time; results do not depend on it.
//!
//! ```
//! use ff_ext::simd::{self, Kernel, Lanes};
//!
//! struct CubeAll<'a>(&'a mut [u64; 16]);
//!
//! impl Kernel for CubeAll<'_> {
//!     type Output = ();
//!
//!     fn run<L: Lanes>(self, lanes: L) {
//!         lanes.vectorize(
//!             #[inline(always)]
//!             || {
//!                 for chunk in self.0.chunks_mut(L::WIDTH) {
//!                     let x = lanes.load(chunk);
//!                     lanes.store(&lanes.mul(&x, &lanes.square(&x)), chunk);
//!                 }
//!             },
//!         )
//!     }
//! }
//!
//! let mut values = [10; 16];
//! simd::run(101, CubeAll(&mut values))?;
//! assert_eq!(values, [91; 16]);
//! # Ok::<(), ff_ext::Error>(())
//! ```

#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod basis;
pub(crate) mod blocks;
mod butterfly;
mod clmul;
mod convolve;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
mod doubles;
mod gaussian;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod ifma;
mod instruction_set;
mod integers;
mod lanes;
mod linear;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod modular;
mod ntt;
mod portable;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
mod radix;
mod reals;
mod schoolbook;
mod strip;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use basis::{Basis, Coefficients, Composition, Method, Quotient};
pub(crate) use clmul::{Carryless, Instruction};
pub(crate) use convolve::convolve_integers;
pub use gaussian::Gaussian;
pub use instruction_set::{InstructionSet, limit, vectorize};
pub use integers::multiply;
pub use lanes::{Kernel, Lanes, Packed, run};
pub(crate) use linear::{LinearMap, Mapper, Update, Word, add_bytes};
pub(crate) use modular::{Block, Factors, Remainders};
pub use ntt::{Ntt, ntt_primes};
pub(crate) use radix::{DIGIT_BITS, Digit, Radix};
pub use reals::{RealKernel, Reals, run_reals};
pub(crate) use schoolbook::Schoolbook;
pub use strip::{Strip, Sums};
#[cfg(test)]
pub(crate) use tests::radix_on_model;
