//! The number by which Frobenius multiplies the points of a rational kernel.
//!
//! The maps x(P) ↦ x(kP) are automorphisms of F_q[x]/(h), a cyclic group of order (ℓ − 1)/2, and
//! x ↦ x^q is one of them. So ±λ is a discrete logarithm.

use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Element, Field, Poly, PolyRing, QuotientRing, control::Control};

use super::{cubic, cycle::Cycle, frobenius};
use crate::Error;

const NO_KERNEL: Error = Error::CheckFailed("Elkies' polynomial is not that of a kernel");

/// λ in `1..level`, for a short curve and the polynomial of a kernel of odd prime order.
pub(crate) fn of_kernel<F: Field>(
    curve: &Curve<F>,
    level: usize,
    kernel: &Poly<F>,
    control: &Control,
) -> Result<usize, Error> {
    let (field, cubic) = (curve.field(), cubic(curve));
    let (ring, half) = (QuotientRing::new(field.clone(), kernel)?, level / 2);
    let needs_y = level % 4 == 1;
    let (x_image, y_ratio) = match half {
        1 => (ring.x(), None),
        _ => frobenius::powers(&ring, needs_y.then_some(&cubic), control)?,
    };

    let (mut lambda, mut y_multiple) = (1, None);
    if x_image != ring.x() {
        let multipliers = multipliers(level);
        let sigma = x_of_multiple(curve, &ring, multipliers[1])?;
        let mut cycle = Cycle::new(&ring, sigma, half / 2, control)?;
        lambda = multipliers[cycle.logarithm(x_image.clone(), half)?.ok_or(NO_KERNEL)?];
        if needs_y {
            let next = multipliers.iter().position(|&k| k == half.min(lambda + 1));
            let x_next = cycle.power(next.expect("all of 1..=half are there"))?;
            y_multiple = Some(twice_y_times_y(curve, &ring, &x_image, &x_next));
        }
    }

    let is_positive = if let Some(y_ratio) = y_ratio {
        let twice_y_squared = ring.double(&ring.reduce(&cubic));
        let image = ring.mul(&twice_y_squared, &y_ratio);
        let multiple = y_multiple.unwrap_or(twice_y_squared);
        if image != multiple && image != ring.neg(&multiple) {
            return Err(NO_KERNEL);
        }
        image == multiple
    } else {
        // Dewaghe, "Remarks on the Schoof–Elkies–Atkin algorithm": by Gauss's lemma, Frobenius
        // multiplies ∏ y(P) by the Legendre symbol of λ.
        let norm = PolyRing::new(field.clone()).resultant(kernel, &cubic);
        field.is_square(&norm) == (1..=half).any(|k| k * k % level == lambda)
    };
    Ok(if is_positive { lambda } else { level - lambda })
}

/// The powers of the least generator of (Z/ℓ)*/±1, each in `1..=ℓ/2`.
fn multipliers(level: usize) -> Vec<usize> {
    let powers = |g: usize| -> Vec<_> {
        let next = |&k: &usize| Some(k * g % level).map(|k| k.min(level - k)).filter(|&k| k != 1);
        std::iter::successors(Some(1), next).collect()
    };
    (2..level).map(powers).find(|all| all.len() == level / 2).expect("the group is cyclic")
}

/// x(kP) = x − ψₖ₋₁ψₖ₊₁/ψₖ², where the division polynomials of even index carry a factor ψ₂.
fn x_of_multiple<F: Field>(
    curve: &Curve<F>,
    ring: &QuotientRing<F>,
    k: usize,
) -> Result<Poly<F>, Error> {
    let psi = |n| curve.division_polynomial(n).map(|psi| ring.reduce(&psi));
    let mut fraction = [ring.mul(&psi(k - 1)?, &psi(k + 1)?), ring.square(&psi(k)?)];
    fraction[k % 2] = ring.mul(&fraction[k % 2], &psi(2)?);
    let inverse = ring.inverse(&fraction[1]).ok_or(NO_KERNEL)?;
    Ok(ring.sub(&ring.x(), &ring.mul(&fraction[0], &inverse)))
}

/// 2y(P)y(Q), from x(Q) and x(P + Q) by the chord rule.
fn twice_y_times_y<F: Field>(
    curve: &Curve<F>,
    ring: &QuotientRing<F>,
    other: &Poly<F>,
    sum: &Poly<F>,
) -> Poly<F> {
    let [.., a, b] = curve.coefficients().clone().map(|c| Poly::new(ring.base(), vec![c]));
    let x = ring.x();
    let [a, b, x, other, sum] = Element::borrowed(ring, [&a, &b, &x, other, sum]);
    ((x * other + a) * (x + other) + b + b - sum * (x - other).square()).into_value()
}
