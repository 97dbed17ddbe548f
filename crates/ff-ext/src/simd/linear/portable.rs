//! The kernels by table look-ups, one word at a time.

use super::{LinearMap, Update};

/// From this many words on, it pays to tabulate the images of whole bytes.
const TABULATE: usize = 128;

/// How many words of each slice [`combine`] takes at a time, to stay in the cache.
const TILE: usize = 1 << 14;

pub(super) fn apply<const N: usize>(
    target: &mut [[u8; N]],
    map: &LinearMap<N>,
    update: Update<'_, N>,
) {
    let by_nibbles = |j: usize, byte: u8| {
        (0..N).fold(0, |image, i| {
            let [low, high] = &map.0[i][j].nibbles;
            image | u16::from(low[usize::from(byte & 15)] ^ high[usize::from(byte >> 4)]) << (8 * i)
        })
    };
    if target.len() < TABULATE {
        return update_words(target, update, by_nibbles);
    }
    let mut tables = [[0; 256]; N];
    for (j, table) in tables.iter_mut().enumerate() {
        for (byte, image) in table.iter_mut().enumerate() {
            *image = by_nibbles(j, byte as u8);
        }
    }
    update_words(target, update, |j, byte| tables[j][usize::from(byte)]);
}

/// `part(j, b)` is the image of the word whose only nonzero byte is b, at place j.
fn update_words<const N: usize>(
    target: &mut [[u8; N]],
    update: Update<'_, N>,
    part: impl Fn(usize, u8) -> u16,
) {
    let add_image = |y: [u8; N], x: [u8; N]| {
        let start = (0..N).fold(0, |word, i| word | u16::from(y[i]) << (8 * i));
        let sum = (0..N).fold(start, |sum, j| sum ^ part(j, x[j])).to_le_bytes();
        core::array::from_fn(|i| sum[i])
    };
    let words = target.iter_mut();
    match update {
        Update::InPlace => words.for_each(|y| *y = add_image([0; N], *y)),
        Update::Set(source) => words.zip(source).for_each(|(y, x)| *y = add_image([0; N], *x)),
        Update::Add(source) => words.zip(source).for_each(|(y, x)| *y = add_image(*y, *x)),
    }
}

pub(super) fn combine<const N: usize>(
    targets: &mut [&mut [[u8; N]]],
    maps: &[LinearMap<N>],
    sources: &[&[[u8; N]]],
) {
    let length = sources[0].len();
    for start in (0..length).step_by(TILE) {
        let end = length.min(start + TILE);
        for (target, row) in targets.iter_mut().zip(maps.chunks(sources.len())) {
            let tile = &mut target[start..end];
            tile.fill([0; N]);
            for (map, source) in row.iter().zip(sources) {
                apply(tile, map, Update::Add(&source[start..end]));
            }
        }
    }
}
