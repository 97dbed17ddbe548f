//! Our times beside those of the released commit, built in the same run.

use std::{env, path::PathBuf};

use super::{
    Bench, Report,
    measure::best_of,
    scaling::exponent,
    table::{Table, duration, megabytes, rounded, target, verdict},
};
use crate::{
    Result,
    semver::RELEASE,
    shell::{Run, cargo, command, target_directory},
};

/// A job's name, its arguments, a cap on the instruction set, and the ratios that must be reached and are
/// aimed at. The first three, with level 101, also give the exponent.
const ROWS: [(&str, &str, &str, [f64; 2]); 6] = [
    ("Φ_211 over Z", "compute 211", "", [1.3, 2.0]),
    ("Φ_503 over Z", "compute 503", "", [1.3, 2.0]),
    ("Φ_1009 over Z", "compute 1009", "", [1.7, 3.0]),
    ("Φ_211 over Z, AVX2 alone", "compute 211", "avx2", [1.3, 2.0]),
    ("Φ_503 mod 2^255−19", "compute 503 --mod 2^255-19", "", [1.1, 2.0]),
    ("Φ_2003(j, Y) mod 2^255−19", "eval 2003 --mod 2^255-19 --at 123456789^7", "", [1.1, 2.0]),
];

/// Seconds within which repeated runs of one job begin.
const BUDGET: f64 = 10.0;

fn released_binary() -> Result<PathBuf> {
    let checkout = target_directory()?.join("released");
    if !checkout.exists() {
        command("git", "clone --quiet --no-checkout .").arg(&checkout).run()?;
    }
    command("git", &format!("checkout --quiet {RELEASE}")).current_dir(&checkout).run()?;
    cargo("build --release --target-dir target").current_dir(&checkout).run()?;
    Ok(checkout.join("target/release/modpoly").with_extension(env::consts::EXE_EXTENSION))
}

pub(super) fn section(bench: &Bench) -> Result<Report> {
    let released = Bench { binary: released_binary()?, ..Bench::default() };
    let (mut rows, mut points) = (Vec::new(), vec![(101.0, bench.time("compute 101", 1, 1.0)?)]);
    for (name, arguments, cap, goals) in ROWS {
        // The two take turns, since the machine's speed drifts.
        let (mut theirs, mut memory) = (f64::INFINITY, [None; 2]);
        let ours = best_of(BUDGET, || {
            let (before, now) = (released.silent(arguments, cap)?, bench.silent(arguments, cap)?);
            (theirs, memory) = (theirs.min(before.0), [now.1, before.1]);
            Ok(now.0)
        })?;
        let ratio = theirs / ours;
        let mut row =
            vec![name.to_owned(), duration(ours), duration(theirs), format!("{}×", rounded(ratio))];
        row.extend(goals.map(|goal| target(goal, ours, Some(theirs))));
        row.extend(memory.map(megabytes));
        rows.push(row);
        points.extend(
            arguments["compute".len()..]
                .trim()
                .parse()
                .ok()
                .filter(|_| cap.is_empty())
                .map(|l| (l, ours)),
        );
    }
    let (exponent, header) = (
        exponent(&points),
        ["job", "now", "released", "ratio", "must", "aim", "memory now", "released"],
    );
    Ok(Report::from(Table::of(&header, rows)).and(format!(
        "From level 101 to 1009 the time grows as ℓ^{exponent:.2} (must 3.4 {}, aim 3.2 {}).",
        verdict(exponent <= 3.4),
        verdict(exponent <= 3.2)
    )))
}
