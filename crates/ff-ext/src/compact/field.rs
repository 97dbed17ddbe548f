//! The compact fields as a [`Field`].

use alloc::{vec, vec::Vec};
use core::fmt;

use dashu_int::{IBig, UBig, ops::BitTest};
use rand_core::Rng;

use super::{Gf256, Gf65536};
use crate::{
    Arithmetic, Error, Field, FromInteger, Ring, ToInteger, karatsuba, ring::sealed::Generator,
    simd::Mapper,
};

/// The lengths of the shorter factor at which rows of vector multiply-adds beat Karatsuba.
const BY_ROWS: core::ops::Range<usize> = 16..1 << 16;

macro_rules! field {
    ($field:ident, $word:ident) => {
        impl fmt::Debug for $field {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({:#x})", stringify!($field), self.modulus())
            }
        }

        impl PartialEq for $field {
            fn eq(&self, other: &Self) -> bool {
                self.modulus() == other.modulus()
            }
        }

        impl Eq for $field {}

        impl Arithmetic for $field {
            type Elem = $word;

            #[inline]
            fn zero(&self) -> $word {
                0
            }

            #[inline]
            fn one(&self) -> $word {
                1
            }

            #[inline]
            fn int(&self, n: i64) -> $word {
                n as $word & 1
            }

            #[inline]
            fn add(&self, a: &$word, b: &$word) -> $word {
                a ^ b
            }

            #[inline]
            fn sub(&self, a: &$word, b: &$word) -> $word {
                a ^ b
            }

            #[inline]
            fn mul(&self, a: &$word, b: &$word) -> $word {
                self.shared.logarithms.mul((*a).into(), (*b).into()) as $word
            }

            fn pow_u64(&self, a: &$word, exponent: u64) -> $word {
                self.shared.logarithms.pow((*a).into(), exponent) as $word
            }

            fn pow(&self, a: &$word, exponent: &UBig) -> $word {
                // A positive exponent stays positive, for the sake of a = 0.
                let units = u64::from($word::MAX);
                self.pow_u64(a, if exponent.is_zero() { 0 } else { exponent % units + units })
            }

            fn convolve(&self, a: &[$word], b: &[$word]) -> Vec<$word> {
                let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
                if !BY_ROWS.contains(&short.len()) || !Mapper::detect().is_vector() {
                    return karatsuba::convolve(self, a, b);
                }
                let mut product = vec![0; a.len() + b.len() - 1];
                for (k, &factor) in short.iter().enumerate() {
                    let row = &mut product[k..k + long.len()];
                    self.mul_add_slice(row, factor, long).expect("the lengths are equal");
                }
                product
            }
        }

        impl Ring for $field {
            fn characteristic(&self) -> &UBig {
                static TWO: UBig = UBig::from_word(2);
                &TWO
            }

            #[inline]
            fn degree(&self) -> usize {
                $word::BITS as usize
            }

            fn reduce(&self, n: &IBig) -> $word {
                n.bit(0).into()
            }

            #[inline]
            fn inverse(&self, a: &$word) -> Option<$word> {
                self.shared.logarithms.inverse((*a).into()).map(|inverse| inverse as $word)
            }

            fn coordinates(&self, a: &$word) -> Vec<UBig> {
                (0..self.degree()).map(|k| (a >> k & 1).into()).collect()
            }

            fn from_coordinates(&self, coordinates: &[UBig]) -> $word {
                let fits = coordinates.len() <= self.degree();
                assert!(fits, "more coordinates than the degree of the ring");
                coordinates.iter().rev().fold(0, |a, c| a << 1 | $word::from(c.bit(0)))
            }

            fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> $word {
                rng.next_u32() as $word
            }

            #[inline]
            fn index(&self, a: &$word) -> UBig {
                (*a).into()
            }

            #[inline]
            fn from_index(&self, index: &UBig) -> $word {
                index & $word::MAX
            }

            #[inline]
            fn from_integer(&self, n: impl ToInteger) -> Result<$word, Error> {
                let index = UBig::from_integer(n).ok_or(Error::Negative)?;
                index.try_into().or(Err(Error::NotCanonical))
            }

            fn elements(&self) -> impl Iterator<Item = $word> {
                0..=$word::MAX
            }

            fn tower(&self) -> Vec<Generator<$word>> {
                vec![Generator { name: self.name.clone(), degree: self.degree(), value: 2 }]
            }

            fn to_bytes(&self, a: &$word) -> Vec<u8> {
                a.to_be_bytes().into()
            }

            fn from_bytes(&self, bytes: &[u8]) -> Result<$word, Error> {
                let (expected, found) = (size_of::<$word>(), bytes.len());
                let bytes = bytes.try_into().or(Err(Error::WrongLength { expected, found }));
                bytes.map($word::from_be_bytes)
            }
        }

        impl Field for $field {
            fn order(&self) -> &UBig {
                &self.shared.logarithms.order
            }

            fn frobenius(&self, a: &$word, k: usize) -> $word {
                self.pow_u64(a, 1 << (k % self.degree()))
            }

            fn norm(&self, a: &$word) -> UBig {
                (*a != 0).into()
            }

            fn sqrt(&self, a: &$word) -> Option<$word> {
                Some(self.frobenius(a, self.degree() - 1))
            }
        }
    };
}

field!(Gf256, u8);
field!(Gf65536, u16);
