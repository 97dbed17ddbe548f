//! What is built on jobs. Each part uses another only through what that part exports.

pub mod graph;
pub(crate) mod hilbert;
pub mod io;
mod recognise;
#[cfg(feature = "serde")]
mod serialize;
#[cfg(feature = "_tune")]
pub mod tune;
pub(crate) mod verify;
