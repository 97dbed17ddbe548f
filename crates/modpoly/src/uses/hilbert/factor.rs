//! One factor of a class polynomial, for whoever needs just one curve.

use ff_ext::Field;

use super::ClassPolynomial;
use crate::{
    Error,
    class::forms,
    cm::{self, Plan, Saving, Tower},
};

/// The way to a root of H_D through the best invariant and a subgroup. It is the same on every machine.
pub struct Factor<'a> {
    request: &'a ClassPolynomial,
    plan: Plan,
}

impl<'a> Factor<'a> {
    /// For the discriminant, the work directory and the control of `request`. Weber's function may serve only if
    /// `weber_splits` over the field, and a subgroup only if it `may_split`. There may be no function at all.
    ///
    /// # Errors
    /// If the discriminant is none or too large, or the work is cancelled.
    pub fn new(
        request: &'a ClassPolynomial,
        weber_splits: bool,
        may_split: bool,
    ) -> Result<Option<Self>, Error> {
        let (discriminant, control) =
            (forms::discriminant(&request.discriminant)?, &request.settings.seeded_control());
        let class_number = forms::class_number(&discriminant, control)?;
        let Some(function) = cm::best_function(&discriminant, weber_splits, class_number) else {
            return Ok(None);
        };
        cm::require_memory(&function, class_number, request.modulus.as_ref())?;
        match Plan::new(function, may_split, control) {
            Err(Error::InvalidArgument(_)) => Ok(None),
            plan => Ok(Some(Self { request, plan: plan? })),
        }
    }

    /// The polynomials over a prime field in which H_D splits; or for a shard, nothing.
    ///
    /// # Errors
    /// As for [`ClassPolynomial::compute`].
    pub fn tower<F: Field>(
        &self,
        field: &F,
        shard: Option<(usize, usize)>,
    ) -> Result<Option<Tower<F>>, Error> {
        let control = self.request.full_control(&self.request.settings.seeded_control());
        self.plan.tower(field, Saving { workdir: self.request.workdir.as_deref(), shard }, &control)
    }

    /// A j that goes with a root of the second of those.
    ///
    /// # Errors
    /// If there is none, which is a fault.
    pub fn j<F: Field>(&self, field: &F, root: &F::Elem) -> Result<F::Elem, Error> {
        self.plan.function.j(field, root)?.ok_or(Error::CheckFailed("a class invariant has no j"))
    }
}
