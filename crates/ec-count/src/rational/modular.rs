//! Kernels from the roots of Φ_ℓ(j, Y), for an odd ℓ below the characteristic.

use ec_weierstrass::Curve;
use ff_ext::{Field, PolyRing, UBig, control::Control};
use modpoly::Job;

use super::{Kernel, NO_KERNEL, Step, singular::Singular, taylor};
use crate::{Error, elkies, sea};

/// The rational kernels, or only those that lead to `target`. There is no answer if p < 4ℓ and
/// Elkies' formulas fail at some root.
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
    let over = |c, n| f.div(c, &f.int(n)).expect("p > ℓ ≥ 3");
    let [c4, c6] = curve.c_invariants();
    let (a, b, shift) = (over(&c4, -48), over(&c6, -864), over(&curve.b_invariants()[0], 12));

    let mut singular = Singular::new(f, [&a, &b], &j, level, &job, fibre.polynomial());
    let (stage, mut kernels) = (control.stage("kernels", roots.len()), Vec::new());
    let mut count = 0;
    for (root, multiplicity) in roots {
        let branch = if multiplicity == 1 { fibre.branch(&root) } else { None };
        let found =
            match branch.and_then(|branch| elkies::kernel(f, [&a, &b], level, &root, &branch)) {
                Some(kernel) => vec![kernel],
                None if *f.characteristic() < UBig::from(4 * level) => return Ok(None),
                None => singular.kernels(&root, multiplicity)?,
            };
        count += found.len() as u64;
        for short in &found {
            if let Some(wanted) = eigenvalue {
                let model = Curve::short(f.clone(), a.clone(), b.clone())?;
                if sea::eigenvalue_of_kernel(&model, level as usize, short, control)? as u64
                    != wanted
                {
                    continue;
                }
            }
            let polynomial = polys.poly(taylor(f, short, &shift).collect());
            kernels.push(Kernel { polynomial, root: Some(root.clone()) });
        }
        stage.advance(1)?;
    }
    // Frobenius acts on the ℓ + 1 subgroups as a Möbius map.
    if target.is_none() && count > 2 && count != level + 1 {
        return Err(NO_KERNEL);
    }
    Ok(Some(kernels))
}
