//! The `modpoly` command: parsing, progress and exit codes. The mathematics is in the libraries.
//!
//! This library is how the executable and the Python package start the command, and is no API.
#![doc(hidden)]

mod arguments;
mod commands;
mod failure;
#[cfg(unix)]
mod file_limit;
#[cfg(target_os = "linux")]
mod huge_pages;
mod interrupt;
mod numbers;
mod report;
#[cfg(target_os = "linux")]
mod ulimit;

use std::{env, ffi::OsString};

use ff_ext::simd::{self, InstructionSet};

use crate::{
    arguments::Arguments,
    failure::{Failure, Outcome},
    report::Reporter,
};

#[cfg(target_os = "linux")]
pub use crate::{huge_pages::postpone as postpone_huge_pages, ulimit::adapt as adapt_to_ulimit};

/// Runs the command, once in a process, and returns its exit status. The first argument is its name.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let work = || Arguments::read(arguments).map_or_else(failure::of_usage, execute);
    #[cfg(unix)]
    let work = || file_limit::explained(work);
    work().map_or_else(Failure::say, |()| 0)
}

fn execute(Arguments { command, common }: Arguments) -> Outcome {
    cap_instruction_set()?;
    let threads = common.threads.map_or(0, usize::from);
    #[cfg(target_os = "linux")]
    ulimit::require_threads(threads)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    pool.build_global().map_err(|error| {
        Failure::Failed(format!("cannot start the threads: {error}; lower --threads"))
    })?;

    let reporter = Reporter::new(&common);
    reporter.detail(format_args!("instruction set: {}", InstructionSet::active()));
    reporter.detail(format_args!("threads: {}", rayon::current_num_threads()));
    let outcome = commands::run(command, &commands::Context::new(&common, reporter.clone()));
    reporter.end_stage();
    outcome
}

fn cap_instruction_set() -> Outcome {
    let name = env::var_os("MODPOLY_SIMD").unwrap_or_default();
    let name = name.to_string_lossy().to_ascii_lowercase();
    match InstructionSet::ALL.iter().find(|set| set.to_string() == name) {
        Some(&cap) => simd::limit(cap),
        None if name.is_empty() => {}
        None => {
            let cause = format!("MODPOLY_SIMD is `{name}`: use scalar, neon, avx2 or avx512");
            return Err(Failure::refused(cause));
        }
    }
    Ok(())
}
