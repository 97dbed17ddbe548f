//! The work directory of a request.

use std::{fmt, path::PathBuf, sync::Arc};

use ff_ext::{Gf, GfElem, Ring, UBig};
use modpoly::__shared::Notes;

use crate::Error;

type Listener = dyn Fn(&str) + Send + Sync;

/// Where a request keeps its checkpoints, and who hears of a damaged one.
#[derive(Clone, Default)]
pub(crate) struct Workdir {
    pub(crate) path: Option<PathBuf>,
    pub(crate) on_warning: Option<Arc<Listener>>,
}

impl fmt::Debug for Workdir {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

impl Workdir {
    /// Its notes, if there is a directory. `job` describes the job.
    pub(crate) fn open(&self, job: impl FnOnce() -> String) -> Result<Option<Notes<'_>>, Error> {
        let warn = self.on_warning.as_deref().unwrap_or(&|_| {});
        let open = |path: &PathBuf| Notes::open(path, &job(), warn);
        Ok(self.path.as_ref().map(open).transpose()?)
    }
}

/// Elements and their field, in words that do not depend on the name of its generator.
pub(crate) fn describe(field: &Gf, elements: &[GfElem]) -> String {
    let hex = |numbers: Vec<_>| {
        numbers.iter().map(|n: &UBig| format!("{n:#x}")).collect::<Vec<_>>().join(",")
    };
    let elements = hex(elements.iter().map(|a| field.index(a)).collect());
    match field.degree() {
        1 => format!("{elements}, mod {:#x}", field.characteristic()),
        _ => format!(
            "{elements}, mod {:#x}, field {}",
            field.characteristic(),
            hex(field.modulus().to_vec())
        ),
    }
}

/// The methods `workdir` and `on_warning` of a request with a field `workdir`.
macro_rules! workdir_methods {
    ($(#[$doc:meta])+) => {
        $(#[$doc])+
        ///
        /// The directory is created if need be, and any number of processes may share it. One that
        /// belongs to another job is refused.
        pub fn workdir(mut self, directory: impl AsRef<std::path::Path>) -> Self {
            self.workdir.path = Some(directory.as_ref().to_owned());
            self
        }

        /// Hears of each damaged checkpoint, whose work is then done again.
        pub fn on_warning(mut self, callback: impl Fn(&str) + Send + Sync + 'static) -> Self {
            self.workdir.on_warning = Some(std::sync::Arc::new(callback));
            self
        }
    };
}
pub(crate) use workdir_methods;
