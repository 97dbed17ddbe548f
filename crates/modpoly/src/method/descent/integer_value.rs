//! Φ(x, Y) for an integer x, a prime at a time.

use dashu_int::ops::BitTest;
use ff_ext::{IBig, Ring, UBig, Zmod64, simd::ntt_primes};
use rand_chacha::ChaCha8Rng;

use super::{Route, Value};
use crate::{
    Error,
    ground::control::Control,
    lift::{IntegerTable, Source},
    polynomial::Layout,
};

/// The coefficients of Φ(x, Y), followed by those of its two derivatives if they are wanted.
pub(super) struct IntegerValue<'a> {
    pub(super) layout: &'a Layout,
    pub(super) route: Route,
    pub(super) weber_layout: &'a Layout,
    pub(super) weber: IntegerTable,
    pub(super) x: &'a IBig,
    pub(super) derivatives: bool,
}

impl Source for IntegerValue<'_> {
    fn len(&self) -> usize {
        (self.layout.degree() + 1) * if self.derivatives { 3 } else { 1 }
    }

    fn height_bits(&self) -> u64 {
        let degree = self.layout.degree() as u64;
        self.layout.expected_height_bits()
            + degree * self.x.bit_len() as u64
            + 3 * u64::from(degree.ilog2())
    }

    fn height_is_proven(&self) -> bool {
        false
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(ntt_primes(1))
    }

    fn residues(&self, prime: u64, _: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        let ring = Zmod64::new(prime)?;
        let weber: Vec<_> =
            self.weber.modulo(&[prime]).into_iter().flatten().map(UBig::from).collect();
        let value = Value::new(self.route, self.weber_layout, ring.characteristic(), weber);
        let (x, control) = (ring.reduce(self.x), Control::default());
        let polys = match self.derivatives {
            true => value.with_derivatives(&ring, &x, &control)?.into(),
            false => vec![value.at(&ring, &x, None, &control)?.0],
        };
        Ok(polys.iter().flatten().map(|coefficient| ring.value(coefficient)).collect())
    }
}
