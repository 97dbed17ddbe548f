//! The operations of a transform, which a back end may leave less reduced than its others.

use super::backend::Loose;

/// Arithmetic on *slack* values, whose size is counted in units: 1 for a reduced value, 2 for the
/// result of [`twist`](Self::twist) or [`relax`](Self::relax), and at most 16 for a sum. A sum must
/// also be [loose](Loose), with each of those results counted as one reduced value.
pub trait Butterfly: Loose {
    /// A root of unity, prepared for many products.
    #[doc(hidden)]
    type Twiddle: Copy + core::fmt::Debug + Send + Sync;

    /// Prepares a reduced value that is the same in all lanes.
    #[doc(hidden)]
    fn twiddle(&self, root: &Self::Elem) -> Self::Twiddle;

    #[doc(hidden)]
    fn twist(&self, a: &Self::Elem, twiddle: &Self::Twiddle) -> Self::Elem;

    #[doc(hidden)]
    #[inline(always)]
    fn add_slack(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add_loose(a, b)
    }

    /// For `b` of at most `UNITS`, which the result has more than `a`.
    #[doc(hidden)]
    #[inline(always)]
    fn sub_slack<const UNITS: u64>(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.sub_loose(a, b)
    }

    #[doc(hidden)]
    #[inline(always)]
    fn relax(&self, a: &Self::Elem) -> Self::Elem {
        self.settle(a)
    }

    /// Reduces a result of [`twist`](Self::twist) or [`relax`](Self::relax).
    #[doc(hidden)]
    #[inline(always)]
    fn tighten(&self, a: &Self::Elem) -> Self::Elem {
        *a
    }

    /// Reduces any slack value.
    #[doc(hidden)]
    #[inline(always)]
    fn reduce_slack(&self, a: &Self::Elem) -> Self::Elem {
        self.tighten(&self.relax(a))
    }
}
