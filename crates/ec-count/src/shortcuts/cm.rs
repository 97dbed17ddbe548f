//! Complex multiplication by a small discriminant −d: Frobenius solves t² + dv² = 4q (Schoof,
//! "Counting points on elliptic curves over finite fields", section 4).

use dashu_int::{IBig, UBig};
use ec_weierstrass::frobenius::norm_equation;
use ff_ext::{Arithmetic, Gf, GfElem, PolyRing, Ring, control::Control};

use crate::{Error, limits::bits};

/// The d of class number 1 with their j-invariants, but for 0 and 1728.
const CLASS_NUMBER_ONE: [(u32, i64); 11] = [
    (7, -3375),
    (8, 8000),
    (11, -32768),
    (12, 54000),
    (16, 287_496),
    (19, -884_736),
    (27, -12_288_000),
    (28, 16_581_375),
    (43, -884_736_000),
    (67, -147_197_952_000),
    (163, -262_537_412_640_768_000),
];

/// The trace up to sign, if j is one of those. It must generate the field.
pub(super) fn of_class_number_one(field: &Gf, j: &GfElem) -> Option<UBig> {
    let &(d, _) = CLASS_NUMBER_ONE.iter().find(|entry| field.int(entry.1) == *j)?;
    // Where p does not split, the curve is supersingular (Deuring; see Lang, "Elliptic Functions",
    // chapter 13, Theorem 12).
    Some(norm_equation(field, d).map_or(UBig::ZERO, |(t, _)| t))
}

/// The trace up to sign of an ordinary curve, if j is a root of a small class polynomial.
///
/// A discriminant costs a square root, and now and then half a point multiplication. Their number
/// grows with the field, so that together they stay near a hundredth of a count.
pub(super) fn of_small_discriminant(
    field: &Gf,
    j: &GfElem,
    allows: &dyn Fn(&UBig) -> bool,
    control: &Control,
) -> Result<Option<UBig>, Error> {
    let ring = PolyRing::new(field.clone());
    let is_new = |d: &u32| matches!(d % 4, 0 | 3) && CLASS_NUMBER_ONE.iter().all(|e| e.0 != *d);
    for d in (15..=(bits(field).pow(2) / 1024) as u32).filter(is_new) {
        control.check()?;
        let Some((t, _)) = norm_equation(field, d).filter(|(t, _)| allows(t)) else {
            continue;
        };
        let polynomial = modpoly::hilbert_class_polynomial(&-IBig::from(d))?;
        let polynomial = ring.poly(polynomial.iter().map(|c| field.reduce(c)).collect());
        if field.is_zero(&ring.evaluate(&polynomial, j)) {
            return Ok(Some(t));
        }
    }
    Ok(None)
}

#[test]
fn the_table_holds_the_roots_of_the_class_polynomials() {
    for (d, j) in CLASS_NUMBER_ONE {
        let polynomial = modpoly::hilbert_class_polynomial(&-IBig::from(d)).unwrap();
        assert_eq!(polynomial, [-j, 1].map(IBig::from));
    }
}
