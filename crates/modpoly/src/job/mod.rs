//! The builder through which every polynomial and every value is requested.

mod cost;
mod fibre;
mod lean;
mod rational;
mod run;
mod shards;
pub(crate) mod subgroups;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;
mod value;

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

use ff_ext::{Field, IBig, Poly, PolyRing, Ring, UBig};

pub use self::fibre::Fibre;
use self::run::Run;
pub(crate) use self::table::Table;
use crate::{
    CancelToken, Error, Invariant, Method, ModularPolynomial, Prepared, Progress,
    ground::{
        control::{Control, MethodCallback},
        request,
    },
    polynomial::Layout,
};

/// The classical modular polynomial of this level, over Z.
///
/// ```
/// let phi = modpoly::compute(2)?;
/// assert_eq!(phi.coefficient(2, 1), 1488.into());
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// # Errors
/// If the level is 0 or over the limit, or the polynomial does not fit in memory.
pub fn compute(level: u64) -> Result<ModularPolynomial, Error> {
    Job::new(level).compute()
}

/// A request for a modular polynomial, or for its value at one point.
///
/// Results do not depend on the method, the seed, the threads or the instruction set.
///
/// ```
/// use modpoly::{Invariant, Job};
///
/// let weber = Job::new(5).invariant(Invariant::Weber).modulus(101u32).threads(1).compute()?;
/// assert_eq!(weber.coefficient(5, 5), 100.into());
/// # Ok::<(), modpoly::Error>(())
/// ```
///
/// # Errors
/// The calls that run the job refuse, before any work, a level that the invariant lacks, a method
/// that does not cover the request, and a size over a limit or beyond the memory. They may then end
/// with [`Error::Cancelled`] or an error of the file system.
#[derive(Clone)]
#[must_use = "a job does nothing until it is run"]
pub struct Job {
    level: u64,
    invariant: Invariant,
    modulus: Option<UBig>,
    method: Method,
    threads: usize,
    workdir: Option<PathBuf>,
    on_method: Option<MethodCallback>,
    control: Control,
}

impl Job {
    /// The classical polynomial of this level over Z, by the fastest method, on all cores.
    pub fn new(level: u64) -> Self {
        Self {
            level,
            invariant: Invariant::default(),
            modulus: None,
            method: Method::default(),
            threads: 0,
            workdir: None,
            on_method: None,
            control: Control::default(),
        }
    }

    /// A job that is part of a larger one, whose reports and token it shares.
    pub(crate) fn controlled(level: u64, control: &Control) -> Self {
        Self { control: control.clone(), ..Self::new(level) }
    }

    /// Chooses the modular function.
    pub fn invariant(self, invariant: Invariant) -> Self {
        Self { invariant, ..self }
    }

    /// Works modulo this number, which may be any from 2 on.
    pub fn modulus(self, modulus: impl Into<UBig>) -> Self {
        Self { modulus: Some(modulus.into()), ..self }
    }

    /// Insists on a method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Seeds the random choices, those of the checks included. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.control.seed = seed;
        self
    }

    /// Runs on so many threads of its own. With 0, the default, it runs on the current rayon pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Keeps each finished prime in this directory and not in memory, and resumes from what it holds.
    pub fn workdir(self, directory: impl AsRef<Path>) -> Self {
        Self { workdir: Some(directory.as_ref().to_owned()), ..self }
    }

    /// Reports progress, in order but from any thread.
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.control.reports = self.control.reports.on_progress(callback);
        self
    }

    /// Reports trouble that the job overcomes, such as a damaged checkpoint.
    pub fn on_warning(mut self, callback: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.control.on_warning = Some(Arc::new(callback));
        self
    }

    /// Reports the method that runs, which is never [`Method::Auto`].
    pub fn on_method(self, callback: impl Fn(Method) + Send + Sync + 'static) -> Self {
        Self { on_method: Some(Arc::new(callback)), ..self }
    }

    /// Lets this token stop the job.
    pub fn cancel_token(mut self, token: CancelToken) -> Self {
        self.control.reports = self.control.reports.cancel_token(token);
        self
    }

    /// Takes the reports of progress and the token from `control`, in place of any set before.
    pub fn control(mut self, control: crate::Control) -> Self {
        self.control.reports = control;
        self
    }

    /// The polynomial: [`compute`](Self::compute), under the name that all requests share.
    ///
    /// # Errors
    /// As for [every job](Job#errors).
    pub fn run(&self) -> Result<ModularPolynomial, Error> {
        self.compute()
    }

    /// The polynomial.
    ///
    /// # Errors
    /// As for [every job](Job#errors).
    pub fn compute(&self) -> Result<ModularPolynomial, Error> {
        self.checked(self.modulus.as_ref(), |run| run.polynomial())
    }

    /// Hands the checked table to `consume`, which may lift it piece by piece.
    pub(crate) fn stream(
        &self,
        consume: impl FnOnce(&Layout, Option<&UBig>, Table<'_>) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        self.checked(self.modulus.as_ref(), |run| run.stream(consume))
    }

    /// Φ(x, Y) for x in any finite field. For j and γ₂, in odd characteristic and at a prime level
    /// from 5, this comes from Weber's smaller polynomial where that is cheaper than Φ.
    ///
    /// ```
    /// use modpoly::{Job, ff_ext::{Arithmetic, Fp64, PolyRing}};
    ///
    /// let field = Fp64::new(1009)?;
    /// let neighbours = Job::new(3).evaluate(&field, &field.int(0))?;
    /// let roots = PolyRing::new(field.clone()).roots(&neighbours)?;
    /// assert_eq!(roots, [(field.int(0), 1), (field.int(-12_288_000), 3)]);
    /// # Ok::<(), modpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [every job](Job#errors), or if the characteristic does not divide the job's modulus.
    pub fn evaluate<F: Field>(&self, field: &F, x: &F::Elem) -> Result<Poly<F>, Error> {
        let value = self.checked(Some(self.admit(field.characteristic())?), |run| {
            run.value_in_field(field, x)
        })?;
        Ok(Poly::new(field, value))
    }

    /// The roots of Φ(x, Y) in the field with their multiplicities, by ascending
    /// [`index`](Ring::index).
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate), or if Φ(x, Y) is zero.
    pub fn roots<F: Field>(&self, field: &F, x: &F::Elem) -> Result<Vec<(F::Elem, usize)>, Error> {
        Ok(PolyRing::new(field.clone()).roots(&self.evaluate(field, x)?)?)
    }

    /// Φ, ∂Φ/∂X and ∂²Φ/∂X² at X = x, as polynomials in Y.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate).
    pub fn evaluate_with_derivatives<F: Field>(
        &self,
        field: &F,
        x: &F::Elem,
    ) -> Result<[Poly<F>; 3], Error> {
        let modulus = self.admit(field.characteristic())?;
        let polys = self.checked(Some(modulus), |run| run.derivatives_in_ring(field, x))?;
        Ok(polys.map(|coefficients| Poly::new(field, coefficients)))
    }

    /// Φ(x, Y), and on demand the derivatives of Y by X at its simple roots. For a few roots this is
    /// cheaper than [`evaluate_with_derivatives`](Self::evaluate_with_derivatives).
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate).
    pub fn fibre<F: Field>(&self, field: &F, x: &F::Elem) -> Result<Fibre<F>, Error> {
        self.checked(Some(self.admit(field.characteristic())?), |run| {
            run.fibre(field, x, Arc::default())
        })
    }

    /// The [`fibre`](Self::fibre) over the same x as `other`, which may be of any level. The two share
    /// the work that depends on x alone, the root of a cubic.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate).
    pub fn fibre_beside<F: Field>(&self, other: &Fibre<F>) -> Result<Fibre<F>, Error> {
        self.checked(Some(self.admit(other.field.characteristic())?), |run| run.fibre_beside(other))
    }

    /// Φ over a ring or field, for evaluation at many points. It is computed modulo the characteristic.
    ///
    /// # Errors
    /// As for [`evaluate`](Self::evaluate).
    pub fn prepare<R: Ring>(&self, ring: &R) -> Result<Prepared<R>, Error> {
        self.checked(Some(self.admit(ring.characteristic())?), |run| {
            run.polynomial()?.prepare(ring)
        })
    }

    /// The coefficients of Φ(x, Y), constant first, for an integer x: over Z, or in `[0, m)` for the
    /// job's modulus m.
    ///
    /// # Errors
    /// As for [every job](Job#errors).
    pub fn evaluate_integer(&self, x: &IBig) -> Result<Vec<IBig>, Error> {
        self.at_integer(x).map(|[value]| value)
    }

    /// [`evaluate_integer`](Self::evaluate_integer) for Φ, ∂Φ/∂X and ∂²Φ/∂X². Each has ψ(N) + 1
    /// coefficients, leading zeros included.
    ///
    /// # Errors
    /// As for [every job](Job#errors).
    pub fn evaluate_integer_with_derivatives(&self, x: &IBig) -> Result<[Vec<IBig>; 3], Error> {
        self.at_integer(x)
    }

    /// The modulus, if there is one and no invariant, method or work directory was chosen.
    pub(crate) fn plain_modulus(&self) -> Option<&UBig> {
        let is_plain =
            (self.invariant, self.method, &self.workdir) == (Invariant::J, Method::Auto, &None);
        self.modulus.as_ref().filter(|_| is_plain)
    }

    /// Runs other work at this level, on the job's threads and under its control.
    pub(crate) fn host<T: Send>(
        &self,
        work: impl FnOnce(u64, &Control) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.checked(self.modulus.as_ref(), |run| work(self.level, run.control))
    }

    /// The characteristic of a ring, if it divides the job's modulus.
    fn admit<'m>(&self, wanted: &'m UBig) -> Result<&'m UBig, Error> {
        match self.modulus.as_ref().filter(|known| !(*known % wanted).is_zero()) {
            Some(known) => {
                Err(Error::IncompatibleModulus { known: known.clone(), wanted: wanted.clone() })
            }
            None => Ok(wanted),
        }
    }

    fn at_integer<const N: usize>(&self, x: &IBig) -> Result<[Vec<IBig>; N], Error> {
        self.checked(self.modulus.as_ref(), |run| run.value_at_integer(x, N > 1)).map(first)
    }

    /// Checks the request, and does the work on its threads.
    fn checked<T: Send>(
        &self,
        modulus: Option<&UBig>,
        work: impl FnOnce(&Run<'_>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let run = Run::new(self, modulus)?;
        request::install(self.threads, || work(&run))?
    }
}

/// The first N polynomials.
fn first<E, const N: usize>(mut polys: Vec<Vec<E>>) -> [Vec<E>; N] {
    std::array::from_fn(|order| std::mem::take(&mut polys[order]))
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("level", &self.level)
            .field("invariant", &self.invariant)
            .field("modulus", &self.modulus)
            .field("method", &self.method)
            .field("seed", &self.control.seed)
            .field("threads", &self.threads)
            .field("workdir", &self.workdir)
            .finish_non_exhaustive()
    }
}
