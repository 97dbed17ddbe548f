//! The end of a count on a curve that turns out to have complex multiplication.

use std::collections::HashSet;

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{Field, Prime, control::Control};
use quadratic_order::{Discriminant, cornacchia};

use crate::{Error, check::MISFIT};

/// The order of an ordinary curve whose field of endomorphisms has an integer of norm ℓ² outside Z.
///
/// That integer has a trace s below 2ℓ, so the field is Q(√(s² − 4ℓ²)). Each of these few fields
/// leaves at most six orders, and points rule out all but the true one.
pub(super) fn order<F: Field>(
    curve: &Curve<F>,
    level: usize,
    control: &Control,
) -> Result<UBig, Error> {
    let (field, twice) = (curve.field(), 2 * level as i64);
    let (p, middle) = (Prime::characteristic_of(field), field.order() + 1u8);
    let (mut fields, mut orders) = (HashSet::new(), Vec::new());
    for s in 0..twice {
        control.check()?;
        let order = Discriminant::new(s * s - twice * twice).expect("s is below 2ℓ");
        let (maximal, _) = order.fundamental().expect("every word can be factored");
        if fields.insert(maximal.clone()) {
            let solutions = cornacchia(&maximal, &p, field.degree()).unwrap_or_default();
            orders.extend(solutions.iter().flat_map(|(t, _)| [&middle - t, &middle + t]));
        }
    }
    curve.order_among(&orders, control)?.ok_or(MISFIT)
}
