//! The threads on which a request runs.

use ff_ext::control::Control;
pub(crate) use modpoly::__shared::Settings;
use modpoly::__shared::{install, try_map};

use crate::Error;

/// Does `work` on the threads of a request, and under its control.
pub(crate) fn run<T: Send>(
    settings: &Settings,
    work: impl FnOnce(&Control) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    install(settings.threads, || work(&settings.seeded_control())).map_err(|error| match error {
        modpoly::Error::Limit { what, limit, .. } => Error::Limit { what, limit },
        other => Error::Threads(other.to_string()),
    })?
}

/// Does `work` for each index below `count`, on the current pool if there are several `workers`. It
/// stops at the first error.
pub(crate) fn for_each(
    workers: usize,
    count: usize,
    work: &(dyn Fn(usize) -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    if workers <= 1 { (0..count).try_for_each(work) } else { try_map(0..count, work).map(drop) }
}
