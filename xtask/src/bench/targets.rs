//! The jobs that have a target, and where their time goes.

use std::fs::File;

use super::{
    Bench, Report,
    measure::{best_of, seconds},
    table::{Table, beside, duration, megabytes, target, verdict},
};
use crate::{Result, shell::Run};

/// Seconds within which repeated runs of one job begin, ours and PARI's alike.
const BUDGET: f64 = 6.0;
const QUICK_BUDGET: f64 = 1.0;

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

/// Stands in for the values at level 211 in the quick run.
const SMALL_VALUE: Row = (
    "Φ_101(j, Y) mod 2^255−19",
    "eval 101 --mod 2^255-19 --at 123456789^7",
    "polmodular(101, 0, Mod(123456789^7, 2^255-19))",
    1.0,
    None,
);

/// Jobs on which PARI would take too long.
const UNRIVALLED: [(&str, &str); 3] = [
    ("Φ_1009 over Z", "compute 1009"),
    ("Φ_503 mod 2^255−19", "compute 503 --mod 2^255-19"),
    ("Φ_2003(j, Y) mod 2^255−19", "eval 2003 --mod 2^255-19 --at 123456789^7"),
];

fn rows(is_quick: bool) -> Vec<Row> {
    let first = if is_quick { &[ROWS[0], ROWS[1], SMALL_VALUE][..] } else { &ROWS };
    [first, &PAPER_ROWS].concat()
}

fn compare(bench: &Bench, rows: &[Row]) -> Result<Table> {
    let header = ["job", "ours", "rival", "ratio", "two threads", "peak memory", "must", "aim"];
    let mut table = Table::new(&header);
    for &(name, arguments, expression, must, aim) in rows {
        let least = if bench.is_quick { QUICK_BUDGET } else { BUDGET };
        let budget = least.max(3.0 * seconds(&mut bench.modpoly(arguments, 1))?);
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
        let mut row = vec![name.to_owned()];
        row.extend(beside(ours, theirs.map(|theirs| ("PARI", theirs))));
        row.extend([format!("{:.2}×", ours / parallel), megabytes(bench.silent(arguments)?.1)]);
        row.extend([must].into_iter().chain(aim).map(|goal| target(goal * scale, ours, theirs)));
        table.announce(row, true);
    }
    Ok(table)
}

pub(super) fn beside_pari(bench: &Bench) -> Result<Report> {
    Ok(compare(bench, &rows(bench.is_quick))?.into())
}

pub(super) fn long_rows(bench: &Bench) -> Result<Report> {
    let mut table = compare(bench, &[LONG_ROW])?;
    for (name, arguments) in UNRIVALLED {
        let mut memory = None;
        let time = best_of(BUDGET, || {
            let (seconds, peak) = bench.silent(arguments)?;
            memory = peak;
            Ok(seconds)
        })?;
        let row = [name, &duration(time), "", "", "", &megabytes(memory)];
        table.announce(row.map(str::to_owned).into(), true);
    }
    Ok(table.into())
}

pub(super) fn instruction_sets(bench: &Bench) -> Result<Report> {
    let all = if bench.instruction_set == "neon" { "neon scalar" } else { "avx512 avx2 scalar" };
    let sets = all.split(' ').skip_while(|set| *set != bench.instruction_set);
    let row = |&(name, arguments, ..): &Row| {
        let time = |set| {
            best_of(if bench.is_quick { 0.3 } else { 2.0 }, || {
                seconds(bench.modpoly(arguments, 1).env("MODPOLY_SIMD", set))
            })
            .map(duration)
        };
        [Ok(name.to_owned())].into_iter().chain(sets.clone().map(time)).collect::<Result<_>>()
    };
    let header: Vec<_> = ["job"].into_iter().chain(sets.clone()).collect();
    Ok(Table::of(&header, rows(false).iter().map(row).collect::<Result<Vec<_>>>()?).into())
}

pub(super) fn stages(bench: &Bench) -> Result<Report> {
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
    let long = (!bench.is_quick).then_some(&LONG_ROW);
    let rows = ROWS[..2].iter().chain(long).chain(&ROWS[2..]);
    let table =
        Table::of(&[&["job"][..], &STAGES].concat(), rows.map(row).collect::<Result<Vec<_>>>()?);
    Ok(Report::from(table)
        .and("The stages are those of docs/descent.md; `lifting` includes the decimal output."))
}

pub(super) fn others(bench: &Bench) -> Result<Report> {
    let is_composite = |level: &u32| (2..*level).any(|divisor| level.is_multiple_of(divisor));
    let mut slowest = (0.0, String::new());
    for arguments in (4..=60).filter(is_composite).map(|level| format!("compute {level}")) {
        let time = bench.time(&arguments, 1, 0.0)?;
        if time > slowest.0 {
            slowest = (time, arguments);
        }
    }
    let weber = bench.time("compute 1009 --invariant weber", 1, 2.0)?;
    // The arguments, a remark, a limit, and whether the page has the row.
    let rows = [
        ("eval 1009 --mod 2^255-19 --at 123456789^7", "", Some(3.0 * weber), true),
        (&slowest.1, ", the slowest composite level up to 60", Some(10.0), false),
        ("compute 100", "", None, true),
        ("canonical 197", "", Some(10.0 * bench.time("compute 197", 1, 2.0)?), true),
        ("graph 2 --mod 10000019 --format json", "", Some(60.0), true),
        ("count --mod 2^128-159 --curve -3,5", "", Some(30.0), false),
        ("hilbert -1000003", "", None, false),
    ];
    let mut table = Table::new(&["job", "ours", "at most"]);
    for (arguments, remark, limit, is_chosen) in rows {
        let time = bench.time(arguments, 1, 2.0)?;
        let mut row = vec![format!("`{arguments}`{remark}"), duration(time)];
        row.extend(limit.map(|limit| format!("{} {}", duration(limit), verdict(time <= limit))));
        table.add(row, is_chosen);
    }
    Ok(table.into())
}

#[test]
fn the_page_has_these_jobs() {
    super::page::tests::assert_published("pari", rows(false).iter().map(|row| row.0.to_owned()));
}
