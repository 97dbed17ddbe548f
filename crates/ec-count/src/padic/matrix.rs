//! Linear combinations of many vectors.

use dashu_int::ops::UnsignedAbs;
use ff_ext::{__shared::add_multiples, simd::vectorize};
use modpoly::ModularPolynomial;

use super::{
    Integers,
    integers::Sums,
    vector::{BLOCK, Vector},
};

/// A matrix, by its blocks of rows, then its planes, then its columns.
pub(crate) struct Matrix {
    height: usize,
    width: usize,
    entries: Vec<Sums>,
}

impl Integers {
    /// The matrix with these columns, each of at most `height` entries.
    pub(crate) fn matrix(&self, columns: &[Vector], height: usize) -> Matrix {
        let blocks = height.div_ceil(BLOCK);
        let mut entries = Vec::with_capacity(blocks * self.planes * columns.len());
        for (block, plane) in
            (0..blocks).flat_map(|k| (0..self.planes).map(move |plane| (k, plane)))
        {
            entries.extend(columns.iter().map(|column| column.block(plane, block).map(f64::from)));
        }
        Matrix { height, width: columns.len(), entries }
    }

    /// The sum of the columns times the entries of `a`, as far as both go.
    pub(crate) fn apply(&self, matrix: &Matrix, a: &Vector) -> Vector {
        let (blocks, width) = (matrix.height.div_ceil(BLOCK), matrix.width.min(a.len()));
        let used = a.support();
        (0..width).step_by(self.capacity()).fold(self.zero(matrix.height), |total, start| {
            let columns = start..width.min(start + self.capacity());
            let mut sums = [[0.0; BLOCK]].repeat(blocks * self.planes);
            vectorize(
                #[inline(always)]
                || {
                    // One part of the matrix stays in the cache for all the planes of `a`.
                    for (index, part) in matrix.entries.chunks(matrix.width).enumerate() {
                        for plane in used.start..used.end.min(self.planes - index % self.planes) {
                            let factors = a.plane(plane)[columns.clone()].iter();
                            let terms = factors.zip(&part[columns.clone()]);
                            let terms = terms.map(|(&limb, row)| (f64::from(limb), &row[..]));
                            sums[index + plane] = add_multiples(sums[index + plane], terms);
                        }
                    }
                },
            );
            self.carry(
                total,
                #[inline(always)]
                |plane, block, mut carries| {
                    let sums = &sums[block * self.planes + plane];
                    for lane in 0..BLOCK {
                        carries[lane] += sums[lane];
                    }
                    carries
                },
            )
        })
    }

    /// The coefficient of Xⁱ in Φ, which is known to this precision at least.
    pub(crate) fn row(&self, phi: &ModularPolynomial, i: usize) -> Vector {
        let row: Vec<_> =
            (0..=phi.degree()).map(|k| phi.coefficient(i, k).unsigned_abs()).collect();
        self.vector(&row)
    }
}
