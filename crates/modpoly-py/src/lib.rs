//! `modpoly._native`: conversions between Python and the libraries, and no mathematics.
//!
//! The package in `python/` gives these functions their signatures, and `_native.pyi` their types.

mod curves;
mod errors;
mod graph;
mod memory;
mod monitor;
mod numbers;
mod pool;
mod tables;
mod values;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::{ffi::OsString, io::Write};

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        curves::{cm, count, prime_power, random_isogeny, rational_isogenies, search},
        graph::{Graph, graph},
        tables::{Table, compute, read, save, shard},
        values::{evaluate, hilbert, invariants, j_relation, roots},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| {
            let status = modpoly_cli::run(arguments);
            // Python does not know of this buffer, and a closed pipe has been dealt with.
            let _ = std::io::stdout().flush();
            status
        })
    }
}
