//! Elkies' formulas: the isogeny that belongs to a simple root J of Φ_ℓ(j, Y).
//!
//! The curve is read as Tate's, with E₄ = c₄ and E₆ = −c₆, and ′ is q·d/dq (Schoof, "Counting
//! points on elliptic curves over finite fields", section 7).

pub(crate) mod lifted;
mod recurrence;

use ff_ext::{Arithmetic, Element, Field, Poly, control::Control};

use self::recurrence::Division;
pub(crate) use self::recurrence::{Inverses, Recurrence};

/// c₄ and c₆ of the normalised codomain, and the sum of the kernel's abscissas, one for each pair ±P.
fn image<R: Arithmetic>(
    curve: &Recurrence<'_, R>,
    level: u64,
    [j, root]: [&R::Elem; 2],
    [slope, bend]: &[R::Elem; 2],
) -> Option<([R::Elem; 2], R::Elem)> {
    let (ring, [c4, c6]) = (curve.ring, &curve.c);
    let l = ring.int(i64::try_from(level).ok()?);
    let [l, b2, c4, c6, j, root, slope, bend] =
        Element::borrowed(ring, [&l, &curve.b[0], c4, c6, j, root, slope, bend]);
    let mut inverses = [1 * c4, 1 * c6, 1 * root, 1728 - root, 1 * slope].map(Element::into_value);
    curve.division.invert(&mut inverses)?;
    let [by_c4, by_c6, by_root, by_complement, by_slope] =
        Element::borrowed(ring, inverses.each_ref());

    // j′ = jc₆/c₄ and J′; then m = J′/J and k = J′/(1728 − J) give the codomain's E₄ and E₆.
    let log_dj = c6 * by_c4;
    let dj = j * &log_dj;
    let d_root = slope * &dj;
    let (m, k) = (&d_root * by_root, &d_root * by_complement);
    let product = -(l.square() * &m * &k);
    let codomain = [1 * &product, product * &m * l];

    // The sum is ℓ(E₂(q) − ℓE₂(q^ℓ))/24 in x + b₂/12, and E₂ = 6j″/j′ + 3E₄²/E₆ + 4E₆/E₄.
    let difference = 4 * (m - log_dj) - 3 * (c4.square() * by_c6 + k) - 6 * (bend * dj * by_slope);
    let sum = curve.over((l * (difference - b2) + b2).into_value(), &[8, 3]);
    Some((codomain.map(Element::into_value), sum))
}

/// The monic kernel polynomial, of degree (ℓ − 1)/2, for y² = x³ + Ax + B and an odd prime ℓ.
///
/// `branch` holds dY/dX and d²Y/dX² along Φ_ℓ = 0 at (j, `root`). There is no answer if j or the root
/// is 0 or 1728, or if p ≤ ℓ, which is for [`lifted`].
#[inline(never)]
pub(crate) fn kernel<F: Field>(
    field: &F,
    curve: [&F::Elem; 2],
    level: u64,
    root: &F::Elem,
    branch: &[F::Elem; 2],
) -> Option<Poly<F>> {
    let ([a, b], degree) = (Element::borrowed(field, curve), level as usize / 2);
    let cube = 4 * a.square() * a;
    let j = field.div((1728 * &cube).value(), (cube + 27 * b.square()).value())?;
    let inverses = Inverses::new(field, degree)?;
    let recurrence = Recurrence::new(field, &inverses, short(field, curve), degree);
    let (codomain, sum) = image(&recurrence, level, [&j, root], branch)?;
    Some(Poly::new(field, recurrence.kernel(&codomain, sum, &Control::new()).ok()?))
}

/// b₂, b₄ and b₆ of y² = x³ + Ax + B.
pub(crate) fn short<F: Field>(field: &F, [a, b]: [&F::Elem; 2]) -> [F::Elem; 3] {
    [field.zero(), field.double(a), field.double(&field.double(b))]
}

#[cfg(test)]
mod tests {
    use ec_weierstrass::{Curve, Isogeny};
    use ff_ext::{Gf, PolyRing, Prime, UBig};
    use modpoly::Job;

    use super::*;

    #[test]
    fn kernels_lead_to_their_roots() {
        for (p, level) in [(5u32, 3), (13, 11), (31, 29), (1009, 5), (1009, 7), (1_000_003, 23)] {
            let field = Gf::prime(&Prime::new(UBig::from(p)).unwrap());
            let (polys, mut found) = (PolyRing::new(field.clone()), 0);
            for b in 1..13 {
                let Ok(curve) = Curve::parse(field.clone(), &format!("2,{b}")) else { continue };
                let (a, b) = (field.int(2), field.int(b));
                let fibre = Job::new(level).fibre(&field, &curve.j_invariant()).unwrap();
                for (root, _) in polys.roots(fibre.polynomial()).unwrap() {
                    let Some(branch) = fibre.branch(&root) else { continue };
                    let Some(h) = kernel(&field, [&a, &b], level, &root, &branch) else {
                        assert!([0, 1728].map(|j| field.int(j)).contains(&root));
                        continue;
                    };
                    let isogeny = Isogeny::from_kernel_polynomial(&curve, &h).unwrap();
                    assert_eq!(isogeny.codomain().j_invariant(), root);
                    found += 1;
                }
            }
            assert!(found > 0 || p < 100, "level {level} modulo {p}");
        }
    }
}
