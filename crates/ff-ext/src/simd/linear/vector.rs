//! The loops of the vector kernels, two registers a step.
//!
//! Every function here is unsafe for the same reasons: the CPU must have the instructions of the
//! [`Vector`], and the shapes must be those that [`Mapper`](super::Mapper) checks.
#![allow(unsafe_op_in_unsafe_fn, reason = "all the functions share one contract")]

use super::{LinearMap, Update, instructions::prefetch, map::ByteMap};

/// A register of bytes.
pub(super) trait Vector: Copy {
    const BYTES: usize = size_of::<Self>();

    unsafe fn zero() -> Self;

    unsafe fn xor(self, other: Self) -> Self;

    /// The image of each byte.
    unsafe fn map(self, map: &ByteMap) -> Self;

    /// The first bytes and the second bytes of two-byte words, in some fixed order.
    unsafe fn split(words: [Self; 2]) -> [Self; 2];

    /// The inverse of [`split`](Self::split).
    unsafe fn join(planes: [Self; 2]) -> [Self; 2];

    /// Reads `count` bytes, fewer than two registers hold, and pads them with zeros.
    #[inline(always)]
    unsafe fn load_part(from: *const u8, count: usize) -> [Self; 2] {
        let mut pair = [Self::zero(); 2];
        from.copy_to_nonoverlapping(pair.as_mut_ptr().cast(), count);
        pair
    }

    /// Writes the first `count` bytes, fewer than two registers hold.
    #[inline(always)]
    unsafe fn store_part(pair: [Self; 2], to: *mut u8, count: usize) {
        to.copy_from_nonoverlapping(pair.as_ptr().cast(), count);
    }
}

/// From this many bytes on, a short first step to align the target is worth its cost.
const ALIGN: usize = 2048;

/// How many bytes of each slice [`combine`] takes at a time, to stay in the cache.
const TILE: usize = 1 << 14;

/// How many bytes ahead [`combine`] asks for its sources.
const AHEAD: usize = 128;

#[inline(always)]
unsafe fn load<V: Vector>(from: *const u8, count: usize) -> [V; 2] {
    if count < 2 * V::BYTES {
        return V::load_part(from, count);
    }
    [from.cast::<V>().read_unaligned(), from.cast::<V>().add(1).read_unaligned()]
}

#[inline(always)]
unsafe fn store<V: Vector>(pair: [V; 2], to: *mut u8, count: usize) {
    if count < 2 * V::BYTES {
        return V::store_part(pair, to, count);
    }
    to.cast::<V>().write_unaligned(pair[0]);
    to.cast::<V>().add(1).write_unaligned(pair[1]);
}

#[inline(always)]
unsafe fn add<V: Vector>(a: [V; 2], b: [V; 2]) -> [V; 2] {
    [a[0].xor(b[0]), a[1].xor(b[1])]
}

#[inline(always)]
unsafe fn split<V: Vector, const N: usize>(words: [V; 2]) -> [V; 2] {
    if N == 1 { words } else { V::split(words) }
}

#[inline(always)]
unsafe fn join<V: Vector, const N: usize>(planes: [V; 2]) -> [V; 2] {
    if N == 1 { planes } else { V::join(planes) }
}

/// The images of words that were [`split`].
#[inline(always)]
unsafe fn image<V: Vector, const N: usize>([x, y]: [V; 2], map: &LinearMap<N>) -> [V; 2] {
    match map.0.as_flattened() {
        [a] => [x.map(a), y.map(a)],
        [a, b, c, d] => [x.map(a).xor(y.map(b)), x.map(c).xor(y.map(d))],
        _ => unreachable!("a word has one byte or two"),
    }
}

/// How many of `length` bytes to take first, in whole words, so that the rest is aligned.
#[inline(always)]
fn head<V: Vector, const N: usize>(start: *const u8, length: usize) -> usize {
    if length < ALIGN { 0 } else { start.addr().wrapping_neg() % V::BYTES / N * N }
}

#[inline(always)]
unsafe fn apply_step<V: Vector, const N: usize>(
    (to, from): (*mut u8, *const u8),
    map: &LinearMap<N>,
    keep: bool,
    at: usize,
    count: usize,
) {
    let mut words = join::<V, N>(image(split::<V, N>(load(from.add(at), count)), map));
    if keep {
        words = add(words, load(to.add(at), count));
    }
    store(words, to.add(at), count);
}

#[inline(always)]
pub(super) unsafe fn apply<V: Vector, const N: usize>(
    target: &mut [[u8; N]],
    map: &LinearMap<N>,
    update: Update<'_, N>,
) {
    let (to, length, step) = (target.as_mut_ptr().cast::<u8>(), N * target.len(), 2 * V::BYTES);
    let (from, keep) = match update {
        Update::InPlace => (to.cast_const(), false),
        Update::Set(source) => (source.as_ptr().cast(), false),
        Update::Add(source) => (source.as_ptr().cast(), true),
    };
    let mut at = head::<V, N>(to, length);
    if at > 0 {
        apply_step::<V, N>((to, from), map, keep, 0, at);
    }
    // The commonest case takes two steps at a time, whose long chains of instructions overlap.
    while keep && length - at >= 2 * step {
        let first = split::<V, N>(load(from.add(at), step));
        let second = split::<V, N>(load(from.add(at + step), step));
        let (first, second) = (image(first, map), image(second, map));
        let first = add(join::<V, N>(first), load(to.add(at), step));
        let second = add(join::<V, N>(second), load(to.add(at + step), step));
        store(first, to.add(at), step);
        store(second, to.add(at + step), step);
        at += 2 * step;
    }
    while length - at >= step {
        apply_step::<V, N>((to, from), map, keep, at, step);
        at += step;
    }
    if at < length {
        apply_step::<V, N>((to, from), map, keep, at, length - at);
    }
}

/// One step of `ROWS` targets, whose sums stay in registers while each source is read once.
#[inline(always)]
unsafe fn combine_step<V: Vector, const N: usize, const ROWS: usize>(
    targets: &mut [&mut [[u8; N]]],
    maps: &[LinearMap<N>],
    sources: &[&[[u8; N]]],
    at: usize,
    count: usize,
) {
    let mut sums = [[V::zero(); 2]; ROWS];
    for (j, source) in sources.iter().enumerate() {
        // The hardware does not follow this many streams well.
        for line in (0..count).step_by(64) {
            prefetch(source.as_ptr().cast::<u8>().wrapping_add(at + AHEAD + line));
        }
        let planes = split::<V, N>(load(source.as_ptr().cast::<u8>().add(at), count));
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum = add(*sum, image(planes, maps.get_unchecked(i * sources.len() + j)));
        }
    }
    for (i, sum) in sums.iter().enumerate() {
        store(join::<V, N>(*sum), targets[i].as_mut_ptr().cast::<u8>().add(at), count);
    }
}

#[inline(always)]
pub(super) unsafe fn combine<V: Vector, const N: usize>(
    targets: &mut [&mut [[u8; N]]],
    maps: &[LinearMap<N>],
    sources: &[&[[u8; N]]],
) {
    let (length, step) = (N * sources[0].len(), 2 * V::BYTES);
    let mut start = 0;
    while start < length {
        // A tile is either whole steps or one short step.
        let size = match head::<V, N>(sources[0].as_ptr().cast(), length) {
            head if head > 0 && start == 0 => head,
            _ if length - start < step => length - start,
            _ => TILE.min((length - start) / step * step),
        };
        let mut row = 0;
        while row < targets.len() {
            let (targets, maps) = (&mut targets[row..], &maps[row * sources.len()..]);
            let places = (0..size / step).map(|k| start + k * step);
            if size < step {
                combine_step::<V, N, 1>(targets, maps, sources, start, size);
                row += 1;
            } else if targets.len() >= 4 {
                for at in places {
                    combine_step::<V, N, 4>(targets, maps, sources, at, step);
                }
                row += 4;
            } else {
                for at in places {
                    combine_step::<V, N, 1>(targets, maps, sources, at, step);
                }
                row += 1;
            }
        }
        start += size;
    }
}
