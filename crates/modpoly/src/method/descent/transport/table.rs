//! A table from its rows.
//!
//! The coefficient of Xᵃ is Y^b·pₐ(Yˢ), with b < s. A row at g gives pₐ at u = gˢ and at its conjugate.
//!
//! For Weber's f, by the [`involution`] a row also gives pₐ at 4096/u and its conjugate, and only a
//! quarter of the coefficients need interpolating.

use ff_ext::{
    Arithmetic, Fp64, Residue64,
    coefficients::powers,
    coefficients::{from_roots, lagrange},
    simd::{Gaussian, Lanes, Packed},
};

use super::{Complex, Goal};
use crate::{
    Invariant,
    method::descent::{
        interpolate::{Samples, combine},
        involution,
        vectors::{MAX_WIDTH, OnLanes, Vectors},
    },
    polynomial::Layout,
};

fn has_involution(layout: &Layout) -> bool {
    layout.invariant() == Invariant::Weber
}

/// How many rows determine the table.
pub(in crate::method::descent) fn rows_needed(layout: &Layout) -> usize {
    (layout.degree() / layout.sparsity() + 1).div_ceil(if has_involution(layout) { 4 } else { 2 })
}

/// The nodes that one vector of rows gives.
struct Nodes<E> {
    lanes: usize,
    f: E,
    f_inverse: E,
    /// For u, and perhaps 4096/u: the Lagrange polynomial, and twice the inverse of its denominator.
    lagrange: Vec<(Vec<E>, E)>,
}

pub(in crate::method::descent) struct Interpolation<'a, L: Lanes> {
    ring: Gaussian<L>,
    layout: &'a Layout,
    nodes: Vec<Nodes<Complex<L>>>,
}

impl<'a, L: Lanes> Interpolation<'a, L> {
    /// For rows at these values of the function; `None` if two nodes coincide.
    pub(in crate::method::descent) fn new(
        ring: Gaussian<L>,
        layout: &'a Layout,
        values: &[Complex<L>],
    ) -> Option<Self> {
        let rows = rows_needed(layout);
        let mut inverses = values.to_vec();
        ring.batch_invert(&mut inverses);
        let pair = |(f, inverse)| {
            let mut pair = vec![ring.pow_u64(f, layout.sparsity() as u64)];
            if has_involution(layout) {
                pair.push(ring.mul(&ring.pow_u64(inverse, 24), &ring.int(4096)));
            }
            pair
        };
        let pairs: Vec<_> = values.iter().zip(&inverses).map(pair).collect();
        let of_row = |row: usize| {
            pairs[row / L::WIDTH].iter().map(move |node| ring.broadcast(node, row % L::WIDTH))
        };
        let all: Vec<_> =
            (0..rows).flat_map(of_row).flat_map(|node| [node, ring.conjugate(&node)]).collect();
        let vanishing = from_roots(&ring, &all);
        let mut nodes = Vec::new();
        for (index, pair) in pairs.iter().enumerate() {
            let lanes = L::WIDTH.min(rows - index * L::WIDTH);
            let of_node = |node| {
                let (mut poly, denominator) = lagrange(&ring, &vanishing, node);
                poly.truncate(layout.degree() / layout.sparsity() + 1);
                (poly, ring.double(&ring.invert(&denominator)))
            };
            let lagrange: Vec<_> = pair.iter().map(of_node).collect();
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

    /// The goal, from the coefficients of each vector of rows.
    pub(in crate::method::descent) fn reach(
        &self,
        goal: Goal<'_>,
        field: &Fp64,
        rows: Vec<Vec<Complex<L>>>,
    ) -> Vec<u64> {
        match goal {
            Goal::Table => self.table(field, rows, true),
            Goal::Half => self.table(field, rows, false),
            Goal::Sums(vectors) => self.sums(field, rows, vectors),
        }
    }

    /// A sum is linear in the values at the nodes, so no coefficient is needed.
    fn sums(&self, field: &Fp64, rows: Vec<Vec<Complex<L>>>, vectors: &[Vec<u64>]) -> Vec<u64> {
        let (lanes, layout) = (*self.ring.base(), self.layout);
        let twos = has_involution(layout).then(|| Twos::new(field, layout));
        let splat = |vector: &Vec<u64>| vector.iter().map(|&term| lanes.splat(term)).collect();
        let vectors: Vec<Vec<_>> = vectors.iter().map(splat).collect();
        let mut totals = vec![vec![lanes.zero(); layout.degree() + 1]; vectors.len()];
        for (nodes, row) in self.nodes.iter().zip(rows) {
            let samples = self.samples(nodes, &row, twos.as_ref().map(|twos| (twos, &row[..])));
            let used: [u64; MAX_WIDTH] = std::array::from_fn(|lane| (lane < nodes.lanes).into());
            lanes.vectorize(
                #[inline(always)]
                || {
                    for Samples { weights, values, .. } in &samples {
                        for (totals, vector) in totals.iter_mut().zip(&vectors) {
                            let weight = lanes.mul(&lanes.dot(weights, vector), &lanes.load(&used));
                            for (total, value) in totals.iter_mut().zip(values) {
                                *total = lanes.add(total, &lanes.mul(value, &weight));
                            }
                        }
                    }
                },
            );
        }
        let across = |total: &L::Elem| {
            let mut sum = 0;
            OnLanes(lanes).unpack(total, |_, word| sum += word);
            sum % lanes.modulus()
        };
        totals.iter().flatten().map(across).collect()
    }

    fn table(&self, field: &Fp64, rows: Vec<Vec<Complex<L>>>, whole: bool) -> Vec<u64> {
        let (layout, degree) = (self.layout, self.layout.degree());
        let (sparsity, twos) =
            (layout.sparsity(), has_involution(layout).then(|| Twos::new(field, layout)));
        let first = if twos.is_some() { degree / 2 } else { 0 };
        let samples = (self.nodes.iter().zip(rows)).flat_map(|(nodes, row)| {
            self.samples(nodes, &row[first..], twos.as_ref().map(|t| (t, &row[..])))
        });
        let wanted = |a: std::ops::Range<usize>, k| {
            (first.saturating_sub(a.end + 23)..first + a.end).contains(&(sparsity * k))
        };
        let mut table = vec![0; layout.len()];
        combine(
            &OnLanes(*self.ring.base()),
            samples.collect(),
            wanted,
            |offset, k, coefficient| {
                let a = first + offset;
                let b = layout.first_column(a) + sparsity * k;
                if b > a || twos.is_some() && a + b < degree {
                    return;
                }
                table[layout.row(a).start + k] = coefficient;
                if let Some(twos) = twos.as_ref().filter(|_| whole) {
                    let (place, exponent) = involution::partner(layout, a, b);
                    let factor = twos.get(a, exponent as isize);
                    table[place] = field.value(&field.mul(&field.element(coefficient), &factor));
                }
            },
        );
        table
    }

    /// The conjugates of the values of pₐ, for the a that are `wanted` of a row. A node and its conjugate
    /// together give twice the real part of weight × value, which is the dot product of the weight with
    /// that conjugate. The involution needs the whole row.
    fn samples(
        &self,
        nodes: &Nodes<Complex<L>>,
        wanted: &[Complex<L>],
        mirror: Option<(&Twos<'_>, &[Complex<L>])>,
    ) -> Vec<Samples<L::Elem>> {
        let (ring, layout, degree) = (self.ring, self.layout, self.layout.degree());
        let scales = |base: &Complex<L>, common: Complex<L>| {
            let mut scales = powers(&ring, base, layout.sparsity());
            ring.vectorize(
                #[inline(always)]
                || {
                    for scale in &mut scales {
                        *scale = ring.mul(scale, &common);
                    }
                },
            );
            scales
        };
        let mut values = [(); 2].map(|()| Vec::with_capacity(wanted.len()));
        ring.vectorize(
            #[inline(always)]
            || {
                let direct = scales(&nodes.f_inverse, nodes.lagrange[0].1);
                for (value, a) in wanted.iter().zip(degree + 1 - wanted.len()..) {
                    values[0]
                        .push(ring.conjugate(&ring.mul(value, &direct[layout.first_column(a)])));
                }
                let Some((twos, row)) = mirror else { return };
                let excess = ring.pow_u64(&nodes.f_inverse, degree as u64);
                let mirrored = scales(&nodes.f, ring.mul(&nodes.lagrange[1].1, &excess));
                for a in degree + 1 - wanted.len()..=degree {
                    let b = layout.first_column(a);
                    let two_power = twos.get(a, ((degree - a) as isize - b as isize) / 2);
                    let factor =
                        ring.scale(&mirrored[b], &ring.base().splat(twos.field.value(&two_power)));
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
    layout: &'a Layout,
}

impl<'a> Twos<'a> {
    fn new(field: &'a Fp64, layout: &'a Layout) -> Self {
        let first = field.pow_u64(&field.element(field.modulus() / 2 + 1), 12);
        let powers = std::iter::successors(Some(first), |power| Some(field.double(power)));
        let powers = powers.take(layout.degree() / 2 + 13).collect();
        Self { field, powers, layout }
    }

    #[inline]
    fn get(&self, a: usize, exponent: isize) -> Residue64 {
        let power = self.powers[(exponent + 12) as usize];
        if involution::negates(self.layout, a) { self.field.neg(&power) } else { power }
    }
}
