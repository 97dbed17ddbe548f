//! The number by which Frobenius multiplies the points of a rational kernel.
//!
//! The maps x(P) ↦ x(kP) are automorphisms of F_q[x]/(h), a cyclic group of order (ℓ − 1)/2, and
//! x ↦ x^q is one of them. So ±λ is a discrete logarithm. The sign takes y^q if ℓ ≡ 1 mod 4, and then
//! the logarithm is read off y², which spares the power of x.

use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Element, Field, Poly, PolyRing, QuotientRing, control::Control};

use super::{cubic, cycle::Cycle, frobenius};
use crate::Error;

pub(super) const NO_KERNEL: Error =
    Error::CheckFailed("Elkies' polynomial is not that of a kernel");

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
    let y_squared = |x: &Poly<F>| {
        let [.., a, b] = curve.coefficients().clone().map(|c| Poly::new(field, vec![c]));
        ring.add(&ring.mul(&ring.add(&ring.square(x), &a), x), &b)
    };
    // If x(P) ↦ x(kP) keeps y², its orbits are roots of a cubic x³ + ax + c. Two of them lead to a third
    // point on the line unless ℓ = 5, and three have the sum 0.
    let by_y = needs_y
        && level > 5
        && field.degree() == 1
        && !field.is_zero(&kernel.coefficients()[half - 1]);
    let (image, y_ratio) = match half {
        1 => (ring.x(), None),
        _ if by_y => {
            let ratio = ring.pow_with(&cubic, &(field.order() >> 1), control)?;
            (ring.mul(&ring.square(&ratio), &ring.reduce(&cubic)), Some(ratio))
        }
        _ => frobenius::powers(&ring, needs_y.then_some(&cubic), control)?,
    };
    let function = |x: &Poly<F>| if by_y { y_squared(x) } else { x.clone() };

    let (mut lambda, mut y_multiple) = (1, None);
    if image != function(&ring.x()) {
        let (multipliers, mut cycle) = multiplications(curve, &ring, level, control)?;
        let exponent = cycle.logarithm(&function, image.clone(), half)?.ok_or(NO_KERNEL)?;
        lambda = multipliers[exponent];
        if needs_y {
            let next = multipliers.iter().position(|&k| k == half.min(lambda + 1));
            let x_next = cycle.power(next.expect("all of 1..=half are there"))?;
            let x_image = if by_y { cycle.power(exponent)? } else { image };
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

/// ±λ, for the polynomial of the generators of a cyclic kernel whose order is a power of an odd prime.
pub(super) fn up_to_sign<F: Field>(
    curve: &Curve<F>,
    order: usize,
    generators: &Poly<F>,
    control: &Control,
) -> Result<usize, Error> {
    let ring = QuotientRing::new(curve.field().clone(), generators)?;
    let (image, _) = frobenius::powers(&ring, None, control)?;
    let (multipliers, mut cycle) = multiplications(curve, &ring, order, control)?;
    Ok(multipliers[cycle.logarithm(&Poly::clone, image, multipliers.len())?.ok_or(NO_KERNEL)?])
}

/// The powers of the least generator of (Z/n)*/±1, each in `1..=n/2`, and what they do to x.
fn multiplications<'a, F: Field>(
    curve: &Curve<F>,
    ring: &'a QuotientRing<F>,
    n: usize,
    control: &'a Control,
) -> Result<(Vec<usize>, Cycle<'a, F>), Error> {
    let count = ring.modulus().coefficients().len() - 1;
    let powers = |g: usize| -> Vec<_> {
        let next = |&k: &usize| Some(k * g % n).map(|k| k.min(n - k)).filter(|&k| k != 1);
        std::iter::successors(Some(1), next).take(count + 1).collect()
    };
    let multipliers = (2..n).map(powers).find(|all| all.len() == count).ok_or(NO_KERNEL)?;
    let sigma = x_of_multiple(curve, ring, multipliers[1])?;
    Ok((multipliers, Cycle::new(ring, sigma, count / 2, control)?))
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
