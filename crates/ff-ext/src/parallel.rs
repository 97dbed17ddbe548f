//! Work by halves, which forks on the current rayon pool if the `rayon` feature is on.

use dashu_int::ops::BitTest;

use crate::Ring;

/// Work on fewer words than this is over before another thread would wake.
const FORK_WORDS: usize = 1 << 11;

/// Whether work on `length` elements of `ring` is worth a second thread.
pub(crate) fn forks(ring: &impl Ring, length: usize) -> bool {
    let words = || length * ring.degree() * ring.characteristic().bit_len().div_ceil(64);
    cfg!(feature = "rayon") && words() >= FORK_WORDS
}

/// Runs two tasks, side by side if the work [`forks`].
pub(crate) fn join<A: Send, B: Send>(
    forks: bool,
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    if forks {
        #[cfg(feature = "rayon")]
        return forked(left, right);
    }
    (left(), right())
}

/// A product tree: `leaf` of at most `leaf_len` items, or else `node` of the items and of the results
/// for their two halves. `forks` is asked with the number of items.
pub(crate) fn by_halves<'a, T: Sync, P: Send>(
    items: &'a [T],
    leaf_len: usize,
    leaf: &(impl Fn(&'a [T]) -> P + Sync),
    node: &(impl Fn(&'a [T], P, P) -> P + Sync),
    forks: &(impl Fn(usize) -> bool + Sync),
) -> P {
    if items.len() <= leaf_len {
        return leaf(items);
    }
    let (left, right) = items.split_at(items.len() / 2);
    let half = |half| move || by_halves(half, leaf_len, leaf, node, forks);
    let (left, right) = join(forks(items.len()), half(left), half(right));
    node(items, left, right)
}

/// The tasks go behind `dyn`, so that rayon is compiled once and not for each ring.
#[cfg(feature = "rayon")]
fn forked<A: Send, B: Send>(
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    fn both(left: &mut (dyn FnMut() + Send), right: &mut (dyn FnMut() + Send)) {
        rayon::join(left, right);
    }
    let (mut left, mut right, mut a, mut b) = (Some(left), Some(right), None, None);
    both(&mut || a = left.take().map(|task| task()), &mut || b = right.take().map(|task| task()));
    a.zip(b).expect("each task has run once")
}
