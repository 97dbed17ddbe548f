//! The threads that do the work.
//!
//! Rayon's global pool is never started: a child of `fork` would inherit it without its threads.

use std::{
    mem,
    num::NonZero,
    process,
    sync::{Mutex, PoisonError},
    thread,
};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{
    errors::{Failure, Outcome},
    memory,
};

const STACK: usize = 8 << 20;

/// The pool of the last call. It is only touched under the GIL, so no `fork` finds it locked.
static SPARE: Mutex<Option<Pool>> = Mutex::new(None);

pub(crate) struct Pool {
    process: u32,
    /// As asked for: 0 stands for all cores.
    threads: usize,
    pub(crate) workers: ThreadPool,
}

impl Pool {
    pub(crate) fn take(threads: usize) -> Outcome<Self> {
        match SPARE.lock().unwrap_or_else(PoisonError::into_inner).take() {
            // Dropping it would wake threads that this process does not have.
            Some(pool) if pool.process != process::id() => mem::forget(pool),
            Some(pool) if pool.threads == threads => return Ok(pool),
            _ => {}
        }
        let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK);
        let workers = with_signals_blocked(|| builder.build())?.map_err(|error| {
            let cores = || thread::available_parallelism().map_or(1, NonZero::get);
            let stacks = STACK.saturating_mul(if threads == 0 { cores() } else { threads });
            memory::require(stacks).err().unwrap_or_else(|| {
                Failure::internal(format_args!("cannot start the threads: {error}; ask for fewer"))
            })
        })?;
        Ok(Self { process: process::id(), threads, workers })
    }

    /// Keeps the pool for the next call.
    pub(crate) fn release(self) {
        *SPARE.lock().unwrap_or_else(PoisonError::into_inner) = Some(self);
    }
}

/// Makes the calling thread a pool of one, so that work on it starts no other.
pub(crate) fn enlist() -> Outcome<()> {
    if rayon::current_thread_index().is_none() {
        let pool = ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        // The thread cannot leave the pool.
        mem::forget(pool.map_err(Failure::internal)?);
    }
    Ok(())
}

/// Threads that `start` starts, and all that those start, are born with asynchronous signals blocked.
///
/// The system gives a signal to any thread that takes it, and Sage's handler jumps to the stack of
/// the main thread from wherever it runs.
#[cfg(unix)]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> Outcome<T> {
    use nix::sys::signal::{SigSet, SigmaskHow, Signal::*};

    let mut blocked = SigSet::all();
    // A fault belongs to the thread that causes it.
    for fault in [SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
        blocked.remove(fault);
    }
    let before = blocked.thread_swap_mask(SigmaskHow::SIG_BLOCK).map_err(Failure::internal)?;
    let started = start();
    before.thread_set_mask().map_err(Failure::internal)?;
    Ok(started)
}

#[cfg(not(unix))]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> Outcome<T> {
    Ok(start())
}
