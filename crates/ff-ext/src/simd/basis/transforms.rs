//! Long products: rows are transformed as polynomials in x^WIDTH.

use alloc::{vec, vec::Vec};

use super::Factor;
use crate::simd::{Lanes, Ntt, lanes::MAX_WIDTH};

pub(super) struct Transforms<L: Lanes> {
    lanes: L,
    /// Vectors in a transform, and so in each row of a product.
    pub(super) size: usize,
    ntts: Vec<Ntt<L>>,
    /// For each row, the points of the transform, across the lanes.
    points: Vec<L::Elem>,
}

impl<L: Lanes> Transforms<L> {
    pub(super) fn new(rings: &[L], size: usize) -> Self {
        let lanes = rings[0];
        let ntts: Vec<_> = rings.iter().map(|&ring| Ntt::new(ring, size)).collect();
        let mut points = Vec::with_capacity(rings.len() * size / L::WIDTH);
        lanes.vectorize(
            #[inline(always)]
            || {
                for ntt in &ntts {
                    for first in (0..size).step_by(L::WIDTH) {
                        let mut square = [lanes.zero(); MAX_WIDTH];
                        for (lane, point) in square[..L::WIDTH].iter_mut().enumerate() {
                            *point = ntt.point(first + lane);
                        }
                        lanes.transpose(&mut square[..L::WIDTH]);
                        points.push(square[0]);
                    }
                }
            },
        );
        Self { lanes, size, ntts, points }
    }

    /// Transforms the first `terms` vectors of each row, which are destroyed, at `points` points.
    ///
    /// For each row and each vector of points w, the result has w times the coefficients modulo
    /// x^WIDTH − w and then those themselves: the diagonals of its matrix.
    pub(super) fn factor(
        &self,
        rows: &mut [L::Elem],
        terms: usize,
        points: usize,
    ) -> Factor<L::Elem> {
        let mut diagonals = vec![self.lanes.zero(); self.ntts.len() * 2 * points];
        let rows = rows.chunks_exact_mut(self.size).zip(diagonals.chunks_exact_mut(2 * points));
        for (prime, (row, diagonals)) in rows.enumerate() {
            let ntt = &self.ntts[prime];
            ntt.forward(&mut row[..points.next_power_of_two()], terms, points);
            self.lanes.vectorize(
                #[inline(always)]
                || {
                    let groups = row.chunks_exact_mut(L::WIDTH).zip(self.points_of(prime));
                    for ((block, w), out) in groups.zip(diagonals.chunks_exact_mut(2 * L::WIDTH)) {
                        self.lanes.transpose(block);
                        spread(ntt.ring(), block, w, out);
                    }
                },
            );
        }
        Factor(diagonals.into())
    }

    #[inline(always)]
    fn points_of(&self, prime: usize) -> &[L::Elem] {
        let count = self.size / L::WIDTH;
        &self.points[prime * count..][..count]
    }

    /// Multiplies each row, of `terms` vectors, by `factor`, or else squares it and multiplies by x
    /// to the power `bit`. The product has `points` vectors, or wraps round if that is a power of
    /// two, and comes out multiplied by the next power of two.
    pub(super) fn multiply(
        &self,
        rows: &mut [L::Elem],
        [terms, points]: [usize; 2],
        factor: Option<&Factor<L::Elem>>,
        bit: bool,
    ) {
        for (prime, row) in rows.chunks_exact_mut(self.size).enumerate() {
            let (ntt, row) = (&self.ntts[prime], &mut row[..points.next_power_of_two()]);
            ntt.forward(row, terms, points);
            self.lanes.vectorize(
                #[inline(always)]
                || {
                    let (ring, ws) = (*ntt.ring(), self.points_of(prime));
                    let mut own = [ring.zero(); 2 * MAX_WIDTH];
                    for (group, out) in row[..points].chunks_exact_mut(L::WIDTH).enumerate() {
                        let mut block = [ring.zero(); MAX_WIDTH];
                        let block = &mut block[..L::WIDTH];
                        block.copy_from_slice(out);
                        ring.transpose(block);
                        let diagonals = match factor {
                            Some(factor) => {
                                &factor.0[2 * (prime * points + group * L::WIDTH) + 1..]
                            }
                            None => {
                                spread(&ring, block, &ws[group], &mut own);
                                &own[usize::from(!bit)..]
                            }
                        };
                        let diagonals = &diagonals[..2 * L::WIDTH - 1];
                        let mut sums = [ring.empty_sum(); MAX_WIDTH];
                        for (i, a) in block.iter().enumerate() {
                            for k in 0..L::WIDTH {
                                let b = &diagonals[L::WIDTH - 1 + k - i];
                                sums[k] = ring.add_product(sums[k], a, b);
                            }
                        }
                        for k in 0..L::WIDTH {
                            block[k] = ring.finish(sums[k], ring.empty_sum());
                        }
                        ring.transpose(block);
                        out.copy_from_slice(block);
                    }
                },
            );
            ntt.inverse(row, points);
        }
    }
}

#[inline(always)]
fn spread<L: Lanes>(ring: &L, block: &[L::Elem], w: &L::Elem, diagonals: &mut [L::Elem]) {
    for k in 0..L::WIDTH {
        (diagonals[k], diagonals[L::WIDTH + k]) = (ring.mul(&block[k], w), block[k]);
    }
}
