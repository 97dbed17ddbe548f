//! The number of points on a curve: the choice of a method, and the check of its result.

use std::{any::Any, fmt, sync::Arc};

use dashu_int::{IBig, UBig, ops::UnsignedAbs};
use ec_weierstrass::{
    __shared::with_counted_order,
    CountMethod, Curve,
    frobenius::{trace_from_subfield, trace_of_power},
};
use ff_ext::{Field, Gf, Prime, Ring};

use crate::{
    Error, canonical_lift,
    check::{checked, signed},
    limits::{self, bits},
    sea, shortcuts, small,
    threads::{self, Settings},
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
    settings: Settings,
    on_method: Option<Arc<MethodListener>>,
}

type MethodListener = dyn Fn(&str) + Send + Sync;

impl Counter {
    /// A counter that works on the current rayon pool, reports nothing and never cancels.
    pub fn new() -> Self {
        Self::default()
    }

    modpoly::__request_methods!();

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
    /// [`Error::FieldTooLarge`] above the [limit](limits::COUNT_BITS) if no shortcut applies, and
    /// [`Error::Cancelled`].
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
        let trace = trace_from_subfield(f, &j, |model| self.on_threads(model))?;
        signed(curve, &trace, &self.settings.seeded_control())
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
        let trace = IBig::from(q + 1u8) - self.count(curve)?;
        Ok((IBig::from(q.pow(degree) + 1u8) - trace_of_power(&trace, q, degree)).unsigned_abs())
    }

    /// The curve with its number of points [attached](Curve::with_order).
    ///
    /// # Errors
    /// As for [`count`](Self::count).
    pub fn attach<F: Field>(&self, curve: Curve<F>) -> Result<Curve<F>, Error> {
        let order = self.count(&curve)?;
        Ok(with_counted_order(curve, order))
    }

    fn on_threads(&self, curve: &Curve<Gf>) -> Result<UBig, Error> {
        threads::run(&self.settings, |_| self.order(curve))
    }

    fn order(&self, curve: &Curve<Gf>) -> Result<UBig, Error> {
        let (f, control) = (curve.field(), &self.settings.seeded_control());
        if let Some(order) = self.by_shortcut(curve, true)? {
            return Ok(order);
        }
        let limit = largest_field(f.characteristic());
        if bits(f) > limit {
            return Err(Error::FieldTooLarge { limit });
        }
        if !canonical_lift::is_faster_than_sea(f)
            && bits(f) <= sea::largest_field(f.characteristic())
        {
            self.announce("Schoof–Elkies–Atkin");
            if let Some(order) = sea::order(curve, control)? {
                return Ok(order);
            }
        }
        self.announce("canonical lift");
        canonical_lift::order(curve, control)
    }

    /// The order of a curve that needs no general method. If there is none, the curve is ordinary,
    /// and its j generates the field and is not 0 or 1728. `thorough` looks for more kinds of CM.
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
        let trace = if shortcuts::lies_in_subfield(f, j) {
            self.announce("subfield");
            trace_from_subfield(f, j, |model| self.order(model))?
        } else if let Some((name, trace)) = shortcuts::trace(curve, j, thorough, control)? {
            self.announce(name);
            trace
        } else {
            return Ok(None);
        };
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
        // The library's shortcut ends with the same check.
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

/// The bits up to which a general curve is counted in characteristic p.
fn largest_field(p: &UBig) -> usize {
    sea::largest_field(p).max(canonical_lift::largest_field(p)).min(limits::COUNT_BITS)
}
