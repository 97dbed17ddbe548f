//! Hilbert class polynomials, from complex approximations of their roots.
//!
//! # Precision
//!
//! On the fundamental domain |j(τ)| ≤ |1/q| + 2115. Let Mₖ be 1 more than this bound at the k-th
//! root. The absolute values of the coefficients sum to at most M = ∏ Mₖ, and an error of εMₖ in
//! each of the h roots, or a relative error of ε in each partial product, moves a coefficient by
//! about hεM at most. With numbers of P bits, ε < 2³⁰·2⁻ᴾ both for a root (see [`singular`]) and for
//! a partial product, and h < 2²⁰ within the limit on D. So P = log₂ M + 96 leaves every coefficient
//! within 2⁻⁴⁶ of its integer. One that is further than 2⁻³² fails the computation.

mod float;
mod forms;
mod product;
mod singular;
#[cfg(test)]
mod tests;
pub(crate) mod weber;

use ff_ext::IBig;

pub(crate) use self::forms::weighted_class_numbers;
use self::{forms::Form, product::RealPolynomial, singular::SingularModuli};
use crate::{
    Control, Error,
    ground::{memory, parallel},
};

/// The largest |D| accepted.
const MAX_DISCRIMINANT: u64 = 100_000_000;

/// Bits carried beyond the bound on the coefficients.
const GUARD_BITS: usize = 96;

/// The coefficients of H_D, constant first.
pub(crate) fn polynomial(discriminant: &IBig, control: &Control) -> Result<Vec<IBig>, Error> {
    let size = absolute_value(discriminant)?;
    let forms = forms::reduced(size);
    let height: f64 = forms.iter().map(|form| form.classes() as f64 * form.root_bits(size)).sum();
    let precision = height.ceil() as usize + GUARD_BITS;
    // The last product, with its operands and transforms, takes some 24 times the result's room.
    let degree: usize = forms.iter().map(Form::classes).sum();
    memory::require(3.0 * degree as f64 * precision as f64, "")?;
    from_forms(size, &forms, precision, control)
}

fn absolute_value(discriminant: &IBig) -> Result<u64, Error> {
    if *discriminant < -IBig::from(MAX_DISCRIMINANT) {
        let what = "absolute value of the discriminant";
        return Err(Error::Limit { what, limit: MAX_DISCRIMINANT });
    }
    match u64::try_from(-discriminant) {
        Ok(size) if size > 0 && matches!(size % 4, 0 | 3) => Ok(size),
        _ => Err(Error::NotDiscriminant(discriminant.clone())),
    }
}

fn from_forms(
    size: u64,
    forms: &[Form],
    precision: usize,
    control: &Control,
) -> Result<Vec<IBig>, Error> {
    let moduli = SingularModuli::new(size, precision, control)?;
    let stage = control.stage("singular moduli", forms.len());
    let factor = |form: &Form| {
        let root = moduli.j(form, control)?;
        stage.advance(1)?;
        Ok(RealPolynomial::with_root(&root, form.classes() == 2, precision))
    };
    let factors = parallel::try_map::<_, _, Error>(forms, factor)?;
    let stage = control.stage("product", RealPolynomial::product_steps(factors.len()));
    RealPolynomial::product(factors, precision, &stage)?
        .round()
        .filter(|coefficients| coefficients.last() == Some(&IBig::ONE))
        .ok_or(Error::CheckFailed("a coefficient of the class polynomial is not near an integer"))
}
