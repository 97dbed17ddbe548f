//! The values of a function along a tree of isogenies of small degree r.

use ec_weierstrass::montgomery::{Curve, XPoint, differential_add, ladder};
use ff_ext::Arithmetic;

/// The largest r.
const MAX_DEGREE: usize = 13;

/// A curve with a value of a function, which isogenies of prime degree carry along.
pub(in crate::method::descent) trait Carrier<A: Arithmetic>:
    Sized
{
    /// What the isogenies of one degree from it have in common.
    type Domain;

    fn curve(&self) -> &Curve<A::Elem>;

    /// A numerator and a denominator.
    fn value(&self) -> [A::Elem; 2];

    fn domain(&self, ring: &A, degree: usize) -> Self::Domain;

    /// The quotient by ⟨`generator`⟩; `points` are replaced by their images. A leaf needs only its
    /// value, so nothing else of it is right unless `need_curve`.
    fn quotient(
        domain: &Self::Domain,
        ring: &A,
        generator: &XPoint<A::Elem>,
        points: &mut [XPoint<A::Elem>],
        need_curve: bool,
    ) -> Self;
}

/// R, S and R − S, for a basis of the rᵏ-torsion.
pub(in crate::method::descent) type Basis<E> = [XPoint<E>; 3];

/// (x(P) − x(Q))·Z(P)·Z(Q).
#[inline(always)]
pub(in crate::method::descent) fn cross<A: Arithmetic>(
    ring: &A,
    p: &XPoint<A::Elem>,
    q: &XPoint<A::Elem>,
) -> A::Elem {
    ring.difference_of_products(&p.x, &q.z, &q.x, &p.z)
}

/// x·∏((x·x(P) − 1)/(x − x(P)))², over half the kernel.
#[inline(always)]
pub(in crate::method::descent) fn image<A: Arithmetic<Elem: Copy>>(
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
pub(in crate::method::descent) struct Tree {
    pub(in crate::method::descent) degree: usize,
    pub(in crate::method::descent) depth: u32,
    pub(in crate::method::descent) rows: usize,
}

impl Tree {
    /// Its degree is the least from 5 that does not divide `avoided`, which has at most three prime
    /// factors from there on.
    pub(in crate::method::descent) fn new(avoided: u64, rows: usize) -> Self {
        let degree = [5, 7, 11].into_iter().find(|&r| !avoided.is_multiple_of(r as u64));
        let degree = degree.unwrap_or(MAX_DEGREE);
        let mut depth = 1;
        while (degree.pow(depth) - 1) / 2 < rows {
            depth += 1;
        }
        Self { degree, depth, rows }
    }

    /// rᵏ.
    pub(in crate::method::descent) fn torsion(&self) -> u64 {
        (self.degree as u64).pow(self.depth)
    }

    /// The values on the quotients of `root` by these subgroups.
    pub(in crate::method::descent) fn values<A: Arithmetic<Elem: Copy>, V: Carrier<A>>(
        &self,
        ring: &A,
        root: &V,
        basis: &Basis<A::Elem>,
    ) -> Vec<[A::Elem; 2]> {
        let mut values = Vec::with_capacity(self.rows);
        self.walk(ring, root, basis, self.depth, &mut values);
        values
    }

    /// Depth first. Below the root, S points back along the path, and every R + tS leads on.
    fn walk<A: Arithmetic<Elem: Copy>, V: Carrier<A>>(
        &self,
        ring: &A,
        vertex: &V,
        [r, s, difference]: &Basis<A::Elem>,
        depth: u32,
        values: &mut Vec<[A::Elem; 2]>,
    ) {
        let (degree, domain) = (self.degree, vertex.domain(ring, self.degree));
        let branches = if depth == self.depth { 1..degree / 2 + 1 } else { 0..degree };
        // Entry r + t is R + tS.
        let mut line = vec![*r; 2 * degree];
        line[degree - 1] = *difference;
        let next = |from: &XPoint<A::Elem>, before: &XPoint<A::Elem>| {
            ring.vectorize(
                #[inline(always)]
                || differential_add(ring, from, s, before),
            )
        };
        let mut back = *s;
        if depth > 1 {
            back = multiple(ring, vertex.curve(), s, degree as u64);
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
                values.push(V::quotient(&domain, ring, &ahead, &mut [], false).value());
                continue;
            }
            let generator = multiple(ring, vertex.curve(), &ahead, (degree as u64).pow(depth - 1));
            let mut basis = [ahead, back, line[t]];
            let child = V::quotient(&domain, ring, &generator, &mut basis, true);
            values.push(child.value());
            if values.len() < self.rows {
                self.walk(ring, &child, &basis, depth - 1, values);
            }
        }
    }
}

pub(in crate::method::descent) fn multiple<A: Arithmetic>(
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
