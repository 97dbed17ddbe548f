//! The whole released API of the two re-exports that `cargo xtask semver` cannot follow.

use std::{
    fmt::Debug,
    panic::{RefUnwindSafe, UnwindSafe},
    sync::mpsc,
};

use modpoly::{CancelToken, Error, Job, Progress};

fn is_plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>(_: &T) {}

fn is_a_value<T: Copy + Eq>(_: T) {}

#[test]
fn a_cancel_token_is_as_released() {
    let makers: [fn() -> CancelToken; 2] = [CancelToken::new, CancelToken::default];
    let cancel: fn(&CancelToken) = CancelToken::cancel;
    let is_cancelled: fn(&CancelToken) -> bool = CancelToken::is_cancelled;
    for token in makers.map(|make| make()) {
        is_plain(&token);
        let job = Job::new(5).cancel_token(token.clone());
        assert!(!is_cancelled(&token));
        cancel(&token);
        assert!(is_cancelled(&token));
        assert!(matches!(job.compute(), Err(Error::Cancelled)));
    }
}

#[test]
fn progress_is_as_released() {
    let (sender, reports) = mpsc::channel::<Progress>();
    Job::new(5).on_progress(move |report| sender.send(report).unwrap()).compute().unwrap();
    let first = reports.try_recv().unwrap();
    is_plain(&first);
    is_a_value(first);
    let Progress { stage, done, total, .. } = first;
    let (stage, done, total): (&'static str, u64, u64) = (stage, done, total);
    assert!(!stage.is_empty() && done == 0 && total > 0);
}
