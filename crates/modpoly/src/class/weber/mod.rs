//! Weber's class polynomials W_D, from complex approximations of their roots.

mod equation;
mod invariant;
mod point;
mod series;
#[cfg(test)]
mod tests;
mod walk;

use ff_ext::IBig;
use quadratic_order::{Discriminant, Form};

pub(crate) use self::invariant::{ClassInvariant, Shape, shape};
use self::{point::Point, series::Series, walk::Walk};
use super::{
    product::RealPolynomial,
    roots::{self, Conjugates, Estimate, Evaluator},
};
use crate::{Control, Error};

/// The coefficients of W_D, constant first.
pub(crate) fn polynomial(
    discriminant: &Discriminant,
    control: &Control,
) -> Result<Vec<IBig>, Error> {
    let invariant = ClassInvariant::new(discriminant);
    let walk = Walk::new(invariant, &invariant.forms());
    let estimates = walk.steps.iter().map(|step| (walk.estimate(step), step.classes)).collect();
    let factors = |precision| {
        walk.map_roots(precision, control, |step, root| {
            RealPolynomial::with_root(&root, step.classes == 2, precision)
        })
    };
    roots::polynomial(estimates, &factors, control)
}

impl ClassInvariant {
    /// The reduced point of a class, and whether the root is minus what the value there gives.
    fn point(&self, form: &Form) -> (Point, bool) {
        let start = Point::in_system(form, self.function);
        (start.reduced(), self.is_negated_by(start.form.a()))
    }
}

impl Conjugates for ClassInvariant {
    fn order(&self) -> Discriminant {
        Discriminant::new(-4 * self.m as i64).expect("m is positive")
    }

    fn estimate(&self, form: &Form) -> Estimate {
        let (point, negated) = self.point(form);
        Estimate::new(self.m, &point).conjugate(self, negated)
    }

    fn evaluator<'a>(
        &'a self,
        precision: usize,
        control: &'a Control,
    ) -> Result<Evaluator<'a>, Error> {
        let series = Series::new(self.m, precision, control)?;
        Ok(Box::new(move |form, precision| {
            let (point, negated) = self.point(form);
            let value = series.value(&point, precision, control)?;
            Ok(self.conjugate(&value, negated, &series.root_two, precision))
        }))
    }
}
