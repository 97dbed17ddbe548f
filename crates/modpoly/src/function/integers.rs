//! The ring Z, for short series with exact coefficients.

use ff_ext::{Arithmetic, IBig};

#[derive(Clone)]
pub(crate) struct Integers;

impl Arithmetic for Integers {
    type Elem = IBig;

    fn zero(&self) -> IBig {
        IBig::ZERO
    }

    fn one(&self) -> IBig {
        IBig::ONE
    }

    fn int(&self, n: i64) -> IBig {
        n.into()
    }

    fn add(&self, a: &IBig, b: &IBig) -> IBig {
        a + b
    }

    fn sub(&self, a: &IBig, b: &IBig) -> IBig {
        a - b
    }

    fn mul(&self, a: &IBig, b: &IBig) -> IBig {
        a * b
    }
}
