//! The sizes above which a request is refused.

/// Bits in the size of a field over which the points of a general curve are counted.
pub const COUNT_BITS: usize = 4096;
