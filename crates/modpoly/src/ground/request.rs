//! What every request has, here and in the crates above: threads, a control and a seed.

use ff_ext::control::Control;
use rayon::ThreadPoolBuilder;

use crate::{Error, ground::limits};

/// The part of a request that does not say what to compute.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// 0 means the current pool.
    pub threads: usize,
    /// Without one, each request has its own default.
    pub seed: Option<u64>,
    /// Progress and cancelling.
    pub control: Control,
}

impl Settings {
    /// The control, with the seed or else 0.
    pub fn seeded_control(&self) -> Control {
        self.control.clone().with_seed(self.seed.unwrap_or(self.control.seed()))
    }
}

/// The result of `work` on a new pool of so many threads, or for 0 on the current one.
///
/// # Errors
/// If they are above the limit, or the system will not start them.
pub fn install<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    /// It takes `dyn`, or rayon would be compiled for every caller.
    fn once(threads: usize, work: &mut (dyn FnMut() + Send)) -> Result<(), Error> {
        if threads > limits::THREADS {
            return Err(Error::Limit { what: "number of threads", limit: limits::THREADS as u64 });
        }
        let pool = (threads > 0).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
        match pool.transpose().map_err(std::io::Error::other)? {
            Some(pool) => pool.install(work),
            None => work(),
        }
        Ok(())
    }
    let (mut work, mut outcome) = (Some(work), None);
    once(threads, &mut || outcome = work.take().map(|work| work()))?;
    Ok(outcome.expect("the work is done once"))
}

/// The methods `threads`, `control` and `seed` of a request with a field `settings`. The argument
/// documents the seed.
#[doc(hidden)]
#[macro_export]
macro_rules! __request_methods {
    () => {
        $crate::__request_methods! {
            /// Seeds the random choices, those of the checks included. The default is 0, and the
            /// result does not depend on it.
        }
    };
    ($(#[$seed:meta])+) => {
        /// Runs on so many threads of its own. With 0, the default, it runs on the current rayon pool.
        pub fn threads(mut self, threads: usize) -> Self {
            self.settings.threads = threads;
            self
        }

        /// Reports progress to this control, and lets it cancel.
        pub fn control(mut self, control: $crate::Control) -> Self {
            self.settings.control = control;
            self
        }

        $(#[$seed])+
        pub fn seed(mut self, seed: u64) -> Self {
            self.settings.seed = Some(seed);
            self
        }
    };
}
