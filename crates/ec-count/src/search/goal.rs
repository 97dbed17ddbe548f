//! The orders that a search accepts, and what rules them out early.

use dashu_int::{
    UBig,
    ops::{Gcd, SquareRoot},
};
use ff_ext::is_prime;

use crate::Error;

/// Up to so many multiples of the cofactor in the Hasse interval are tried before a search.
const LISTED_ORDERS: u16 = 1 << 12;

/// H·r for a prime r.
struct Side<'a> {
    cofactor: &'a UBig,
    /// The least and the greatest r that Hasse's theorem allows.
    range: [UBig; 2],
}

impl Side<'_> {
    fn accepts(&self, order: &UBig) -> bool {
        (order % self.cofactor).is_zero() && is_prime(&(order / self.cofactor))
    }

    /// Whether no accepted order has this residue modulo m, a power of a prime.
    fn rejects(&self, m: u64, order: u64) -> bool {
        let (allowed, shared) = (m.gcd(self.cofactor % m), m.gcd(order));
        // The order shares more with m than the cofactor does only if r itself divides m.
        if self.range[0] <= UBig::from(m) { shared % allowed != 0 } else { shared != allowed }
    }

    /// The exponent of 2 in every accepted order, unless r may be 2.
    fn twos(&self) -> Option<usize> {
        self.cofactor.trailing_zeros().filter(|_| self.range[0] > UBig::from(2u8))
    }
}

/// An order H·r with r prime, and perhaps K·s for the twist's 2p + 2 − H·r.
pub(super) struct Goal<'a> {
    p: &'a UBig,
    curve: Side<'a>,
    twist: Option<Side<'a>>,
}

impl<'a> Goal<'a> {
    /// Fails if no integer of the Hasse interval will do.
    pub(super) fn new(
        p: &'a UBig,
        cofactor: &'a UBig,
        twist: Option<&'a UBig>,
    ) -> Result<Self, Error> {
        let refuse = |reason| Err(Error::NoSuchCurve(reason));
        if cofactor.is_zero() || twist.is_some_and(UBig::is_zero) {
            return refuse("the cofactor is 0; use a positive one");
        }
        let (middle, radius) = (p + 1u8, (p * 4u8).sqrt());
        let side = |cofactor: &'a UBig| {
            let least = (&middle - &radius + cofactor - 1u8) / cofactor;
            Side { cofactor, range: [least, (&middle + &radius) / cofactor] }
        };
        let (goal, total) =
            (Self { p, curve: side(cofactor), twist: twist.map(side) }, &middle * 2u8);
        let shared = twist.map_or(UBig::ONE, |other| other.gcd(cofactor));
        if !(&total % &shared).is_zero() {
            return refuse(
                "a curve and its twist have 2p + 2 points together, which the cofactor that they \
                 share does not divide; change the cofactor or drop the condition on the twist",
            );
        }
        let sides = [Some(&goal.curve), goal.twist.as_ref()].into_iter().enumerate();
        let is_narrow = |side: &&Side<'_>| side.range[1] < &side.range[0] + LISTED_ORDERS;
        let narrow = sides.filter_map(|(k, side)| Some((k, side.filter(is_narrow)?))).next();
        if let Some((k, side)) = narrow {
            let primes =
                (0..LISTED_ORDERS).map(|k| &side.range[0] + k).take_while(|r| *r <= side.range[1]);
            let own = primes.map(|r| r * side.cofactor);
            if !own.map(|n| if k == 0 { n } else { &total - n }).any(|order| goal.accepts(&order)) {
                return refuse(
                    "no number of points within 2√p of p + 1 meets the conditions; use a smaller \
                     cofactor or another modulus",
                );
            }
            return Ok(goal);
        }
        let Some(other) = twist else { return Ok(goal) };
        // Both primes are large, and hr + ks = total.
        let [h, k, total] = [cofactor, other, &total].map(|n| n / &shared);
        if (&h + &k + &total) % 2u8 == 1 {
            return refuse(
                "with these cofactors two odd primes cannot give the sum 2p + 2: they would have an \
                 odd sum where it must be even, or the reverse; change a cofactor or drop the \
                 condition on the twist",
            );
        }
        if !(h * k).gcd(total).is_one() {
            return refuse(
                "a prime divides 2p + 2 and one cofactor, and so divides the other order too; put it \
                 into both cofactors or into neither",
            );
        }
        Ok(goal)
    }

    pub(super) fn accepts(&self, order: &UBig) -> bool {
        let other = || (self.p + 1u8) * 2u8 - order;
        self.curve.accepts(order) && self.twist.as_ref().is_none_or(|twist| twist.accepts(&other()))
    }

    /// Whether no accepted order has this trace modulo m, a power of a prime.
    pub(super) fn rejects(&self, m: u64, trace: u64) -> bool {
        let (middle, trace) = (self.p % m + 1, trace % m);
        self.curve.rejects(m, middle + m - trace)
            || self.twist.as_ref().is_some_and(|twist| twist.rejects(m, middle + trace))
    }

    /// Whether the character of the discriminant rules a curve out, for an odd p. With a square the
    /// cubic has no root or three, and otherwise one.
    pub(super) fn rejects_discriminant(&self, is_square: bool) -> bool {
        match is_square {
            true => self.rejects(2, 1) && self.rejects(4, self.p % 4u64 + 1),
            false => self.rejects(2, 0),
        }
    }

    /// The exponents of 2 that the orders of the curve and of its twist must have, where that is known.
    pub(super) fn twos(&self) -> [Option<usize>; 2] {
        [self.curve.twos(), self.twist.as_ref().and_then(Side::twos)]
    }
}

#[test]
fn no_accepted_order_is_rejected_early() {
    for p in [5u64, 7, 11, 13, 23, 101, 1009, 10007] {
        for (cofactor, twist) in (1..=40u8).flat_map(|h| [(h, None), (h, Some(h)), (h, Some(4))]) {
            let (modulus, cofactor, twist) = (p.into(), cofactor.into(), twist.map(UBig::from));
            let Ok(goal) = Goal::new(&modulus, &cofactor, twist.as_ref()) else { continue };
            let radius = (4 * p).isqrt();
            for order in (p + 1 - radius..=p + 1 + radius).filter(|&n| goal.accepts(&n.into())) {
                for m in [2, 3, 4, 5, 7, 8, 9, 11, 13, 25, 27] {
                    assert!(!goal.rejects(m, p + 1 + m - order % m), "{p} {order} {m}");
                }
            }
        }
    }
    let (p, cofactor) = (10007u16.into(), 4u8.into());
    let goal = Goal::new(&p, &cofactor, None).unwrap();
    // 10008 is a multiple of 8 and of 9.
    assert!(goal.rejects(2, 1) && goal.rejects(8, 0) && goal.rejects(3, 0) && !goal.rejects(8, 4));
}
