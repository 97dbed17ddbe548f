//! Modular inverses without branches, by the division steps of Bernstein and Yang.
//!
//! Numbers are held in limbs of 62 bits, of which only the last has a sign. A mask is 0 or −1.

use alloc::{vec, vec::Vec};

const BITS: usize = 62;
const LOW: i64 = (1 << BITS) - 1;

/// 2⁶² times the linear map by which 62 steps act on a pair. Each row has 1-norm at most 2⁶².
type Matrix = [[i64; 2]; 2];

/// Inverts modulo one odd number m.
pub(crate) struct Inverter {
    modulus: Vec<i64>,
    /// 1/m mod 2⁶⁴.
    reciprocal: i64,
    rounds: usize,
}

impl Inverter {
    /// For the odd number of `bits` bits with these little-endian words.
    pub(crate) fn new(words: &[u64], bits: usize) -> Self {
        let mut modulus = vec![0; bits / BITS + 1];
        split(words, &mut modulus);
        let newton = |x: i64, _| x.wrapping_mul(2i64.wrapping_sub(x.wrapping_mul(modulus[0])));
        // The bound of Bernstein, Harrison, Maxwell, Wuille and Yang for steps from δ = ½.
        let steps = (45907 * bits as u64 + 30179) / 19929;
        Self {
            reciprocal: (0..6).fold(1, newton),
            rounds: (steps as usize).div_ceil(BITS),
            modulus,
        }
    }

    /// Replaces a unit a < m by its inverse, and leaves 0 as it is.
    pub(crate) fn invert(&self, words: &mut [u64]) {
        let (m, n) = (&self.modulus[..], self.modulus.len());
        let mut limbs = vec![0; 4 * n];
        let (pair, cofactors) = limbs.split_at_mut(2 * n);
        // Throughout, f = da and g = ea mod m, with −2m < d, e < m. At the end f = ±1.
        let ((f, g), (d, e)) = (pair.split_at_mut(n), cofactors.split_at_mut(n));
        f.copy_from_slice(m);
        split(words, g);
        e[0] = 1;
        let mut twice_delta = 1;
        for _ in 0..self.rounds {
            let matrix = steps(&mut twice_delta, f[0], g[0]);
            transform(matrix, f, g, [0, 0], m);
            // The multiples of m that lift a negative d or e, and then clear the low limb.
            let multiples = matrix.map(|[u, v]| {
                let lift = (u & sign(d)) + (v & sign(e));
                let low = u.wrapping_mul(d[0]).wrapping_add(v.wrapping_mul(e[0]));
                lift - (low.wrapping_mul(self.reciprocal).wrapping_add(lift) & LOW)
            });
            transform(matrix, d, e, multiples, m);
        }
        lift_and_negate(d, m, sign(f));
        lift_and_negate(d, m, 0);
        join(d, words);
    }
}

/// The mask that says whether `x` is negative.
#[inline]
fn sign(x: &[i64]) -> i64 {
    x[x.len() - 1] >> 63
}

#[inline]
fn negate_if(x: i64, mask: i64) -> i64 {
    (x ^ mask).wrapping_sub(mask)
}

/// Takes 62 steps, which depend only on the low limbs. A step sends (δ, f, g) to
/// (1 − δ, g, (g − f)/2) if δ > 0 and g is odd, and else to (1 + δ, f, (g + (g mod 2)f)/2).
#[inline]
fn steps(twice_delta: &mut i64, f: i64, g: i64) -> Matrix {
    let (mut upper, mut lower) = ([f, 1, 0], [g, 0, 1]);
    for _ in 0..BITS {
        let (positive, odd) = (twice_delta.wrapping_neg() >> 63, (lower[0] & 1).wrapping_neg());
        let swap = positive & odd;
        for k in 0..3 {
            lower[k] = lower[k].wrapping_add(negate_if(upper[k], positive) & odd);
            upper[k] = upper[k].wrapping_add(lower[k] & swap);
        }
        *twice_delta = negate_if(*twice_delta, swap).wrapping_add(2);
        lower[0] >>= 1;
        upper[1] <<= 1;
        upper[2] <<= 1;
    }
    [[upper[1], upper[2]], [lower[1], lower[2]]]
}

/// Replaces (x, y) by (matrix · (x, y) + multiples · m)/2⁶², a division that must be exact.
#[inline(always)]
fn transform(matrix: Matrix, x: &mut [i64], y: &mut [i64], multiples: [i64; 2], m: &[i64]) {
    let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
    let mut sums = [0; 2];
    for k in 0..m.len() {
        for ((sum, [u, v]), multiple) in sums.iter_mut().zip(matrix).zip(multiples) {
            *sum += product(u, x[k]) + product(v, y[k]) + product(multiple, m[k]);
        }
        if k > 0 {
            (x[k - 1], y[k - 1]) = (sums[0] as i64 & LOW, sums[1] as i64 & LOW);
        }
        sums = [sums[0] >> BITS, sums[1] >> BITS];
    }
    (x[m.len() - 1], y[m.len() - 1]) = (sums[0] as i64, sums[1] as i64);
}

/// Adds m to `x` if that is negative, and then negates it under `mask`.
fn lift_and_negate(x: &mut [i64], m: &[i64], mask: i64) {
    let (negative, mut carry) = (sign(x), 0);
    for (limb, m) in x.iter_mut().zip(m) {
        let sum = negate_if(*limb + (m & negative), mask) + carry;
        (*limb, carry) = (sum & LOW, sum >> BITS);
    }
    x[m.len() - 1] += carry << BITS;
}

fn split(words: &[u64], limbs: &mut [i64]) {
    let word = |k: usize| u128::from(words.get(k).copied().unwrap_or(0));
    for (k, limb) in limbs.iter_mut().enumerate() {
        let (place, shift) = (BITS * k / 64, BITS * k % 64);
        *limb = ((word(place) | word(place + 1) << 64) >> shift) as i64 & LOW;
    }
}

fn join(limbs: &[i64], words: &mut [u64]) {
    let limb = |k: usize| limbs.get(k).copied().unwrap_or(0) as u128;
    for (k, word) in words.iter_mut().enumerate() {
        // The shift is even, so at most 60, and two limbs cover the word.
        let (place, shift) = (64 * k / BITS, 64 * k % BITS);
        *word = ((limb(place) | limb(place + 1) << BITS) >> shift) as u64;
    }
}

#[cfg(test)]
#[test]
fn inverses_are_right_at_every_size() {
    use dashu_int::{
        UBig,
        ops::{BitTest, Gcd},
    };

    use super::{fixed_rng, from_words, random_below, write_words};

    let rng = &mut fixed_rng();
    for bits in (2..=260).chain([1983, 1984, 1985, 2048]) {
        let top = UBig::ONE << (bits - 1);
        for m in [&top + 1u8, &top * 2u8 - 1u8, (random_below(&top, rng) + &top) | UBig::ONE] {
            let mut words = vec![0; m.bit_len().div_ceil(64) + bits % 2];
            write_words(&m, &mut words);
            let inverter = Inverter::new(&words, bits);
            let ends = [UBig::ZERO, UBig::ONE, top.clone(), &m - 1u8, &m >> 1];
            for a in ends.into_iter().chain((0..4).map(|_| random_below(&m, rng))) {
                write_words(&a, &mut words);
                inverter.invert(&mut words);
                let inverse = from_words(&words);
                assert!(inverse < m && (inverse.is_zero() || !a.is_zero()));
                assert!(!(&a).gcd(&m).is_one() || (&a * inverse % &m).is_one(), "1/{a} mod {m}");
            }
        }
    }
}
