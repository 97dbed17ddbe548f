//! Discriminants, and their fundamental parts.

use std::fmt;

use dashu_int::{
    IBig, Sign, UBig,
    ops::{BitTest, UnsignedAbs},
};
use ff_ext::{ToInteger, kronecker};

use crate::{Error, limits};

/// The discriminant D of an imaginary quadratic order: a negative integer of any size that is 0 or
/// 1 modulo 4.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Discriminant(pub(crate) UBig);

impl Discriminant {
    /// Checks that `value` is a discriminant.
    ///
    /// # Errors
    /// [`Error::NotDiscriminant`].
    pub fn new(value: impl ToInteger) -> Result<Self, Error> {
        let value = value.to_ibig();
        if value.sign() == Sign::Negative && matches!(&value % 4i8, 0 | -3) {
            Ok(Self(value.unsigned_abs()))
        } else {
            Err(Error::NotDiscriminant(value))
        }
    }

    /// |D|.
    pub fn abs(&self) -> &UBig {
        &self.0
    }

    /// The number of units in the order: 6 for −3, 4 for −4, and otherwise 2.
    pub fn units(&self) -> u32 {
        match u8::try_from(&self.0) {
            Ok(3) => 6,
            Ok(4) => 4,
            _ => 2,
        }
    }

    /// Whether the order is maximal.
    ///
    /// # Errors
    /// As for [`fundamental`](Self::fundamental), unless D modulo 16 decides.
    pub fn is_fundamental(&self) -> Result<bool, Error> {
        Ok(!matches!(&self.0 % 16u8, 0 | 12) && self.fundamental()?.1.is_one())
    }

    /// The discriminant D₀ of the maximal order and the conductor f, so that D = f²D₀.
    ///
    /// ```
    /// use quadratic_order::Discriminant;
    ///
    /// let (maximal, conductor) = Discriminant::new(-700)?.fundamental()?;
    /// assert_eq!((maximal, conductor), (Discriminant::new(-7)?, 10u8.into()));
    /// # Ok::<(), quadratic_order::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Unfactored`], or [`Error::Limit`] above [`limits::FACTORED_BITS`].
    pub fn fundamental(&self) -> Result<(Self, UBig), Error> {
        let root = match u32::try_from(&self.0) {
            Ok(small) => root_of_square_part(small).into(),
            Err(_) => factor(&self.0)?.iter().map(|(p, e)| p.pow(e / 2)).product::<UBig>(),
        };
        let core = &self.0 / root.sqr();
        Ok(if &core % 4u8 == 3 { (Self(core), root) } else { (Self(core << 2), root >> 1) })
    }

    /// The discriminant f²D of the order of index f in this one.
    ///
    /// # Errors
    /// If the index is 0.
    pub fn suborder(&self, index: &UBig) -> Result<Self, Error> {
        if index.is_zero() { Err(Error::Zero("index")) } else { Ok(Self(&self.0 * index.sqr())) }
    }

    /// Kronecker's symbol (D/n). For a prime it is 1 if that splits, −1 if it is inert, and 0 if it
    /// divides D.
    pub fn kronecker(&self, n: impl ToInteger) -> i32 {
        kronecker(self, n)
    }

    /// The order of index p above this one, if the prime p divides the conductor.
    pub(crate) fn superorder(&self, p: &UBig) -> Option<Self> {
        let square = p.sqr();
        let quotient = (&self.0 % &square).is_zero().then(|| &self.0 / square)?;
        matches!(&quotient % 4u8, 0 | 3).then_some(Self(quotient))
    }

    /// |D| as a word, if it is within the limit.
    pub(crate) fn within(&self, limit: u64) -> Result<u64, Error> {
        Error::within("absolute value of the discriminant", &self.0, limit)
    }
}

impl ToInteger for Discriminant {
    fn to_ibig(&self) -> IBig {
        -self.0.as_ibig()
    }
}

impl From<Discriminant> for IBig {
    fn from(discriminant: Discriminant) -> Self {
        -Self::from(discriminant.0)
    }
}

impl fmt::Display for Discriminant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_ibig().fmt(out)
    }
}

impl fmt::Debug for Discriminant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Discriminant({self})")
    }
}

/// The prime factors of a positive number, ascending, with their exponents.
pub(crate) fn factor(n: &UBig) -> Result<Vec<(UBig, usize)>, Error> {
    let bits = n.bit_len().into();
    Error::within("size in bits of a number to factor", &bits, limits::FACTORED_BITS as u64)?;
    ff_ext::factor(n).map_err(|error| match error {
        ff_ext::Error::Unfactored(part) => Error::Unfactored(part),
        _ => Error::Unfactored(n.clone()),
    })
}

/// The greatest r with r² dividing n > 0. It needs no factor beyond the cube root, where what is left
/// is a square or has no square factor.
fn root_of_square_part(mut n: u32) -> u32 {
    let (mut root, mut divisor) = (1, 2u32);
    while divisor * divisor <= n / divisor {
        while n.is_multiple_of(divisor * divisor) {
            n /= divisor * divisor;
            root *= divisor;
        }
        if n.is_multiple_of(divisor) {
            n /= divisor;
        }
        divisor += 1;
    }
    if n.isqrt().pow(2) == n { root * n.isqrt() } else { root }
}
