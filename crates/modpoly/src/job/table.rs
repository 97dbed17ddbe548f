//! The whole polynomial: kept, written, or a share of it checkpointed.

use dashu_int::ops::BitTest;
use ff_ext::{IBig, UBig};

use super::run::Run;
use crate::{
    Error, Method, ModularPolynomial,
    check::Witness,
    ground::memory,
    job::cost,
    lift::{self, Lift, Remaindering, Source, Workdir},
    method::{
        crt::{self, ChosenPrimes},
        descent::{self, Descent, Route},
        direct, qexp,
    },
    polynomial::Layout,
};

/// The random stream of the final check; those of the primes are numbered by the primes.
const WITNESS_STREAM: u64 = 1;

/// A table that has passed its check.
pub(crate) enum Table<'a> {
    Entries(Vec<IBig>),
    Residues(Lift<'a>),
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

    /// Does all that can refuse the job, and opens the work directory.
    fn prepare(&self, method: Method, keep: bool) -> Result<Option<Workdir>, Error> {
        if self.layout.level() > 1 && method != Method::Direct {
            let on_disk = self.job.workdir.is_some();
            let advice = if on_disk || self.modulus.is_some() {
                ""
            } else {
                "; use a work directory or a modulus"
            };
            memory::require(self.memory_bytes(method, keep)?, advice)?;
        }
        let workdir = self.open_workdir()?;
        self.announce(method);
        Ok(workdir)
    }

    /// The peak memory of a method that uses primes.
    fn memory_bytes(&self, method: Method, keep: bool) -> Result<f64, Error> {
        let (layout, on_disk) = (&self.layout, self.job.workdir.is_some());
        let (len, threads) = (layout.len() as f64, rayon::current_num_threads() as f64);
        let height_bits = match method {
            Method::Descent => layout.expected_height_bits(),
            Method::Crt => crt::height_bits(layout.level()),
            _ if self.fourier_in_ring() => return Ok(0.0),
            _ => qexp::Fourier::new(layout)?.height_bits(),
        };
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
            let source = self.source(method, workdir)?;
            let witness = Witness::new(layout, &mut self.control.rng(WITNESS_STREAM))?;
            let accepts = |table: &[u64]| witness.accepts(layout, table);
            return self
                .crt(&*source, workdir)
                .checked_lift(witness.prime(), &accepts)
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
            && self.modulus.is_some_and(|modulus| cost::fourier_in_ring(&self.layout, modulus))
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
