//! The libraries' errors as Python's exceptions.

use std::{fmt::Display, io, path::Path};

use modpoly::{Error, io::TableError};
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

    fn limit(cause: impl Display) -> Self {
        Self(LimitError::new_err(cause.to_string()))
    }

    /// With its number, `OSError` becomes the subclass that belongs to it.
    fn system(error: &io::Error, path: Option<&Path>) -> Self {
        if error.kind() == io::ErrorKind::OutOfMemory {
            return Self::memory();
        }
        let text = error.to_string();
        let text = text.split(" (os error").next().unwrap_or_default().to_owned();
        Self(match (error.raw_os_error(), path) {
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
            Error::Field(error) => error.into(),
            Error::Curve(error) => error.into(),
            Error::Torsion(error) => error.into(),
            Error::Io(source) => Self::system(&source, None),
            Error::File { path, source, .. } => Self::system(&source, Some(&path)),
            Error::Memory { .. } => Self(PyMemoryError::new_err(error.to_string())),
            Error::Limit { .. } | Error::Table(TableError::Limit { .. }) => Self::limit(error),
            _ if error.is_refusal() => Self::value(error),
            _ => Self::internal(error),
        }
    }
}

impl From<ec_count::Error> for Failure {
    fn from(error: ec_count::Error) -> Self {
        use ec_count::Error::*;
        match error {
            Modular(error) => error.into(),
            Field(error) => error.into(),
            Curve(error) => error.into(),
            Torsion(error) => error.into(),
            Limit { .. } | FieldTooLarge { .. } | KernelFieldTooLarge { .. } => Self::limit(error),
            Cancelled | CheckFailed(_) | Threads(_) => Self::internal(error),
            _ => Self::value(error),
        }
    }
}

impl From<ff_ext::Error> for Failure {
    fn from(error: ff_ext::Error) -> Self {
        use ff_ext::Error::{DegreeTooLarge, ModulusTooLarge};
        match error {
            ModulusTooLarge { .. } | DegreeTooLarge { .. } => Self::limit(error),
            _ => Self::value(error),
        }
    }
}

impl From<ec_weierstrass::Error> for Failure {
    fn from(error: ec_weierstrass::Error) -> Self {
        match error {
            ec_weierstrass::Error::Limit { .. } => Self::limit(error),
            _ => Self::value(error),
        }
    }
}

impl From<isogeny_torsion::Error> for Failure {
    fn from(error: isogeny_torsion::Error) -> Self {
        use isogeny_torsion::Error::{ExtensionTooLarge, LevelTooLarge};
        match error {
            LevelTooLarge { .. } | ExtensionTooLarge { .. } => Self::limit(error),
            _ => Self::value(error),
        }
    }
}
