//! What an entry says of a modular function g.

use super::Series;

/// The facts about g. One that is `None` closes the method that needs it, and no other.
pub(crate) struct Descriptor {
    /// Its other names, as [`plain_name`](super::plain_name) writes them.
    pub(crate) aliases: &'static [&'static str],
    /// Its own level. The level of a polynomial must be prime to this.
    pub(crate) level: u64,
    pub(crate) levels: Levels,
    /// The divisor s of 24 such that XᵃYᵇ occurs at level ℓ only if ℓa + b ≡ ℓ + 1 mod s.
    pub(crate) sparsity: usize,
    /// That of the function for which Y stands.
    pub(crate) series: Series,
    pub(crate) height: Height,
    /// The powers of T at which the series of j gives the one or two values of j that go with gˢ.
    pub(crate) j_steps: [usize; 2],
    pub(crate) weber: Option<WeberForm>,
    /// For an eta quotient, the odd or squarefree order N of the cyclic subgroup that fixes gˢ. The
    /// factor of the series in Tᵏ is the η of the quotient by its subgroup of index k.
    pub(crate) subgroup: Option<u64>,
    /// The name of another function with the same polynomials.
    pub(crate) twin: Option<&'static str>,
}

/// The levels at which g has a polynomial.
pub(crate) enum Levels {
    All,
    /// The primes that do not divide its own level; `reason` says so to whoever asks for a multiple.
    Primes {
        reason: &'static str,
    },
    /// All primes. The function changes with the level, and its polynomial relates it to j.
    Canonical,
}

/// The size of the coefficients.
pub(crate) struct Height {
    /// a and b such that aℓ ln ℓ + bℓ is a little above the logarithm of every known one. For
    /// the canonical polynomial, its degree in j takes the place of the two factors ℓ.
    pub(crate) guess: [f64; 2],
    pub(crate) proof: Option<HeightProof>,
}

/// What a proven bound needs to know of u = gˢ.
#[derive(Clone, Copy)]
pub(crate) struct HeightProof {
    /// j as a rational function of u.
    pub(crate) j: Relation,
    /// An interval of values of u, all at least 1, on which j lies in `[0, 1728]`.
    pub(crate) arc: [f64; 2],
    /// A c with |u| ≤ |j|^(1/d) + c, where d is the [pole order](Relation::pole_order).
    pub(crate) excess: f64,
}

/// A product of powers of polynomials in u, each given by its coefficients, constant first.
#[derive(Clone, Copy)]
pub(crate) struct Relation(pub(crate) &'static [(&'static [i32], i32)]);

/// g as a power of Weber's f, or of (f²⁴ − 16)/f⁸.
#[derive(Clone, Copy)]
pub(crate) struct WeberForm {
    /// Whether it is a power of the latter, which takes one value at three values of f⁸. Then gˢ is
    /// j, and otherwise f²⁴.
    pub(crate) norm: bool,
    pub(crate) power: u32,
}

impl Descriptor {
    /// Why there is no polynomial of this level, which has these prime divisors.
    pub(crate) fn refusal(&self, level: u64, primes: &[u64]) -> Option<&'static str> {
        match self.levels {
            Levels::All => return None,
            Levels::Primes { reason } if primes.iter().any(|&p| self.level.is_multiple_of(p)) => {
                return Some(reason);
            }
            _ => {}
        }
        (primes != [level]).then_some("the level must be prime; only j has the other levels")
    }

    pub(crate) fn is_canonical(&self) -> bool {
        matches!(self.levels, Levels::Canonical)
    }
}

impl Relation {
    pub(crate) fn at(self, u: f64) -> f64 {
        let value = |poly: &[i32]| poly.iter().rev().fold(0.0, |sum, &c| sum * u + f64::from(c));
        self.0.iter().map(|&(poly, exponent)| value(poly).powi(exponent)).product()
    }

    /// The order of the pole at u = ∞.
    pub(crate) fn pole_order(self) -> i32 {
        self.0.iter().map(|&(poly, exponent)| (poly.len() as i32 - 1) * exponent).sum()
    }
}

/// The s of the canonical function ℓˢ(η(ℓz)/η(z))²ˢ, and the degree s(ℓ − 1)/12 of its polynomial in j.
pub(crate) fn canonical_shape(level: u64) -> (u32, usize) {
    let power = (1..12).find(|s| (s * (level - 1)).is_multiple_of(12)).unwrap_or(12);
    (power as u32, (power * (level - 1) / 12) as usize)
}
