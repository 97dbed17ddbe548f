//! The sizes above which a request is refused, before any work is done on it.

use dashu_int::ops::BitTest;
use ff_ext::UBig;

use crate::Error;

/// The level. Not far above this, transport runs out of 48-bit primes.
pub const LEVEL: u64 = 125_000;

/// Bits in a modulus.
pub const MODULUS_BITS: u64 = 1 << 18;

/// Bits in a coefficient over Z.
pub const COEFFICIENT_BITS: u64 = 1_500_000;

/// |D| for a class polynomial. Near it the memory or the primes of the CRT method may run out first.
pub const DISCRIMINANT: u64 = 1_000_000_000_000_000;

/// |D| for one by the complex method.
pub const COMPLEX_DISCRIMINANT: u64 = 100_000_000_000;

/// Threads that a job starts.
pub const THREADS: usize = 1024;

pub(crate) fn check_modulus(modulus: &UBig) -> Result<(), Error> {
    match modulus.bit_len() as u64 {
        ..2 => Err(Error::ModulusTooSmall),
        2..=MODULUS_BITS => Ok(()),
        _ => Err(Error::Limit { what: "size in bits of the modulus", limit: MODULUS_BITS }),
    }
}
