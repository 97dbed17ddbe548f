//! The descriptors of whole families of functions.
//!
//! The last argument of each is the b of [`Height::guess`], fitted to the heights up to level 100 or more.

use super::{
    Descriptor,
    Factor::{self, Eta},
    HeightProof, Series, WeberForm,
    descriptor::{Height, Levels, Relation},
    series::eta,
};

const PRIMES: Levels =
    Levels::Primes { reason: "the level must be a prime that does not divide the function's own" };

/// The guess for a function whose relation to j has these degrees in it and in j.
const fn height(degree: u64, j_degree: u64, linear: f64) -> Height {
    Height { guess: [6.0 * j_degree as f64 / degree as f64, linear], proof: None }
}

/// A function of this level, other than a power of Weber's or j.
const fn function(level: u64, sparsity: u64, series: Series, height: Height) -> Descriptor {
    Descriptor {
        aliases: &[],
        level: level * sparsity,
        levels: PRIMES,
        sparsity: sparsity as usize,
        series,
        height,
        j_steps: [level as usize, 1],
        weber: None,
        subgroup: None,
        twin: None,
    }
}

/// Weber's f to a power that divides 24.
pub(super) const fn weber(power: u32, linear: f64) -> Descriptor {
    let (sparsity, exponent) = (24 / power as u64, power as i32);
    // ∏(1 + T²ⁿ⁻¹), with T = √q.
    let series = Series::product(&[(Eta { sign: -1, step: 1 }, exponent), (eta(2), -exponent)]);
    let j = Relation(&[(&[-16, 1], 3), (&[0, 1], -1)]);
    let proof = Some(HeightProof { j, arc: [16.0, 64.0], excess: 24.0 });
    let height = Height { proof, ..height(3 * sparsity, 1, linear) };
    let weber = Some(WeberForm { norm: false, power });
    Descriptor { j_steps: [2, 2], weber, ..function(2, sparsity, series, height) }
}

/// (η(z/p)/η(z))^`power`, for an odd prime p.
pub(super) const fn single_eta(p: u64, power: u64, linear: f64) -> Descriptor {
    let (sparsity, series) = (24 / (power * (p - 1)), Series::eta_quotient(p, power as i32));
    let plain = function(p, sparsity, series, height((p + 1) * sparsity, 1, linear));
    Descriptor { j_steps: [p as usize; 2], subgroup: Some(p), ..plain }
}

/// (η(z/p)η(z/q)/(η(z)η(z/pq)))^`power`, for primes p and q.
pub(super) const fn double_eta([p, q]: [u64; 2], power: u64, linear: f64) -> Descriptor {
    let (sparsity, e) = (24 / (power * (p - 1) * (q - 1)), power as i32);
    let series = Series::product(&[(eta(p), e), (eta(q), e), (eta(1), -e), (eta(p * q), -e)]);
    let index = (p + 1) * if p == q { p } else { q + 1 };
    let plain = function(p * q, sparsity, series, height(index * sparsity, 2, linear));
    Descriptor { subgroup: Some(p * q), ..plain }
}

/// Ramanujan's t to this power. It has the series of w₃,₃, but goes with the j between the two ends
/// of that function's isogeny of degree 9.
pub(super) const fn ramanujan(power: u64, linear: f64, twin: &'static str) -> Descriptor {
    Descriptor { j_steps: [3, 3], twin: Some(twin), ..double_eta([3, 3], power, linear) }
}

/// The Hauptmodul of Γ₀(p)+, where Γ₀(p) has one too: that plus its image under Fricke's involution.
pub(super) const fn atkin_by_eta(p: u64, linear: f64) -> Descriptor {
    let power = 24 / (p as u32 - 1);
    atkin(p, Series::eta_quotient(p, power as i32), (p as i64).pow(power / 2), linear)
}

/// The Hauptmodul of Γ₀(p)+ as a power of a quotient of two forms of weight 1 (Conway and Norton).
/// The denominator is η(z)η(pz) unless it is given.
pub(super) const fn atkin_by_theta(
    p: u64,
    (above, below): (Factor, Option<Factor>),
    power: i32,
    linear: f64,
) -> Descriptor {
    let series = match below {
        Some(below) => Series::product(&[(above, power), (below, -power)]),
        None => Series::product(&[(above, power), (eta(1), -power), (eta(p), -power)]),
    };
    atkin(p, series, 0, linear)
}

const fn atkin(p: u64, mut series: Series, reciprocal: i64, linear: f64) -> Descriptor {
    series.shift = Some([reciprocal, (p >= 23) as i64]);
    function(p, 1, series, height(p + 1, 2, linear))
}
