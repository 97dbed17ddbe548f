//! Which coefficients a modular polynomial can have, and the order in which they are stored.

use std::{iter::StepBy, ops::Range};

use crate::{Error, Invariant, ground::limits};

/// The distinct primes that divide `n`, ascending.
pub(crate) fn prime_divisors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut candidate = 2;
    while candidate <= n / candidate {
        if n.is_multiple_of(candidate) {
            primes.push(candidate);
            while n.is_multiple_of(candidate) {
                n /= candidate;
            }
        }
        candidate += 1;
    }
    primes.extend((n > 1).then_some(n));
    primes
}

/// The positions (i, j), i ≥ j, that the invariant allows: i descending, then j ascending.
///
/// A *table* is a slice with one entry for each position, zeros and the leading 1 included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    level: u64,
    invariant: Invariant,
    degree: usize,
    /// Entry k is the index at which row `degree − k` begins; the last is the length.
    row_starts: Vec<usize>,
}

impl Layout {
    /// Checks that the invariant has this level.
    pub(crate) fn new(level: u64, invariant: Invariant) -> Result<Self, Error> {
        if level == 0 {
            return Err(Error::ZeroLevel);
        }
        if level > limits::LEVEL {
            return Err(Error::Limit { what: "level", limit: limits::LEVEL });
        }
        let primes = prime_divisors(level);
        let reason = match invariant {
            Invariant::Gamma2 if level.is_multiple_of(3) => {
                Some("γ₂ is a function of level 3, so the level must be a prime other than 3")
            }
            Invariant::Weber if level.is_multiple_of(2) || level.is_multiple_of(3) => {
                Some("f is a function of level 48, so the level must be a prime of at least 5")
            }
            Invariant::Gamma2 | Invariant::Weber if primes != [level] => {
                Some("the level must be prime; only j has the other levels")
            }
            _ => None,
        };
        if let Some(reason) = reason {
            return Err(Error::NoSuchLevel { invariant, level, reason });
        }
        let degree = primes.iter().fold(level, |psi, p| psi / p * (p + 1)) as usize;
        let mut layout = Self { level, invariant, degree, row_starts: vec![0] };
        for i in (0..=degree).rev() {
            layout.row_starts.push(layout.len() + layout.columns(i).len());
        }
        Ok(layout)
    }

    pub(crate) fn level(&self) -> u64 {
        self.level
    }

    pub(crate) fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The degree ψ(N) in each variable.
    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    pub(crate) fn level_is_prime(&self) -> bool {
        self.degree as u64 == self.level + 1
    }

    /// The number of positions.
    pub(crate) fn len(&self) -> usize {
        self.row_starts[self.row_starts.len() - 1]
    }

    /// The least exponent of Y that can go with Xⁱ.
    pub(crate) fn first_column(&self, i: usize) -> usize {
        let sparsity = self.invariant.sparsity();
        let level = self.level as usize % sparsity;
        (level + 1 + (sparsity - level) * i) % sparsity
    }

    /// The exponents j ≤ i stored in row i.
    pub(crate) fn columns(&self, i: usize) -> StepBy<Range<usize>> {
        (self.first_column(i)..i + 1).step_by(self.invariant.sparsity())
    }

    /// The indices of row i.
    pub(crate) fn row(&self, i: usize) -> Range<usize> {
        self.row_starts[self.degree - i]..self.row_starts[self.degree - i + 1]
    }

    /// Where XⁱYʲ or its mirror image is stored, if the invariant allows the term.
    pub(crate) fn index(&self, i: usize, j: usize) -> Option<usize> {
        let (i, j) = (i.max(j), i.min(j));
        let sparsity = self.invariant.sparsity();
        (i <= self.degree && j % sparsity == self.first_column(i))
            .then(|| self.row(i).start + j / sparsity)
    }

    /// Where the terms with Xⁱ are stored, by ascending exponent of Y, mirror images included.
    pub(crate) fn whole_row(&self, i: usize) -> impl Iterator<Item = usize> + '_ {
        let (stored, sparsity) = (self.row(i), self.invariant.sparsity());
        let beyond = self.first_column(i) + stored.len() * sparsity..=self.degree;
        let offset = i / sparsity;
        stored.chain(beyond.step_by(sparsity).map(move |j| self.row(j).start + offset))
    }

    /// All positions, in storage order.
    pub(crate) fn positions(&self) -> impl Iterator<Item = (usize, usize)> + Send + '_ {
        (0..=self.degree).rev().flat_map(|i| self.columns(i).map(move |j| (i, j)))
    }
}
