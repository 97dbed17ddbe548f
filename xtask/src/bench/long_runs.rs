//! The share of a run that shards, and what follows for levels beyond reach here.

use super::{
    Bench, Report,
    measure::seconds,
    scaling::exponent,
    table::{Table, duration, megabytes, rounded},
};
use crate::Result;

/// An invariant, two levels to measure, and one to estimate.
const RUNS: [(&str, [u32; 2], u32); 2] =
    [("j", [503, 1009], 5003), ("weber", [4001, 8009], 100_003)];

pub(super) fn shards(bench: &Bench) -> Result<Report> {
    let header = [
        "over Z",
        "shards and lift",
        "merge",
        "share that shards",
        "text",
        "peak memory of the merge",
    ];
    let (mut table, mut digests) = (Table::new(&header), String::new());
    for (invariant, levels, far) in RUNS {
        let row = |name: String, [shards, merge, bytes]: [f64; 3], memory| {
            let share = format!("{:.0}%", 100.0 * shards / (shards + merge));
            vec![
                name,
                duration(shards),
                duration(merge),
                share,
                format!("{} GB", rounded(bytes / 1e9)),
                memory,
            ]
        };
        let mut measured = Vec::new();
        for level in levels {
            let directory = tempfile::tempdir()?;
            let job = format!(
                "compute {level} --invariant {invariant} --workdir {}",
                directory.path().display()
            );
            let shards = seconds(bench.modpoly(&job, 1).args(["--shard", "0/1"]))?
                + seconds(bench.modpoly(&job, 1).args(["--lift", "0/1"]))?;
            // Hashing is slower than the merge, so the time comes from a run of its own.
            let merge = seconds(&mut bench.modpoly(&job, 1))?;
            let hashed = bench.hashed(&job)?;
            let figures = [shards, merge, hashed.bytes as f64];
            table.push(row(
                format!("{invariant}, level {level}"),
                figures,
                megabytes(hashed.peak_memory),
            ));
            measured.push((f64::from(level), figures));
            if (invariant, level) == ("j", 1009) {
                digests = format!("The SHA-256 of Φ_1009 is `{}`.", hashed.digest);
            }
        }
        let estimate = std::array::from_fn(|column| {
            let points: Vec<_> =
                measured.iter().map(|(level, figures)| (*level, figures[column])).collect();
            points[1].1 * (f64::from(far) / points[1].0).powf(exponent(&points))
        });
        table.add(
            row(format!("{invariant}, level {far}: estimate"), estimate, String::new()),
            false,
        );
    }
    Ok(Report::from(table).and(digests))
}
