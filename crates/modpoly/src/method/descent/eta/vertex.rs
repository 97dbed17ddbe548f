//! An eta quotient across isogenies of any prime degree d ≥ 5.
//!
//! With P running over one point of each pair ±P of the kernel, a marked point Q has the factor
//!
//! F(Q) = (12/d)·∏(x(P) − x(Q))/∏(x(P) − x(2P)),
//!
//! and g′ = gᵈ·∏ F(Q)^±e over the marks. Kronecker's symbol makes F tend to 1 at the cusp.

use ec_weierstrass::montgomery::{Curve, XPoint, differential_add, double, odd_codomain};
use ff_ext::Arithmetic;

use crate::method::descent::transport::{Carrier, cross, image};

/// A curve with its marked points, and the value of g as a numerator and a denominator.
#[derive(Clone)]
pub(super) struct Marked<E> {
    pub(super) curve: Curve<E>,
    pub(super) value: [E; 2],
    /// Those with the exponent e, and those with −e.
    pub(super) marks: [Vec<XPoint<E>>; 2],
    /// e.
    pub(super) exponent: u64,
}

pub(super) struct Domain<E> {
    degree: usize,
    vertex: Marked<E>,
    /// The d-th powers of A + 2C and of A − 2C.
    edwards: [E; 2],
    /// gᵈ, with the part of the factors that does not depend on the kernel.
    value: [E; 2],
}

impl<A: Arithmetic<Elem: Copy>> Carrier<A> for Marked<A::Elem> {
    type Domain = Domain<A::Elem>;

    fn curve(&self) -> &Curve<A::Elem> {
        &self.curve
    }

    fn value(&self) -> [A::Elem; 2] {
        self.value
    }

    fn domain(&self, ring: &A, degree: usize) -> Self::Domain {
        let (curve, power) = (self.curve, |base: A::Elem| ring.pow_u64(&base, degree as u64));
        let edwards = [curve.a24, ring.sub(&curve.a24, &curve.c24)].map(power);
        let mut value = self.value.map(power);
        ring.vectorize(
            #[inline(always)]
            || {
                for (part, marks) in value.iter_mut().rev().zip(&self.marks) {
                    let mut scale = ring.one();
                    for mark in marks {
                        scale = ring.mul(&scale, &mark.z);
                    }
                    *part =
                        ring.mul(part, &ring.pow_u64(&scale, degree as u64 / 2 * self.exponent));
                    if matches!(degree % 12, 5 | 7) && marks.len() as u64 * self.exponent % 2 == 1 {
                        *part = ring.neg(part);
                    }
                }
            },
        );
        Domain { degree, vertex: self.clone(), edwards, value }
    }

    fn quotient(
        domain: &Self::Domain,
        ring: &A,
        generator: &XPoint<A::Elem>,
        points: &mut [XPoint<A::Elem>],
        need_curve: bool,
    ) -> Self {
        let (degree, Marked { curve, marks, exponent, .. }) = (domain.degree, &domain.vertex);
        let mut next = Marked {
            curve: *curve,
            value: domain.value,
            marks: Default::default(),
            exponent: *exponent,
        };
        let mut kernel = Vec::with_capacity(degree / 2);
        ring.vectorize(
            #[inline(always)]
            || {
                kernel.extend([*generator, double(ring, curve, generator)]);
                for k in 2..degree / 2 {
                    kernel.push(differential_add(ring, &kernel[k - 1], generator, &kernel[k - 2]));
                }
                // The factor that all marks share, as a fraction.
                let mut shared = [generator.z, cross(ring, generator, &kernel[1])];
                for (point, k) in kernel[1..].iter().zip(2..) {
                    let twice = &kernel[usize::min(2 * k, degree - 2 * k) - 1];
                    shared = [
                        ring.mul(&shared[0], &point.z),
                        ring.mul(&shared[1], &cross(ring, point, twice)),
                    ];
                }
                if marks[0].len() < marks[1].len() {
                    shared.reverse();
                }
                let excess = marks[0].len().abs_diff(marks[1].len()) as u64;
                for ((part, marks), shared) in next.value.iter_mut().zip(marks).zip(&shared) {
                    let mut factor = ring.pow_u64(shared, excess);
                    for mark in marks {
                        for point in &kernel {
                            factor = ring.mul(&factor, &cross(ring, point, mark));
                        }
                    }
                    *part = ring.mul(part, &ring.pow_u64(&factor, *exponent));
                }
            },
        );
        if need_curve {
            next.marks.clone_from(marks);
            ring.vectorize(
                #[inline(always)]
                || {
                    let (mut plus, mut minus) = (ring.one(), ring.one());
                    for point in &kernel {
                        plus = ring.mul(&plus, &ring.add_lazy(&point.x, &point.z));
                        minus = ring.mul(&minus, &ring.sub_lazy(&point.x, &point.z));
                    }
                    next.curve = odd_codomain(ring, domain.edwards.each_ref(), [&plus, &minus]);
                    let [above, below] = &mut next.marks;
                    for points in [points, &mut above[..], &mut below[..]] {
                        for point in points {
                            *point = image(ring, &kernel, point);
                        }
                    }
                },
            );
        }
        next
    }
}
