#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod arithmetic;
mod binary;
mod compact;
pub mod control;
mod element;
mod encoding;
mod error;
mod extension;
mod field;
mod gf;
mod integer;
mod karatsuba;
#[cfg(feature = "laws")]
pub mod laws;
pub mod limits;
mod parallel;
mod poly;
mod power;
mod random;
mod residue;
mod ring;
#[cfg(feature = "serde")]
mod serialize;
pub mod simd;
pub mod text;
#[cfg(feature = "_tune")]
#[doc(hidden)]
pub mod tune;
mod tuning;

pub use arithmetic::Arithmetic;
pub use binary::{BinaryElem, BinaryField};
pub use compact::{Gf256, Gf65536};
pub use crypto_bigint;
pub use dashu_int::{self, IBig, UBig};
pub use element::Element;
pub use error::{Error, ErrorKind};
pub use extension::{Extension, ExtensionElem, Quadratic};
pub use field::{Embedding, Fp, Fp64, FpBig, FpElem};
pub use gf::{Gf, GfElem};
pub use integer::{
    FromInteger, Prime, ToInteger, factor, factor_u64, is_prime, is_prime_u64, kronecker,
};
#[cfg(feature = "num-bigint")]
pub use num_bigint;
pub use poly::{Poly, PolyRing, QuotientRing, Substitution, coefficients};
pub use rand_core;
pub use random::SeededRng;
pub use residue::{Residue, Residue64, Zmod, Zmod64};
pub use ring::{ExtensionField, Field, Ring};
#[cfg(feature = "serde")]
pub use serde;
#[cfg(feature = "serde")]
pub use serialize::ElementSeed;
pub use subtle;

/// For the crates above this one, and no part of the API.
#[doc(hidden)]
pub mod __shared {
    pub use crate::{
        field::{
            columns::{Column, Columns},
            cyclic::Radical,
        },
        integer::{PrimePowers, factor_by, rho},
        poly::frobenius::up_to_the_order,
        residue::{
            crt,
            odd_word::{OddWord, wide_product},
        },
        simd::blocks::{Lane, add_block, add_multiples, settle},
    };
}
