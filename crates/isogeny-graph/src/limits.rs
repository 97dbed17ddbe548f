//! The sizes above which a request is refused, or a value is given as unknown.

/// The degree of one step.
pub const LEVEL: u64 = modpoly::limits::LEVEL;

/// The steps of a walk or of a path of a given degree.
pub const STEPS: usize = 1 << 24;

/// A prime at which a curve's depth is found, or changed, with Φ when nobody named that level.
pub const CLIMBED_PRIME: u64 = 10_000;

/// Bits in the class number of an order in which a relation is sought.
pub const RELATION_BITS: usize = 40;

/// The j-invariants that the search for a path keeps. Two supersingular curves are joined by 2ⁿ with
/// about 6·2^(n/2) of them.
pub const PATH_VERTICES: usize = 1 << 30;

/// Bits in the discriminant of the class group in which a path of any degree is sought: that of the
/// endomorphism ring on the crater, or p for two supersingular j in F_p.
pub const PATH_DISCRIMINANT_BITS: usize = 88;

/// The j-invariants of an isogeny class, or of a volcano, that are listed.
pub const LISTED: usize = 1 << 24;

/// The vertices of a picture.
pub const DRAWN: usize = 1000;

/// Bits in a prime p for a random supersingular j in F_p itself. In F_p² there is no limit.
pub const RANDOM_PRIME_FIELD_BITS: usize = 1024;
