//! Which modulus to take next, and when to stop: once another costs more than it saves the match.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{
    Field,
    control::{Cancelled, Stage},
    is_prime_u64,
};

use super::{
    plan::{self, Plan, Selection},
    residue::{Congruence, Worth},
};
use crate::tuning::{Prices, Tuning};

/// The match tries at most 2 to this power traces, which keeps its table under 100 MB.
const MATCH_BITS: f64 = 44.0;

/// A prime ℓ shortens the match by about this share of its own bits.
const YIELD: f64 = 0.6;

/// A prime, or a power of one that has been found to split.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Power {
    pub(super) prime: usize,
    pub(super) exponent: u32,
}

impl Power {
    pub(super) fn value(self) -> usize {
        self.prime.pow(self.exponent)
    }

    /// A schedule takes each prime once, and one higher power of it.
    fn serves_as(self, other: Self) -> bool {
        self.prime == other.prime && (self.exponent == 1) == (other.exponent == 1)
    }

    /// The bits that it is expected to gain.
    fn bits(self) -> f64 {
        (self.prime as f64).log2()
            * if self.exponent == 1 { YIELD } else { f64::from(self.exponent - 1) }
    }
}

/// The congruences found so far, and the moduli still to take.
pub(super) struct Schedule<'a> {
    q: &'a UBig,
    p: &'a UBig,
    prices: Prices,
    last: usize,
    running: Vec<Power>,
    recorded: Vec<Power>,
    /// The primes that split, and of which no higher power has been taken.
    split: Vec<usize>,
    known: Vec<Congruence>,
    /// The logarithm of the number of traces, at first and now.
    all_bits: f64,
    bits: f64,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(field: &'a impl Field) -> Self {
        let (q, bits) = (field.order(), Selection::new(field.order(), &[]).bits);
        Self {
            q,
            p: field.characteristic(),
            prices: Tuning::active().prices(field),
            last: 1,
            running: Vec::new(),
            recorded: Vec::new(),
            split: Vec::new(),
            known: Vec::new(),
            all_bits: bits,
            bits,
        }
    }

    /// The bits of the trace that are known, and about how many will be in the end.
    pub(super) fn progress(&self) -> [usize; 2] {
        let left = self.bits_for_the_match(self.q.bit_len() / 2);
        [self.all_bits - self.bits, (self.all_bits - left).max(1.0)].map(|bits| bits as usize)
    }

    /// About the size of the match at which this prime no longer pays.
    fn bits_for_the_match(&self, level: usize) -> f64 {
        (2.0 * (self.prices.prime(level) / self.prices.step).log2()).min(MATCH_BITS)
    }

    /// The bits that will be left once the running moduli are done.
    fn expected_bits(&self) -> f64 {
        self.bits - self.running.iter().map(|power| power.bits()).sum::<f64>()
    }

    /// The seconds for each bit at the last prime that the count is expected to take.
    fn final_price(&self) -> f64 {
        // The primes up to L have about L/ln 2 bits.
        let last = |guess| {
            let missing = (self.expected_bits() - self.bits_for_the_match(guess)).max(0.0);
            self.last.max(3) + (missing * std::f64::consts::LN_2 / YIELD) as usize
        };
        self.price(Power { prime: last(last(self.last)), exponent: 1 })
    }

    fn cost(&self, Power { prime, exponent }: Power) -> f64 {
        let kernel = || self.prices.prime(prime.pow(exponent - 1) * (prime / 2));
        f64::from(exponent) * self.prices.prime(prime) + if exponent == 1 { 0.0 } else { kernel() }
    }

    fn price(&self, power: Power) -> f64 {
        self.cost(power) / power.bits()
    }

    /// The power that saves most, if its bits are cheaper than those of the next prime.
    fn best_power(&self, next: Power) -> Option<Power> {
        let final_price = self.final_price();
        let best = |&prime: &usize| {
            let loss = |&power: &Power| self.cost(power) - power.bits() * final_price;
            let powers = (2..=(1usize << 16).ilog(prime)).map(|exponent| Power { prime, exponent });
            powers.min_by(|a, b| loss(a).total_cmp(&loss(b)))
        };
        self.split.iter().filter_map(best).find(|&power| self.price(power) < self.price(next))
    }

    /// The next modulus, unless the match is expected to be short enough without it.
    pub(super) fn take(&mut self) -> Option<Power> {
        let primes =
            (self.last + 1..).filter(|&n| is_prime_u64(n as u64) && UBig::from(n) != *self.p);
        let next =
            primes.map(|prime| Power { prime, exponent: 1 }).find(|&power| !self.has(power))?;
        let (power, bits) = (self.best_power(next).unwrap_or(next), self.expected_bits());
        let steps = |bits| plan::steps(self.q, bits);
        // Half of the primes tell all their bits, and the others one or two.
        let after = match power.exponent {
            1 => (steps(bits - power.bits() / YIELD) + steps(bits - 1.0)) / 2.0,
            _ => steps(bits - power.bits()),
        };
        if bits <= MATCH_BITS && self.prices.step * (steps(bits) - after) < self.cost(power) {
            return None;
        }
        self.last = self.last.max(power.prime);
        self.split.retain(|&prime| prime != power.prime);
        self.running.push(power);
        Some(power)
    }

    /// What a set of residues modulo this prime would be worth.
    pub(super) fn worth(&self, level: usize) -> Worth {
        let products =
            self.prices.products_in_a_prime * self.final_price() / self.prices.prime(level);
        let room = self.bits_for_the_match(level.max(self.q.bit_len() / 3));
        Worth { products, dearest: plan::dearest_set(&self.known, room) }
    }

    /// Whether this modulus, or one in its place, has its congruence.
    pub(super) fn has(&self, power: Power) -> bool {
        self.recorded.iter().any(|other| other.serves_as(power))
    }

    /// Takes a congruence, unless another process has been first with one as good.
    pub(super) fn record(&mut self, power: Power, congruence: Congruence) {
        self.running.retain(|other| !other.serves_as(power));
        self.split.retain(|&prime| prime != power.prime);
        let is_first = self.recorded.iter().all(|other| other.prime != power.prime);
        self.recorded.push(power);
        if is_first && power.exponent == 1 && power.prime > 2 && congruence.splits(self.q) {
            self.split.push(power.prime);
        }
        match self.known.iter_mut().find(|known| known.modulus % power.prime == 0) {
            Some(known) if known.modulus < congruence.modulus => *known = congruence,
            None if congruence.modulus > 1 => self.known.push(congruence),
            _ => return,
        }
        self.bits = Selection::new(self.q, &self.known).bits;
    }

    /// [`record`](Self::record), and advances a stage by the bits that it gains.
    pub(super) fn report(
        &mut self,
        power: Power,
        congruence: Congruence,
        stage: &Stage<'_>,
    ) -> Result<(), Cancelled> {
        let before = self.progress()[0];
        self.record(power, congruence);
        stage.advance(self.progress()[0].saturating_sub(before))
    }

    /// The match, if it is within its limit.
    pub(super) fn plan(&self) -> Option<Plan> {
        (self.bits <= MATCH_BITS).then(|| Selection::new(self.q, &self.known).plan(self.q))
    }
}
