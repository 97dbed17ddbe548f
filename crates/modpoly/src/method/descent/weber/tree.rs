//! Weber's f along a tree of isogenies of small degree r.
//!
//! On y² = x³ + Ax² + x, f²⁴ = 16(4 − A²). Across an isogeny of prime degree r ≥ 5, with P running
//! over one point of each pair ±P of the kernel, f′ = fʳ·∏(x(P)² − 1)/∏(x(P) − x(2P))².

use ec_weierstrass::montgomery::{Curve, XPoint, differential_add, double, ladder, odd_codomain};
use ff_ext::Arithmetic;

/// A curve, and a value of f on it as a numerator and a denominator.
#[derive(Clone, Copy)]
pub(super) struct Vertex<E> {
    pub(super) curve: Curve<E>,
    pub(super) value: [E; 2],
}

/// R, S and R − S, for a basis of the rᵏ-torsion.
pub(super) type Basis<E> = [XPoint<E>; 3];

/// What the isogenies of degree 5 or 7 from one vertex have in common.
pub(super) struct Domain<E> {
    degree: usize,
    curve: Curve<E>,
    /// The r-th powers of A + 2C, of A − 2C, and of the two parts of f.
    powers: [E; 4],
}

impl<E: Copy> Domain<E> {
    pub(super) fn new<A: Arithmetic<Elem = E>>(
        ring: &A,
        vertex: &Vertex<E>,
        degree: usize,
    ) -> Self {
        let Vertex { curve, value } = *vertex;
        let bases = [curve.a24, ring.sub(&curve.a24, &curve.c24), value[0], value[1]];
        Self { degree, curve, powers: bases.map(|base| ring.pow_u64(&base, degree as u64)) }
    }

    /// The quotient by ⟨`generator`⟩; `points` are replaced by their images. A leaf needs only its
    /// value, so its curve is the domain's unless `need_curve`.
    pub(super) fn quotient<A: Arithmetic<Elem = E>>(
        &self,
        ring: &A,
        generator: &XPoint<E>,
        points: &mut [XPoint<E>],
        need_curve: bool,
    ) -> Vertex<E> {
        ring.vectorize(
            #[inline(always)]
            || {
                let mut kernel = [*generator; 3];
                kernel[1] = double(ring, &self.curve, generator);
                // Doubling takes each of these points to the next, up to sign.
                let mut gaps = cross(ring, &kernel[0], &kernel[1]);
                if self.degree == 5 {
                    gaps = ring.square(&gaps);
                } else {
                    kernel[2] = differential_add(ring, &kernel[1], &kernel[0], &kernel[0]);
                    let others =
                        [cross(ring, &kernel[1], &kernel[2]), cross(ring, &kernel[2], &kernel[0])];
                    gaps = ring.mul(&gaps, &ring.mul(&others[0], &others[1]));
                }
                let kernel = &kernel[..self.degree / 2];
                let mut plus = ring.add_lazy(&generator.x, &generator.z);
                let mut minus = ring.sub_lazy(&generator.x, &generator.z);
                let mut scale = generator.z;
                for point in &kernel[1..] {
                    plus = ring.mul(&plus, &ring.add_lazy(&point.x, &point.z));
                    minus = ring.mul(&minus, &ring.sub_lazy(&point.x, &point.z));
                    scale = ring.mul(&scale, &point.z);
                }
                for point in points {
                    *point = image(ring, kernel, point);
                }
                let [a, d, numerator, denominator] = &self.powers;
                let factor = ring.mul(&ring.mul(&plus, &minus), &ring.square(&scale));
                Vertex {
                    curve: if need_curve {
                        odd_codomain(ring, [a, d], [&plus, &minus])
                    } else {
                        self.curve
                    },
                    value: [
                        ring.mul(numerator, &factor),
                        ring.mul(denominator, &ring.square(&gaps)),
                    ],
                }
            },
        )
    }
}

/// (x(P) − x(Q))·Z(P)·Z(Q).
#[inline(always)]
fn cross<A: Arithmetic>(ring: &A, p: &XPoint<A::Elem>, q: &XPoint<A::Elem>) -> A::Elem {
    ring.difference_of_products(&p.x, &q.z, &q.x, &p.z)
}

/// x·∏((x·x(P) − 1)/(x − x(P)))², over half the kernel.
#[inline(always)]
fn image<A: Arithmetic<Elem: Copy>>(
    ring: &A,
    kernel: &[XPoint<A::Elem>],
    point: &XPoint<A::Elem>,
) -> XPoint<A::Elem> {
    let (sum, difference) = (ring.add_lazy(&point.x, &point.z), ring.sub_lazy(&point.x, &point.z));
    let mut product = *point;
    for (index, member) in kernel.iter().enumerate() {
        let u = ring.mul(&ring.sub_lazy(&member.x, &member.z), &sum);
        let v = ring.mul(&ring.add_lazy(&member.x, &member.z), &difference);
        let (x, z) = (ring.add_lazy(&u, &v), ring.sub_lazy(&u, &v));
        product = match index {
            0 => XPoint { x, z },
            _ => XPoint { x: ring.mul(&product.x, &x), z: ring.mul(&product.z, &z) },
        };
    }
    XPoint {
        x: ring.mul(&point.x, &ring.square(&product.x)),
        z: ring.mul(&point.z, &ring.square(&product.z)),
    }
}

/// The first `rows` cyclic subgroups of E[rᵏ], in a fixed order.
///
/// Frobenius fixes R and negates S. The subgroups begin with ⟨R + tS⟩ for 0 < t < r/2, so no two
/// are conjugate.
#[derive(Clone, Copy)]
pub(super) struct Tree {
    pub(super) degree: usize,
    pub(super) depth: u32,
    pub(super) rows: usize,
}

impl Tree {
    pub(super) fn new(level: u64, rows: usize) -> Self {
        let degree: usize = if level == 5 { 7 } else { 5 };
        let mut depth = 1;
        while (degree.pow(depth) - 1) / 2 < rows {
            depth += 1;
        }
        Self { degree, depth, rows }
    }

    /// rᵏ.
    pub(super) fn torsion(&self) -> u64 {
        (self.degree as u64).pow(self.depth)
    }

    /// The values of f on the quotients of `root` by these subgroups.
    pub(super) fn values<A: Arithmetic<Elem: Copy>>(
        &self,
        ring: &A,
        root: &Vertex<A::Elem>,
        basis: &Basis<A::Elem>,
    ) -> Vec<[A::Elem; 2]> {
        let mut values = Vec::with_capacity(self.rows);
        self.walk(ring, root, basis, self.depth, &mut values);
        values
    }

    /// Depth first. Below the root, S points back along the path, and every R + tS leads on.
    fn walk<A: Arithmetic<Elem: Copy>>(
        &self,
        ring: &A,
        vertex: &Vertex<A::Elem>,
        [r, s, difference]: &Basis<A::Elem>,
        depth: u32,
        values: &mut Vec<[A::Elem; 2]>,
    ) {
        let (degree, domain) = (self.degree, Domain::new(ring, vertex, self.degree));
        let branches = if depth == self.depth { 1..degree / 2 + 1 } else { 0..degree };
        // Entry r + t is R + tS.
        let mut line = [*r; 14];
        line[degree - 1] = *difference;
        let next = |from: &XPoint<A::Elem>, before: &XPoint<A::Elem>| {
            ring.vectorize(
                #[inline(always)]
                || differential_add(ring, from, s, before),
            )
        };
        let mut back = *s;
        if depth > 1 {
            back = multiple(ring, &vertex.curve, s, degree as u64);
            for index in (branches.start..degree - 1).rev() {
                line[index] = next(&line[index + 1], &line[index + 2]);
            }
        }
        for t in branches {
            if values.len() == self.rows {
                return;
            }
            if t > 0 {
                line[degree + t] = next(&line[degree + t - 1], &line[degree + t - 2]);
            }
            let ahead = line[degree + t];
            if depth == 1 {
                values.push(domain.quotient(ring, &ahead, &mut [], false).value);
                continue;
            }
            let generator = multiple(ring, &vertex.curve, &ahead, (degree as u64).pow(depth - 1));
            let mut basis = [ahead, back, line[t]];
            let child = domain.quotient(ring, &generator, &mut basis, true);
            values.push(child.value);
            if values.len() < self.rows {
                self.walk(ring, &child, &basis, depth - 1, values);
            }
        }
    }
}

pub(super) fn multiple<A: Arithmetic>(
    ring: &A,
    curve: &Curve<A::Elem>,
    point: &XPoint<A::Elem>,
    n: u64,
) -> XPoint<A::Elem> {
    ring.vectorize(
        #[inline(always)]
        || ladder(ring, curve, point, n),
    )
}
