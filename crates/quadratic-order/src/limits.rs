//! The sizes above which a request is refused. Discriminants and forms themselves have none.

/// |D| for a class group, and its fundamental part for a class number.
pub const CLASS_GROUP: u64 = 1_000_000_000_000_000_000;

/// Bits in |D| for the order of a form, which there takes some seconds and 300 MB.
pub const FORM_ORDER_BITS: usize = 80;

/// |D| for a list of the reduced forms.
pub const REDUCED_FORMS: u64 = 1_000_000_000_000_000;

/// Bits in a discriminant or a norm that has to be factored.
pub const FACTORED_BITS: usize = ff_ext::limits::PRIME_BITS;

/// The exponent times the bits of the prime, in [`cornacchia`](crate::cornacchia).
pub const PRIME_POWER_BITS: usize = 2 * ff_ext::limits::ELEMENT_BITS;

/// Ideals that a [`NormEquation`](crate::NormEquation) tries for one discriminant. There are no
/// more than the norm has divisors.
pub const IDEALS: usize = 1 << 24;
