//! Ctrl-C as a cancellation, for a command that has something to say before it ends.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use modpoly::CancelToken;
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

const POLL: Duration = Duration::from_millis(20);

/// A token that the first SIGINT or SIGTERM triggers, or Ctrl-Break on Windows. A further SIGINT ends
/// the process at once.
pub(crate) fn token() -> CancelToken {
    let token = CancelToken::new();
    // Without a watcher the signals keep their usual effect, which is no reason to refuse the work.
    let _ = watch(token.clone());
    token
}

fn watch(token: CancelToken) -> io::Result<()> {
    let [signalled, noticed] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    let flags = (signalled.clone(), noticed.clone());
    thread::Builder::new().spawn(move || {
        while !flags.0.load(Ordering::Relaxed) {
            thread::sleep(POLL);
        }
        token.cancel();
        // `timeout` sends its signal twice in a row, which must count as once.
        thread::sleep(POLL);
        flags.1.store(true, Ordering::Relaxed);
    })?;
    flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, noticed)?;
    flag::register(SIGINT, signalled.clone())?;
    // Windows sends no SIGTERM, and this is all that one program can send to another's group.
    #[cfg(windows)]
    flag::register(signal_hook::consts::SIGBREAK, signalled.clone())?;
    flag::register(SIGTERM, signalled).map(drop)
}
