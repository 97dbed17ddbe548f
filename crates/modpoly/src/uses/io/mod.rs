//! Tables in files and streams.
//!
//! [`Job::write`](crate::Job::write) and [`ModularPolynomial::write`](crate::ModularPolynomial::write)
//! write any [`Format`] to a stream, the `save` methods replace an [`Output`] file in one step, and
//! a [`Reader`] reads tables as they are found in the wild.
//!
//! ```
//! use modpoly::io::{Format, Reader};
//!
//! let mut bytes = Vec::new();
//! modpoly::Job::new(5).modulus(101u8).write(&mut bytes, Format::Kohel)?;
//!
//! let phi = Reader::new().read(&bytes[..])?;
//! assert_eq!((phi.level(), phi.modulus()), (5, Some(&101u8.into())));
//! # Ok::<(), modpoly::Error>(())
//! ```

mod assemble;
mod binary;
mod compress;
mod format;
mod infer;
pub(crate) mod input;
mod json;
mod lines;
mod lopsided;
mod output;
mod reader;
mod save;
mod syntax;
mod terms;
#[cfg(test)]
mod tests;
mod writer;

pub use format::Format;
use output::Target;
pub use output::{Output, OutputFile};
pub use reader::Reader;
use writer::TermWriter;

pub use crate::ground::TableError;
