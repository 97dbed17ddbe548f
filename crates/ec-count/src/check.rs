//! The test of a number of points on the curve's own points, with which every method ends.

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{Field, control::Control};

use crate::Error;

pub(crate) const MISFIT: Error = Error::CheckFailed("the count does not fit the curve's points");

/// The order, once it has killed a point of the curve, and its complement one of the twist.
pub(crate) fn checked<F: Field>(
    curve: &Curve<F>,
    order: UBig,
    control: &Control,
) -> Result<UBig, Error> {
    curve.order_among(&[order], &control.silent())?.ok_or(MISFIT)
}

/// The [`checked`] order of a curve whose trace is known up to sign.
pub(crate) fn signed<F: Field>(
    curve: &Curve<F>,
    trace: &UBig,
    control: &Control,
) -> Result<UBig, Error> {
    let middle = curve.field().order() + 1u8;
    if *trace > middle {
        return Err(MISFIT);
    }
    curve.order_among(&[&middle - trace, middle + trace], &control.silent())?.ok_or(MISFIT)
}
