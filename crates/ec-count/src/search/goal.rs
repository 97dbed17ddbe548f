//! The orders that a search accepts, and what rules them out early.

use dashu_int::{
    UBig,
    ops::{Gcd, SquareRoot},
};
use ff_ext::is_prime;

use crate::Error;

/// Up to so many multiples of the cofactor in the Hasse interval are tried before a search.
const LISTED_ORDERS: u16 = 1 << 12;

/// An order H·r with r prime, and with `twist` the same of 2p + 2 − H·r.
pub(super) struct Goal<'a> {
    p: &'a UBig,
    cofactor: &'a UBig,
    twist: bool,
    /// The least and the greatest r that Hasse's theorem allows.
    range: [UBig; 2],
}

impl<'a> Goal<'a> {
    /// Fails if no integer of the Hasse interval will do.
    pub(super) fn new(p: &'a UBig, cofactor: &'a UBig, twist: bool) -> Result<Self, Error> {
        let refuse = |reason| Err(Error::NoSuchCurve(reason));
        if cofactor.is_zero() {
            return refuse("the cofactor is 0; use a positive one");
        }
        let (middle, radius) = (p + 1u8, (p * 4u8).sqrt());
        let range =
            [(&middle - &radius + cofactor - 1u8) / cofactor, (&middle + radius) / cofactor];
        let (goal, total) = (Self { p, cofactor, twist, range }, middle * 2u8);
        let [least, greatest] = &goal.range;
        if twist && !(&total % cofactor).is_zero() {
            return refuse(
                "a curve and its twist have 2p + 2 points together, which the cofactor does not \
                 divide; change the cofactor or drop the condition on the twist",
            );
        }
        if *greatest < least + LISTED_ORDERS {
            let mut all = (0..LISTED_ORDERS).map(|k| least + k).take_while(|r| r <= greatest);
            if !all.any(|r| goal.accepts(&(r * cofactor))) {
                return refuse(
                    "no number of points within 2√p of p + 1 meets the conditions; use a smaller \
                     cofactor or another modulus",
                );
            }
        } else if twist && total / cofactor % 2u8 == 1 {
            return refuse(
                "the two primes would have the odd sum (2p + 2)/cofactor; change the cofactor or \
                 drop the condition on the twist",
            );
        }
        Ok(goal)
    }

    pub(super) fn accepts(&self, order: &UBig) -> bool {
        let divides = |order: &UBig| (order % self.cofactor).is_zero();
        let fits = |order: &UBig| divides(order) && is_prime(&(order / self.cofactor));
        fits(order) && (!self.twist || fits(&((self.p + 1u8) * 2u8 - order)))
    }

    /// Whether no accepted order has this trace modulo m, a power of a prime.
    pub(super) fn rejects(&self, m: u64, trace: u64) -> bool {
        let (middle, trace) = (self.p % m + 1, trace % m);
        let allowed = m.gcd(self.cofactor % m);
        // The order shares more with m than the cofactor does only if r itself divides m.
        let r_may_divide = self.range[0] <= UBig::from(m);
        let is_wrong = |order: u64| match m.gcd(order) {
            shared if r_may_divide => shared % allowed != 0,
            shared => shared != allowed,
        };
        is_wrong(middle + m - trace) || self.twist && is_wrong(middle + trace)
    }

    /// Whether the character of the discriminant rules a curve out, for an odd p. With a square the
    /// cubic has no root or three, and otherwise one.
    pub(super) fn rejects_discriminant(&self, is_square: bool) -> bool {
        match is_square {
            true => self.rejects(2, 1) && self.rejects(4, self.p % 4u64 + 1),
            false => self.rejects(2, 0),
        }
    }
}

#[test]
fn no_accepted_order_is_rejected_early() {
    for p in [5u64, 7, 11, 13, 23, 101, 1009, 10007] {
        for (cofactor, twist) in (1..=40u8).flat_map(|h| [(h, false), (h, true)]) {
            let (modulus, cofactor) = (p.into(), cofactor.into());
            let Ok(goal) = Goal::new(&modulus, &cofactor, twist) else { continue };
            let radius = (4 * p).isqrt();
            for order in (p + 1 - radius..=p + 1 + radius).filter(|&n| goal.accepts(&n.into())) {
                for m in [2, 3, 4, 5, 7, 8, 9, 11, 13, 25, 27] {
                    assert!(!goal.rejects(m, p + 1 + m - order % m), "{p} {order} {m}");
                }
            }
        }
    }
    let (p, cofactor) = (10007u16.into(), 4u8.into());
    let goal = Goal::new(&p, &cofactor, false).unwrap();
    // 10008 is a multiple of 8 and of 9.
    assert!(goal.rejects(2, 1) && goal.rejects(8, 0) && goal.rejects(3, 0) && !goal.rejects(8, 4));
}
