//! Products of polynomials whose coefficients are single residues, not vectors.
//!
//! With W lanes, a polynomial in x is one in z = x^W whose coefficients are vectors. It is
//! transformed in z, and at each point the two vectors are multiplied as polynomials modulo x^W − z.

use alloc::{vec, vec::Vec};

use super::{Lanes, Ntt, lanes::MAX_WIDTH};

impl<L: Lanes> Ntt<L> {
    /// The product of two polynomials with one word below 2⁵⁰ for each coefficient, constant first.
    /// Its coefficients are in `[0, p)`. Passing one slice twice saves a transform.
    ///
    /// # Panics
    /// If the [capacity](Self::capacity) is below [`WIDTH`](Lanes::WIDTH), or the product has more
    /// than `WIDTH` times that many terms.
    pub fn convolve_words(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        let (lanes, len) = (*self.ring(), a.len() + b.len() - 1);
        let points = self.good_len(len.div_ceil(L::WIDTH)).next_multiple_of(L::WIDTH);
        let mut product = self.transform_words(a, points);
        let other = (!core::ptr::eq(a, b)).then(|| self.transform_words(b, points));
        multiply_blocks(self, &mut product[..points], other.as_deref());
        self.inverse(&mut product, points);
        let mut words = vec![0; len.next_multiple_of(L::WIDTH)];
        lanes.vectorize(
            #[inline(always)]
            || {
                let normalizer = self.normalizer(product.len());
                for (chunk, vector) in words.chunks_exact_mut(L::WIDTH).zip(&product) {
                    lanes.store(&lanes.mul(vector, &normalizer), chunk);
                }
            },
        );
        words.truncate(len);
        words
    }

    fn transform_words(&self, words: &[u64], points: usize) -> Vec<L::Elem> {
        let lanes = *self.ring();
        let mut data = Vec::with_capacity(points.next_power_of_two());
        lanes.vectorize(
            #[inline(always)]
            || {
                let chunks = words.chunks_exact(L::WIDTH);
                let mut last = [0; MAX_WIDTH];
                last[..chunks.remainder().len()].copy_from_slice(chunks.remainder());
                for chunk in chunks {
                    data.push(lanes.load(chunk));
                }
                if data.len() * L::WIDTH < words.len() {
                    data.push(lanes.load(&last));
                }
                data.resize(points.next_power_of_two(), lanes.zero());
            },
        );
        self.forward(&mut data, words.len().div_ceil(L::WIDTH), points);
        data
    }
}

/// Multiplies vector k of each factor modulo x^WIDTH − point k, with the vectors across the lanes.
pub(super) fn multiply_blocks<L: Lanes>(
    ntt: &Ntt<L>,
    left: &mut [L::Elem],
    right: Option<&[L::Elem]>,
) {
    const { assert!(L::WIDTH <= 2 * L::CAPACITY) };
    let (lanes, width) = (*ntt.ring(), L::WIDTH);
    lanes.vectorize(
        #[inline(always)]
        || {
            for (group, out) in left.chunks_exact_mut(L::WIDTH).enumerate() {
                let [mut a, mut b, mut points] = [[lanes.zero(); MAX_WIDTH]; 3];
                for k in 0..L::WIDTH {
                    a[k] = out[k];
                    b[k] = right.map_or(out[k], |right| right[group * width + k]);
                    points[k] = ntt.point(group * width + k);
                }
                lanes.transpose(&mut a[..L::WIDTH]);
                lanes.transpose(&mut b[..L::WIDTH]);
                lanes.transpose(&mut points[..L::WIDTH]);
                let mut wrapped = b;
                for term in &mut wrapped[1..L::WIDTH] {
                    *term = lanes.mul(term, &points[0]);
                }
                for (k, out) in out.iter_mut().enumerate() {
                    let mut sums = [lanes.empty_sum(); 2];
                    for i in 0..L::WIDTH {
                        let term = if i <= k { &b[k - i] } else { &wrapped[L::WIDTH + k - i] };
                        sums[i % 2] = lanes.add_product(sums[i % 2], &a[i], term);
                    }
                    *out = if const { L::WIDTH <= L::CAPACITY } {
                        lanes.finish(sums[0], sums[1])
                    } else {
                        let none = lanes.empty_sum();
                        lanes.add(&lanes.finish(sums[0], none), &lanes.finish(sums[1], none))
                    };
                }
                lanes.transpose(out);
            }
        },
    );
}
