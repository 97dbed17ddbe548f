//! Into the rows, from a product back to factors, and out again.

use alloc::{vec, vec::Vec};
use core::{array, ops::Range};

use dashu_int::{UBig, ops::BitTest};

use super::{Basis, Unreduced};
use crate::{
    integer::write_words,
    residue::{crt, inverse_power_of_two},
    simd::{Lanes, lanes::MAX_WIDTH},
};

/// Rows that are summed at once, which keeps both multipliers busy.
const BAND: usize = 4;

const CHUNK_BITS: usize = 48;

/// How many times m a reduced coefficient can be, with this many primes.
///
/// The multiple of m is found in units of `count + 1`, so that it is below 2⁴⁸. Rounding it costs half
/// a unit, each of the sums of floats 2⁻⁶, and all their terms 2⁻⁴.
pub(super) fn growth(count: usize) -> f64 {
    let unit = (count + 1) as f64;
    unit * (0.5625 + unit / 64.0)
}

/// A matrix that takes integers under 2⁴⁸ to residues: by band of primes, then by column, the bits
/// of each entry's lanes.
struct Matrix(Vec<[u64; BAND]>);

pub(super) struct Conversions<L: Lanes> {
    rings: Vec<L>,
    /// Words in a coefficient.
    limbs: usize,
    chunks: usize,
    /// Vectors in a row of a product, which is also the factor that its transform leaves.
    size: usize,
    /// A product times these is stored as the yᵢ.
    scales: Vec<L::Elem>,
    /// 1/pᵢ, and the weight of yᵢ in the multiple of m; last, the weight of r.
    fractions: Vec<[f64; 2]>,
    from_chunks: Matrix,
    from_digits: Matrix,
    /// P/pᵢ and then −P modulo m, by word.
    weights: Vec<u64>,
}

impl<L: Lanes> Conversions<L> {
    pub(super) fn new(rings: Vec<L>, m: &UBig, shift: usize, size: usize) -> Self {
        let primes: Vec<u64> = rings.iter().map(Lanes::modulus).collect();
        let (limbs, chunks) = (m.bit_len().div_ceil(64), m.bit_len().div_ceil(CHUNK_BITS));
        let Constants { scales, fractions, columns, weights } =
            Constants::new(&primes, m, shift, size);
        let matrix = |width: usize, entry: &dyn Fn(usize, u64) -> u64| {
            let mut entries = vec![[0; BAND]; rings.len().div_ceil(BAND) * width];
            for (row, ring) in rings.iter().enumerate() {
                // The columns are stored as they are, so an entry carries the radix twice.
                let radix = ring.splat(ring.stored_words(&ring.one())[0]);
                for column in 0..width {
                    let entry = ring.mul(&ring.splat(entry(column, ring.modulus())), &radix);
                    entries[row / BAND * width + column][row % BAND] = ring.lane_bits(&entry)[0];
                }
            }
            Matrix(entries)
        };
        let from_chunks = matrix(chunks, &|k, prime| (UBig::ONE << (CHUNK_BITS * k)) % prime);
        let from_digits = matrix(columns.len(), &|k, prime| match &columns[k] % prime {
            residue if k > primes.len() => prime - residue,
            residue => residue,
        });
        let scales = scales.iter().map(|&c| rings[0].with_stored_words([c; MAX_WIDTH])).collect();
        Self { rings, limbs, chunks, size, scales, fractions, from_chunks, from_digits, weights }
    }

    /// The number of coefficients in these words.
    pub(super) fn count(&self, words: &[u64]) -> usize {
        words.len() / self.limbs
    }

    /// Writes a polynomial times x^`offset` to the start of each row, and returns how many vectors
    /// that takes.
    pub(super) fn import(&self, words: &[u64], offset: usize, rows: &mut [L::Elem]) -> usize {
        let lanes = self.rings[0];
        let vectors = (offset + self.count(words)).div_ceil(L::WIDTH);
        let mut chunks = vec![[0; MAX_WIDTH]; vectors * self.chunks];
        for (index, coefficient) in (offset..).zip(words.chunks_exact(self.limbs)) {
            let slots = &mut chunks[index / L::WIDTH * self.chunks..][..self.chunks];
            for (slots, three) in slots.chunks_mut(4).zip(coefficient.chunks(3)) {
                let [a, b, c] = array::from_fn(|k| three.get(k).copied().unwrap_or(0));
                let four = [a, a >> 48 | b << 16, b >> 32 | c << 32, c >> 16];
                for (slot, chunk) in slots.iter_mut().zip(four) {
                    slot[index % L::WIDTH] = chunk & ((1 << CHUNK_BITS) - 1);
                }
            }
        }
        let mut column = vec![lanes.zero(); self.chunks];
        lanes.vectorize(
            #[inline(always)]
            || {
                for (vector, chunks) in chunks.chunks_exact(self.chunks).enumerate() {
                    for (slot, &words) in column.iter_mut().zip(chunks) {
                        *slot = lanes.with_stored_words(words);
                    }
                    self.apply(&self.from_chunks, &column, rows, vector);
                }
            },
        );
        vectors
    }

    /// Reduces these `vectors` of a product, divides by 2^shift, and writes them to the start of each
    /// row of `rows`.
    pub(super) fn reduce(&self, product: &[L::Elem], vectors: Range<usize>, rows: &mut [L::Elem]) {
        let (lanes, count) = (self.rings[0], self.rings.len());
        let mut digits = vec![lanes.zero(); vectors.len() * (count + 2)];
        lanes.vectorize(
            #[inline(always)]
            || {
                for (vector, digits) in vectors.zip(digits.chunks_exact_mut(count + 2)) {
                    let (mut nearest, mut multiple) = ([0.0; MAX_WIDTH], [0.0; MAX_WIDTH]);
                    for (prime, ring) in self.rings.iter().enumerate() {
                        let y = ring.mul(&product[prime * self.size + vector], &self.scales[prime]);
                        digits[prime] = y;
                        let (y, [reciprocal, fraction]) =
                            (lanes.stored_floats(&y), self.fractions[prime]);
                        for lane in 0..L::WIDTH {
                            nearest[lane] += y[lane] * reciprocal;
                            multiple[lane] += y[lane] * fraction;
                        }
                    }
                    digits[count] = lanes.with_nearest_integers(nearest);
                    let r = lanes.stored_floats(&digits[count]);
                    for lane in 0..L::WIDTH {
                        multiple[lane] += r[lane] * self.fractions[count][1];
                    }
                    digits[count + 1] = lanes.with_nearest_integers(multiple);
                }
                for (vector, digits) in digits.chunks_exact(count + 2).enumerate() {
                    self.apply(&self.from_digits, digits, rows, vector);
                }
            },
        );
    }

    /// These coefficients of a product.
    pub(super) fn export(&self, product: &[L::Elem], terms: Range<usize>) -> Unreduced {
        let (lanes, count) = (self.rings[0], self.rings.len());
        let stride = self.limbs + <dyn Basis>::SPARE_WORDS;
        let mut words = vec![0; terms.len() * stride];
        let mut digits = vec![[0; MAX_WIDTH]; count + 1];
        let mut lane_digits = vec![0; count + 1];
        lanes.vectorize(
            #[inline(always)]
            || {
                for (index, out) in terms.clone().zip(words.chunks_exact_mut(stride)) {
                    if index == terms.start || index % L::WIDTH == 0 {
                        let mut nearest = [0.5; MAX_WIDTH];
                        for (prime, ring) in self.rings.iter().enumerate() {
                            let x = &product[prime * self.size + index / L::WIDTH];
                            digits[prime] = ring.stored_words(&ring.mul(x, &self.scales[prime]));
                            let y = lanes.stored_floats(&lanes.with_stored_words(digits[prime]));
                            for lane in 0..L::WIDTH {
                                nearest[lane] += y[lane] * self.fractions[prime][0];
                            }
                        }
                        digits[count] = nearest.map(|sum| sum as u64);
                    }
                    for (digit, digits) in lane_digits.iter_mut().zip(&digits) {
                        *digit = digits[index % L::WIDTH];
                    }
                    let mut carry = 0u128;
                    for (word, weights) in out.iter_mut().zip(self.weights.chunks_exact(count + 1))
                    {
                        for (&digit, &weight) in lane_digits.iter().zip(weights) {
                            carry += u128::from(digit) * u128::from(weight);
                        }
                        (*word, carry) = (carry as u64, carry >> 64);
                    }
                    out[self.limbs] = carry as u64;
                }
            },
        );
        words
    }

    /// Writes the matrix times `column` to this `vector` of each row.
    #[inline(always)]
    fn apply(&self, matrix: &Matrix, column: &[L::Elem], rows: &mut [L::Elem], vector: usize) {
        let (lanes, stride) = (self.rings[0], rows.len() / self.rings.len());
        let bands = matrix.0.chunks_exact(column.len()).zip(self.rings.chunks(BAND));
        for (band, (entries, rings)) in bands.enumerate() {
            let parts = entries.chunks(L::CAPACITY).zip(column.chunks(L::CAPACITY));
            for (part, (entries, column)) in parts.enumerate() {
                let mut sums = [lanes.empty_sum(); BAND];
                for (entries, digit) in entries.iter().zip(column) {
                    for row in 0..BAND {
                        sums[row] =
                            lanes.add_product(sums[row], digit, &lanes.with_bits(entries[row]));
                    }
                }
                for (row, sum) in sums.into_iter().enumerate() {
                    if let Some(ring) = rings.get(row) {
                        let slot = &mut rows[(band * BAND + row) * stride + vector];
                        let value = ring.finish(sum, lanes.empty_sum());
                        *slot = if part == 0 { value } else { ring.add(slot, &value) };
                    }
                }
            }
        }
    }
}

/// What does not depend on the lanes.
struct Constants {
    /// pᵢ/P over the size of the transform, mod pᵢ.
    scales: Vec<u64>,
    fractions: Vec<[f64; 2]>,
    /// The weights of the yᵢ and of r over 2^shift mod m, and then the unit of the multiple of m.
    columns: Vec<UBig>,
    weights: Vec<u64>,
}

impl Constants {
    fn new(primes: &[u64], m: &UBig, shift: usize, size: usize) -> Self {
        let plain = crt::weights(primes, m);
        let limbs = m.bit_len().div_ceil(64);
        let (mut weights, mut words) = (vec![0; limbs * plain.len()], vec![0; limbs]);
        for (column, weight) in plain.iter().enumerate() {
            write_words(weight, &mut words);
            words
                .iter()
                .enumerate()
                .for_each(|(k, &word)| weights[k * plain.len() + column] = word);
        }
        let (descale, unit) = (inverse_power_of_two(shift, m), m * plain.len());
        let mut columns: Vec<_> = plain.iter().map(|weight| weight * &descale % m).collect();
        let fraction =
            |weight: &UBig| ((weight << 100) / &unit).to_f64().value() / (1u128 << 100) as f64;
        let reciprocals = primes.iter().map(|&prime| 1.0 / prime as f64).chain([0.0]);
        let fractions =
            reciprocals.zip(&columns).map(|(r, weight)| [r, fraction(weight)]).collect();
        columns.push(unit);
        Self { scales: crt::cofactor_inverses(primes, &size.into()), fractions, columns, weights }
    }
}
