//! Standard error: the progress bar, warnings, and the details of `--verbose`.

use std::{
    fmt::Arguments,
    io::{self, IsTerminal, Write},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressStyle};
use modpoly::{Control, Job, Progress};

use crate::arguments::Common;

/// A job shorter than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(crate) struct Reporter {
    quiet: bool,
    verbose: bool,
    draws: bool,
    start: Instant,
    stage: Arc<Mutex<Option<Stage>>>,
}

struct Stage {
    name: &'static str,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl Reporter {
    pub(crate) fn new(common: &Common) -> Self {
        let (quiet, verbose) = (common.quiet, common.verbose);
        let draws = !quiet && io::stderr().is_terminal();
        Self { quiet, verbose, draws, start: Instant::now(), stage: Arc::default() }
    }

    /// Lets the job report here. A bar would garble a result that streams to the same terminal.
    pub(crate) fn watch(&self, job: Job, streams_to_terminal: bool) -> Job {
        let [progress, warning, method] = [(); 3].map(|()| self.clone());
        let job = job
            .on_method(move |name| method.detail(format_args!("method: {name}")))
            .on_warning(move |text| warning.warn(text));
        if !self.draws && !self.verbose {
            return job;
        }
        job.on_progress(move |report| progress.stream(report, streams_to_terminal))
    }

    /// Lets a computation that is not a job report here.
    pub(crate) fn control(&self) -> Control {
        self.streaming_control(false)
    }

    /// The same for one that writes its result while it lifts it.
    pub(crate) fn streaming_control(&self, streams_to_terminal: bool) -> Control {
        if !self.draws && !self.verbose {
            return Control::new();
        }
        let reporter = self.clone();
        Control::new().on_progress(move |report| reporter.stream(report, streams_to_terminal))
    }

    pub(crate) fn detail(&self, text: Arguments<'_>) {
        if self.verbose {
            self.say(text);
        }
    }

    /// Puts this in the place of the stage's name, if its bar is drawn.
    pub(crate) fn label(&self, text: Arguments<'_>) {
        if let Some(bar) = self.stage().as_ref().and_then(|stage| stage.bar.as_ref()) {
            bar.set_message(text.to_string());
        }
    }

    /// A line that is rewritten as work of unknown length goes on.
    pub(crate) fn counter(&self) -> ProgressBar {
        let style = ProgressStyle::with_template("{pos} curves in {elapsed}");
        let bar = if self.draws { ProgressBar::no_length() } else { ProgressBar::hidden() };
        bar.with_style(style.expect("the template is well formed"))
    }

    pub(crate) fn warn(&self, text: &str) {
        if !self.quiet {
            self.say(format_args!("warning: {text}"));
        }
    }

    /// Clears the bar, and reports the time of the stage.
    pub(crate) fn end_stage(&self) {
        let Some(Stage { name, start, bar }) = self.stage().take() else { return };
        bar.inspect(|bar| bar.finish_and_clear());
        self.detail(format_args!("stage {name}: {:.4} s", start.elapsed().as_secs_f64()));
    }

    fn stream(&self, report: Progress, to_terminal: bool) {
        let writes = report.stage == "lifting" || report.done == report.total;
        self.progress(report, !(to_terminal && writes));
    }

    fn progress(&self, Progress { stage: name, done, total, .. }: Progress, visible: bool) {
        if done == 0 {
            self.end_stage();
        }
        let mut stage = self.stage();
        let stage = stage.get_or_insert_with(|| Stage { name, start: Instant::now(), bar: None });
        if !visible {
            stage.bar.take().inspect(|bar| bar.finish_and_clear());
        } else if self.draws && self.start.elapsed() > PATIENCE {
            stage.bar.get_or_insert_with(|| bar(name, done, total)).set_position(done);
        }
    }

    fn say(&self, text: Arguments<'_>) {
        // A closed standard error is no reason to stop a computation.
        let write = || drop(writeln!(io::stderr(), "{text}"));
        match self.stage().as_ref().and_then(|stage| stage.bar.as_ref()) {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn stage(&self) -> MutexGuard<'_, Option<Stage>> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn bar(name: &'static str, done: u64, total: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:22} {wide_bar} {percent:>3}%  {eta} left");
    let bar = ProgressBar::new(total).with_message(name).with_position(done);
    bar.set_style(style.expect("the template is well formed"));
    bar.reset_eta();
    bar
}
