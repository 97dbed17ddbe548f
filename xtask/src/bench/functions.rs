//! The other modular functions beside PARI, and the canonical polynomial beside Φ.

use std::fs::File;

use super::{Bench, duration, rounded, table, verdict};
use crate::{Result, shell::Run};

/// Our names, with PARI's `inv`.
const SHARED: [(&str, u32); 17] = [
    ("f2", 2),
    ("f3", 3),
    ("f4", 4),
    ("f8", 8),
    ("w2w3e1", 6),
    ("w3w3e1", 9),
    ("w2w5e1", 10),
    ("w2w7e1", 14),
    ("w3w5e1", 15),
    ("w3w7e1", 21),
    ("w2w3e2", 23),
    ("w2w5e2", 24),
    ("w2w13e1", 26),
    ("w2w7e2", 27),
    ("w3w3e2", 28),
    ("w5w7", 35),
    ("w3w13", 39),
];

/// Those with the shortest coefficients.
const SMALLEST: [&str; 3] = ["w2w3e1", "w2w5e1", "w2w7e1"];

pub(super) fn section(bench: &Bench) -> Result<String> {
    let mut rows = Vec::new();
    for (name, code) in SHARED {
        let arguments = format!("compute 211 --invariant {name}");
        let (ours, answer) = (bench.time(&arguments, 1, 0.5)?, tempfile::NamedTempFile::new()?);
        bench
            .modpoly(&arguments, 1)
            .args(["--format", "gp"])
            .stdout(File::create(&answer)?)
            .text()?;
        let call = format!("polmodular(211, {code})");
        let theirs = bench.pari.as_ref().map(|pari| pari.time(&call, 0.5, Some(answer.path())));
        let mut row = vec![format!("`{name}`"), duration(ours)];
        if let Some(theirs) = theirs.transpose()? {
            row.extend([duration(theirs), format!("{}×", rounded(theirs / ours))]);
            row.extend(
                [3.0, 50.0].map(|goal| format!("{goal}× {}", verdict(theirs / ours >= goal))),
            );
        }
        rows.push(row);
    }
    let mut others = Vec::new();
    for name in SMALLEST {
        let arguments = format!("compute 1009 --invariant {name}");
        others.push(vec![
            format!("`{arguments}`"),
            duration(bench.time(&arguments, 1, 1.0)?),
            String::new(),
        ]);
    }
    let (canonical, phi) =
        (bench.time("canonical 197", 1, 2.0)?, bench.time("compute 197", 1, 2.0)?);
    let bound =
        format!("ten times Φ_197, {} {}", duration(10.0 * phi), verdict(canonical <= 10.0 * phi));
    others.push(vec!["`canonical 197`".to_owned(), duration(canonical), bound]);
    Ok(format!(
        "{}\n{}",
        table(&["level 211 over Z", "ours", "PARI", "ratio", "must", "aim"], rows),
        table(&["job", "time", "at most"], others)
    ))
}
