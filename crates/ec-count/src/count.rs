//! The number of points on a curve: the choice of a method, and the check of its result.

use std::{any::Any, fmt, sync::Arc};

use dashu_int::{IBig, UBig, ops::UnsignedAbs};
use ec_weierstrass::{
    __shared::{order_from_subfield, with_counted_order},
    CountMethod, Curve,
    frobenius::trace_of_power,
};
use ff_ext::{Field, Gf, Prime, Ring, control::Control};
use modpoly::__shared::check_share;

use crate::{
    Error, canonical_lift,
    check::{MISFIT, checked, signed},
    limits::{self, bits},
    sea::{Saved, Seas, Task},
    shortcuts, small,
    threads::{self, Settings},
    workdir::{Workdir, describe, workdir_methods},
};

/// The number of points on a curve, the identity included, by the default [`Counter`].
///
/// # Errors
/// As for [`Counter::count`].
pub fn count<F: Field>(curve: &Curve<F>) -> Result<UBig, Error> {
    Counter::new().count(curve)
}

/// A way to [`count`] points: on which threads, and who hears of it.
///
/// A counter and its clones keep the modular polynomials that they need often, for their last four
/// fields and in about 50 MB for each. So use one counter for many curves.
///
/// ```
/// use ec_count::{Counter, ec_weierstrass::Curve, ff_ext::Fp64};
///
/// let curve = Curve::parse(Fp64::new(101)?, "1,2,3,4,5")?;
/// let counter = Counter::new().threads(1).on_method(|name| println!("method: {name}"));
/// assert_eq!(counter.attach(curve)?.trace()?, (-9).into());
/// # Ok::<(), ec_count::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Counter {
    pub(crate) settings: Settings,
    workdir: Workdir,
    on_method: Option<Arc<MethodListener>>,
    seas: Seas,
    /// Whether the other threads have curves of their own.
    is_one_of_many: bool,
}

/// Above this size of the field, even a curve of a list is counted on all threads.
const ONE_THREAD_EACH_BITS: usize = 512;

type MethodListener = dyn Fn(&str) + Send + Sync;

impl Counter {
    /// A counter that works on the current rayon pool, reports nothing and never cancels.
    pub fn new() -> Self {
        Self::default()
    }

    modpoly::__request_methods!();

    workdir_methods! {
        /// Keeps what each prime of Schoof–Elkies–Atkin tells, and the result, in this directory, and
        /// resumes from there. It serves one curve.
    }

    /// Reports the name of each method as it is chosen. The names are meant for people.
    pub fn on_method(self, callback: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { on_method: Some(Arc::new(callback)), ..self }
    }

    /// [`count`](Self::count), under the name that all requests share.
    ///
    /// # Errors
    /// As for that.
    pub fn run<F: Field>(&self, curve: &Curve<F>) -> Result<UBig, Error> {
        self.count(curve)
    }

    /// The number of points on the curve, the identity included, whatever order is attached to it.
    ///
    /// # Errors
    /// [`Error::FieldTooLarge`] above the [limit](limits::COUNT_BITS) if no shortcut applies,
    /// [`Error::Modular`] if memory is short or the work directory fails, and [`Error::Cancelled`].
    pub fn count<F: Field>(&self, curve: &Curve<F>) -> Result<UBig, Error> {
        let f = curve.field();
        if let Some(curve) = (curve as &dyn Any).downcast_ref::<Curve<Gf>>() {
            return self.on_threads(curve);
        }
        if f.degree() == 1 {
            let field = Gf::prime(&Prime::characteristic_of(f));
            let convert = |a: &F::Elem| field.from_index(&f.index(a));
            return self.on_threads(&curve.map_field(field.clone(), convert)?);
        }
        let j = curve.j_invariant();
        if let Some(order) = self.by_curve_library(curve, &j)? {
            return Ok(order);
        }
        order_from_subfield(curve, |model| self.on_threads(model))
    }

    /// The number of points over the extension of this degree, from a count over the curve's own
    /// field. The extension is never built.
    ///
    /// # Errors
    /// As for [`count`](Self::count) and [`Curve::order_over_extension`].
    pub fn count_over_extension<F: Field>(
        &self,
        curve: &Curve<F>,
        degree: usize,
    ) -> Result<UBig, Error> {
        const LIMIT: usize = ec_weierstrass::limits::EXTENSION_ORDER_BITS;
        let (f, q) = (curve.field(), curve.field().order());
        if degree == 0 {
            return Err(ff_ext::Error::ConstantModulus.into());
        }
        if bits(f).saturating_mul(degree) > LIMIT {
            return Err(Error::Limit { what: "size of the order in bits", limit: LIMIT as u64 });
        }
        Ok(extended(self.count(curve)?, q, degree))
    }

    /// The curve with its number of points [attached](Curve::with_order).
    ///
    /// # Errors
    /// As for [`count`](Self::count).
    pub fn attach<F: Field>(&self, curve: Curve<F>) -> Result<Curve<F>, Error> {
        let order = self.count(&curve)?;
        Ok(with_counted_order(curve, order))
    }

    /// Does share `index`, from 0, of `count` shares of the primes, into the [`workdir`](Self::workdir).
    /// A [`count`](Self::count) with that directory then does what is missing, and has the result.
    ///
    /// Shards may run at the same time, be repeated, or die. If the curve needs no primes, a shard does
    /// nothing or all.
    ///
    /// # Errors
    /// As for [`count`](Self::count), without a work directory, or unless `index` is below `count`.
    pub fn shard(&self, curve: &Curve<Gf>, index: usize, count: usize) -> Result<(), Error> {
        check_share(index, count, self.workdir.path.is_some())?;
        self.saving(curve, Some((index, count))).map(drop)
    }

    /// A counter for one thread of many, which shares the modular polynomials of this one.
    pub(crate) fn one_of_many(&self, control: &Control) -> Self {
        Self {
            seas: self.seas.clone(),
            is_one_of_many: true,
            ..Self::new().control(control.silent())
        }
    }

    fn on_threads(&self, curve: &Curve<Gf>) -> Result<UBig, Error> {
        self.saving(curve, None)?.ok_or(MISFIT)
    }

    /// Only a shard can be without a result.
    fn saving(
        &self,
        curve: &Curve<Gf>,
        share: Option<(usize, usize)>,
    ) -> Result<Option<UBig>, Error> {
        const ORDER: &str = "order";
        let job = || format!("count, curve {}", describe(curve.field(), curve.coefficients()));
        let saved = self.workdir.open(job)?.map(|notes| Saved { notes, share });
        threads::run(&self.settings, |control| {
            let Some(saved) = &saved else { return self.order(curve, None) };
            if let Some(order) = saved.notes.read(ORDER)?.and_then(|text| text.parse().ok()) {
                return checked(curve, order, control).map(Some);
            }
            let order = self.order(curve, Some(saved))?;
            order.as_ref().map(|order| saved.notes.write(ORDER, &order.to_string())).transpose()?;
            Ok(order)
        })
    }

    pub(crate) fn order(
        &self,
        curve: &Curve<Gf>,
        saved: Option<&Saved<'_>>,
    ) -> Result<Option<UBig>, Error> {
        let (f, control) = (curve.field(), &self.settings.seeded_control());
        // The count is checked in the prime field, where points are cheap.
        let is_constant = |a| f.index(a) < *f.characteristic();
        if f.degree() > 1 && curve.coefficients().iter().all(is_constant) {
            self.announce("subfield");
            let base = Gf::prime(&Prime::characteristic_of(f));
            let model = curve.map_field(base.clone(), |a| base.from_index(&f.index(a)))?;
            return Ok(self.order(&model, saved)?.map(|n| extended(n, base.order(), f.degree())));
        }
        if let Some(order) = self.by_shortcut(curve, true)? {
            return Ok(Some(order));
        }
        let j = curve.j_invariant();
        if shortcuts::lies_in_subfield(f, &j) {
            self.announce("subfield");
            let mut is_counted = true;
            let order = order_from_subfield(curve, |model| {
                let order = self.order(model, saved)?;
                is_counted = order.is_some();
                Ok::<_, Error>(order.unwrap_or_default())
            })?;
            return Ok(is_counted.then_some(order));
        }
        let limit = limits::largest_count(f);
        if bits(f) > limit {
            return Err(Error::FieldTooLarge { limit });
        }
        if !canonical_lift::is_faster_than_sea(f) {
            self.announce("Schoof–Elkies–Atkin");
            let is_one_of_many = self.is_one_of_many && bits(f) <= ONE_THREAD_EACH_BITS;
            let task = Task { is_one_of_many, saved, ..Task::new(control) };
            return self.seas.over(f).order(curve, &task);
        }
        if saved.is_some_and(Saved::is_shard) {
            return Ok(None);
        }
        self.announce("canonical lift");
        canonical_lift::order(curve, control).map(Some)
    }

    /// The order of a curve that needs no general method. If there is none, j is not 0 or 1728,
    /// and lies in a proper subfield or is ordinary. `thorough` looks for more kinds of CM.
    pub(crate) fn by_shortcut(
        &self,
        curve: &Curve<Gf>,
        thorough: bool,
    ) -> Result<Option<UBig>, Error> {
        let (f, control) = (curve.field(), &self.settings.seeded_control());
        if bits(f) <= small::BITS {
            control.check()?;
            self.announce("small field");
            return small::order(curve, control).map(Some);
        }
        let j = &curve.j_invariant();
        if let Some(order) = self.by_curve_library(curve, j)? {
            return Ok(Some(order));
        }
        if shortcuts::lies_in_subfield(f, j) {
            return Ok(None);
        }
        let Some((name, trace)) = shortcuts::trace(curve, j, thorough, control)? else {
            if small::suits(f) {
                self.announce("small field");
                return small::order(curve, control).map(Some);
            }
            return Ok(None);
        };
        self.announce(name);
        signed(curve, &trace, control).map(Some)
    }

    /// The order over a tiny field, or of a curve with more than two twists.
    fn by_curve_library<F: Field>(
        &self,
        curve: &Curve<F>,
        j: &F::Elem,
    ) -> Result<Option<UBig>, Error> {
        let (f, control) = (curve.field(), &self.settings.seeded_control());
        control.check()?;
        let is_tiny = bits(f) <= small::BITS;
        if !is_tiny && !f.is_zero(j) && *j != f.int(1728) {
            return Ok(None);
        }
        self.announce(if is_tiny { "small field" } else { "j = 0 or 1728" });
        let order = curve.count_points_with(CountMethod::Auto, control)?;
        // The library's shortcut has its own check.
        Ok(Some(if is_tiny { checked(curve, order, control)? } else { order }))
    }

    fn announce(&self, method: &str) {
        if let Some(callback) = &self.on_method {
            callback(method);
        }
    }
}

impl fmt::Debug for Counter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Counter").field("threads", &self.settings.threads).finish_non_exhaustive()
    }
}

/// The number of points over an extension, from that over the field of q elements.
fn extended(order: UBig, q: &UBig, degree: usize) -> UBig {
    let trace = IBig::from(q + 1u8) - order;
    (IBig::from(q.pow(degree) + 1u8) - trace_of_power(&trace, q, degree)).unsigned_abs()
}
