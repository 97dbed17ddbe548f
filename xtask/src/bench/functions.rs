//! The other modular functions beside PARI.

use std::fs::File;

use super::{
    Bench, Report,
    table::{Table, beside, duration, target},
};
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

/// The quick and published rows: a power of f, an eta quotient, and the one with our least lead.
const CHOSEN: [&str; 3] = ["f2", "w3w7e1", "w5w7"];

fn job(name: &str, level: u32) -> String {
    format!("`{name}`, level {level} over Z")
}

pub(super) fn section(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(&["job", "ours", "rival", "ratio", "must", "aim"]);
    for (name, code) in SHARED.into_iter().filter(|row| !bench.is_quick || CHOSEN.contains(&row.0))
    {
        let arguments = format!("compute 211 --invariant {name}");
        let (ours, answer) = (bench.time(&arguments, 1, 0.5)?, tempfile::NamedTempFile::new()?);
        bench
            .modpoly(&arguments, 1)
            .args(["--format", "gp"])
            .stdout(File::create(&answer)?)
            .text()?;
        let call = format!("polmodular(211, {code})");
        let theirs = bench.pari.as_ref().map(|pari| pari.time(&call, 0.5, Some(answer.path())));
        let theirs = theirs.transpose()?;
        let mut row = vec![job(name, 211)];
        row.extend(beside(ours, theirs.map(|theirs| ("PARI", theirs))));
        row.extend([3.0, 50.0].map(|goal| target(goal, ours, theirs)));
        table.announce(row, CHOSEN.contains(&name));
    }
    for name in SMALLEST.into_iter().filter(|_| !bench.is_quick) {
        let time = bench.time(&format!("compute 1009 --invariant {name}"), 1, 1.0)?;
        table.add(vec![job(name, 1009), duration(time)], false);
    }
    Ok(table.into())
}

#[test]
fn the_page_has_these_jobs() {
    super::page::tests::assert_published("functions", CHOSEN.iter().map(|name| job(name, 211)));
}
