//! Lagrange interpolation of many polynomials at one set of nodes, which lie across the lanes.

use std::ops::Range;

use ff_ext::Arithmetic;

use super::vectors::Vectors;
use crate::algebra::polynomials::Elem;
use crate::ground::parallel;

/// Output coefficients whose weights share the cache while the values stream past.
const BAND: usize = 8;

/// What one vector of nodes contributes.
pub(super) struct Samples<E> {
    /// How many lanes hold a node.
    pub(super) lanes: usize,
    /// Entry k is the weight of the node in the coefficient of tᵏ.
    pub(super) weights: Vec<E>,
    /// Entry a is the value of polynomial number a at the node.
    pub(super) values: Vec<E>,
}

/// Calls `emit(a, k, c)` with the coefficient c of tᵏ in polynomial a, at least wherever
/// `wanted(range of a, k)`.
pub(super) fn combine<V: Vectors>(
    vectors: &V,
    mut samples: Vec<Samples<Elem<V::Ring>>>,
    wanted: impl Fn(Range<usize>, usize) -> bool + Sync,
    mut emit: impl FnMut(usize, usize, V::Scalar),
) {
    let ring = vectors.arithmetic();
    let (polys, terms) = (samples[0].values.len(), samples[0].weights.len());
    let nodes = samples.iter().map(|samples| samples.lanes).sum();
    let mut columns: Vec<_> =
        (0..polys.div_ceil(V::WIDTH)).map(|_| Vec::with_capacity(nodes)).collect();
    ring.vectorize(
        #[inline(always)]
        || {
            for samples in &mut samples {
                let mut values = std::mem::take(&mut samples.values);
                values.resize(columns.len() * V::WIDTH, ring.zero());
                for (square, column) in values.chunks_mut(V::WIDTH).zip(&mut columns) {
                    vectors.transpose(square);
                    column.extend_from_slice(&square[..samples.lanes]);
                }
            }
        },
    );
    let band = |first: usize| {
        let exponents = first..terms.min(first + BAND);
        let (mut weights, mut sums) = (Vec::with_capacity(BAND * nodes), Vec::new());
        ring.vectorize(
            #[inline(always)]
            || {
                for k in exponents.clone() {
                    for samples in &samples {
                        for lane in 0..samples.lanes {
                            weights.push(vectors.broadcast(&samples.weights[k], lane));
                        }
                    }
                }
                for (column, a) in columns.iter().zip((0..).step_by(V::WIDTH)) {
                    for (weights, k) in weights.chunks(nodes).zip(exponents.clone()) {
                        if wanted(a..a + V::WIDTH, k) {
                            sums.push((a, k, ring.dot(weights, column)));
                        }
                    }
                }
            },
        );
        sums
    };
    let bands = parallel::map((0..terms).step_by(BAND), band);
    ring.vectorize(
        #[inline(always)]
        || {
            for (a, k, sum) in bands.iter().flatten() {
                vectors.unpack(sum, |lane, scalar| {
                    if a + lane < polys {
                        emit(a + lane, *k, scalar);
                    }
                });
            }
        },
    );
}
