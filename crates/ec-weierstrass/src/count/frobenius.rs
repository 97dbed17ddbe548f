//! Frobenius as a quadratic integer.

use dashu_int::{IBig, UBig, ops::UnsignedAbs};
use ff_ext::{Field, Gf, Prime, Ring};
use quadratic_order::{Discriminant, cornacchia};

use crate::Curve;

/// The trace of the `degree`-th power of an endomorphism with this trace and norm.
pub fn trace_of_power(trace: &IBig, norm: &UBig, degree: usize) -> IBig {
    if degree == 0 {
        return IBig::from(2);
    }
    // The traces of the k-th and (k + 1)-th powers, and the norm of the k-th.
    let (mut low, mut high, mut power) = (IBig::from(2), trace.clone(), IBig::ONE);
    for bit in (0..=degree.ilog2()).rev() {
        let middle = &low * &high - trace * &power;
        (low, high, power) = if degree >> bit & 1 == 1 {
            let next = &power * norm;
            (middle, &high * &high - &next * 2, power * next)
        } else {
            (&low * &low - &power * 2, middle, &power * &power)
        };
    }
    low
}

/// Up to sign, the trace over `field` of [`Curve::from_j`], and so of every curve with this j
/// unless it is 0 or 1728. Only the subfield that j generates is counted in: `count` is given a
/// curve over that, and returns its number of points.
///
/// ```
/// use ec_weierstrass::ff_ext::{Arithmetic, Gf, Prime};
/// use ec_weierstrass::{Curve, frobenius::trace_from_subfield};
///
/// let field = Gf::new(&Prime::new(11u8)?, 3)?;
/// let trace = trace_from_subfield(&field, &field.int(2), Curve::order)?;
/// assert_eq!(trace, Curve::from_j(field.clone(), &field.int(2)).trace()?.into_parts().1);
/// # Ok::<(), ec_weierstrass::Error>(())
/// ```
///
/// # Errors
/// Those of `count`, or if the subfield is above the [limits](ff_ext::limits) of a [`Gf`].
pub fn trace_from_subfield<F: Field, E: From<ff_ext::Error>>(
    field: &F,
    j: &F::Elem,
    count: impl FnOnce(&Curve<Gf>) -> Result<UBig, E>,
) -> Result<UBig, E> {
    signed_trace_from_subfield(field, j, count).map(UnsignedAbs::unsigned_abs)
}

/// [`trace_from_subfield`], with the sign that [`Curve::from_j`] has.
pub(super) fn signed_trace_from_subfield<F: Field, E: From<ff_ext::Error>>(
    field: &F,
    j: &F::Elem,
    count: impl FnOnce(&Curve<Gf>) -> Result<UBig, E>,
) -> Result<IBig, E> {
    let subfield =
        Gf::with_modulus(&Prime::characteristic_of(field), &field.minimal_polynomial(j))?;
    let order = count(&Curve::from_j(subfield.clone(), &subfield.generator()))?;
    let trace = IBig::from(subfield.order() + 1u8) - order;
    Ok(trace_of_power(&trace, subfield.order(), field.degree() / subfield.degree()))
}

/// q + 1 − t.
pub(super) fn order_with_trace(q: &UBig, trace: &IBig) -> UBig {
    (q + 1u8 - trace).unsigned_abs()
}

/// A solution `(t, v)` of `t² + dv² = 4q` with t prime to p, if there is one and −d is a
/// discriminant.
///
/// An ordinary curve over the field whose endomorphism ring has discriminant −d has the trace ±t,
/// unless d is 3 or 4, where further units give further solutions.
///
/// ```
/// use ec_weierstrass::{ff_ext::Fp64, frobenius::norm_equation};
///
/// assert_eq!(norm_equation(&Fp64::new(11)?, 7), Some((4u8.into(), 2u8.into())));
/// # Ok::<(), ec_weierstrass::ff_ext::Error>(())
/// ```
pub fn norm_equation<F: Field>(field: &F, d: u32) -> Option<(UBig, UBig)> {
    norm_solutions(field, d).into_iter().next()
}

/// All such solutions. Up to sign, their t are the traces of the ordinary curves over the field
/// whose endomorphism ring holds the order of discriminant −d.
pub(super) fn norm_solutions<F: Field>(field: &F, d: u32) -> Vec<(UBig, UBig)> {
    let Ok(discriminant) = Discriminant::new(-i64::from(d)) else { return Vec::new() };
    cornacchia(&discriminant, &Prime::characteristic_of(field), field.degree()).unwrap_or_default()
}

/// For d = 3 and 4 the choice among the solutions is part of the released behaviour.
#[test]
fn the_norm_equation_gives_the_solution_of_euclids_algorithm() {
    for (p, degree, d, expected) in [
        (7u16, 1, 3, Some((5u16, 1u16))),
        (13, 1, 3, Some((7, 1))),
        (7, 3, 3, Some((37, 1))),
        (1009, 1, 3, Some((62, 8))),
        (13, 1, 4, Some((6, 2))),
        (5, 3, 4, Some((22, 2))),
        (1009, 1, 4, Some((56, 15))),
        (2, 5, 7, Some((11, 1))),
        (3, 3, 23, Some((4, 2))),
        (13, 1, 23, None),
        (7, 2, 7, None),
        (5, 2, 3, None),
        (5, 1, 5, None),
        (5, 1, 0, None),
    ] {
        let field = Gf::new(&Prime::new(p).unwrap(), degree).unwrap();
        assert_eq!(norm_equation(&field, d), expected.map(|(t, v)| (t.into(), v.into())));
    }
}
