//! Timing whole processes.

use std::{
    io::{self, Read},
    process::{Command, ExitStatus, Stdio},
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use super::Bench;
use crate::{
    Result,
    shell::{command, digest},
};

/// The least of as many timings as begin within `budget` seconds: at least one, at most thirty.
pub(super) fn best_of(budget: f64, mut once: impl FnMut() -> Result<f64>) -> Result<f64> {
    let (start, mut best) = (Instant::now(), f64::INFINITY);
    for _ in 0..30 {
        best = best.min(once()?);
        if start.elapsed().as_secs_f64() > budget {
            break;
        }
    }
    Ok(best)
}

/// The seconds that a process takes, with its output thrown away.
pub(super) fn seconds(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    let status = command.stdout(Stdio::null()).status()?;
    status
        .success()
        .then(|| start.elapsed().as_secs_f64())
        .ok_or(format!("{command:?}: {status}").into())
}

/// A process that ended by itself.
pub(crate) struct Ended {
    pub(crate) status: ExitStatus,
    /// Its standard error.
    pub(crate) messages: String,
    pub(crate) seconds: f64,
}

/// Runs a process, and kills it after so many seconds.
pub(crate) fn within(limit: f64, command: &mut Command) -> Result<Option<Ended>> {
    let start = Instant::now();
    let mut child = command.stderr(Stdio::piped()).spawn()?;
    let (pipe, (sender, closed)) = (child.stderr.take().ok_or("no pipe")?, mpsc::channel());
    thread::spawn(move || sender.send(io::read_to_string(pipe)));
    let Ok(messages) = closed.recv_timeout(Duration::from_secs_f64(limit)) else {
        child.kill()?;
        child.wait()?;
        return Ok(None);
    };
    let status = child.wait()?;
    Ok(Some(Ended { status, messages: messages?, seconds: start.elapsed().as_secs_f64() }))
}

/// The process under GNU time, if that is there.
fn under_time(plain: Command) -> Command {
    if !command("time", "-f %M true").output().is_ok_and(|output| output.status.success()) {
        return plain;
    }
    let mut process = command("time", "-f %M");
    process.arg(plain.get_program()).args(plain.get_args());
    process
}

fn peak_memory(report: &str) -> Option<u64> {
    report.trim().parse::<u64>().ok().map(|kilobytes| kilobytes << 10)
}

/// One run whose output is hashed.
pub(super) struct Hashed {
    pub(super) digest: String,
    pub(super) bytes: u64,
    pub(super) peak_memory: Option<u64>,
}

impl Bench {
    pub(super) fn modpoly(&self, arguments: &str, threads: usize) -> Command {
        command(&self.binary, &format!("{arguments} --quiet --threads {threads}"))
    }

    pub(super) fn time(&self, arguments: &str, threads: usize, budget: f64) -> Result<f64> {
        best_of(budget, || seconds(&mut self.modpoly(arguments, threads)))
    }

    /// The lines `name: value` of `--verbose`.
    pub(super) fn details(&self, arguments: &str) -> Result<Vec<(String, String)>> {
        let output = self.modpoly(arguments, 1).arg("--verbose").stdout(Stdio::null()).output()?;
        let report = String::from_utf8(output.stderr)?;
        if !output.status.success() {
            return Err(report.into());
        }
        let pairs = report.lines().filter_map(|line| line.split_once(": "));
        Ok(pairs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
    }

    pub(super) fn detail(&self, arguments: &str, name: &str) -> Result<String> {
        let found = self.details(arguments)?.into_iter().find(|pair| pair.0 == name);
        Ok(found.ok_or(format!("{arguments} reports no {name}"))?.1)
    }

    /// Runs on one thread under GNU time, if it is there, and hands the output to `read`.
    pub(super) fn watched<T>(
        &self,
        arguments: &str,
        read: impl FnOnce(&mut dyn Read) -> Result<T>,
    ) -> Result<(T, f64, Option<u64>)> {
        self.watched_on(1, arguments, read)
    }

    pub(super) fn watched_on<T>(
        &self,
        threads: usize,
        arguments: &str,
        read: impl FnOnce(&mut dyn Read) -> Result<T>,
    ) -> Result<(T, f64, Option<u64>)> {
        let mut process = under_time(self.modpoly(arguments, threads));
        let start = Instant::now();
        let mut child = process.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let result = read(child.stdout.as_mut().ok_or("no pipe")?)?;
        let output = child.wait_with_output()?;
        let report = String::from_utf8(output.stderr)?;
        if !output.status.success() {
            return Err(report.into());
        }
        Ok((result, start.elapsed().as_secs_f64(), peak_memory(&report)))
    }

    /// The seconds and the peak memory of one run whose output is thrown away.
    pub(super) fn silent(&self, arguments: &str) -> Result<(f64, Option<u64>)> {
        let mut process = under_time(self.modpoly(arguments, 1));
        let start = Instant::now();
        let output = process.stdout(Stdio::null()).output()?;
        let (seconds, report) = (start.elapsed().as_secs_f64(), String::from_utf8(output.stderr)?);
        if output.status.success() {
            Ok((seconds, peak_memory(&report)))
        } else {
            Err(report.into())
        }
    }

    pub(super) fn hashed(&self, arguments: &str) -> Result<Hashed> {
        let ((digest, bytes), _, peak_memory) = self.watched(arguments, |output| digest(output))?;
        Ok(Hashed { digest, bytes, peak_memory })
    }
}

#[cfg(unix)]
#[test]
fn a_stall_is_stopped_and_a_refusal_is_heard() {
    assert!(within(0.05, &mut command("sleep", "60")).unwrap().is_none());
    let ended = within(60.0, command("sh", "-c").arg("echo no >&2; exit 2")).unwrap().unwrap();
    assert_eq!((ended.status.code(), ended.messages.as_str()), (Some(2), "no\n"));
}
