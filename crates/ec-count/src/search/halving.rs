//! The power of 2 in the orders of a curve and of its twist, from square roots alone.
//!
//! On y² = x(x² + ax + b), doubling is x ↦ x + a + b/x followed by the dual of that isogeny. So the x
//! of the halves of a point solve two quadratic equations in turn.

use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Element, Field, Gf, GfElem, PolyRing, Ring, control::Control};

use crate::Error;

/// Whether the exponents of 2 are the `wanted` ones, for the curve and for its twist, in odd
/// characteristic. The points of 2-power order are listed until there are too many.
pub(super) fn has_twos(
    curve: &Curve<Gf>,
    wanted: [Option<usize>; 2],
    control: &Control,
) -> Result<bool, Error> {
    let (f, cubic) = (curve.field(), curve.division_polynomial(2)?);
    let polys = PolyRing::new(f.clone());
    let roots = polys.roots_with(&cubic, control)?;
    let most =
        wanted.map(|twos| twos.map(|twos| 1usize.checked_shl(twos as u32).unwrap_or(usize::MAX)));
    let mut sizes = [1 + roots.len(); 2];
    let Some((origin, _)) = roots.first() else {
        return Ok(most.iter().flatten().all(|&n| n == 1));
    };
    let [origin, b2] = Element::borrowed(f, [origin, &curve.b_invariants()[0]]);
    let quarter = f.wrap(f.int(4)).inverse().expect("the characteristic is odd");
    let a = 3 * origin + b2 * &quarter;
    let b = f.wrap(polys.evaluate(&polys.derivative(&cubic), origin.value())) * quarter;

    let quadratic =
        |x: &Element<'_, Gf>| f.add(&f.mul(&f.add(x.value(), a.value()), x.value()), b.value());
    let solutions = |sum: &GfElem, product: &GfElem| {
        let root = f.solve_quadratic(&f.neg(sum), &f.neg(product));
        let mut both: Vec<_> = root.into_iter().flat_map(|x| [f.sub(sum, &x), x]).collect();
        both.dedup();
        both
    };
    let product = a.square() - 4 * &b;
    let mut pending: Vec<_> = roots.iter().map(|(x, _)| f.wrap(x.clone()) - origin).collect();
    let is_too_large =
        |sizes: &[usize; 2]| (0..2).any(|side| most[side].is_some_and(|n| sizes[side] > n));
    while let Some(x) = pending.pop().filter(|_| !is_too_large(&sizes)) {
        control.check()?;
        for image in solutions((2 * &a + 4 * x).value(), product.value()) {
            for half in solutions(&f.sub(&image, a.value()), b.value()) {
                let half = f.wrap(half);
                let side = usize::from(!f.is_square(&f.mul(half.value(), &quadratic(&half))));
                sizes[side] += 2;
                pending.extend(most[side].map(|_| half));
            }
        }
    }
    Ok((0..2).all(|side| most[side].is_none_or(|n| sizes[side] == n)))
}

#[test]
fn the_powers_of_two_are_those_of_the_orders() {
    use ff_ext::Prime;

    for f in [3u8, 5, 17, 31, 97].map(|p| Gf::prime(&Prime::new(p).unwrap())) {
        for curve in f.elements().flat_map(|j| Curve::from_j(f.clone(), &j).twists()) {
            let order = curve.order().unwrap();
            let twos = [&order, &((f.order() + 1u8) * 2u8 - &order)].map(|n| n.trailing_zeros());
            for (first, second) in (0..8).flat_map(|k| [(Some(k), None), (twos[0], Some(k))]) {
                let expected = first == twos[0] && (second.is_none() || second == twos[1]);
                assert_eq!(has_twos(&curve, [first, second], &Control::new()).unwrap(), expected);
            }
        }
    }
}
