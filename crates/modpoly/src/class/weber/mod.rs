//! Weber's class polynomials W_D, from complex approximations of their roots.
//!
//! Let 2ᴮ be the bound of [`height`]. At P bits, each of the h < 2²² roots has a relative error
//! under 2¹⁰⁻ᴾ, and each of the h nodes of the product one under 2⁴⁻ᴾ. Together they move a
//! coefficient by under 2^(B + 40 − P), so P = B + 88 leaves it within 2⁻⁴⁸ of its integer. One that
//! is further than 2⁻³² fails the computation.

mod equation;
mod height;
mod invariant;
mod point;
mod series;
#[cfg(test)]
mod tests;
mod walk;

use ff_ext::IBig;

pub(crate) use self::invariant::{Shape, shape};
use self::{invariant::ClassInvariant, walk::Walk};
use super::{
    forms::{self, Form},
    product::RealPolynomial,
};
use crate::{Control, Error, ground::memory};

/// The largest |D| accepted.
pub(crate) const MAX_SIZE: u64 = 100_000_000_000;

/// Bits carried beyond the bound on the coefficients.
const GUARD_BITS: usize = 88;

/// |D|, if D is a discriminant within the limit.
pub(crate) fn size(discriminant: &IBig) -> Result<u64, Error> {
    if *discriminant < -IBig::from(MAX_SIZE) {
        return Err(Error::Limit { what: "absolute value of the discriminant", limit: MAX_SIZE });
    }
    match u64::try_from(-discriminant) {
        Ok(size) if size > 0 && matches!(size % 4, 0 | 3) => Ok(size),
        _ => Err(Error::NotDiscriminant(discriminant.clone())),
    }
}

/// The coefficients of W_D for D = −`size`, constant first.
pub(crate) fn polynomial(size: u64, control: &Control) -> Result<Vec<IBig>, Error> {
    let invariant = ClassInvariant::new(size);
    let forms = forms::reduced(4 * invariant.m);
    let degree: usize = forms.iter().map(Form::classes).sum();
    let walk = Walk::new(invariant, &forms);
    let estimates: Vec<_> =
        walk.steps.iter().map(|step| (walk.estimate(step), step.classes)).collect();
    let require = |precision: usize| memory::require(3.0 * degree as f64 * precision as f64, "");
    let least_precision = height::measure(&estimates).ceil() as usize + GUARD_BITS;
    require(least_precision)?;
    let places = height::spread(&estimates);
    let excess = height::excess(&arranged(estimates, &places), control)?;
    let precision = least_precision + excess.ceil() as usize;
    require(precision)?;
    let factors = walk.map_roots(precision, control, |step, root| {
        RealPolynomial::with_root(&root, step.classes == 2, precision)
    })?;
    let factors = arranged(factors, &places);
    let stage = control.stage("product", RealPolynomial::product_steps(factors.len()));
    RealPolynomial::product(factors, precision, &stage)?
        .round()
        .filter(|coefficients| coefficients.last() == Some(&IBig::ONE))
        .ok_or(Error::CheckFailed("a coefficient of the class polynomial is not near an integer"))
}

/// The `items` by ascending `places`.
fn arranged<T>(items: Vec<T>, places: &[u64]) -> Vec<T> {
    let mut placed: Vec<_> = places.iter().zip(items).collect();
    placed.sort_unstable_by_key(|(place, _)| **place);
    placed.into_iter().map(|(_, item)| item).collect()
}
