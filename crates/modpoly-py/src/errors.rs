//! The libraries' errors as Python's exceptions.

use std::{fmt::Display, io, path::Path};

use ff_ext::control::Cancelled;
use modpoly::{Error, ErrorKind};
use pyo3::{
    PyErr,
    exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError},
};

pyo3::import_exception!(modpoly._errors, LimitError);

/// An exception that has not been raised yet, and so needs no interpreter.
pub(crate) struct Failure(PyErr);

pub(crate) type Outcome<T> = Result<T, Failure>;

impl From<Failure> for PyErr {
    fn from(Failure(error): Failure) -> Self {
        error
    }
}

impl Failure {
    pub(crate) fn value(cause: impl Display) -> Self {
        Self(PyValueError::new_err(cause.to_string()))
    }

    pub(crate) fn internal(cause: impl Display) -> Self {
        Self(PyRuntimeError::new_err(cause.to_string()))
    }

    pub(crate) fn memory() -> Self {
        Self(PyMemoryError::new_err(
            "not enough memory; free some, raise the limit, ask for fewer threads, or write a \
             large result to a file with `save`",
        ))
    }

    fn of_kind(kind: ErrorKind, cause: impl Display) -> Self {
        match kind {
            ErrorKind::Invalid => Self::value(cause),
            ErrorKind::Limit => Self(LimitError::new_err(cause.to_string())),
            ErrorKind::Memory => Self(PyMemoryError::new_err(cause.to_string())),
            _ => Self::internal(cause),
        }
    }

    /// With its number, `OSError` becomes the subclass that belongs to it.
    fn system(error: &io::Error, path: Option<&Path>) -> Self {
        if error.kind() == io::ErrorKind::OutOfMemory {
            return Self::memory();
        }
        let text = error.to_string();
        let text = text.split(" (os error").next().unwrap_or_default().to_owned();
        Self(match (error.raw_os_error(), path) {
            // Windows' codes are no errno. Python derives that from the fourth argument.
            (Some(code), path) if cfg!(windows) => {
                PyOSError::new_err((0, text, path.map(|path| path.as_os_str().to_owned()), code))
            }
            (Some(code), Some(path)) => {
                PyOSError::new_err((code, text, path.as_os_str().to_owned()))
            }
            (Some(code), None) => PyOSError::new_err((code, text)),
            (None, Some(path)) => PyOSError::new_err(format!("{}: {text}", path.display())),
            (None, None) => PyOSError::new_err(text),
        })
    }
}

/// Names the argument that a library complains of.
pub(crate) fn about<E: Display>(argument: &str) -> impl Fn(E) -> Failure + '_ {
    move |error| Failure::value(format_args!("{argument}: {error}"))
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(source) => Self::system(&source, None),
            Error::File { path, source, .. } => Self::system(&source, Some(&path)),
            _ => Self::of_kind(error.kind(), error),
        }
    }
}

impl From<ec_count::Error> for Failure {
    fn from(error: ec_count::Error) -> Self {
        match error {
            ec_count::Error::Modular(error) => error.into(),
            _ => Self::of_kind(error.kind(), error),
        }
    }
}

impl From<isogeny_graph::Error> for Failure {
    fn from(error: isogeny_graph::Error) -> Self {
        match error {
            isogeny_graph::Error::Modular(error) => error.into(),
            _ => Self::of_kind(error.kind(), error),
        }
    }
}

impl From<Cancelled> for Failure {
    fn from(error: Cancelled) -> Self {
        Self::internal(error)
    }
}

macro_rules! from_kind {
    ($($library:ident),*) => {$(
        impl From<$library::Error> for Failure {
            fn from(error: $library::Error) -> Self {
                Self::of_kind(error.kind(), error)
            }
        }
    )*};
}

from_kind!(ec_weierstrass, ff_ext);
