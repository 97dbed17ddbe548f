//! Weber's table from its rows.
//!
//! The coefficient of Xᵃ is Y^b·pₐ(Y²⁴), with b < 24. The involution f → √2/f gives, for n = ℓ + 1 and
//! ε = (2/ℓ), the symmetry c(n − a, n − b) = εᵃ·2^((a+b−n)/2)·c(a, b). So a row at u = f²⁴ gives pₐ at u,
//! at 4096/u and at their conjugates, and only a quarter of the coefficients need interpolating.

use ff_ext::{
    Arithmetic, Fp64, Residue64,
    coefficients::powers,
    coefficients::{from_roots, lagrange},
    simd::{Gaussian, Lanes, Packed},
};

use super::Complex;
use crate::{
    method::descent::{
        interpolate::{Samples, combine},
        vectors::{OnLanes, Vectors},
    },
    polynomial::Layout,
};

/// How many rows determine the table.
pub(super) fn rows_needed(layout: &Layout) -> usize {
    (layout.degree() / 24 + 1).div_ceil(4)
}

/// The nodes that one vector of rows gives.
struct Nodes<E> {
    lanes: usize,
    f: E,
    f_inverse: E,
    /// For u and for 4096/u: the Lagrange polynomial, and twice the inverse of its denominator.
    lagrange: [(Vec<E>, E); 2],
}

pub(super) struct Interpolation<'a, L: Lanes> {
    ring: Gaussian<L>,
    layout: &'a Layout,
    nodes: Vec<Nodes<Complex<L>>>,
}

impl<'a, L: Lanes> Interpolation<'a, L> {
    /// For rows at these values of f; `None` if two nodes coincide.
    pub(super) fn new(
        ring: Gaussian<L>,
        layout: &'a Layout,
        values: &[Complex<L>],
    ) -> Option<Self> {
        let rows = rows_needed(layout);
        let mut inverses = values.to_vec();
        ring.batch_invert(&mut inverses);
        let pair = |(f, inverse)| {
            [ring.pow_u64(f, 24), ring.mul(&ring.pow_u64(inverse, 24), &ring.int(4096))]
        };
        let pairs: Vec<_> = values.iter().zip(&inverses).map(pair).collect();
        let of_row =
            |row: usize| pairs[row / L::WIDTH].map(|node| ring.broadcast(&node, row % L::WIDTH));
        let all: Vec<_> =
            (0..rows).flat_map(of_row).flat_map(|node| [node, ring.conjugate(&node)]).collect();
        let vanishing = from_roots(&ring, &all);
        let mut nodes = Vec::new();
        for (index, pair) in pairs.iter().enumerate() {
            let lanes = L::WIDTH.min(rows - index * L::WIDTH);
            let lagrange = pair.each_ref().map(|node| {
                let (mut poly, denominator) = lagrange(&ring, &vanishing, node);
                poly.truncate(layout.degree() / 24 + 1);
                (poly, ring.double(&ring.invert(&denominator)))
            });
            let mut distinct = true;
            for (_, inverse) in &lagrange {
                OnLanes(*ring.base()).unpack(&ring.norm(inverse), |lane, norm| {
                    distinct &= lane >= lanes || norm != 0
                });
            }
            nodes.push(distinct.then_some(Nodes {
                lanes,
                f: values[index],
                f_inverse: inverses[index],
                lagrange,
            })?);
        }
        Some(Self { ring, layout, nodes })
    }

    /// The table, from the coefficients of each vector of rows.
    pub(super) fn table(&self, field: &Fp64, rows: Vec<Vec<Complex<L>>>) -> Vec<u64> {
        let (layout, degree) = (self.layout, self.layout.degree());
        let (half, twos) = (degree / 2, Twos::new(field, layout));
        let samples =
            self.nodes.iter().zip(rows).flat_map(|(nodes, row)| self.samples(nodes, &row, &twos));
        let wanted = |a: std::ops::Range<usize>, k| {
            (half.saturating_sub(a.end + 23)..half + a.end).contains(&(24 * k))
        };
        let mut table = vec![0; layout.len()];
        combine(
            &OnLanes(*self.ring.base()),
            samples.collect(),
            wanted,
            |offset, k, coefficient| {
                let a = half + offset;
                let b = layout.first_column(a) + 24 * k;
                if b <= a && a + b >= degree {
                    table[layout.row(a).start + k] = coefficient;
                    let partner = field.mul(
                        &field.element(coefficient),
                        &twos.get(a, (a + b - degree) as isize / 2),
                    );
                    table[layout.row(degree - b).start + (degree - a) / 24] = field.value(&partner);
                }
            },
        );
        table
    }

    /// The conjugates of the values of pₐ, for a ≥ n/2. A node and its conjugate together give twice
    /// the real part of weight × value, which is the dot product of the weight with that conjugate.
    fn samples(
        &self,
        nodes: &Nodes<Complex<L>>,
        row: &[Complex<L>],
        twos: &Twos<'_>,
    ) -> Vec<Samples<L::Elem>> {
        let (ring, degree) = (self.ring, self.layout.degree());
        let mut scales = [powers(&ring, &nodes.f_inverse, 24), powers(&ring, &nodes.f, 24)];
        let excess = ring.pow_u64(&nodes.f_inverse, degree as u64);
        let mut values = [(); 2].map(|()| Vec::with_capacity(degree / 2 + 1));
        ring.vectorize(
            #[inline(always)]
            || {
                let common = [nodes.lagrange[0].1, ring.mul(&nodes.lagrange[1].1, &excess)];
                for (scales, common) in scales.iter_mut().zip(&common) {
                    for scale in scales {
                        *scale = ring.mul(scale, common);
                    }
                }
                for a in degree / 2..=degree {
                    let b = self.layout.first_column(a);
                    let two_power = twos.get(a, ((degree - a) as isize - b as isize) / 2);
                    let factor =
                        ring.scale(&scales[1][b], &ring.base().splat(twos.field.value(&two_power)));
                    values[0].push(ring.conjugate(&ring.mul(&row[a], &scales[0][b])));
                    values[1].push(ring.conjugate(&ring.mul(&row[degree - a], &factor)));
                }
            },
        );
        let part = |numbers: &[Complex<L>], part: usize| {
            numbers.iter().map(|number| number[part]).collect()
        };
        let parts = |((weights, _), values): (&(Vec<_>, _), &Vec<_>)| {
            [0, 1].map(|k| Samples {
                lanes: nodes.lanes,
                weights: part(weights, k),
                values: part(values, k),
            })
        };
        nodes.lagrange.iter().zip(&values).flat_map(parts).collect()
    }
}

/// The factors εᵃ·2ᵉ of the symmetry.
struct Twos<'a> {
    field: &'a Fp64,
    /// From 2⁻¹² on.
    powers: Vec<Residue64>,
    epsilon_is_negative: bool,
}

impl<'a> Twos<'a> {
    fn new(field: &'a Fp64, layout: &Layout) -> Self {
        let first = field.pow_u64(&field.element(field.modulus() / 2 + 1), 12);
        let powers = std::iter::successors(Some(first), |power| Some(field.double(power)));
        let powers = powers.take(layout.degree() / 2 + 13).collect();
        Self { field, powers, epsilon_is_negative: matches!(layout.level() % 8, 3 | 5) }
    }

    #[inline]
    fn get(&self, a: usize, exponent: isize) -> Residue64 {
        let power = self.powers[(exponent + 12) as usize];
        if self.epsilon_is_negative && a % 2 == 1 { self.field.neg(&power) } else { power }
    }
}
