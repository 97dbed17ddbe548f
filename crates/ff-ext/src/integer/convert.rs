//! Checked conversions between the integer types of the language and of three libraries.

use dashu_int::{IBig, UBig};

/// An integer of any type that [`FromInteger`] lists, or a reference to one.
pub trait ToInteger {
    /// The same number as an [`IBig`].
    fn to_ibig(&self) -> IBig;
}

/// An integer type that any other converts to: the primitive ones, [`UBig`] and [`IBig`],
/// crypto-bigint's `Uint` and `BoxedUint`; and with the feature `num-bigint`, its `BigUint` and
/// `BigInt`.
///
/// ```
/// use ff_ext::{FromInteger, UBig};
///
/// assert_eq!(u8::from_integer(UBig::from(255u8)), Some(255));
/// assert_eq!(UBig::from_integer(-1), None);
/// ```
pub trait FromInteger: Sized {
    /// The same number, if this type can hold it.
    fn from_integer(n: impl ToInteger) -> Option<Self>;
}

impl<T: ToInteger + ?Sized> ToInteger for &T {
    fn to_ibig(&self) -> IBig {
        T::to_ibig(self)
    }
}

macro_rules! known_to_dashu {
    ($($type:ty)*) => {$(
        impl ToInteger for $type {
            #[inline]
            fn to_ibig(&self) -> IBig {
                self.clone().into()
            }
        }

        impl FromInteger for $type {
            fn from_integer(n: impl ToInteger) -> Option<Self> {
                n.to_ibig().try_into().ok()
            }
        }
    )*};
}

known_to_dashu!(u8 u16 u32 u64 u128 usize UBig i8 i16 i32 i64 i128 isize IBig);

mod crypto {
    use crypto_bigint::{BoxedUint, Uint};

    use super::{FromInteger, IBig, ToInteger, UBig};

    impl<const LIMBS: usize> ToInteger for Uint<LIMBS> {
        fn to_ibig(&self) -> IBig {
            UBig::from_le_bytes(self.to_le_bytes().as_ref()).into()
        }
    }

    impl<const LIMBS: usize> FromInteger for Uint<LIMBS> {
        fn from_integer(n: impl ToInteger) -> Option<Self> {
            let mut bytes = UBig::from_integer(n)?.to_le_bytes().into_vec();
            (bytes.len() <= Self::BYTES).then(|| {
                bytes.resize(Self::BYTES, 0);
                Self::from_le_slice(&bytes)
            })
        }
    }

    impl ToInteger for BoxedUint {
        fn to_ibig(&self) -> IBig {
            UBig::from_le_bytes(&self.to_le_bytes()).into()
        }
    }

    /// With as few limbs as hold the number, and at least one.
    impl FromInteger for BoxedUint {
        fn from_integer(n: impl ToInteger) -> Option<Self> {
            let bytes = UBig::from_integer(n)?.to_le_bytes();
            Self::from_le_slice(&bytes, u32::try_from(bytes.len().max(1)).ok()?.checked_mul(8)?)
                .ok()
        }
    }
}

#[cfg(feature = "num-bigint")]
mod num {
    use num_bigint::{BigInt, BigUint};

    use super::{FromInteger, IBig, ToInteger, UBig};

    impl ToInteger for BigUint {
        fn to_ibig(&self) -> IBig {
            UBig::from_le_bytes(&self.to_bytes_le()).into()
        }
    }

    impl FromInteger for BigUint {
        fn from_integer(n: impl ToInteger) -> Option<Self> {
            Some(Self::from_bytes_le(&UBig::from_integer(n)?.to_le_bytes()))
        }
    }

    impl ToInteger for BigInt {
        fn to_ibig(&self) -> IBig {
            let magnitude = self.magnitude().to_ibig();
            if *self < Self::ZERO { -magnitude } else { magnitude }
        }
    }

    impl FromInteger for BigInt {
        fn from_integer(n: impl ToInteger) -> Option<Self> {
            let (sign, magnitude) = n.to_ibig().into_parts();
            let magnitude = Self::from(BigUint::from_integer(magnitude)?);
            Some(if sign == dashu_int::Sign::Negative { -magnitude } else { magnitude })
        }
    }
}
