//! Algorithm 1 from a supersingular j-invariant.

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{ExtensionField, Field, Fp64, FpBig, Poly, Prime, Quadratic, control::Control};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use crate::{Error, Options, XTorsion, degree::check_level};

/// The curve over F_p² with this supersingular j-invariant on which Frobenius is −p, so that its
/// group is (Z/(p + 1))². Its order is attached.
///
/// # Errors
/// If the field is not F_p², or j is ordinary.
pub fn supersingular_curve<F: Field>(field: &F, j: &F::Elem) -> Result<Curve<F>, Error> {
    Ok(model(field, j, &Control::new())?.with_order((field.characteristic() + 1u8).sqr())?)
}

/// [`supersingular_curve`] without the order.
pub(crate) fn model<F: Field>(
    field: &F,
    j: &F::Elem,
    control: &Control,
) -> Result<Curve<F>, Error> {
    if field.degree() != 2 {
        return Err(Error::NotQuadratic(field.degree()));
    }
    let curve = Curve::from_j(field.clone(), j);
    if !curve.is_supersingular_with(control)? {
        return Err(Error::Ordinary);
    }
    // For j in F_p, 0 and 1728 among them, the model has trace 0 over F_p.
    if field.frobenius(j, 1) == *j {
        return Ok(curve);
    }
    // Otherwise Frobenius is ±p, and only the 2-torsion is killed by both p + 1 and p − 1.
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut points = std::iter::repeat_with(|| curve.random_point(&mut rng));
    let point = points.find(|p| !curve.double(p).is_infinity()).expect("the draws never end");
    let is_minus_p = curve.mul(&point, &(field.characteristic() + 1u8)).is_infinity();
    Ok(if is_minus_p { curve } else { curve.quadratic_twist() })
}

/// Algorithm 1 in one call: Φ_ℓ(X, j) for a supersingular j in any finite field.
///
/// The result does not depend on `rng`.
///
/// # Errors
/// If j is ordinary, or as for [`XTorsion::new`].
pub fn modular_polynomial_at<F: Field, G: Rng + ?Sized>(
    field: &F,
    j: &F::Elem,
    level: u64,
    options: &Options,
    rng: &mut G,
) -> Result<Poly<F>, Error> {
    modular_polynomial_at_with(field, j, level, options, rng, &Control::new())
}

/// [`modular_polynomial_at`], with progress and cancellation.
///
/// # Errors
/// As for [`modular_polynomial_at`], or [`Error::Cancelled`].
pub fn modular_polynomial_at_with<F: Field, G: Rng + ?Sized>(
    field: &F,
    j: &F::Elem,
    level: u64,
    options: &Options,
    rng: &mut G,
    control: &Control,
) -> Result<Poly<F>, Error> {
    check_level(level, field.characteristic())?;
    let conjugate = field.frobenius(j, 1);
    if field.frobenius(&conjugate, 1) != *j {
        return Err(Error::Ordinary);
    }
    let lower_terms = match conjugate == *j {
        true => vec![field.neg(j)],
        false => vec![field.mul(j, &conjugate), field.neg(&field.add(j, &conjugate))],
    };
    let minimal: Vec<_> = lower_terms.iter().map(|c| field.index(c)).chain([UBig::ONE]).collect();
    let mut rng = ChaCha8Rng::seed_from_u64(rng.next_u64());
    let pairs =
        at_root(&Prime::characteristic_of(field), &minimal, level, options, &mut rng, control)?;
    let lift = |n: &UBig| field.reduce(n.as_ibig());
    let coefficients = pairs.iter().map(|[a, b]| field.add(&lift(a), &field.mul(&lift(b), j)));
    Ok(Poly::new(field, coefficients.collect()))
}

/// The coefficients `a + bj` of Φ_ℓ(X, j), for a root j of `minimal`, which has degree 1 or 2.
fn at_root(
    p: &Prime,
    minimal: &[UBig],
    level: u64,
    options: &Options,
    rng: &mut ChaCha8Rng,
    control: &Control,
) -> Result<Vec<[UBig; 2]>, Error> {
    fn over<B: Field>(
        base: B,
        minimal: &[UBig],
        level: u64,
        options: &Options,
        rng: &mut ChaCha8Rng,
        control: &Control,
    ) -> Result<Vec<[UBig; 2]>, Error> {
        let minimal = Poly::new(&base, minimal.iter().map(|c| base.reduce(c.as_ibig())).collect());
        let (j, field) = if let [constant, _] = minimal.coefficients() {
            ([base.neg(constant), base.zero()], Quadratic::new(base))
        } else {
            ([base.zero(), base.one()], Quadratic::with_modulus(base, &minimal)?)
        };
        let phi = XTorsion::new_with(&field, &j, level, options, rng, control)?
            .modular_polynomial_with(control)?;
        Ok(phi
            .into_coefficients()
            .iter()
            .map(|c| c.each_ref().map(|c| field.base().index(c)))
            .collect())
    }
    match p.to_u64().and_then(|p| Fp64::new(p).ok()) {
        Some(base) => over(base, minimal, level, options, rng, control),
        None => over(FpBig::new(p), minimal, level, options, rng, control),
    }
}
