//! Steps along an ideal on the lanes: the next point of a line, and the last corner of a square.
//!
//! Each is the one common root of two polynomials, which Euclid's algorithm finds as a fraction. Where a
//! leading coefficient vanishes by chance, so does the denominator, and the caller finds the root alone.

use ff_ext::{Arithmetic, simd::Lanes};

use super::{
    bundle::{BLOCK, Bundle, MOST_LANES},
    equation::Spread,
};

/// Vectors of squares that are completed together.
const VECTORS: usize = 4;

/// Stands for a root that was not found.
pub(super) const UNKNOWN: u64 = u64::MAX;

/// The numerator and the denominator of the common root of `a` and `b`, which has one term less and at least
/// two.
#[inline(always)]
fn common_root<'a, A: Arithmetic<Elem: Copy>>(
    ring: &A,
    mut a: &'a mut [A::Elem],
    mut b: &'a mut [A::Elem],
) -> [A::Elem; 2] {
    while let [.., second, lead] = *b
        && b.len() > 2
    {
        // lead²·a − (linear·Y + constant)·b. The terms stay lazy, since they are only ever factors.
        let n = b.len() - 1;
        let (scale, linear) = (ring.square(&lead), ring.mul(&a[n + 1], &lead));
        let constant = ring.difference_of_products(&a[n], &lead, &a[n + 1], &second);
        a[0] = ring.difference_of_products(&scale, &a[0], &constant, &b[0]);
        for (term, pair) in a[1..n].iter_mut().zip(b.windows(2)) {
            let multiple = ring.sum_of_products(&linear, &pair[0], &constant, &pair[1]);
            *term = ring.sub_lazy(&ring.mul(&scale, term), &multiple);
        }
        (a, b) = (b, &mut a[..n]);
    }
    [ring.mul(&b[0], &ring.int(-1)), ring.mul(&b[1], &ring.one())]
}

/// The first `len` quotients.
fn quotients<L: Lanes>(lanes: &L, [above, below]: &mut [Vec<u64>; 2], len: usize) -> Vec<u64> {
    let unknown: Vec<_> = (0..below.len()).filter(|&k| below[k] == 0).collect();
    unknown.iter().for_each(|&k| below[k] = 1);
    let (mut inverses, mut words) =
        (Vec::with_capacity(below.len() / L::WIDTH), std::mem::take(above));
    lanes.vectorize(
        #[inline(always)]
        || {
            for words in below.chunks(L::WIDTH) {
                inverses.push(lanes.load(words));
            }
            lanes.batch_invert(&mut inverses);
            for (words, inverse) in words.chunks_mut(L::WIDTH).zip(&inverses) {
                lanes.store(&lanes.mul(&lanes.load(words), inverse), words);
            }
        },
    );
    unknown.iter().for_each(|&k| words[k] = UNKNOWN);
    words.truncate(len);
    words
}

#[inline(always)]
fn gather<L: Lanes, const K: usize>(
    ring: &Bundle<L, K>,
    pairs: &[[u64; 2]],
    side: usize,
) -> [L::Elem; K] {
    let mut words = [pairs[0][side]; MOST_LANES];
    for (word, pair) in words.iter_mut().zip(pairs) {
        *word = pair[side];
    }
    ring.load(&words)
}

/// For each pair, the value that the first equation ties to its first member, and the second equation, of a
/// higher level, to its second.
pub(super) fn corners<L: Lanes>(
    lanes: &L,
    [low, high]: &[Spread<L>; 2],
    pairs: &[[u64; 2]],
) -> Vec<u64> {
    let (ring, width) = (Bundle::<L, VECTORS>(*lanes), Bundle::<L, VECTORS>::WIDTH);
    let mut fractions = [(); 2].map(|()| vec![0; pairs.len().next_multiple_of(width)]);
    let (n, mut scratch) = (low.degree(), vec![ring.zero(); 3 * (high.degree() + 1)]);
    let (powers, rest) = scratch.split_at_mut(high.degree() + 1);
    let (long, short) = rest.split_at_mut(high.degree() + 1);
    ring.vectorize(
        #[inline(always)]
        || {
            for (index, pairs) in pairs.chunks(width).enumerate() {
                low.at(&ring, gather(&ring, pairs, 0), powers, short);
                high.at(&ring, gather(&ring, pairs, 1), powers, long);
                // The quotient takes the place of the leading terms, and the remainder that of the others.
                for k in (0..high.degree()).rev() {
                    let (first, end) = (n.max(k + 1), (high.degree() + 1).min(k + n + 1));
                    let factors = short[k + n + 1 - end..=k + n - first].iter().rev();
                    let known = ring.sum(long[first..end].iter().zip(factors).map(
                        #[inline(always)]
                        |(&a, &b)| [a, b],
                    ));
                    long[k] = ring.sub(&long[k], &known);
                }
                let root = common_root(&ring, &mut short[..=n], &mut long[..n]);
                for (part, words) in root.iter().zip(&mut fractions) {
                    ring.store(part, &mut words[index * width..]);
                }
            }
        },
    );
    quotients(lanes, &mut fractions, pairs.len())
}

/// For each pair of a value and one of its two neighbours, the other: the root that Φ shares with Yᵖ − Y.
pub(super) fn onward<L: Lanes>(lanes: &L, equation: &Spread<L>, pairs: &[[u64; 2]]) -> Vec<u64> {
    let (ring, n) = (Bundle::<L, 1>(*lanes), equation.degree() - 1);
    let mut fractions = [(); 2].map(|()| vec![0; pairs.len().next_multiple_of(L::WIDTH)]);
    let [mut powers, mut terms] = [(); 2].map(|()| vec![ring.zero(); n + 2]);
    ring.vectorize(
        #[inline(always)]
        || {
            for (index, pairs) in pairs.chunks(L::WIDTH).enumerate() {
                equation.at(&ring, gather(&ring, pairs, 0), &mut powers, &mut terms);
                let previous = gather(&ring, pairs, 1);
                for k in (1..=n).rev() {
                    terms[k] = ring.add(&terms[k], &ring.mul(&terms[k + 1], &previous));
                }
                let modulus = terms[1..].as_flattened_mut();
                let mut power = frobenius(lanes, &modulus[..n]);
                power[1] = lanes.sub(&power[1], &lanes.one());
                let root = common_root(lanes, modulus, &mut power);
                for (part, words) in root.iter().zip(&mut fractions) {
                    lanes.store(part, &mut words[index * L::WIDTH..]);
                }
            }
        },
    );
    quotients(lanes, &mut fractions, pairs.len())
}

/// Yᵖ modulo the monic polynomial with these other terms.
#[inline(always)]
fn frobenius<L: Lanes>(lanes: &L, modulus: &[L::Elem]) -> Vec<L::Elem> {
    let (ring, n, prime) = (Bundle::<L, BLOCK>(*lanes), modulus.len(), lanes.modulus());
    let blocks = n.div_ceil(BLOCK);
    // The remainders of Yⁿ, …, Y²ⁿ⁻¹, by blocks of their coefficients.
    let (mut table, mut row) = (vec![ring.zero(); blocks * n], vec![lanes.zero(); blocks * BLOCK]);
    row[n - 1] = lanes.one();
    for k in 0..n {
        let top = row[n - 1];
        for i in (1..n).rev() {
            row[i] = lanes.sub(&row[i - 1], &lanes.mul(&top, &modulus[i]));
        }
        row[0] = lanes.neg(&lanes.mul(&top, &modulus[0]));
        for (block, terms) in row.as_chunks().0.iter().enumerate() {
            table[block * n + k] = *terms;
        }
    }
    let (mut padded, mut square) =
        (vec![lanes.zero(); n + 2 * BLOCK], vec![lanes.zero(); 2 * (n + BLOCK)]);
    let first = (0..).find(|place| prime >> place < n as u64).expect("it ends at 0");
    padded[BLOCK - 1 + (prime >> first) as usize] = lanes.one();
    for place in (0..first).rev() {
        let (bit, factor) = ((prime >> place & 1) as usize, &padded[..n + 2 * BLOCK - 2]);
        (square[0], square[2 * n - 1]) = (lanes.zero(), lanes.zero());
        for k in (0..2 * n - 1).step_by(BLOCK) {
            square[k + bit..][..BLOCK].copy_from_slice(&ring.product_terms(
                &factor[BLOCK - 1..][..n],
                factor,
                k,
            ));
        }
        for (block, rows) in table.chunks_exact(n).enumerate() {
            let high = ring.sum(rows.iter().zip(&square[n..]).map(
                #[inline(always)]
                |(&row, &term)| [row, [term; BLOCK]],
            ));
            let sum = ring.add(&high, square[block * BLOCK..].first_chunk().expect("it is padded"));
            padded[BLOCK - 1 + block * BLOCK..][..BLOCK].copy_from_slice(&sum);
        }
        padded[BLOCK - 1 + n..][..BLOCK - 1].copy_from_slice(&ring.zero()[1..]);
    }
    padded[BLOCK - 1..][..n].to_vec()
}

/// Raises each value to a positive power.
pub(super) fn raise<L: Lanes>(lanes: &L, values: &mut [u64], exponent: u64) {
    let ring = Bundle::<L, VECTORS>(*lanes);
    ring.vectorize(
        #[inline(always)]
        || {
            for values in values.chunks_mut(Bundle::<L, VECTORS>::WIDTH) {
                let mut words = [0; MOST_LANES];
                words[..values.len()].copy_from_slice(values);
                // From the lowest bit up, so that the products run beside the squares.
                let (mut square, mut power) = (ring.load(&words), ring.one());
                for place in 0..=exponent.ilog2() {
                    if exponent >> place & 1 == 1 {
                        power = ring.mul(&power, &square);
                    }
                    square = ring.square(&square);
                }
                ring.store(&power, &mut words);
                values.copy_from_slice(&words[..values.len()]);
            }
        },
    );
}
