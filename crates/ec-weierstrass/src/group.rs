//! The structure of the group of points, and generators of it.
//!
//! If P has order m and mQ = 0, the two span `m·k` points, where k is the order of `eₘ(P, Q)`. So
//! the Weil pairing proves that a pair generates a Sylow subgroup, with no logarithm (Miller, "The
//! Weil pairing, and its efficient calculation").

use dashu_int::{UBig, ops::Gcd};
use ff_ext::{Field, control::Control};

use crate::{Curve, Error, Factoring, Point, fixed_rng};

/// Once the point of highest order is drawn, each draw ends the search with probability ½ or more.
const DRAWS: usize = 256;

/// Two points that span Z/ℓᵃ × Z/ℓᵇ, where a ≥ b. The first has order ℓᵃ.
struct Sylow<F: Field> {
    points: [Point<F>; 2],
    exponents: [usize; 2],
}

impl<F: Field> Curve<F> {
    /// The `[n₁, n₂]` for which the points form the group Z/n₁ × Z/n₂, with n₂ dividing n₁.
    ///
    /// The points are counted, unless the [order is attached](Self::with_order). At most
    /// gcd(order, q − 1) is factored. The answer is proven, given the order.
    ///
    /// # Errors
    /// As for [`order`](Self::order), or if the default [`Factoring`] does not split that gcd.
    pub fn group_structure(&self) -> Result<[UBig; 2], Error> {
        self.group_structure_with(&Control::new())
    }

    /// [`group_structure`](Self::group_structure), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`group_structure`](Self::group_structure), or [`Error::Cancelled`].
    #[inline(never)]
    pub fn group_structure_with(&self, control: &Control) -> Result<[UBig; 2], Error> {
        let (order, q) = (self.order_with(control)?, self.field().order());
        if ((q + 1u8).as_ibig() - order.as_ibig()).sqr() == q * 4u8 {
            // Frobenius is an integer π, and the points are the kernel of π − 1.
            return Ok([order.nth_root(2), order.nth_root(2)]);
        }
        let primes = primes_of(&(q - 1u8).gcd(&order), control)?;
        let (stage, mut second) = (control.stage("group structure", primes.len()), UBig::ONE);
        for (prime, _) in primes {
            if (&order % prime.sqr()).is_zero() {
                second *= prime.pow(self.sylow(&order, &prime, &control.silent())?.exponents[1]);
            }
            stage.advance(1)?;
        }
        Ok([order / &second, second])
    }

    /// Points P and Q with their orders n₁ and n₂, those of the
    /// [`group_structure`](Self::group_structure): each point is `aP + bQ` for exactly one a below
    /// n₁ and b below n₂. Q is the identity if the group is cyclic. Every call gives the same pair.
    ///
    /// # Errors
    /// As for [`order`](Self::order), if the default [`Factoring`] does not split the order, or if a prime
    /// that divides both n₂ and n₁/n₂ is above [`LOGARITHM_BITS`](crate::limits::LOGARITHM_BITS).
    pub fn generators(&self) -> Result<[(Point<F>, UBig); 2], Error> {
        self.generators_with(&Control::new())
    }

    /// [`generators`](Self::generators), with progress and cancellation.
    ///
    /// # Errors
    /// As for [`generators`](Self::generators), or [`Error::Cancelled`].
    #[inline(never)]
    pub fn generators_with(&self, control: &Control) -> Result<[(Point<F>, UBig); 2], Error> {
        let order = self.order_with(control)?;
        let primes = primes_of(&order, control)?;
        let (stage, silent) = (control.stage("generators", primes.len()), control.silent());
        let mut basis = [(); 2].map(|()| (Point::infinity(), UBig::ONE));
        for (prime, _) in primes {
            let Sylow { points, exponents } = self.sylow_basis(&order, &prime, &silent)?;
            for ((sum, size), (point, exponent)) in
                basis.iter_mut().zip(points.iter().zip(exponents))
            {
                *sum = self.add(sum, point);
                *size *= prime.pow(exponent);
            }
            stage.advance(1)?;
        }
        Ok(basis)
    }

    /// Two points that span all n² points which n kills. Every call gives the same pair.
    ///
    /// The points are counted, unless the [order is attached](Self::with_order). Only n is factored.
    ///
    /// # Errors
    /// [`Error::TorsionNotRational`] unless n divides the n₂ of the
    /// [`group_structure`](Self::group_structure), and those of [`generators`](Self::generators).
    #[inline(never)]
    pub fn torsion_basis(&self, n: &UBig, control: &Control) -> Result<[Point<F>; 2], Error> {
        if n.is_zero() || !((self.field().order() - 1u8) % n).is_zero() {
            return Err(Error::TorsionNotRational);
        }
        let order = self.order_with(control)?;
        if !(&order % n.sqr()).is_zero() {
            return Err(Error::TorsionNotRational);
        }
        let primes = primes_of(n, control)?;
        let (stage, silent) = (control.stage("torsion basis", primes.len()), control.silent());
        let mut basis = [Point::infinity(), Point::infinity()];
        for (prime, wanted) in primes {
            let Sylow { points, exponents } = self.sylow_basis(&order, &prime, &silent)?;
            for (sum, (point, exponent)) in basis.iter_mut().zip(points.iter().zip(exponents)) {
                let excess = exponent.checked_sub(wanted).ok_or(Error::TorsionNotRational)?;
                *sum = self.add(sum, &self.mul_with(point, &prime.pow(excess), &silent)?);
            }
            stage.advance(1)?;
        }
        Ok(basis)
    }

    /// As [`sylow`](Self::sylow), and the second point has order ℓᵇ.
    fn sylow_basis(
        &self,
        order: &UBig,
        prime: &UBig,
        control: &Control,
    ) -> Result<Sylow<F>, Error> {
        let Sylow { points: [p, q], exponents: [a, b] } = self.sylow(order, prime, control)?;
        // ℓᵇQ = k·ℓᵇP, and then Q − kP has order ℓᵇ.
        let [base, target] = [&p, &q].map(|point| self.mul(point, &prime.pow(b)));
        let k = self.prime_power_logarithm(&base, &target, prime, a - b, control)?;
        let q = self.sub(&q, &self.mul(&p, &k.ok_or(Error::WrongOrder)?));
        Ok(Sylow { points: [p, q], exponents: [a, b] })
    }

    /// The Sylow subgroup for a prime factor of the order. If it is cyclic, its second point is 0.
    fn sylow(&self, order: &UBig, prime: &UBig, control: &Control) -> Result<Sylow<F>, Error> {
        let (f, mut rng) = (self.field(), fixed_rng());
        let (mut cofactor, mut valuation) = (order.clone(), 0);
        while (&cofactor % prime).is_zero() {
            cofactor /= prime;
            valuation += 1;
        }
        let (mut highest, mut a) = (Point::infinity(), 0);
        for _ in 0..DRAWS {
            let drawn = self.random_point_with(&mut rng, control)?;
            let mut drawn = self.mul_with(&drawn, &cofactor, control)?;
            let (mut multiple, mut exponent) = (drawn.clone(), 0);
            while !multiple.is_infinity() {
                if exponent == valuation {
                    return Err(Error::WrongOrder);
                }
                (multiple, exponent) = (self.mul_with(&multiple, prime, control)?, exponent + 1);
            }
            if exponent > a {
                (drawn, a) = (std::mem::replace(&mut highest, drawn), exponent);
            }
            let b = valuation - a;
            if b == 0 {
                return Ok(Sylow { points: [highest, Point::infinity()], exponents: [a, 0] });
            }
            let root = self.weil_pairing(&highest, &drawn, &prime.pow(a))?;
            if !f.is_one(&f.pow(&root, &prime.pow(b - 1))) {
                return Ok(Sylow { points: [highest, drawn], exponents: [a, b] });
            }
        }
        Err(Error::WrongOrder)
    }
}

fn primes_of(n: &UBig, control: &Control) -> Result<Vec<(UBig, usize)>, Error> {
    Factoring::new().control(control.clone()).run(n)?.complete()
}
