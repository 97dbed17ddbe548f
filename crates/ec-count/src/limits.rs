//! The sizes above which a request is refused.

use dashu_int::ops::BitTest;
use ff_ext::Field;

/// Bits in the size of a field over which the points of a general curve are counted.
///
/// In a characteristic p below 14,011 the limit is lower. Up to 251 it is 4,096 bits. From 257 on it is
/// 2²⁰/p or 10(p − 10)/7 bits, whichever is more, and only the second from p = 1,024 on.
pub const COUNT_BITS: usize = 20_000;

/// Bits in the prime or the order that is given to the CM method.
pub const CM_BITS: usize = 4096;

/// The |D| up to which the CM method looks, when it is given only an order.
pub const CM_CHOSEN_DISCRIMINANT: u64 = 1_000_000_000;

/// A prime factor of the degree of a rational isogeny.
pub const ISOGENY_DEGREE: u64 = modpoly::limits::LEVEL;

/// The rational isogenies of a composite degree that are listed, and those of each divisor on the way.
pub const CHAINS: usize = 1 << 15;

/// Bits in the size of an extension in which the points of a rational kernel are sought, where the
/// curve's own field counts as 8 bits at least. Only a characteristic below 4ℓ needs one.
pub const KERNEL_FIELD_BITS: usize = 1 << 15;

/// The size of a field in bits, which for 2ⁿ elements is n.
pub(crate) fn bits(field: &impl Field) -> usize {
    (field.order() - 1u8).bit_len()
}
