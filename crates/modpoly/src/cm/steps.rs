//! Steps along an ideal on the lanes: the next point of a line, and the last corner of a square.
//!
//! Each is the one common root of two polynomials, which Euclid's algorithm finds as a fraction. Where a
//! leading coefficient vanishes by chance, so does the denominator, and the caller finds the root alone.

use ff_ext::{Arithmetic, simd::Lanes};

use super::{
    bundle::{Bundle, MOST_LANES},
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
                    let known = ring.sum(
                        end - first,
                        #[inline(always)]
                        |t| [long[first + t], short[k + n - first - t]],
                    );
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

/// For each pair of a value and one of its two neighbours, the other.
pub(super) fn onward<L: Lanes>(lanes: &L, equation: &Spread<L>, pairs: &[[u64; 2]]) -> Vec<u64> {
    let (ring, n, prime) = (Bundle::<L, 1>(*lanes), equation.degree() - 1, lanes.modulus());
    let mut fractions = [(); 2].map(|()| vec![0; pairs.len().next_multiple_of(L::WIDTH)]);
    let [mut powers, mut terms, mut power, mut twice, mut square, mut table] =
        [n + 2, n + 2, n, n, 2 * n, n * n].map(|len| vec![ring.zero(); len]);
    ring.vectorize(
        #[inline(always)]
        || {
            for (index, pairs) in pairs.chunks(L::WIDTH).enumerate() {
                equation.at(&ring, gather(&ring, pairs, 0), &mut powers, &mut terms);
                let previous = gather(&ring, pairs, 1);
                for k in (1..=n).rev() {
                    terms[k] = ring.add(&terms[k], &ring.mul(&terms[k + 1], &previous));
                }
                // Row i has the coefficients of Yⁱ in the remainders of Yⁿ, …, Y²ⁿ⁻¹.
                let modulus = &mut terms[1..];
                for (k, i) in (0..n).flat_map(|k| (0..n).map(move |i| (k, i))) {
                    let top = if k == 0 { ring.one() } else { table[(n - 1) * n + k - 1] };
                    let shifted =
                        if k == 0 || i == 0 { ring.zero() } else { table[(i - 1) * n + k - 1] };
                    table[i * n + k] = ring.sub(&shifted, &ring.mul(&top, &modulus[i]));
                }
                let first = (0..).find(|place| prime >> place < n as u64).expect("it ends at 0");
                power.fill(ring.zero());
                power[(prime >> first) as usize] = ring.one();
                for place in (0..first).rev() {
                    for (twice, term) in twice.iter_mut().zip(&power) {
                        *twice = ring.add(term, term);
                    }
                    let bit = (prime >> place & 1) as usize;
                    (square[0], square[2 * n - 1]) = (ring.zero(), ring.zero());
                    for k in 0..2 * n - 1 {
                        let low = (k + 1).saturating_sub(n);
                        square[k + bit] = ring.sum(
                            k / 2 + 1 - low,
                            #[inline(always)]
                            |t| {
                                [
                                    power[k - low - t],
                                    if 2 * (low + t) == k { &power } else { &twice }[low + t],
                                ]
                            },
                        );
                    }
                    for (i, row) in table.chunks_exact(n).enumerate() {
                        let high = ring.sum(
                            n,
                            #[inline(always)]
                            |k| [row[k], square[n + k]],
                        );
                        power[i] = ring.add(&square[i], &high);
                    }
                }
                power[1] = ring.sub(&power[1], &ring.one());
                let root = common_root(&ring, modulus, &mut power);
                for (part, words) in root.iter().zip(&mut fractions) {
                    ring.store(part, &mut words[index * L::WIDTH..]);
                }
            }
        },
    );
    quotients(lanes, &mut fractions, pairs.len())
}
