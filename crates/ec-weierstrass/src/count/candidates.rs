//! The orders that are still possible, and their search by baby steps and giant steps (Schoof,
//! "Counting points on elliptic curves over finite fields", sections 2 and 3).

use dashu_int::{UBig, ops::SquareRoot};
use ff_ext::{
    Field,
    control::{Cancelled, Control},
};

use super::{REPORTED_STEPS, babies::Babies};
use crate::{Curve, Point, fixed_rng};

/// The numbers `first + k·step` up to `last`, one of which is the order of the curve.
pub(super) struct Candidates {
    first: UBig,
    step: UBig,
    last: UBig,
}

impl Candidates {
    pub(super) fn hasse_interval(q: &UBig) -> Self {
        let radius = (q * 4u8).sqrt();
        Self { first: q + 1u8 - &radius, step: UBig::ONE, last: q + 1u8 + &radius }
    }

    pub(super) fn spans(&self, order: &UBig) -> bool {
        (&self.first..=&self.last).contains(&order)
    }

    pub(super) fn count(&self) -> UBig {
        (&self.last - &self.first) / &self.step + 1u8
    }

    /// Keeps those that are `residue` modulo a number that is prime to the step.
    pub(super) fn impose(&mut self, residue: u64, modulus: u64) {
        let (first, step) = (&self.first % modulus, &self.step % modulus);
        let k = (0..modulus).find(|k| (first + k * step) % modulus == residue);
        self.keep(k.expect("the step is a unit"), modulus);
    }

    /// Keeps every `period`-th, beginning with the k-th.
    fn keep(&mut self, k: u64, period: u64) {
        self.first += &self.step * k;
        self.step *= period;
    }

    /// The order, by discarding what fails to kill points of the curve and of its twist in turn.
    /// Unless one candidate is left already, the field must have more than 49 elements.
    pub(super) fn search<F: Field>(
        mut self,
        curve: &Curve<F>,
        control: &Control,
    ) -> Result<UBig, Cancelled> {
        let (twist, mut rng) = (curve.quadratic_twist(), fixed_rng());
        for on_twist in [false, true].into_iter().cycle() {
            let count = u64::try_from(self.count()).expect("the limits keep the search small");
            if count == 1 {
                break;
            }
            let side = if on_twist { &twist } else { curve };
            let point = side.random_point(&mut rng);
            let step = side.mul(&point, &self.step);
            let (start, step) = match on_twist {
                true => (side.mul(&point, &curve.twist_order(&self.first)), side.neg(&step)),
                false => (side.mul(&point, &self.first), step),
            };
            let (k, period) = zeros(side, &start, &step, count, control)?;
            self.keep(k, period);
        }
        Ok(self.first)
    }
}

/// The least k < `count` with `start + k·step = O`, which must exist, and the distance to the next
/// one, or `count` if there is no other.
pub(super) fn zeros<F: Field>(
    curve: &Curve<F>,
    start: &Point<F>,
    step: &Point<F>,
    count: u64,
    control: &Control,
) -> Result<(u64, u64), Cancelled> {
    if step.is_infinity() {
        return Ok((0, 1));
    }
    let reach = (count / 2).isqrt().max(1);
    let stage =
        control.stage("baby and giant steps", (reach + count.div_ceil(2 * reach + 1)) as usize);
    let mut taken = 0;
    let mut count_step = || {
        taken += 1;
        if taken % REPORTED_STEPS == 0 { stage.advance(REPORTED_STEPS) } else { Ok(()) }
    };
    let mut babies = Babies::new(reach as usize);
    for (j, multiple) in (1..=reach).zip(curve.progression(step, step)) {
        count_step()?;
        match multiple.x() {
            Some(x) => babies.insert(x, j as u32),
            None => {
                stage.finish()?;
                return Ok((zeros(curve, start, step, j, control)?.0, j));
            }
        }
    }

    let term = |k: u64| curve.add(start, &curve.mul_u64(step, k));
    let giants = curve.progression(&term(reach), &curve.mul_u64(step, 2 * reach + 1));
    let mut found = Vec::new();
    for (centre, giant) in (reach..count + reach).step_by(2 * reach as usize + 1).zip(giants) {
        count_step()?;
        if let Some(x) = giant.x() {
            // A match leaves the sign open, and may be chance.
            for j in babies.matches(x) {
                found.extend([centre - j, centre + j].iter().filter(|&&k| term(k).is_infinity()));
            }
        } else {
            found.push(centre);
        }
        if found.len() > 1 {
            break;
        }
    }
    stage.finish()?;
    found.sort_unstable();
    let first = *found.first().expect("the true order is a candidate");
    Ok((first, found.get(1).map_or(count, |second| second - first)))
}
