//! Products of planes by transforms modulo one prime, with a plane in each lane.

use std::{ops::Range, sync::Arc};

use ff_ext::simd::{self, Kernel, Lanes, Ntt, ntt_primes};

use super::{integers::Sums, product::Factor, vector::BLOCK};

/// The prime is more than twice this.
pub(super) const LARGEST_SUM: f64 = (63u64 << 41) as f64;

/// No back end has more lanes.
const LANES: usize = 8;

pub(super) trait Transform: Send + Sync {
    /// The most terms of a product.
    fn capacity(&self) -> usize;

    /// The coefficients `wanted` in the first `count` planes of a product, plane by plane and not
    /// carried.
    fn product(
        &self,
        a: &Factor<'_>,
        b: &Factor<'_>,
        count: usize,
        wanted: Range<usize>,
    ) -> Vec<Sums>;
}

/// Prepares for products of so many terms.
pub(super) fn new(terms: usize) -> Arc<dyn Transform> {
    struct Prepare(usize);

    impl Kernel for Prepare {
        type Output = Arc<dyn Transform>;
        const MODULUS_BITS: u32 = 48;

        fn run<L: Lanes>(self, lanes: L) -> Self::Output {
            Arc::new(Ntt::new(lanes, self.0))
        }
    }
    let size = terms.next_power_of_two();
    let prime = ntt_primes(size.ilog2()).next().expect("there are many");
    simd::run(prime, Prepare(size)).expect("the prime suits the lanes")
}

impl<L: Lanes> Transform for Ntt<L> {
    fn capacity(&self) -> usize {
        Ntt::capacity(self)
    }

    fn product(
        &self,
        a: &Factor<'_>,
        b: &Factor<'_>,
        count: usize,
        wanted: Range<usize>,
    ) -> Vec<Sums> {
        let (lanes, terms) = (*self.ring(), a.vector.len() + b.vector.len() - 1);
        let size = terms.next_power_of_two().max(BLOCK);
        let points = self.good_len(terms).next_multiple_of(L::WIDTH);
        let mut data = vec![lanes.zero(); size];

        // For each vector of points, the values of the planes of a, and then of b from the last.
        let (left, right) = (a.planes.len(), b.planes.len());
        let mut rows: Vec<_> = a.planes.clone().map(|plane| a.vector.padded(plane)).collect();
        let is_square = std::ptr::eq(a.vector, b.vector);
        rows.extend(
            b.planes.clone().rev().filter(|_| !is_square).map(|plane| b.vector.padded(plane)),
        );
        let mut values = vec![lanes.zero(); points / L::WIDTH * (left + right)];
        for (group, rows) in rows.chunks(L::WIDTH).enumerate() {
            evaluate(self, rows, &mut data, points);
            lanes.vectorize(
                #[inline(always)]
                || {
                    let squares = data.chunks_exact_mut(L::WIDTH);
                    for (square, values) in squares.zip(values.chunks_exact_mut(left + right)) {
                        lanes.transpose(square);
                        for (lane, value) in square[..rows.len()].iter().enumerate() {
                            values[group * L::WIDTH + lane] = *value;
                            if is_square {
                                values[left + right - 1 - group * L::WIDTH - lane] = *value;
                            }
                        }
                    }
                },
            );
        }

        let blocks = wanted.len().div_ceil(BLOCK);
        let mut sums = [[0.0; BLOCK]].repeat(count * blocks);
        for (group, sums) in sums.chunks_mut(L::WIDTH * blocks).enumerate() {
            lanes.vectorize(
                #[inline(always)]
                || {
                    let squares = data.chunks_exact_mut(L::WIDTH);
                    for (square, values) in squares.zip(values.chunks_exact(left + right)) {
                        for (plane, value) in (group * L::WIDTH..count).zip(&mut *square) {
                            let first = (plane + 1).saturating_sub(right).min(left);
                            let partners = &values[left + right.saturating_sub(plane + 1)..];
                            *value = lanes.dot(&values[first..left], partners);
                        }
                        lanes.transpose(square);
                    }
                },
            );
            self.inverse(&mut data, points);
            data[terms..].fill(lanes.zero());
            let part = &data[wanted.start.min(size)..wanted.end.min(size)];
            write(self, part, size, sums.as_flattened_mut(), blocks * BLOCK);
        }
        sums
    }
}

/// The values of up to one plane for each lane.
fn evaluate<L: Lanes>(ntt: &Ntt<L>, rows: &[&[[i32; BLOCK]]], data: &mut [L::Elem], points: usize) {
    let lanes = *ntt.ring();
    let terms = rows.iter().map(|row| row.len() * BLOCK).max().unwrap_or(0);
    lanes.vectorize(
        #[inline(always)]
        || {
            for (k, square) in data[..terms].chunks_exact_mut(L::WIDTH).enumerate() {
                for (lane, slot) in square.iter_mut().enumerate() {
                    let row = rows.get(lane).map_or(&[][..], |row| row.as_flattened());
                    *slot = lanes.zero();
                    if let Some(limbs) = row.get(k * L::WIDTH..(k + 1) * L::WIDTH) {
                        let mut words = [0; LANES];
                        for index in 0..L::WIDTH {
                            words[index] = lanes.modulus().wrapping_add_signed(limbs[index].into());
                        }
                        *slot = lanes.load(&words);
                    }
                }
                lanes.transpose(square);
            }
        },
    );
    ntt.forward(data, terms, points);
}

/// Writes each lane of an inverse transform of this size to a row of `stride` sums.
fn write<L: Lanes>(ntt: &Ntt<L>, data: &[L::Elem], size: usize, rows: &mut [f64], stride: usize) {
    const TWO_52: f64 = (1u64 << 52) as f64;
    let lanes = *ntt.ring();
    lanes.vectorize(
        #[inline(always)]
        || {
            let (normalizer, half) = (ntt.normalizer(size), lanes.modulus() / 2);
            let offset = lanes.splat(half);
            for (k, part) in data.chunks(L::WIDTH).enumerate() {
                let square = &mut [lanes.zero(); LANES][..L::WIDTH];
                for (slot, value) in square.iter_mut().zip(part) {
                    *slot = *value;
                }
                lanes.transpose(square);
                for (lane, value) in square[..rows.len() / stride].iter().enumerate() {
                    let mut words = [0; LANES];
                    lanes.store(&lanes.add(&lanes.mul(value, &normalizer), &offset), &mut words);
                    let sums = &mut rows[lane * stride + k * L::WIDTH..][..L::WIDTH];
                    for index in 0..L::WIDTH {
                        sums[index] = f64::from_bits(words[index] | TWO_52.to_bits())
                            - (TWO_52 + half as f64);
                    }
                }
            }
        },
    );
}
