//! Our times beside those of the newest released commit, built in the same run.

use std::env;

use super::{
    Bench, Report,
    counting::{self, Field},
    table::{Table, duration, megabytes, rounded, target},
};
use crate::{
    Result,
    semver::NEWEST_RELEASE,
    shell::{Run, cargo, command, target_directory},
};

enum Work {
    /// The arguments of the command.
    Command(&'static str),
    /// Ten counts, each a whole process.
    Counts(Field),
    /// Ten counts that are too quick for that, each a library call.
    Calls(Field),
}

use Work::{Calls, Command, Counts};

/// A job's name, the job, and the ratios that must be reached and are aimed at.
const ROWS: [(&str, Work, [f64; 2]); 13] = [
    ("count, 64 bits", Calls(Field::prime("2^64-59", 64)), [2.0, 4.0]),
    ("count, 128 bits", Calls(Field::prime("2^128-159", 128)), [2.0, 4.0]),
    ("count, 256 bits", Counts(Field::prime("2^256-189", 256)), [1.5, 2.5]),
    ("count, 384 bits", Counts(Field::prime("2^384-317", 384)), [1.5, 2.5]),
    ("count, 521 bits", Counts(Field::prime("2^521-1", 521)), [1.5, 2.5]),
    (
        "count, F_p², p of 127 bits",
        Counts(Field::prime("2^127-1", 127).extended("t^2+1", 2)),
        [2.0, 4.0],
    ),
    (
        "search, 256 bits",
        Command("search --mod 2^256-189 --a4 -3 --twist --from 152700"),
        [1.5, 3.0],
    ),
    ("Φ_211 over Z", Command("compute 211"), [1.25, 2.0]),
    ("Φ_503 over Z", Command("compute 503"), [1.25, 2.0]),
    ("Φ_1009 over Z", Command("compute 1009"), [1.25, 2.0]),
    ("Φ_211 mod 2^255−19", Command("compute 211 --mod 2^255-19"), [1.25, 2.0]),
    ("Φ_211(j, Y) mod 2^255−19", Command("eval 211 --mod 2^255-19 --at 123456789^7"), [1.25, 2.0]),
    (
        "Φ_2003(j, Y) mod 2^255−19",
        Command("eval 2003 --mod 2^255-19 --at 123456789^7"),
        [1.25, 2.0],
    ),
];

const CURVES: usize = 10;

/// Each figure is the median of so many runs.
const RUNS: usize = 5;

pub(super) fn released() -> Result<Bench> {
    let checkout = target_directory()?.join("released");
    if !checkout.exists() {
        command("git", "clone --quiet --no-checkout .").arg(&checkout).run()?;
    }
    command("git", &format!("checkout --quiet {NEWEST_RELEASE}")).current_dir(&checkout).run()?;
    cargo("build --release --target-dir target -p modpoly-cli -p ec-count --bins --example timed_count")
        .current_dir(&checkout)
        .run()?;
    let built = checkout.join("target/release");
    let binary = built.join("modpoly").with_extension(env::consts::EXE_EXTENSION);
    Ok(Bench { binary, timers: Some(built.join("examples")), ..Bench::default() })
}

/// The seconds and the peak memory of each side. The two take turns, since the machine's speed drifts.
fn run(sides: [&Bench; 2], work: &Work) -> Result<[(f64, Option<u64>); 2]> {
    let (mut totals, turns) =
        ([(0.0, None); 2], if matches!(work, Command(_)) { 1 } else { CURVES });
    for number in 0..turns {
        for (side, total) in sides.iter().zip(&mut totals) {
            let (seconds, memory) = match work {
                Command(arguments) => side.silent(arguments)?,
                Calls(field) if sides[0].timers.is_some() => {
                    (counting::timed_count(side, field, &field.curve(number)?)?.1, None)
                }
                Counts(field) | Calls(field) => {
                    side.silent(&format!("count {}", field.options(&field.curve(number)?)))?
                }
            };
            *total = (total.0 + seconds / turns as f64, total.1.max(memory));
        }
    }
    Ok(totals)
}

/// The seconds and the peak memory of the run in the middle.
pub(super) fn median(mut runs: Vec<(f64, Option<u64>)>) -> (f64, Option<u64>) {
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    runs[runs.len() / 2]
}

pub(super) fn section(bench: &Bench) -> Result<Report> {
    let released = released()?;
    let mut table =
        Table::new(&["job", "now", "released", "ratio", "must", "aim", "memory now", "released"]);
    for (name, work, goals) in &ROWS {
        let runs = (0..RUNS).map(|_| run([bench, &released], work)).collect::<Result<Vec<_>>>()?;
        let [ours, theirs] = [0, 1].map(|side| median(runs.iter().map(|run| run[side]).collect()));
        let ratio = format!("{}×", rounded(theirs.0 / ours.0));
        let mut row = vec![name.to_string(), duration(ours.0), duration(theirs.0), ratio];
        row.extend(goals.map(|goal| target(goal, ours.0, Some(theirs.0))));
        let is_call = matches!(work, Calls(_)) && bench.timers.is_some();
        row.extend(
            [ours.1, theirs.1].map(|peak| if is_call { String::new() } else { megabytes(peak) }),
        );
        table.announce(row, true);
    }
    Ok(table.into())
}
