//! Frobenius on the functions of finitely many points.

use ff_ext::{
    __shared::up_to_the_order,
    Field, Poly, QuotientRing,
    control::{Cancelled, Control},
};

/// x^q in a quotient of F_q[x], and `g^((q − 1)/2)` for the `g` that is given.
pub(super) fn powers<F: Field>(
    ring: &QuotientRing<F>,
    g: Option<&Poly<F>>,
    control: &Control,
) -> Result<(Poly<F>, Option<Poly<F>>), Cancelled> {
    let p = ring.base().characteristic();
    let half = g.map(|g| ring.pow_with(g, &(p >> 1), control)).transpose()?;
    up_to_the_order(ring, (ring.x_pow_with(p, control)?, half), control)
}
