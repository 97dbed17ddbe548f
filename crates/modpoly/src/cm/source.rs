//! The table of a plan modulo one prime.

use ff_ext::{
    Arithmetic, Field, IBig, Residue64, Ring, factor_u64,
    simd::{self, Kernel, Lanes},
};
use rand_chacha::ChaCha8Rng;

use super::{
    equation::Equation,
    function::Function,
    plan::Plan,
    product,
    search::Search,
    site::{self, PRIME_BITS, Site},
    steps, tower,
    walk::{Orbit, Stop, Walk},
};
use crate::{
    Control, Error, Invariant,
    class::forms,
    lift::{Source, batches::MOST_PRIMES},
    volcano::Slopes,
};

/// Up to this prime of the conductor a curve is brought down its volcano. Beyond it few curves lie above the
/// floor, and the walk finds them out.
const DESCENDED_PRIME: u64 = 23;

/// So many curves are tried at one prime.
const CURVES: usize = 64;

/// Lanes are faster for primes of up to so many bits.
const NARROW_BITS: u32 = 48;

const NO_CURVE: Error = Error::CheckFailed("no curve leads to the roots of the class polynomial");

/// A plan with its modular equations.
pub(super) struct Table<'a> {
    plan: &'a Plan,
    /// |D|.
    size: u64,
    axes: Vec<Equation>,
    outer: Vec<Equation>,
    /// Φ and the height of the volcano, for the small odd primes of the conductor.
    volcanoes: Vec<(Equation, usize)>,
    /// So many of the first primes are left out. The last of them checks the result.
    spared: usize,
    control: Control,
}

impl<'a> Table<'a> {
    pub(super) fn new(plan: &'a Plan, spared: usize, control: &Control) -> Result<Self, Error> {
        let (discriminant, equation) =
            (plan.function.discriminant(), |level| plan.function.equation(level, control));
        let size = forms::absolute(&discriminant);
        let small = factor_u64(size)
            .into_iter()
            .filter(|&(p, power)| (3..=DESCENDED_PRIME).contains(&p) && power > 1);
        let volcano = |(level, power): (u64, usize)| {
            Ok((Equation::new(level, Invariant::J, control)?, power / 2))
        };
        Ok(Self {
            plan,
            size,
            axes: plan.levels.into_iter().flatten().map(equation).collect::<Result<_, _>>()?,
            outer: plan.outer.iter().map(|ideal| equation(ideal.0)).collect::<Result<_, _>>()?,
            volcanoes: small.map(volcano).collect::<Result<_, Error>>()?,
            spared,
            control: control.silent(),
        })
    }

    fn usable_primes(&self) -> impl Iterator<Item = u64> {
        let is_usable = |prime: &u64| {
            self.plan.traces.first().is_none_or(|(_, sum)| !(sum % IBig::from(*prime)).is_zero())
        };
        site::primes(self.size).filter(is_usable)
    }

    /// A prime that the lift does not use.
    pub(super) fn check_prime(&self) -> Result<u64, Error> {
        self.usable_primes().nth(self.spared - 1).ok_or(NO_CURVE)
    }

    /// Whether a table modulo that prime has a root that the search alone gives.
    pub(super) fn passes(&self, table: &[u64]) -> Result<bool, Error> {
        let site = Site::new(self.check_prime()?)?;
        let (field, terms) =
            (&site.field, table.iter().map(|&word| site.field.element(word)).collect::<Vec<_>>());
        let is_root = |x: &Residue64| tower::has_root(&site, &terms, self.plan.cosets, x);
        let mut passes = false;
        self.run(
            &site,
            Goal::Values(&mut |x| {
                let reciprocal =
                    field.inverse(x).filter(|_| matches!(self.plan.function, Function::Eta(_)));
                passes = [*x]
                    .into_iter()
                    .chain(reciprocal)
                    .any(|x| site.unity.iter().any(|z| is_root(&field.mul(z, &x))));
                passes
            }),
        )
        .map_or_else(
            |error| if matches!(error, Error::CheckFailed(_)) { Ok(false) } else { Err(error) },
            |_| Ok(passes),
        )
    }

    fn run(&self, site: &Site, goal: Goal<'_>) -> Result<Vec<u64>, Error> {
        match site.prime() >> NARROW_BITS {
            0 => simd::run(site.prime(), AtPrime::<NARROW_BITS>(self, site, goal))?,
            _ => simd::run(site.prime(), AtPrime::<PRIME_BITS>(self, site, goal))?,
        }
    }

    /// The values of the function on the floor below a curve of the right trace.
    fn values(&self, site: &Site, mut j: Residue64) -> Result<Vec<Residue64>, Error> {
        for (phi, height) in &self.volcanoes {
            let slopes =
                Slopes { graph: &phi.reduce(site), height: *height, control: &self.control };
            for depth in slopes.depth(&j)?..*height {
                j = slopes.below(&j, depth)?;
            }
        }
        self.plan.function.values(site, &j)
    }

    /// The roots, if the orbit is theirs. It may differ from them by a root of unity, which each ideal raises to its
    /// norm, or consist of their reciprocals.
    fn normalized(&self, site: &Site, Orbit { mut roots, norms }: Orbit) -> Option<Vec<u64>> {
        let field = &site.field;
        if self.plan.traces.is_empty() {
            // The orbit of a curve with a larger ring is shorter.
            return (!roots[1..].contains(&roots[0])).then_some(roots);
        }
        let count = site.unity.len();
        // A bit for each number of turns that gives this trace.
        let fitting = |roots: &[u64], (exponent, trace): &(i32, IBig)| {
            let mut sums = [0u128; 24];
            for (&root, &norm) in roots.iter().zip(&norms) {
                let power = if *exponent == 1 {
                    root
                } else {
                    field.value(&field.pow_u64(&field.element(root), *exponent as u64))
                };
                sums[usize::from(norm)] += u128::from(power);
            }
            let sums = sums.map(|sum| field.element((sum % u128::from(site.prime())) as u64));
            let unit = |k: usize, norm: usize| &site.unity[k * norm * *exponent as usize % count];
            let sum = |k| field.dot_pairs((0..24).map(|norm| (unit(k, norm), &sums[norm])));
            (0..count).map(|k| u32::from(sum(k) == field.reduce(trace)) << k).sum::<u32>()
        };
        let twist = |roots: &[u64]| {
            let all = self.plan.traces.iter().fold(!0, |all, trace| all & fitting(roots, trace));
            (all != 0).then(|| all.trailing_zeros() as usize)
        };
        let mut turns = twist(&roots);
        if turns.is_none() && matches!(self.plan.function, Function::Eta(_)) {
            let mut inverses: Vec<_> = roots.iter().map(|&root| field.element(root)).collect();
            field.batch_invert(&mut inverses);
            roots = inverses.iter().map(|inverse| field.value(inverse)).collect();
            turns = twist(&roots);
        }
        let turns = turns?;
        let units: [_; 24] = std::array::from_fn(|norm| site.unity[turns * norm % count]);
        for (root, norm) in roots.iter_mut().zip(norms).filter(|_| turns > 0) {
            *root = field.value(&field.mul(&field.element(*root), &units[usize::from(norm)]));
        }
        Some(roots)
    }
}

impl Source for Table<'_> {
    fn len(&self) -> usize {
        tower::len(self.plan.degree, self.plan.cosets)
    }

    fn height_bits(&self) -> u64 {
        self.plan.height_bits
    }

    fn height_is_proven(&self) -> bool {
        false
    }

    fn too_high(&self) -> Option<Error> {
        let limit = self
            .primes()
            .map(|prime| u64::from(prime.ilog2()))
            .take(MOST_PRIMES)
            .sum::<u64>()
            .min(self.plan.height_bits);
        Some(Error::Limit {
            what: "size in bits of a coefficient, for the primes that this D has,",
            limit,
        })
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(self.usable_primes().skip(self.spared))
    }

    fn residues(&self, prime: u64, _: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        self.run(&Site::new(prime)?, Goal::Table)
    }
}

enum Goal<'a> {
    Table,
    /// Values of the function, until this accepts one.
    Values(&'a mut dyn FnMut(&Residue64) -> bool),
}

struct AtPrime<'a, 'b, const BITS: u32>(&'a Table<'a>, &'a Site, Goal<'b>);

impl<const BITS: u32> Kernel for AtPrime<'_, '_, BITS> {
    type Output = Result<Vec<u64>, Error>;
    const MODULUS_BITS: u32 = BITS;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let Self(table @ Table { plan, control, .. }, site, mut goal) = self;
        let axes = plan
            .levels
            .map(|levels| [0, 1].map(|axis| (levels[axis], table.axes[axis].reduce(site))));
        let outer = plan.outer.iter().zip(&table.outer);
        let walk = Walk {
            lanes,
            site,
            plane: &plan.plane,
            axes: axes.map(|ideals| {
                let spread = ideals.each_ref().map(|ideal| ideal.1.spread(&lanes));
                (ideals, spread)
            }),
            outer: outer
                .map(|(&(level, order), equation)| ((level, equation.reduce(site)), order))
                .collect(),
            control,
        };
        let mut search = Search::new(lanes, site, table.size);
        for _ in 0..CURVES {
            let values = table.values(site, search.next(control)?)?;
            if let Goal::Values(accepts) = &mut goal {
                if values.iter().any(accepts) {
                    return Ok(Vec::new());
                }
                continue;
            }
            for value in values {
                let is_cubed = plan.function.walks_on_cubes();
                let mut orbit =
                    match walk.orbit(site.field.pow_u64(&value, if is_cubed { 3 } else { 1 })) {
                        Ok(orbit) => orbit,
                        Err(Stop::WrongRing) => continue,
                        Err(Stop::Failed(error)) => return Err(error),
                    };
                if is_cubed {
                    steps::raise(&lanes, &mut orbit.roots, (2 * site.prime() - 1) / 3);
                }
                if let Some(roots) = table.normalized(site, orbit) {
                    let products = product::of_runs(
                        &lanes,
                        &site.field,
                        &roots,
                        plan.degree / plan.cosets,
                        control,
                    )?;
                    return Ok(tower::table(&lanes, &site.field, products, plan.cosets));
                }
            }
        }
        Err(NO_CURVE)
    }
}
