//! A bound on what a tree of products makes of its rounding errors.
//!
//! A node of the tree is the product N of a run of consecutive factors of W. An error of ε times
//! its largest coefficient, in each of them, moves a coefficient of W by at most
//! ε·√(h + 1)·max |N|·max |W/N|. By Parseval's identity the maxima may be taken over just the
//! (h + 1)-th roots of unity. If the roots of each run are spread round the circle, the product of
//! the maxima is little more than Mahler's measure ∏ max(1, |x|), where ∏ (1 + |x|) would cost
//! nearly another bit a root.

use std::f64::consts::TAU;

use super::roots::Estimate;
use crate::{Control, Error, ground::parallel};

/// Factors that share a logarithm. A run may end inside a block, which costs 2 bits a factor.
const BLOCK: usize = 4;

/// Below this degree the plain bound is as good.
const LEAST_SAMPLED: usize = 100;

/// Added to the square of a factor's modulus, to cover the error of its estimate.
const DOUBT: f64 = 1e-9;

/// A root, and 2 if the factor also has its conjugate, or else 1.
pub(super) type Factor = (Estimate, usize);

/// log₂ of Mahler's measure.
pub(super) fn measure(factors: &[Factor]) -> f64 {
    factors.iter().map(|(root, count)| *count as f64 * root.log2_modulus.max(0.0)).sum()
}

/// A place for each factor, such that the roots of every run are spread round the circle.
pub(super) fn spread(factors: &[Factor]) -> Vec<u64> {
    let mut by_angle: Vec<_> = factors.iter().map(|(root, _)| root.angle.cos()).zip(0..).collect();
    by_angle.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut places = vec![0; factors.len()];
    for (rank, (_, index)) in (0u64..).zip(by_angle) {
        places[index] = rank.reverse_bits();
    }
    places
}

/// A bound on log₂(max |N|·max |W/N|) for every run N of the `factors`, less their [`measure`].
pub(super) fn excess(factors: &[Factor], control: &Control) -> Result<f64, Error> {
    // On the circle, |z − x|/max(1, |x|) is the same for x and for its mirror image inside.
    let radius = |root: &Estimate| (-root.log2_modulus.abs()).exp2();
    let plain =
        factors.iter().map(|(root, count)| *count as f64 * (1.0 + radius(root)).log2()).sum();
    let points = factors.iter().map(|factor| factor.1).sum::<usize>() + 1;
    if points < LEAST_SAMPLED {
        return Ok(plain);
    }
    // At e^(iφ) a factor has the modulus of (a·cos φ − b) + i·c·sin φ.
    let shape = |(root, count): &Factor| {
        let (radius, re) = (radius(root), radius(root) * root.angle.cos());
        let square = radius * radius;
        if *count == 2 { [1.0 + square, 2.0 * re, 1.0 - square] } else { [1.0, re, 1.0] }
    };
    let shapes: Vec<_> = factors.iter().map(shape).collect();
    let stage = control.stage("height", points / 2 + 1);
    let extremes = |k: usize| {
        let (sin, cos) = (TAU * k as f64 / points as f64).sin_cos();
        let square = |[a, b, c]: &[f64; 3]| (a * cos - b).powi(2) + (c * sin).powi(2) + DOUBT;
        // The greatest rise and fall of the running sum of logarithms.
        let (mut sum, mut least, mut most, mut rise, mut fall) = (0f64, 0f64, 0f64, 0f64, 0f64);
        for block in shapes.chunks(BLOCK) {
            sum += block.iter().map(square).product::<f64>().log2() / 2.0;
            (least, most) = (least.min(sum), most.max(sum));
            (rise, fall) = (rise.max(sum - least), fall.max(most - sum));
        }
        stage.advance(1).map(|()| (rise, sum + fall))
    };
    let (run, rest) = parallel::try_map(0..=points / 2, extremes)?
        .into_iter()
        .fold((0f64, 0f64), |(run, rest), next| (run.max(next.0), rest.max(next.1)));
    Ok(f64::min(plain, run + rest + 8.0 * BLOCK as f64))
}
