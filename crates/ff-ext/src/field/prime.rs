//! Prime fields: rings of residues whose modulus has been checked.

use alloc::vec::Vec;
use core::fmt;

use dashu_int::{IBig, UBig};
use rand_core::Rng;

use crate::{
    Arithmetic, Error, Field, Prime, Residue, Residue64, Ring, Zmod, Zmod64, is_prime_u64,
    poly::packed::WordForm, ring::sealed::Token,
};

/// F_p for a prime p below 2⁶⁴, 2 included.
#[derive(Clone, PartialEq, Eq)]
pub struct Fp64(pub(crate) Zmod64);

impl Fp64 {
    /// The field with `p` elements.
    ///
    /// # Errors
    /// If `p` is not prime.
    pub fn new(p: u64) -> Result<Self, Error> {
        if is_prime_u64(p) { Zmod64::new(p).map(Self) } else { Err(Error::NotPrime(p.into())) }
    }

    /// The prime p.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.0.modulus()
    }

    /// The class of `n`.
    #[inline]
    pub fn element(&self, n: u64) -> Residue64 {
        self.0.element(n)
    }

    /// The residue of `a`, in `[0, p)`.
    #[inline]
    pub fn value(&self, a: &Residue64) -> u64 {
        self.0.value(a)
    }
}

/// F_p for a prime of any size. Sums and products do not allocate up to 768 bits.
#[derive(Clone, PartialEq, Eq)]
pub struct FpBig(pub(crate) Zmod);

impl FpBig {
    /// The field with `p` elements.
    pub fn new(p: &Prime) -> Self {
        Self(Zmod::new(p.get().clone()).expect("every prime is within the limits of a modulus"))
    }

    /// The prime p.
    pub fn modulus(&self) -> &UBig {
        self.0.modulus()
    }

    /// The class of `n`.
    pub fn element(&self, n: &UBig) -> Residue {
        self.0.element(n)
    }

    /// The residue of `a`, in `[0, p)`.
    pub fn value(&self, a: &Residue) -> UBig {
        self.0.value(a)
    }
}

/// Methods that hand their arguments to the same method of `self.0`.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)*) => {$(
        #[inline(always)]
        fn $name(&self, $($argument: $type),*) -> $output {
            self.0.$name($($argument),*)
        }
    )*};
}

macro_rules! prime_field {
    ($field:ty, $elem:ty) => {
        impl fmt::Debug for $field {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "GF({})", self.modulus())
            }
        }

        impl Arithmetic for $field {
            type Elem = $elem;

            forward! {
                fn zero() -> $elem;
                fn one() -> $elem;
                fn int(n: i64) -> $elem;
                fn add(a: &$elem, b: &$elem) -> $elem;
                fn sub(a: &$elem, b: &$elem) -> $elem;
                fn neg(a: &$elem) -> $elem;
                fn mul(a: &$elem, b: &$elem) -> $elem;
                fn square(a: &$elem) -> $elem;
                fn sum_of_products(a: &$elem, b: &$elem, c: &$elem, d: &$elem) -> $elem;
                fn difference_of_products(a: &$elem, b: &$elem, c: &$elem, d: &$elem) -> $elem;
                fn dot(a: &[$elem], b: &[$elem]) -> $elem;
                fn pow(a: &$elem, exponent: &UBig) -> $elem;
                fn convolve(a: &[$elem], b: &[$elem]) -> Vec<$elem>;
            }

            #[inline(always)]
            fn dot_pairs<'a>(
                &self,
                pairs: impl Iterator<Item = (&'a $elem, &'a $elem)> + Clone,
            ) -> $elem {
                self.0.dot_pairs(pairs)
            }
        }

        impl Ring for $field {
            fn word_form(&self, _: Token) -> Option<&dyn WordForm<$elem>> {
                Some(&self.0)
            }

            forward! {
                fn characteristic() -> &UBig;
                fn degree() -> usize;
                fn reduce(n: &IBig) -> $elem;
                fn inverse(a: &$elem) -> Option<$elem>;
                fn coordinates(a: &$elem) -> Vec<UBig>;
                fn from_coordinates(coordinates: &[UBig]) -> $elem;
                fn is_zero(a: &$elem) -> bool;
            }

            fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> $elem {
                self.0.random(rng)
            }

            #[inline]
            fn convolve_pairs(
                &self,
                _: Token,
                a: &[[$elem; 2]],
                b: &[[$elem; 2]],
                radicand: Option<i8>,
                times_generator: impl Fn(&[$elem; 2]) -> [$elem; 2],
            ) -> Option<Vec<[$elem; 2]>> {
                self.0.convolve_pairs(Token, a, b, radicand, times_generator)
            }
        }

        impl Field for $field {
            fn order(&self) -> &UBig {
                self.characteristic()
            }

            #[inline]
            fn frobenius(&self, a: &$elem, _: usize) -> $elem {
                Clone::clone(a)
            }

            fn trace(&self, a: &$elem) -> UBig {
                self.value(a).into()
            }

            fn norm(&self, a: &$elem) -> UBig {
                self.value(a).into()
            }
        }
    };
}

prime_field!(Fp64, Residue64);
prime_field!(FpBig, Residue);
