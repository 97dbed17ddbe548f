//! Matrix tiles in double precision.

use super::{Doubles, Sum, anchor, two_to};
use crate::simd::strip::{COLUMNS, ROWS, Tile};

/// The product of two strips that hold the bits of doubles.
pub(in crate::simd) fn tile(zero: Doubles, left: &[[u64; ROWS]], right: &[[u64; COLUMNS]]) -> Tile {
    zero.enable(
        #[inline(always)]
        || {
            let mut tile = Tile::default();
            two_rows::<0>(zero, left, right, &mut tile);
            two_rows::<2>(zero, left, right, &mut tile);
            two_rows::<4>(zero, left, right, &mut tile);
            tile
        },
    )
}

/// Two rows of a tile. Their eight sums just hide the latency, and more would not stay in registers.
///
/// Products lie in [0, 2⁹⁶). Thirty of them keep `high` within [2¹⁰¹, 2¹⁰²), where its bit pattern
/// counts multiples of 2⁴⁹, and keep `low` below 2⁵³; then the count moves to an integer.
#[inline(always)]
fn two_rows<const FIRST: usize>(
    zero: Doubles,
    left: &[[u64; ROWS]],
    right: &[[u64; COLUMNS]],
    tile: &mut Tile,
) {
    const START: f64 = two_to(101) + two_to(51);
    let start = zero.constant(START);
    let mut sums = [[Sum { high: start, low: zero }; 2]; 2];
    let mut counts = [[[0u64; 4]; 2]; 2];
    for (left, right) in left.chunks(30).zip(right.chunks(30)) {
        for (x, y) in left.iter().zip(right) {
            let y = [
                zero.with_bits([y[0], y[1], y[2], y[3]]),
                zero.with_bits([y[4], y[5], y[6], y[7]]),
            ];
            for row in 0..2 {
                let x = zero.with_bits([x[FIRST + row]; 4]);
                sums[row] =
                    [sums[row][0].plus_product(x, y[0]), sums[row][1].plus_product(x, y[1])];
            }
        }
        for (sum, count) in sums.as_flattened_mut().iter_mut().zip(counts.as_flattened_mut()) {
            let high = sum.high.plus(sum.low);
            *sum = Sum { high: start, low: sum.low.minus(high.minus(sum.high)) };
            for (count, bits) in count.iter_mut().zip(high.bits()) {
                *count = count.wrapping_add(bits.wrapping_sub(START.to_bits()));
            }
        }
    }
    for row in 0..2 {
        for half in 0..2 {
            let lows = sums[row][half].low.plus(zero.constant(anchor(0))).bits();
            for lane in 0..4 {
                // One unit moves from the high part to the low one, which keeps it positive.
                let count = counts[row][half][lane];
                let low = lows[lane]
                    .wrapping_sub(anchor(0).to_bits())
                    .wrapping_add((count % 8 + 8) << 49);
                tile[FIRST + row].high[4 * half + lane] = (count / 8 + (low >> 52)) - 1;
                tile[FIRST + row].low[4 * half + lane] = low % (1 << 52);
            }
        }
    }
}
