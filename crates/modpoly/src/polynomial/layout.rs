//! Which coefficients a modular polynomial can have, and the order in which they are stored.

use std::{iter::StepBy, ops::Range};

use crate::{Error, Invariant, function::canonical_shape, ground::limits};

/// Every sparsity divides this.
pub(super) const MAX_SPARSITY: usize = 24;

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

/// How the coefficient of XʲYⁱ follows from that of XⁱYʲ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mirror {
    Equal,
    /// As in Φ₁ = X − Y.
    Negated,
}

/// The positions (i, j) of the terms XⁱYʲ that the invariant allows: i descending, then j ascending.
/// If there is a [`Mirror`], only those with i ≥ j are stored.
///
/// A *table* is a slice with one entry for each position, zeros and the leading 1 included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    level: u64,
    level_is_prime: bool,
    invariant: Invariant,
    sparsity: usize,
    degree: usize,
    y_degree: usize,
    mirror: Option<Mirror>,
    /// The [`first_column`](Self::first_column) of each row of one period.
    first_columns: [u8; MAX_SPARSITY],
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
        if let Some(reason) = invariant.descriptor().refusal(level, &primes) {
            return Err(Error::NoSuchLevel { invariant, level, reason });
        }
        let degree = primes.iter().fold(level, |psi, p| psi / p * (p + 1)) as usize;
        let sparsity = invariant.sparsity();
        let class = level as usize % sparsity;
        let first_column = |i| ((class + 1 + (sparsity - class) * i) % sparsity) as u8;
        let layout = Self {
            level,
            level_is_prime: primes == [level],
            invariant,
            sparsity,
            first_columns: std::array::from_fn(first_column),
            degree,
            y_degree: degree,
            mirror: Some(if level == 1 { Mirror::Negated } else { Mirror::Equal }),
            row_starts: Vec::new(),
        };
        if invariant.descriptor().is_canonical() {
            return Ok(layout.rectangular(degree, canonical_shape(level).1));
        }
        Ok(layout.with_rows())
    }

    /// The layout for j.
    pub(crate) fn classical(level: u64) -> Result<Self, Error> {
        Self::new(level, Invariant::J)
    }

    /// The same level and sparsity, with these degrees in X and Y and no symmetry.
    pub(crate) fn rectangular(&self, degree: usize, y_degree: usize) -> Self {
        Self { degree, y_degree, mirror: None, row_starts: Vec::new(), ..*self }.with_rows()
    }

    /// The layout of Φ(Y, X), with every term stored. The rule of sparsity is its own mirror image,
    /// as ℓ² ≡ 1 modulo the sparsity.
    pub(crate) fn transposed(&self) -> Self {
        self.rectangular(self.y_degree, self.degree)
    }

    fn with_rows(mut self) -> Self {
        self.row_starts.push(0);
        for i in (0..=self.degree).rev() {
            self.row_starts.push(self.len() + self.columns(i).len());
        }
        self
    }

    /// Whether it is that of the modular polynomial of j.
    pub(crate) fn is_classical(&self) -> bool {
        self.invariant == Invariant::J && self.mirror.is_some()
    }

    /// Whether it is that of Müller's polynomial, which has no mirror.
    pub(crate) fn is_canonical(&self) -> bool {
        self.invariant.descriptor().is_canonical()
    }

    /// The position of a term that is −1 in every polynomial of a level from 2.
    pub(crate) fn corner(&self) -> (usize, usize) {
        if self.is_canonical() {
            (1, self.y_degree)
        } else {
            (self.degree - 1, self.level as usize)
        }
    }

    pub(crate) fn level(&self) -> u64 {
        self.level
    }

    pub(crate) fn invariant(&self) -> Invariant {
        self.invariant
    }

    pub(crate) fn sparsity(&self) -> usize {
        self.sparsity
    }

    pub(crate) fn mirror(&self) -> Option<Mirror> {
        self.mirror
    }

    /// The degree in Y.
    pub(crate) fn y_degree(&self) -> usize {
        self.y_degree
    }

    /// The degree in X. With a mirror it is ψ(N), and that in Y too.
    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    pub(crate) fn level_is_prime(&self) -> bool {
        self.level_is_prime
    }

    /// A first guess at the height of a polynomial of prime level, a little above nearly every known one.
    pub(crate) fn expected_height_bits(&self) -> u64 {
        let (level, [slope, linear]) =
            (self.level as f64, self.invariant.descriptor().height.guess);
        let size = if self.is_canonical() { self.y_degree as f64 + 1.0 } else { level };
        (size * (slope * level.log2() + linear * std::f64::consts::LOG2_E)) as u64 + 16
    }

    /// The number of positions.
    pub(crate) fn len(&self) -> usize {
        self.row_starts[self.row_starts.len() - 1]
    }

    /// The least exponent of Y that can go with Xⁱ.
    #[inline]
    pub(crate) fn first_column(&self, i: usize) -> usize {
        self.first_columns[i % MAX_SPARSITY].into()
    }

    /// The exponents of Y stored in row i.
    pub(crate) fn columns(&self, i: usize) -> StepBy<Range<usize>> {
        let last = if self.mirror.is_some() { i } else { self.y_degree };
        (self.first_column(i)..last + 1).step_by(self.sparsity)
    }

    /// The indices of row i.
    #[inline]
    pub(crate) fn row(&self, i: usize) -> Range<usize> {
        self.row_starts[self.degree - i]..self.row_starts[self.degree - i + 1]
    }

    /// Whether XⁱYʲ is known by its mirror image alone.
    pub(crate) fn is_mirrored(&self, i: usize, j: usize) -> bool {
        i < j && self.mirror.is_some()
    }

    /// Whether the coefficient of XⁱYʲ is minus the entry at its [`index`](Self::index).
    pub(crate) fn is_negated(&self, i: usize, j: usize) -> bool {
        i < j && self.mirror == Some(Mirror::Negated)
    }

    /// Where XⁱYʲ or its mirror image is stored, if the invariant allows the term.
    pub(crate) fn index(&self, i: usize, j: usize) -> Option<usize> {
        let (i, j) = if self.is_mirrored(i, j) { (j, i) } else { (i, j) };
        (i <= self.degree && j <= self.y_degree && j % self.sparsity == self.first_column(i))
            .then(|| self.row(i).start + j / self.sparsity)
    }

    /// Visits the positions of the [transpose](Self::transposed) in order, with the index of each in
    /// this layout and whether it [is negated](Self::is_negated).
    pub(crate) fn for_each_transposed(&self, visit: &mut dyn FnMut(usize, bool)) {
        for (j, i) in self.transposed().positions() {
            visit(self.index(i, j).expect("sparsity is symmetric"), self.is_negated(i, j));
        }
    }

    /// Where the terms with Xⁱ are stored, by ascending exponent of Y, mirror images included.
    pub(crate) fn whole_row(&self, i: usize) -> impl Iterator<Item = usize> + '_ {
        let (stored, sparsity) = (self.row(i), self.sparsity);
        let beyond = self.first_column(i) + stored.len() * sparsity..=self.y_degree;
        let offset = i / sparsity;
        stored.chain(beyond.step_by(sparsity).map(move |j| self.row(j).start + offset))
    }

    /// All positions, in storage order.
    pub(crate) fn positions(&self) -> impl Iterator<Item = (usize, usize)> + Send + '_ {
        (0..=self.degree).rev().flat_map(|i| self.columns(i).map(move |j| (i, j)))
    }
}
