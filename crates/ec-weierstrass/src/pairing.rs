//! The Weil pairing, by Miller's algorithm.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::Field;

use crate::{
    Curve, Error, Point,
    jacobian::{Jacobian, Sum},
};

impl<F: Field> Curve<F> {
    /// The Weil pairing `eₙ(P, Q)`, with the sign convention of PARI.
    ///
    /// It is 1 if the points are equal or dependent, or one is the identity. Their orders may be
    /// proper divisors of n, and the characteristic may divide n.
    ///
    /// # Errors
    /// If a point is not on the curve, n is 0, or n does not kill both points.
    pub fn weil_pairing(&self, p: &Point<F>, q: &Point<F>, n: &UBig) -> Result<F::Elem, Error> {
        let f = self.field();
        let (Some([a, b]), Some([c, d])) = (self.miller(p, q, n)?, self.miller(q, p, n)?) else {
            return Ok(f.one());
        };
        // Miller's lines meet the curve in multiples of one point only, so a zero shows that the
        // other point is such a multiple.
        let [a, b, c, d] = self.variables([&a, &b, &c, &d]);
        let (top, bottom) = (a * d, b * c);
        if top.is_zero() || bottom.is_zero() {
            return Ok(f.one());
        }
        let ratio = top / bottom;
        Ok(if n.bit(0) { -ratio } else { ratio }.into_value())
    }

    /// The value at Q, as a fraction, of the monic function with divisor `n(P) − n(O)`; none if a
    /// point is the identity.
    fn miller(&self, p: &Point<F>, q: &Point<F>, n: &UBig) -> Result<Option<[F::Elem; 2]>, Error> {
        self.require(p)?;
        let (f, law) = (self.field(), self.law());
        if n.is_zero() {
            return Err(Error::NotTorsion);
        }
        let (Some((xp, yp)), Some((xq, yq))) = (p.coordinates(), q.coordinates()) else {
            return if self.mul(p, n).is_infinity() { Ok(None) } else { Err(Error::NotTorsion) };
        };
        // Multiplies by the line through the summands, over the vertical through their sum.
        let step = |value: &mut [F::Elem; 2], from: &Jacobian<F::Elem>, sum: Sum<F::Elem>| {
            let to = sum.point;
            let factor = if f.is_zero(&to.z) {
                let zz = f.square(&from.z);
                [f.sub(&f.mul(xq, &zz), &from.x), zz]
            } else {
                let zz = f.square(&to.z);
                let vertical = f.sub(&f.mul(xq, &zz), &to.x);
                let line = f.difference_of_products(yq, &f.mul(&zz, &to.z), &sum.slope, &vertical);
                [f.add(&line, &law.reflect(&to)), f.mul(&vertical, &to.z)]
            };
            *value = [f.mul(&value[0], &factor[0]), f.mul(&value[1], &factor[1])];
            to
        };
        let (mut value, mut multiple) = ([f.one(), f.one()], law.lift(xp, yp));
        for bit in (0..n.bit_len() - 1).rev() {
            value = value.map(|part| f.square(&part));
            if !f.is_zero(&multiple.z) {
                multiple = step(&mut value, &multiple, law.tangent(&multiple));
            }
            if n.bit(bit) {
                multiple = match f.is_zero(&multiple.z) {
                    true => law.lift(xp, yp),
                    false => step(&mut value, &multiple, law.line(&multiple, xp, yp)),
                };
            }
        }
        if f.is_zero(&multiple.z) { Ok(Some(value)) } else { Err(Error::NotTorsion) }
    }
}
