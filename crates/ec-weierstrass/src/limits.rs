//! The sizes above which a request is refused.

/// Bits in the size of a field over which the points of a general curve are counted.
pub const COUNT_BITS: usize = 320;

/// Bits in the size of a field over which points are counted by enumeration.
pub const ENUMERATION_BITS: usize = 28;

/// Bits in the size of a field over which points are counted by baby steps and giant steps alone.
pub const BABY_GIANT_BITS: usize = 96;

/// Bits in the order of a curve over an extension field.
pub const EXTENSION_ORDER_BITS: usize = 1 << 26;

/// The index of a division polynomial.
pub const DIVISION_INDEX: usize = 1 << 10;

/// A prime factor of the order of a kernel point, the degree of an isogeny that is given or asked
/// for as a polynomial, and p for the dual of Frobenius on an ordinary curve.
pub const KERNEL_SIZE: usize = 1 << 20;

/// The degree of one separable step of an isogeny whose dual is asked for.
pub const DUAL_DEGREE: usize = 1 << 12;

/// Bits in the degree of two isogenies that are compared.
pub const COMPARED_DEGREE_BITS: usize = 1 << 12;

/// Bits in a prime modulo which a discrete logarithm is taken.
pub const LOGARITHM_BITS: usize = 36;

/// The decimal digits of the factors that a [`Factoring`](crate::Factoring) can be asked to seek.
pub const FACTOR_DIGITS: u32 = 40;
