//! `ulimit -f` as a failed write, where the system would kill the process without a word.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use signal_hook::{consts::SIGXFSZ, flag};

use crate::failure::{Failure, Outcome};

/// Runs `work`, and names the limit if that is why it fails.
pub(crate) fn explained(work: impl FnOnce() -> Outcome) -> Outcome {
    let reached = Arc::new(AtomicBool::new(false));
    // Without a handler the signal keeps its usual effect, which is no reason to refuse the work.
    let _ = flag::register(SIGXFSZ, reached.clone());
    work().map_err(|failure| match failure {
        Failure::Failed(message) if reached.load(Ordering::Relaxed) => Failure::Failed(format!(
            "{message}; the limit on the size of files is reached, so raise `ulimit -f`"
        )),
        other => other,
    })
}
