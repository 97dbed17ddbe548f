//! Short products, a block of WIDTH by WIDTH terms at a time.
//!
//! Lane s of a vector of one factor is spread over all lanes, and multiplies whole vectors of the other
//! into sum number s. Only then, once for each vector of the product, is that sum moved up by s lanes.

use super::{Factor, Scratch, Shape};
use crate::simd::{Lanes, lanes::MAX_WIDTH};

/// As [`Tables::multiply`](super::Tables::multiply).
pub(super) fn multiply<L: Lanes>(
    rings: &[L],
    rows: &mut [L::Elem],
    Shape { terms, wanted, .. }: Shape,
    factor: Option<&Factor<L::Elem>>,
    bit: bool,
    Scratch { vectors, bits }: &mut Scratch<L::Elem>,
) {
    let (lanes, stride) = (rings[0], rows.len() / rings.len());
    let length = factor.map_or(terms, |factor| factor.0.len() / rings.len());
    vectors.resize(vectors.len().max(2 * terms), lanes.zero());
    bits.resize(terms, [0; MAX_WIDTH]);
    let (plain, doubled) = vectors[..2 * terms].split_at_mut(terms);
    let bits = &mut bits[..];
    // The vector before the first gives its carries, and has the right last lane itself.
    let (first, end) = (wanted.start.saturating_sub(1), wanted.end);
    lanes.vectorize(
        #[inline(always)]
        move || {
            for (index, (row, ring)) in rows.chunks_exact_mut(stride).zip(rings).enumerate() {
                for (bits, term) in bits.iter_mut().zip(&*row) {
                    *bits = ring.lane_bits(term);
                }
                if let Some(factor) = factor {
                    let other = &factor.0[index * length..][..length];
                    product::<L, false>(*ring, bits, other, other, first, &mut row[..end]);
                } else {
                    for ((plain, doubled), term) in plain.iter_mut().zip(&mut *doubled).zip(&*row) {
                        (*plain, *doubled) = (*term, ring.add_lazy(term, term));
                    }
                    product::<L, true>(*ring, bits, doubled, plain, first, &mut row[..end]);
                }
                if bit {
                    let mut last = ring.zero();
                    for term in &mut row[first..end] {
                        (*term, last) = (ring.shifted(&last, term, 1), *term);
                    }
                }
            }
        },
    );
}

/// The vectors of a product from the `first` on. A square takes each pair once, with `other` doubled.
#[inline(always)]
fn product<L: Lanes, const SQUARE: bool>(
    ring: L,
    bits: &[[u64; MAX_WIDTH]],
    other: &[L::Elem],
    plain: &[L::Elem],
    first: usize,
    out: &mut [L::Elem],
) {
    let mut before = [ring.empty_sum(); MAX_WIDTH];
    for k in first..out.len() {
        let mut sums = [ring.empty_sum(); MAX_WIDTH];
        let mut j = k.min(other.len() - 1);
        while j < other.len() && k - j < bits.len() && (!SQUARE || 2 * j > k) {
            add_block(&ring, &mut sums, &bits[k - j], &other[j]);
            j = j.wrapping_sub(1);
        }
        if SQUARE && 2 * j == k {
            add_block(&ring, &mut sums, &bits[j], &plain[j]);
        }
        out[k] = ring.skew(&mut before, &sums);
    }
}

#[inline(always)]
fn add_block<L: Lanes>(
    ring: &L,
    sums: &mut [L::Sum; MAX_WIDTH],
    bits: &[u64; MAX_WIDTH],
    vector: &L::Elem,
) {
    for s in 0..L::WIDTH {
        sums[s] = ring.add_product(sums[s], vector, &ring.with_bits(bits[s]));
    }
}
