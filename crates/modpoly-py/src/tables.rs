//! Modular polynomials: computed, read, written and verified.

use std::{io::Write, path::PathBuf, sync::Arc};

use ff_ext::{IBig, UBig};
use modpoly::{
    Job, ModularPolynomial, Verifier,
    io::{Format, Output, Reader},
    limits,
};
use pyo3::{
    prelude::*,
    pybacked::PyBackedBytes,
    types::{PyBytes, PyList, PyString},
};

use crate::{
    errors::{Failure, Outcome},
    memory,
    monitor::{Link, Monitor},
    numbers::{Integer, Modulus, Word, bytes, size},
};

/// The arguments `level`, `modulus`, `invariant`, `method` and `workdir`.
pub(crate) struct Request(Word, Option<Modulus>, String, String, Option<PathBuf>);

impl<'py> FromPyObject<'_, 'py> for Request {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (level, modulus, invariant, method, workdir) = object.extract()?;
        Ok(Self(level, modulus, invariant, method, workdir))
    }
}

impl Request {
    pub(crate) fn level(&self) -> u64 {
        self.0.0
    }

    /// About the seconds of a job of a tiny level on numbers of so many bytes. Any other may be long.
    pub(crate) fn seconds(&self, bytes: usize) -> f64 {
        let Self(Word(level), modulus, invariant, method, workdir) = self;
        let bytes = bytes + modulus.as_ref().map_or(0, |Modulus(m)| size(m.as_ibig()));
        let is_plain = invariant == "j" && method == "auto" && workdir.is_none();
        if is_plain && *level <= 13 && bytes <= 512 { 1e-3 } else { f64::INFINITY }
    }

    pub(crate) fn job(&self, link: &Link) -> Outcome<Job> {
        let Self(Word(level), modulus, invariant, method, workdir) = self;
        let job =
            link.watch(Job::new(*level).invariant(invariant.parse()?).method(method.parse()?));
        let job = modulus.iter().fold(job, |job, Modulus(modulus)| job.modulus(modulus.clone()));
        Ok(workdir.iter().fold(job, Job::workdir))
    }
}

fn output(path: PathBuf, format: Option<String>) -> Outcome<Output> {
    let named: Option<Format> = format.map(|name| name.parse()).transpose()?;
    let format = named.or_else(|| Format::from_path(&path)).unwrap_or_default();
    Ok(Output::create(path, format)?)
}

/// What writing takes beside its output: each thread's batch of digits, and its compressor.
fn scratch(phi: &ModularPolynomial) -> usize {
    let table: usize = phi.half_terms().map(|(.., c)| size(c) + size_of::<IBig>()).sum();
    table.saturating_mul(4).min(rayon::current_num_threads() * (16 << 20))
}

/// A bound on the memory of the polynomial modulo a number.
fn reduced_size(phi: &ModularPolynomial, modulus: &UBig) -> usize {
    let full = size(modulus.as_ibig());
    let residue = |c: &IBig| if *c < IBig::ZERO { full } else { size(c).min(full) };
    let entries = (phi.degree() + 1) * (phi.y_degree() + 1) / phi.invariant().sparsity();
    let residues = phi.half_terms().map(|(.., c)| residue(c) * 5 / 4 + 32);
    residues.fold(entries * size_of::<IBig>(), usize::saturating_add)
}

#[pyclass(frozen, eq, module = "modpoly._native")]
#[derive(PartialEq)]
pub(crate) struct Table(Arc<ModularPolynomial>);

impl Table {
    /// Runs `work` on the polynomial.
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        monitor: &Monitor,
        work: impl FnOnce(&ModularPolynomial, &Link) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let polynomial = self.0.clone();
        monitor.run(py, move |link| work(&polynomial, link))
    }
}

/// Whether a table is correct, whether it is damaged, the logarithm of the chance of a mistake, and the
/// other functions that have it.
type Verdict = (bool, bool, Option<f64>, Vec<&'static str>);

#[pymethods]
impl Table {
    /// The level, the invariant, the modulus, and the degrees in X and Y.
    fn shape(&self) -> (u64, &'static str, Option<Integer>, usize, usize) {
        let phi = &self.0;
        let modulus = phi.modulus().cloned().map(Integer::from);
        (phi.level(), phi.invariant().name(), modulus, phi.degree(), phi.y_degree())
    }

    fn coefficient(&self, i: Word, j: Word) -> Integer {
        let [i, j] = [i, j].map(|Word(exponent)| exponent.try_into().unwrap_or(usize::MAX));
        Integer(self.0.coefficient(i, j))
    }

    /// The nonzero terms of Xⁱ with an exponent of Y up to `last`, descending.
    fn row<'py>(&self, py: Python<'py>, i: usize, last: usize) -> PyResult<Bound<'py, PyList>> {
        memory::require(0)?;
        let row = PyList::empty(py);
        for j in (0..=last.min(self.0.y_degree())).rev() {
            let coefficient = self.0.coefficient(i, j);
            if !coefficient.is_zero() {
                row.append((j, Integer(coefficient)))?;
            }
        }
        Ok(row)
    }

    fn reduce(&self, py: Python<'_>, modulus: Modulus) -> PyResult<Self> {
        self.with(py, &Monitor::default(), move |phi, _| {
            // The library refuses a modulus above its limit, which no memory would help.
            if 8 * size(modulus.0.as_ibig()) as u64 <= limits::MODULUS_BITS {
                memory::require(reduced_size(phi, &modulus.0))?;
            }
            Ok(Self(phi.reduce(&modulus.0)?.into()))
        })
    }

    fn expression<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        let text = self.with(py, &Monitor::default(), |phi, _| {
            memory::collect(0, |out| write!(out, "{phi}").map_err(|_| Failure::memory()))
        })?;
        PyString::from_bytes(py, &text)
    }

    fn to_bytes<'py>(&self, py: Python<'py>, format: String) -> PyResult<Bound<'py, PyBytes>> {
        let content = self.with(py, &Monitor::default(), move |phi, _| {
            let format = format.parse()?;
            memory::collect(scratch(phi), |out| Ok(phi.write(out, format)?))
        })?;
        bytes(py, &content)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<String>) -> PyResult<()> {
        self.with(py, &Monitor::default(), move |phi, _| {
            memory::require(scratch(phi))?;
            Ok(phi.save(output(path, format)?)?)
        })
    }

    fn verify(&self, py: Python<'_>, seed: Option<Word>, monitor: Monitor) -> PyResult<Verdict> {
        self.with(py, &monitor, move |phi, link| {
            let verifier = Verifier::new().control(link.control.clone());
            let verifier =
                seed.into_iter().fold(verifier, |verifier, Word(seed)| verifier.seed(seed));
            let verdict = verifier.verify(phi)?;
            let others = if verdict.is_correct() { verifier.namesakes(phi)? } else { Vec::new() };
            let names = others.iter().map(|invariant| invariant.name()).collect();
            Ok((
                verdict.is_correct(),
                verdict.is_damaged(),
                verdict.error_probability_log2(),
                names,
            ))
        })
    }
}

#[pyfunction]
pub(crate) fn compute(py: Python<'_>, request: Request, monitor: Monitor) -> PyResult<Table> {
    monitor.run_for(py, request.seconds(0), move |link| {
        Ok(Table(request.job(link)?.compute()?.into()))
    })
}

#[pyfunction]
pub(crate) fn save(
    py: Python<'_>,
    request: Request,
    path: PathBuf,
    format: Option<String>,
    monitor: Monitor,
) -> PyResult<()> {
    monitor.run(py, move |link| Ok(request.job(link)?.save(output(path, format)?)?))
}

#[pyfunction]
pub(crate) fn shard(
    py: Python<'_>,
    request: Request,
    index: Word,
    count: Word,
    monitor: Monitor,
) -> PyResult<()> {
    monitor.run(py, move |link| Ok(request.job(link)?.shard(index.0 as usize, count.0 as usize)?))
}

#[derive(FromPyObject)]
pub(crate) enum Source {
    Content(PyBackedBytes),
    File(PathBuf),
}

#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    source: Source,
    modulus: Option<Modulus>,
    invariant: Option<String>,
    lenient: bool,
) -> PyResult<Table> {
    Monitor::default().run(py, move |_| {
        let reader = if lenient { Reader::new().lenient() } else { Reader::new() };
        let reader = modulus.into_iter().fold(reader, |reader, Modulus(m)| reader.modulus(m));
        let invariant = invariant.map(|name| name.parse()).transpose()?;
        let reader = invariant.into_iter().fold(reader, Reader::invariant);
        let polynomial = match source {
            Source::Content(bytes) => reader.read(&bytes[..]),
            Source::File(path) => reader.read_file(path),
        };
        Ok(Table(polynomial?.into()))
    })
}
