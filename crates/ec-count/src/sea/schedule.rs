//! When to stop taking primes: once another costs more than it saves the match.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{
    Field,
    control::{Cancelled, Stage},
    is_prime_u64,
};

use super::{plan::Selection, residue::Congruence};
use crate::tuning::Tuning;

/// The match tries at most 2 to this power traces, which keeps its table under 100 MB.
const MATCH_BITS: f64 = 44.0;

/// The congruences found so far, and the primes still to take.
pub(super) struct Schedule<'a> {
    q: &'a UBig,
    p: &'a UBig,
    /// The seconds of a prime for each unit of its size, and apart from that.
    price: [f64; 2],
    /// The seconds of a step of the match.
    step: f64,
    last: usize,
    running: Vec<usize>,
    recorded: Vec<usize>,
    pub(super) known: Vec<Congruence>,
    bits: f64,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(field: &'a impl Field) -> Self {
        let (q, p) = (field.order(), field.characteristic());
        let tuning = Tuning::active();
        let fixed = tuning.prime(field, 0);
        let (price, step) = ([tuning.prime(field, 1) - fixed, fixed], tuning.step);
        let bits = Selection::new(q, &[]).bits;
        Self {
            q,
            p,
            price,
            step,
            last: 1,
            running: Vec::new(),
            recorded: Vec::new(),
            known: Vec::new(),
            bits,
        }
    }

    /// The bits of the trace that are known, and about how many will be in the end.
    pub(super) fn progress(&self) -> [usize; 2] {
        let all = Selection::new(self.q, &[]).bits;
        let left = (2.0 * (self.cost(self.q.bit_len() / 2) / self.step).log2()).min(MATCH_BITS);
        [all - self.bits, (all - left).max(1.0)].map(|bits| bits as usize)
    }

    fn cost(&self, level: usize) -> f64 {
        self.price[0] * level as f64 + self.price[1]
    }

    /// The next prime, unless the match is expected to be short enough without it. Elkies' formulas
    /// end just below p.
    pub(super) fn take(&mut self) -> Option<usize> {
        let level = (self.last + 1..).find(|&n| is_prime_u64(n as u64) && !self.has(n))?;
        let pending: f64 = self.running.iter().map(|&level| (level as f64).log2() / 2.0).sum();
        let bits = self.bits - pending;
        // Both sides together have about √(2·traces) steps, and a prime saves half of them on average.
        let saving = self.step * ((bits + 1.0) / 2.0).exp2() / 2.0;
        if bits <= MATCH_BITS && saving < self.cost(level) || *self.p <= UBig::from(level + 4) {
            return None;
        }
        self.last = level;
        self.running.push(level);
        Some(level)
    }

    /// Whether this prime has its congruence.
    pub(super) fn has(&self, level: usize) -> bool {
        self.recorded.contains(&level)
    }

    /// Takes a congruence, unless another process has been first with it.
    pub(super) fn record(&mut self, level: usize, congruence: Congruence) {
        self.running.retain(|&other| other != level);
        if !self.has(level) {
            self.recorded.push(level);
            self.known.push(congruence);
            self.bits = Selection::new(self.q, &self.known).bits;
        }
    }

    /// [`record`](Self::record), and advances a stage by the bits that it gains.
    pub(super) fn report(
        &mut self,
        level: usize,
        congruence: Congruence,
        stage: &Stage<'_>,
    ) -> Result<(), Cancelled> {
        let before = self.progress()[0];
        self.record(level, congruence);
        stage.advance(self.progress()[0].saturating_sub(before))
    }

    /// Whether the match is within its limit.
    pub(super) fn suffices(&self) -> bool {
        self.bits <= MATCH_BITS
    }
}
