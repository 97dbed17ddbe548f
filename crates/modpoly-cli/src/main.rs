//! The `modpoly` command: parsing, progress and exit codes. The mathematics is in the libraries.

mod arguments;
mod commands;
mod failure;
mod interrupt;
mod numbers;
mod report;
#[cfg(target_os = "linux")]
mod ulimit;

use std::{env, process::ExitCode};

use ff_ext::simd::{self, InstructionSet};

use crate::{
    arguments::Arguments,
    failure::{Failure, Outcome},
    report::Reporter,
};

/// The jobs free and allocate large buffers all the time, and the system's allocator would hand each
/// back to the kernel.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    ulimit::adapt();
    let outcome = Arguments::read().map_or_else(failure::of_usage, run);
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(Arguments { command, common }: Arguments) -> Outcome {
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
    simd::limit(match name.to_string_lossy().to_ascii_lowercase().as_str() {
        "" => return Ok(()),
        "scalar" => InstructionSet::Scalar,
        "avx2" => InstructionSet::Avx2,
        "avx512" => InstructionSet::Avx512,
        other => {
            return Err(Failure::refused(format!(
                "MODPOLY_SIMD is `{other}`: use scalar, avx2 or avx512"
            )));
        }
    });
    Ok(())
}
