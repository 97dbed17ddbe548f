//! From the p-th power of x to the q-th, in a quotient of `F_q[x]` (von zur Gathen and Shoup,
//! "Computing Frobenius maps and factoring polynomials", section 5).

use super::{Poly, QuotientRing, Substitution};
use crate::{
    Arithmetic, Field,
    control::{Cancelled, Control},
};

/// Up to this degree of the modulus, the table for a p-th power may be a whole matrix.
const MATRIX_DEGREE: usize = 128;

type Powers<F> = (Poly<F>, Option<Poly<F>>);

/// From xᵖ and perhaps an a, gives x^q and `a^((q − 1)/(p − 1))`.
///
/// As a(x)ᵖ is the conjugate of a at xᵖ, compositions alone lead there.
///
/// # Errors
/// If it is cancelled.
#[inline(never)]
pub fn up_to_the_order<F: Field>(
    ring: &QuotientRing<F>,
    first: Powers<F>,
    control: &Control,
) -> Result<Powers<F>, Cancelled> {
    let (field, uses) = (ring.base(), 1 + usize::from(first.1.is_some()));
    // From the powers for pᵃ and for pᵇ to those for pᵃ⁺ᵇ.
    let join = |a: &Powers<F>, b: &Powers<F>, table: &Substitution<F>, degree_of_b| {
        let raise = |a: &Poly<F>| {
            let conjugates = a.coefficients().iter().map(|c| field.frobenius(c, degree_of_b));
            table.apply(&Poly::new(field, conjugates.collect()), control)
        };
        let norm = match (&a.1, &b.1) {
            (Some(a), Some(b)) => Some(ring.mul(&raise(a)?, b)),
            _ => None,
        };
        Ok::<_, Cancelled>((raise(&a.0)?, norm))
    };
    let (degree, mut power) = (field.degree(), first.clone());
    if degree == 1 {
        return Ok(power);
    }
    // A doubling takes about as long as this many single steps, since it needs a new table.
    let size = ring.degree();
    let worth = if size > MATRIX_DEGREE || uses > 1 { 2 } else { 2 * size.isqrt() + 2 };
    let doublings = (degree / worth).checked_ilog2().unwrap_or(0);
    let start = degree >> doublings;
    let steps = start - 1 + (degree % (1 << doublings)).count_ones() as usize;
    let single = Substitution::new(
        ring,
        &first.0,
        if size > MATRIX_DEGREE { uses } else { uses * steps },
        control,
    )?;
    for _ in 1..start {
        power = join(&power, &first, &single, 1)?;
    }
    for bit in (0..doublings).rev() {
        let table = Substitution::new(ring, &power.0, uses, control)?;
        power = join(&power, &power, &table, degree >> (bit + 1))?;
        if degree >> bit & 1 == 1 {
            power = join(&power, &first, &single, 1)?;
        }
    }
    Ok(power)
}
