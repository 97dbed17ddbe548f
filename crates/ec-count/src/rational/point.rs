//! The isogeny for the eigenvalue 1 or −1, from a point of the curve or of its twist.

use dashu_int::UBig;
use ec_weierstrass::{Curve, Isogeny, XPoint};
use ff_ext::{Field, PolyRing, SeededRng, control::Control};

use super::{NO_KERNEL, Step, order};
use crate::Error;

/// Each draw lies on the right side and has a part of order ℓ with probability about ⅓ or more.
const DRAWS: usize = 512;

/// From this degree on, Φ costs more than to learn that a curve is supersingular, and so its order.
const WORTH_A_TEST: u64 = 100;

/// The one isogeny or none, if this route applies.
pub(super) fn isogenies<F: Field>(
    curve: &Curve<F>,
    &Step { level, eigenvalue }: &Step,
    control: &Control,
) -> Result<Option<Vec<Isogeny<F>>>, Error> {
    let (f, q) = (curve.field(), curve.field().order());
    // The other eigenvalue is ±q. If it is the same, the kernel need not be the only one.
    let applies = [Some(1), Some(level - 1)].contains(&eigenvalue) && q % level > 1;
    let is_counted = || {
        Ok::<_, Error>(
            curve.known_order().is_some()
                || level >= WORTH_A_TEST && curve.is_supersingular_with(control)?,
        )
    };
    if !applies || !is_counted()? {
        return Ok(None);
    }
    let (on_curve, order) = (eigenvalue == Some(1), order(curve, control)?);
    let mut cofactor: UBig = if on_curve { order } else { (q + 1u8) * 2u8 - order };
    let valuation = cofactor.remove(&level.into()).unwrap_or(0);
    if valuation == 0 {
        return Ok(Some(Vec::new()));
    }
    let (mut rng, two_torsion) = (SeededRng::new(control.seed()), curve.division_polynomial(2)?);
    let is_on_curve = |x: &F::Elem| match f.characteristic() % 2u8 {
        0 => curve.lift_x(x).is_some(),
        _ => f.is_square(&PolyRing::new(f.clone()).evaluate(&two_torsion, x)),
    };
    for _ in 0..DRAWS {
        control.check()?;
        let x = f.random(&mut rng);
        if is_on_curve(&x) != on_curve {
            continue;
        }
        let mut point = curve.x_mul(&XPoint::affine(f, x), &cofactor);
        for _ in 0..valuation {
            let next = curve.x_mul(&point, &level.into());
            if f.is_zero(&next.z)
                && let Some(x) = f.div(&point.x, &point.z)
            {
                return Ok(Some(vec![Isogeny::from_kernel_x(curve, &x, level)?]));
            }
            point = next;
        }
    }
    Err(NO_KERNEL)
}
