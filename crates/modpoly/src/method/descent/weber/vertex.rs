//! Weber's f across isogenies of small degree r.
//!
//! On y² = x³ + Ax² + x, f²⁴ = 16(4 − A²). Across an isogeny of prime degree r ≥ 5, with P running
//! over one point of each pair ±P of the kernel, f′ = fʳ·∏(x(P)² − 1)/∏(x(P) − x(2P))².

use ec_weierstrass::montgomery::{Curve, XPoint, differential_add, double, odd_codomain};
use ff_ext::Arithmetic;

use crate::method::descent::transport::{Carrier, cross, image};

/// A curve, and a value of f on it as a numerator and a denominator.
#[derive(Clone, Copy)]
pub(super) struct Vertex<E> {
    pub(super) curve: Curve<E>,
    pub(super) value: [E; 2],
}

/// What the isogenies of degree 5 or 7 from one vertex have in common.
pub(super) struct Domain<E> {
    degree: usize,
    curve: Curve<E>,
    /// The r-th powers of A + 2C, of A − 2C, and of the two parts of f.
    powers: [E; 4],
}

impl<A: Arithmetic<Elem: Copy>> Carrier<A> for Vertex<A::Elem> {
    type Domain = Domain<A::Elem>;

    fn curve(&self) -> &Curve<A::Elem> {
        &self.curve
    }

    fn value(&self) -> [A::Elem; 2] {
        self.value
    }

    fn domain(&self, ring: &A, degree: usize) -> Self::Domain {
        let Self { curve, value } = *self;
        let bases = [curve.a24, ring.sub(&curve.a24, &curve.c24), value[0], value[1]];
        Domain { degree, curve, powers: bases.map(|base| ring.pow_u64(&base, degree as u64)) }
    }

    fn quotient(
        domain: &Self::Domain,
        ring: &A,
        generator: &XPoint<A::Elem>,
        points: &mut [XPoint<A::Elem>],
        need_curve: bool,
    ) -> Self {
        ring.vectorize(
            #[inline(always)]
            || {
                let mut kernel = [*generator; 3];
                kernel[1] = double(ring, &domain.curve, generator);
                // Doubling takes each of these points to the next, up to sign.
                let mut gaps = cross(ring, &kernel[0], &kernel[1]);
                if domain.degree == 5 {
                    gaps = ring.square(&gaps);
                } else {
                    kernel[2] = differential_add(ring, &kernel[1], &kernel[0], &kernel[0]);
                    let others =
                        [cross(ring, &kernel[1], &kernel[2]), cross(ring, &kernel[2], &kernel[0])];
                    gaps = ring.mul(&gaps, &ring.mul(&others[0], &others[1]));
                }
                let kernel = &kernel[..domain.degree / 2];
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
                let [a, d, numerator, denominator] = &domain.powers;
                let factor = ring.mul(&ring.mul(&plus, &minus), &ring.square(&scale));
                Vertex {
                    curve: if need_curve {
                        odd_codomain(ring, [a, d], [&plus, &minus])
                    } else {
                        domain.curve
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
