//! The endomorphism ring of an ordinary curve.
//!
//! Write t² − 4q = v²D with D fundamental. The ring has a conductor u that divides v, and the
//! exponent of a prime in u is the depth of the curve in that prime's volcano.

mod relations;

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, SquareRoot},
};
use ec_weierstrass::Factoring;
use ff_ext::{Gf, GfElem, Poly, PolyRing, Ring, control::Control};
use modpoly::ClassPolynomial;
use quadratic_order::Discriminant;

use crate::{
    Error,
    frobenius::Frobenius,
    limits,
    neighbours::{Atlas, is_special},
    slopes::slopes,
};

/// Up to this prime Φ costs less than a relation.
pub(crate) const SMALL_PRIME: u64 = 300;

/// Up to so many bits in |D|, a class polynomial takes under a second.
const CLASS_POLYNOMIAL_BITS: usize = 23;

const UNFACTORED: &str =
    "t² − 4q has a part that was not factored; give its factors, or raise the effort";
const OUT_OF_REACH: &str = "a prime of the conductor of Z[π] is too large for both Φ and relations";

/// What is known of D and v.
pub(crate) struct Index {
    pub(crate) frobenius: Frobenius,
    pub(crate) maximal: Option<Discriminant>,
    /// Primes of v, with their exponents.
    pub(crate) primes: Vec<(UBig, usize)>,
    /// Whether those are all.
    is_whole: bool,
}

/// What is known of u.
#[derive(Clone, Debug)]
pub(crate) struct Conductor {
    pub(crate) divisor: UBig,
    /// Why u may be a proper multiple of that.
    pub(crate) doubt: Option<&'static str>,
}

impl Conductor {
    pub(crate) fn exact(self) -> Result<UBig, Error> {
        self.doubt.map_or(Ok(self.divisor), |reason| Err(Error::RingUnknown(reason)))
    }
}

/// The discriminant of a curve with j = 0 or 1728 that is ordinary.
pub(crate) fn of_special(field: &Gf, j: &GfElem) -> Option<Discriminant> {
    let value = if field.is_zero(j) { -3 } else { -4 };
    Discriminant::new(value).ok().filter(|_| is_special(field, j))
}

/// The class polynomial over the field.
pub(crate) fn class_polynomial(
    field: &Gf,
    discriminant: &Discriminant,
    control: &Control,
) -> Result<Poly<Gf>, Error> {
    let request = ClassPolynomial::new(discriminant.clone()).control(control.clone());
    let residues = request.modulus(field.characteristic().clone()).run()?;
    Ok(Poly::new(field, residues.iter().map(|c| field.reduce(c)).collect()))
}

impl Index {
    pub(crate) fn new(
        frobenius: Frobenius,
        factoring: &Factoring,
        control: &Control,
    ) -> Result<Self, Error> {
        let factors = factoring.clone().control(control.clone()).run(&frobenius.size)?;
        let heights =
            factors.primes().iter().map(|(prime, _)| (prime.clone(), frobenius.at(prime).0));
        let primes: Vec<_> = heights.filter(|(_, height)| *height > 0).collect();
        // A composite with an even exponent lies in v whatever its factors are.
        let maximal =
            factors.composites().iter().all(|(_, exponent)| exponent % 2 == 0).then(|| {
                let squares = primes.iter().map(|(prime, height)| prime.pow(2 * height));
                let rest = factors.composites().iter().map(|(n, exponent)| n.pow(*exponent));
                Discriminant::new(-IBig::from(
                    &frobenius.size / squares.chain(rest).product::<UBig>(),
                ))
            });
        let is_whole = factors.composites().is_empty();
        Ok(Self { frobenius, maximal: maximal.transpose()?, primes, is_whole })
    }

    /// D, if all the primes of v are known too.
    pub(crate) fn whole(&self) -> Result<&Discriminant, Error> {
        self.maximal.as_ref().filter(|_| self.is_whole).ok_or(Error::RingUnknown(UNFACTORED))
    }

    pub(crate) fn conductor(
        &self,
        atlas: &Atlas,
        j: &GfElem,
        control: &Control,
    ) -> Result<Conductor, Error> {
        let (mut j, mut divisor, mut left) = (j.clone(), UBig::ONE, &self.primes[..]);
        let silent = &control.silent();
        for bound in [SMALL_PRIME, limits::CLIMBED_PRIME] {
            let small;
            (small, left) = left.split_at(left.partition_point(|entry| entry.0 <= bound.into()));
            // What follows is about the large primes alone, and needs a curve on these craters.
            let climbs = self.maximal.is_some() && !(left.is_empty() && self.is_whole);
            let stage = control.stage("depths in volcanoes", small.len());
            for (prime, _) in small {
                let graph = atlas.at(prime.try_into().expect("it is within the bound"));
                let slopes = slopes(&graph, &self.frobenius, silent);
                let depth = slopes.depth(&j)?;
                divisor *= prime.pow(depth);
                if climbs {
                    j = slopes.summit(&j, depth)?;
                }
                stage.advance(1)?;
            }
            if let Some(rest) = self.large_part(atlas, &j, left, control)? {
                return Ok(Conductor { divisor: divisor * rest, doubt: None });
            }
        }
        Ok(Conductor {
            divisor,
            doubt: Some(if self.is_whole { OUT_OF_REACH } else { UNFACTORED }),
        })
    }

    /// The conductor of a curve that is on the crater at every known prime but these.
    fn large_part(
        &self,
        atlas: &Atlas,
        j: &GfElem,
        primes: &[(UBig, usize)],
        control: &Control,
    ) -> Result<Option<UBig>, Error> {
        let field = &atlas.field;
        if is_special(field, j) || self.is_whole && primes.is_empty() {
            return Ok(Some(UBig::ONE));
        }
        let Some(maximal) = &self.maximal else { return Ok(None) };
        if self.is_whole {
            let index = (&self.frobenius.size / maximal.abs()).sqrt();
            return relations::conductor(atlas, j, maximal, &index, primes, control);
        }
        // No relation can rule out a prime that is not known, but a root of H_D has the conductor 1.
        if maximal.abs().bit_len() > CLASS_POLYNOMIAL_BITS {
            return Ok(None);
        }
        let value =
            PolyRing::new(field.clone()).evaluate(&class_polynomial(field, maximal, control)?, j);
        Ok(field.is_zero(&value).then_some(UBig::ONE))
    }
}

/// The divisors of a product of prime powers, ascending, as far as they have at most so many bits.
pub(crate) fn divisors(primes: &[(UBig, usize)], bits: usize) -> Vec<UBig> {
    let mut all = vec![UBig::ONE];
    for (prime, exponent) in primes {
        let multiples = all.iter().flat_map(|d| (0..=*exponent).map(move |k| d * prime.pow(k)));
        all = multiples.filter(|d| d.bit_len() <= bits).collect();
    }
    all.sort();
    all
}
