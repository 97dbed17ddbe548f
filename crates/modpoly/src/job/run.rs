//! A job whose arguments have been checked, and the choice of its method.

use ff_ext::UBig;

use super::Job;
use crate::{
    Error, Method,
    ground::{control::Control, limits},
    job::tuning::Tuning,
    lift::Workdir,
    polynomial::Layout,
};

pub(super) struct Run<'a> {
    pub(super) job: &'a Job,
    pub(super) layout: Layout,
    pub(super) modulus: Option<&'a UBig>,
    pub(super) control: &'a Control,
}

impl<'a> Run<'a> {
    pub(super) fn new(job: &'a Job, modulus: Option<&'a UBig>) -> Result<Self, Error> {
        let layout = Layout::new(job.level, job.invariant)?;
        modulus.into_iter().try_for_each(limits::check_modulus)?;
        job.control.check_cancelled()?;
        let run = Self { job, layout, modulus, control: &job.control };
        run.check_method()?;
        Ok(run)
    }

    /// Refuses a named method that does not cover the request.
    fn check_method(&self) -> Result<(), Error> {
        let (method, level) = (self.job.method, self.layout.level());
        let needed_by = match method {
            Method::Auto | Method::Qexp => return Ok(()),
            Method::Direct => "method direct",
            Method::Crt => "method crt",
            Method::Descent => "method descent",
        };
        if !self.layout.level_is_prime() {
            return Err(Error::NotPrime { what: "level", value: level.into(), needed_by });
        }
        let reason = match method {
            Method::Descent if level < 5 => {
                "carries the function across isogenies, which needs a level of at least 5"
            }
            Method::Direct | Method::Crt if !self.layout.is_classical() => {
                "covers the invariant j alone"
            }
            Method::Direct if self.modulus.is_none() => "needs a prime modulus",
            Method::Direct if self.job.workdir.is_some() => {
                "works at one prime, so it has no checkpoints to keep"
            }
            _ => return Ok(()),
        };
        Err(Error::MethodDoesNotApply { method, reason })
    }

    pub(super) fn tuning(&self) -> &'static Tuning {
        Tuning::of_job(self.job.workdir.is_some())
    }

    /// The method for the whole table.
    pub(super) fn table_method(&self) -> Method {
        match self.job.method {
            Method::Auto => {
                self.tuning()
                    .fastest_table(&self.layout, self.modulus, self.job.workdir.is_some())
                    .0
            }
            named => named,
        }
    }

    pub(super) fn announce(&self, method: Method) {
        if let Some(callback) = &self.job.on_method {
            callback(method);
        }
    }

    pub(super) fn open_workdir(&self) -> Result<Option<Workdir>, Error> {
        self.job
            .workdir
            .as_ref()
            .map(|path| Workdir::open(path, &self.layout, self.modulus))
            .transpose()
    }
}
