//! Method `descent`: Weber's polynomial by transport, and those of γ₂ and j from it by norms. Other
//! eta quotients have a transport of their own, and no further steps.
//!
//! Each step triples the height or more, so the early ones need few primes. `docs/descent.md` has
//! the mathematics.

mod branch;
mod classical;
mod content;
mod cubic;
mod eta;
mod gamma2;
mod integer_value;
mod interpolate;
mod involution;
mod sums;
#[cfg(test)]
mod tests;
mod transport;
mod value;
mod vectors;
mod weber;

use dashu_int::ops::BitTest;
use ff_ext::{IBig, UBig, Zmod, Zmod64, simd::ntt_primes};

pub(crate) use self::value::{Trail, Twisted, Value};
use self::{
    classical::Classical,
    eta::EtaQuotient,
    gamma2::{Gamma2, WeberToGamma2},
    integer_value::IntegerValue,
    sums::Sums,
    transport::Transported,
    weber::{Half, Weber},
};
use crate::{
    Error, Invariant, Method,
    function::WeberForm,
    ground::control::Control,
    lift::{self, IntegerTable, Remaindering, Source, Workdir},
    polynomial::Layout,
};

/// What progress reports call the work on Weber's polynomial for one value.
const PREPARING: &str = "preparing to evaluate";

/// The steps that follow Weber's polynomial on the way to that of an invariant.
#[derive(Clone, Copy)]
pub(crate) struct Route {
    /// The norm from f to (f²⁴ − 16)/f⁸.
    pub(crate) norm: bool,
    /// After it, the norm to the cube.
    pub(crate) cube: bool,
    /// Whether the function is transported itself, by marked points, and Weber's plays no part.
    pub(crate) marked: bool,
}

impl Route {
    /// The route to this invariant, if the steps reach it.
    pub(crate) fn to(invariant: Invariant) -> Option<Self> {
        let descriptor = invariant.descriptor();
        let Some(WeberForm { norm, power }) = descriptor.weber else {
            return descriptor.subgroup.map(|_| Self { norm: false, cube: false, marked: true });
        };
        Some(Self { norm, cube: norm && power == 3, marked: !norm && power > 1 })
    }

    /// The route, if there is one and the level is a prime from 5.
    pub(crate) fn of(layout: &Layout) -> Option<Self> {
        Self::to(layout.invariant()).filter(|_| layout.level_is_prime() && layout.level() >= 5)
    }

    /// What progress reports call the work on the table that has `done` others before it.
    fn stage(self, done: usize) -> &'static str {
        const STAGES: [&[&str]; 3] = [
            &["computing mod primes"],
            &["computing, step 1 of 2", "computing, step 2 of 2"],
            &["computing, step 1 of 3", "computing, step 2 of 3", "computing, step 3 of 3"],
        ];
        STAGES[self.steps()][done]
    }

    pub(crate) fn last_stage(self) -> &'static str {
        self.stage(self.steps())
    }

    fn steps(self) -> usize {
        usize::from(self.norm) + usize::from(self.cube)
    }
}

/// The layout of the polynomial from which every descent at this level starts.
pub(crate) fn weber_layout(level: u64) -> Result<Layout, Error> {
    Layout::new(level, Invariant::Weber)
}

/// Whether the step to γ₂ should run in Z/m itself. At primes it costs one pass for each 48 bits of a
/// height near 20ℓ, and in Z/m about twenty times that for each 48 bits of m.
pub(crate) fn norms_in_ring(level: u64, bits: usize) -> bool {
    level as usize >= bits.max(64)
}

/// The peak memory for the table, without the result itself: that of its most demanding step.
pub(crate) fn memory_bytes(
    layout: &Layout,
    modulus: Option<&UBig>,
    on_disk: bool,
) -> Result<f64, Error> {
    let (len, threads) = (layout.len(), rayon::current_num_threads());
    let one_prime = (threads * len) as f64 * 64.0;
    let height_bits = layout.expected_height_bits();
    let Some(bits) = modulus
        .map(|modulus| modulus.bit_len() as u64)
        .filter(|_| Route::of(layout).is_some_and(|route| route.cube))
    else {
        // A table for γ₂ in memory takes a sixth of the room of the residues for j.
        return Ok(one_prime + 1.2 * lift::memory_bytes(len, height_bits, modulus, on_disk)?);
    };
    let gamma2 = lift::memory_bytes(len / 3, height_bits / 3, modulus, on_disk)?;
    Ok(one_prime
        + gamma2.max(lift::memory_bytes(len, height_bits.min(3 * bits + 64), modulus, false)?))
}

/// The memory of one prime's roots and rows, by transport.
pub(crate) fn row_bytes(layout: &Layout) -> f64 {
    let rows = transport::rows_needed(layout).next_multiple_of(vectors::MAX_WIDTH);
    40.0 * rows as f64 * layout.degree() as f64
}

/// Primes whose transforms hold a row.
fn transform_primes(layout: &Layout) -> Box<dyn Iterator<Item = u64>> {
    Box::new(ntt_primes((layout.degree() + vectors::MAX_WIDTH).ilog2() + 1))
}

/// The descent to one polynomial of prime level ℓ ≥ 5.
pub(crate) struct Descent<'a> {
    layout: &'a Layout,
    route: Route,
    weber: Layout,
    control: &'a Control,
    workdir: Option<&'a Workdir>,
}

impl<'a> Descent<'a> {
    pub(crate) fn new(
        layout: &'a Layout,
        control: &'a Control,
        workdir: Option<&'a Workdir>,
    ) -> Result<Self, Error> {
        let weber = weber_layout(layout.level())?;
        let reason = "covers j, γ₂ and the eta quotients alone";
        let route = Route::to(layout.invariant())
            .ok_or(Error::MethodDoesNotApply { method: Method::Descent, reason })?;
        Ok(Self { layout, route, weber, control, workdir })
    }

    /// The polynomial modulo primes, once the steps before the last are done.
    pub(crate) fn source(&self) -> Result<Box<dyn Source>, Error> {
        if !self.route.norm {
            return Ok(self.transported());
        }
        let gamma2 = self.gamma2()?;
        if !self.route.cube {
            return Ok(Box::new(gamma2));
        }
        // Shards share nothing but Weber's polynomial, and γ₂'s need not fit in memory.
        if self.workdir.is_some() {
            return Ok(Box::new(Classical::of_source(self.layout, gamma2)));
        }
        let table = self.lift_gamma2(&gamma2).lift()?.into_table()?;
        Ok(Box::new(Classical::of_gamma2(self.layout, &gamma2.step.gamma2, table)))
    }

    /// The table modulo `modulus`.
    pub(crate) fn modular(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        if !self.route.norm {
            return self.transported_modular(modulus);
        }
        let step = WeberToGamma2::new(&self.weber)?;
        let gamma2 = match self.points_in_ring(&step, modulus)? {
            None => self.lift_gamma2(&self.gamma2()?).modular(modulus)?,
            Some(points) => {
                let weber = self.transported_modular(modulus)?;
                let stage = self.control.stage(self.route.stage(1), points.len());
                match u64::try_from(modulus) {
                    Ok(word) => step.modular(&Zmod64::new(word)?, &weber, &points, &stage)?,
                    Err(_) => {
                        step.modular(&Zmod::new(modulus.clone())?, &weber, &points, &stage)?
                    }
                }
            }
        };
        if !self.route.cube {
            return Ok(gamma2);
        }
        // The last norm is a polynomial identity, so any integers with the right residues will do.
        let half = modulus >> 1;
        let least =
            |entry: UBig| if entry > half { entry - modulus.as_ibig() } else { entry.into() };
        let entries: Vec<IBig> = gamma2.into_iter().map(least).collect();
        let source = Classical::of_table(self.layout, &step.gamma2, IntegerTable::new(&entries));
        drop(entries);
        Remaindering::new(&source, self.route.last_stage(), self.control).modular(modulus)
    }

    /// One share of the primes that [`modular`](Self::modular) checkpoints last.
    pub(crate) fn shard_modular(
        &self,
        modulus: &UBig,
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        if !self.route.norm
            || self.points_in_ring(&WeberToGamma2::new(&self.weber)?, modulus)?.is_some()
        {
            self.shard_transported(index, count)
        } else {
            self.lift_gamma2(&self.gamma2()?).shard(index, count)
        }
    }

    /// What gives Φ(x, Y) in any ring of this odd characteristic, on a route with a norm.
    pub(crate) fn value(&self, characteristic: &UBig) -> Result<Value, Error> {
        let mut source = Weber::new(&self.weber);
        if self.workdir.is_none() {
            source = source.with_known_height();
        }
        let weber = self.weber_modular(&source, PREPARING, characteristic)?;
        Ok(Value::new(self.route, &self.weber, characteristic, weber))
    }

    /// The same, for [`sums`](Self::sums) to take the place of Weber's table.
    pub(crate) fn value_without_table(&self, characteristic: &UBig) -> Value {
        Value::new(self.route, &self.weber, characteristic, Vec::new())
    }

    /// For each a, the coordinates of pₐ(u), where Yᵇ·pₐ(Yˢ) is the coefficient of Xᵃ in the first table of
    /// the route. `powers` has those of 1, u, u², … in a ring over Z/`modulus`.
    pub(crate) fn sums(
        &self,
        modulus: &UBig,
        powers: &[Vec<UBig>],
    ) -> Result<Vec<Vec<UBig>>, Error> {
        let sums = self.with_sums(modulus, powers, &|crt| crt.modular(modulus))?;
        let terms = self.layout.degree() + 1;
        Ok((0..terms).map(|a| sums.iter().skip(a).step_by(terms).cloned().collect()).collect())
    }

    /// One share of the primes of those.
    pub(crate) fn shard_sums(
        &self,
        modulus: &UBig,
        powers: &[Vec<UBig>],
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        self.with_sums(modulus, powers, &|crt| crt.shard(index, count))
    }

    /// One share of the primes of the first table.
    pub(crate) fn shard_transported(&self, index: usize, count: usize) -> Result<(), Error> {
        self.lift_transported(&*self.transported()).shard(index, count)
    }

    fn with_sums<T>(
        &self,
        modulus: &UBig,
        powers: &[Vec<UBig>],
        work: &dyn Fn(Remaindering<'_, '_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let source =
            Sums { table: self.transported(), layout: self.first_layout(), powers, modulus };
        let (crt, label) =
            (Remaindering::new(&source, "evaluating mod primes", self.control), source.label());
        work(crt.checkpointed_as(self.workdir, &label))
    }

    /// Φ(x, Y) over Z, followed by its two derivatives if they are wanted.
    pub(crate) fn integer_value(
        &self,
        x: &IBig,
        derivatives: bool,
    ) -> Result<Vec<Vec<IBig>>, Error> {
        let weber = IntegerTable::new(
            &self.lift_weber(&Weber::new(&self.weber), PREPARING).lift()?.integers()?,
        );
        let source = IntegerValue {
            layout: self.layout,
            route: self.route,
            weber_layout: &self.weber,
            weber,
            x,
            derivatives,
        };
        let integers =
            Remaindering::new(&source, "evaluating mod primes", self.control).lift()?.integers()?;
        Ok(integers.chunks(self.layout.degree() + 1).map(<[_]>::to_vec).collect())
    }

    /// The nodes for the step to γ₂, if it can and should run in Z/`modulus` itself.
    fn points_in_ring(
        &self,
        step: &WeberToGamma2,
        modulus: &UBig,
    ) -> Result<Option<Vec<i64>>, Error> {
        if !norms_in_ring(self.layout.level(), modulus.bit_len()) {
            return Ok(None);
        }
        Ok(match u64::try_from(modulus) {
            Ok(word) => step.usable_points(&Zmod64::new(word)?),
            Err(_) => step.usable_points(&Zmod::new(modulus.clone())?),
        })
    }

    fn first_layout(&self) -> &Layout {
        if self.route.marked { self.layout } else { &self.weber }
    }

    /// The first table of the route.
    fn transported(&self) -> Box<dyn Transported> {
        match self.route.marked {
            true => Box::new(EtaQuotient::new(self.layout)),
            false => Box::new(Weber::new(&self.weber)),
        }
    }

    fn lift_transported<'s>(&self, source: &'s dyn Source) -> Remaindering<'s, 'a> {
        Remaindering::new(source, self.route.stage(0), self.control)
            .checkpointed(self.workdir, self.first_layout().invariant())
    }

    fn lift_gamma2<'s>(&self, gamma2: &'s Gamma2) -> Remaindering<'s, 'a> {
        Remaindering::new(gamma2, self.route.stage(1), self.control)
            .checkpointed(self.workdir, gamma2.step.gamma2.invariant())
    }

    fn lift_weber<'s>(&self, weber: &'s Weber, stage: &'static str) -> Remaindering<'s, 'a> {
        Remaindering::new(weber, stage, self.control)
            .checkpointed(self.workdir, self.weber.invariant())
    }

    fn transported_modular(&self, modulus: &UBig) -> Result<Vec<UBig>, Error> {
        match self.route.marked {
            true => self.lift_transported(&*self.transported()).modular(modulus),
            false => self.weber_modular(&Weber::new(&self.weber), self.route.stage(0), modulus),
        }
    }

    /// Checkpoints hold the whole table; without them, half of it is lifted.
    fn weber_modular(
        &self,
        weber: &Weber,
        stage: &'static str,
        modulus: &UBig,
    ) -> Result<Vec<UBig>, Error> {
        if self.workdir.is_some() {
            return self.lift_weber(weber, stage).modular(modulus);
        }
        Half::new(weber).modular(modulus, stage, self.control)
    }

    fn weber_integers(&self) -> Result<Vec<IBig>, Error> {
        self.lift_transported(&*self.transported()).lift()?.integers()
    }

    fn gamma2(&self) -> Result<Gamma2, Error> {
        Ok(Gamma2::new(WeberToGamma2::new(&self.weber)?, &self.weber_integers()?))
    }
}
