//! One input: drawn, run on both sides, and judged.

use std::{
    fs::{self, File},
    path::Path,
};

use tempfile::NamedTempFile;

use super::families::{Family, job};
use crate::{
    Result,
    bench::{
        measure::{Ended, within},
        pari,
    },
    shell::{command, digest},
};

/// Seconds after which either side is stopped.
pub(super) const LIMIT: f64 = 10.0;

/// Our run is repeated, up to twenty times in all, until so many seconds are spent, as PARI's call is.
const REPEAT_WITHIN: f64 = 0.1;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Verdict {
    Same,
    /// A wrong answer, an unexpected refusal, a crash, or a fault of the sweep itself.
    Failed(String),
    /// One side has no answer.
    Uncompared(String),
}

pub(super) struct Case {
    pub(super) family: &'static str,
    pub(super) arguments: String,
    pub(super) verdict: Verdict,
    /// Seconds without the start of the process, and infinite for a run that was stopped.
    pub(super) ours: f64,
    /// Likewise, and absent if PARI ended with an error.
    pub(super) theirs: Option<f64>,
}

/// A job with nothing to do.
const IDLE: &str = "count --mod 5 --curve 1,1";

pub(super) struct Runner<'a> {
    binary: &'a Path,
}

impl<'a> Runner<'a> {
    pub(super) fn new(binary: &'a Path) -> Result<Self> {
        let (runner, answer) = (Self { binary }, NamedTempFile::new()?);
        let works = runner.once(IDLE, answer.path())?.is_some_and(|ended| ended.status.success());
        if works { Ok(runner) } else { Err(format!("{} does not work", binary.display()).into()) }
    }

    pub(super) fn case(
        &self,
        &(family, _, draw): &Family,
        seed: u64,
        index: usize,
    ) -> Result<Case> {
        let state = random_state(seed, family, index)?;
        let script =
            format!("{}setrand({state}); print(eval({draw:?}));\n", include_str!("draw.gp"));
        let (arguments, complaint) = gp(&script)?;
        if job(&arguments) != job(family) {
            let verdict = Verdict::Failed(format!("gp cannot draw case {index}: {complaint}"));
            return Ok(Case { family, arguments, verdict, ours: 0.0, theirs: None });
        }

        let answer = NamedTempFile::new()?;
        let ended = self.ours(&arguments, answer.path())?;
        let lines = match &ended {
            Some(ended) if ended.status.success() => format!("readstr({:?})", answer.path()),
            _ => "0".to_owned(),
        };
        let (printed, complaint) = gp(&format!(
            "{}read_command({arguments:?}); judge({job}_rival, {job}_agrees, {lines}, {LIMIT});\n",
            include_str!("rival.gp"),
            job = job(family)
        ))?;
        let exit = ended.as_ref().map(|ended| (ended.status.code(), ended.messages.trim()));
        let (verdict, theirs) = judge(exit, &printed, &complaint);
        let ours = ended.map_or(f64::INFINITY, |ended| ended.seconds);
        Ok(Case { family, arguments, verdict, ours, theirs })
    }

    fn once(&self, arguments: &str, answer: &Path) -> Result<Option<Ended>> {
        let mut process = command(self.binary, &format!("{arguments} --quiet --threads 1"));
        within(LIMIT, process.stdout(File::create(answer)?))
    }

    /// The best of our runs less the best of as many idle ones, or nothing if one was stopped. The two take
    /// turns, since the start of a process drifts by more than a small job takes.
    fn ours(&self, arguments: &str, answer: &Path) -> Result<Option<Ended>> {
        let (mut runs, mut best, mut start, mut spent) = (0, f64::INFINITY, f64::INFINITY, 0.0);
        loop {
            start = start.min(self.once(IDLE, answer)?.ok_or("an idle job stalls")?.seconds);
            let Some(ended) = self.once(arguments, answer)? else { return Ok(None) };
            (runs, best, spent) = (runs + 1, best.min(ended.seconds), spent + ended.seconds);
            if runs == 20 || spent > REPEAT_WITHIN || !ended.status.success() {
                return Ok(Some(Ended { seconds: (best - start).max(0.0), ..ended }));
            }
        }
    }
}

/// Each case has a stream of its own, so a new family leaves the others' inputs as they were.
fn random_state(seed: u64, family: &str, index: usize) -> Result<u64> {
    let (hash, _) = digest(format!("{seed} {family} {index}").as_bytes())?;
    Ok(u64::from_str_radix(&hash[..15], 16)? + 1)
}

/// What a script prints, and its complaints.
fn gp(script: &str) -> Result<(String, String)> {
    let (input, output) = (NamedTempFile::new()?, NamedTempFile::new()?);
    fs::write(&input, script)?;
    // The call has its own alarm. This limit is for drawing and for checking.
    let ended = within(3.0 * LIMIT, pari::gp().stdin(input.reopen()?).stdout(output.reopen()?))?;
    let complaint = ended.map_or(TOO_SLOW.to_owned(), |ended| ended.messages);
    Ok((fs::read_to_string(&output)?.trim().to_owned(), complaint.trim().to_owned()))
}

const TOO_SLOW: &str = "gp was stopped";

/// The verdict and PARI's seconds, from our status and message and from the line of `rival.gp`.
fn judge(
    exit: Option<(Option<i32>, &str)>,
    printed: &str,
    complaint: &str,
) -> (Verdict, Option<f64>) {
    let (word, rest) = printed.split_once(' ').unwrap_or((printed, ""));
    let theirs = if word == "stopped" { Some(f64::INFINITY) } else { rest.parse().ok() };
    let verdict = match (exit, word) {
        (None, _) => Verdict::Uncompared("we were stopped".to_owned()),
        (Some((Some(0 | 2), _)), "same") => Verdict::Same,
        (Some((Some(0), _)), "differs") => Verdict::Failed("PARI has another answer".to_owned()),
        (Some((Some(0), _)), "stopped") => Verdict::Uncompared("PARI was stopped".to_owned()),
        (Some((Some(0), _)), "error") => Verdict::Uncompared(format!("PARI ends with {rest}")),
        (Some((Some(0), _)), _) if complaint == TOO_SLOW => {
            Verdict::Uncompared("the check was stopped".to_owned())
        }
        (Some((Some(0), _)), _) => Verdict::Failed(format!("the check fails: {complaint}")),
        (Some((Some(2), message)), _) => Verdict::Failed(format!("refused: {message}")),
        (Some((_, message)), _) => Verdict::Failed(format!("crashed: {message}")),
    };
    (verdict, theirs)
}

#[test]
fn only_agreement_passes_and_only_a_missing_answer_is_excused() {
    let kind = |exit, printed| match judge(exit, printed, "syntax error").0 {
        Verdict::Same => "same",
        Verdict::Failed(_) => "failed",
        Verdict::Uncompared(_) => "uncompared",
    };
    let [answered, refused, crashed] = [Some(0), Some(2), None].map(|code| Some((code, "")));
    assert_eq!(judge(answered, "same 0.25", ""), (Verdict::Same, Some(0.25)));
    assert_eq!(judge(answered, "stopped", "").1, Some(f64::INFINITY));
    assert_eq!(kind(refused, "same 0.1"), "same");
    for (exit, printed) in [
        (answered, "differs 0.1"),
        (answered, ""),
        (refused, "differs 0.1"),
        (refused, "stopped"),
        (crashed, "same 0.1"),
    ] {
        assert_eq!(kind(exit, printed), "failed", "{exit:?} {printed}");
    }
    for (exit, printed) in [(None, "differs 0.1"), (answered, "stopped"), (answered, "error e_BUG")]
    {
        assert_eq!(kind(exit, printed), "uncompared", "{exit:?} {printed}");
    }
}

#[test]
fn a_stream_depends_on_the_seed_the_family_and_the_index() {
    let cases = [(1, "a", 0), (1, "a", 0), (2, "a", 0), (1, "b", 0), (1, "a", 1)];
    let states = cases.map(|(seed, family, index)| random_state(seed, family, index).unwrap());
    assert_eq!(states[0], states[1]);
    assert!(!states[2..].contains(&states[0]));
}
