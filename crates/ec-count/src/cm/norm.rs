//! What the elements of one norm say about curves.

use dashu_int::UBig;

use crate::Error;

/// The norms of 1 ± α, ascending, where α = (t + v√D)/2 runs through the `solutions` (t, v) of this
/// `norm`. They are the orders of the twists if α is Frobenius, and the sizes of the fields if it is
/// 1 less Frobenius.
pub(super) fn neighbours(solutions: &[(UBig, UBig)], norm: &UBig) -> Vec<UBig> {
    let middle = norm + 1u8;
    let mut norms: Vec<_> =
        solutions.iter().flat_map(|(t, _)| [&middle - t, &middle + t]).collect();
    norms.sort();
    norms.dedup();
    norms
}

/// Why a norm equation within the limits of the CM method was not solved.
pub(super) fn unsolved(error: quadratic_order::Error) -> Error {
    match error {
        quadratic_order::Error::Cancelled => Error::Cancelled,
        quadratic_order::Error::Unfactored(_) => Error::OrderNotFactored,
        _ => Error::CheckFailed("a norm equation within the limits was refused"),
    }
}
