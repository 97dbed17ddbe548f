//! Exact products of integer matrices, one tile at a time: the inner loop of a large Chinese
//! remaindering or change of radix.

use alloc::{borrow::Cow, vec::Vec};

use super::{InstructionSet, portable};

pub(super) const ROWS: usize = 6;
pub(super) const COLUMNS: usize = 8;
pub(super) type Tile = [Sums; ROWS];

/// The bits in the low part of a sum.
const LOW_BITS: u32 = 52;

/// Eight exact sums of products, each `high`·2⁵² + `low`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sums {
    /// Below 2⁶⁰.
    pub high: [u64; COLUMNS],
    /// Below 2⁵².
    pub low: [u64; COLUMNS],
}

impl Sums {
    #[inline(always)]
    pub(super) fn new(values: &[u128; COLUMNS]) -> Self {
        let low = values.map(|value| value as u64 % (1 << LOW_BITS));
        Self { high: values.map(|value| (value >> LOW_BITS) as u64), low }
    }

    /// The sums as integers.
    #[inline]
    pub fn values(&self) -> [u128; COLUMNS] {
        core::array::from_fn(|lane| {
            u128::from(self.high[lane]) << LOW_BITS | u128::from(self.low[lane])
        })
    }
}

/// `N` sequences of integers below 2⁴⁸, interleaved and in the form that the CPU multiplies fastest.
///
/// Six rows of a left factor [`multiply`](Strip::multiply) eight columns of a right factor.
#[derive(Clone, Debug)]
pub struct Strip<const N: usize> {
    set: InstructionSet,
    entries: Vec<[u64; N]>,
    /// For a left factor on IFMA, the sums that Winograd's inner product subtracts: entry m holds
    /// Σ x₂ₖx₂ₖ₊₁ over k ≤ m.
    pair_sums: Vec<[u128; ROWS]>,
}

/// The bits of 2⁵², whose sum with n has the mantissa n.
const SHIFT: u64 = ((1u64 << 52) as f64).to_bits();

impl<const N: usize> Strip<N> {
    /// An empty strip with room for `capacity` entries, if that much memory can be had.
    pub fn with_capacity(capacity: usize) -> Self {
        Self::on(InstructionSet::active(), capacity)
    }

    pub(super) fn on(set: InstructionSet, capacity: usize) -> Self {
        let mut entries = Vec::new();
        // The room is a hint: without it the strip grows as it is filled.
        let _ = entries.try_reserve_exact(capacity);
        Self { set, entries, pair_sums: Vec::new() }
    }

    /// The length of each sequence.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the sequences are empty.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Appends one integer to each sequence.
    ///
    /// # Panics
    /// If one is 2⁴⁸ or more.
    #[inline(always)]
    pub fn push(&mut self, mut entry: [u64; N]) {
        assert!(entry.iter().fold(0, |all, n| all | n) >> 48 == 0, "a strip holds 48-bit integers");
        if self.holds_doubles() {
            entry = entry.map(|n| (f64::from_bits(n | SHIFT) - f64::from_bits(SHIFT)).to_bits());
        }
        if N == ROWS && self.set == InstructionSet::Avx512 && self.len() % 2 == 1 {
            let (before, sums) = (self.entries[self.len() - 1], self.pair_sums(self.len()));
            let product = |row: usize| u128::from(before[row]) * u128::from(entry[row]);
            self.pair_sums.push(core::array::from_fn(|row| sums[row] + product(row)));
        }
        self.entries.push(entry);
    }

    /// Removes all entries, and keeps the room.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.pair_sums.clear();
    }

    #[inline(always)]
    fn holds_doubles(&self) -> bool {
        matches!(self.set, InstructionSet::Avx2 | InstructionSet::Neon)
    }

    /// The sums over the whole pairs among the first `terms` entries.
    fn pair_sums(&self, terms: usize) -> [u128; ROWS] {
        (terms / 2).checked_sub(1).map_or([0; ROWS], |last| self.pair_sums[last])
    }

    fn integers(&self) -> Cow<'_, [[u64; N]]> {
        if !self.holds_doubles() {
            return Cow::Borrowed(&self.entries);
        }
        self.entries.iter().map(|entry| entry.map(|bits| f64::from_bits(bits) as u64)).collect()
    }
}

impl<const N: usize> Extend<[u64; N]> for Strip<N> {
    /// [`push`](Self::push) for each entry.
    #[inline(always)]
    fn extend<I: IntoIterator<Item = [u64; N]>>(&mut self, entries: I) {
        for entry in entries {
            self.push(entry);
        }
    }
}

impl Strip<ROWS> {
    /// The exact sums `Σₖ self[k][r] · columns[skip + k][c]`, in lane c of row r, over all k that both have.
    ///
    /// # Panics
    /// If there are 2¹⁶ terms or more.
    pub fn multiply(&self, columns: &Strip<COLUMNS>, skip: usize) -> [Sums; ROWS] {
        let skip = skip.min(columns.len());
        let terms = self.len().min(columns.len() - skip);
        assert!(terms < 1 << 16, "too many terms for an exact tile");
        let (left, right) = (0..terms, skip..skip + terms);
        #[cfg(target_arch = "x86_64")]
        if [self.set, columns.set] == [InstructionSet::Avx512; 2]
            && let Some(words) = super::avx512::Avx512::detect()
        {
            let (left, right) = (&self.entries[left], &columns.entries[right]);
            return super::ifma::tile(words, left, right, &self.pair_sums(terms));
        }
        #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
        if [self.set, columns.set] == [super::doubles::SET; 2]
            && let Some(zero) = super::doubles::Doubles::detect()
        {
            return super::doubles::tile(zero, &self.entries[left], &columns.entries[right]);
        }
        portable::tile(&self.integers()[left], &columns.integers()[right])
    }
}
