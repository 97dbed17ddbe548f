//! The number of points on a curve, and the order of a point.

mod babies;
mod candidates;
pub mod frobenius;
mod schoof;
mod special;
mod symmetric;
#[cfg(feature = "_tune")]
pub mod tune;
mod tuning;

use dashu_int::{IBig, UBig, ops::BitTest};
use ff_ext::{
    Field,
    control::{Cancelled, Control},
};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use self::candidates::Candidates;
pub use self::special::{is_split, order_from_subfield};
use crate::{Curve, Error, Factoring, Factors, Point, fixed_rng, limits};

/// Over larger fields the points of a curve and of its twist determine its order (Cremona and
/// Sutherland, "On a theorem of Mestre and Schoof"); up to this size they need not.
const AMBIGUOUS_FIELD: u8 = 49;

/// Up to this field size in bits a search is too quick for any short cut to pay.
const SEARCHED_BITS: usize = 32;

/// A loop of cheap steps reports once in so many.
const REPORTED_STEPS: usize = 1 << 10;

/// A way to count points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CountMethod {
    /// The fastest mix of the others, with short cuts at any size for supersingular curves and
    /// for a j that is 0 or 1728 or lies in a subfield within [`limits::COUNT_BITS`].
    #[default]
    Auto,
    /// One quadratic character for each x: time q.
    Enumeration,
    /// Shanks and Mestre's search of the Hasse interval: time and memory q^¼. Fields of at most 49
    /// elements, where it cannot decide, are enumerated.
    BabyGiant,
    /// The trace of Frobenius modulo small primes, all the way: time polynomial in log q.
    Schoof,
}

/// [`CountMethod::BabyGiant`] without its limit, for a field type that should not have all the other
/// methods compiled for it.
///
/// # Errors
/// If it is cancelled.
pub fn order_by_search<F: Field>(curve: &Curve<F>, control: &Control) -> Result<UBig, Cancelled> {
    let q = curve.field().order();
    if *q <= UBig::from(AMBIGUOUS_FIELD) {
        return curve.enumerate(control);
    }
    let mut candidates = Candidates::hasse_interval(q);
    // The trace of a split curve is 1 modulo 4 for p = 2, and 1 modulo 3 for p = 3.
    let small = [(2, 4), (3, 3)].into_iter().find(|&(p, _)| curve.has_characteristic(p));
    if let Some((_, modulus)) = small.filter(|_| !curve.field().is_zero(&curve.j_invariant())) {
        candidates.impose(if is_split(curve) { 0 } else { 2 }, modulus);
    }
    candidates.search(curve, control)
}

/// [`Curve::with_order`] without its test, for an order that has passed one.
pub fn with_counted_order<F: Field>(mut curve: Curve<F>, order: UBig) -> Curve<F> {
    curve.known_order = Some(order);
    curve
}

/// The order of a point, if it is at most 2¹³.
pub fn small_point_order<F: Field>(curve: &Curve<F>, p: &Point<F>) -> Option<UBig> {
    let index =
        curve.progression(p, p).take(1 << 13).position(|multiple| multiple.is_infinity())?;
    Some(UBig::from(index + 1))
}

impl<F: Field> Curve<F> {
    /// The number of points, if it has been [attached](Self::with_order) or inherited.
    pub fn known_order(&self) -> Option<&UBig> {
        self.known_order.as_ref()
    }

    /// Slow beyond 64 bits: `ec_count::count` gives the same number, some 40 times sooner at 127 bits.
    ///
    /// The number of points, the identity included: the one given to
    /// [`with_order`](Self::with_order), or else a fresh count by
    /// [`count_points`](Self::count_points).
    ///
    /// # Errors
    /// If the field is above [`limits::COUNT_BITS`] and [`CountMethod::Auto`] has no short cut.
    pub fn order(&self) -> Result<UBig, Error> {
        self.order_with(&Control::new())
    }

    /// [`order`](Self::order), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`order`](Self::order), or [`Error::Cancelled`].
    pub fn order_with(&self, control: &Control) -> Result<UBig, Error> {
        self.known_order
            .clone()
            .map_or_else(|| self.count_points_with(CountMethod::Auto, control), Ok)
    }

    /// Counts the points by one method, whatever order is attached. The result is proven, given
    /// that the characteristic is prime: see [`ff_ext::is_prime`].
    ///
    /// # Errors
    /// If the field is above the method's entry in [`limits`].
    pub fn count_points(&self, method: CountMethod) -> Result<UBig, Error> {
        self.count_points_with(method, &Control::new())
    }

    /// [`count_points`](Self::count_points), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`count_points`](Self::count_points), or [`Error::Cancelled`].
    #[inline(never)]
    pub fn count_points_with(&self, method: CountMethod, control: &Control) -> Result<UBig, Error> {
        control.check()?;
        let q = self.field().order();
        let bits = (q - 1u8).bit_len();
        let within = |what, limit| Error::check_limit(what, bits, limit);
        let mut candidates = Candidates::hasse_interval(q);
        match method {
            CountMethod::Enumeration => {
                within("field size in bits, for enumeration,", limits::ENUMERATION_BITS)?;
                return Ok(self.enumerate(control)?);
            }
            CountMethod::Auto | CountMethod::BabyGiant if *q <= UBig::from(AMBIGUOUS_FIELD) => {
                return Ok(self.enumerate(control)?);
            }
            CountMethod::BabyGiant => {
                within("field size in bits, for baby-step giant-step,", limits::BABY_GIANT_BITS)?;
            }
            CountMethod::Auto | CountMethod::Schoof => {
                if method == CountMethod::Auto
                    && bits > SEARCHED_BITS
                    && let Some(order) = special::order(self, control)?
                {
                    return Ok(order);
                }
                within("field size in bits, for counting points,", limits::COUNT_BITS)?;
                schoof::narrow(self, &mut candidates, method == CountMethod::Auto, control)?;
            }
        }
        Ok(candidates.search(self, control)?)
    }

    /// The curve with its number of points attached, so that nothing counts them again. Twists by
    /// [`quadratic_twist`](Self::quadratic_twist) and codomains of an [`Isogeny`](crate::Isogeny)
    /// or [`Isomorphism`](crate::Isomorphism) inherit it.
    ///
    /// The number is tested, not proven: on 64 pseudorandom points of the curve and its twist, the
    /// same on every call. A wrong one that was not made to fit them survives with probability at
    /// most 2⁻³².
    ///
    /// # Errors
    /// If `order` is not the number of points.
    #[inline(never)]
    pub fn with_order(mut self, order: impl Into<UBig>) -> Result<Self, Error> {
        let (order, q) = (order.into(), self.field().order());
        let control = &Control::new();
        let fits = if *q <= UBig::from(AMBIGUOUS_FIELD) {
            order == self.enumerate(control)?
        } else {
            let (twist, mut rng) = (self.quadratic_twist(), fixed_rng());
            Candidates::hasse_interval(q).spans(&order)
                && (0..32).all(|_| self.admits(&twist, &order, &mut rng, control) == Ok(true))
        };
        self.known_order = Some(order);
        if fits { Ok(self) } else { Err(Error::WrongOrder) }
    }

    /// The number of points, given that it is one of these candidates, or `None` if none fits.
    ///
    /// Candidates are tried on pseudorandom points of the curve and of its twist, at least one of
    /// each, until one is left. So the answer is proven if the true order is among them.
    ///
    /// # Errors
    /// If it is cancelled.
    #[inline(never)]
    pub fn order_among(
        &self,
        candidates: &[UBig],
        control: &Control,
    ) -> Result<Option<UBig>, Cancelled> {
        let q = self.field().order();
        if *q <= UBig::from(AMBIGUOUS_FIELD) {
            return Ok(Some(self.enumerate(control)?).filter(|order| candidates.contains(order)));
        }
        let interval = Candidates::hasse_interval(q);
        let mut orders: Vec<_> = candidates.iter().filter(|order| interval.spans(order)).collect();
        orders.sort();
        orders.dedup();
        let (twist, mut rng) = (self.quadratic_twist(), ChaCha8Rng::seed_from_u64(control.seed()));
        loop {
            for order in std::mem::take(&mut orders) {
                if self.admits(&twist, order, &mut rng, control)? {
                    orders.push(order);
                }
            }
            if orders.len() <= 1 {
                return Ok(orders.pop().cloned());
            }
        }
    }

    /// The trace of Frobenius, `q + 1 − order`.
    ///
    /// # Errors
    /// As for [`order`](Self::order).
    pub fn trace(&self) -> Result<IBig, Error> {
        Ok(IBig::from(self.field().order() + 1u8) - self.order()?)
    }

    /// The number of points over the extension of this degree, from the trace.
    ///
    /// # Errors
    /// As for [`order`](Self::order), or if the degree is 0 or the result would be above
    /// [`limits::EXTENSION_ORDER_BITS`].
    pub fn order_over_extension(&self, degree: usize) -> Result<UBig, Error> {
        if degree == 0 {
            return Err(ff_ext::Error::ConstantModulus.into());
        }
        let q = self.field().order();
        let bits = (q - 1u8).bit_len().saturating_mul(degree);
        Error::check_limit("size of the order in bits", bits, limits::EXTENSION_ORDER_BITS)?;
        let trace = frobenius::trace_of_power(&self.trace()?, q, degree);
        Ok((IBig::from(q.pow(degree) + 1u8) - trace).into_parts().1)
    }

    /// The order of a point. One above 2¹³ is found from the [`order`](Self::order) of the curve.
    ///
    /// # Errors
    /// If the point is not on the curve, or the order of the curve cannot be found or factored.
    pub fn point_order(&self, p: &Point<F>) -> Result<UBig, Error> {
        self.require(p)?;
        match self.known_order.is_none().then(|| small_point_order(self, p)).flatten() {
            Some(order) => Ok(order),
            None => self.point_order_dividing(p, &self.order()?),
        }
    }

    /// The order of a point that is killed by `multiple`. No points are counted.
    ///
    /// # Errors
    /// If the point is not on the curve, `multiple` is 0 or does not kill it, or the order involves a
    /// part of `multiple` that the default [`Factoring`] does not split.
    pub fn point_order_dividing(&self, p: &Point<F>, multiple: &UBig) -> Result<UBig, Error> {
        self.point_order_dividing_with(p, multiple, &Control::new())
    }

    /// [`point_order_dividing`](Self::point_order_dividing), with progress and cancellation.
    ///
    /// # Errors
    /// As for that, or [`Error::Cancelled`].
    pub fn point_order_dividing_with(
        &self,
        p: &Point<F>,
        multiple: &UBig,
        control: &Control,
    ) -> Result<UBig, Error> {
        Ok(product(&self.factored_point_order(p, multiple, control)?))
    }

    /// The primes of `multiple`, with their exponents in the order of the point. No more of it is
    /// factored than that needs.
    #[inline(never)]
    pub(crate) fn factored_point_order(
        &self,
        p: &Point<F>,
        multiple: &UBig,
        control: &Control,
    ) -> Result<Vec<(UBig, usize)>, Error> {
        self.require(p)?;
        let silent = &control.silent();
        let kills = |n: &UBig| self.mul_with(p, n, silent).map(|image| image.is_infinity());
        if multiple.is_zero() || !kills(multiple)? {
            return Err(Error::NotTorsion);
        }
        let factoring = Factoring::new().control(control.clone());
        let suffices = |found: &Factors| -> Result<bool, Cancelled> {
            Ok(found.composites().is_empty() || kills(&product(found.primes()))?)
        };
        let mut found = factoring.clone().effort(0).run(multiple)?;
        for harder in [factoring.clone().effort(10), factoring] {
            if !suffices(&found)? {
                found = harder.run(multiple)?;
            }
        }
        let mut factors =
            if suffices(&found)? { found.primes().to_vec() } else { found.complete()? };
        let multiple = product(&factors);
        for (prime, exponent) in &mut factors {
            let mut part = self.mul_with(p, &(&multiple / prime.pow(*exponent)), silent)?;
            *exponent = 0;
            while !part.is_infinity() {
                part = self.mul_with(&part, prime, silent)?;
                *exponent += 1;
            }
        }
        factors.retain(|(_, exponent)| *exponent > 0);
        Ok(factors)
    }

    /// All points, the identity first and then by the index of x. The list is made as it is read.
    pub fn points(&self) -> impl Iterator<Item = Point<F>> + '_ {
        let pairs = self.abscissas().filter_map(|x| self.lift_x(&x)).flat_map(|point| {
            let opposite = Some(self.neg(&point)).filter(|opposite| *opposite != point);
            std::iter::once(point).chain(opposite)
        });
        std::iter::once(Point::infinity()).chain(pairs)
    }

    fn abscissas(&self) -> impl Iterator<Item = F::Elem> + '_ {
        let f = self.field();
        (0u64..).map(UBig::from).take_while(|k| k < f.order()).map(|k| f.from_index(&k))
    }

    fn enumerate(&self, control: &Control) -> Result<UBig, Cancelled> {
        let (f, ring, square) = (self.field(), self.polynomials(), self.two_torsion_polynomial());
        let binary = self.has_characteristic(2);
        let above = |x: F::Elem| match ring.evaluate(&square, &x) {
            d if f.is_zero(&d) => 1,
            d if binary => {
                let constant = f.div(&self.cubic_side(&x), &d).expect("d is not 0");
                2 * u64::from(f.trace(&constant).is_zero())
            }
            d => 2 * u64::from(f.is_square(&d)),
        };
        let size = usize::try_from(f.order()).expect("the field is within the limit");
        let (stage, mut counts) =
            (control.stage("enumerating points", size), self.abscissas().map(above));
        let mut order = 1;
        for _ in 0..size.div_ceil(REPORTED_STEPS) {
            order += counts.by_ref().take(REPORTED_STEPS).sum::<u64>();
            stage.advance(REPORTED_STEPS)?;
        }
        Ok(order.into())
    }

    /// Whether `order` kills a random point, and its complement one of the twist.
    fn admits(
        &self,
        twist: &Self,
        order: &UBig,
        rng: &mut impl rand_core::Rng,
        control: &Control,
    ) -> Result<bool, Cancelled> {
        let mut kills = |side: &Self, order: &UBig| {
            let point = side.random_point_with(rng, control)?;
            side.mul_with(&point, order, control).map(|multiple| multiple.is_infinity())
        };
        Ok(kills(self, order)? && kills(twist, &self.twist_order(order))?)
    }
}

fn product(factors: &[(UBig, usize)]) -> UBig {
    factors.iter().map(|(prime, exponent)| prime.pow(*exponent)).product()
}
