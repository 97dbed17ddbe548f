//! The facts about one curve, each computed when it is first asked for.

mod key;
mod value;

use std::{fmt, sync::OnceLock};

use dashu_int::{IBig, UBig};
use ec_weierstrass::{__shared::with_counted_order, Curve, Factoring, Factors};
use ff_ext::{Arithmetic, Field, Gf, Ring, Zmod, control::Control};
use quadratic_order::Discriminant;

pub use self::{key::Key, value::Value};
use crate::{
    Error,
    frobenius::{self, Frobenius},
    neighbours::Atlas,
    request::{self, Settings},
    ring::{self, Conductor, Index},
};

/// Trial division leaves no prime below this in a composite part.
const LEAST_HIDDEN_PRIME: u16 = 1024;

/// The discriminant of the endomorphism ring of an ordinary curve, by the default [`Description`].
///
/// ```
/// use isogeny_graph::{Curve, Gf, Prime, endomorphism_discriminant, ff_ext::Arithmetic};
///
/// let field = Gf::prime(&Prime::new(1009)?);
/// let curve = Curve::from_j(field.clone(), &field.int(16_581_375));
/// assert_eq!(endomorphism_discriminant(&curve)?.to_string(), "-28");
/// # Ok::<(), isogeny_graph::Error>(())
/// ```
///
/// # Errors
/// As for [`Description::discriminant`].
pub fn endomorphism_discriminant(curve: &Curve<Gf>) -> Result<Discriminant, Error> {
    Description::new(curve.clone()).discriminant()
}

/// The facts about a curve. Each is computed when it is first needed, and then kept.
///
/// The points are counted, unless the curve has its [order attached](Curve::with_order).
///
/// ```
/// use isogeny_graph::{Curve, Description, Gf, Key, Prime};
///
/// let curve = Curve::from_integers(Gf::prime(&Prime::new(1009)?), [-1, 0])?;
/// let description = Description::new(curve);
/// assert_eq!(description.get(Key::Structure)?.to_string(), "260, 4");
/// assert_eq!(description.get(Key::OrderFactors)?.to_string(), "2^4 * 5 * 13");
/// # Ok::<(), isogeny_graph::Error>(())
/// ```
#[must_use]
pub struct Description {
    curve: Curve<Gf>,
    factoring: Factoring,
    settings: Settings,
    order: OnceLock<UBig>,
    factors: OnceLock<Factors>,
    index: OnceLock<Index>,
    conductor: OnceLock<Conductor>,
}

/// The content of a cell, which `make` fills if it is empty.
fn kept<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = make()?;
    Ok(cell.get_or_init(|| value))
}

impl Description {
    /// That of this curve, with the default [`Factoring`].
    pub fn new(curve: Curve<Gf>) -> Self {
        Self {
            curve,
            factoring: Factoring::new(),
            settings: Settings::default(),
            order: OnceLock::new(),
            factors: OnceLock::new(),
            index: OnceLock::new(),
            conductor: OnceLock::new(),
        }
    }

    /// The way to factor the two orders, t² − 4q and r − 1. It sets the effort, and takes known factors.
    pub fn factoring(self, factoring: Factoring) -> Self {
        Self { factoring, ..Self { settings: self.settings, ..Self::new(self.curve) } }
    }

    modpoly::__request_methods!();

    /// Every key that the curve has, with its value.
    ///
    /// # Errors
    /// As for [`get`](Self::get).
    pub fn run(&self) -> Result<Vec<(Key, Value)>, Error> {
        self.keys()?.into_iter().map(|key| Ok((key, self.get(key)?))).collect()
    }

    /// All keys, but for a supersingular curve not those of the endomorphism ring.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn keys(&self) -> Result<Vec<Key>, Error> {
        let is_ordinary = !self.is_supersingular(&self.settings.control)?;
        Ok(Key::ALL.iter().copied().filter(|key| is_ordinary || !key.is_of_ring()).collect())
    }

    /// The value of one key, for no more work than that needs.
    ///
    /// # Errors
    /// If the points cannot be counted, the effort is above its limit, or the key is of the
    /// endomorphism ring and the curve is supersingular. [`Error::Cancelled`].
    pub fn get(&self, key: Key) -> Result<Value, Error> {
        request::run(&self.settings, |control| self.value(key, control))
    }

    /// The discriminant of the endomorphism ring.
    ///
    /// # Errors
    /// As for [`get`](Self::get), or [`Error::RingUnknown`] with the reason.
    pub fn discriminant(&self) -> Result<Discriminant, Error> {
        request::run(&self.settings, |control| {
            let conductor = self.conductor(control)?.clone().exact()?;
            let maximal = self.maximal(control)?;
            Ok(maximal
                .ok_or(Error::CheckFailed("a conductor has no field"))?
                .suborder(&conductor)?)
        })
    }

    fn value(&self, key: Key, control: &Control) -> Result<Value, Error> {
        let (field, q) = (self.curve.field(), self.curve.field().order());
        let twist_order = || Ok::<_, Error>((q + 1u8) * 2u8 - self.order(control)?);
        Ok(match key {
            Key::J => Value::Element(field.clone(), self.curve.j_invariant()),
            Key::Order => Value::Integer(self.order(control)?.clone().into()),
            Key::Trace => Value::Integer(IBig::from(q + 1u8) - self.order(control)?),
            Key::TwistOrder => Value::Integer(twist_order()?.into()),
            Key::Supersingular => Value::Boolean(self.is_supersingular(control)?),
            Key::Structure => {
                let curve = with_counted_order(self.curve.clone(), self.order(control)?.clone());
                match curve.group_structure_with(control) {
                    Err(ec_weierstrass::Error::Field(ff_ext::Error::Unfactored(_))) => {
                        Value::Unknown
                    }
                    other => Value::Structure(other?),
                }
            }
            Key::OrderFactors => Value::Factors(self.order_factors(control)?.clone()),
            Key::TwistFactors => Value::Factors(self.factor(&twist_order()?, control)?),
            Key::EmbeddingDegree => self.embedding_degree(control)?,
            Key::FieldDiscriminant => {
                self.maximal(control)?.map_or(Value::Unknown, |d| Value::Integer(d.into()))
            }
            Key::Conductor => match self.conductor(control)?.clone() {
                Conductor { divisor, doubt: None } => Value::Integer(divisor.into()),
                Conductor { divisor, .. } if divisor.is_one() => Value::Unknown,
                Conductor { divisor, .. } => Value::MultipleOf(divisor),
            },
            Key::Discriminant => match (self.maximal(control)?, self.conductor(control)?) {
                (Some(maximal), Conductor { divisor, doubt: None }) => {
                    Value::Integer(maximal.suborder(divisor)?.into())
                }
                _ => Value::Unknown,
            },
        })
    }

    fn is_supersingular(&self, control: &Control) -> Result<bool, Error> {
        match self.order.get().or(self.curve.known_order()) {
            Some(order) => Ok(!Frobenius::new(self.curve.field(), order).is_ordinary()),
            None => Ok(self.curve.is_supersingular_with(control)?),
        }
    }

    fn order(&self, control: &Control) -> Result<&UBig, Error> {
        kept(&self.order, || frobenius::order(&self.curve, control))
    }

    fn factor(&self, n: &UBig, control: &Control) -> Result<Factors, Error> {
        Ok(self.factoring.clone().control(control.clone()).run(n)?)
    }

    fn order_factors(&self, control: &Control) -> Result<&Factors, Error> {
        kept(&self.factors, || self.factor(self.order(control)?, control))
    }

    /// The order of q modulo the largest prime r of the order.
    fn embedding_degree(&self, control: &Control) -> Result<Value, Error> {
        let (field, factors) = (self.curve.field(), self.order_factors(control)?);
        if !factors.composites().is_empty() {
            return Ok(Value::Unknown);
        }
        let Some((r, _)) = factors.primes().last().filter(|(r, _)| r != field.characteristic())
        else {
            return Ok(Value::Undefined);
        };
        let (ring, units) = (Zmod::new(r.clone())?, r - 1u8);
        let q = ring.element(field.order());
        let kills = |n: &UBig| ring.is_one(&ring.pow(&q, n));
        // A pairing needs a small degree, and then r − 1 need not be factored.
        let mut factors = Factoring::new().effort(0).run(&units)?;
        let known =
            |factors: &Factors| factors.primes().iter().map(|(l, e)| l.pow(*e)).product::<UBig>();
        if !kills(&known(&factors)) {
            factors = self.factor(&units, control)?;
        }
        let mut degree = UBig::ONE;
        for (prime, exponent) in factors.primes() {
            let spared = (1..=*exponent).take_while(|&k| kills(&(&units / prime.pow(k)))).count();
            degree *= prime.pow(exponent - spared);
        }
        Ok(if kills(&degree) {
            Value::Integer(degree.into())
        } else {
            Value::Above(degree * LEAST_HIDDEN_PRIME)
        })
    }

    /// For j = 0 and 1728 the ring is known without a count.
    fn special(&self, control: &Control) -> Result<Option<Discriminant>, Error> {
        if self.is_supersingular(control)? {
            return Err(Error::Supersingular(
                "an imaginary quadratic order as its endomorphism ring",
            ));
        }
        Ok(ring::of_special(self.curve.field(), &self.curve.j_invariant()))
    }

    fn index(&self, control: &Control) -> Result<&Index, Error> {
        kept(&self.index, || {
            Index::new(
                Frobenius::new(self.curve.field(), self.order(control)?),
                &self.factoring,
                control,
            )
        })
    }

    fn maximal(&self, control: &Control) -> Result<Option<Discriminant>, Error> {
        match self.special(control)? {
            None => Ok(self.index(control)?.maximal.clone()),
            special => Ok(special),
        }
    }

    fn conductor(&self, control: &Control) -> Result<&Conductor, Error> {
        kept(&self.conductor, || {
            if self.special(control)?.is_some() {
                return Ok(Conductor { divisor: UBig::ONE, doubt: None });
            }
            let atlas = Atlas::new(self.curve.field());
            self.index(control)?.conductor(&atlas, &self.curve.j_invariant(), control)
        })
    }
}

impl fmt::Debug for Description {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Description").field("curve", &self.curve).finish_non_exhaustive()
    }
}
