//! Into the rows, from a product back to factors, and out again.

use alloc::{vec, vec::Vec};
use core::{array, ops::Range};

use dashu_int::{UBig, ops::BitTest};

use super::{Basis, Coefficients, Unreduced};
use crate::{
    Arithmetic, Field, Fp64, Ring,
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
    /// Coordinates in a coefficient, and words and chunks in each.
    parts: usize,
    limbs: usize,
    chunks: usize,
    /// √d for each prime, if there are two parts.
    radicals: Vec<L::Elem>,
    /// By part and prime: what takes a product to its stored yᵢ.
    scales: Vec<L::Elem>,
    /// 1/pᵢ, and the weight of yᵢ in the multiple of m; last, the weight of r.
    fractions: Vec<[f64; 2]>,
    from_chunks: Matrix,
    from_digits: Matrix,
    /// P/pᵢ and then −P modulo m, three words of each at a time.
    weights: Vec<[u64; 3]>,
}

impl<L: Lanes> Conversions<L> {
    /// For products that come multiplied by `scale`.
    pub(super) fn new(rings: Vec<L>, ring: &Coefficients, scale: usize) -> Self {
        let primes: Vec<u64> = rings.iter().map(Lanes::modulus).collect();
        let (parts, limbs, lanes) = (ring.parts(), ring.limbs(), rings[0]);
        let chunks = ring.modulus.bit_len().div_ceil(CHUNK_BITS);
        let Constants { scales, fractions, columns, weights } =
            Constants::new(&primes, &ring.modulus, ring.shift, scale * parts);
        let matrix = |width: usize, entry: &dyn Fn(usize, u64) -> u64| {
            let mut entries = vec![[0; BAND]; rings.len().div_ceil(BAND) * width];
            for (row, &ring) in rings.iter().enumerate() {
                ring.vectorize(
                    #[inline(always)]
                    || {
                        // The columns are stored as they are, so an entry carries the radix twice.
                        let radix = ring.splat(ring.stored_words(&ring.one())[0]);
                        for column in 0..width {
                            let entry = ring.splat(entry(column, ring.modulus()));
                            entries[row / BAND * width + column][row % BAND] =
                                ring.lane_bits(&ring.mul(&entry, &radix))[0];
                        }
                    },
                );
            }
            Matrix(entries)
        };
        let from_chunks = matrix(chunks, &|k, prime| (UBig::ONE << (CHUNK_BITS * k)) % prime);
        let from_digits = matrix(columns.len(), &|k, prime| match &columns[k] % prime {
            residue if k > primes.len() => prime - residue,
            residue => residue,
        });
        let mut scales: Vec<_> =
            scales.iter().map(|&c| lanes.with_stored_words([c; MAX_WIDTH])).collect();
        let mut radicals = Vec::new();
        for (index, lanes) in rings.iter().enumerate() {
            let Some(d) = ring.radicand else { break };
            let field = Fp64::new(lanes.modulus()).expect("it is prime");
            let root = field.sqrt(&field.int(d.into())).expect("the prime was chosen for this");
            let inverse = field.inverse(&root).expect("d is not 0");
            radicals.push(lanes.splat(field.value(&root)));
            scales.push(lanes.mul(&scales[index], &lanes.splat(field.value(&inverse))));
        }
        Self {
            rings,
            parts,
            limbs,
            chunks,
            radicals,
            scales,
            fractions,
            from_chunks,
            from_digits,
            weights,
        }
    }

    /// Words in a coefficient.
    pub(super) fn width(&self) -> usize {
        self.parts * self.limbs
    }

    /// The number of coefficients in these words.
    pub(super) fn count(&self, words: &[u64]) -> usize {
        words.len() / self.width()
    }

    /// Writes a polynomial times x^`offset` to the start of each row, and returns how many vectors
    /// that takes.
    pub(super) fn import(&self, words: &[u64], offset: usize, rows: &mut [L::Elem]) -> usize {
        let (lanes, parts) = (self.rings[0], self.parts);
        let vectors = (offset + self.count(words)).div_ceil(L::WIDTH);
        let mut chunks = vec![[0; MAX_WIDTH]; vectors * parts * self.chunks];
        for (index, coefficient) in (offset..).zip(words.chunks_exact(self.width())) {
            for part in 0..parts {
                let start = (part * vectors + index / L::WIDTH) * self.chunks;
                let slots = chunks[start..][..self.chunks].chunks_mut(4);
                for (slots, three) in
                    slots.zip(coefficient[part * self.limbs..][..self.limbs].chunks(3))
                {
                    let [a, b, c] = array::from_fn(|k| three.get(k).copied().unwrap_or(0));
                    let four = [a, a >> 48 | b << 16, b >> 32 | c << 32, c >> 16];
                    for (slot, chunk) in slots.iter_mut().zip(four) {
                        slot[index % L::WIDTH] = chunk & ((1 << CHUNK_BITS) - 1);
                    }
                }
            }
        }
        let mut columns = Vec::with_capacity(chunks.len());
        lanes.vectorize(
            #[inline(always)]
            || {
                for &words in &chunks {
                    columns.push(lanes.with_stored_words(words));
                }
            },
        );
        self.apply(&self.from_chunks, &columns, vectors, rows);
        vectors
    }

    /// For each part and each of these `vectors` of a product, a column of its stored yᵢ and two more
    /// entries.
    fn digits<'a>(
        &self,
        product: &[L::Elem],
        vectors: Range<usize>,
        scratch: &'a mut Vec<L::Elem>,
    ) -> &'a mut [L::Elem] {
        let (lanes, count, parts) = (self.rings[0], self.rings.len(), self.parts);
        let (stride, len) = (product.len() / (parts * count), vectors.len() * (count + 2));
        scratch.resize(scratch.len().max(parts * len), lanes.zero());
        let (first, second) = scratch[..parts * len].split_at_mut(len);
        lanes.vectorize(
            #[inline(always)]
            move || {
                for (prime, &ring) in self.rings.iter().enumerate() {
                    let (row, scale) =
                        (&product[prime * stride..][vectors.clone()], self.scales[prime]);
                    if parts == 1 {
                        for (k, value) in row.iter().enumerate() {
                            first[k * (count + 2) + prime] = ring.mul(value, &scale);
                        }
                        continue;
                    }
                    let others = &product[(count + prime) * stride + vectors.start..];
                    for (k, (a, b)) in row.iter().zip(others).enumerate() {
                        let place = k * (count + 2) + prime;
                        first[place] = ring.mul(&ring.add_lazy(a, b), &scale);
                        second[place] = ring.mul(&ring.sub_lazy(a, b), &self.scales[count + prime]);
                    }
                }
            },
        );
        &mut scratch[..parts * len]
    }

    /// Reduces these `vectors` of a product, divides by 2^shift, and writes them to the start of each
    /// row of `rows`.
    pub(super) fn reduce(
        &self,
        product: &[L::Elem],
        vectors: Range<usize>,
        rows: &mut [L::Elem],
        scratch: &mut Vec<L::Elem>,
    ) {
        let (lanes, count, len) = (self.rings[0], self.rings.len(), vectors.len());
        let columns = self.digits(product, vectors, scratch);
        lanes.vectorize(
            #[inline(always)]
            || {
                for digits in columns.chunks_exact_mut(count + 2) {
                    let (mut nearest, mut multiple) = ([0.0; MAX_WIDTH], [0.0; MAX_WIDTH]);
                    for (y, [reciprocal, fraction]) in digits[..count].iter().zip(&self.fractions) {
                        let y = lanes.stored_floats(y);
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
            },
        );
        self.apply(&self.from_digits, columns, len, rows);
    }

    /// These coefficients of a product.
    pub(super) fn export(&self, product: &[L::Elem], terms: Range<usize>) -> Unreduced {
        let (lanes, count) = (self.rings[0], self.rings.len());
        let vectors = terms.start / L::WIDTH..terms.end.div_ceil(L::WIDTH);
        let (mut scratch, width) = (Vec::new(), self.limbs + <dyn Basis>::SPARE_WORDS);
        let mut columns =
            self.digits(product, vectors.clone(), &mut scratch).chunks_exact(count + 2);
        let mut words = vec![0; terms.len() * self.parts * width];
        let mut digits = vec![[0; MAX_WIDTH]; count + 1];
        lanes.vectorize(
            #[inline(always)]
            || {
                for part in 0..self.parts {
                    for (vector, column) in vectors.clone().zip(&mut columns) {
                        let mut nearest = [0.5; MAX_WIDTH];
                        for (prime, ring) in self.rings.iter().enumerate() {
                            digits[prime] = ring.stored_words(&column[prime]);
                            let y = lanes.stored_floats(&lanes.with_stored_words(digits[prime]));
                            for lane in 0..L::WIDTH {
                                nearest[lane] += y[lane] * self.fractions[prime][0];
                            }
                        }
                        digits[count] = nearest.map(|sum| sum as u64);
                        let first = vector * L::WIDTH;
                        for index in first.max(terms.start)..terms.end.min(first + L::WIDTH) {
                            let place = (index - terms.start) * self.parts + part;
                            self.weigh(
                                &digits,
                                index % L::WIDTH,
                                &mut words[place * width..][..width],
                            );
                        }
                    }
                }
            },
        );
        words
    }

    /// The sum of one lane of the digits times their weights, three words at a time.
    #[inline(always)]
    fn weigh(&self, digits: &[[u64; MAX_WIDTH]], lane: usize, out: &mut [u64]) {
        let mut carry = 0u128;
        for (group, words) in out[..self.limbs].chunks_mut(3).enumerate() {
            let weights = &self.weights[group * digits.len()..];
            let sums = match words.len() {
                1 => weighted::<1>(digits, lane, weights),
                2 => weighted::<2>(digits, lane, weights),
                _ => weighted::<3>(digits, lane, weights),
            };
            for (word, sum) in words.iter_mut().zip(sums) {
                carry += sum;
                (*word, carry) = (carry as u64, carry >> 64);
            }
        }
        out[self.limbs] = carry as u64;
    }

    /// Writes the matrix times each column to the first `vectors` of the rows. The columns come by part.
    fn apply(&self, matrix: &Matrix, columns: &[L::Elem], vectors: usize, rows: &mut [L::Elem]) {
        let (lanes, count) = (self.rings[0], self.rings.len());
        let (stride, width) =
            (rows.len() / (self.parts * count), matrix.0.len() / count.div_ceil(BAND));
        lanes.vectorize(
            #[inline(always)]
            || {
                for part in 0..self.parts {
                    let columns = &columns[part * vectors * width..][..vectors * width];
                    for (band, rings) in self.rings.chunks(BAND).enumerate() {
                        let entries = &matrix.0[band * width..][..width];
                        let rows = &mut rows[(part * count + band * BAND) * stride..];
                        match rings {
                            &[a] => apply_band([a], entries, columns, rows, stride),
                            &[a, b] => apply_band([a, b], entries, columns, rows, stride),
                            &[a, b, c] => apply_band([a, b, c], entries, columns, rows, stride),
                            &[a, b, c, d, ..] => {
                                apply_band([a, b, c, d], entries, columns, rows, stride)
                            }
                            [] => {}
                        }
                    }
                }
                // From the two coordinates to the values at ±√d.
                let (first, second) = rows.split_at_mut(count * stride);
                for (prime, (ring, radical)) in self.rings.iter().zip(&self.radicals).enumerate() {
                    let pairs = first[prime * stride..][..vectors].iter_mut();
                    for (a, b) in pairs.zip(&mut second[prime * stride..]) {
                        let term = ring.mul(b, radical);
                        (*a, *b) = (ring.add(a, &term), ring.sub(a, &term));
                    }
                }
            },
        );
    }
}

/// The sums of one lane of the digits times each of the first `WORDS` words of their weights.
#[inline(always)]
fn weighted<const WORDS: usize>(
    digits: &[[u64; MAX_WIDTH]],
    lane: usize,
    weights: &[[u64; 3]],
) -> [u128; 3] {
    let mut sums = [0; 3];
    for (digit, weights) in digits.iter().zip(weights) {
        for (sum, &weight) in sums[..WORDS].iter_mut().zip(weights) {
            *sum += u128::from(digit[lane]) * u128::from(weight);
        }
    }
    sums
}

#[inline(always)]
fn apply_band<L: Lanes, const ROWS: usize>(
    rings: [L; ROWS],
    entries: &[[u64; BAND]],
    columns: &[L::Elem],
    rows: &mut [L::Elem],
    stride: usize,
) {
    let (lanes, width) = (rings[0], entries.len());
    for start in (0..width).step_by(L::LONG_CAPACITY) {
        let entries = &entries[start..width.min(start + L::LONG_CAPACITY)];
        for (vector, column) in columns.chunks_exact(width).enumerate() {
            let mut sums = [lanes.empty_sum(); ROWS];
            for (entries, digit) in entries.iter().zip(&column[start..]) {
                for row in 0..ROWS {
                    sums[row] = lanes.add_product(sums[row], digit, &lanes.with_bits(entries[row]));
                }
            }
            for row in 0..ROWS {
                let (ring, slot) = (&rings[row], &mut rows[row * stride + vector]);
                let value = match entries.len() <= L::CAPACITY {
                    true => ring.finish(sums[row], lanes.empty_sum()),
                    false => ring.finish_long(sums[row]),
                };
                *slot = if start == 0 { value } else { ring.add(slot, &value) };
            }
        }
    }
}

/// What does not depend on the lanes.
struct Constants {
    /// pᵢ/P over the scale of a product, mod pᵢ.
    scales: Vec<u64>,
    fractions: Vec<[f64; 2]>,
    /// The weights of the yᵢ and of r over 2^shift mod m, and then the unit of the multiple of m.
    columns: Vec<UBig>,
    weights: Vec<[u64; 3]>,
}

impl Constants {
    fn new(primes: &[u64], m: &UBig, shift: usize, scale: usize) -> Self {
        let plain = crt::weights(primes, m);
        let limbs = m.bit_len().div_ceil(64);
        let (mut weights, mut words) =
            (vec![[0; 3]; limbs.div_ceil(3) * plain.len()], vec![0; limbs]);
        for (column, weight) in plain.iter().enumerate() {
            write_words(weight, &mut words);
            words
                .iter()
                .enumerate()
                .for_each(|(k, &word)| weights[k / 3 * plain.len() + column][k % 3] = word);
        }
        let (descale, unit) = (inverse_power_of_two(shift, m), m * plain.len());
        let mut columns: Vec<_> = plain.iter().map(|weight| weight * &descale % m).collect();
        let fraction =
            |weight: &UBig| ((weight << 100) / &unit).to_f64().value() / (1u128 << 100) as f64;
        let reciprocals = primes.iter().map(|&prime| 1.0 / prime as f64).chain([0.0]);
        let fractions =
            reciprocals.zip(&columns).map(|(r, weight)| [r, fraction(weight)]).collect();
        columns.push(unit);
        Self { scales: crt::cofactor_inverses(primes, &scale.into()), fractions, columns, weights }
    }
}
