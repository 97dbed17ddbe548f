//! Perfect powers.

use dashu_int::{UBig, ops::BitTest};

use super::is_prime_u64;
use crate::{Arithmetic, Ring, Zmod64};

/// Factors below 2 to this power are found by division, so that only small exponents need a root.
const TRIAL_BITS: usize = 8;

/// `(b, k)` with n = bᵏ, where b is prime if n is a power of a prime.
pub(super) fn as_power(n: &UBig) -> (UBig, usize) {
    if n.bit_len() < 2 {
        return (n.clone(), 1);
    }
    if let Some(p) = (2..1u64 << TRIAL_BITS).find(|p| n % p == 0).map(UBig::from) {
        let exponent = n.ilog(&p);
        return if p.pow(exponent) == *n { (p, exponent) } else { (n.clone(), 1) };
    }
    let (mut base, mut exponent, mut k) = (n.clone(), 1, 2);
    while k * TRIAL_BITS < base.bit_len() {
        let root = (is_prime_u64(k as u64) && may_be_power(&base, k as u64))
            .then(|| base.nth_root(k))
            .filter(|root| root.pow(k) == base);
        match root {
            Some(root) => (base, exponent) = (root, exponent * k),
            None => k += 1,
        }
    }
    (base, exponent)
}

/// Whether n is a k-th power modulo a few primes that are 1 mod k, which costs far less than a root.
fn may_be_power(n: &UBig, k: u64) -> bool {
    (1..).map(|m| 2 * m * k + 1).filter(|&r| is_prime_u64(r)).take(4).all(|r| {
        let ring = Zmod64::new(r).expect("a prime is a modulus");
        let character = ring.pow_u64(&ring.element(n % r), (r - 1) / k);
        ring.is_one(&character) || ring.is_zero(&character)
    })
}
