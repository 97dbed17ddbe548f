//! Arithmetic on x-coordinates alone, for any Weierstrass equation in any characteristic.
//!
//! The doubling is that of Silverman, "The Arithmetic of Elliptic Curves", III.2.3. The sum extends
//! that of Brier and Joye, "Weierstraß elliptic curves and side-channel attacks", from short
//! equations. The ladder is that of Montgomery, "Speeding the Pollard and elliptic curve methods of
//! factorization".

use dashu_int::{UBig, ops::BitTest};
use ff_ext::Field;

use crate::{Curve, XPoint};

/// The x-line. Every element of the field is the x of a point on the curve or on its quadratic
/// twist, and these operations serve both. They invert nothing.
impl<F: Field> Curve<F> {
    /// `x(2P)`.
    pub fn x_double(&self, p: &XPoint<F::Elem>) -> XPoint<F::Elem> {
        // (x⁴ − b₄x² − 2b₆x − b₈) / (4x³ + b₂x² + 2b₄x + b₆)
        let (f, [b2, b4, b6, b8]) = (self.field(), self.b_invariants());
        let (xx, zz, xz) = (f.square(&p.x), f.square(&p.z), f.mul(&p.x, &p.z));
        let (b4zz, b6zz) = (f.mul(b4, &zz), f.mul(b6, &zz));
        let tail = f.sum_of_products(&f.double(&xz), &b6zz, &f.mul(b8, &zz), &zz);
        let mut inner = f.double(&f.add(&f.double(&xx), &b4zz));
        if !f.is_zero(b2) {
            inner = f.add(&inner, &f.mul(b2, &xz));
        }
        XPoint {
            x: f.sub(&f.mul(&xx, &f.sub(&xx, &b4zz)), &tail),
            z: f.sum_of_products(&xz, &inner, &b6zz, &zz),
        }
    }

    /// `x(P + Q)`, given `x(P − Q)`. No points are excepted.
    pub fn x_add(
        &self,
        p: &XPoint<F::Elem>,
        q: &XPoint<F::Elem>,
        difference: &XPoint<F::Elem>,
    ) -> XPoint<F::Elem> {
        let (f, [b2, b4, b6, _]) = (self.field(), self.b_invariants());
        if f.is_zero(&difference.z) {
            return self.x_double(p);
        }
        // x(P + Q) + x(P − Q) = ((x₁ + x₂)(2x₁x₂ + b₄) + b₂x₁x₂ + b₆) / (x₁ − x₂)²
        let (xx, zz) = (f.mul(&p.x, &q.x), f.mul(&p.z, &q.z));
        let (left, right) = (f.mul(&p.x, &q.z), f.mul(&q.x, &p.z));
        let first = f.add(&f.double(&xx), &f.mul(b4, &zz));
        let second =
            if f.is_zero(b2) { f.mul(b6, &zz) } else { f.sum_of_products(b2, &xx, b6, &zz) };
        let top = f.sum_of_products(&f.add(&left, &right), &first, &zz, &second);
        let bottom = f.square(&f.sub(&left, &right));
        if f.is_one(&difference.z) {
            return XPoint { x: f.sub(&top, &f.mul(&difference.x, &bottom)), z: bottom };
        }
        XPoint {
            x: f.difference_of_products(&difference.z, &top, &difference.x, &bottom),
            z: f.mul(&difference.z, &bottom),
        }
    }

    /// `x(nP)`, by Montgomery's ladder.
    pub fn x_mul(&self, p: &XPoint<F::Elem>, n: &UBig) -> XPoint<F::Elem> {
        if n.is_zero() {
            return XPoint::infinity(self.field());
        }
        let (mut low, mut high) = (p.clone(), self.x_double(p));
        for bit in (0..n.bit_len() - 1).rev() {
            let sum = self.x_add(&low, &high, p);
            (low, high) = match n.bit(bit) {
                true => (sum, self.x_double(&high)),
                false => (self.x_double(&low), sum),
            };
        }
        low
    }
}
