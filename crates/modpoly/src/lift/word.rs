//! Arithmetic modulo one prime on plain integers, for the constants of the matrix products.

use std::hint::select_unpredictable;

use ff_ext::{Ring, Zmod64};

/// An odd prime of one word.
#[derive(Clone, Copy)]
pub(super) struct WordPrime {
    pub(super) value: u64,
    /// 1/p mod 2⁶⁴.
    inverse: u64,
}

impl WordPrime {
    pub(super) fn new(value: u64) -> Self {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(value.wrapping_mul(x)));
        Self { value, inverse: (0..5).fold(value, newton) }
    }

    /// `wide`/2⁶⁴ mod p, for `wide` < 2⁶⁴p.
    #[inline(always)]
    pub(super) fn descale(self, wide: u128) -> u64 {
        let multiple = product((wide as u64).wrapping_mul(self.inverse), self.value);
        let (rest, borrow) = ((wide >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        select_unpredictable(borrow, rest.wrapping_add(self.value), rest)
    }

    /// `ab` mod p.
    #[inline]
    pub(super) fn mul(self, a: u64, b: u64) -> u64 {
        (product(a, b) % u128::from(self.value)) as u64
    }

    /// 1/`unit` mod p.
    pub(super) fn invert(self, unit: u64) -> u64 {
        let ring = Zmod64::new(self.value).expect("a prime is at least 2");
        ring.value(&ring.inverse(&ring.element(unit)).expect("the primes are distinct"))
    }
}

#[inline(always)]
pub(super) fn product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// Multiplies the number with these limbs, least significant first, by a word.
pub(super) fn multiply_limbs(limbs: &mut Vec<u64>, factor: u64, base: u64) {
    let mut carry = 0;
    for limb in limbs.iter_mut() {
        let sum = product(*limb, factor) + u128::from(carry);
        carry = (sum / u128::from(base)) as u64;
        *limb = (sum - product(carry, base)) as u64;
    }
    while carry > 0 {
        limbs.push(carry % base);
        carry /= base;
    }
}

/// The limbs of the quotient by a word, as many as were given.
pub(super) fn divide_limbs(limbs: &[u64], divisor: u64, base: u64) -> Vec<u64> {
    let (mut quotient, mut rest) = (limbs.to_vec(), 0);
    for limb in quotient.iter_mut().rev() {
        let sum = product(rest, base) + u128::from(*limb);
        *limb = (sum / u128::from(divisor)) as u64;
        rest = (sum - product(*limb, divisor)) as u64;
    }
    quotient
}
