//! Primality, and the type that records it.

use core::{fmt, str::FromStr};

use crypto_bigint::BoxedUint;
use crypto_primes::Flavor;
use dashu_int::{UBig, ops::BitTest};

use super::power::as_power;
use crate::{Arithmetic, Error, Field, Zmod64, limits};

/// A number that has passed [`is_prime`].
///
/// ```
/// use ff_ext::Prime;
///
/// assert_eq!(Prime::new(1009)?.to_u64(), Some(1009));
/// assert!("2^255 - 19".parse::<Prime>().is_ok() && "2^255 - 21".parse::<Prime>().is_err());
/// assert!(Prime::new(-7).is_err());
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prime(UBig);

impl Prime {
    /// Checks that `n` is prime.
    ///
    /// # Errors
    /// If it is not, is negative, or has more than [`limits::PRIME_BITS`] bits.
    pub fn new(n: impl TryInto<UBig>) -> Result<Self, Error> {
        let n: UBig = n.try_into().map_err(|_| Error::Negative)?;
        if n.bit_len() > limits::PRIME_BITS {
            return Err(Error::ModulusTooLarge { bits: n.bit_len(), limit: limits::PRIME_BITS });
        }
        if is_prime(&n) { Ok(Self(n)) } else { Err(Error::NotPrime(n)) }
    }

    /// The prime p and the exponent k of `size` = pᵏ.
    ///
    /// ```
    /// use ff_ext::{Prime, UBig};
    ///
    /// assert_eq!(Prime::of_power(&UBig::from(1331u16))?, (Prime::new(11u8)?, 3));
    /// # Ok::<(), ff_ext::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new) gives for `size`, if that is no power of a prime within the limit.
    pub fn of_power(size: &UBig) -> Result<(Self, usize), Error> {
        let (base, exponent) = as_power(size);
        match Self::new(base) {
            Ok(prime) => Ok((prime, exponent)),
            Err(Error::NotPrime(_)) => Err(Error::NotPrime(size.clone())),
            Err(other) => Err(other),
        }
    }

    /// The characteristic of a field, which needs no test.
    pub fn characteristic_of(field: &impl Field) -> Self {
        Self(field.characteristic().clone())
    }

    /// The number itself.
    pub fn get(&self) -> &UBig {
        &self.0
    }

    /// The number, if it fits in a word.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }
}

impl From<Prime> for UBig {
    fn from(prime: Prime) -> Self {
        prime.0
    }
}

/// Reads an [expression](crate::text).
impl FromStr for Prime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::new(crate::text::parse_unsigned(text)?)
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Whether `n` is prime: proven below 2⁶⁴, and above by the Baillie–PSW test, which no composite
/// is known to pass.
pub fn is_prime(n: &UBig) -> bool {
    if let Ok(word) = u64::try_from(n) {
        return is_prime_u64(word);
    }
    if !n.bit(0) || (3..n.bit_len() as u64).step_by(2).any(|d| n % d == 0) {
        return false;
    }
    crypto_primes::is_prime(Flavor::Any, &BoxedUint::from_le_slice_vartime(&n.to_le_bytes()))
}

/// Whether `n` is prime, by Miller–Rabin tests to seven bases that together decide every word.
pub fn is_prime_u64(n: u64) -> bool {
    for p in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37] {
        if n.is_multiple_of(p) {
            return n == p;
        }
    }
    let Ok(ring) = Zmod64::new(n) else { return false };
    passes(&ring, n, [2]) && passes(&ring, n, [325, 9375, 28178, 450775, 9780504, 1795265022])
}

/// Whether `n` is a strong probable prime to all the bases, whose chains of products overlap.
fn passes<const COUNT: usize>(ring: &Zmod64, n: u64, bases: [u64; COUNT]) -> bool {
    let twos = (n - 1).trailing_zeros();
    let (odd, minus_one) = ((n - 1) >> twos, ring.int(-1));
    let bases = bases.map(|base| ring.element(base));
    let mut powers = bases;
    for bit in (0..odd.ilog2()).rev() {
        for (power, base) in powers.iter_mut().zip(&bases) {
            *power = ring.square(power);
            if odd >> bit & 1 == 1 {
                *power = ring.mul(power, base);
            }
        }
    }
    powers.into_iter().zip(bases).all(|(power, base)| {
        let squares = core::iter::successors(Some(power), |power| Some(ring.square(power)));
        base == ring.zero()
            || power == ring.one()
            || squares.take(twos as usize).any(|x| x == minus_one)
    })
}
