//! The CM method and class polynomials at large discriminants, modulo primes of 256 bits.

use std::{fs, io};

use crate::{
    Result,
    bench::{
        Bench, Report,
        release::{median, released},
        table::{Table, duration, megabytes, rounded, target, verdict},
    },
    shell::{Run, command},
};

/// Each |D| with a k for which (3·2¹²⁶ + k)² + 4|D| is prime.
const PRIMES: [(u64, u64); 4] =
    [(10_000_019, 357), (116_799_691, 111), (2_557_415_807, 15), (10_028_144_961_139, 23)];

/// A job, its |D|, the ratios to the release that must be reached and are aimed at, and the most megabytes.
const ROWS: [(&str, u64, [f64; 2], u64); 7] = [
    (ANY, 10_000_019, [5.0, 20.0], 50),
    (ANY, 116_799_691, [5.0, 20.0], 50),
    (ANY, 2_557_415_807, [8.0, 40.0], 100),
    (WEBER, 100_000_007, [2.0, 8.0], 50),
    ("hilbert", 100_000_007, [2.0, 8.0], 50),
    (WEBER, 2_557_415_807, [3.0, 10.0], 150),
    ("hilbert", 2_557_415_807, [3.0, 10.0], 150),
];

const ANY: &str = "cm --any";
const WEBER: &str = "hilbert --invariant weber";

/// A job that takes so many seconds runs only once.
const LONG: f64 = 15.0;

fn arguments(job: &str, size: u64) -> String {
    let modulus = match PRIMES.iter().find(|entry| entry.0 == size) {
        Some((_, k)) => format!("(3*2^126+{k})^2+4*{size}"),
        None => "2^256-189".into(),
    };
    format!("{job} -{size} --mod {modulus}")
}

fn name(job: &str, size: u64) -> String {
    format!("`{job}`, D = −{size}")
}

/// If this is the text of a curve, `count` must confirm its order.
fn confirm(bench: &Bench, text: &str) -> Result {
    if let ["modulus", p, "curve", curve, "order", order] =
        text.split_whitespace().take(7).collect::<Vec<_>>()[..]
        && bench.modpoly(&format!("count --mod {p} --curve {curve}"), 1).text()?.trim() != order
    {
        return Err(format!("count does not confirm\n{text}").into());
    }
    Ok(())
}

/// What a job prints, and its seconds and peak memory: the median of five runs unless it is long.
fn measure(bench: &Bench, arguments: &str) -> Result<(String, (f64, Option<u64>))> {
    let (text, seconds, memory) =
        bench.watched(arguments, |output| Ok(io::read_to_string(output)?))?;
    confirm(bench, &text)?;
    let more = (1..if seconds < LONG { 5 } else { 1 }).map(|_| bench.silent(arguments));
    Ok((text, median(more.chain([Ok((seconds, memory))]).collect::<Result<_>>()?)))
}

pub(in crate::bench) fn section(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(&["job", "ours", "peak memory"]);
    for (job, size, ..) in ROWS {
        let (_, (seconds, memory)) = measure(bench, &arguments(job, size))?;
        table.announce(vec![name(job, size), duration(seconds), megabytes(memory)], true);
    }
    Ok(table.into())
}

/// It is long, so its time is that of the processor, which other work on the machine hardly changes.
pub(in crate::bench) fn record(bench: &Bench) -> Result<Report> {
    let (size, report) = (PRIMES[3].0, tempfile::NamedTempFile::new()?);
    let job = bench.modpoly(&arguments("cm", size), 2);
    let mut timed = command("time", "-f %U,%S,%M -o");
    let text = timed.arg(report.path()).arg(job.get_program()).args(job.get_args()).text()?;
    eprint!("{text}");
    confirm(bench, &text)?;
    let figures: Vec<f64> =
        fs::read_to_string(report)?.trim().split(',').flat_map(str::parse).collect();
    let [user, system, kilobytes] = figures[..] else { return Err("this needs GNU time".into()) };
    let row =
        vec![name("cm", size), duration(user + system), megabytes(Some((kilobytes as u64) << 10))];
    Ok(Table::of(&["job", "processor time, both threads together", "peak memory"], [row]).into())
}

pub(in crate::bench) fn beside_release(bench: &Bench) -> Result<Report> {
    let header =
        ["job", "now", "released", "ratio", "must", "aim", "memory", "at most", "released"];
    let (released, mut table) = (released()?, Table::new(&header));
    for (job, size, goals, most) in ROWS {
        let (ours, (now, memory)) = measure(bench, &arguments(job, size))?;
        let (theirs, (then, before)) =
            measure(&released, &arguments(&job.replace(" --any", ""), size))?;
        // Two curves need only have one order.
        if ours.lines().last() != theirs.lines().last() {
            return Err(format!("{} has changed", name(job, size)).into());
        }
        let ratio = format!("{}×", rounded(then / now));
        let mut row = vec![name(job, size), duration(now), duration(then), ratio];
        row.extend(goals.map(|goal| target(goal, now, Some(then))));
        let fits = memory.map_or("", |peak| verdict(peak <= most * 1_000_000));
        row.extend([megabytes(memory), format!("{most} MB {fits}"), megabytes(before)]);
        table.announce(row, true);
    }
    Ok(table.into())
}
