//! The `modpoly` executable.

use std::{env, process::ExitCode};

/// The jobs free and allocate large buffers all the time, and the system's allocator would hand each
/// back to the kernel.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    {
        modpoly_cli::adapt_to_ulimit();
        modpoly_cli::postpone_huge_pages();
    }
    modpoly_cli::run(env::args_os().collect()).into()
}
