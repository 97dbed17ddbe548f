//! The Weil and Tate pairings, by Miller's algorithm (Miller, "The Weil pairing, and its efficient
//! calculation").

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

    /// The reduced Tate pairing, an n-th root of unity: PARI's `elltatepairing` to the power
    /// (q − 1)/n.
    ///
    /// n must kill P. Q is any point, a multiple of P included, and counts modulo n times a point.
    ///
    /// # Errors
    /// If a point is not on the curve, n is 0 or does not kill P, or n does not divide q − 1.
    pub fn tate_pairing(&self, p: &Point<F>, q: &Point<F>, n: &UBig) -> Result<F::Elem, Error> {
        self.require(q)?;
        let (f, fraction) = (self.field(), self.miller(p, q, n)?);
        let units = f.order() - 1u8;
        if !(&units % n).is_zero() {
            return Err(Error::NoRootsOfUnity);
        }
        let (Some([top, bottom]), Some(at)) = (fraction, q.coordinates()) else {
            return Ok(f.one());
        };
        let value = f.div(&top, &bottom).filter(|value| !f.is_zero(value));
        Ok(f.pow(&value.unwrap_or_else(|| self.miller_leading(p, at, n)), &(units / n)))
    }

    /// The leading coefficient of Miller's function at a point where its lines may vanish. Its
    /// order there is 0 or n, so the choice of the local parameter costs only an n-th power.
    ///
    /// That parameter is `x − x(Q)`, or `y − y(Q)` if Q has order 2.
    fn miller_leading(&self, p: &Point<F>, (xq, yq): (&F::Elem, &F::Elem), n: &UBig) -> F::Elem {
        let (f, [a1, a2, a3, a4, _]) = (self.field(), self.a());
        // The slope of the tangent, as a fraction.
        let tangent = |x: &F::Elem, y: &F::Elem| {
            let [x, y] = self.variables([x, y]);
            [((3 * x + a2 + a2) * x + a4 - a1 * y).into_value(), (y + y + a1 * x + a3).into_value()]
        };
        let divide = |a: &F::Elem, b: &F::Elem| f.div(a, b).expect("no leading coefficient is 0");
        let [rise_at_q, run_at_q] = tangent(xq, yq);
        let vertical = |x: &F::Elem| match (x == xq, f.is_zero(&run_at_q)) {
            (false, _) => f.sub(xq, x),
            (true, false) => f.one(),
            (true, true) => divide(&f.one(), &rise_at_q),
        };
        // The sum, and the line through the summands over the vertical through the sum.
        let step = |a: &Point<F>, b: &Point<F>| {
            let sum = self.add(a, b);
            let (Some((xa, ya)), Some((xb, yb))) = (a.coordinates(), b.coordinates()) else {
                return (sum, f.one());
            };
            let Some(x) = sum.x() else { return (sum, vertical(xa)) };
            let [rise, run] = if a == b { tangent(xa, ya) } else { [f.sub(yb, ya), f.sub(xb, xa)] };
            let line = f.sub(&f.sub(yq, ya), &f.mul(&divide(&rise, &run), &f.sub(xq, xa)));
            let factor = match (f.is_zero(&line), f.is_zero(&run_at_q)) {
                (false, _) => divide(&line, &vertical(x)),
                (true, true) => divide(&f.one(), &vertical(x)),
                // The line times its mirror image is minus the product of the three verticals.
                (true, false) => divide(&f.mul(&vertical(xa), &vertical(xb)), &run_at_q),
            };
            (sum, factor)
        };
        let (mut value, mut multiple) = (f.one(), p.clone());
        for bit in (0..n.bit_len() - 1).rev() {
            let (twice, factor) = step(&multiple, &multiple);
            (multiple, value) = (twice, f.mul(&f.square(&value), &factor));
            if n.bit(bit) {
                let (sum, factor) = step(&multiple, p);
                (multiple, value) = (sum, f.mul(&value, &factor));
            }
        }
        value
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
