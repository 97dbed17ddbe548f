//! `modpoly._native`: conversions between Python and the libraries, and no mathematics.
//!
//! The package in `python/` gives these functions their signatures, and `_native.pyi` their types.

mod classes;
mod counting;
mod curve;
mod element;
mod errors;
mod field;
mod graph;
mod isogeny;
mod memory;
mod model;
mod monitor;
mod numbers;
mod pool;
mod tables;
mod values;
mod walks;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::{ffi::OsString, io::Write, thread};

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        classes::{class_discriminant, cm_discriminant, hilbert},
        counting::{check_coefficients, cm, count, count_each, search},
        curve::{Curve, Point},
        element::FieldElement,
        field::{Field, prime_power},
        graph::{Graph, graph},
        isogeny::{Isogeny, random_isogeny},
        model::Model,
        tables::{Table, compute, read, save, shard},
        values::{
            Prepared, evaluate, evaluate_rational, invariants, j_relation, rational_roots, roots,
        },
        walks::{Volcano, describe, isogenous, path, path_isogeny, supersingular, walk},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let run = || {
            let status = modpoly_cli::run(arguments);
            // Python does not know of this buffer, and a closed pipe has been dealt with.
            let _ = std::io::stdout().flush();
            status
        };
        // The command makes its thread a worker, which a short call may have done already.
        py.detach(|| match rayon::current_thread_index() {
            None => run(),
            Some(_) => thread::scope(|scope| scope.spawn(run).join().unwrap_or(1)),
        })
    }
}
