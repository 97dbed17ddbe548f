//! The sizes above which a request is refused, before any work is done on it.

/// The prime ℓ, and the n of a [`TorsionBasis`](crate::TorsionBasis).
pub const LEVEL: u64 = u32::MAX as u64;
