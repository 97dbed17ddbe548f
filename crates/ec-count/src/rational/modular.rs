//! Kernels from the roots of Φ_ℓ(j, Y), for an odd ℓ other than the characteristic.

use ec_weierstrass::Curve;
use ff_ext::{Field, Poly, PolyRing, UBig, control::Control};
use modpoly::{Fibre, Job};

use super::{Kernel, NO_KERNEL, Step, singular::Singular, taylor};
use crate::{Error, elkies, sea};

/// The rational kernels, or only those that lead to `target`. There is no answer if p < 4ℓ and
/// even their lift does not save Elkies' formulas at some root. An eigenvalue needs p > 3.
pub(super) fn kernels<F: Field>(
    curve: &Curve<F>,
    &Step { level, eigenvalue }: &Step,
    target: Option<&F::Elem>,
    control: &Control,
) -> Result<Option<Vec<Kernel<F>>>, Error> {
    let (f, j) = (curve.field(), curve.j_invariant());
    let (polys, job) = (PolyRing::new(f.clone()), Job::new(level).control(control.clone()));
    let fibre = job.fibre(f, &j)?;
    let mut roots = match target {
        None => polys.roots_with(fibre.polynomial(), control)?,
        Some(root) => {
            let zeros = taylor(f, fibre.polynomial(), root).take_while(|c| f.is_zero(c));
            vec![(root.clone(), zeros.count())]
        }
    };
    roots.retain(|&(_, multiplicity)| multiplicity > 0);

    // The short model has the abscissa x + b₂/12.
    let (model, shift) = match f.div(&curve.b_invariants()[0], &f.int(12)) {
        Some(shift) => {
            let over = |c, n| f.div(c, &f.int(n)).expect("p > 3");
            let [c4, c6] = curve.c_invariants();
            (Curve::short(f.clone(), over(&c4, -48), over(&c6, -864))?, shift)
        }
        None => (curve.clone(), f.zero()),
    };
    let Some(found) = above(&model, level, &job, &fibre, &roots, control)? else { return Ok(None) };
    let (count, mut kernels) = (found.iter().flatten().count() as u64, Vec::new());
    for ((root, _), found) in roots.iter().zip(found) {
        for kernel in found {
            if let Some(wanted) = eigenvalue
                && sea::eigenvalue_of_kernel(&model, level as usize, &kernel, control)? as u64
                    != wanted
            {
                continue;
            }
            let polynomial = if f.is_zero(&shift) {
                kernel
            } else {
                polys.poly(taylor(f, &kernel, &shift).collect())
            };
            kernels.push(Kernel { polynomial, root: Some(root.clone()) });
        }
    }
    // Frobenius acts on the ℓ + 1 subgroups as a Möbius map.
    if target.is_none() && count > 2 && count != level + 1 {
        return Err(NO_KERNEL);
    }
    Ok(Some(kernels))
}

/// The kernels that lead to each root, on a curve that is short if p > 3.
fn above<F: Field>(
    curve: &Curve<F>,
    level: u64,
    job: &Job,
    fibre: &Fibre<F>,
    roots: &[(F::Elem, usize)],
    control: &Control,
) -> Result<Option<Vec<Vec<Poly<F>>>>, Error> {
    let (f, j, [.., a, b]) = (curve.field(), curve.j_invariant(), curve.coefficients());
    let mut singular = Singular::new(f, [a, b], &j, level, job, fibre.polynomial());
    let (stage, mut kernels) = (control.stage("kernels", roots.len()), Vec::new());
    for (root, multiplicity) in roots {
        let is_plain = *multiplicity == 1 && *f.characteristic() > UBig::from(level);
        let branch = if is_plain { fibre.branch(root) } else { None };
        kernels.push(
            match branch.and_then(|branch| elkies::kernel(f, [a, b], level, root, &branch)) {
                Some(kernel) => vec![kernel],
                None if *f.characteristic() < UBig::from(4 * level) => {
                    stage.finish()?;
                    return elkies::lifted::kernels(curve, level, roots, control);
                }
                None => singular.kernels(root, *multiplicity)?,
            },
        );
        stage.advance(1)?;
    }
    Ok(Some(kernels))
}
