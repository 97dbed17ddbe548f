//! Class polynomials by the Chinese remainder theorem (Sutherland, "Computing Hilbert class polynomials with the
//! Chinese remainder theorem"; Enge and Sutherland, "Class invariants by the CRT method").
//!
//! Modulo each prime of [`site`], a [`search`] finds one curve with CM by D. A [`walk`] over the class group
//! gives the other roots, and their [`product`] goes to the lift. `docs/class-polynomials.md` has the rest.

mod bundle;
mod cost;
mod equation;
mod function;
mod group;
mod height;
mod plan;
mod plane;
mod product;
mod search;
mod site;
mod source;
mod steps;
#[cfg(test)]
mod tests;
mod tower;
mod walk;

use std::path::Path;

use dashu_int::ops::BitTest;
use ff_ext::{Field, IBig, UBig};
use quadratic_order::Discriminant;

use self::source::Table;
pub use self::tower::Tower;
pub(crate) use self::{function::Function, plan::Plan};
use crate::{
    Error,
    class::forms,
    ground::{control::Control, memory},
    lift::{self, Remaindering, Source, Workdir, batches},
};

const STAGE: &str = "class polynomial mod primes";

/// The bytes for each root: of a plan while it is made, and of one prime on one thread.
const PLAN_BYTES: f64 = 120.0;
const PRIME_BYTES: f64 = 130.0;

/// So many primes are left out by the first attempt and by the second. At about one prime in a million, the
/// wrong root of unity gives the right trace.
const SPARED: [usize; 2] = [1, 4096];

/// The function that is expected to give one root soonest. Weber's is among them only if `weber`.
pub(crate) fn best_function(
    discriminant: &Discriminant,
    weber: bool,
    class_number: usize,
) -> Option<Function> {
    Plan::best_function(Function::all(discriminant, weber), class_number)
}

/// Fails unless there is room for the roots of this function, and for their table modulo `modulus`.
pub(crate) fn require_memory(
    function: &Function,
    class_number: usize,
    modulus: Option<&UBig>,
) -> Result<(), Error> {
    let (len, threads) = (class_number * function.fold(), rayon::current_num_threads());
    // The largest root alone has about this height.
    let least =
        2.0 * (forms::absolute(&function.discriminant()) as f64).sqrt() / function.height_factor();
    let (sums, advice) = match modulus {
        Some(modulus) => (
            batches::memory_bytes(len, &(modulus << site::PRIME_BITS as usize)),
            if threads > 1 { "; use fewer threads" } else { "" },
        ),
        None => (
            lift::memory_bytes(len, least as u64, None, true)? + len as f64 * least / 8.0,
            "; modulo a number it takes far less",
        ),
    };
    memory::require(sums + len as f64 * (PLAN_BYTES + PRIME_BYTES * threads as f64), advice)
}

/// Where a run keeps its checkpoints, and which share of them it makes.
#[derive(Clone, Copy)]
pub(crate) struct Saving<'a> {
    pub(crate) workdir: Option<&'a Path>,
    pub(crate) shard: Option<(usize, usize)>,
}

impl Plan {
    fn workdir(
        &self,
        saving: Saving<'_>,
        modulus: Option<&UBig>,
    ) -> Result<Option<Workdir>, Error> {
        let job = format!(
            "discriminant {}, invariant {}",
            self.function.discriminant(),
            self.function.invariant()
        );
        saving
            .workdir
            .map(|path| Workdir::open_for(path, &job, modulus, self.height_bits))
            .transpose()
    }

    /// What `work` makes of the table, with other primes if the first fail.
    fn attempt<T>(
        &self,
        workdir: Option<&Workdir>,
        control: &Control,
        work: &dyn Fn(&Table<'_>, Remaindering<'_, '_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let label = format!("{}-{}", self.function.invariant(), self.cosets);
        let attempt = |spared| {
            let table = Table::new(self, spared, &control.reports)?;
            work(&table, Remaindering::new(&table, STAGE, control).checkpointed_as(workdir, &label))
        };
        match attempt(SPARED[0]) {
            Err(Error::CheckFailed(_)) => attempt(SPARED[1]),
            outcome => outcome,
        }
    }

    /// The table modulo `modulus`; nothing for a shard.
    fn table(
        &self,
        modulus: &UBig,
        saving: Saving<'_>,
        control: &Control,
    ) -> Result<Option<Vec<UBig>>, Error> {
        self.attempt(self.workdir(saving, Some(modulus))?.as_ref(), control, &|table, crt| {
            let check_prime = table.check_prime()?;
            if let Some((index, count)) = saving.shard {
                return crt.shard_of_batches(&(modulus * check_prime), index, count).map(|()| None);
            }
            let entries = crt.modular_in_batches(&(modulus * check_prime))?;
            match table
                .passes(&entries.iter().map(|entry| entry % check_prime).collect::<Vec<_>>())?
            {
                true => Ok(Some(entries.into_iter().map(|entry| entry % modulus).collect())),
                false => {
                    Err(Error::CheckFailed("the class polynomial lacks a root at an unused prime"))
                }
            }
        })
    }

    /// The coefficients of a plan that is not split, over Z or in `[0, modulus)`; nothing for a shard.
    pub(crate) fn polynomial(
        &self,
        modulus: Option<&UBig>,
        saving: Saving<'_>,
        control: &Control,
    ) -> Result<Option<Vec<IBig>>, Error> {
        let lower = match modulus {
            Some(modulus) => self
                .table(modulus, saving, control)?
                .map(|all| all.into_iter().map(IBig::from).collect()),
            None => self.integers(saving, control)?,
        };
        Ok(lower.map(|lower| lower.into_iter().chain([IBig::ONE]).collect()))
    }

    /// The memory for the polynomial over Z.
    pub(crate) fn bytes_over_z(&self, on_disk: bool) -> Result<f64, Error> {
        // The primes have fewer bits than the lift counts on.
        let first =
            site::primes(forms::absolute(&self.function.discriminant())).next().unwrap_or(u64::MAX);
        if first >> 47 != 0 {
            return Err(Error::Limit {
                what: "absolute value of the discriminant, over Z,",
                limit: 1 << 47,
            });
        }
        let stored = self.height_bits * 48 / UBig::from(first).bit_len() as u64;
        Ok(lift::memory_bytes(self.degree, stored, None, on_disk)?
            + self.degree as f64 * self.height_bits as f64 / 8.0)
    }

    fn integers(&self, saving: Saving<'_>, control: &Control) -> Result<Option<Vec<IBig>>, Error> {
        memory::require(
            self.bytes_over_z(saving.workdir.is_some())?,
            "; modulo a number it takes far less",
        )?;
        self.attempt(self.workdir(saving, None)?.as_ref(), control, &|table, crt| {
            if let Some((index, count)) = saving.shard {
                return crt.shard(index, count).map(|()| None);
            }
            let passes = |residues: &[u64]| table.passes(&residues[..table.len()]).unwrap_or(false);
            let lift = crt.checked_lift(table.check_prime()?, &passes);
            control.check_cancelled()?;
            lift?.integers().map(Some)
        })
    }

    /// The table over a prime field; nothing for a shard.
    pub(crate) fn tower<F: Field>(
        &self,
        field: &F,
        saving: Saving<'_>,
        control: &Control,
    ) -> Result<Option<Tower<F>>, Error> {
        let import =
            |table: Vec<UBig>| table.iter().map(|entry| field.reduce(entry.as_ibig())).collect();
        Ok(self
            .table(field.characteristic(), saving, control)?
            .map(|table| Tower::new(field, import(table), self.cosets)))
    }
}
