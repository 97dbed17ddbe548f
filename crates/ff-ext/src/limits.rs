//! The sizes above which input is refused, before any work is done on it.

/// Bits in the modulus of a [`Zmod`](crate::Zmod).
pub const MODULUS_BITS: usize = 1 << 22;

/// Bits in a [`Prime`](crate::Prime).
pub const PRIME_BITS: usize = 1 << 17;

/// Degree of a field over its prime field.
pub const DEGREE: usize = 1 << 16;

/// Bits in the coordinates of one field element, all together.
pub const ELEMENT_BITS: usize = 1 << 24;

/// Bits in all the coefficients of a power series, each rounded up to whole words.
pub const SERIES_BITS: u64 = 1 << 34;

/// Points for which an [`Ntt`](crate::simd::Ntt) prepares. Longer products are split.
pub const TRANSFORM_POINTS: usize = 1 << 26;

/// Bits in an integer that is read from text, or met while evaluating it.
pub const INTEGER_BITS: usize = MODULUS_BITS;

/// Bits in all the long products and powers of one expression together.
pub const EXPRESSION_BITS: usize = 1 << 24;

/// Depth of brackets and exponents in an expression.
pub const NESTING: usize = 200;

/// Degree of a polynomial that is read from text.
pub const POLYNOMIAL_DEGREE: usize = 1 << 20;

/// Bits in all the coefficients of a polynomial that is read from text.
pub const POLYNOMIAL_BITS: usize = 1 << 28;
