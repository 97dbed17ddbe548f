//! Montgomery's reduction modulo one odd word, on plain integers.

use core::hint::select_unpredictable;

use crate::{Ring, Zmod64};

/// The inverse of an odd word mod 2⁶⁴, by Newton's iteration.
pub(crate) fn word_inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

/// `ab`, in full.
#[inline(always)]
pub fn wide_product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// An odd modulus m above 1.
#[derive(Clone, Copy, Debug)]
pub struct OddWord {
    pub(crate) value: u64,
    /// 1/m mod 2⁶⁴.
    pub(crate) inverse: u64,
}

impl OddWord {
    /// `value` must be odd.
    pub fn new(value: u64) -> Self {
        Self { value, inverse: word_inverse(value) }
    }

    /// `wide`/2⁶⁴ in [0, m), for `wide` < 2⁶⁴m (Montgomery, "Modular multiplication without trial
    /// division", algorithm REDC, with the multiple subtracted).
    #[inline(always)]
    pub(crate) fn descale(self, wide: u128) -> u64 {
        let multiple = wide_product((wide as u64).wrapping_mul(self.inverse), self.value);
        let (rest, borrow) = ((wide >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        select_unpredictable(borrow, rest.wrapping_add(self.value), rest)
    }

    /// `ab` mod m.
    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        (wide_product(a, b) % u128::from(self.value)) as u64
    }

    /// 1/`unit` mod m.
    pub fn invert(self, unit: u64) -> u64 {
        let ring = Zmod64::new(self.value).expect("the modulus is above 1");
        ring.value(&ring.inverse(&ring.element(unit)).expect("the caller gives a unit"))
    }
}
