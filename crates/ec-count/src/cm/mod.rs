//! The CM method: a curve from a root of a class polynomial (Atkin and Morain, "Elliptic curves and
//! primality proving").

mod discriminant;
mod invariant;
mod norm;
mod root;
#[cfg(test)]
mod tests;
mod twist;

use dashu_int::{IBig, UBig, ops::BitTest};
use ec_weierstrass::{Curve, Factoring, Factors};
use ff_ext::{ErrorKind, Gf, Prime, control::Control};
use modpoly::__shared::check_share;
use quadratic_order::{Discriminant, cornacchia};

use crate::{
    Error, limits,
    threads::{self, Settings},
    workdir::{Workdir, workdir_methods},
};

/// A request for an ordinary curve over a prime field, by the discriminant of its endomorphism
/// ring, its number of points, or both. The answer does not depend on the threads.
///
/// ```
/// use ec_count::{Cm, ff_ext::Prime};
///
/// let found = Cm::new(-23, Prime::new(59u8)?).order(72u8).run()?;
/// assert_eq!(ec_count::count(found.curve())?, 72u8.into());
/// # Ok::<(), ec_count::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Cm {
    given: Given,
    is_any: bool,
    workdir: Workdir,
    settings: Settings,
}

#[derive(Clone, Debug)]
enum Given {
    Discriminant { discriminant: IBig, p: Prime, order: Option<UBig> },
    Order(UBig),
    Prime { p: Prime, order: UBig },
}

/// The result of a [`Cm`].
#[derive(Clone, Debug)]
pub struct CmCurve {
    discriminant: IBig,
    curve: Curve<Gf>,
    order: UBig,
}

impl CmCurve {
    /// The discriminant of the curve's endomorphism ring.
    pub fn discriminant(&self) -> &IBig {
        &self.discriminant
    }

    /// The curve, with its order attached. From p = 5 on it is y² = x³ + a₄x + a₆.
    pub fn curve(&self) -> &Curve<Gf> {
        &self.curve
    }

    /// Its number of points.
    pub fn order(&self) -> &UBig {
        &self.order
    }
}

impl Cm {
    /// A curve over F_p whose endomorphism ring has this discriminant, fundamental or not. Unless
    /// an [`order`](Self::order) is set, it is the twist with the fewest points.
    pub fn new(discriminant: impl Into<IBig>, p: Prime) -> Self {
        Self::given(Given::Discriminant { discriminant: discriminant.into(), p, order: None })
    }

    /// A curve with this number of points, for the least |D| and then the least p that allow one.
    /// If the order has over 1,024 divisors, they need not be the least.
    pub fn of_order(order: impl Into<UBig>) -> Self {
        Self::given(Given::Order(order.into()))
    }

    /// A curve over F_p with this number of points. Its discriminant is that of the field
    /// Q(√(t² − 4p)), which is within reach only for special p and orders.
    pub fn of_prime_and_order(p: Prime, order: impl Into<UBig>) -> Self {
        Self::given(Given::Prime { p, order: order.into() })
    }

    fn given(given: Given) -> Self {
        Self { given, is_any: false, workdir: Workdir::default(), settings: Settings::default() }
    }

    /// Asks for this number of points.
    pub fn order(mut self, order: impl Into<UBig>) -> Self {
        match &mut self.given {
            Given::Discriminant { order: wanted, .. } => *wanted = Some(order.into()),
            Given::Order(wanted) | Given::Prime { order: wanted, .. } => *wanted = order.into(),
        }
        self
    }

    /// Takes any curve with the discriminant and the order, by the quickest route: the best class invariant, and
    /// one factor of its polynomial. Above [`COMPLEX_DISCRIMINANT`](modpoly::limits::COMPLEX_DISCRIMINANT) that route
    /// is always taken. The curve is the same on every machine, but may change between releases.
    ///
    /// Without this, a job that it would shorten by much says so to [`on_warning`](Self::on_warning).
    pub fn any(self, is_any: bool) -> Self {
        Self { is_any, ..self }
    }

    workdir_methods! {
        /// Keeps the checkpoints of the class polynomial in this directory, and resumes from them.
    }

    modpoly::__request_methods!();

    /// Does share number `index`, from 0, of `count` shares of the class polynomial into the
    /// [work directory](Self::workdir). [`run`](Self::run) afterwards merges, and does what is missing.
    ///
    /// # Errors
    /// As for that, or without a work directory, or unless `index < count`.
    pub fn shard(&self, index: usize, count: usize) -> Result<(), Error> {
        check_share(index, count, self.workdir.path.is_some())?;
        self.work(Some((index, count))).map(drop)
    }

    /// Builds the curve, and checks its order on points.
    ///
    /// # Errors
    /// [`Error::NoSuchCurve`] if p does not fit the discriminant or no ordinary curve has the
    /// order, [`Error::NoSuchTwist`], [`Error::OrderNotFactored`],
    /// [`Error::DiscriminantOutOfReach`], [`Error::Limit`] above
    /// [`limits::CM_BITS`] or [`limits::CM_CHOSEN_DISCRIMINANT`], [`Error::Modular`] if the
    /// discriminant is none or is too large for its class polynomial, and [`Error::Cancelled`].
    pub fn run(&self) -> Result<CmCurve, Error> {
        Ok(self.work(None)?.expect("only a shard has no curve"))
    }

    fn work(&self, shard: Option<(usize, usize)>) -> Result<Option<CmCurve>, Error> {
        threads::run(&self.settings, |control| match &self.given {
            Given::Discriminant { discriminant, p, order } => {
                require_size("size of the modulus in bits", p.get())?;
                self.build(discriminant, p, order.as_ref(), shard, control)
            }
            Given::Prime { p, order } => {
                require_size("size of the modulus in bits", p.get())?;
                let discriminant = of_frobenius(p, order, control)?;
                self.build(&discriminant, p, Some(order), shard, control).map_err(|error| {
                    match error {
                        Error::Modular(error)
                            if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Memory) =>
                        {
                            Error::DiscriminantOutOfReach {
                                reason: format!("D = {discriminant}, and {error}"),
                                discriminant: Some(discriminant),
                            }
                        }
                        other => other,
                    }
                })
            }
            Given::Order(order) => {
                require_size("size of the order in bits", order)?;
                let (d, p) = discriminant::least(order, control)?;
                self.build(&-IBig::from(d), &p, Some(order), shard, control)
            }
        })
    }

    fn build(
        &self,
        discriminant: &IBig,
        p: &Prime,
        order: Option<&UBig>,
        shard: Option<(usize, usize)>,
        control: &Control,
    ) -> Result<Option<CmCurve>, Error> {
        let ring = Discriminant::new(discriminant)
            .map_err(|_| modpoly::Error::NotDiscriminant(discriminant.clone()))?;
        let field = Gf::prime(p);
        let frobenius = frobenius(&ring, p, control)?;
        let orders = norm::neighbours(&frobenius, p.get());
        let order = order.unwrap_or(&orders[0]).clone();
        if !orders.contains(&order) {
            return Err(Error::NoSuchTwist { orders });
        }
        let Some(j) = self.j_invariant(discriminant, &frobenius[0].1, &field, shard, control)?
        else {
            return Ok(None);
        };
        let curve = twist::of_order(&field, &j, &order, &orders, control)?;
        Ok(Some(CmCurve { discriminant: discriminant.clone(), curve, order }))
    }
}

fn require_size(what: &'static str, n: &UBig) -> Result<(), Error> {
    let fits = n.bit_len() <= limits::CM_BITS;
    fits.then_some(()).ok_or(Error::Limit { what, limit: limits::CM_BITS as u64 })
}

/// The fundamental part of t² − 4p.
fn of_frobenius(p: &Prime, order: &UBig, control: &Control) -> Result<IBig, Error> {
    let trace = IBig::from(p.get() + 1u8) - order;
    let Ok(size) = UBig::try_from(p.get().as_ibig() * 4u8 - trace.sqr()) else {
        return Err(Error::NoSuchCurve(
            "the order is more than 2√P away from P + 1; use one within that",
        ));
    };
    if (trace % p.get().as_ibig()).is_zero() {
        return Err(Error::NoSuchCurve(
            "the curves with that order are supersingular; `supersingular` gives the j of one",
        ));
    }
    // A composite that stays with an even exponent does no harm.
    let is_settled = |factors: &Factors| factors.composites().iter().all(|entry| entry.1 % 2 == 0);
    let factoring = Factoring::new().control(control.clone());
    let mut factors = factoring.clone().effort(0).run(&size)?;
    for harder in [factoring.clone().effort(10), factoring] {
        if !is_settled(&factors) {
            factors = harder.run(&size)?;
        }
    }
    if !is_settled(&factors) {
        let reason =
            format!("t² − 4P = −{factors}, and D has a prime factor of some twenty digits or more");
        return Err(Error::DiscriminantOutOfReach { discriminant: None, reason });
    }
    let core: UBig =
        factors.primes().iter().map(|(prime, exponent)| prime.pow(exponent % 2)).product();
    Ok(-IBig::from(if &core % 4u8 == 3 { core } else { core * 4u8 }))
}

/// The solutions (t, v) of 4p = t² − Dv², or the reason why no curve has one as its Frobenius.
fn frobenius(
    ring: &Discriminant,
    p: &Prime,
    control: &Control,
) -> Result<Vec<(UBig, UBig)>, Error> {
    let reason = match ring.kronecker(p.get()) {
        -1 => {
            "P is inert: D is not a square modulo 4P, so the curves with CM by D are supersingular \
             modulo P, and their endomorphism rings are not quadratic; use a prime with \
             4P = t² − Dv²"
        }
        0 => {
            "P divides D, so modulo P the curves with CM by D are supersingular, or lose P from \
             their conductor; use a prime with 4P = t² − Dv² that does not divide D"
        }
        _ => {
            control.check()?;
            let solutions = cornacchia(ring, p, 1).map_err(norm::unsolved)?;
            if !solutions.is_empty() {
                return Ok(solutions);
            }
            "4P is not of the form t² − Dv², so the curves with CM by D lie in an extension of \
             F_P; use a prime of that form"
        }
    };
    Err(Error::NoSuchCurve(reason))
}
