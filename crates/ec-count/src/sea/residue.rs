//! What one small prime tells of the trace.

use dashu_int::UBig;
use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Field, Poly, PolyRing, QuotientRing, control::Control};

use super::{
    cubic,
    cycle::{self, Cycle},
    eigenvalue, frobenius,
    levels::Value,
};
use crate::{Error, elkies};

/// The trace is one of `residues` modulo `modulus`. Several residues are closed under negation.
#[derive(Clone, Debug)]
pub(super) struct Congruence {
    pub(super) modulus: usize,
    pub(super) residues: Vec<usize>,
}

impl Congruence {
    /// The one that says nothing.
    pub(super) fn empty() -> Self {
        Self { modulus: 1, residues: vec![0] }
    }

    /// t = λ + q/λ, for units λ and q below the modulus.
    pub(super) fn of_eigenvalue(modulus: usize, lambda: usize, q: usize) -> Self {
        let other = (1..modulus).find(|mu| mu * lambda % modulus == q).expect("λ and q are units");
        Self { modulus, residues: vec![(lambda + other) % modulus] }
    }

    /// Whether it shows two eigenvalues, if the modulus is an odd prime.
    pub(super) fn splits(&self, q: &UBig) -> bool {
        let (m, q) = (self.modulus, q % self.modulus);
        matches!(self.residues[..], [t] if (1..m).filter(|x| (x * x + q) % m == t * x % m).count() == 2)
    }
}

/// What a set of residues is worth to a count.
#[derive(Clone, Copy)]
pub(super) struct Worth {
    /// A bit of the trace, in products modulo Φ.
    pub(super) products: f64,
    /// Each bit in the size of a set takes the place of one that tells 1/`dearest` bits.
    pub(super) dearest: f64,
}

/// What Φ_ℓ(j, Y) shows.
pub(super) enum Finding {
    Congruence(Congruence),
    /// The curve, or one that is ℓ-isogenous to it, has an endomorphism of degree ℓ² outside Z.
    Endomorphism,
}

/// The ring modulo a polynomial, the image of its variable under Frobenius, and the product of its
/// distinct linear factors.
type RationalPart<F> = (QuotientRing<F>, Poly<F>, Poly<F>);

pub(super) fn rational_part<F: Field>(
    field: &F,
    polynomial: &Poly<F>,
    control: &Control,
) -> Result<RationalPart<F>, Error> {
    let ring = QuotientRing::new(field.clone(), polynomial)?;
    let (image, _) = frobenius::powers(&ring, None, control)?;
    let rational = PolyRing::new(field.clone()).gcd(polynomial, &ring.sub(&image, &ring.x()));
    Ok((ring, image, rational))
}

/// The polynomial of the kernel that leads a short curve to this root, where Elkies' formulas hold.
pub(super) fn kernel<F: Field>(
    curve: &Curve<F>,
    level: usize,
    phi: &Value<F>,
    root: Option<F::Elem>,
    control: &Control,
) -> Result<Option<Poly<F>>, Error> {
    let (field, [.., a, b]) = (curve.field(), curve.coefficients());
    let Some((root, branch)) = root.and_then(|root| phi.quotient(root)) else {
        return Ok(None);
    };
    if *field.characteristic() > UBig::from(level) {
        return Ok(elkies::kernel(field, [a, b], level as u64, &root, &branch));
    }
    let kernels = elkies::lifted::kernels(curve, level as u64, &[(root, 1)], control)?;
    Ok(kernels.into_iter().flatten().flatten().next())
}

/// The trace of a short curve modulo 2, or modulo 4 if it is even.
pub(super) fn at_two<F: Field>(curve: &Curve<F>, control: &Control) -> Result<Congruence, Error> {
    let (field, cubic) = (curve.field(), cubic(curve));
    let polys = PolyRing::new(field.clone());
    let order = match rational_part(field, &cubic, control)?.2.coefficients() {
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
    phi: &Value<F>,
    worth: Worth,
    control: &Control,
) -> Result<Finding, Error> {
    let (field, q) = (curve.field(), curve.field().order() % level);
    let (ring, image, rational) = rational_part(field, phi.polynomial(), control)?;
    let root = match rational.coefficients() {
        [_] => return atkin(&ring, image, level, q, worth, control).map(Finding::Congruence),
        [c, _] => Some(field.neg(c)),
        [c, b, _] => field
            .solve_quadratic(b, &field.neg(c))
            .filter(|root| !phi.have_one_quotient([root, &field.neg(&field.add(b, root))])),
        // Frobenius is a scalar on the ℓ-torsion, so ℓ² divides t² − 4q.
        all if all.len() == level + 2 => {
            let (square, q) = (level * level, field.order() % (level * level));
            return Ok(Finding::Congruence(with_discriminant(square, q, &|d| d == 0)));
        }
        _ => None,
    };
    let Some(kernel) = kernel(curve, level, phi, root, control)? else {
        return Ok(Finding::Endomorphism);
    };
    let lambda = eigenvalue::of_kernel(curve, level, &kernel, control)?;
    Ok(Finding::Congruence(Congruence::of_eigenvalue(level, lambda, q)))
}

/// Without a rational kernel, Frobenius has the same order on the roots of Φ as in PGL₂(F_ℓ)
/// (Schoof, "Counting points on elliptic curves over finite fields", section 6).
fn atkin<F: Field>(
    ring: &QuotientRing<F>,
    image: Poly<F>,
    level: usize,
    q: usize,
    worth: Worth,
    control: &Control,
) -> Result<Congruence, Error> {
    let is_square = squares(level);
    let all = with_discriminant(level, q, &|discriminant| !is_square[discriminant]).residues;
    let positive = all.into_iter().take_while(|&t| t <= level / 2);
    let mut traces: Vec<_> = positive.map(|t| (t, projective_order(t, q, level))).collect();
    let bound = best_bound(traces.iter().map(|entry| entry.1).collect(), level, worth);
    if bound > 1 {
        let order = Cycle::new(ring, image, bound, control)?.order(bound)?;
        traces.retain(|entry| order.map_or(entry.1 > bound, |order| entry.1 == order));
    }
    let mut residues: Vec<_> = traces.iter().flat_map(|&(t, _)| [t, (level - t) % level]).collect();
    residues.dedup();
    match residues.is_empty() {
        true => Err(Error::CheckFailed("no trace fits the factors of the modular polynomial")),
        false => Ok(Congruence { modulus: level, residues }),
    }
}

/// How far it pays to look for the order, which is any one of these, each for a pair ±t. A large order
/// leaves so many traces that the match has no use for them.
fn best_bound(mut orders: Vec<usize>, level: usize, Worth { products, dearest }: Worth) -> usize {
    orders.sort_unstable();
    let gain = |pairs: usize| {
        let bits = (level as f64).log2() - ((2 * pairs) as f64).log2() / dearest;
        if pairs == 0 { 0.0 } else { products * bits.max(0.0) * pairs as f64 / orders.len() as f64 }
    };
    let (mut best, mut found, mut left) = ((1, gain(orders.len())), 0.0, orders.len());
    for same in orders.chunk_by(PartialEq::eq) {
        (found, left) = (found + gain(same.len()), left - same.len());
        let net = found + gain(left) - cycle::products(level, same[0]);
        if net > best.1 {
            best = (same[0], net);
        }
    }
    best.0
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
