//! Huge pages for long jobs alone.
//!
//! The allocator asks for them everywhere, and the system clears all 2 MB of each at its first use. A
//! job of ten milliseconds can spend a tenth of them on that, and takes half as much memory again.

use std::{
    sync::{Mutex, PoisonError},
    thread,
    time::Duration,
};

use nix::sys::prctl::{get_thp_disable, set_thp_disable};

/// Up to here a job has touched too little memory to gain by them.
const DELAY: Duration = Duration::from_millis(40);

const STACK_BYTES: usize = 64 << 10;

/// Whether the job has declined them for good.
static IS_FORGONE: Mutex<bool> = Mutex::new(false);

/// Turns them off, and on again if the process lasts. A process that starts without them stays so.
pub fn postpone() {
    if get_thp_disable() != Ok(false) || set_thp_disable(true).is_err() {
        return;
    }
    let allow = || _ = set_thp_disable(*IS_FORGONE.lock().unwrap_or_else(PoisonError::into_inner));
    let timer = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        thread::sleep(DELAY);
        allow();
    });
    if timer.is_err() {
        allow();
    }
}

/// Keeps them off, for a job whose data is so small that they would double its memory.
pub(crate) fn forgo() {
    *IS_FORGONE.lock().unwrap_or_else(PoisonError::into_inner) = true;
    _ = set_thp_disable(true);
}
