//! The end of a count on a curve that turns out to have complex multiplication.

use std::collections::BTreeSet;

use dashu_int::UBig;
use ec_weierstrass::{Curve, frobenius::cm_traces};
use ff_ext::{Field, control::Control, factor_u64};

use crate::{Error, count::MISFIT};

/// The order of an ordinary curve whose field of endomorphisms has an integer of norm ℓ² outside Z.
///
/// That integer has a trace s below 2ℓ, so the field is Q(√(s² − 4ℓ²)). Each of these few fields
/// leaves at most six orders, and points rule out all but the true one.
pub(super) fn order<F: Field>(
    curve: &Curve<F>,
    level: usize,
    control: &Control,
) -> Result<UBig, Error> {
    let (field, twice) = (curve.field(), 2 * level as u64);
    let fields: BTreeSet<_> = (0..twice).map(|s| fundamental(twice * twice - s * s)).collect();
    let (middle, mut orders) = (field.order() + 1u8, Vec::new());
    for d in fields {
        control.check()?;
        orders.extend(cm_traces(field, d).iter().flat_map(|t| [&middle - t, &middle + t]));
    }
    curve.order_among(&orders, control)?.ok_or(MISFIT)
}

/// The d for which −d is the discriminant of Q(√−n).
fn fundamental(n: u64) -> u32 {
    let core: u64 = factor_u64(n).iter().map(|&(p, e)| p.pow(e as u32 % 2)).product();
    u32::try_from(if core % 4 == 3 { core } else { 4 * core }).expect("the levels are small")
}
