//! Cyclic isogenies of any degree, as chains of prime steps that never turn back.

use dashu_int::{IBig, ops::RemEuclid};
use ec_weierstrass::{Curve, Isogeny};
use ff_ext::{Field, control::Control, factor_u64};

use super::{RationalIsogenies, Step};
use crate::{Error, limits};

impl RationalIsogenies {
    #[inline(never)]
    pub(super) fn chains<F: Field>(
        &self,
        curve: &Curve<F>,
        target: Option<&F::Elem>,
        control: &Control,
    ) -> Result<Vec<Isogeny<F>>, Error> {
        let factors = factor_u64(self.degree).into_iter();
        let levels: Vec<_> = factors.flat_map(|(l, e)| std::iter::repeat_n(l, e)).collect();
        let step = |level: u64| {
            let residue = |value: &IBig| value.rem_euclid(IBig::from(level)) % level;
            Step { level, eigenvalue: self.eigenvalue.as_ref().map(residue) }
        };
        match levels[..] {
            [] => return Err(Error::DegreeNotPrime(self.degree)),
            [.., largest] if largest > limits::ISOGENY_DEGREE => {
                let what = "largest prime factor of the degree";
                return Err(Error::Limit { what, limit: limits::ISOGENY_DEGREE });
            }
            [level] => return step(level).isogenies(curve, target, control),
            _ => {}
        }
        // Each chain is kept with its last step.
        let mut chains = vec![(Isogeny::identity(curve), Isogeny::identity(curve))];
        for (done, &level) in levels.iter().enumerate() {
            let target = target.filter(|_| done + 1 == levels.len());
            let stage = control.stage("isogenies", chains.len());
            for (chain, last) in std::mem::take(&mut chains) {
                let mut nexts =
                    step(level).isogenies(chain.codomain(), target, &control.silent())?;
                remove_dual(&mut nexts, &last)?;
                for next in nexts {
                    chains.push((chain.then(&next)?, next));
                }
                if chains.len() > limits::CHAINS {
                    let what = "number of isogenies (an eigenvalue or a walk picks one)";
                    return Err(Error::Limit { what, limit: limits::CHAINS as u64 });
                }
                stage.advance(1)?;
            }
        }
        Ok(chains.into_iter().map(|(chain, _)| chain).collect())
    }
}

/// Removes the isogeny that undoes `last`, from those of one prime degree that begin where it ends.
///
/// # Errors
/// Those of [`Isogeny::dual`], which is only needed if one of them leads back to the same j.
pub fn remove_dual<F: Field>(nexts: &mut Vec<Isogeny<F>>, last: &Isogeny<F>) -> Result<(), Error> {
    let (j, degree) = (last.domain().j_invariant(), last.degree());
    if nexts.iter().any(|next| next.degree() == degree && next.codomain().j_invariant() == j) {
        let back = last.dual()?.kernel_polynomial()?;
        nexts.retain(|next| next.kernel_polynomial().as_ref() != Ok(&back));
    }
    Ok(())
}
