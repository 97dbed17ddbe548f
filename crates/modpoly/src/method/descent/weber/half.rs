//! Weber's table modulo m, from the half of it that determines the rest by the [`involution`].

use std::{ops::Range, sync::OnceLock};

use dashu_int::ops::RemEuclid;
use ff_ext::{IBig, UBig};
use rand_chacha::ChaCha8Rng;

use super::Weber;
use crate::{
    Error,
    ground::control::Control,
    lift::{Remaindering, Source},
    method::descent::{
        involution,
        transport::{Goal, Transported},
    },
};

/// From this level on, the half is lower than the guess for the whole by ℓ/20 bits at every level tried.
const LOWER_FROM_LEVEL: u64 = 500;

/// Unless ℓ ≡ ±1 mod 24, its bits exceed ℓ·log₂(ℓ)/12 by less than both of these lines in ℓ: at every
/// [measured level](super::MEASURED_LEVELS), and at every other one tried.
const LOW_CLASSES: [[f64; 2]; 2] = [[0.19, 7.0], [0.14, 32.0]];

/// The halves that this process has computed, at the levels where they fit these integers: 50 kB in all.
/// A loop of small counts needs the same few in every field.
static KEPT: [OnceLock<Box<[i128]>>; 128] = [const { OnceLock::new() }; 128];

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

    /// The whole table modulo `modulus`.
    pub(in crate::method::descent) fn modular(
        &self,
        modulus: &UBig,
        stage: &'static str,
        control: &Control,
    ) -> Result<Vec<UBig>, Error> {
        let crt = Remaindering::new(self, stage, control);
        let is_short = self.height_is_proven() && self.height_bits() < u64::from(i128::BITS) - 1;
        let Some(slot) = KEPT.get(self.whole.layout.level() as usize).filter(|_| is_short) else {
            return Ok(self.complete(crt.modular(modulus)?, modulus));
        };
        if slot.get().is_none() {
            let signed = |entry| u128::try_from(entry).expect("it is below the modulus") as i128;
            let entries = crt.modular(&(UBig::ONE << i128::BITS as usize))?;
            slot.get_or_init(|| entries.into_iter().map(signed).collect());
        }
        let reduce = |&entry: &i128| IBig::from(entry).rem_euclid(modulus.as_ibig());
        Ok(self.complete(slot.wait().iter().map(reduce).collect(), modulus))
    }

    fn complete(&self, half: Vec<UBig>, modulus: &UBig) -> Vec<UBig> {
        let (layout, degree) = (&self.whole.layout, self.whole.layout.degree());
        let mut table = vec![UBig::ZERO; layout.len()];
        let kept = layout.positions().enumerate().filter(|(_, (a, b))| a + b >= degree);
        for ((index, (a, b)), entry) in kept.zip(half) {
            let (place, twos) = involution::partner(layout, a, b);
            let partner = (&entry << twos) % modulus;
            let is_negated = involution::negates(layout, a) && !partner.is_zero();
            table[place] = if is_negated { modulus - partner } else { partner };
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
        let any = self.whole.height_bits() - if level >= LOWER_FROM_LEVEL { level / 20 } else { 0 };
        if matches!(level % 24, 1 | 23) {
            return any;
        }
        let size = level as f64;
        let linear = LOW_CLASSES.map(|[slope, constant]| slope * size + constant);
        any.min((size * size.log2() / 12.0 + linear[0].min(linear[1])) as u64)
    }

    fn height_is_proven(&self) -> bool {
        self.whole.height_is_proven()
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        self.whole.primes()
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        let (mut table, mut len) = (self.whole.transport(prime, rng, Goal::Half)?, 0);
        for row in &self.rows {
            table.copy_within(row.clone(), len);
            len += row.len();
        }
        table.truncate(len);
        Ok(table)
    }
}
