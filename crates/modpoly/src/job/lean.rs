//! One value at a large level in little memory, and the shards of any value.

use dashu_int::ops::BitTest;
use ff_ext::{IBig, Ring, UBig, coefficients::powers};

use super::{cost, run::Run};
use crate::{
    Error, Method,
    ground::memory,
    lift::Workdir,
    method::descent::{self, Route},
};

/// Below this level the table is small, and Weber's has a known height that saves primes.
const LEAST_LEVEL: u64 = 300;

/// The sums are longer than the coefficients by the bits of m, which may be up to this share of them.
const HEIGHT_SHARE: u64 = 16;

/// A job that takes [sums](descent::Descent::sums) in place of a table.
pub(super) struct Lean {
    route: Route,
    workdir: Option<Workdir>,
}

impl Run<'_> {
    /// Whether a value in a ring of this degree over Z/m goes that way. It does not if the work directory
    /// has checkpoints of the table, which serve every value.
    pub(super) fn lean(&self, m: &UBig, degree: usize) -> Result<Option<Lean>, Error> {
        let is_allowed = matches!(self.job.method, Method::Auto | Method::Descent);
        let route = Route::of(&self.layout).filter(|route| is_allowed && (m.bit(0) || !route.norm));
        let Some(route) = route.filter(|_| self.layout.level() >= LEAST_LEVEL) else {
            return Ok(None);
        };
        let first = if route.norm {
            descent::weber_layout(self.layout.level())?
        } else {
            self.layout.clone()
        };
        let (terms, vectors) = (first.degree() + 1, degree * if route.norm { 3 } else { 1 });
        // A vector costs about as much as 96 columns of the interpolation.
        if HEIGHT_SHARE * m.bit_len() as u64 > first.expected_height_bits()
            || vectors > 6.max(terms / 96)
        {
            return Ok(None);
        }
        let workdir = self.open_workdir()?;
        if workdir.as_ref().is_some_and(|workdir| workdir.has_table(first.invariant())) {
            return Ok(None);
        }
        let element_bytes = degree * (128 + m.bit_len() / 4) * if route.norm { 60 } else { 8 };
        let one_prime = descent::row_bytes(&first) + (128 * vectors * terms) as f64;
        memory::require(
            rayon::current_num_threads() as f64 * one_prime + (element_bytes * terms) as f64,
            "",
        )?;
        self.announce(Method::Descent);
        Ok(Some(Lean { route, workdir }))
    }

    /// The coefficients of Φ(x, Y). `root` gives a root of the cubic that a norm adjoins, if it pays.
    pub(super) fn lean_value<R: Ring>(
        &self,
        lean: &Lean,
        ring: &R,
        x: &R::Elem,
        root: &super::value::FindRoot<'_, R::Elem>,
    ) -> Result<Vec<R::Elem>, Error> {
        let (descent, m) = (self.descent(lean.workdir.as_ref())?, ring.characteristic());
        if lean.route.norm {
            // Checkpoints must not depend on whether the ring is known to be a field.
            let value = descent.value_without_table(m);
            let root = if lean.workdir.is_some() { None } else { root(&value)? };
            let sums = descent.sums(m, &value.powers(ring, x, root.clone()))?;
            return value.at_sums(ring, x, root, &sums, self.control);
        }
        let small = powers(ring, x, self.layout.sparsity());
        let term = |(a, sum): (usize, &Vec<UBig>)| {
            ring.mul(&ring.from_coordinates(sum), &small[self.layout.first_column(a)])
        };
        Ok(descent.sums(m, &self.powers(ring, x))?.iter().enumerate().map(term).collect())
    }

    /// The coordinates of the powers of xˢ that occur.
    fn powers<R: Ring>(&self, ring: &R, x: &R::Elem) -> Vec<Vec<UBig>> {
        let sparsity = self.layout.sparsity();
        let powers =
            powers(ring, &ring.pow_u64(x, sparsity as u64), self.layout.degree() / sparsity + 1);
        powers.iter().map(|power| ring.coordinates(power)).collect()
    }

    /// One share of the primes that the value at x takes, whichever way it goes.
    pub(super) fn shard_value<R: Ring>(
        &self,
        ring: &R,
        x: &R::Elem,
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        let m = ring.characteristic();
        let Some(Lean { route, workdir }) = self.lean(m, ring.degree())? else {
            let wins = || self.tuning().value_beats_table(&self.layout, m, ring.degree(), false);
            return self.shard_basis(m.bit(0) && self.descends(wins), index, count);
        };
        let descent = self.descent(workdir.as_ref())?;
        let powers = match route.norm {
            true => descent.value_without_table(m).powers(ring, x, None),
            false => self.powers(ring, x),
        };
        descent.shard_sums(m, &powers, index, count)
    }

    /// The same over Z or Q. Only a value at an `integer` can do without the table.
    pub(super) fn shard_value_over_q(
        &self,
        integer: Option<&IBig>,
        index: usize,
        count: usize,
    ) -> Result<(), Error> {
        let by_primes =
            integer.is_some_and(|x| cost::integer_value_by_primes(&self.layout, x.bit_len()));
        self.shard_basis(by_primes && self.descends(|| true), index, count)
    }

    fn shard_basis(&self, is_webers: bool, index: usize, count: usize) -> Result<(), Error> {
        if !is_webers {
            return self.shard(index, count);
        }
        self.require_for_descent(0)?;
        self.descent(self.open_workdir()?.as_ref())?.shard_transported(index, count)
    }
}
