//! What every job stands on: errors, limits, progress, memory, threads and durable files.

pub(crate) mod control;
pub(crate) mod durable;
mod error;
pub mod limits;
pub(crate) mod memory;
mod names;
pub(crate) mod parallel;
pub(crate) mod request;
mod table_error;

pub use error::Error;
pub use names::Method;
pub use table_error::TableError;
