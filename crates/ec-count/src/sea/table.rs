//! The baby steps of the match, and the giant steps that meet them.
//!
//! A small filter turns away nearly every giant step. The rest are gathered, and then one pass over the
//! baby steps finds their partners. So nothing is sorted but those few, and no branch is hard to guess.

use dashu_int::{UBig, ops::BitTest};

/// The key of a step, and its index on its side.
pub(super) type Step = (u64, usize);

/// Bloom's filter, with the three bits of a key in one word.
struct Filter(Vec<u64>);

impl Filter {
    fn new(length: usize) -> Self {
        Self(vec![0; length / 4 + 1])
    }

    #[inline]
    fn place(&self, key: u64) -> (usize, u64) {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let bit = |shift: u32| 1 << ((hash >> shift) % 64);
        ((((hash >> 32) * self.0.len() as u64) >> 32) as usize, bit(14) | bit(20) | bit(26))
    }

    fn insert(&mut self, keys: impl Iterator<Item = u64>) {
        for key in keys {
            let (word, bits) = self.place(key);
            self.0[word] |= bits;
        }
    }

    /// The steps from index `first` on that may have been inserted.
    fn sift(&self, keys: &[u64], first: usize) -> Vec<Step> {
        let passes = |&(key, _): &Step| {
            let (word, bits) = self.place(key);
            self.0[word] & bits == bits
        };
        keys.iter().copied().zip(first..).filter(passes).collect()
    }
}

pub(super) struct Table {
    keys: Vec<u64>,
    filter: Filter,
}

impl Table {
    /// The steps that take no more memory than the primes of a count over this field have done.
    pub(super) fn usual_length(q: &UBig) -> usize {
        q.bit_len().min(1 << 11).pow(2).max(1 << 16)
    }

    pub(super) fn bytes(length: usize) -> usize {
        13 * length
    }

    pub(super) fn new(length: usize) -> Self {
        Self { keys: vec![0; length], filter: Filter::new(length) }
    }

    /// Takes the baby steps from index `first` on.
    pub(super) fn insert(&mut self, keys: &[u64], first: usize) {
        self.keys[first..][..keys.len()].copy_from_slice(keys);
        self.filter.insert(keys.iter().copied());
    }

    /// The giant steps from index `first` on that may meet a baby step.
    pub(super) fn sift(&self, keys: &[u64], first: usize) -> Vec<Step> {
        self.filter.sift(keys, first)
    }

    /// Whether so many giant steps are worth a pass.
    pub(super) fn is_worth_a_pass(&self, giants: &[Step]) -> bool {
        giants.len() > self.keys.len() / 8
    }

    /// The first `most` pairs of indices, of a baby step and one of these, whose keys agree.
    pub(super) fn matches(&self, mut giants: Vec<Step>, most: usize) -> Vec<[usize; 2]> {
        let mut filter = Filter::new(4 * giants.len());
        filter.insert(giants.iter().map(|step| step.0));
        giants.sort_unstable_by_key(|step| step.0);
        let partners = |(key, baby): Step| {
            let rest = &giants[giants.partition_point(|step| step.0 < key)..];
            rest.iter().take_while(move |step| step.0 == key).map(move |step| [baby, step.1])
        };
        filter.sift(&self.keys, 0).into_iter().flat_map(partners).take(most).collect()
    }
}
