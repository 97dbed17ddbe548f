//! The sizes above which a request is refused.

use dashu_int::ops::BitTest;
use ff_ext::Field;

/// Bits in the size of a field over which the points of a general curve are counted.
///
/// In characteristic 2 and 3 the limit is 4,096 bits.
pub const COUNT_BITS: usize = 20_000;

/// Bits in the size of a field for the canonical lift.
pub(crate) const LIFT_BITS: usize = 4096;

/// Bits in the prime or the order that is given to the CM method.
pub const CM_BITS: usize = 4096;

/// The |D| up to which the CM method looks, when it is given only an order.
pub const CM_CHOSEN_DISCRIMINANT: u64 = 1_000_000_000;

/// A prime factor of the degree of a rational isogeny.
pub const ISOGENY_DEGREE: u64 = modpoly::limits::LEVEL;

/// The rational isogenies of a composite degree that are listed, and those of each divisor on the way.
pub const CHAINS: usize = 1 << 15;

/// Bits in the size of an extension in which the points of a rational kernel are sought, where the
/// curve's own field counts as 8 bits at least. Only a characteristic below 4ℓ needs one, and there
/// mostly j = 0 or 1728 and supersingular curves.
pub const KERNEL_FIELD_BITS: usize = 1 << 15;

/// The size of a field in bits, which for 2ⁿ elements is n.
pub(crate) fn bits(field: &impl Field) -> usize {
    (field.order() - 1u8).bit_len()
}

/// The bits up to which a general curve is counted in the characteristic of this field.
/// Schoof–Elkies–Atkin needs a short equation.
pub(crate) fn largest_count(field: &impl Field) -> usize {
    if *field.characteristic() > 3u8.into() { COUNT_BITS } else { LIFT_BITS }
}
