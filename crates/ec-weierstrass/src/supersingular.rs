//! Telling supersingular curves from ordinary ones.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{
    Arithmetic, Field, Gf, Prime, Ring,
    control::{Cancelled, Control},
};

use crate::{Curve, fixed_rng, to_the_end};

/// The number of supersingular j-invariants in the prime characteristic `p`, which is taken on trust.
///
/// ```
/// assert_eq!(ec_weierstrass::supersingular_count(&1009u16.into()), 84u8.into());
/// ```
pub fn supersingular_count(p: &UBig) -> UBig {
    if *p < UBig::from(5u8) {
        return UBig::ONE;
    }
    // The last two terms are for j = 0 and j = 1728. See Silverman, "The Arithmetic of Elliptic
    // Curves", Theorem V.4.1.
    p / 12u8 + u8::from(p % 3u8 == 2) + u8::from(p % 4u8 == 3)
}

impl<F: Field> Curve<F> {
    /// Whether the curve has no point of order p over any extension.
    ///
    /// The answer is proven, counts no points, and takes at most about `1.5 log₂ p` square roots.
    pub fn is_supersingular(&self) -> bool {
        to_the_end(|control| self.is_supersingular_with(control))
    }

    /// [`is_supersingular`](Self::is_supersingular), with progress and cancellation.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn is_supersingular_with(&self, control: &Control) -> Result<bool, Cancelled> {
        let (f, j) = (self.field(), self.j_invariant());
        let p = f.characteristic();
        Ok(if self.has_characteristic(2) || self.has_characteristic(3) {
            f.is_zero(&j)
        } else if f.is_zero(&j) {
            p % 3u8 == 2
        } else if j == f.int(1728) {
            p % 4u8 == 3
        } else {
            // Over F_p² the 2-torsion is rational, so the discriminant is a square.
            let is_plausible = match f.degree() {
                1 => passes_one_point(self, control)?,
                2 => f.is_square(self.discriminant()) && passes_one_point(self, control)?,
                _ => f.frobenius(&j, 2) == j,
            };
            is_plausible
                && has_no_floor(&Prime::characteristic_of(f), &f.minimal_polynomial(&j), control)?
        })
    }
}

/// A test after Sutherland, "Identifying supersingular elliptic curves", for the j ≠ 0, 1728 in
/// F_p² that has this minimal polynomial.
///
/// A supersingular curve over F_p² with such a j has Frobenius ±p, so all isogenous curves have
/// their 2-torsion rational. An ordinary one lies on a volcano, and one of three paths that never
/// turn back goes straight down to its floor, where that fails. The two factors of
/// 4p² − t² = (2p − t)(2p + t) have the sum 4p, so 8 does not divide both, and the height is below
/// ½ log₂ 16p.
fn has_no_floor(prime: &Prime, minimal: &[UBig], control: &Control) -> Result<bool, Cancelled> {
    let (f, j) = match minimal {
        [constant, _] => Gf::new(prime, 2).map(|f| (f.clone(), f.reduce(&-constant.as_ibig()))),
        _ => Gf::with_modulus(prime, minimal).map(|f| (f.clone(), f.generator())),
    }
    .expect("a minimal polynomial is irreducible");
    let curve = Curve::from_j(f.clone(), &j);
    let roots = curve.polynomials().roots(&curve.sides()[1]).expect("the cubic is monic");
    if roots.len() < 3 {
        return Ok(false);
    }
    // A path is at y² = x(x + d)(x + e), about to divide by (0, 0).
    let gap = |k: usize, by: usize| f.sub(&roots[k].0, &roots[(k + by) % 3].0);
    let mut paths = [0, 1, 2].map(|k| (gap(k, 1), gap(k, 2)));
    let depth = f.characteristic().bit_len() / 2 + 4;
    let stage = control.stage("supersingularity test", depth);
    for _ in 0..depth {
        stage.advance(1)?;
        for (d, e) in &mut paths {
            // The quotient has the roots 0, which leads back, and d + e ± 2√de.
            let Some(root) = f.sqrt(&f.mul(d, e)) else {
                return stage.finish().map(|()| false);
            };
            let twice = f.double(&root);
            (*d, *e) = (f.add(&f.add(d, e), &twice), f.double(&twice));
        }
    }
    Ok(true)
}

/// Whether pP = ±P for one point, as on every supersingular curve over F_p or F_p² whose j is not 0 or
/// 1728. Nearly all ordinary curves fail here, in a fraction of the time of the first step of a path.
fn passes_one_point<F: Field>(curve: &Curve<F>, control: &Control) -> Result<bool, Cancelled> {
    let point = curve.random_point_with(&mut fixed_rng(), control)?;
    Ok(curve.mul_with(&point, curve.field().characteristic(), control)?.x() == point.x())
}
