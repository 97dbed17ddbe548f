//! What is the same at every prime: the ideals to walk along, the subgroup, and the size of the table.

use ff_ext::{IBig, Prime, is_prime_u64};
use quadratic_order::{Discriminant, Form};

use super::{
    cost::Costs,
    function::Function,
    group::Group,
    height,
    plane::{Domain, Plane},
    site,
};
use crate::{
    Control, Error,
    class::{forms, roots::Survey},
};

/// The plane is sought among so many split primes.
const CANDIDATES: usize = 4;

/// A table has at most so many cosets.
const MOST_COSETS: usize = 512;

/// Heights are rounded up to a multiple of this, so that no machine's logarithm changes them.
const HEIGHT_STEP: u64 = 32;

/// The powers whose sum may fix the roots of unity.
const EXPONENTS: [i32; 8] = [1, 5, 7, 11, 13, 17, 19, 23];

/// The CRT method for one class invariant.
pub(crate) struct Plan {
    pub(crate) function: Function,
    /// The number of roots.
    pub(crate) degree: usize,
    /// The levels of the plane, ascending, unless it is a point.
    pub(super) levels: Option<[u64; 2]>,
    pub(super) plane: Plane,
    /// The levels that generate the rest of the group, each with its order modulo those before.
    pub(super) outer: Vec<(u64, usize)>,
    /// Into so many runs the roots fall, one for each coset of the subgroup.
    pub(super) cosets: usize,
    pub(crate) height_bits: u64,
    /// The cost, in products on one lane.
    pub(crate) work: f64,
    /// Exponents, each with the sum of those powers of the roots; none if they have only one normal form.
    pub(super) traces: Vec<(i32, IBig)>,
}

/// The odd primes at which the function can walk, each with the form of an ideal.
fn ideals<'a>(
    function: &'a Function,
    order: &'a Discriminant,
) -> impl Iterator<Item = (u64, Form)> + 'a {
    let levels = (3..).filter(|&level| is_prime_u64(level) && function.has_level(level));
    levels.filter_map(|level| Some((level, Form::prime(order, &Prime::new(level).ok()?)?)))
}

/// A typical prime for a table of this height.
fn typical_prime(size: u64, height_bits: f64) -> u64 {
    let mut primes = site::primes(size);
    let first = primes.next().unwrap_or(size);
    // The u grow about evenly.
    let (sample, count) = (32, height_bits / (first as f64).log2());
    let step = |p: u64| ((p - size) as f64).sqrt();
    let spacing =
        primes.nth(sample - 1).map_or(0.0, |p| (step(p) - step(first)).abs() / sample as f64);
    let middle = size as f64 + (step(first) + spacing * count * 0.6).powi(2);
    (middle as u64..).find(|&p| p % 3 == first % 3).expect("it is one of the next three")
}

impl Plan {
    /// The function that is likely to be cheapest, from the first two ideals of each.
    pub(super) fn best_function(functions: Vec<Function>, class_number: usize) -> Option<Function> {
        let cost = |function: &Function| {
            let (order, size) = (function.order(), forms::absolute(&function.discriminant()));
            let split =
                ideals(function, &order).map(|ideal| ideal.0).filter(|&l| order.kronecker(l) == 1);
            let levels =
                <[u64; 2]>::try_from(split.take(2).collect::<Vec<_>>()).expect("there are many");
            let degree = class_number * function.fold();
            let height = 12.0 * (size as f64).sqrt() / function.height_factor();
            let costs = Costs { function, size, prime: typical_prime(size, height), degree };
            let walk =
                costs.lines(levels, [degree.isqrt(); 2], 1) + degree as f64 * costs.square(levels);
            height * (costs.start() + walk + costs.table(1))
        };
        let priced = functions.into_iter().map(|function| (cost(&function), function));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// The cost of the complex method, in bits of its coefficients. Weber's roots come from one another, and a double
    /// eta quotient needs a series for each.
    pub(crate) fn complex_work(&self) -> f64 {
        let height = self.height_bits as f64;
        let series = if matches!(self.function, Function::Eta(_)) {
            1.0 + height.sqrt() / 40.0
        } else {
            1.0
        };
        self.degree as f64 * height * series
    }

    /// For the whole polynomial, or if it `may_split` for whatever gives one root soonest.
    pub(crate) fn new(
        function: Function,
        may_split: bool,
        control: &Control,
    ) -> Result<Self, Error> {
        let (order, size) = (function.order(), forms::absolute(&function.discriminant()));
        let group = Group::new(&order, control)?;
        let survey = function
            .conjugates()
            .map(|all| Survey::new(all, &group.classes, control))
            .transpose()?;
        let sizes = match (&survey, function.invariant().atkin_level()) {
            (Some(survey), _) => survey.estimates.iter().map(|root| root.log2_modulus).collect(),
            (_, level) => {
                let level = level.expect("the others have complex values");
                let ideal = Form::prime(&order, &Prime::new(level)?).expect("the level splits");
                height::of_atkin(&group, size, level, group.index_of(&ideal)?)
            }
        };
        let whole =
            height::of_polynomial(&sizes, survey.as_ref().map(|survey| &survey.estimates[..]));
        let costs = Costs {
            function: &function,
            size,
            prime: typical_prime(size, whole),
            degree: group.len(),
        };
        let mut route = Route::best(&group, &costs, control)?;
        let work = |height: f64, cosets: usize| {
            let primes = (height + 100.0) / costs.bits();
            let roots = Costs::last_root(cosets) + Costs::last_root(group.len() / cosets);
            primes * (costs.start() + route.cost + costs.table(cosets))
                + if may_split { roots } else { 0.0 }
        };

        // The subgroups are the powers of the plane, which do not depend on its direction.
        let (mut best, mut tried) = ((whole, 1, Vec::new()), Vec::new());
        let exponents =
            (1..=MOST_COSETS).filter(|k| may_split && route.domain.points.len().is_multiple_of(*k));
        for exponent in exponents {
            control.check()?;
            let labels = group.cosets(&route.generators.map(|x| group.times(x, exponent as i64)));
            let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
            if (2..=MOST_COSETS.min(group.len() / 2)).contains(&count) && !tried.contains(&count) {
                let height = height::of_tower(&sizes, &labels, count);
                if work(height, count) < work(best.0, best.1) {
                    best = (height, count, labels);
                }
                tried.push(count);
            }
        }
        let (height, cosets, labels) = best;
        let work = work(height, cosets);
        if cosets > 1 {
            route.domain.points.sort_by_key(|&(_, class)| labels[class as usize]);
        }
        Ok(Self {
            traces: survey.map_or(Ok(Vec::new()), |survey| traces(&survey, &function, control))?,
            degree: group.len(),
            levels: route.levels,
            plane: Plane::new(&route.domain),
            outer: route.outer,
            cosets,
            height_bits: (height as u64).next_multiple_of(HEIGHT_STEP),
            work,
            function,
        })
    }
}

/// Sums of powers that tell the roots from their multiples by roots of unity, and from their reciprocals unless
/// those are the roots again. Such multiples may have rational sums too, so a small one is not enough.
fn traces(
    survey: &Survey<'_>,
    function: &Function,
    control: &Control,
) -> Result<Vec<(i32, IBig)>, Error> {
    let order = function.order();
    let has_reciprocals = function
        .invariant()
        .double_eta()
        .is_some_and(|all| all.iter().all(|&p| order.kronecker(p) == 1));
    let mut traces = Vec::new();
    for exponent in EXPONENTS {
        let sum = survey.power_sum(exponent, control)?;
        let is_small = i32::try_from(&sum).is_ok();
        if !(sum.is_zero()
            || has_reciprocals
                && is_small
                && survey.power_sum(-exponent, control)?.sqr() == sum.sqr())
        {
            traces.push((exponent, sum));
        }
        if !is_small {
            break;
        }
    }
    let refusal = "the roots are too symmetric for method crt; use method complex";
    if traces.is_empty() { Err(Error::InvalidArgument(refusal.into())) } else { Ok(traces) }
}

/// A way through the whole group.
struct Route {
    levels: Option<[u64; 2]>,
    generators: [usize; 2],
    domain: Domain,
    outer: Vec<(u64, usize)>,
    cost: f64,
}

impl Route {
    fn best(group: &Group, costs: &Costs<'_>, control: &Control) -> Result<Self, Error> {
        let order = costs.function.order();
        let (mut split, is_involution) = (Vec::new(), |x| group.times(x, 2) == 0);
        for (level, form) in ideals(costs.function, &order).take(4 * CANDIDATES) {
            let class = group.index_of(&form)?;
            if split.len() < CANDIDATES && !is_involution(class) {
                split.push((level, class));
            }
        }
        let mut best: Option<Self> = None;
        for (k, &(high, y)) in split.iter().enumerate() {
            for &(low, x) in &split[..k] {
                // Otherwise the equations of a square would have a second root in common.
                let is_square = !is_involution(group.add(x, y))
                    && !is_involution(group.add(x, group.times(y, -1)));
                let least = group.len() as f64 * costs.square([low, high]);
                if is_square && best.as_ref().is_none_or(|best| least < best.cost) {
                    control.check()?;
                    let route = Self::new(group, costs, Some([low, high]), [x, y])?;
                    best = best.filter(|best| best.cost <= route.cost).or(Some(route));
                }
            }
        }
        best.map_or_else(|| Self::new(group, costs, None, [0, 0]), Ok)
    }

    fn new(
        group: &Group,
        costs: &Costs<'_>,
        levels: Option<[u64; 2]>,
        generators: [usize; 2],
    ) -> Result<Self, Error> {
        let (domain, order) = (Domain::new(group, generators), costs.function.order());
        let mut members: Vec<_> = domain.points.iter().map(|point| point.1 as usize).collect();
        let (planes, mut outer) = (group.len() / members.len(), Vec::new());
        let mut cost = levels.map_or(0.0, |levels| {
            costs.lines(levels, domain.reach(), planes) + group.len() as f64 * costs.square(levels)
        });
        let mut ideals = ideals(costs.function, &order);
        while members.len() < group.len() {
            let (level, form) = ideals.next().expect("there are many");
            let order = group.extend(&mut members, group.index_of(&form)?);
            if order > 1 {
                outer.push((level, order));
                cost += (group.len() / members.len() * (order - 1)) as f64 * costs.roots(level);
            }
        }
        Ok(Self { levels, generators, domain, outer, cost })
    }
}
