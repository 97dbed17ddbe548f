//! Step 1 of Algorithm 1 and step 6 of Algorithm 2: one basis, carried along 2-isogenies.

use std::collections::HashSet;

use ec_weierstrass::montgomery::{Curve, XPoint, ladder};
use ff_ext::{Arithmetic, ExtensionField, Field, Fp64, Quadratic, Residue64, Ring};
use rand_chacha::ChaCha8Rng;
use rand_core::Rng;

use crate::Error;

type Pair = [Residue64; 2];

/// Draws that may be wasted; each is wasted with probability well under ½.
const SPARE_DRAWS: usize = 256;

/// A supersingular curve y² = x³ + Ax² + x over F_p(i).
pub(super) struct Stop {
    /// (A + 2)/4.
    pub(super) a: Pair,
    pub(super) j: Pair,
    /// x(P), x(Q) and x(P − Q), for a basis P, Q of the ℓ-torsion.
    pub(super) basis: [XPoint<Pair>; 3],
}

/// `count` curves whose j-invariants and their conjugates are all distinct, for odd ℓ.
pub(super) fn walk(
    base: &Fp64,
    level: u64,
    count: usize,
    rng: &mut ChaCha8Rng,
) -> Result<Vec<Stop>, Error> {
    let f = Quadratic::new(base.clone());
    let failed = || Error::CheckFailed("the walk on the supersingular graph broke down");
    let half = f.embed(&base.element(base.modulus() / 2 + 1));
    let (mut coefficient, mut basis) =
        (f.zero(), first_basis(base, level, rng).ok_or_else(failed)?);
    let (mut stops, mut seen) = (Vec::with_capacity(count), HashSet::with_capacity(2 * count));
    for _ in 0..count + SPARE_DRAWS {
        // Divide by (α, 0), for either root α of x² + Ax + 1; the point (0, 0) leads back.
        let root = f.sqrt(&f.sub(&f.square(&coefficient), &f.int(4))).ok_or_else(failed)?;
        let root = if rng.next_u32() & 1 == 0 { root } else { f.neg(&root) };
        let alpha = f.mul(&f.sub(&root, &coefficient), &half);
        basis = basis.map(|XPoint { x, z }| XPoint {
            x: f.mul(&x, &f.sub(&f.mul(&alpha, &x), &z)),
            z: f.mul(&z, &f.sub(&x, &f.mul(&alpha, &z))),
        });
        let a = f.sub(&f.one(), &f.square(&alpha));
        coefficient = f.sub(&f.double(&f.double(&a)), &f.int(2));

        let (numerator, denominator) = Curve { a24: a, c24: f.one() }.j_invariant(&f);
        let j = f.div(&numerator, &denominator).ok_or_else(failed)?;
        if seen.insert(j) && seen.insert(f.conjugate(&j)) {
            stops.push(Stop { a, j, basis });
            if stops.len() == count {
                return Ok(stops);
            }
        }
    }
    Err(failed())
}

/// A basis on y² = x³ + x: a point P of order ℓ with x in F_p, and its image (−x, iy).
fn first_basis(f: &Fp64, level: u64, rng: &mut ChaCha8Rng) -> Option<[XPoint<Pair>; 3]> {
    let (curve, cofactor) = (Curve::new(f, &f.zero()), (f.modulus() + 1) / level);
    let draw = |_| ladder(f, &curve, &XPoint::affine(f, f.random(rng)), cofactor);
    let XPoint { x, z } = (0..SPARE_DRAWS).map(draw).find(|p| !f.is_zero(&p.z))?;
    let real = |c| [c, f.zero()];
    let difference = XPoint {
        x: [f.zero(), f.sum_of_products(&x, &x, &z, &z)],
        z: real(f.double(&f.mul(&x, &z))),
    };
    Some([XPoint { x: real(x), z: real(z) }, XPoint { x: real(f.neg(&x)), z: real(z) }, difference])
}
