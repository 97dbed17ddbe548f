//! Weber's table modulo m, from the half of it that determines the rest.
//!
//! With n = ℓ + 1, the involution gives c(n − b, n − a) = (2/ℓ)ᵃ·2^((a+b−n)/2)·c(a, b). So only the
//! entries with a + b ≥ n are lifted, and they are the smaller ones.

use std::ops::Range;

use ff_ext::UBig;
use rand_chacha::ChaCha8Rng;

use super::Weber;
use crate::{Error, lift::Source};

/// From this level on, the half is lower than the guess for the whole by ℓ/20 bits at every level tried.
const LOWER_FROM_LEVEL: u64 = 500;

pub(in crate::method::descent) struct Half<'a> {
    whole: &'a Weber,
    /// Where its entries stand in the whole table, row by row.
    rows: Vec<Range<usize>>,
}

impl<'a> Half<'a> {
    pub(in crate::method::descent) fn new(whole: &'a Weber) -> Self {
        let (layout, degree) = (&whole.layout, whole.layout.degree());
        let kept = |a: usize| {
            let row = layout.row(a);
            row.start + layout.columns(a).take_while(|b| a + b < degree).count()..row.end
        };
        Self { whole, rows: (0..=degree).rev().map(kept).collect() }
    }

    /// The whole table modulo `modulus`, from this half of it.
    pub(in crate::method::descent) fn complete(
        &self,
        half: Vec<UBig>,
        modulus: &UBig,
    ) -> Vec<UBig> {
        let (layout, degree) = (&self.whole.layout, self.whole.layout.degree());
        let two_is_square = matches!(layout.level() % 8, 1 | 7);
        let mut table = vec![UBig::ZERO; layout.len()];
        let kept = layout.positions().enumerate().filter(|(_, (a, b))| a + b >= degree);
        for ((index, (a, b)), entry) in kept.zip(half) {
            let mut partner = (&entry << ((a + b - degree) / 2)) % modulus;
            if !two_is_square && a % 2 == 1 && !partner.is_zero() {
                partner = modulus - partner;
            }
            table[layout.row(degree - b).start + (degree - a) / layout.sparsity()] = partner;
            table[index] = entry;
        }
        table
    }
}

impl Source for Half<'_> {
    fn len(&self) -> usize {
        self.rows.iter().map(Range::len).sum()
    }

    fn height_bits(&self) -> u64 {
        let level = self.whole.layout.level();
        self.whole.height_bits() - if level >= LOWER_FROM_LEVEL { level / 20 } else { 0 }
    }

    fn height_is_proven(&self) -> bool {
        self.whole.height_is_proven()
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        self.whole.primes()
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        let (mut table, mut len) = (self.whole.residues(prime, rng)?, 0);
        for row in &self.rows {
            table.copy_within(row.clone(), len);
            len += row.len();
        }
        table.truncate(len);
        Ok(table)
    }
}
