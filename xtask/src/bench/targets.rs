//! The jobs that have a target, and where their time goes.

use std::fs::File;

use super::{
    Bench, duration,
    measure::{best_of, seconds},
    megabytes, rounded, table, verdict,
};
use crate::{Result, shell::Run};

/// Seconds within which repeated runs of one job begin, ours and PARI's alike.
const BUDGET: f64 = 6.0;

/// A job's name, our arguments, PARI's expression, and the ratios that must be reached and are aimed at.
type Row = (&'static str, &'static str, &'static str, f64, Option<f64>);

const VALUE: &str = "polmodular(211, 0, Mod(123456789^7, 2^255-19))";
const ROWS: [Row; 6] = [
    ("Φ_101 over Z", "compute 101", "polmodular(101)", 30.0, Some(100.0)),
    ("Φ_211 over Z", "compute 211", "polmodular(211)", 30.0, Some(100.0)),
    (
        "Φ_211 mod 2^61−1",
        "compute 211 --mod 2^61-1",
        "polmodular(211) * Mod(1, 2^61-1)",
        150.0,
        Some(1000.0),
    ),
    (
        "Φ_211 mod 2^255−19",
        "compute 211 --mod 2^255-19",
        "polmodular(211) * Mod(1, 2^255-19)",
        50.0,
        Some(300.0),
    ),
    (
        "Φ_211(j, Y) mod 2^255−19",
        "eval 211 --mod 2^255-19 --at 123456789^7",
        VALUE,
        200.0,
        Some(2000.0),
    ),
    (
        "Weber, level 1009, over Z",
        "compute 1009 --invariant weber",
        "polmodular(1009, 1)",
        25.0,
        Some(100.0),
    ),
];
const PAPER_ROWS: [Row; 2] = [
    ("Φ_101 over Z, `crt`", "compute 101 --method crt", "polmodular(101)", 2.0, None),
    (
        "Φ_101 mod 1000003, `direct`",
        "compute 101 --mod 1000003 --method direct",
        "polmodular(101) * Mod(1, 1000003)",
        1.0,
        None,
    ),
];
const LONG_ROW: Row = ("Φ_503 over Z", "compute 503", "polmodular(503)", 30.0, Some(100.0));

fn compare(bench: &Bench, rows: &[Row]) -> Result<String> {
    let header = ["job", "ours", "PARI", "ratio", "must", "aim", "two threads", "peak memory"];
    let row = |&(name, arguments, expression, must, aim): &Row| -> Result<Vec<String>> {
        let budget = BUDGET.max(3.0 * seconds(&mut bench.modpoly(arguments, 1))?);
        let (ours, parallel) =
            (bench.time(arguments, 1, budget)?, bench.time(arguments, 2, budget)?);
        let theirs = bench.pari.as_ref().map(|pari| {
            let answer = tempfile::NamedTempFile::new()?;
            let format = if arguments.starts_with("eval") { "poly" } else { "gp" };
            bench
                .modpoly(arguments, 1)
                .args(["--format", format])
                .stdout(File::create(&answer)?)
                .text()?;
            pari.time(expression, budget, Some(answer.path()))
        });
        let theirs = theirs.transpose()?;
        // The targets of `descent` are halved on a CPU without IFMA.
        let scale = if aim.is_some() && bench.instruction_set != "avx512" { 0.5 } else { 1.0 };
        let target = |ratio: f64| match theirs {
            Some(theirs) => {
                format!("{}× {}", ratio * scale, verdict(theirs / ours >= ratio * scale))
            }
            None => format!("{}×", ratio * scale),
        };
        Ok(vec![
            name.to_owned(),
            duration(ours),
            theirs.map_or("no `gp`".to_owned(), duration),
            theirs.map_or(String::new(), |theirs| format!("{}×", rounded(theirs / ours))),
            target(must),
            aim.map_or(String::new(), target),
            format!("{:.2}×", ours / parallel),
            megabytes(bench.hashed(arguments)?.peak_memory),
        ])
    };
    Ok(table(&header, rows.iter().map(row).collect::<Result<Vec<_>>>()?))
}

pub(super) fn beside_pari(bench: &Bench) -> Result<String> {
    compare(bench, &[&ROWS[..], &PAPER_ROWS].concat())
}

pub(super) fn long_rows(bench: &Bench) -> Result<String> {
    compare(bench, &[LONG_ROW])
}

pub(super) fn instruction_sets(bench: &Bench) -> Result<String> {
    let sets =
        ["avx512", "avx2", "scalar"].into_iter().skip_while(|set| *set != bench.instruction_set);
    let row = |&(name, arguments, ..): &Row| {
        let time = |set| {
            best_of(2.0, || seconds(bench.modpoly(arguments, 1).env("MODPOLY_SIMD", set)))
                .map(duration)
        };
        [Ok(name.to_owned())].into_iter().chain(sets.clone().map(time)).collect::<Result<_>>()
    };
    let header: Vec<_> = ["job"].into_iter().chain(sets.clone()).collect();
    Ok(table(&header, ROWS.iter().chain(&PAPER_ROWS).map(row).collect::<Result<Vec<_>>>()?))
}

pub(super) fn stages(bench: &Bench) -> Result<String> {
    const STAGES: [&str; 6] = ["weber", "gamma2", "j", "norms", "checking", "lifting"];
    /// How the names end that `--verbose` gives to the stages of each column.
    const NAMES: [&[&str]; 6] = [
        &["step 1 of 3", "computing mod primes", "preparing to evaluate"],
        &["step 2 of 3"],
        &["step 3 of 3"],
        &["evaluating", "evaluating mod primes"],
        &["checking"],
        &["lifting"],
    ];
    let row = |&(name, arguments, ..): &Row| -> Result<Vec<String>> {
        let mut times = [0.0; STAGES.len()];
        for (label, value) in bench.details(arguments)? {
            let is_named = |names: &&[&str]| names.iter().any(|name| label.ends_with(name));
            if let Some(index) = NAMES.iter().position(is_named) {
                times[index] += value.trim_end_matches(" s").parse::<f64>()?;
            }
        }
        let total: f64 = times.iter().sum();
        let share = |time: f64| {
            if time > 0.0 { format!("{:.0}%", 100.0 * time / total) } else { String::new() }
        };
        Ok([name.to_owned()].into_iter().chain(times.map(share)).collect())
    };
    let rows = ROWS[..2].iter().chain([&LONG_ROW]).chain(&ROWS[2..]);
    Ok(table(&[&["job"][..], &STAGES].concat(), rows.map(row).collect::<Result<Vec<_>>>()?))
}

pub(super) fn others(bench: &Bench) -> Result<String> {
    let is_composite = |level: &u32| (2..*level).any(|divisor| level.is_multiple_of(divisor));
    let mut slowest = (0.0, String::new());
    for arguments in (4..=60).filter(is_composite).map(|level| format!("compute {level}")) {
        let time = bench.time(&arguments, 1, 0.0)?;
        if time > slowest.0 {
            slowest = (time, arguments);
        }
    }
    let weber = bench.time("compute 1009 --invariant weber", 1, 2.0)?;
    let row = |(arguments, note, limit): (&str, &str, Option<f64>)| -> Result<Vec<String>> {
        let time = bench.time(arguments, 1, 2.0)?;
        let target = limit.map(|limit| format!("{} {}", duration(limit), verdict(time <= limit)));
        Ok(vec![format!("`{arguments}`{note}"), duration(time), target.unwrap_or_default()])
    };
    let rows = [
        (
            "eval 1009 --mod 2^255-19 --at 123456789^7",
            ", in thrice the time of Weber's polynomial",
            Some(3.0 * weber),
        ),
        (&slowest.1, ", the slowest composite level up to 60", Some(10.0)),
        ("compute 100", "", None),
        ("graph 2 --mod 10000019 --format json", "", Some(60.0)),
        ("count --mod 2^128-159 --curve -3,5", "", Some(30.0)),
        ("hilbert -1000003", "", None),
    ];
    Ok(table(&["job", "time", "at most"], rows.into_iter().map(row).collect::<Result<Vec<_>>>()?))
}
