//! The roots of W_D, each from the last along a walk by an ideal of small prime norm.
//!
//! An error in one root is an error in its τ, and the walk keeps the hyperbolic size of that. In
//! the same measure the derivative of log g lies between 1/(16√m) and √m on the reduced points. So
//! an error grows under 16m times however long the walk, and the errors of the steps add up.

use quadratic_order::Form;

use super::{
    equation::{Equation, LEVELS},
    invariant::ClassInvariant,
    point::Point,
    series::Series,
};
use crate::{
    Control, Error,
    class::{
        float::Complex,
        forms::{classes, key},
        roots::Estimate,
    },
    ground::parallel,
};

/// A pair of inverse classes, and the value of Weber's function at one of them.
pub(super) struct Step {
    /// 1 for a real root, and 2 for a root that stands also for its complex conjugate.
    pub(super) classes: usize,
    point: Point,
    estimate: Estimate,
    /// Whether the root is minus what the value gives.
    negated: bool,
    /// Whether the modular equation ties this value to that of the step before.
    pub(super) follows: bool,
}

/// An order in which to visit all the classes.
pub(super) struct Walk {
    invariant: ClassInvariant,
    /// That of the least split prime, if one is small enough.
    equation: Option<Equation>,
    pub(super) steps: Vec<Step>,
}

impl Walk {
    /// Through `forms`, which are those of discriminant −4m by ascending (b, a).
    pub(super) fn new(invariant: ClassInvariant, forms: &[Form]) -> Self {
        let m = invariant.m;
        let ideal = LEVELS.into_iter().find_map(|level| {
            let root =
                (1..level as u64).find(|root| (root * root + m).is_multiple_of(level as u64));
            root.map(|root| (level as i64, root as i64))
        });
        let mut visited = vec![false; forms.len()];
        let mut steps = Vec::with_capacity(forms.len());
        for (first, form) in forms.iter().enumerate() {
            if visited[first] {
                continue;
            }
            let (mut point, mut negated) = invariant.point(form);
            let mut index = first;
            while !std::mem::replace(&mut visited[index], true) {
                let (classes, estimate) = (classes(&forms[index]), Estimate::new(m, &point));
                steps.push(Step {
                    classes,
                    point: point.clone(),
                    estimate,
                    negated,
                    follows: index != first,
                });
                let Some((level, root)) = ideal else { break };
                point = point.neighbour(level, root).reduced();
                negated ^= invariant.is_negated_by(level);
                let reached = key(&point.form);
                index = forms.partition_point(|form| key(form) < reached);
            }
        }
        let equation = ideal.map(|(level, _)| Equation::new(level as usize, invariant.function));
        Self { invariant, equation, steps }
    }

    /// The root of W_D at a step, roughly.
    pub(super) fn estimate(&self, step: &Step) -> Estimate {
        step.estimate.conjugate(&self.invariant, step.negated)
    }

    /// What `finish` makes of each step and its root, whose relative error is under
    /// 2^(10 − `precision`).
    pub(super) fn map_roots<T: Send>(
        &self,
        precision: usize,
        control: &Control,
        finish: impl Fn(&Step, Complex) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        // Each run starts from the series, so runs are as long as the threads allow.
        let run_len = (self.steps.len() / (4 * rayon::current_num_threads())).clamp(32, 1024);
        let bits = precision + (16 * self.invariant.m * run_len as u64).ilog2() as usize + 1;
        let series = Series::new(self.invariant.m, bits, control)?;
        let stage = control.stage("singular moduli", self.steps.len());
        let run = |steps: &[Step]| {
            let mut last: Option<(Complex, Estimate)> = None;
            let next = |step: &Step| {
                let near = last.take().filter(|_| step.follows).and_then(|(value, estimate)| {
                    self.equation.as_ref()?.root((&value, estimate), step.estimate, bits)
                });
                let value = near.map_or_else(|| series.value(&step.point, bits, control), Ok)?;
                let root =
                    self.invariant.conjugate(&value, step.negated, &series.root_two, precision);
                last = Some((value, step.estimate));
                stage.advance(1)?;
                Ok(finish(step, root))
            };
            steps.iter().map(next).collect::<Result<Vec<_>, Error>>()
        };
        Ok(parallel::try_map(self.steps.chunks(run_len), run)?.into_iter().flatten().collect())
    }
}

#[cfg(test)]
mod tests {
    use quadratic_order::Discriminant;

    use super::*;

    /// A failure of Newton's method is made good by the series, so only this test would see it.
    #[test]
    fn newton_agrees_with_the_series_at_every_level() {
        let control = Control::new();
        for (level, residue) in LEVELS.into_iter().flat_map(|level| [(level, 7), (level, 8)]) {
            let walk = (2000..)
                .map(|k| ClassInvariant::new(&Discriminant::new(-32 * k - residue).unwrap()))
                .filter(|invariant| {
                    let splits = |l: &usize| {
                        (1..*l).any(|r| (r * r + invariant.m as usize).is_multiple_of(*l))
                    };
                    LEVELS.into_iter().find(splits) == Some(level)
                })
                .map(|invariant| Walk::new(invariant, &invariant.forms()))
                .find(|walk| walk.steps.iter().filter(|step| step.follows).count() >= 8)
                .unwrap();
            let series = Series::new(walk.invariant.m, 400, &control).unwrap();
            let agrees = |pair: &&[Step]| {
                let [x, y] = [0, 1].map(|k| series.value(&pair[k].point, 400, &control).unwrap());
                let equation = walk.equation.as_ref().unwrap();
                let found = equation.root((&x, pair[0].estimate), pair[1].estimate, 350);
                let error = found.map(|found| found.add_multiple(-1, &y).magnitude());
                error.inspect(|error| assert!(*error <= y.magnitude() - 350, "{level}")).is_some()
            };
            let pairs = walk.steps.windows(2).filter(|pair| pair[1].follows).take(8);
            assert!(pairs.filter(agrees).count() >= 6, "{level}");
        }
    }
}
