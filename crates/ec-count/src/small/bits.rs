//! A binary field of degree at most 32, on one word.

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{Arithmetic, Field, Gf, Ring, rand_core::Rng};

/// A copy of a [`Gf`]. Bit k of an element is the coefficient of tᵏ.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Bits {
    degree: u32,
    modulus: u64,
    /// Bit k is the trace of tᵏ.
    traces: u64,
    order: UBig,
}

static TWO: UBig = UBig::from_word(2);

impl Bits {
    pub(super) fn new(field: &Gf) -> Option<Self> {
        let degree = u32::try_from(field.degree()).ok().filter(|&degree| degree <= 32)?;
        if *field.characteristic() != TWO {
            return None;
        }
        let (modulus, mut traces) = (pack(field.modulus()), u64::from(degree % 2));
        // Newton's identities.
        for k in 1..degree {
            let terms = (modulus >> (degree - k)) & (traces & !1 | u64::from(k % 2));
            traces |= u64::from(terms.count_ones() % 2) << k;
        }
        Some(Self { degree, modulus, traces, order: field.order().clone() })
    }
}

fn pack(coordinates: &[UBig]) -> u64 {
    coordinates.iter().rfold(0, |word, c| word << 1 | u64::from(c.bit(0)))
}

impl Arithmetic for Bits {
    type Elem = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn int(&self, n: i64) -> u64 {
        n as u64 & 1
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    /// Horner's rule, with the leading coefficient in the sign bit.
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        let shift = 64 - self.degree;
        let [a, mut b, modulus] = [a, b, &self.modulus].map(|word| (word << shift) as i64);
        let mut product = 0i64;
        for _ in 0..self.degree {
            product = product << 1 ^ (product >> 63 & modulus) ^ (b >> 63 & a);
            b <<= 1;
        }
        product as u64 >> shift
    }
}

impl Ring for Bits {
    fn characteristic(&self) -> &UBig {
        &TWO
    }

    fn degree(&self) -> usize {
        self.degree as usize
    }

    /// Euclid's algorithm, one leading term at a time.
    fn inverse(&self, a: &u64) -> Option<u64> {
        let (mut low, mut high) = ([*a, 1], [self.modulus, 0]);
        while low[0] > 1 {
            let gap = high[0].ilog2() - low[0].ilog2();
            high = [high[0] ^ low[0] << gap, high[1] ^ low[1] << gap];
            if high[0] < low[0] {
                (low, high) = (high, low);
            }
        }
        (low[0] == 1).then_some(low[1])
    }

    fn coordinates(&self, a: &u64) -> Vec<UBig> {
        (0..self.degree).map(|k| (a >> k & 1).into()).collect()
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> u64 {
        pack(coordinates)
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> u64 {
        rng.next_u64() >> (64 - self.degree)
    }
}

impl Field for Bits {
    fn order(&self) -> &UBig {
        &self.order
    }

    fn trace(&self, a: &u64) -> UBig {
        ((a & self.traces).count_ones() % 2).into()
    }
}
