//! The whole polynomial: kept, written, or a share of it checkpointed.

use std::sync::Arc;

use dashu_int::ops::BitTest;
use ff_ext::{IBig, UBig};

use super::run::Run;
use crate::{
    Error, Method, ModularPolynomial,
    check::Witness,
    ground::memory,
    lift::{self, Assembly, Radix, Remaindering, Source, Workdir},
    method::{
        crt::{self, ChosenPrimes},
        descent::{self, Descent, Route},
        direct, qexp,
    },
    polynomial::Layout,
};

/// The random stream of the final check; those of the primes are numbered by the primes.
const WITNESS_STREAM: u64 = 1;

const NO_DISK: &str = ", and no temporary directory is on a disk with room instead; name one in \
                       TMPDIR (TMP on Windows) or as the work directory, or use a modulus";

/// A table that has passed its check.
pub(crate) enum Table<'a> {
    Entries(Vec<IBig>),
    Residues(Assembly<'a>),
}

impl Run<'_> {
    pub(super) fn polynomial(&self) -> Result<ModularPolynomial, Error> {
        self.polynomial_by(self.table_method())
    }

    pub(super) fn polynomial_by(&self, method: Method) -> Result<ModularPolynomial, Error> {
        let workdir = self.prepare(method, true)?;
        let entries = match self.table(method, workdir.as_ref())? {
            Table::Entries(entries) => entries,
            Table::Residues(lift) => lift.integers()?,
        };
        let phi =
            ModularPolynomial::from_table(self.layout.clone(), self.modulus.cloned(), entries);
        phi.record_test(true);
        Ok(phi)
    }

    pub(super) fn stream(
        &self,
        consume: impl FnOnce(&Layout, Option<&UBig>, Table<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let method = self.table_method();
        let workdir = self.prepare(method, false)?;
        consume(&self.layout, self.modulus, self.table(method, workdir.as_ref())?)
    }

    pub(super) fn shard(&self, index: usize, count: usize) -> Result<(), Error> {
        let method = self.table_method();
        let workdir = self.prepare(method, false)?;
        let workdir = workdir.as_ref();
        match self.modulus {
            _ if self.layout.level() == 1 => Ok(()),
            Some(modulus) if method == Method::Descent => {
                self.descent(workdir)?.shard_modular(modulus, index, count)
            }
            _ => self.crt(&*self.source(method, workdir)?, workdir).shard(index, count),
        }
    }

    /// A table modulo m has no lift to speak of.
    pub(super) fn lift_share<R: Radix>(&self, index: usize, count: usize) -> Result<(), Error> {
        let method = self.table_method();
        let workdir = self.prepare(method, false)?;
        if self.modulus.is_some() || self.layout.level() == 1 {
            return Ok(());
        }
        let (source, prime) = (self.source(method, workdir.as_ref())?, self.witness()?.prime());
        self.crt(&*source, workdir.as_ref()).lift_share::<R>(index, count, prime)
    }

    fn witness(&self) -> Result<Witness, Error> {
        Witness::new(&self.layout, &mut self.control.rng(WITNESS_STREAM))
    }

    /// Does all that can refuse the job, and opens the work directory.
    fn prepare(&self, method: Method, keep: bool) -> Result<Option<Workdir>, Error> {
        let (on_disk, mut temporary) = (self.job.workdir.is_some(), None);
        if self.layout.level() > 1 && method != Method::Direct {
            let may_spill = !on_disk && self.modulus.is_none();
            let advice = if may_spill { NO_DISK } else { "" };
            match memory::require(self.memory_bytes(method, keep, on_disk)?, advice) {
                Err(refusal) if may_spill => {
                    temporary = Some(self.temporary_workdir(method, keep)?.ok_or(refusal)?);
                }
                other => other?,
            }
        }
        let workdir = temporary.or(self.open_workdir()?);
        self.announce(method);
        Ok(workdir)
    }

    /// Room on a disk for the residues that do not fit in memory. Fails if that would not help.
    fn temporary_workdir(&self, method: Method, keep: bool) -> Result<Option<Workdir>, Error> {
        let advice = if keep { "; write it to a file or use a modulus" } else { "; use a modulus" };
        let [in_memory, on_disk] =
            [false, true].map(|on_disk| self.memory_bytes(method, keep, on_disk));
        memory::require(in_memory?.min(on_disk?), advice)?;
        let bytes = 1.1 * lift::disk_bytes(self.layout.len(), self.height_bits(method)?);
        let Some(workdir) = Workdir::temporary(&self.layout, bytes as u64) else { return Ok(None) };
        self.control.warn(&format!(
            "this does not fit in memory, so up to {:.0} MB go to {} until the end; a work directory \
             would also let the job resume",
            bytes / 1e6,
            workdir.path().display()
        ));
        Ok(Some(workdir))
    }

    fn height_bits(&self, method: Method) -> Result<u64, Error> {
        Ok(match method {
            Method::Descent => self.layout.expected_height_bits(),
            Method::Crt => crt::height_bits(self.layout.level()),
            _ => qexp::Fourier::new(&self.layout)?.height_bits(),
        })
    }

    /// The peak memory of a method that uses primes.
    fn memory_bytes(&self, method: Method, keep: bool, on_disk: bool) -> Result<f64, Error> {
        let layout = &self.layout;
        let (len, threads) = (layout.len() as f64, rayon::current_num_threads() as f64);
        if method == Method::Qexp && self.fourier_in_ring() {
            return Ok(0.0);
        }
        let height_bits = self.height_bits(method)?;
        let work = match method {
            Method::Descent => descent::memory_bytes(layout, self.modulus, on_disk)?,
            _ => {
                let one_prime =
                    if method == Method::Qexp { qexp::memory_bytes(layout) } else { 64.0 * len };
                threads * one_prime
                    + lift::memory_bytes(layout.len(), height_bits, self.modulus, on_disk)?
            }
        };
        let entry_bytes = match self.modulus {
            Some(modulus) => 48 + modulus.bit_len() as u64 / 8,
            None if keep => 48 + height_bits / 10,
            None => 0,
        };
        Ok(work + len * entry_bytes as f64)
    }

    fn table<'a>(
        &'a self,
        method: Method,
        workdir: Option<&'a Workdir>,
    ) -> Result<Table<'a>, Error> {
        let layout = &self.layout;
        if layout.level() == 1 {
            return Ok(Table::Entries(
                layout.positions().map(|position| u8::from(position == (1, 0)).into()).collect(),
            ));
        }
        let Some(modulus) = self.modulus else {
            let witness = Arc::new(self.witness()?);
            let (prime, shared) = (witness.prime(), witness.clone());
            let settle = Box::new(move || {
                let source = self.source(method, workdir)?;
                self.crt(&*source, workdir)
                    .checked_lift(prime, &|table| shared.accepts(layout, table))
            });
            let shelf =
                workdir.map(|workdir| workdir.shelf(layout.invariant().name(), layout.len()));
            let accepts = |table: &[u64]| witness.accepts(layout, table);
            return Assembly::new(shelf, prime, &accepts, settle, self.control)
                .map(Table::Residues);
        };
        let entries = match method {
            Method::Direct => direct::table(layout, modulus, self.control)?,
            Method::Descent => self.descent(workdir)?.modular(modulus)?,
            Method::Qexp if self.fourier_in_ring() => qexp::table(layout, modulus, self.control)?,
            _ => self.crt(&*self.source(method, workdir)?, workdir).modular(modulus)?,
        };
        Ok(Table::Entries(entries.into_iter().map(IBig::from).collect()))
    }

    /// Whether the Fourier method can and should run in Z/m itself, and not at primes.
    fn fourier_in_ring(&self) -> bool {
        self.job.workdir.is_none()
            && self
                .modulus
                .is_some_and(|modulus| self.tuning().fourier_is_direct(&self.layout, modulus))
    }

    fn source(&self, method: Method, workdir: Option<&Workdir>) -> Result<Box<dyn Source>, Error> {
        Ok(match method {
            Method::Descent => self.descent(workdir)?.source()?,
            Method::Crt => Box::new(ChosenPrimes::new(&self.layout, direct::residues)?),
            _ => Box::new(qexp::Fourier::new(&self.layout)?),
        })
    }

    pub(super) fn descent<'a>(
        &'a self,
        workdir: Option<&'a Workdir>,
    ) -> Result<Descent<'a>, Error> {
        Descent::new(&self.layout, self.control, workdir)
    }

    fn crt<'s, 'a>(
        &'a self,
        source: &'s dyn Source,
        workdir: Option<&'a Workdir>,
    ) -> Remaindering<'s, 'a> {
        let invariant = self.layout.invariant();
        let stage = match Route::to(invariant) {
            Some(route) if self.table_method() == Method::Descent => route.last_stage(),
            _ => "computing mod primes",
        };
        Remaindering::new(source, stage, self.control).checkpointed(workdir, invariant)
    }
}
