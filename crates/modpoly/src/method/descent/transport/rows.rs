//! Algorithm 1 on one curve, and its transport to the rows Φ(X, g) of all the others.
//!
//! For a cyclic K ⊂ E[rᵏ] and the isogenies φ of degree ℓ from E, the neighbours of E/K are the
//! φ(E)/φ(K). So one tree, walked from E and from each φ(E), lists every root of every row.

use ec_weierstrass::montgomery::{Curve, XPoint, differential_add};
use ff_ext::{
    Arithmetic,
    simd::{Gaussian, Lanes, Ntt, Packed},
};

use super::{
    Complex,
    start::{AffineBasis, Start},
    tree::{Basis, Carrier, Tree},
};
use crate::method::descent::vectors::MAX_WIDTH;

pub(in crate::method::descent) struct Transport<'a, L: Lanes> {
    pub(in crate::method::descent) ring: Gaussian<L>,
    pub(in crate::method::descent) level: u64,
    pub(in crate::method::descent) tree: Tree,
    pub(in crate::method::descent) start: &'a Start,
}

impl<L: Lanes> Transport<'_, L> {
    pub(in crate::method::descent) fn splat(&self, x: [u64; 2]) -> Complex<L> {
        x.map(|part| self.ring.base().splat(part))
    }

    pub(in crate::method::descent) fn points(&self, basis: AffineBasis) -> Basis<Complex<L>> {
        basis.map(|x| XPoint { x: self.splat(x), z: self.ring.one() })
    }

    /// The starting curve and its value, in every lane.
    pub(in crate::method::descent) fn root(&self) -> (Curve<Complex<L>>, [Complex<L>; 2]) {
        let curve = Curve { a24: self.splat([self.start.a + 2, 0]), c24: self.ring.int(4) };
        (curve, [self.splat([self.start.value, 0]), self.ring.one()])
    }

    /// The value of the function of each row, a row in each lane. Spare lanes hold 1.
    pub(in crate::method::descent) fn values(
        &self,
        root: &impl Carrier<Gaussian<L>>,
    ) -> Vec<Complex<L>> {
        let values =
            self.divide(&self.tree.values(&self.ring, root, &self.points(self.start.tree_basis)));
        self.by_row(&values).into_iter().step_by(L::WIDTH).collect()
    }

    /// The coefficients of Φ(X, g) for each vector of [`values`](Self::values). `quotient` divides the
    /// starting curve by a point of order ℓ, and also gives the image of the tree's basis.
    pub(in crate::method::descent) fn rows<V: Carrier<Gaussian<L>>>(
        &self,
        quotient: impl Fn(&XPoint<Complex<L>>) -> (V, Basis<Complex<L>>),
    ) -> Vec<Vec<Complex<L>>> {
        let (ring, degree) = (self.ring, self.level as usize + 1);
        let mut roots: Vec<_> =
            (0..self.tree.rows.div_ceil(L::WIDTH)).map(|_| Vec::with_capacity(degree)).collect();
        for (generators, first) in self.generators().iter().zip((0..).step_by(L::WIDTH)) {
            let (neighbour, basis @ [r, s, difference]) = quotient(generators);
            // Conjugation takes the kernel P + kQ to P − kQ, and S to −S.
            let sum = ring.vectorize(
                #[inline(always)]
                || differential_add(&ring, &r, &s, &difference),
            );
            let walks =
                [basis, [r, s, sum]].map(|basis| self.tree.values(&ring, &neighbour, &basis));
            let values = self.divide(&walks.concat());
            let (direct, mirrored) = values.split_at(self.tree.rows);
            let (direct, mirrored) = (self.by_row(direct), self.by_row(mirrored));
            ring.vectorize(
                #[inline(always)]
                || {
                    for (vector, roots) in roots.iter_mut().enumerate() {
                        for lane in 0..L::WIDTH.min(degree / 2 + 1 - first) {
                            roots.push(direct[vector * L::WIDTH + lane]);
                            if first + lane >= 2 {
                                roots.push(ring.conjugate(&mirrored[vector * L::WIDTH + lane]));
                            }
                        }
                    }
                },
            );
        }
        let ntt = Ntt::new(ring, degree);
        roots.into_iter().map(|roots| ntt.product_of_roots(&roots)).collect()
    }

    /// Q, P, P + Q, …, P + hQ across the lanes: the two rational kernels, and one of each other pair.
    fn generators(&self) -> Vec<XPoint<Complex<L>>> {
        let (ring, count) = (self.ring, self.level as usize / 2 + 2);
        let [p, q, difference] = self.points(self.start.level_basis);
        let mut generators = Vec::with_capacity(count.div_ceil(L::WIDTH));
        ring.vectorize(
            #[inline(always)]
            || {
                let (mut before, mut current) = (difference, p);
                let [mut xs, mut zs] = [[q.x; MAX_WIDTH], [q.z; MAX_WIDTH]];
                for index in 0..count.next_multiple_of(L::WIDTH) {
                    let lane = index % L::WIDTH;
                    if index > 0 {
                        (xs[lane], zs[lane]) = (current.x, current.z);
                        (before, current) =
                            (current, differential_add(&ring, &current, &q, &before));
                    }
                    if lane == L::WIDTH - 1 {
                        ring.transpose(&mut xs[..L::WIDTH]);
                        ring.transpose(&mut zs[..L::WIDTH]);
                        generators.push(XPoint { x: xs[0], z: zs[0] });
                    }
                }
            },
        );
        generators
    }

    fn divide(&self, fractions: &[[Complex<L>; 2]]) -> Vec<Complex<L>> {
        let ring = self.ring;
        let mut values: Vec<_> = fractions.iter().map(|fraction| fraction[1]).collect();
        ring.batch_invert(&mut values);
        ring.vectorize(
            #[inline(always)]
            || {
                for (value, fraction) in values.iter_mut().zip(fractions) {
                    *value = ring.mul(value, &fraction[0]);
                }
            },
        );
        values
    }

    /// From a value for each row to squares that have the rows across their lanes.
    fn by_row(&self, values: &[Complex<L>]) -> Vec<Complex<L>> {
        let ring = self.ring;
        let mut squares = vec![ring.one(); values.len().next_multiple_of(L::WIDTH)];
        squares[..values.len()].copy_from_slice(values);
        ring.vectorize(
            #[inline(always)]
            || {
                for square in squares.chunks_mut(L::WIDTH) {
                    ring.transpose(square);
                }
            },
        );
        squares
    }
}
