//! Long work on other threads, while the caller's waits without the GIL and watches for Ctrl-C.
//!
//! The workers never call Python. Short work stays on the caller's thread.

use std::{
    ffi::CString,
    mem,
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    time::Duration,
};

use modpoly::{CancelToken, Control, Job, Progress, limits};
use pyo3::{
    exceptions::{PyRuntimeWarning, PyTypeError},
    prelude::*,
};

use crate::{
    errors::{Failure, Outcome},
    memory,
    numbers::Word,
    pool::{self, Pool},
};

/// How often signals are checked and progress is reported.
const TICK: Duration = Duration::from_millis(50);

/// How long cancelled work may take to end. After that it is left to end by itself.
const GRACE: Duration = Duration::from_millis(500);

/// Work of up to so many seconds keeps the GIL, since to get that back can take longer.
const INSTANT: f64 = 1e-4;

/// Work of up to so many seconds runs on the caller's thread, and Ctrl-C waits for it.
const SHORT: f64 = 0.02;

const FAULT: &str = "internal fault in modpoly";

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the work has to say, until the caller's thread collects it.
#[derive(Default)]
struct Mailbox {
    /// The start and the latest report of each stage.
    reports: Vec<Progress>,
    warnings: Vec<String>,
}

/// The work's side of a [`Monitor`].
pub(crate) struct Link {
    pub(crate) control: Control,
    mailbox: Arc<Mutex<Mailbox>>,
}

impl Link {
    /// What turns a warning of a request into one of Python.
    pub(crate) fn listener(&self) -> impl Fn(&str) + Send + Sync + use<> {
        let mailbox = self.mailbox.clone();
        move |text| lock(&mailbox).warnings.push(text.into())
    }

    pub(crate) fn watch(&self, job: Job) -> Job {
        job.control(self.control.clone()).on_warning(self.listener())
    }
}

/// The arguments `threads` and `progress`, or `None` for the defaults.
#[derive(Default)]
pub(crate) struct Monitor {
    threads: usize,
    progress: Option<Py<PyAny>>,
}

impl<'py> FromPyObject<'_, 'py> for Monitor {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if object.is_none() {
            return Ok(Self::default());
        }
        let (threads, progress): (Option<Word>, Option<Bound<'py, PyAny>>) = object.extract()?;
        if threads
            .as_ref()
            .is_some_and(|&Word(count)| !(1..=limits::THREADS as u64).contains(&count))
        {
            let cause =
                format!("threads must be from 1 to {}, or None for all cores", limits::THREADS);
            return Err(Failure::value(cause).into());
        }
        if progress.as_ref().is_some_and(|callback| !callback.is_callable()) {
            return Err(PyTypeError::new_err(
                "progress must be a function of (stage, done, total)",
            ));
        }
        let threads = threads.map_or(0, |Word(count)| count as usize);
        Ok(Self { threads, progress: progress.map(Bound::unbind) })
    }
}

impl Monitor {
    /// The result of `work`, or the exception of a signal handler or of the callback.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Link) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let result = Arc::new(Mutex::new(None));
        let slot = result.clone();
        self.supervise(
            py,
            Box::new(move |link| {
                let value = work(link)?;
                *lock(&slot) = Some(value);
                Ok(())
            }),
        )?;
        let value = lock(&result).take();
        Ok(value.ok_or_else(|| Failure::internal("the work left no result"))?)
    }

    /// [`run`](Self::run) for work that takes about so many seconds. A short one starts no thread.
    pub(crate) fn run_for<T: Send + 'static>(
        &self,
        py: Python<'_>,
        seconds: f64,
        work: impl FnOnce(&Link) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        if seconds > SHORT {
            return self.run(py, work);
        }
        let (mut work, mut result) = (Some(work), None);
        self.attend(py, seconds, &mut |link| {
            result = work.take().map(|work| work(link));
        })?;
        Ok(result.ok_or_else(|| Failure::internal(FAULT))??)
    }

    fn attend(
        &self,
        py: Python<'_>,
        seconds: f64,
        work: &mut (dyn FnMut(&Link) + Send),
    ) -> PyResult<()> {
        pool::enlist()?;
        let link = self.link(Control::new());
        // A panic leaves no result.
        let mut guarded = || drop(panic::catch_unwind(AssertUnwindSafe(|| work(&link))));
        if seconds > INSTANT {
            py.detach(guarded)
        } else {
            guarded()
        }
        self.deliver(py, &link.mailbox)
    }

    fn link(&self, mut control: Control) -> Link {
        let mailbox = Arc::<Mutex<Mailbox>>::default();
        if self.progress.is_some() {
            let mailbox = mailbox.clone();
            control = control.on_progress(move |report| {
                let reports = &mut lock(&mailbox).reports;
                reports.pop_if(|last| {
                    last.stage == report.stage && 0 < last.done && last.done <= report.done
                });
                reports.push(report);
            });
        }
        Link { control, mailbox }
    }

    fn supervise(&self, py: Python<'_>, work: Work) -> PyResult<()> {
        memory::require(0)?;
        let token = CancelToken::new();
        let link = self.link(Control::new().cancel_token(token.clone()));
        let (mailbox, pool) = (link.mailbox.clone(), Pool::take(self.threads)?);
        let (sender, mut receiver) = mpsc::channel();
        pool.workers.spawn(move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&link)));
            let outcome = outcome.unwrap_or_else(|_| Err(Failure::internal(FAULT)));
            // The caller may have stopped waiting.
            let _ = sender.send(outcome);
        });
        loop {
            let outcome = wait(py, &mut receiver, TICK);
            if let Err(error) = py.check_signals().and_then(|()| self.deliver(py, &mailbox)) {
                token.cancel();
                drop(outcome.or_else(|| wait(py, &mut receiver, GRACE)));
                return Err(error);
            }
            if let Some(outcome) = outcome {
                pool.release();
                return Ok(outcome?);
            }
        }
    }

    fn deliver(&self, py: Python<'_>, mailbox: &Mutex<Mailbox>) -> PyResult<()> {
        let Mailbox { reports, warnings } = mem::take(&mut *lock(mailbox));
        for text in warnings {
            PyErr::warn(py, &py.get_type::<PyRuntimeWarning>(), &CString::new(text)?, 2)?;
        }
        let Some(callback) = &self.progress else { return Ok(()) };
        reports.iter().try_for_each(|r| callback.call1(py, (r.stage, r.done, r.total)).map(drop))
    }
}

type Work = Box<dyn FnOnce(&Link) -> Outcome<()> + Send>;

fn wait(
    py: Python<'_>,
    receiver: &mut Receiver<Outcome<()>>,
    time: Duration,
) -> Option<Outcome<()>> {
    py.detach(move || match receiver.recv_timeout(time) {
        Err(RecvTimeoutError::Timeout) => None,
        other => Some(other.unwrap_or_else(|_| Err(Failure::internal("the work was lost")))),
    })
}
