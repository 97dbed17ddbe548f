//! The twist with a given number of points.

use dashu_int::UBig;
use ec_weierstrass::{__shared::with_counted_order, Curve};
use ff_ext::{Arithmetic, Element, Field, Gf, GfElem, Ring, SeededRng, control::Control};

use crate::{Error, check::MISFIT};

/// The first twist with this j and this `order`, which is one of the `orders` of all of them. It
/// knows its order.
pub(super) fn of_order(
    field: &Gf,
    j: &GfElem,
    order: &UBig,
    orders: &[UBig],
    control: &Control,
) -> Result<Curve<Gf>, Error> {
    let (mut rng, control) = (SeededRng::new(control.seed() ^ 1), &control.silent());
    for curve in twists(&Curve::from_j(field.clone(), j), orders.len())? {
        // One point rules out nearly every other twist.
        let point = curve.random_point_with(&mut rng, control)?;
        if curve.mul_with(&point, order, control)?.is_infinity()
            && curve.order_among(orders, control)?.ok_or(MISFIT)? == *order
        {
            return Ok(with_counted_order(curve, order.clone()));
        }
    }
    Err(MISFIT)
}

/// The twists of a curve with n automorphisms, each by the least c in its class modulo n-th powers.
fn twists(curve: &Curve<Gf>, n: usize) -> Result<Vec<Curve<Gf>>, Error> {
    let field = curve.field();
    if *field.order() < UBig::from(5u8) {
        return Ok(curve.twists());
    }
    let [.., a4, a6] = curve.coefficients();
    let (exponent, mut characters) = ((field.order() - 1u8) / n, Vec::new());
    let mut twists = Vec::new();
    for c in field.elements().skip(1) {
        let character = field.pow(&c, &exponent);
        if characters.contains(&character) {
            continue;
        }
        characters.push(character);
        let [c, a4, a6] = Element::borrowed(field, [&c, a4, a6]);
        let (a4, a6) = if n == 2 { (c * c * a4, c * c * c * a6) } else { (c * a4, c * a6) };
        twists.push(Curve::short(field.clone(), a4.into_value(), a6.into_value())?);
        if twists.len() == n {
            break;
        }
    }
    Ok(twists)
}
