//! Weber's class polynomials W_D, from complex approximations of their roots.

mod invariant;
mod point;
mod series;
#[cfg(test)]
mod tests;

use ff_ext::IBig;

pub(crate) use self::invariant::{Shape, shape};
use self::{
    invariant::ClassInvariant,
    point::Point,
    series::{Estimate, Series},
};
use super::{
    forms::{self, Form},
    product::RealPolynomial,
};
use crate::{
    Control, Error,
    ground::{memory, parallel},
};

/// The largest |D| accepted.
pub(crate) const MAX_SIZE: u64 = 100_000_000_000;

/// Bits carried beyond the bound on the coefficients.
const GUARD_BITS: usize = 96;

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
    let bits = |form: &Form| {
        let point = Point::in_system(form, invariant.function).reduced();
        let bits = Estimate::new(invariant.m, &point).conjugate(&invariant, false).log2_modulus;
        form.classes() as f64 * (bits.max(0.0) + (1.0 + (-bits.abs()).exp2()).log2())
    };
    let precision = forms.iter().map(bits).sum::<f64>() as usize + GUARD_BITS;
    let degree: usize = forms.iter().map(Form::classes).sum();
    memory::require(3.0 * degree as f64 * precision as f64, "")?;
    let series = Series::new(invariant.m, precision, control)?;
    let stage = control.stage("singular moduli", forms.len());
    let factor = |form: &Form| {
        let point = Point::in_system(form, invariant.function);
        let value = series.value(&point.reduced(), control)?;
        let negated = invariant.is_negated_by(point.a);
        let root = invariant.conjugate(&value, negated, &series.root_two, precision);
        stage.advance(1)?;
        Ok(RealPolynomial::with_root(&root, form.classes() == 2, precision))
    };
    let factors = parallel::try_map::<_, _, Error>(&forms, factor)?;
    let stage = control.stage("product", RealPolynomial::product_steps(factors.len()));
    RealPolynomial::product(factors, precision, &stage)?
        .round()
        .filter(|coefficients| coefficients.last() == Some(&IBig::ONE))
        .ok_or(Error::CheckFailed("a coefficient of the class polynomial is not near an integer"))
}
