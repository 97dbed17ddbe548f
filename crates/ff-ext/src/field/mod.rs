//! Prime fields, and the algorithms that work in every field.

pub(crate) mod columns;
pub(crate) mod cyclic;
mod embedding;
mod fixed;
mod prime;
pub(crate) mod radicals;

pub use embedding::Embedding;
pub use fixed::{Fp, FpElem};
pub use prime::{Fp64, FpBig};

use crate::{Field, integer::fixed_rng};

/// The first of a fixed sequence of elements that passes `test`: small integers in a prime field,
/// then pseudorandom elements, `attempts` in all.
pub(crate) fn search<F: Field>(
    field: &F,
    attempts: usize,
    test: impl FnMut(&F::Elem) -> bool,
) -> Option<F::Elem> {
    let small = if field.degree() == 1 { attempts / 2 } else { 0 };
    let mut rng = None;
    let candidate = |k| match k < small {
        true => field.int(k as i64 + 1),
        false => field.random(rng.get_or_insert_with(fixed_rng)),
    };
    (0..attempts).map(candidate).find(test)
}

/// [`search`] for a property that at least a third of all elements have.
pub(crate) fn find_common<F: Field>(field: &F, test: impl FnMut(&F::Elem) -> bool) -> F::Elem {
    search(field, 1024, test).expect("512 draws all miss with probability below 2⁻²⁹⁹")
}

/// Whether the characteristic is 2.
pub(crate) fn is_binary<F: Field>(field: &F) -> bool {
    !dashu_int::ops::BitTest::bit(field.characteristic(), 0)
}
