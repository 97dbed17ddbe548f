//! Which congruences the match uses, and how it shares them between baby steps and giant steps.
//!
//! With M the product of the moduli, a trace is t₀ + Σ cᵢM/ℓᵢ + eM, where t₀ meets the exact
//! congruences and is 0 modulo each ℓᵢ that has several residues. Then each set of cᵢ is closed under
//! negation, so that one baby step stands for two.

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, SquareRoot},
};

use super::{residue::Congruence, table::Table};

/// The primes of the baby steps have a product below 2 to this power, so that fractions of M in 64
/// bits tell exactly when a sum passes M.
const BABY_BITS: f64 = 57.0;

/// The congruences that shorten the match.
pub(super) struct Selection<'a> {
    exact: Vec<&'a Congruence>,
    sets: Vec<&'a Congruence>,
    /// The logarithm to base 2 of the number of traces to try.
    pub(super) bits: f64,
}

/// The values `start + Σ cᵢM/ℓᵢ + k·stride·M` for k below `length`, less M whenever `fraction` and
/// the cᵢ/ℓᵢ add up to another whole.
pub(super) struct Side {
    pub(super) start: IBig,
    /// In units of 2⁻⁶⁴.
    pub(super) fraction: u64,
    /// The ℓᵢ and their cᵢ.
    pub(super) digits: Vec<Congruence>,
    pub(super) stride: usize,
    pub(super) length: usize,
}

/// Every trace that the congruences allow is a giant step plus or minus a baby step.
pub(super) struct Plan {
    pub(super) modulus: UBig,
    pub(super) baby: Side,
    pub(super) giant: Side,
    #[cfg(feature = "_tune")]
    pub(super) bits: f64,
}

fn log2(n: usize) -> f64 {
    (n as f64).log2()
}

/// The bits that a set adds to the match, for each bit that it takes away.
fn price(set: &Congruence) -> f64 {
    log2(set.residues.len()) / log2(set.modulus)
}

/// The [`price`] from which a set finds no place in a match of so many bits.
pub(super) fn dearest_set(known: &[Congruence], mut room: f64) -> f64 {
    let mut sets: Vec<_> = known.iter().collect();
    sets.sort_by(|a, b| price(a).total_cmp(&price(b)));
    let is_over = |set: &&Congruence| {
        room -= log2(set.residues.len());
        room < 0.0
    };
    sets.into_iter().find(is_over).map_or(1.0, price)
}

/// The logarithm of the number of baby steps, for that of the pairs ±t. To spare memory there may be up
/// to 16 times as many giant steps.
fn baby_bits(q: &UBig, pairs: f64) -> f64 {
    log2(Table::usual_length(q)).clamp(pairs / 2.0 - 2.0, pairs / 2.0)
}

/// The steps of a match over 2^`bits` traces.
pub(super) fn steps(q: &UBig, bits: f64) -> f64 {
    let babies = baby_bits(q, bits - 1.0);
    babies.exp2() + (bits - 1.0 - babies).exp2()
}

impl<'a> Selection<'a> {
    pub(super) fn new(q: &UBig, known: &'a [Congruence]) -> Self {
        let (exact, mut sets): (Vec<_>, Vec<_>) = known.iter().partition(|c| c.residues.len() == 1);
        sets.sort_by(|a, b| price(a).total_cmp(&price(b)));
        // The logarithm of 4√q/M, and from it that of the number of multiples e.
        let mut width = 2.0 + q.bit_len() as f64 / 2.0;
        width -= exact.iter().map(|c| log2(c.modulus)).sum::<f64>();
        let multiples = |width: f64| match width {
            ..40.0 => 1.0 + ((width.exp2() + 1.0) / 2.0).ceil().log2(),
            _ => width,
        };
        let mut choices = 0.0;
        sets.retain(|c| {
            let (cost, narrower) = (log2(c.residues.len()), width - log2(c.modulus));
            let pays = cost + multiples(narrower) < multiples(width);
            if pays {
                (choices, width) = (choices + cost, narrower);
            }
            pays
        });
        Self { exact, sets, bits: choices + multiples(width) }
    }

    /// The number of traces must be below 2⁶⁰.
    pub(super) fn plan(mut self, q: &UBig) -> Plan {
        let all = || self.exact.iter().chain(&self.sets);
        let modulus: UBig = all().map(|c| UBig::from(c.modulus)).product();
        let digits = |c: &Congruence| {
            let (m, weight) = (c.modulus, &modulus / c.modulus % c.modulus);
            let inverse = (1..m).find(|k| k * weight % m == 1).expect("the moduli are coprime");
            Congruence {
                modulus: m,
                residues: c.residues.iter().map(|t| t * inverse % m).collect(),
            }
        };
        let base: UBig =
            self.exact.iter().map(|c| &modulus / c.modulus * digits(c).residues[0]).sum();
        // The margin covers the rounding of the fractions on the giant side.
        let radius = (q << 2).sqrt() + (&modulus >> 50) + 1u8;
        let pairs = ((&radius << 1) + &modulus) / (&modulus << 1) + 1u8;
        let pairs = usize::try_from(pairs).expect("the number of traces is small");

        self.sets.sort_by_key(|c| std::cmp::Reverse(c.residues.len()));
        let choices: f64 = self.sets.iter().map(|c| log2(c.residues.len())).sum();
        let (mut room, mut bits) = (baby_bits(q, choices + log2(pairs)), BABY_BITS);
        let (babies, giants): (Vec<_>, Vec<_>) =
            self.sets.iter().map(|c| digits(c)).partition(|c| {
                let fits = log2(c.residues.len()) <= room + 0.3 && log2(c.modulus) <= bits;
                if fits {
                    (room, bits) = (room - log2(c.residues.len()), bits - log2(c.modulus));
                }
                fits
            });
        // The baby steps fill [0, reach·M), and a giant step lies within M above `lowest` + 2k·reach·M.
        let length = pairs.div_ceil((room.exp2().round() as usize).clamp(1, pairs));
        let reach = pairs.div_ceil(length);
        let lowest = IBig::from(&modulus * (reach - 1)) - radius;
        let offset = ((base - &lowest) % &modulus + &modulus) % &modulus;
        let fraction = u64::try_from((&offset << 64) / &modulus).expect("the offset is below M");
        // A multiple of M meets its negative only at 0, so the end of its range is needed too.
        let is_closed = babies.iter().all(|c| c.residues.contains(&0));
        let (start, count) = (lowest + offset, reach + usize::from(is_closed));
        Plan {
            baby: Side { start: IBig::ZERO, fraction: 0, digits: babies, stride: 1, length: count },
            giant: Side { start, fraction, digits: giants, stride: 2 * reach, length },
            modulus,
            #[cfg(feature = "_tune")]
            bits: self.bits,
        }
    }
}
