//! The complex roots of a class polynomial: roughly, summed, and multiplied out.
//!
//! Let 2ᴮ be the bound of [`height`]. At P bits, each of the h < 2²² roots has a relative error
//! under 2¹⁰⁻ᴾ, and each of the h nodes of the product one under 2⁴⁻ᴾ. Together they move a
//! coefficient by under 2^(B + 40 − P), so P = B + 88 leaves it within 2⁻⁴⁸ of its integer. One that
//! is further than 2⁻³² fails the computation.

use dashu_int::ops::BitTest;
use ff_ext::IBig;
use quadratic_order::{Discriminant, Form};

use super::{
    float::{Complex, scaled},
    forms, height,
    product::RealPolynomial,
};
use crate::{
    Control, Error,
    ground::{memory, parallel},
};

/// Bits carried beyond the bound on the coefficients.
const GUARD_BITS: usize = 88;

/// A term of a sum with up to so many bits is known well enough from its estimate.
const ESTIMATED_BITS: f64 = 12.0;

/// Bits after the point in such a sum.
const FRACTION_BITS: usize = 40;

/// A value in polar form, to the accuracy of `f64`.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) log2_modulus: f64,
    pub(crate) angle: f64,
}

impl Estimate {
    /// How many bits of a function's value are right. The logarithm has a relative error.
    pub(super) fn accuracy(self) -> usize {
        (46.0 - (2.0 + self.log2_modulus.abs()).log2()) as usize
    }
}

/// The root of a class, with a relative error of about 2 to the minus this precision.
pub(super) type Evaluator<'a> = Box<dyn Fn(&Form, usize) -> Result<Complex, Error> + Sync + 'a>;

/// An algebraic integer with a conjugate for each class of an order.
pub(crate) trait Conjugates: Sync {
    /// That order.
    fn order(&self) -> Discriminant;

    /// The conjugate of a reduced form.
    fn estimate(&self, form: &Form) -> Estimate;

    /// The same to any precision up to this.
    fn evaluator<'a>(
        &'a self,
        precision: usize,
        control: &'a Control,
    ) -> Result<Evaluator<'a>, Error>;
}

/// Estimates of the conjugates of some classes.
pub(crate) struct Survey<'a> {
    conjugates: &'a dyn Conjugates,
    /// a and b of each reduced form.
    classes: &'a [[i32; 2]],
    pub(crate) estimates: Vec<Estimate>,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(
        conjugates: &'a dyn Conjugates,
        classes: &'a [[i32; 2]],
        control: &Control,
    ) -> Result<Self, Error> {
        let (order, stage) = (conjugates.order(), control.stage("sizing the roots", classes.len()));
        let run = |classes: &[[i32; 2]]| {
            let estimate = |&class| conjugates.estimate(&forms::with_leading(class, &order));
            stage.advance(classes.len()).map(|()| classes.iter().map(estimate).collect::<Vec<_>>())
        };
        Ok(Self {
            conjugates,
            classes,
            estimates: parallel::try_map(classes.chunks(1024), run)?.concat(),
        })
    }

    /// The sum of their powers, which must be an integer. Only the few large terms take any precision.
    pub(crate) fn power_sum(&self, exponent: i32, control: &Control) -> Result<IBig, Error> {
        let bits = |root: &Estimate| f64::from(exponent) * root.log2_modulus;
        let small = self.estimates.iter().filter(|root| bits(root) <= ESTIMATED_BITS).map(|root| {
            let real = (bits(root) + FRACTION_BITS as f64).exp2();
            i128::from((real * (f64::from(exponent) * root.angle).cos()) as i64)
        });
        let precision = |root: &Estimate| bits(root).max(0.0) as usize + 2 * FRACTION_BITS;
        let most = self.estimates.iter().map(precision).max().unwrap_or(0);
        let roots = self.classes.iter().zip(&self.estimates);
        let large = roots.filter(|(_, root)| bits(root) > ESTIMATED_BITS);
        let (stage, silent) =
            (control.stage("large roots", large.clone().count()), control.silent());
        let (order, value) = (self.conjugates.order(), self.conjugates.evaluator(most, &silent)?);
        let terms = parallel::try_map(large, |(&class, root)| {
            stage.advance(1)?;
            let precision = precision(root);
            let mut x = value(&forms::with_leading(class, &order), precision)?;
            if exponent < 0 {
                x = x.inverse(precision);
            }
            let power = x.pow(exponent.unsigned_abs().into(), precision);
            Ok::<_, Error>(scaled(power.re, power.exponent + FRACTION_BITS as isize))
        })?;
        let sum = terms.into_iter().sum::<IBig>() + small.sum::<i128>();
        let nearest = (&sum + (1u64 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
        match (sum - (&nearest << FRACTION_BITS)).bit_len() < FRACTION_BITS - 4 {
            true => Ok(nearest),
            false => Err(Error::CheckFailed("a sum of class invariants is not near an integer")),
        }
    }
}

/// The monic polynomial, constant first, with roots of these `estimates`. `factors` gives one for each, at
/// the precision that it is asked for.
pub(super) fn polynomial(
    estimates: Vec<height::Factor>,
    factors: &dyn Fn(usize) -> Result<Vec<RealPolynomial>, Error>,
    control: &Control,
) -> Result<Vec<IBig>, Error> {
    let degree: usize = estimates.iter().map(|factor| factor.1).sum();
    let require = |precision: usize| memory::require(bytes(degree, precision as f64), "");
    let least_precision = height::measure(&estimates).ceil() as usize + GUARD_BITS;
    require(least_precision)?;
    let places = height::spread(&estimates);
    let excess = height::excess(&arranged(estimates, &places), control)?;
    let precision = least_precision + excess.ceil() as usize;
    require(precision)?;
    let factors = arranged(factors(precision)?, &places);
    let stage = control.stage("product", RealPolynomial::product_steps(factors.len()));
    RealPolynomial::product(factors, precision, &stage)?
        .round()
        .filter(|coefficients| coefficients.last() == Some(&IBig::ONE))
        .ok_or(Error::CheckFailed("a coefficient of the class polynomial is not near an integer"))
}

/// The peak memory of that.
pub(crate) fn bytes(degree: usize, height_bits: f64) -> f64 {
    3.0 * degree as f64 * height_bits
}

/// The `items` by ascending `places`.
fn arranged<T>(items: Vec<T>, places: &[u64]) -> Vec<T> {
    let mut placed: Vec<_> = places.iter().zip(items).collect();
    placed.sort_unstable_by_key(|(place, _)| **place);
    placed.into_iter().map(|(_, item)| item).collect()
}
