//! Progress reports, cancellation and randomness for a running job.

use std::sync::Arc;

use ff_ext::control;
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

use crate::Error;

pub(crate) type MethodCallback = Arc<dyn Fn(crate::Method) + Send + Sync>;
pub(crate) type WarningCallback = Arc<dyn Fn(&str) + Send + Sync>;

/// What the caller of a job gets to see of it and say to it.
#[derive(Clone, Default)]
pub(crate) struct Control {
    pub(crate) seed: u64,
    /// Where progress goes; the token is `cancel`.
    pub(crate) reports: control::Control,
    pub(crate) on_warning: Option<WarningCallback>,
}

impl From<control::Control> for Control {
    fn from(reports: control::Control) -> Self {
        Self { reports, ..Self::default() }
    }
}

impl Control {
    /// A generator that depends on the seed and `stream` alone, and so not on thread timing.
    pub(crate) fn rng(&self, stream: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed ^ self.reports.seed());
        rng.set_stream(stream);
        rng
    }

    #[cfg(test)]
    pub(crate) fn cancelled() -> Self {
        let token = control::CancelToken::new();
        token.cancel();
        control::Control::new().cancel_token(token).into()
    }

    /// The reports and the token, as the crates below take them.
    pub(crate) fn shared(&self) -> control::Control {
        self.reports.clone()
    }

    pub(crate) fn check_cancelled(&self) -> Result<(), Error> {
        Ok(self.reports.check()?)
    }

    pub(crate) fn warn(&self, message: &str) {
        if let Some(callback) = &self.on_warning {
            callback(message);
        }
    }

    /// Announces a stage of `total` steps.
    pub(crate) fn stage(&self, stage: &'static str, total: usize) -> Stage<'_> {
        Stage(self.reports.stage(stage, total))
    }
}

/// A stage under way, shared by the threads that work on it.
pub(crate) struct Stage<'a>(control::Stage<'a>);

impl Stage<'_> {
    /// Reports `steps` more steps done, and fails if the job has been cancelled.
    pub(crate) fn advance(&self, steps: usize) -> Result<(), Error> {
        Ok(self.0.advance(steps)?)
    }
}
