//! Frobenius on the functions of finitely many points.

use ff_ext::{
    Arithmetic, Field, Poly, QuotientRing, Substitution,
    control::{Cancelled, Control},
};

/// x^q in a quotient of F_q[x], and `g^((q − 1)/2)` for the `g` that is given.
///
/// Only the p-th power is found by squares. As a(x)^p is the conjugate of a at x^p, compositions
/// lead from there to q.
pub(super) fn powers<F: Field>(
    ring: &QuotientRing<F>,
    g: Option<&Poly<F>>,
    control: &Control,
) -> Result<(Poly<F>, Option<Poly<F>>), Cancelled> {
    let (field, p) = (ring.base(), ring.base().characteristic());
    let half = g.map(|g| ring.pow_with(g, &(p >> 1), control)).transpose()?;
    let first = (ring.x_pow_with(p, control)?, half);
    let uses = 1 + usize::from(g.is_some());
    // From the powers for pᵃ and for pᵇ to those for pᵃ⁺ᵇ.
    let join = |a: &(Poly<F>, Option<Poly<F>>), b: &(Poly<F>, Option<Poly<F>>), degree_of_b| {
        let table = Substitution::new(ring, &b.0, uses, control)?;
        let raise = |a: &Poly<F>| {
            let conjugates = a.coefficients().iter().map(|c| field.frobenius(c, degree_of_b));
            table.apply(&Poly::new(field, conjugates.collect()), control)
        };
        let half = match (&a.1, &b.1) {
            (Some(a), Some(b)) => Some(ring.mul(&raise(a)?, b)),
            _ => None,
        };
        Ok::<_, Cancelled>((raise(&a.0)?, half))
    };
    let (degree, mut power) = (field.degree(), first.clone());
    for bit in (0..degree.ilog2()).rev() {
        power = join(&power, &power, degree >> (bit + 1))?;
        if degree >> bit & 1 == 1 {
            power = join(&power, &first, 1)?;
        }
    }
    Ok(power)
}
