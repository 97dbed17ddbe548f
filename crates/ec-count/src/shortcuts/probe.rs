//! A quick way to rule out a trace.

use dashu_int::UBig;
use ec_weierstrass::{Curve, XPoint};
use ff_ext::{Arithmetic, Field, Gf, GfElem, Ring, SeededRng};

/// The x of a point P on the curve or its twist, and that of (q + 1)P, which is ±tP on either.
pub(super) struct Probe<'a> {
    curve: &'a Curve<Gf>,
    point: XPoint<GfElem>,
    multiple: XPoint<GfElem>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(curve: &'a Curve<Gf>) -> Self {
        let f = curve.field();
        let point = XPoint { x: f.random(&mut SeededRng::new(0)), z: f.one() };
        let multiple = curve.x_mul(&point, &(f.order() + 1u8));
        Self { curve, point, multiple }
    }

    /// False only if the trace is not ±`trace`.
    pub(super) fn allows(&self, trace: &UBig) -> bool {
        let (f, other) = (self.curve.field(), self.curve.x_mul(&self.point, trace));
        f.mul(&other.x, &self.multiple.z) == f.mul(&other.z, &self.multiple.x)
    }
}
