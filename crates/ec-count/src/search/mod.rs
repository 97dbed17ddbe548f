//! The search for a curve of prime or nearly prime order.

mod goal;
mod scan;

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use dashu_int::{IBig, UBig};
use ec_weierstrass::Curve;
use ff_ext::{Arithmetic, Field, Gf, Prime, Ring, control::Control};

use self::goal::Goal;
use crate::{
    Counter, Error,
    limits::{self, bits},
    sea::Sieve,
    threads::{self, Settings},
};

/// A search for the least b for which y² = x³ + a₄x + b over F_p has a cofactor times a prime
/// number of points. The answer does not depend on the threads. Progress is reported against a
/// guess at the length.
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
    a4: IBig,
    start: IBig,
    cofactor: UBig,
    twist: bool,
    settings: Settings,
    on_reached: Option<Arc<Listener>>,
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
    /// The least b from the start on, not reduced modulo p.
    pub fn b(&self) -> &IBig {
        &self.b
    }

    /// The curve, with its order attached.
    pub fn curve(&self) -> &Curve<Gf> {
        &self.curve
    }

    /// Its number of points.
    pub fn order(&self) -> &UBig {
        &self.order
    }
}

impl Search {
    /// The search for a prime order from b = 1 on, on the current rayon pool.
    pub fn new(p: Prime, a4: impl Into<IBig>) -> Self {
        Self {
            p,
            a4: a4.into(),
            start: IBig::ONE,
            cofactor: UBig::ONE,
            twist: false,
            settings: Settings::default(),
            on_reached: None,
        }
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

    modpoly::__request_methods!();

    /// Reports, in ascending order, each b before which all are ruled out. A stopped search goes on
    /// with the last of them as its [`start`](Self::start).
    pub fn on_reached(self, callback: impl Fn(&IBig) + Send + Sync + 'static) -> Self {
        Self { on_reached: Some(Arc::new(callback)), ..self }
    }

    /// Runs the search.
    ///
    /// # Errors
    /// [`Error::NoSuchCurve`] if the conditions cannot be met or b has gone round the field,
    /// [`Error::Limit`] above [`limits::COUNT_BITS`] unless a₄ is 0, and [`Error::Cancelled`].
    pub fn run(&self) -> Result<Found, Error> {
        let (p, field) = (self.p.get(), Gf::prime(&self.p));
        if bits(&field) > limits::COUNT_BITS && !field.is_zero(&field.reduce(&self.a4)) {
            let limit = limits::COUNT_BITS as u64;
            return Err(Error::Limit { what: "size of the modulus in bits", limit });
        }
        if *p == UBig::from(2u8) {
            return Err(Error::NoSuchCurve("all are singular modulo 2; use an odd prime"));
        }
        let goal = Goal::new(p, &self.cofactor, self.twist)?;
        let (index, order) =
            threads::run(&self.settings, |control| self.scan(&field, &goal, control))?;
        let b = &self.start + index;
        let curve = self.curve(&field, &b)?.with_order(order.clone())?;
        Ok(Found { b, curve, order })
    }

    fn curve(&self, field: &Gf, b: &IBig) -> Result<Curve<Gf>, ec_weierstrass::Error> {
        Curve::short(field.clone(), field.reduce(&self.a4), field.reduce(b))
    }

    /// The distance from the start to the answer, and its order.
    fn scan(&self, field: &Gf, goal: &Goal<'_>, loud: &Control) -> Result<(u64, UBig), Error> {
        let control = &loud.silent();
        let counter = Counter::new().control(control.clone());
        self.require_a_class(field, goal, &counter)?;
        let sieve = Sieve::new();
        let test = |index: u64, is_overtaken: &dyn Fn() -> bool| {
            control.check()?;
            let Ok(curve) = self.curve(field, &(&self.start + index)) else { return Ok(None) };
            if goal.rejects_discriminant(field.is_square(curve.discriminant())) {
                return Ok(None);
            }
            let order = match counter.by_shortcut(&curve, false)? {
                Some(order) => Some(order),
                None => {
                    let rejects = |m, trace| goal.rejects(m, trace) || is_overtaken();
                    sieve.order_unless(&curve, &rejects, control)?
                }
            };
            Ok(order.filter(|order| goal.accepts(order)))
        };

        let length = self.p.to_u64().unwrap_or(u64::MAX);
        let (stage, before) = (loud.stage("search", self.guess(field)), AtomicU64::new(0));
        let on_reached = |index: u64| {
            if let Some(callback) = &self.on_reached {
                callback(&(&self.start + index));
            }
            // The next test sees a cancellation.
            let _ = stage.advance((index - before.swap(index, Ordering::Relaxed)) as usize);
        };
        let found = scan::first(length, &test, &on_reached)?;
        // An answer is worth more than a late cancellation.
        let _ = stage.finish();
        found.ok_or(Error::NoSuchCurve(
            "b has gone round the field; change a4, the cofactor or the modulus",
        ))
    }

    /// With a₄ = 0 every curve is a twist of y² = x³ + 1, and one of those must do.
    fn require_a_class(&self, field: &Gf, goal: &Goal<'_>, counter: &Counter) -> Result<(), Error> {
        if !field.is_zero(&field.reduce(&self.a4)) {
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
        let for_the_twist = if self.twist { bits(field) / 2 } else { 1 };
        (4 * bits(field) * for_the_twist).saturating_mul(cofactor)
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Search");
        fields.field("p", &self.p).field("a4", &self.a4).field("start", &self.start);
        fields.field("cofactor", &self.cofactor).field("twist", &self.twist).finish_non_exhaustive()
    }
}
