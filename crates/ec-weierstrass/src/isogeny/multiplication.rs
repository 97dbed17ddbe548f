//! Multiplication by an integer, as an isogeny.

use dashu_int::{IBig, Sign, UBig};
use ff_ext::{Arithmetic, Field, Poly};

use super::{Isogeny, Step, velu::substitute};
use crate::{Curve, Error, Isomorphism, division::DivisionValues};

impl<F: Field> Isogeny<F> {
    /// The map `P ↦ nP`, of degree n², for an n of any size and sign. It is inseparable if the
    /// characteristic divides n.
    ///
    /// # Errors
    /// If n is 0.
    pub fn multiplication(curve: &Curve<F>, n: impl Into<IBig>) -> Result<Self, Error> {
        let (sign, n) = n.into().into_parts();
        if n.is_zero() {
            return Err(Error::ZeroMap);
        }
        let map = Self::identity(curve).with(Step::Multiplication { curve: curve.clone(), n });
        if sign == Sign::Positive {
            return Ok(map);
        }
        let (f, [a1, _, a3, ..]) = (curve.field(), curve.coefficients());
        let negation = Isomorphism::new(curve, [f.int(-1), f.zero(), f.neg(a1), f.neg(a3)])?;
        Ok(map.with(Step::Isomorphism(negation)))
    }
}

/// The products `ψᵢψⱼ` for pairs of indices of equal parity, given as offsets from n − 1.
fn products<F: Field, const N: usize>(
    curve: &Curve<F>,
    n: &UBig,
    offsets: [(usize, usize); N],
) -> [Poly<F>; N] {
    let below = usize::try_from(n).expect("the degree is within the limit") - 1;
    let ring = curve.polynomials();
    let b = curve.b_invariants().clone().map(|b| ring.constant(b));
    let mut values = DivisionValues::new(&ring, &b, &ring.x());
    offsets.map(|(i, j)| {
        let product = ring.mul(&values.get(below + i), &values.get(below + j));
        values.with_two_torsion(below + i, product)
    })
}

/// `X = x − ψₙ₋₁ψₙ₊₁/ψₙ²`, which is in lowest terms.
pub(super) fn x_map<F: Field>(curve: &Curve<F>, n: &UBig) -> [Poly<F>; 2] {
    let (ring, [bottom, gap]) = (curve.polynomials(), products(curve, n, [(1, 1), (0, 2)]));
    [ring.sub(&ring.mul(&ring.x(), &bottom), &gap), bottom]
}

/// Y as `[A, B, C]` for `(A·y + B)/C`, with no division by 2.
///
/// On `y² + l(x)y = c(x)`, the chord through P and nP gives `Yψ₂ = W − y·l(X)`, where
/// `W = c(X) + c(x) − (X₊ + X + x + a₂)(X − x)²` and X₊ belongs to (n + 1)P. Both sides are
/// multiplied by ψ₂ψₙ⁶.
pub(super) fn y_map<F: Field>(curve: &Curve<F>, n: &UBig) -> [Poly<F>; 3] {
    let (r, [linear, cubic]) = (curve.polynomials(), curve.sides());
    let [bottom, gap, previous, next_gap] = products(curve, n, [(1, 1), (0, 2), (0, 0), (1, 3)]);
    let (top, square) = (r.sub(&r.mul(&r.x(), &bottom), &gap), r.square(&bottom));
    let cube = r.mul(&square, &bottom);
    let shift = r.poly(vec![curve.coefficients()[1].clone(), curve.field().int(2)]);
    let chord = r.difference_of_products(
        &r.add(&top, &r.mul(&shift, &bottom)),
        &r.square(&gap),
        &r.mul(&previous, &next_gap),
        &bottom,
    );
    let w = r.sub(&r.add(&substitute(&r, &cubic, 3, &top, &bottom), &r.mul(&cubic, &cube)), &chord);
    let side = r.mul(&substitute(&r, &linear, 1, &top, &bottom), &square);
    [
        r.add(&r.double(&w), &r.mul(&linear, &side)),
        r.difference_of_products(&w, &linear, &r.double(&cubic), &side),
        r.mul(&curve.two_torsion_polynomial(), &cube),
    ]
}
