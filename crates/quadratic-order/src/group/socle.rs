//! Discrete logarithms to independent classes of one prime order, by baby and giant steps.

use std::collections::HashMap;

use ff_ext::control::{Cancelled, Control};

use crate::triple::Class;

/// The table is so many times the square root of the group's order, as it serves many logarithms.
const TABLE_FACTOR: u64 = 2;

/// The span of the classes. An element is numbered by its coordinates as digits in base p, and is
/// a baby times a giant.
pub(super) struct Socle {
    p: u64,
    rank: u32,
    babies: HashMap<(i64, i64), u64>,
    /// The inverse of each giant, and its coordinates as a number.
    giants: Vec<(Class, u64)>,
}

impl Socle {
    pub(super) fn new(p: u64, basis: &[Class], identity: Class) -> Self {
        let rank = basis.len() as u32;
        let wanted = TABLE_FACTOR * p.pow(rank).isqrt();
        let (mut babies, mut giants) = (vec![(identity, 0)], vec![(identity, 0)]);
        for (class, place) in basis.iter().zip((0..).map(|k| p.pow(k))) {
            let stride = (wanted / babies.len() as u64).clamp(1, p);
            extend(&mut babies, *class, place, stride);
            let step = class.pow(&stride.into()).inverse();
            extend(&mut giants, step, place * stride, p.div_ceil(stride));
        }
        let babies = babies.into_iter().map(|(class, number)| ((class.a, class.b), number));
        Self { p, rank, babies: babies.collect(), giants }
    }

    /// The coordinates of a class, if it lies in the span.
    pub(super) fn log(
        &self,
        class: Class,
        control: &Control,
    ) -> Result<Option<Vec<u64>>, Cancelled> {
        for (inverse, giant) in &self.giants {
            control.check()?;
            let rest = class.compose(inverse);
            if let Some(baby) = self.babies.get(&(rest.a, rest.b)) {
                let digit = |place: u64| (baby / place % self.p + giant / place % self.p) % self.p;
                return Ok(Some((0..self.rank).map(|k| digit(self.p.pow(k))).collect()));
            }
        }
        Ok(None)
    }
}

/// Replaces a list by its products with the first `count` powers of `step`, which adds `number`.
fn extend(list: &mut Vec<(Class, u64)>, step: Class, number: u64, count: u64) {
    for index in 0..list.len() * (count as usize - 1) {
        let (class, before) = list[index];
        list.push((class.compose(&step), before + number));
    }
}
