//! Guesses at the size of a table. The lift asks for evidence that they are enough.

use std::f64::consts::{LN_2, PI};

use super::group::Group;
use crate::class::roots::Estimate;

/// Points of the upper half of the unit circle at which a polynomial is sized.
const SAMPLES: usize = 64;

/// On average Atkin's function exceeds its leading term by less than this.
const ATKIN_EXCESS: f64 = 1.0;

/// log₂ |x| for Atkin's function of this level, about, at each class. An ideal of that norm lies in the class
/// `ideal`. The function ties two curves, and is the N-th root of the larger j.
pub(super) fn of_atkin(group: &Group, size: u64, level: u64, ideal: usize) -> Vec<f64> {
    let principal = PI * (size as f64).sqrt() / (LN_2 * level as f64);
    let root = |class: usize| {
        let a = group.classes[class][0].min(group.classes[group.add(class, ideal)][0]);
        let bits = principal / f64::from(a);
        bits + (1.0 + ATKIN_EXCESS * (-bits).exp2()).log2()
    };
    (0..group.len()).map(root).collect()
}

/// log₂(1 + |x|).
fn with_one(bits: f64) -> f64 {
    bits.max(0.0) + (1.0 + (-bits.abs()).exp2()).log2()
}

/// For the polynomial with roots of these sizes. No coefficient exceeds its greatest value on the unit circle,
/// and if the roots are known that is sampled.
pub(super) fn of_polynomial(sizes: &[f64], roots: Option<&[Estimate]>) -> f64 {
    let Some(roots) = roots else { return sizes.iter().map(|&bits| with_one(bits)).sum() };
    // |z − x|/max(1, |x|) is the same for x and for its mirror image inside the circle.
    let inside = |root: &Estimate| {
        let radius = (-root.log2_modulus.abs()).exp2();
        [
            1.0 + radius * radius + 1e-6,
            2.0 * radius * root.angle.cos(),
            2.0 * radius * root.angle.sin(),
        ]
    };
    let shapes: Vec<_> = roots.iter().map(inside).collect();
    let at = |k: usize| {
        let (sin, cos) = (PI * (k as f64 + 0.5) / SAMPLES as f64).sin_cos();
        let block = |shapes: &[[f64; 3]]| {
            shapes.iter().map(|[a, b, c]| a - b * cos - c * sin).product::<f64>().log2()
        };
        shapes.chunks(16).map(block).sum::<f64>() / 2.0
    };
    let (measure, len) = (sizes.iter().map(|bits| bits.max(0.0)).sum::<f64>(), sizes.len() as f64);
    measure + (0..SAMPLES).map(at).fold(0.0, f64::max) + len / 256.0 + len.sqrt()
}

/// For the table of a split group, where each root lies in the coset of this number. A term of it is a
/// coefficient of one coset times the sums of others.
pub(super) fn of_tower(sizes: &[f64], cosets: &[u32], count: usize) -> f64 {
    let mut all = vec![(f64::NEG_INFINITY, 0.0, 0.0); count];
    for (&bits, &coset) in sizes.iter().zip(cosets) {
        let (largest, sum, whole) = &mut all[coset as usize];
        let next = bits.max(*largest);
        (*largest, *sum) = (next, *sum * (*largest - next).exp2() + (bits - next).exp2());
        *whole += with_one(bits);
    }
    let traces: Vec<_> =
        all.iter().map(|(largest, sum, _)| with_one(largest + f64::log2(*sum))).collect();
    let rest = all.iter().zip(&traces).map(|(coset, trace)| coset.2 - trace).fold(0.0, f64::max);
    traces.iter().sum::<f64>() + rest + (count as f64).log2()
}
