//! An [`Element`] as an integer or as bytes.

use alloc::vec::Vec;
use core::fmt;

use crate::{Element, Error, FromInteger, Ring, ToInteger};

impl<'a, R: Ring> Element<'a, R> {
    /// The element of `ring` with the [index](Ring::index) `n`.
    ///
    /// The formats `{:x}`, `{:X}` and `{:b}` print the index.
    ///
    /// ```
    /// use ff_ext::{BinaryField, Element};
    ///
    /// let aes = BinaryField::with_modulus(&0x11b_u16.into())?;
    /// let product = Element::from_integer(&aes, 0x57)? * Element::from_integer(&aes, 0x83)?;
    /// assert_eq!(product.to_integer(), Some(0xc1_u8));
    /// assert_eq!(format!("{product:#04x} is {product}"), "0xc1 is t^7 + t^6 + 1");
    /// # Ok::<(), ff_ext::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Ring::from_integer`].
    pub fn from_integer(ring: &'a R, n: impl ToInteger) -> Result<Self, Error> {
        Ok(ring.wrap(ring.from_integer(n)?))
    }

    /// The element of `ring` with these big-endian bytes.
    ///
    /// # Errors
    /// As [`Ring::from_bytes`].
    pub fn from_bytes(ring: &'a R, bytes: &[u8]) -> Result<Self, Error> {
        Ok(ring.wrap(ring.from_bytes(bytes)?))
    }

    /// The element of `ring` with these little-endian bytes.
    ///
    /// # Errors
    /// As [`Ring::from_bytes`].
    pub fn from_le_bytes(ring: &'a R, bytes: &[u8]) -> Result<Self, Error> {
        Ok(ring.wrap(ring.from_le_bytes(bytes)?))
    }

    /// The [index](Ring::index), if `T` can hold it.
    pub fn to_integer<T: FromInteger>(&self) -> Option<T> {
        self.ring().to_integer(self.value())
    }

    /// The big-endian bytes of [`Ring::to_bytes`].
    pub fn to_bytes(&self) -> Vec<u8> {
        self.ring().to_bytes(self.value())
    }

    /// The little-endian bytes of [`Ring::to_le_bytes`].
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.ring().to_le_bytes(self.value())
    }
}

macro_rules! format_index {
    ($($format:ident)*) => {$(
        /// The [index](Ring::index).
        impl<R: Ring> fmt::$format for Element<'_, R> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::$format::fmt(&self.ring().index(self.value()), f)
            }
        }
    )*};
}

format_index!(LowerHex UpperHex Binary);
