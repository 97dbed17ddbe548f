//! The Teichmüller modulus for p = 2 and 3, as the fixed point of Graeffe's map (Harley,
//! "Asymptotically optimal p-adic point-counting").
//!
//! Write F = Σ tʳ·Fᵣ(tᵖ). The polynomial whose roots are the p-th powers of those of F is
//! G = ±(F₀² − tF₁²), or F₀³ + tF₁³ + t²F₂³ − 3tF₀F₁F₂. So G = Σ Fᵣ·Cᵣ, where p·Cᵣ = ∂G/∂Fᵣ.

use ff_ext::control::{Cancelled, Stage};

use super::tower::steps;
use crate::padic::{Integers, Vector};

/// The F with G = F that reduces to `polynomial`.
pub(super) fn lift(
    integers: &Integers,
    mut polynomial: Vector,
    stage: &Stage<'_>,
) -> Result<Vector, Cancelled> {
    for (known, precision) in steps(integers.precision) {
        let (full, gain) = (integers.at(precision), integers.at(precision - known));
        polynomial = full.convert(&polynomial);
        let cofactors = cofactors(&full, &polynomial);
        let error = full.sub(combine(&full, &polynomial, &cofactors), &polynomial);
        // The step e has e − p·Σ eᵣCᵣ = G − F.
        let step = solve(&gain, &cofactors, gain.shift_down(&error, known), stage)?;
        polynomial = full.add_shifted(polynomial, &step, known);
    }
    Ok(polynomial)
}

fn part(a: &Vector, p: usize, r: usize) -> Vector {
    a.rearrange([r, p], [0, 1], (a.len() - r).div_ceil(p))
}

fn cofactors(integers: &Integers, f: &Vector) -> Vec<Vector> {
    let times_t = |a: &Vector| a.rearrange([0, 1], [1, 1], a.len() + 1);
    let parts: Vec<_> = (0..integers.p).map(|r| part(f, integers.p, r)).collect();
    let [a, b, c] = &parts[..] else {
        let sign = if f.len() % 2 == 1 { 1 } else { -1 };
        return vec![integers.scale(&parts[0], sign), integers.scale(&times_t(&parts[1]), -sign)];
    };
    let minor = |w, x, y, z| integers.sub(integers.product(w, x), &integers.product(y, z));
    let shifted = times_t(c);
    vec![minor(a, a, b, &shifted), times_t(&minor(b, b, a, c)), times_t(&minor(c, &shifted, a, b))]
}

/// Σ aᵣ·Cᵣ, for `a` as long as F.
fn combine(integers: &Integers, a: &Vector, cofactors: &[Vector]) -> Vector {
    let term = |r| integers.product_part(&part(a, integers.p, r), &cofactors[r], 0..a.len());
    (1..integers.p).fold(term(0), |sum, r| integers.add(sum, &term(r)))
}

/// The e with e − p·Σ eᵣCᵣ = c: first its low digits, and then its high ones.
fn solve(
    integers: &Integers,
    cofactors: &[Vector],
    c: Vector,
    stage: &Stage<'_>,
) -> Result<Vector, Cancelled> {
    let precision = integers.precision;
    if precision == 1 {
        return stage.advance(1).map(|()| c);
    }
    let [low, high] = [precision.div_ceil(2), precision / 2].map(|digits| integers.at(digits));
    // The factor p saves a digit.
    let short = integers.at(precision - 1);
    let cofactors: Vec<_> = cofactors.iter().map(|a| short.convert(a)).collect();
    let e = solve(&low, &cofactors, low.convert(&c), stage)?;
    let sum = combine(&short, &short.convert(&e), &cofactors);
    let rest = integers.add_shifted(integers.sub(c, &e), &sum, 1);
    let upper = solve(&high, &cofactors, high.shift_down(&rest, low.precision), stage)?;
    Ok(integers.add_shifted(integers.convert(&e), &upper, low.precision))
}
