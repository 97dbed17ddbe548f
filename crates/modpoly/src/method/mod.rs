//! A folder for each `--method`, under that name. None knows of another.

pub(crate) mod crt;
pub(crate) mod descent;
pub(crate) mod direct;
pub(crate) mod qexp;
