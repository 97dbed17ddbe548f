//! One value Φ(x, Y): without Φ where a method can do so, and otherwise from the table.
//!
//! What is generic here is compiled again for each field of each program, so it holds arithmetic alone.

use dashu_int::ops::BitTest;
use ff_ext::{Field, FpBig, IBig, Prime, Ring, UBig, Zmod};

use super::run::Run;
use crate::{
    Error, Method, ModularPolynomial,
    ground::memory,
    job::cost,
    method::{
        descent::{self, Route, Value},
        direct,
    },
};

/// Φ(x, Y) and perhaps its derivatives, each by its ψ + 1 coefficients.
type Polys<E> = Vec<Vec<E>>;

/// What gives a [simple root](Value::simple_root), if one is worth the search.
pub(super) type FindRoot<'a, E> = dyn Fn(&Value) -> Result<Option<E>, Error> + 'a;

/// What values in one ring are made from.
pub(super) enum Basis {
    Weber(Value),
    Table(ModularPolynomial),
}

impl Run<'_> {
    pub(super) fn value_in_field<F: Field>(
        &self,
        field: &F,
        x: &F::Elem,
    ) -> Result<Vec<F::Elem>, Error> {
        if self.job.method == Method::Direct {
            return self.direct_value(field, x);
        }
        let root = |value: &Value| match cost::root_pays(&self.layout, field.order()) {
            true => value.simple_root(field, x),
            false => Ok(None),
        };
        self.value_in_ring(field, x, &root)
    }

    /// Algorithm 1 knows nothing of derivatives, so method `direct` takes them from its table.
    pub(super) fn derivatives_in_ring<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
    ) -> Result<[Vec<R::Elem>; 3], Error> {
        match self.basis(ring.characteristic(), ring.degree(), true)? {
            Basis::Weber(value) => value.with_derivatives(ring, x, self.control),
            Basis::Table(phi) => {
                let by_x = |order| phi.derivative(order, 0).coefficients_at(ring, x);
                Ok([by_x(0)?, by_x(1)?, by_x(2)?])
            }
        }
    }

    pub(super) fn value_at_integer(
        &self,
        x: &IBig,
        derivatives: bool,
    ) -> Result<Polys<IBig>, Error> {
        let Some(modulus) = self.modulus else { return self.value_over_z(x, derivatives) };
        if self.job.method == Method::Direct {
            let field = FpBig::new(&prime(modulus)?);
            if !derivatives {
                let value = self.direct_value(&field, &field.reduce(x))?;
                return Ok(vec![value.iter().map(|c| field.index(c).into()).collect()]);
            }
        }
        let ring = Zmod::new(modulus.clone())?;
        let x = ring.reduce(x);
        let polys = match derivatives {
            true => self.derivatives_in_ring(&ring, &x)?.into(),
            false => vec![self.value_in_ring(&ring, &x, &|_| Ok(None))?],
        };
        let integers = |poly: &Vec<_>| poly.iter().map(|c| ring.index(c).into()).collect();
        Ok(polys.iter().map(integers).collect())
    }

    fn value_in_ring<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        root: &FindRoot<'_, R::Elem>,
    ) -> Result<Vec<R::Elem>, Error> {
        if let Some(lean) = self.lean(ring.characteristic(), ring.degree())? {
            return self.lean_value(&lean, ring, x, root);
        }
        match self.basis(ring.characteristic(), ring.degree(), false)? {
            Basis::Weber(value) => Ok(value.at(ring, x, root(&value)?, self.control)?.0),
            Basis::Table(phi) => phi.derivative(0, 0).coefficients_at(ring, x),
        }
    }

    fn direct_value<F: Field>(&self, field: &F, x: &F::Elem) -> Result<Vec<F::Elem>, Error> {
        self.announce(Method::Direct);
        Ok(direct::evaluate(self.layout.level(), field, x, self.control)?.into_coefficients())
    }

    /// Chooses the way to values in a ring of this degree over Z/m, and does all the work modulo m.
    pub(super) fn basis(&self, m: &UBig, degree: usize, derivatives: bool) -> Result<Basis, Error> {
        let wins = || self.tuning().value_beats_table(&self.layout, m, degree, derivatives);
        if m.bit(0) && self.descends(wins) {
            return self.weber_basis(m, degree, derivatives).map(Basis::Weber);
        }
        self.polynomial().map(Basis::Table)
    }

    /// The way by descent, for an odd m.
    pub(super) fn weber_basis(
        &self,
        m: &UBig,
        degree: usize,
        derivatives: bool,
    ) -> Result<Value, Error> {
        let element_bytes = degree * (128 + m.bit_len() / 4);
        self.require_for_descent(element_bytes * if derivatives { 240 } else { 60 })?;
        let workdir = self.open_workdir()?;
        self.descent(workdir.as_ref())?.value(m)
    }

    fn value_over_z(&self, x: &IBig, derivatives: bool) -> Result<Polys<IBig>, Error> {
        let degree = self.layout.degree() as f64;
        memory::require(
            degree * degree * x.bit_len() as f64 * if derivatives { 0.75 } else { 0.25 },
            "",
        )?;
        if cost::integer_value_by_primes(&self.layout, x.bit_len()) && self.descends(|| true) {
            self.require_for_descent(self.layout.expected_height_bits() as usize * 2)?;
            let workdir = self.open_workdir()?;
            return self.descent(workdir.as_ref())?.integer_value(x, derivatives);
        }
        let phi = self.polynomial()?;
        Ok((0..if derivatives { 3 } else { 1 })
            .map(|order| phi.derivative(order, 0).instantiate_integer(x))
            .collect())
    }

    /// Whether to descend from Weber's polynomial at the one value, the characteristic permitting.
    pub(super) fn descends(&self, wins: impl FnOnce() -> bool) -> bool {
        Route::of(&self.layout).is_some_and(|route| route.norm)
            && (self.job.method == Method::Descent || self.job.method == Method::Auto && wins())
    }

    /// Asks for the memory of Weber's polynomial, and so many bytes for each coefficient of the value.
    pub(super) fn require_for_descent(&self, bytes_per_term: usize) -> Result<(), Error> {
        let weber = descent::weber_layout(self.layout.level())?;
        let height_bits = weber.expected_height_bits();
        let entry_bytes =
            48 + self.modulus.map_or(height_bits, |modulus| modulus.bit_len() as u64) / 4;
        let table = descent::memory_bytes(&weber, self.modulus, self.job.workdir.is_some())?;
        let value = bytes_per_term as f64 * weber.degree() as f64;
        memory::require(table + value + weber.len() as f64 * entry_bytes as f64, "")?;
        self.announce(Method::Descent);
        Ok(())
    }
}

fn prime(modulus: &UBig) -> Result<Prime, Error> {
    match Prime::new(modulus.clone()) {
        Ok(prime) => Ok(prime),
        Err(ff_ext::Error::NotPrime(value)) => {
            Err(Error::NotPrime { what: "modulus", value, needed_by: "method direct" })
        }
        Err(other) => Err(other.into()),
    }
}
