//! The polynomial of γ₂ from Weber's, a row Φ(X, γ₂) at a time.
//!
//! Each value of v = f⁸ gives a row, by three of Graeffe's steps and [`to_gamma2`]. The coefficient of Xᵃ
//! is a power of γ₂ times a polynomial in j = γ₂³, so a third of ℓ rows determine it. The involution takes v
//! and all its neighbours to 16/v, so Graeffe's steps serve two rows.

use std::{ops::Range, slice, sync::Arc};

use ff_ext::{
    Arithmetic, IBig, Ring, UBig,
    coefficients::powers,
    coefficients::{from_roots, lagrange},
    simd::{self, Kernel, Lanes, Ntt},
};
use rand_chacha::ChaCha8Rng;
use rand_core::Rng;

use super::{
    content::Quotients,
    interpolate::{Samples, combine},
    vectors::{OnLanes, Vectors},
};
use crate::{
    Error, Invariant,
    algebra::{
        norms::{Kappa, square_roots, to_gamma2},
        polynomials::{Dense, Elem, Polynomials},
    },
    ground::{control::Stage, parallel},
    lift::{Content, IntegerTable, Source},
    polynomial::Layout,
};

/// Draws of consecutive values of f before a prime is given up; each fails once in millions.
const ATTEMPTS: usize = 8;

const NO_NODES: Error = Error::CheckFailed("no distinct nodes for the polynomial of γ₂");

/// The layouts of the two polynomials.
pub(super) struct WeberToGamma2 {
    weber: Layout,
    pub(super) gamma2: Layout,
}

impl WeberToGamma2 {
    pub(super) fn new(weber: &Layout) -> Result<Self, Error> {
        Ok(Self { weber: weber.clone(), gamma2: Layout::new(weber.level(), Invariant::Gamma2)? })
    }

    fn rows(&self) -> usize {
        self.weber.degree() / 3 + 1
    }

    /// The table over Z/m, computed in that ring from Weber's, at [usable](Self::usable_points) points.
    pub(super) fn modular<R: Ring>(
        &self,
        ring: &R,
        weber: &[UBig],
        points: &[i64],
        stage: &Stage<'_>,
    ) -> Result<Vec<UBig>, Error> {
        let weber: Vec<_> =
            weber.iter().map(|entry| ring.from_coordinates(slice::from_ref(entry))).collect();
        let points: Vec<_> = points.iter().map(|&f| ring.int(f)).collect();
        let dense = Dense(ring.clone());
        let table = |points| self.table(&dense, &dense, &weber, points, Some(stage)).transpose();
        // The mirror images of usable points need not be usable.
        let table = table(&points[..points.len().div_ceil(2)]).or_else(|| table(&points));
        let table = table.unwrap_or(Err(NO_NODES))?;
        Ok(table.iter().flat_map(|entry| ring.coordinates(entry)).collect())
    }

    /// Small values of f at which γ₂ is a unit, and the j differ by units.
    pub(super) fn usable_points<R: Ring>(&self, ring: &R) -> Option<Vec<i64>> {
        let (mut points, mut nodes) = (Vec::new(), Vec::new());
        for f in 1..=4 * self.rows() as i64 {
            let v = ring.pow_u64(&ring.int(f), 8);
            let Some(point) = Point::new(&Dense(ring.clone()), &v) else { continue };
            let gaps = nodes
                .iter()
                .fold(ring.one(), |product, j| ring.mul(&product, &ring.sub(j, &point.j)));
            if ring.inverse(&gaps).is_some() {
                points.push(f);
                nodes.push(point.j);
                if points.len() == self.rows() {
                    return Some(points);
                }
            }
        }
        None
    }

    /// The table from Weber's, through rows at these values of f and, for up to half of the rows, at their
    /// mirror images; `None` if they are not usable.
    fn table<V: Vectors, P: Polynomials<Ring = V::Ring>>(
        &self,
        vectors: &V,
        polys: &P,
        weber: &[V::Scalar],
        values_of_f: &[Elem<V::Ring>],
        stage: Option<&Stage<'_>>,
    ) -> Result<Option<Vec<V::Scalar>>, Error> {
        let (ring, degree) = (vectors.arithmetic(), self.weber.degree());
        let (Some(nodes), Some(sixteenth)) =
            (self.nodes(vectors, values_of_f), vectors.inverse(&ring.int(16)))
        else {
            return Ok(None);
        };
        let kappa = Kappa::new(ring, &ring.int(16), &sixteenth, degree + 1);
        let sixteens = powers(ring, &ring.int(16), degree + 1);
        // `excess` to the power ℓ + 1 is the inverse of the leading coefficient of the norm.
        let values = |node: &Node<_>, poly, excess: &Elem<V::Ring>| {
            let mut values = to_gamma2(polys, poly, &kappa);
            let mut scales = powers(ring, &node.point.gamma2_inverse, 3);
            let excess = ring.pow_u64(excess, degree as u64);
            ring.vectorize(
                #[inline(always)]
                || {
                    for scale in &mut scales {
                        *scale = ring.mul(scale, &ring.mul(&excess, &node.scale));
                    }
                    for (a, value) in values.iter_mut().enumerate() {
                        *value = ring.mul(value, &scales[self.gamma2.first_column(a)]);
                    }
                },
            );
            stage.map_or(Ok(()), |stage| stage.advance(1)).map(|()| values)
        };
        let pair = |(index, row): (usize, Vec<_>)| {
            let poly = (0..3).fold(row, |poly, _| square_roots(polys, &poly));
            let v_inverse = &nodes[index].point.v_inverse;
            let mirrored = nodes.get(values_of_f.len() + index).map(|node| {
                // The leading coefficient of this is v^(ℓ+1), and the norm has its cube.
                let mut reversed = poly.clone();
                ring.vectorize(
                    #[inline(always)]
                    || {
                        for (term, (own, power)) in
                            reversed.iter_mut().rev().zip(poly.iter().zip(&sixteens))
                        {
                            *term = ring.mul(own, power);
                        }
                    },
                );
                values(node, reversed, &ring.mul(&ring.square(v_inverse), &sixteenth))
            });
            Ok::<_, Error>((values(&nodes[index], poly, v_inverse)?, mirrored.transpose()?))
        };
        let rows = self.weber_rows(vectors, weber, values_of_f).into_iter().enumerate();
        let (direct, mirrored): (Vec<_>, Vec<_>) =
            parallel::try_map(rows, pair)?.into_iter().unzip();
        let rows = direct.into_iter().chain(mirrored.into_iter().flatten());
        let sample = |(Node { lanes, weights, .. }, values)| Samples { lanes, weights, values };
        let samples = nodes.into_iter().zip(rows).map(sample).collect();

        // Three polynomials are interpolated whole, to check the symmetry.
        let (mut table, mut mirrored) = (vec![weber[0].clone(); self.gamma2.len()], Vec::new());
        let wanted = |a: Range<usize>, k| a.start < 3 || 3 * k < a.end;
        combine(vectors, samples, wanted, |a, k, coefficient| {
            let b = self.gamma2.first_column(a) + 3 * k;
            if b <= a {
                table[self.gamma2.row(a).start + k] = coefficient;
            } else if a < 3 {
                mirrored.extend(self.gamma2.index(a, b).map(|index| (index, coefficient)));
            }
        });
        if mirrored.iter().any(|(index, coefficient)| table[*index] != *coefficient) {
            return Err(Error::CheckFailed("the polynomial of γ₂ is not symmetric"));
        }
        Ok(Some(table))
    }

    /// The nodes at these values of f, and then at as many of their mirror images as are needed.
    fn nodes<V: Vectors>(
        &self,
        vectors: &V,
        values_of_f: &[Elem<V::Ring>],
    ) -> Option<Vec<Node<Elem<V::Ring>>>> {
        let (ring, count) = (vectors.arithmetic(), self.rows().div_ceil(V::WIDTH));
        let mut points: Vec<Point<_>> = Vec::with_capacity(count);
        for index in 0..count {
            let v = match values_of_f.get(index) {
                Some(f) => ring.pow_u64(f, 8),
                None => ring.mul(&points[index - values_of_f.len()].v_inverse, &ring.int(16)),
            };
            points.push(Point::new(vectors, &v)?);
        }
        let j = |row: usize| vectors.broadcast(&points[row / V::WIDTH].j, row % V::WIDTH);
        let vanishing = from_roots(ring, &(0..self.rows()).map(j).collect::<Vec<_>>());
        let node = |(index, point): (usize, Point<_>)| {
            let (weights, denominator) = lagrange(ring, &vanishing, &point.j);
            let lanes = V::WIDTH.min(self.rows() - index * V::WIDTH);
            Ok(Node { point, lanes, weights, scale: vectors.inverse(&denominator).ok_or(())? })
        };
        parallel::try_map::<_, _, ()>(points.into_iter().enumerate(), node).ok()
    }

    /// Weber's Φ(X, f) at each vector of values.
    fn weber_rows<V: Vectors>(
        &self,
        vectors: &V,
        weber: &[V::Scalar],
        values_of_f: &[Elem<V::Ring>],
    ) -> Vec<Vec<Elem<V::Ring>>> {
        let (ring, len) = (vectors.arithmetic(), self.weber.degree() + 1);
        let small: Vec<_> = values_of_f.iter().map(|f| powers(ring, f, 25)).collect();
        let large: Vec<_> =
            small.iter().map(|small| powers(ring, &small[24], len / 24 + 1)).collect();
        let polynomial = |a| self.weber.whole_row(a).map(|index| weber[index].clone()).collect();
        let polynomials: Vec<_> = (0..len).map(polynomial).collect();
        let mut rows: Vec<_> = values_of_f.iter().map(|_| Vec::with_capacity(len)).collect();
        vectors.products(&polynomials, large, &|_, _| true, &mut |a, sums| {
            let first = self.weber.first_column(a);
            ring.vectorize(
                #[inline(always)]
                || {
                    for (row, (small, sum)) in rows.iter_mut().zip(small.iter().zip(sums)) {
                        row.push(ring.mul(sum, &small[first]));
                    }
                },
            );
        });
        rows
    }
}

/// A vector of points, of which so many `lanes` are in use. Their Lagrange polynomials are the `weights`
/// times the `scale`.
struct Node<E> {
    point: Point<E>,
    lanes: usize,
    weights: Vec<E>,
    scale: E,
}

/// What goes with a value of v, where γ₂ = (v³ − 16)/v.
struct Point<E> {
    v_inverse: E,
    gamma2_inverse: E,
    j: E,
}

impl<E> Point<E> {
    fn new<V: Vectors<Ring: Arithmetic<Elem = E>>>(vectors: &V, v: &E) -> Option<Self> {
        let ring = vectors.arithmetic();
        let numerator = ring.sub(&ring.pow_u64(v, 3), &ring.int(16));
        let inverse = vectors.inverse(&ring.mul(v, &numerator))?;
        let v_inverse = ring.mul(&inverse, &numerator);
        let j = ring.pow_u64(&ring.mul(&numerator, &v_inverse), 3);
        Some(Self { v_inverse, gamma2_inverse: ring.mul(&inverse, &ring.square(v)), j })
    }
}

/// The polynomial of γ₂ modulo primes that have fast transforms.
pub(super) struct Gamma2 {
    pub(super) step: WeberToGamma2,
    weber: IntegerTable,
    /// Unless the level is too small for them to be shorter.
    quotients: Option<Quotients>,
}

impl Gamma2 {
    pub(super) fn new(step: WeberToGamma2, weber: &[IBig]) -> Self {
        let quotients = Some(Quotients::new(&step.gamma2)).filter(|quotients| {
            quotients.expected_height_bits < step.gamma2.expected_height_bits()
        });
        Self { step, weber: IntegerTable::new(weber), quotients }
    }
}

impl Source for Gamma2 {
    fn len(&self) -> usize {
        self.step.gamma2.len()
    }

    fn content(&self) -> Option<Arc<Content>> {
        self.quotients.as_ref().map(|quotients| quotients.content.clone())
    }

    fn height_bits(&self) -> u64 {
        let whole = self.step.gamma2.expected_height_bits();
        self.quotients.as_ref().map_or(whole, |quotients| quotients.expected_height_bits)
    }

    fn height_is_proven(&self) -> bool {
        false
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        super::transform_primes(&self.step.gamma2)
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        let weber = &self.weber.modulo(&[prime])[0];
        for _ in 0..ATTEMPTS {
            let kernel = Gamma2Kernel { step: &self.step, weber, first: rng.next_u64() >> 24 };
            if let Some(table) = simd::run(prime, kernel)?? {
                return Ok(table);
            }
        }
        Err(NO_NODES)
    }
}

struct Gamma2Kernel<'a> {
    step: &'a WeberToGamma2,
    weber: &'a [u64],
    /// The first value of f.
    first: u64,
}

impl Kernel for Gamma2Kernel<'_> {
    type Output = Result<Option<Vec<u64>>, Error>;
    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let count = self.step.rows().div_ceil(2).next_multiple_of(L::WIDTH);
        let words: Vec<_> = (self.first..).take(count).collect();
        let values_of_f: Vec<_> = words.chunks(L::WIDTH).map(|words| lanes.load(words)).collect();
        let ntt = Ntt::new(lanes, self.step.weber.degree() + 1);
        self.step.table(&OnLanes(lanes), &ntt, self.weber, &values_of_f, None)
    }
}
