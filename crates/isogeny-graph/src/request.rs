//! What the requests share.

use ff_ext::{control::Control, is_prime_u64};
pub(crate) use modpoly::__shared::Settings;
use modpoly::__shared::install;

use crate::{Error, limits};

/// Does `work` on the threads of a request, and under its control.
pub(crate) fn run<T: Send>(
    settings: &Settings,
    work: impl FnOnce(&Control) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    settings.control.check()?;
    install(settings.threads, || work(&settings.seeded_control()))?
}

/// Accepts a prime within the limit.
pub(crate) fn check_level(level: u64) -> Result<(), Error> {
    Error::within("level", level, limits::LEVEL as usize)?;
    if is_prime_u64(level) { Ok(()) } else { Err(Error::LevelNotPrime(level)) }
}
