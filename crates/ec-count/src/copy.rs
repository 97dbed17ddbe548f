//! A curve over another representation of its field.

use ec_weierstrass::Curve;
use ff_ext::{Field, Gf, Ring};

use crate::Error;

/// The copy must have the same defining polynomial.
pub(crate) fn on_copy<F: Field>(curve: &Curve<Gf>, copy: &F) -> Result<Curve<F>, Error> {
    let convert = |a: &_| copy.from_coordinates(&curve.field().coordinates(a));
    Ok(curve.map_field(copy.clone(), convert)?)
}
