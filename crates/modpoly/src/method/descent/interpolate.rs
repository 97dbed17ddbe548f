//! Lagrange interpolation of many polynomials at one set of nodes, which lie across the lanes.

use std::ops::Range;

use ff_ext::Arithmetic;

use super::vectors::Vectors;
use crate::algebra::polynomials::Elem;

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
    let mut weights = vec![Vec::new(); terms];
    ring.vectorize(
        #[inline(always)]
        || {
            for (k, weights) in weights.iter_mut().enumerate() {
                weights.reserve(nodes + V::WIDTH);
                for samples in &samples {
                    let end = weights.len() + samples.lanes;
                    vectors.unpack(&samples.weights[k], |_, weight| weights.push(weight));
                    weights.truncate(end);
                }
            }
        },
    );
    let wanted = |k, column: usize| wanted(column * V::WIDTH..(column + 1) * V::WIDTH, k);
    drop(samples);
    vectors.products(&weights, columns, &wanted, &mut |k, row| {
        ring.vectorize(
            #[inline(always)]
            || {
                for (column, sums) in row.iter().enumerate().filter(|entry| wanted(k, entry.0)) {
                    vectors.unpack(sums, |lane, scalar| {
                        if column * V::WIDTH + lane < polys {
                            emit(column * V::WIDTH + lane, k, scalar);
                        }
                    });
                }
            },
        );
    });
}
