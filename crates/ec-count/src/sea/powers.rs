//! The trace modulo a power of a small prime that splits, from a cycle of isogenies (Couveignes and
//! Morain, "Schoof's algorithm and isogeny cycles").
//!
//! Each curve on the cycle has two rational isogenies of degree ℓ. Those that never turn back compose
//! to one with a cyclic kernel, which Frobenius multiplies by some λ, and t = λ + q/λ.

use ec_weierstrass::{Curve, Isogeny};
use ff_ext::{Arithmetic, Field, Gf, PolyRing, control::Control};

use super::{
    eigenvalue::{self, NO_KERNEL},
    levels::{Levels, Value},
    residue::{self, Congruence},
    schedule::Power,
};
use crate::Error;

/// For a short curve with two rational kernels at which Elkies' formulas hold. The modulus is a lower
/// power if they fail further along.
pub(super) fn congruence(
    curve: &Curve<Gf>,
    levels: &Levels<Gf>,
    Power { prime, exponent }: Power,
    control: &Control,
) -> Result<Congruence, Error> {
    let (field, polys) = (curve.field(), PolyRing::new(curve.field().clone()));
    let phi = levels.whole(prime, control)?;
    let (mut chains, mut previous) = (vec![Isogeny::identity(curve)], None);
    while chains.len() <= exponent as usize {
        let chain = &chains[chains.len() - 1];
        let (end, j) = (chain.codomain(), chain.codomain().j_invariant());
        let value = Value::of(phi.clone(), &j);
        let (_, _, rational) = residue::rational_part(field, value.polynomial(), control)?;
        let root = match (rational.coefficients(), &previous) {
            ([c, b, _], None) => field.solve_quadratic(b, &field.neg(c)),
            ([_, b, _], Some(previous)) => Some(field.neg(&field.add(b, previous))),
            _ => None,
        };
        let Some(kernel) = residue::kernel(end, prime, &value, root, control)? else {
            break;
        };
        let step = Isogeny::from_kernel_polynomial(end, &kernel).map_err(|_| NO_KERNEL)?;
        chains.push(chain.then(&step)?);
        previous = Some(j);
    }
    let [_, first, ..] = &chains[..] else { return Ok(Congruence::empty()) };
    let mut lambda = eigenvalue::of_kernel(curve, prime, &first.kernel_polynomial()?, control)?;
    let modulus = prime.pow(chains.len() as u32 - 1);
    if let [_, .., below, whole] = &chains[..] {
        let (generators, _) =
            polys.div_rem(&whole.kernel_polynomial()?, &below.kernel_polynomial()?)?;
        let lifted = eigenvalue::up_to_sign(curve, modulus, &generators, control)?;
        lambda = [lifted, modulus - lifted]
            .into_iter()
            .find(|k| k % prime == lambda)
            .ok_or(NO_KERNEL)?;
    }
    Ok(Congruence::of_eigenvalue(modulus, lambda, field.order() % modulus))
}
