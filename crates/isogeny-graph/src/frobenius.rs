//! The order Z[π], which is the same for a curve and for its quadratic twist.

use dashu_int::{IBig, UBig, ops::UnsignedAbs};
use ec_count::Counter;
use ec_weierstrass::Curve;
use ff_ext::{Field, Gf, GfElem, Ring, control::Control, is_prime_u64, kronecker};

use crate::{Error, neighbours::is_special};

/// The order that is attached to a curve, or else a count.
pub(crate) fn order(curve: &Curve<Gf>, control: &Control) -> Result<UBig, Error> {
    let count = || Counter::new().control(control.clone()).count(curve);
    Ok(curve.known_order().cloned().map_or_else(count, Ok)?)
}

/// The numbers of points of all the curves with this j, which is 0 or 1728.
fn special_orders(field: &Gf, j: &GfElem, control: &Control) -> Result<Vec<UBig>, Error> {
    Curve::from_j(field.clone(), j).twists().iter().map(|twist| order(twist, control)).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Frobenius {
    /// |t|.
    pub(crate) trace: UBig,
    /// 4q − t².
    pub(crate) size: UBig,
    p: UBig,
}

impl Frobenius {
    pub(crate) fn new(field: &Gf, order: &UBig) -> Self {
        let trace = (IBig::from(field.order() + 1u8) - order).unsigned_abs();
        Self { size: field.order() * 4u8 - trace.sqr(), trace, p: field.characteristic().clone() }
    }

    pub(crate) fn of_curve(curve: &Curve<Gf>, control: &Control) -> Result<Self, Error> {
        Ok(Self::new(curve.field(), &order(curve, control)?))
    }

    /// One for each twist, perhaps with repeats.
    pub(crate) fn of_j(field: &Gf, j: &GfElem, control: &Control) -> Result<Vec<Self>, Error> {
        let orders = match is_special(field, j) {
            true => special_orders(field, j, control)?,
            false => vec![order(&Curve::from_j(field.clone(), j), control)?],
        };
        Ok(orders.iter().map(|order| Self::new(field, order)).collect())
    }

    pub(crate) fn is_ordinary(&self) -> bool {
        !(&self.trace % &self.p).is_zero()
    }

    /// For an ordinary curve, the exponent of ℓ in the conductor of Z[π], which is the height of the
    /// volcano, and Kronecker's symbol at ℓ on its crater.
    pub(crate) fn at(&self, prime: &UBig) -> (usize, i32) {
        let (mut size, mut height, square) = (self.size.clone(), 0, prime.sqr());
        while (&size % &square).is_zero() && matches!(&size / &square % 4u8, 0 | 3) {
            (size, height) = (size / &square, height + 1);
        }
        (height, kronecker(-IBig::from(size), prime))
    }

    /// For an ordinary curve, the primes whose isogenies exist and keep the endomorphism ring.
    pub(crate) fn horizontal_primes(&self) -> impl Iterator<Item = u64> {
        (2..).filter(|&l| is_prime_u64(l) && self.p != UBig::from(l)).filter(|&l| {
            let (height, symbol) = self.at(&l.into());
            height == 0 && symbol >= 0
        })
    }

    /// The twists of j = 0 and 1728 have other traces, and their volcanoes all meet in that j. This
    /// keeps those of its neighbours that have this trace.
    pub(crate) fn keep_own(
        &self,
        field: &Gf,
        j: &GfElem,
        neighbours: Vec<GfElem>,
        control: &Control,
    ) -> Result<Vec<GfElem>, Error> {
        if !is_special(field, j) {
            return Ok(neighbours);
        }
        let (orders, mut own) = (special_orders(field, j, &control.silent())?, Vec::new());
        for same in neighbours.chunk_by(|a, b| a == b) {
            let order =
                Curve::from_j(field.clone(), &same[0]).order_among(&orders, &control.silent())?;
            if same[0] == *j || order.is_some_and(|order| Self::new(field, &order) == *self) {
                own.extend_from_slice(same);
            }
        }
        Ok(own)
    }
}
