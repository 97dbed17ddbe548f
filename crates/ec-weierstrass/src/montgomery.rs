//! The x-line of a Montgomery curve `Cy² = Cx³ + Ax² + Cx`, in odd characteristic.
//!
//! The doubling and the sum are those of Montgomery, "Speeding the Pollard and elliptic curve
//! methods of factorization", section 10.3.1.
//!
//! Nothing here compares or inverts elements, and everything is inlined, so the formulas run on
//! any [`Arithmetic`], vector lanes included. They serve the curve and its quadratic twist alike.
//! Branches depend on scalars only.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::Arithmetic;

/// A point up to sign, as the projective x-coordinate `(x : z)`; the identity has `z = 0`.
#[derive(Clone, Copy, Debug)]
pub struct XPoint<E> {
    /// The numerator.
    pub x: E,
    /// The denominator.
    pub z: E,
}

impl<E> XPoint<E> {
    /// The point `(x : 1)`.
    #[inline(always)]
    pub fn affine<R: Arithmetic<Elem = E>>(ring: &R, x: E) -> Self {
        Self { x, z: ring.one() }
    }

    /// The identity `(1 : 0)`.
    #[inline(always)]
    pub fn infinity<R: Arithmetic<Elem = E>>(ring: &R) -> Self {
        Self { x: ring.one(), z: ring.zero() }
    }
}

/// A Montgomery curve, as `(A + 2C : 4C)`.
#[derive(Clone, Copy, Debug)]
pub struct Curve<E> {
    /// `A + 2C`.
    pub a24: E,
    /// `4C`.
    pub c24: E,
}

impl<E> Curve<E> {
    /// The curve `y² = x³ + ax² + x`.
    #[inline(always)]
    pub fn new<R: Arithmetic<Elem = E>>(ring: &R, a: &E) -> Self {
        let two = ring.double(&ring.one());
        Self { a24: ring.add(a, &two), c24: ring.double(&two) }
    }

    /// The coefficient `A/C`, as numerator and denominator.
    #[inline(always)]
    pub fn coefficient<R: Arithmetic<Elem = E>>(&self, ring: &R) -> (E, E) {
        let half = ring.sub(&ring.double(&self.a24), &self.c24);
        (ring.double(&half), ring.add(&self.c24, &ring.zero()))
    }

    /// The j-invariant `256(A² − 3C²)³ / C⁴(A² − 4C²)`, as numerator and denominator.
    #[inline(always)]
    pub fn j_invariant<R: Arithmetic<Elem = E>>(&self, ring: &R) -> (E, E) {
        let (a, c) = self.coefficient(ring);
        let c2 = ring.square(&c);
        let minus_four = ring.sub(&ring.square(&a), &ring.double(&ring.double(&c2)));
        let minus_three = ring.add(&minus_four, &c2);
        let cube = ring.mul(&ring.square(&minus_three), &minus_three);
        (ring.mul(&ring.int(256), &cube), ring.mul(&ring.square(&c2), &minus_four))
    }
}

/// `2P`.
#[inline(always)]
pub fn double<R: Arithmetic>(
    ring: &R,
    curve: &Curve<R::Elem>,
    p: &XPoint<R::Elem>,
) -> XPoint<R::Elem> {
    let plus = ring.square(&ring.add_lazy(&p.x, &p.z));
    let minus = ring.square(&ring.sub_lazy(&p.x, &p.z));
    let four_xz = ring.sub_lazy(&plus, &minus);
    let scaled = ring.mul(&curve.c24, &minus);
    let factor = ring.add_lazy(&scaled, &ring.mul(&curve.a24, &four_xz));
    XPoint { x: ring.mul(&scaled, &plus), z: ring.mul(&factor, &four_xz) }
}

/// `P + Q`, given `P − Q`, which must be neither the identity nor the point `(0, 0)`.
#[inline(always)]
pub fn differential_add<R: Arithmetic>(
    ring: &R,
    p: &XPoint<R::Elem>,
    q: &XPoint<R::Elem>,
    difference: &XPoint<R::Elem>,
) -> XPoint<R::Elem> {
    let u = ring.mul(&ring.sub_lazy(&p.x, &p.z), &ring.add_lazy(&q.x, &q.z));
    let v = ring.mul(&ring.add_lazy(&p.x, &p.z), &ring.sub_lazy(&q.x, &q.z));
    XPoint {
        x: ring.mul(&difference.z, &ring.square(&ring.add_lazy(&u, &v))),
        z: ring.mul(&difference.x, &ring.square(&ring.sub_lazy(&u, &v))),
    }
}

/// The quotient by a subgroup of odd order ℓ: Vélu's formulas, in the form of Moody and Shumow,
/// "Analogues of Vélu's formulas for isogenies on alternate models of elliptic curves".
///
/// `powers` are `(A + 2C)ˡ` and `(A − 2C)ˡ`, which all subgroups of that order share. `products` are
/// `∏(x + z)` and `∏(x − z)` over one point of each pair ±Q in the subgroup. Each of the two pairs
/// matters only up to a common factor.
#[inline(always)]
pub fn odd_codomain<R: Arithmetic>(
    ring: &R,
    powers: [&R::Elem; 2],
    products: [&R::Elem; 2],
) -> Curve<R::Elem> {
    // The coefficients of the quotient in Edwards form.
    let a = ring.mul(powers[0], &ring.square(&ring.square(&ring.square(products[0]))));
    let d = ring.mul(powers[1], &ring.square(&ring.square(&ring.square(products[1]))));
    Curve { c24: ring.sub(&a, &d), a24: a }
}

/// `nP`, for a point that is neither the identity nor `(0, 0)`.
#[inline(always)]
pub fn ladder<R: Arithmetic>(
    ring: &R,
    curve: &Curve<R::Elem>,
    p: &XPoint<R::Elem>,
    n: u64,
) -> XPoint<R::Elem> {
    climb(ring, curve, p, (0..u64::BITS - n.leading_zeros()).rev().map(|bit| n >> bit & 1 == 1))
}

/// [`ladder`] for a scalar of any size.
#[inline(always)]
pub fn ladder_big<R: Arithmetic>(
    ring: &R,
    curve: &Curve<R::Elem>,
    p: &XPoint<R::Elem>,
    n: &UBig,
) -> XPoint<R::Elem> {
    climb(ring, curve, p, (0..n.bit_len()).rev().map(|bit| n.bit(bit)))
}

/// Keeps `(kP, (k + 1)P)` while the bits of k arrive, highest first.
#[inline(always)]
fn climb<R: Arithmetic>(
    ring: &R,
    curve: &Curve<R::Elem>,
    p: &XPoint<R::Elem>,
    mut bits: impl Iterator<Item = bool>,
) -> XPoint<R::Elem> {
    if bits.next().is_none() {
        return XPoint::infinity(ring);
    }
    let (mut low, mut high) = (p.clone(), double(ring, curve, p));
    for bit in bits {
        let sum = differential_add(ring, &low, &high, p);
        let twice = double(ring, curve, if bit { &high } else { &low });
        (low, high) = if bit { (sum, twice) } else { (twice, sum) };
    }
    low
}
