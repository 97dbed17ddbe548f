//! Living within `ulimit -v` and `ulimit -d`, which count addresses whether they are used or not.

use std::{
    env, fs,
    num::NonZero,
    os::unix::process::CommandExt,
    process::Command,
    sync::{Arc, atomic::AtomicBool},
    thread,
};

use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

use crate::failure::{Failure, Outcome};

const MB: u64 = 1 << 20;

/// The size of the arenas that mimalloc reserves, 1 GB unless this is set before the process starts.
const ARENA_SIZE: &str = "MIMALLOC_ARENA_RESERVE";

/// Under this limit, a spare arena is too much to lose, and each page is mapped when it is needed.
const ROOM_FOR_ARENAS: u64 = 2048 * MB;

/// A thread's stack and the first pages of its heap.
const PER_THREAD: u64 = 4 * MB;

/// Buffers, and the work that is too small to be estimated.
const SMALL_WORK: u64 = 16 * MB;

/// Each limit that is set, with the part of it that is taken, in bytes.
fn limits() -> impl Iterator<Item = (u64, u64)> {
    let kinds = [(Resource::RLIMIT_AS, "VmSize:"), (Resource::RLIMIT_DATA, "VmData:")];
    kinds.into_iter().filter_map(|(resource, usage)| {
        let size = getrlimit(resource).ok().filter(|limits| limits.0 != RLIM_INFINITY)?.0;
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let taken: u64 = status.split_once(usage)?.1.split_whitespace().next()?.parse().ok()?;
        Some((size as _, taken << 10))
    })
}

/// Under a limit, starts the command anew with smaller arenas, and lets a failed allocation end it with
/// status 1. Without a limit it does nothing, and if a step fails the command goes on without it.
pub fn adapt() {
    let Some(limit) = limits().map(|(size, _)| size).min() else { return };
    if let (None, Ok(program)) = (env::var_os(ARENA_SIZE), env::current_exe()) {
        let mut arguments = env::args_os();
        let _ = Command::new(program)
            .arg0(arguments.next().unwrap_or_default())
            .args(arguments)
            .env(ARENA_SIZE, if limit < ROOM_FOR_ARENAS { "0" } else { "64M" })
            .exec();
    }
    // Rust says which allocation failed and then aborts, and has no stable hook in between.
    let always = Arc::new(AtomicBool::new(true));
    let _ =
        signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, 1, always);
}

/// Refuses a number of threads that a limit has no room for. Zero stands for rayon's default.
pub(crate) fn require_threads(threads: usize) -> Outcome {
    for (size, taken) in limits() {
        let threads = if threads == 0 { default_threads() } else { threads };
        let needed = (taken + SMALL_WORK + PER_THREAD * threads as u64).div_ceil(MB);
        if needed * MB > size {
            let advice = if threads > 1 { " or lower --threads" } else { "" };
            return Err(Failure::refused(format!(
                "this needs at least {needed} MB of memory and {} MB is available; raise the ulimit{advice}",
                size / MB
            )));
        }
    }
    Ok(())
}

/// Rayon tells this only by starting the threads.
fn default_threads() -> usize {
    let named = env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    named.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}
