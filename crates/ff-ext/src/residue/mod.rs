//! The rings Z/m.

mod backend;
pub mod crt;
mod even;
mod large;
pub(crate) mod limbs;
pub(crate) mod montgomery;
pub(crate) mod odd_word;
pub(crate) mod transform;
mod word;
mod zmod;

use dashu_int::{
    IBig, UBig,
    ops::{ExtendedGcd, RemEuclid},
};
pub use word::{Residue64, Zmod64};
pub use zmod::{Residue, Zmod};

/// `n mod m`, in `[0, m)`.
pub(crate) fn least_residue(n: &IBig, m: &UBig) -> UBig {
    n.rem_euclid(m.as_ibig())
}

/// 1/2^`shift` mod m, where `shift` is 0 or m is odd.
pub(crate) fn inverse_power_of_two(shift: usize, m: &UBig) -> UBig {
    least_residue(&(UBig::ONE << shift).gcd_ext(m).1, m)
}

/// The one coordinate of an element of Z/m.
pub(crate) fn sole_coordinate(coordinates: &[UBig]) -> &UBig {
    static ZERO: UBig = UBig::ZERO;
    assert!(coordinates.len() <= 1, "more coordinates than the degree of the ring");
    coordinates.first().unwrap_or(&ZERO)
}
