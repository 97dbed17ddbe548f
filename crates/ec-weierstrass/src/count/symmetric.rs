//! The curves with j = 0 or 1728, which have more than two twists. A character tells them apart.
//!
//! See Schoof, "Counting points on elliptic curves over finite fields", section 4.

use dashu_int::{IBig, UBig};
use ff_ext::{
    Arithmetic, Element, Field, FpBig, Prime,
    control::{Cancelled, Control},
};

use super::frobenius::{norm_solutions, order_with_trace, trace_of_power};
use crate::Curve;

/// The trace of Frobenius. There is none only if a check fails.
pub(super) fn trace<F: Field>(
    curve: &Curve<F>,
    control: &Control,
) -> Result<Option<IBig>, Cancelled> {
    if curve.has_characteristic(2) {
        return binary(curve, control);
    }
    if curve.has_characteristic(3) {
        return ternary(curve, control).map(Some);
    }
    // The curve is y² = x³ + c with 6 automorphisms, or y² = x³ − cx with 4.
    let (f, [c4, c6]) = (curve.field(), curve.c_invariants());
    let (units, c) = match f.is_zero(&c4) {
        true => (6, f.mul(&c6, &f.int(-54))),
        false => (4, f.mul(&c4, &f.int(27))),
    };
    if f.characteristic() % units != 1 {
        return Ok(supersingular(f, units, &c));
    }
    let base = FpBig::new(&Prime::characteristic_of(f));
    let character = base.pow(&base.element(&f.norm(&c)), &(base.order() / units));
    Ok(ordinary(f, units, &base.value(&character)))
}

/// The trace is an element of a norm equation. For c = 1 it is the one that leaves a multiple of
/// 2·`units` points. Modulo p it is the norm of the Hasse invariant, which c scales by its `character`.
/// A wrong solution or character would fit no trace.
fn ordinary<F: Field>(f: &F, units: u8, character: &UBig) -> Option<IBig> {
    let solutions = norm_solutions(f, if units == 6 { 3 } else { 4 }).into_iter();
    let traces: Vec<_> = solutions.flat_map(|(t, _)| [-t.as_ibig(), t.into()]).collect();
    let plain = traces.iter().find(|t| order_with_trace(f.order(), t) % (2 * units) == 0)?;
    let residue = plain * character;
    traces.into_iter().find(|t| ((t - &residue) % f.characteristic()).is_zero())
}

/// For c = 1 Frobenius is −p over F_p², and c multiplies it by the root of unity χ(c).
fn supersingular<F: Field>(f: &F, units: u8, c: &F::Elem) -> Option<IBig> {
    if f.degree() % 2 == 1 {
        return Some(IBig::ZERO);
    }
    let root = f.wrap(f.pow(c, &(f.order() / units)));
    let sum = (-2..=2).find(|&sum| f.is_zero((root.square() - sum * &root + 1).value()))?;
    Some((-f.characteristic().as_ibig()).pow(f.degree() / 2) * sum)
}

/// The curve is y² = x³ − b₄x + b₆. Unless b₄ = s², the cubic permutes the field. Otherwise it takes
/// the values s³w for the w of one trace, and their characters add up to Gauss sums.
fn ternary<F: Field>(curve: &Curve<F>, control: &Control) -> Result<IBig, Cancelled> {
    let (f, [_, b4, b6, _]) = (curve.field(), curve.b_invariants());
    let Some(s) = f.solve_quadratic_with(&f.zero(), b4, control)? else { return Ok(IBig::ZERO) };
    let coset = f.trace(&f.div(b6, &f.mul(&s, b4)).expect("b₄ is not 0")) % 3usize;
    let factor = [[2, -1, -1], [0, 1, -1]][f.degree() % 2][coset];
    Ok(IBig::from(-3).pow(f.degree().div_ceil(2)) * if f.is_square(&s) { factor } else { -factor })
}

/// The trace is minus the sum of the signs of Tr(cx³ + ex + ca₆), where c = 1/a₃² and
/// e² = c²a₄² + ca₂. The substitution of x + s for x adds c²s⁴ + cs to e².
fn binary<F: Field>(curve: &Curve<F>, control: &Control) -> Result<Option<IBig>, Cancelled> {
    let (f, [_, a2, a3, a4, a6]) = (curve.field(), curve.a());
    let (n, c) = (f.degree(), f.wrap(f.one()) / a3.square());
    let square = (&c * a4).square() + &c * a2;
    let signed = |trace: IBig, shift: Element<'_, F>| {
        Some(if f.trace((shift + &c * a6).value()).is_zero() { trace } else { -trace })
    };
    if n % 2 == 0 {
        // s = cs⁴ + e²/c, put into itself until the power of s is q.
        let (term, mut factor, mut sum) = (&square / &c, f.wrap(f.one()), f.wrap(f.zero()));
        for _ in 0..n / 2 {
            control.check()?;
            (factor, sum) = (&c * factor.square().square(), &c * sum.square().square() + &term);
        }
        if !f.is_one(factor.value()) {
            let s = sum / (factor + 1);
            return Ok(signed(-IBig::from(-2).pow(n / 2), &c * s.pow(3u8)));
        }
    }
    // Now c is a cube, and scaled away. If some s does it, the curve becomes y² + y = x³ + kx.
    let Some(root) = f.nth_root(c.value(), 3) else { return Ok(None) };
    let (k, one) = (n as i64 % 2, f.one());
    let solve = |w: &F::Elem| f.solve_quadratic_with(&one, w, control);
    let Some(z) = solve((square / f.wrap(root).square() + k).value())? else {
        return Ok(Some(IBig::ZERO));
    };
    let z = if f.trace(&z).is_zero() { z } else { f.add(&z, &one) };
    let Some(s) = solve(&z)?.map(|s| f.wrap(s)) else { return Ok(Some(IBig::ZERO)) };
    Ok(signed(trace_of_power(&(-2 * k).into(), &2u8.into(), n), s.pow(3u8) + k * &s))
}

#[test]
fn every_twist_has_the_trace_of_its_points() {
    use ff_ext::{Gf, Ring};

    use crate::{CountMethod, fixed_rng};

    let (mut rng, mut traces) = (fixed_rng(), std::collections::BTreeSet::new());
    for (p, last) in [(2u8, 11), (3, 8), (5, 6), (7, 4), (11, 4), (13, 3), (37, 2), (73, 2)] {
        for (degree, j) in (1..=last).flat_map(|degree| [(degree, 0), (degree, 1728)]) {
            let f = Gf::new(&Prime::new(p).unwrap(), degree).unwrap();
            for twist in Curve::from_j(f.clone(), &f.int(j)).twists() {
                let [r, s, t] = [(); 3].map(|()| f.random(&mut rng));
                let u = std::iter::repeat_with(|| f.random(&mut rng)).find(|u| !f.is_zero(u));
                let map = crate::Isomorphism::new(&twist, [u.unwrap(), r, s, t]).unwrap();
                let trace = trace(map.codomain(), &Control::new()).unwrap().unwrap();
                let order = twist.count_points(CountMethod::BabyGiant).unwrap();
                assert_eq!(order_with_trace(f.order(), &trace), order, "{twist:?}");
                traces.insert(trace);
            }
        }
    }
    assert!(traces.len() > 100);
}
