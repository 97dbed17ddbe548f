//! The search for a curve of prime or nearly prime order.

mod goal;
mod halving;
mod saved;
mod scan;

use std::{
    fmt,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicU64, Ordering},
    },
};

use dashu_int::{IBig, UBig};
use ec_weierstrass::{Curve, EdwardsModel, MontgomeryModel};
use ff_ext::{Arithmetic, Field, Gf, Prime, Ring, control::Control};
use modpoly::__shared::check_share;

use self::{goal::Goal, saved::Saved};
use crate::{
    Counter, Error,
    check::MISFIT,
    limits::{self, bits},
    sea::{Sea, Task},
    threads::{self, Settings},
    workdir::{Workdir, describe, workdir_methods},
};

/// A search for the first curve of a family over F_p that has a cofactor times a prime number of
/// points. The family has one parameter, here called b, which goes up from a start or by another
/// [`step`](Self::step). The answer does not depend on the threads. Progress is reported against a guess
/// at the length.
///
/// ```
/// use ec_count::{Search, ff_ext::Prime};
///
/// let found = Search::new(Prime::new(1009u16)?, -3).run()?;
/// assert_eq!((found.b(), found.order()), (&4.into(), &967u16.into()));
/// # Ok::<(), ec_count::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Search {
    p: Prime,
    family: Family,
    start: IBig,
    step: IBig,
    cofactor: UBig,
    twist: bool,
    twist_cofactor: Option<UBig>,
    settings: Settings,
    workdir: Workdir,
    on_reached: Option<Arc<Listener>>,
}

#[derive(Clone, Debug)]
enum Family {
    Short { a4: IBig },
    Montgomery,
    Edwards { a: IBig },
}

type Listener = dyn Fn(&IBig) + Send + Sync;

/// The result of a [`Search`].
#[derive(Clone, Debug)]
pub struct Found {
    b: IBig,
    curve: Curve<Gf>,
    order: UBig,
}

impl Found {
    /// The first b that will do, not reduced modulo p. In their families it is Montgomery's A or Edwards' d.
    pub fn b(&self) -> &IBig {
        &self.b
    }

    /// The curve in Weierstrass form, with its order attached.
    pub fn curve(&self) -> &Curve<Gf> {
        &self.curve
    }

    /// Its number of points.
    pub fn order(&self) -> &UBig {
        &self.order
    }
}

impl Search {
    /// The search among y² = x³ + a₄x + b for a prime order, from b = 1 on and on the current rayon pool.
    pub fn new(p: Prime, a4: impl Into<IBig>) -> Self {
        Self::of_family(p, Family::Short { a4: a4.into() })
    }

    /// The same among y² = x³ + bx² + x. Their orders are multiples of 4, so this needs a
    /// [`cofactor`](Self::cofactor).
    pub fn montgomery(p: Prime) -> Self {
        Self::of_family(p, Family::Montgomery)
    }

    /// The same among ax² + y² = 1 + bx²y², whose orders are multiples of 4 too.
    pub fn edwards(p: Prime, a: impl Into<IBig>) -> Self {
        Self::of_family(p, Family::Edwards { a: a.into() })
    }

    fn of_family(p: Prime, family: Family) -> Self {
        Self {
            p,
            family,
            start: IBig::ONE,
            step: IBig::ONE,
            cofactor: UBig::ONE,
            twist: false,
            twist_cofactor: None,
            settings: Settings::default(),
            workdir: Workdir::default(),
            on_reached: None,
        }
    }

    /// Goes from one b to the next by this number, which may be negative. The default is 1.
    pub fn step(self, step: impl Into<IBig>) -> Self {
        Self { step: step.into(), ..self }
    }

    /// Begins at this b.
    pub fn start(self, b: impl Into<IBig>) -> Self {
        Self { start: b.into(), ..self }
    }

    /// Asks for this number times a prime.
    pub fn cofactor(self, cofactor: impl Into<UBig>) -> Self {
        Self { cofactor: cofactor.into(), ..self }
    }

    /// Whether the quadratic twist must meet the condition too.
    pub fn twist(self, twist: bool) -> Self {
        Self { twist, ..self }
    }

    /// Asks for this number times a prime on the quadratic twist, whatever [`twist`](Self::twist) says.
    pub fn twist_cofactor(self, cofactor: impl Into<UBig>) -> Self {
        Self { twist_cofactor: Some(cofactor.into()), ..self }
    }

    modpoly::__request_methods!();

    workdir_methods! {
        /// Keeps in this directory how far the search has come, every few seconds and when it is
        /// cancelled, and resumes from there.
    }

    /// Reports, in their order, each b before which all are ruled out. A stopped search goes on with
    /// the last of them as its [`start`](Self::start).
    pub fn on_reached(self, callback: impl Fn(&IBig) + Send + Sync + 'static) -> Self {
        Self { on_reached: Some(Arc::new(callback)), ..self }
    }

    /// Runs the search.
    ///
    /// # Errors
    /// [`Error::NoSuchCurve`] if the conditions cannot be met or b has gone round the field,
    /// [`Error::Limit`] above [`limits::COUNT_BITS`] unless a₄ is 0, [`Error::Modular`] if the work
    /// directory fails, and [`Error::Cancelled`].
    pub fn run(&self) -> Result<Found, Error> {
        let (index, order) = self.of_share([0, 1])?.ok_or(Error::NoSuchCurve(
            "b has gone round the field; change the family, the cofactor or the modulus",
        ))?;
        let b = self.parameter(index);
        let curve =
            self.curve(&Gf::prime(&self.p), &b)?.with_order(order.clone()).map_err(|_| MISFIT)?;
        Ok(Found { b, curve, order })
    }

    /// Tries every `count`-th b, from number `index` on, until it finds an answer or the
    /// [`workdir`](Self::workdir) shows an earlier one. A [`run`](Self::run) with that directory then
    /// tries what is missing, and has the result that it would have had alone.
    ///
    /// Shards may run at the same time, be repeated, or die.
    ///
    /// # Errors
    /// As for [`run`](Self::run), without a work directory, or unless `index` is below `count`.
    pub fn shard(&self, index: usize, count: usize) -> Result<(), Error> {
        check_share(index, count, self.workdir.path.is_some())?;
        self.of_share([index as u64, count as u64]).map(drop)
    }

    /// The number of the first answer from the start, and its order.
    fn of_share(&self, share: [u64; 2]) -> Result<Option<(u64, UBig)>, Error> {
        let field = Gf::prime(&self.p);
        let twist = self.twist_cofactor.as_ref().or(self.twist.then_some(&self.cofactor));
        let goal = self.goal(&field, twist)?;
        let job = || {
            let (name, fixed) = match &self.family {
                Family::Short { a4 } => ("a4", Some(a4)),
                Family::Montgomery => ("montgomery", None),
                Family::Edwards { a } => ("edwards", Some(a)),
            };
            let numbers: Vec<_> = fixed
                .into_iter()
                .chain([&self.start, &self.step])
                .map(|n| field.reduce(n))
                .collect();
            let twist = twist.map_or("any".to_owned(), UBig::to_string);
            format!(
                "search, cofactors {} and {twist}, {name} {}",
                self.cofactor,
                describe(&field, &numbers)
            )
        };
        let saved = self.workdir.open(job)?.map(|notes| Saved::new(notes, share)).transpose()?;
        let outcome = threads::run(&self.settings, |control| {
            self.scan(&field, &goal, share, saved.as_ref(), control)
        });
        let Some(saved) = saved else { return outcome };
        let written = saved.synchronise(true);
        let found = outcome?;
        written?;
        Ok(found.into_iter().chain(saved.best()).min())
    }

    /// Refuses what cannot succeed.
    fn goal<'a>(&'a self, field: &Gf, twist: Option<&'a UBig>) -> Result<Goal<'a>, Error> {
        let refuse = |reason| Err(Error::NoSuchCurve(reason));
        let is_zero = |n: &IBig| field.is_zero(&field.reduce(n));
        if bits(field) > limits::COUNT_BITS && !self.has_j_zero(field) {
            let limit = limits::COUNT_BITS as u64;
            return Err(Error::Limit { what: "size of the modulus in bits", limit });
        }
        if *self.p.get() == UBig::from(2u8) {
            return refuse("all are singular modulo 2; use an odd prime");
        }
        if is_zero(&self.step) {
            return refuse("the step is 0 modulo p, so all would be one curve; use another step");
        }
        let goal = Goal::new(self.p.get(), &self.cofactor, twist)?;
        match &self.family {
            Family::Edwards { a } if is_zero(a) => {
                refuse("with a = 0 all are singular; use another a")
            }
            Family::Montgomery | Family::Edwards { .. }
                if goal.twos().iter().flatten().any(|&k| k < 2) =>
            {
                refuse(
                    "4 divides the order of every Montgomery or Edwards curve, and that of its twist; use \
                 cofactors that are multiples of 4",
                )
            }
            _ => Ok(goal),
        }
    }

    fn has_j_zero(&self, field: &Gf) -> bool {
        matches!(&self.family, Family::Short { a4 } if field.is_zero(&field.reduce(a4)))
    }

    fn parameter(&self, index: u64) -> IBig {
        &self.start + &self.step * index
    }

    fn curve(&self, field: &Gf, b: &IBig) -> Result<Curve<Gf>, ec_weierstrass::Error> {
        let (f, b) = (field.clone(), field.reduce(b));
        match &self.family {
            Family::Short { a4 } => Curve::short(f, field.reduce(a4), b),
            Family::Montgomery => Ok(MontgomeryModel::new(f, b, field.one())?.curve().clone()),
            Family::Edwards { a } => Ok(EdwardsModel::new(f, field.reduce(a), b)?.curve().clone()),
        }
    }

    fn scan(
        &self,
        field: &Gf,
        goal: &Goal<'_>,
        [first, stride]: [u64; 2],
        saved: Option<&Saved<'_>>,
        loud: &Control,
    ) -> Result<Option<(u64, UBig)>, Error> {
        let control = &loud.silent();
        let (counter, sea) =
            (Counter::new().control(control.clone()), LazyLock::new(|| Sea::new(field)));
        self.require_a_class(field, goal, &counter)?;
        let order_of = |index: u64, is_overtaken: &scan::Overtaken<'_>| {
            let Ok(curve) = self.curve(field, &self.parameter(index)) else { return Ok(None) };
            let is_even = goal.twos().iter().flatten().any(|&twos| twos > 0);
            if goal.rejects_discriminant(field.is_square(curve.discriminant()))
                || is_even && !halving::has_twos(&curve, goal.twos(), control)?
            {
                return Ok(None);
            }
            if let Some(order) = counter.by_shortcut(&curve, false)? {
                return Ok(Some(order));
            }
            let rejects = |m, trace| goal.rejects(m, trace) || is_overtaken();
            sea.order(
                &curve,
                &Task { is_one_of_many: true, rejects: &rejects, ..Task::new(control) },
            )
        };
        let test = |turn: u64, is_overtaken: &scan::Overtaken<'_>| {
            control.check()?;
            let index = first + turn * stride;
            let Some(saved) = saved else {
                return Ok(order_of(index, is_overtaken)?.filter(|order| goal.accepts(order)));
            };
            // An answer from elsewhere that is no later ends the scan as one of its own would.
            let earlier = || saved.best().filter(|best| best.0 <= index).map(|best| best.1);
            saved.synchronise(false)?;
            if earlier().is_some() || saved.is_ruled_out(index) {
                return Ok(earlier());
            }
            let gives_up =
                || is_overtaken() || saved.synchronise(false).is_ok() && earlier().is_some();
            let order = order_of(index, &gives_up)?.filter(|order| goal.accepts(order));
            order.as_ref().map(|order| saved.record(index, order)).transpose()?;
            Ok(order.or_else(earlier))
        };

        let length = self.p.to_u64().unwrap_or(u64::MAX).saturating_sub(first).div_ceil(stride);
        let guess = self.guess(field) / stride as usize + 1;
        let (stage, before) = (loud.stage("search", guess), AtomicU64::new(0));
        let on_reached = |turn: u64| {
            let index = first.saturating_add(turn.saturating_mul(stride));
            saved.inspect(|saved| saved.reach(index));
            if let Some(callback) = &self.on_reached {
                callback(&self.parameter(index));
            }
            // The next test sees a cancellation.
            let _ = stage.advance((turn - before.swap(turn, Ordering::Relaxed)) as usize);
        };
        let found = scan::first(length, &test, &on_reached)?;
        // An answer is worth more than a late cancellation.
        let _ = stage.finish();
        Ok(found.map(|(turn, order)| (first + turn * stride, order)))
    }

    /// With a₄ = 0 every curve is a twist of y² = x³ + 1, and one of those must do.
    fn require_a_class(&self, field: &Gf, goal: &Goal<'_>, counter: &Counter) -> Result<(), Error> {
        if !self.has_j_zero(field) {
            return Ok(());
        }
        let first = Curve::short(field.clone(), field.zero(), field.one());
        for curve in first.iter().flat_map(Curve::twists) {
            if goal.accepts(&counter.count(&curve)?) {
                return Ok(());
            }
        }
        Err(Error::NoSuchCurve(
            "with a4 = 0 there are at most six orders, and none meets the conditions; change a4, \
             the cofactor or the modulus",
        ))
    }

    /// About three times the number of curves that a search takes on average.
    fn guess(&self, field: &Gf) -> usize {
        let cofactor = usize::try_from(&self.cofactor).unwrap_or(usize::MAX);
        let for_the_twist =
            if self.twist || self.twist_cofactor.is_some() { bits(field) / 2 } else { 1 };
        (4 * bits(field) * for_the_twist).saturating_mul(cofactor)
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Search");
        fields.field("p", &self.p).field("family", &self.family).field("start", &self.start);
        fields.field("step", &self.step).field("twist_cofactor", &self.twist_cofactor);
        fields.field("cofactor", &self.cofactor).field("twist", &self.twist).finish_non_exhaustive()
    }
}
