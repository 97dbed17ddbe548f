//! Progress reports and cancellation, for the long computations of this crate and of those built on
//! it. A function whose name ends in `_with` takes a [`Control`].
//!
//! ```
//! use ff_ext::control::{CancelToken, Cancelled, Control};
//!
//! let token = CancelToken::new();
//! let control = Control::new()
//!     .on_progress(|report| println!("{}: {} of {}", report.stage, report.done, report.total))
//!     .cancel_token(token.clone());
//!
//! let stage = control.stage("sieving", 10);
//! assert_eq!(stage.advance(3), Ok(()));
//! token.cancel();
//! assert_eq!(stage.advance(3), Err(Cancelled));
//! ```

use alloc::sync::Arc;
use core::{
    fmt,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering},
};

/// A handle that stops a computation from any thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every computation that holds this token end after its current step, with the variant
    /// `Cancelled` of its error type.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The error of a computation whose [`CancelToken`] was triggered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// How far a computation has come in its current stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// A short name for the stage, meant for people.
    pub stage: &'static str,
    /// Steps finished; 0 when the stage begins.
    pub done: u64,
    /// Steps in the stage. For a search this is an estimate.
    pub total: u64,
}

/// Where a computation reports, and what can stop it. Clones share both.
#[derive(Clone, Default)]
pub struct Control {
    token: Option<CancelToken>,
    on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    seed: u64,
}

impl Control {
    /// A control that reports nothing and never cancels.
    pub const fn new() -> Self {
        Self { token: None, on_progress: None, seed: 0 }
    }

    /// Reports progress, in order but from any thread.
    #[must_use]
    pub fn on_progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(callback)), ..self }
    }

    /// Lets this token stop the computation.
    #[must_use]
    pub fn cancel_token(self, token: CancelToken) -> Self {
        Self { token: Some(token), ..self }
    }

    /// The same token without the reports, for work that is one step of the caller's own stage.
    #[must_use]
    pub fn silent(&self) -> Self {
        Self { token: self.token.clone(), on_progress: None, seed: self.seed }
    }

    /// Carries the seed of a request down to its random choices. Not part of the API.
    #[doc(hidden)]
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    #[doc(hidden)]
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Looks at the token, which is cheap enough for an inner loop.
    ///
    /// # Errors
    /// If it has been triggered.
    #[inline]
    pub fn check(&self) -> Result<(), Cancelled> {
        match &self.token {
            Some(token) if token.is_cancelled() => Err(Cancelled),
            _ => Ok(()),
        }
    }

    /// Announces a stage of `total` steps.
    pub fn stage(&self, name: &'static str, total: usize) -> Stage<'_> {
        let stage = Stage { control: self, name, total, done: 0.into(), turn: Turn::default() };
        stage.report(0);
        stage
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("token", &self.token).finish_non_exhaustive()
    }
}

/// A stage under way, shared by the threads that work on it.
#[derive(Debug)]
pub struct Stage<'a> {
    control: &'a Control,
    name: &'static str,
    total: usize,
    done: AtomicUsize,
    turn: Turn,
}

impl Stage<'_> {
    /// Reports `steps` more steps done, up to the total.
    ///
    /// # Errors
    /// If the computation has been cancelled.
    pub fn advance(&self, steps: usize) -> Result<(), Cancelled> {
        if self.control.on_progress.is_some() {
            // The turn is held through the call, so that reports arrive in order.
            let _turn = self.turn.take();
            let before = self.done.load(Ordering::Relaxed);
            let done = self.total.min(before.saturating_add(steps));
            if done > before {
                self.done.store(done, Ordering::Relaxed);
                self.report(done);
            }
        }
        self.control.check()
    }

    /// Reports all steps done, for a stage that may end early.
    ///
    /// # Errors
    /// If the computation has been cancelled.
    pub fn finish(self) -> Result<(), Cancelled> {
        self.advance(self.total)
    }

    fn report(&self, done: usize) {
        if let Some(callback) = &self.control.on_progress {
            callback(Progress { stage: self.name, done: done as u64, total: self.total as u64 });
        }
    }
}

/// The right to report, which one thread has at a time.
#[cfg(feature = "std")]
#[derive(Debug, Default)]
struct Turn(std::sync::Mutex<()>);

#[cfg(feature = "std")]
impl Turn {
    fn take(&self) -> impl Sized {
        self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

/// The right to report. With no system to wait on, a thread spins for it.
#[cfg(not(feature = "std"))]
#[derive(Debug, Default)]
struct Turn(AtomicBool);

#[cfg(not(feature = "std"))]
impl Turn {
    fn take(&self) -> impl Sized {
        struct Held<'a>(&'a AtomicBool);
        impl Drop for Held<'_> {
            fn drop(&mut self) {
                self.0.store(false, Ordering::Release);
            }
        }
        while self.0.swap(true, Ordering::Acquire) {
            core::hint::spin_loop();
        }
        Held(&self.0)
    }
}

/// The result of `work` under a control that never cancels.
pub(crate) fn to_the_end<T>(work: impl FnOnce(&Control) -> Result<T, Cancelled>) -> T {
    work(&Control::new()).expect("there is no token")
}
