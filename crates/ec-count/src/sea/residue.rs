//! What one small prime tells of the trace.

use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Field, Poly, PolyRing, QuotientRing, control::Control};

use super::{cubic, cycle::Cycle, eigenvalue, frobenius};
use crate::{Error, elkies};

/// The trace is one of `residues` modulo `modulus`. Several residues are closed under negation.
#[derive(Clone, Debug)]
pub(super) struct Congruence {
    pub(super) modulus: usize,
    pub(super) residues: Vec<usize>,
}

/// What Φ_ℓ(j, Y) shows.
pub(super) enum Finding {
    Congruence(Congruence),
    /// The curve, or one that is ℓ-isogenous to it, has an endomorphism of degree ℓ² outside Z.
    Endomorphism,
}

/// dY/dX and d²Y/dX² at a simple root of Φ(j, Y).
pub(super) type Branch<'a, E> = dyn Fn(&E) -> Option<[E; 2]> + 'a;

/// The trace of a short curve modulo 2, or modulo 4 if it is even.
pub(super) fn at_two<F: Field>(curve: &Curve<F>, control: &Control) -> Result<Congruence, Error> {
    let (field, cubic) = (curve.field(), cubic(curve));
    let (polys, ring) = (PolyRing::new(field.clone()), QuotientRing::new(field.clone(), &cubic)?);
    let (image, _) = frobenius::powers(&ring, None, control)?;
    let order = match polys.gcd(&cubic, &ring.sub(&image, &ring.x())).coefficients() {
        [_] => return Ok(Congruence { modulus: 2, residues: vec![1] }),
        // The one point of order 2 is a double exactly if the slope of the cubic is a square there.
        [root, _] => {
            let slope = polys.evaluate(&polys.derivative(&cubic), &field.neg(root));
            if field.is_square(&slope) { 0 } else { 2 }
        }
        _ => 0,
    };
    Ok(Congruence { modulus: 4, residues: vec![(field.order() % 4usize + 5 - order) % 4] })
}

/// The trace modulo an odd prime ℓ ≠ p, from `phi` = Φ_ℓ(j, Y), for an ordinary short curve whose j
/// is not 0 or 1728.
///
/// Of the ℓ + 1 isogenies only the two horizontal ones can share a codomain, and both are rational.
/// So Φ has a root exactly if there is a rational kernel, and without one it is square-free.
///
/// Elkies' formulas fail just where two isogenies from the curve, or from the codomain, lead to the
/// same j, or where the codomain has j = 0 or 1728. Each of these shows an endomorphism.
pub(super) fn at_odd_prime<F: Field>(
    curve: &Curve<F>,
    level: usize,
    phi: &Poly<F>,
    branch: &Branch<'_, F::Elem>,
    control: &Control,
) -> Result<Finding, Error> {
    let (field, q) = (curve.field(), curve.field().order() % level);
    let ring = QuotientRing::new(field.clone(), phi)?;
    let (image, _) = frobenius::powers(&ring, None, control)?;
    let rational = PolyRing::new(field.clone()).gcd(phi, &ring.sub(&image, &ring.x()));
    let root = match rational.coefficients() {
        [_] => return atkin(&ring, image, level, q, control).map(Finding::Congruence),
        [c, _] => Some(field.neg(c)),
        [c, b, _] => field.solve_quadratic(b, &field.neg(c)),
        // Frobenius is a scalar on the ℓ-torsion, so ℓ² divides t² − 4q.
        all if all.len() == level + 2 => {
            let (square, q) = (level * level, field.order() % (level * level));
            return Ok(Finding::Congruence(with_discriminant(square, q, &|d| d == 0)));
        }
        _ => None,
    };
    let [.., a, b] = curve.coefficients();
    let kernel =
        root.and_then(|root| elkies::kernel(field, [a, b], level as u64, &root, &branch(&root)?));
    let Some(kernel) = kernel else { return Ok(Finding::Endomorphism) };
    let lambda = eigenvalue::of_kernel(curve, level, &kernel, control)?;
    let other = (1..level).find(|mu| mu * lambda % level == q).expect("λ and q are units");
    Ok(Finding::Congruence(Congruence { modulus: level, residues: vec![(lambda + other) % level] }))
}

/// Without a rational kernel, Frobenius has the same order on the roots of Φ as in PGL₂(F_ℓ)
/// (Schoof, "Counting points on elliptic curves over finite fields", section 6).
fn atkin<F: Field>(
    ring: &QuotientRing<F>,
    image: Poly<F>,
    level: usize,
    q: usize,
    control: &Control,
) -> Result<Congruence, Error> {
    let is_square = squares(level);
    let all = with_discriminant(level, q, &|discriminant| !is_square[discriminant]).residues;
    let positive = all.into_iter().take_while(|&t| t <= level / 2);
    let mut traces: Vec<_> = positive.map(|t| (t, projective_order(t, q, level))).collect();
    // The greatest order is what is left when the others are ruled out.
    let greatest = traces.iter().map(|entry| entry.1).max().expect("there are such matrices");
    if let Some(bound) = traces.iter().map(|entry| entry.1).filter(|&r| r < greatest).max() {
        let order = Cycle::new(ring, image, bound, control)?.order(bound)?.unwrap_or(greatest);
        traces.retain(|entry| entry.1 == order);
    }
    let mut residues: Vec<_> = traces.iter().flat_map(|&(t, _)| [t, (level - t) % level]).collect();
    residues.dedup();
    match residues.is_empty() {
        true => Err(Error::CheckFailed("no trace fits the factors of the modular polynomial")),
        false => Ok(Congruence { modulus: level, residues }),
    }
}

/// The least power of a matrix of trace t and determinant q that is a scalar: the first zero of the
/// Lucas sequence U(t, q).
fn projective_order(t: usize, q: usize, level: usize) -> usize {
    let [t, minus_q, level] = [t, level - q, level].map(|n| n as u64);
    let next = |&(a, b): &(u64, u64)| (b != 0).then(|| (b, (t * b + minus_q * a) % level));
    std::iter::successors(Some((0, 1)), next).count()
}

/// The traces t for which t² − 4q passes a test.
fn with_discriminant(level: usize, q: usize, test: &dyn Fn(usize) -> bool) -> Congruence {
    let residues = (0..level).filter(|t| test((t * t + 4 * (level - q)) % level)).collect();
    Congruence { modulus: level, residues }
}

fn squares(level: usize) -> Vec<bool> {
    let mut is_square = vec![false; level];
    (0..=level / 2).for_each(|k| is_square[k * k % level] = true);
    is_square
}
