//! A proven bound on the coefficients, worked out for the level at hand.
//!
//! At Y = g(τ) each coefficient of Φ(X, Y) is at most ∏(1 + |g′|) over the roots g′, and |g′| is
//! bounded by the height of its point in the fundamental domain. Lagrange's formula carries this
//! from enough points τ to the coefficients in Y. The points lie on the unit circle, where j is
//! real, at Chebyshev nodes, so that interpolation costs next to nothing.

use std::f64::consts::{PI, TAU};

use dashu_int::ops::Gcd;

use crate::{function::HeightProof, polynomial::Layout};

/// Above |j − 1/q| on the fundamental domain. The coefficients of j are positive, so its value
/// 2078.8… at q = exp(−π√3) is a bound.
const TAIL: f64 = 2079.0;

/// Covers rounding, which moves the result by less than 2⁻¹⁰ bits at the largest level.
const MARGIN_BITS: u64 = 1;

/// A bound on log₂ of the absolute value of every coefficient, if the invariant has what it takes.
pub(super) fn bits(layout: &Layout) -> Option<u64> {
    let descriptor = layout.invariant().descriptor();
    // The coefficient of Xⁱ is a power of Y times a polynomial in u = Yˢ. The nodes are values of u,
    // all at least 1.
    let HeightProof { j, arc: [low, high], excess } = descriptor.height.proof?;
    let count = layout.y_degree() / layout.sparsity() + 1;
    let node = |k| low + (high - low) * (PI * (k as f64 + 0.5) / (2 * count) as f64).sin().powi(2);
    let nodes: Vec<f64> = (0..count).map(node).collect();
    let matrices = matrices(layout.level());
    let term_bits = |&node: &f64| {
        let (im, re) = angle(j.at(node)).sin_cos();
        // A bound on log₂(1 + |g|) for every value g of the invariant over one of j.
        let root = |&[a, b, d]: &[f64; 3]| {
            let j_bits = j_bits((a * re + b) / d, a * im / d);
            let u_bits = plus(j_bits / f64::from(j.pole_order()), excess);
            plus(u_bits / layout.sparsity() as f64, 1.0)
        };
        let others = nodes.iter().filter(|&&other| other != node);
        let lagrange = others.map(|other| ((1.0 + other) / (node - other).abs()).log2());
        matrices.iter().map(root).chain(lagrange).sum::<f64>()
    };
    let largest = nodes.iter().map(term_bits).fold(0.0, f64::max);
    Some((largest + (count as f64).log2()).ceil() as u64 + MARGIN_BITS)
}

/// The (a, b, d) with ad = `level`, 0 ≤ b < d and no common factor.
fn matrices(level: u64) -> Vec<[f64; 3]> {
    let divisors = (1..=level).filter(|&d| level.is_multiple_of(d));
    let all = divisors.flat_map(|d| (0..d).map(move |b| [level / d, b, d]));
    all.filter(|&[a, b, d]| a.gcd(b).gcd(d) == 1).map(|entries| entries.map(|n| n as f64)).collect()
}

/// A bound on log₂|j(`re` + i·`im`)|.
fn j_bits(mut re: f64, mut im: f64) -> f64 {
    loop {
        re -= re.round();
        let norm = re * re + im * im;
        if norm > 1.0 - 1e-9 {
            break;
        }
        (re, im) = (-re / norm, im / norm);
    }
    plus(TAU * im / 2f64.ln(), TAIL)
}

/// log₂(2^`bits` + c), without overflow.
fn plus(bits: f64, c: f64) -> f64 {
    bits + (1.0 + c * (-bits).exp2()).log2()
}

/// The θ between π/2 and 2π/3 with j(exp iθ) = `j`, by bisection.
fn angle(j: f64) -> f64 {
    let (mut low, mut high) = (PI / 2.0, TAU / 3.0);
    for _ in 0..50 {
        let middle = low.midpoint(high);
        *(if j_on_arc(middle) > j { &mut low } else { &mut high }) = middle;
    }
    low
}

/// j(exp iθ) as |E₄|³/|Δ|. As |q| < 0.005, eight terms exhaust the precision.
fn j_on_arc(angle: f64) -> f64 {
    let (modulus, (sin, cos)) = ((-TAU * angle.sin()).exp(), (TAU * angle.cos()).sin_cos());
    let (mut power, mut e4, mut delta) = ((1.0, 0.0), (1.0, 0.0), modulus);
    for n in 1..=8u32 {
        let (re, im) = power;
        power = (modulus * (re * cos - im * sin), modulus * (re * sin + im * cos));
        let sigma: u32 = (1..=n).filter(|&d| n.is_multiple_of(d)).map(|d| d.pow(3)).sum();
        let coefficient = f64::from(240 * sigma);
        e4 = (e4.0 + coefficient * power.0, e4.1 + coefficient * power.1);
        delta *= ((1.0 - power.0).powi(2) + power.1.powi(2)).powi(12);
    }
    e4.0.hypot(e4.1).powi(3) / delta
}
