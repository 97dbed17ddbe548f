//! A table of baby steps that keeps only a hash of each.

use std::hash::{Hash, Hasher};

/// An open table that is at most half full. A slot holds half of a hash above a positive index.
pub(super) struct Babies(Vec<u64>);

impl Babies {
    pub(super) fn new(count: usize) -> Self {
        Self(vec![0; 2 * count + 1])
    }

    pub(super) fn insert(&mut self, key: &impl Hash, index: u32) {
        let (mut slot, tag) = self.place(key);
        while self.0[slot] != 0 {
            slot = self.after(slot);
        }
        self.0[slot] = tag << 32 | u64::from(index);
    }

    /// The indices of this key, and once in a great while another.
    pub(super) fn matches(&self, key: &impl Hash) -> impl Iterator<Item = u64> {
        let (first, tag) = self.place(key);
        let slots = std::iter::successors(Some(first), |&slot| Some(self.after(slot)));
        let entries = slots.map(|slot| self.0[slot]).take_while(|&entry| entry != 0);
        entries.filter(move |entry| entry >> 32 == tag).map(|entry| entry & u64::from(u32::MAX))
    }

    #[inline]
    fn after(&self, slot: usize) -> usize {
        if slot + 1 < self.0.len() { slot + 1 } else { 0 }
    }

    fn place(&self, key: &impl Hash) -> (usize, u64) {
        let mut mixer = Mixer(0);
        key.hash(&mut mixer);
        let slot = (u128::from(mixer.0) * self.0.len() as u128) >> 64;
        (slot as usize, mixer.0 & u64::from(u32::MAX))
    }
}

/// The keys are coordinates of points, so one product for each word mixes enough.
struct Mixer(u64);

impl Hasher for Mixer {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        self.write_u64(rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        // 2⁶⁴ over the golden ratio.
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
