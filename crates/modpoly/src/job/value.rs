//! One value Φ(x, Y): without Φ where a method can do so, and otherwise from the table.

use std::ops::Range;

use dashu_int::ops::BitTest;
use ff_ext::{Field, FpBig, IBig, Prime, Ring, UBig, Zmod};

use super::run::Run;
use crate::{
    Error, Invariant, Method,
    ground::memory,
    job::cost,
    method::{descent, direct},
    polynomial::Layout,
};

/// Φ(x, Y) and perhaps its derivatives, each by its ψ + 1 coefficients.
type Polys<E> = Vec<Vec<E>>;

impl Run<'_> {
    pub(super) fn value_in_field<F: Field>(
        &self,
        field: &F,
        x: &F::Elem,
        derivatives: bool,
    ) -> Result<Polys<F::Elem>, Error> {
        // Algorithm 1 knows nothing of derivatives, which come from the table of Algorithm 2.
        if self.job.method != Method::Direct || derivatives {
            return self.value_in_ring(field, x, derivatives);
        }
        self.announce(Method::Direct);
        Ok(vec![direct::evaluate(self.layout.level(), field, x, self.control)?.into_coefficients()])
    }

    pub(super) fn value_at_integer(
        &self,
        x: &IBig,
        derivatives: bool,
    ) -> Result<Polys<IBig>, Error> {
        fn integers<R: Ring>(ring: &R, polys: Polys<R::Elem>) -> Polys<IBig> {
            polys
                .iter()
                .map(|poly| poly.iter().map(|coefficient| ring.index(coefficient).into()).collect())
                .collect()
        }
        let Some(modulus) = self.modulus else { return self.value_over_z(x, derivatives) };
        if self.job.method == Method::Direct {
            let field = prime_field(modulus)?;
            return Ok(integers(
                &field,
                self.value_in_field(&field, &field.reduce(x), derivatives)?,
            ));
        }
        let ring = Zmod::new(modulus.clone())?;
        Ok(integers(&ring, self.value_in_ring(&ring, &ring.reduce(x), derivatives)?))
    }

    fn value_in_ring<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        derivatives: bool,
    ) -> Result<Polys<R::Elem>, Error> {
        let characteristic = ring.characteristic();
        let wins =
            || cost::value_beats_table(&self.layout, characteristic, ring.degree(), derivatives);
        if characteristic.bit(0) && self.descends(wins) {
            let element_bytes = ring.degree() * (128 + characteristic.bit_len() / 4);
            self.require_for_descent(element_bytes * if derivatives { 200 } else { 40 })?;
            let workdir = self.open_workdir()?;
            return self.descent(workdir.as_ref())?.value(ring, x, derivatives);
        }
        let phi = self.polynomial()?;
        orders(derivatives).map(|order| phi.derivative(order, 0).coefficients_at(ring, x)).collect()
    }

    fn value_over_z(&self, x: &IBig, derivatives: bool) -> Result<Polys<IBig>, Error> {
        let degree = self.layout.degree() as f64;
        memory::require(
            degree * degree * x.bit_len() as f64 * if derivatives { 0.75 } else { 0.25 },
            "",
        )?;
        if cost::integer_value_by_primes(&self.layout, x.bit_len()) && self.descends(|| true) {
            self.require_for_descent(descent::expected_height_bits(&self.layout) as usize * 2)?;
            let workdir = self.open_workdir()?;
            return self.descent(workdir.as_ref())?.integer_value(x, derivatives);
        }
        let phi = self.polynomial()?;
        Ok(orders(derivatives)
            .map(|order| phi.derivative(order, 0).instantiate_integer(x))
            .collect())
    }

    /// Whether to descend from Weber's polynomial at the one value, the characteristic permitting.
    fn descends(&self, wins: impl FnOnce() -> bool) -> bool {
        self.layout.invariant() != Invariant::Weber
            && self.layout.level_is_prime()
            && self.layout.level() >= 5
            && (self.job.method == Method::Descent || self.job.method == Method::Auto && wins())
    }

    /// Asks for the memory of Weber's polynomial, and so many bytes for each coefficient of the value.
    fn require_for_descent(&self, bytes_per_term: usize) -> Result<(), Error> {
        let weber = Layout::new(self.layout.level(), Invariant::Weber)?;
        let height_bits = descent::expected_height_bits(&weber);
        let entry_bytes =
            48 + self.modulus.map_or(height_bits, |modulus| modulus.bit_len() as u64) / 4;
        let table = descent::memory_bytes(&weber, self.modulus, self.job.workdir.is_some())?;
        let value = bytes_per_term as f64 * weber.degree() as f64;
        memory::require(table + value + weber.len() as f64 * entry_bytes as f64, "")?;
        self.announce(Method::Descent);
        Ok(())
    }
}

fn orders(derivatives: bool) -> Range<usize> {
    0..if derivatives { 3 } else { 1 }
}

fn prime_field(modulus: &UBig) -> Result<FpBig, Error> {
    match Prime::new(modulus.clone()) {
        Ok(prime) => Ok(FpBig::new(&prime)),
        Err(ff_ext::Error::NotPrime(value)) => {
            Err(Error::NotPrime { what: "modulus", value, needed_by: "method direct" })
        }
        Err(other) => Err(other.into()),
    }
}
