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
use quadratic_order::Discriminant;

pub(crate) use self::invariant::{Shape, shape};
use self::{invariant::ClassInvariant, walk::Walk};
use super::{forms, product::RealPolynomial};
use crate::{Control, Error, ground::memory};

/// Bits carried beyond the bound on the coefficients.
const GUARD_BITS: usize = 88;

/// The coefficients of W_D, constant first.
pub(crate) fn polynomial(
    discriminant: &Discriminant,
    control: &Control,
) -> Result<Vec<IBig>, Error> {
    let invariant = ClassInvariant::new(discriminant);
    let forms = invariant.forms();
    let degree: usize = forms.iter().map(forms::classes).sum();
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
