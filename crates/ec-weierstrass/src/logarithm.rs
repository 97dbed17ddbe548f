//! Discrete logarithms, by the methods of Pohlig and Hellman, "An improved algorithm for computing
//! logarithms over GF(p) and its cryptographic significance", and Shanks, "Class number, a theory
//! of factorization, and genera".

use std::collections::HashMap;

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{Field, control::Control};

use crate::{Curve, Error, Point, limits};

impl<F: Field> Curve<F> {
    /// The least k with `target = k·base`, if there is one. `multiple` must kill `base`.
    ///
    /// Each prime factor ℓ of the order of `base` costs about 2√ℓ additions.
    ///
    /// # Errors
    /// As for [`point_order_dividing`](Self::point_order_dividing), if `target` is not on the
    /// curve, if a logarithm is needed modulo a prime above [`limits::LOGARITHM_BITS`], or
    /// [`Error::Cancelled`].
    #[inline(never)]
    pub fn logarithm(
        &self,
        base: &Point<F>,
        target: &Point<F>,
        multiple: &UBig,
        control: &Control,
    ) -> Result<Option<UBig>, Error> {
        self.require(target)?;
        let factors = self.factored_point_order(base, multiple, control)?;
        let mut order: UBig = factors.iter().map(|(prime, e)| prime.pow(*e)).product();
        // The answer is k + stride·(the logarithm of `rest` to `base`, which has this order).
        let (mut k, mut stride) = (UBig::ZERO, UBig::ONE);
        let (mut base, mut rest) = (base.clone(), target.clone());
        for (prime, exponent) in factors {
            let power = prime.pow(exponent);
            order /= &power;
            let [p, q] = [&base, &rest].map(|point| self.mul(point, &order));
            let Some(digit) = self.prime_power_logarithm(&p, &q, &prime, exponent, control)? else {
                return Ok(None);
            };
            k += &digit * &stride;
            if order.is_one() {
                return Ok(Some(k));
            }
            (rest, base) = (self.sub(&rest, &self.mul(&base, &digit)), self.mul(&base, &power));
            stride *= power;
        }
        Ok(rest.is_infinity().then_some(k))
    }

    /// The logarithm to a `base` of order `prime^exponent`, by halves of its digits.
    pub(crate) fn prime_power_logarithm(
        &self,
        base: &Point<F>,
        target: &Point<F>,
        prime: &UBig,
        exponent: usize,
        control: &Control,
    ) -> Result<Option<UBig>, Error> {
        match exponent {
            _ if target.is_infinity() => return Ok(Some(UBig::ZERO)),
            0 => return Ok(None),
            1 => return self.prime_logarithm(base, target, prime, control),
            _ => {}
        }
        let (lower, upper) = (exponent / 2, exponent.div_ceil(2));
        let [p, q] = [base, target].map(|point| self.mul(point, &prime.pow(upper)));
        let Some(low) = self.prime_power_logarithm(&p, &q, prime, lower, control)? else {
            return Ok(None);
        };
        let (stride, rest) = (prime.pow(lower), self.sub(target, &self.mul(base, &low)));
        let base = self.mul(base, &stride);
        let high = self.prime_power_logarithm(&base, &rest, prime, upper, control)?;
        Ok(high.map(|high| low + high * stride))
    }

    fn prime_logarithm(
        &self,
        base: &Point<F>,
        target: &Point<F>,
        prime: &UBig,
        control: &Control,
    ) -> Result<Option<UBig>, Error> {
        let what = "size in bits of the prime order for a discrete logarithm";
        Error::check_limit(what, prime.bit_len(), limits::LOGARITHM_BITS)?;
        let steps = u64::try_from(prime).expect("it is within the limit").isqrt() + 1;
        let (stage, mut babies) = (control.stage("logarithm", 2 * steps as usize), HashMap::new());
        for (k, point) in (0..steps).zip(self.progression(&Point::infinity(), base)) {
            babies.insert(point, k);
            stage.advance(1)?;
        }
        let stride = self.neg(&self.mul_u64(base, steps));
        for (k, point) in (0..steps).zip(self.progression(target, &stride)) {
            if let Some(baby) = babies.get(&point) {
                stage.finish()?;
                return Ok(Some((k * steps + baby).into()));
            }
            stage.advance(1)?;
        }
        Ok(None)
    }
}
