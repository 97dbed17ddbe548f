//! The Python package beside Sage, and beside the Rust call.

use super::{
    Bench, Report,
    table::{Table, beside, duration, target, verdict},
};
use crate::{
    Result,
    python::Environment,
    shell::{Run, cargo, root},
};

/// The names of the lines of `sage_rows.py`, what they stand for, and their targets.
const ROWS: [(&str, &str, &[f64]); 15] = [
    ("value", "Φ_101(j, Y), j in F_p², p of 127 bits", &[100.0, 500.0]),
    ("table", "Φ_101 in Sage's Z[X, Y]", &[20.0, 50.0]),
    ("isogenies", "the isogenies of degree 61, 127 bits", &[]),
    ("product", "a product in F_p², 256 bits", &[1.0, 2.0]),
    ("multiple", "a multiple of a point there", &[3.0, 8.0]),
    ("prime", "Φ_2(j, Y), 255 bits", &[1.0, 2.0]),
    ("square", "Φ_2(j, Y), F_p², 434 bits", &[1.0, 2.0]),
    ("tiny", "count, F_101", &[0.7, 2.0]),
    ("binary", "count, F_2^8", &[0.7, 2.0]),
    ("ternary", "count, F_3^20", &[0.7, 2.0]),
    ("word", "count, p = 2^31−1", &[0.7, 2.0]),
    ("yes", "a supersingular curve is tested, F_p², 256 bits", &[2.0, 8.0]),
    ("no", "an ordinary one, likewise", &[2.0, 8.0]),
    ("csidh", "a step of degree 587 on CSIDH-512, with the order known", &[1.0, 3.0]),
    ("ring", "an endomorphism ring, with 101 in the conductor", &[20.0, 200.0]),
];

pub(super) fn section(_: &Bench) -> Result<Report> {
    let environment = match Environment::with_package() {
        Ok(environment) => environment,
        Err(error) => {
            let reason =
                format!("Sage is absent: it and our wheel could not be installed. {error}");
            return Ok(Report::default().and(reason));
        }
    };
    let timer = "--release --quiet -p modpoly-cli -p modpoly --example timed_table";
    cargo(&format!("build {timer}")).run()?;
    let printed = environment.python("").arg(root().join("xtask/src/bench/sage_rows.py")).text()?;
    let times = |name: &str| -> Result<(f64, f64)> {
        let line =
            printed.lines().find_map(|line| line.strip_prefix(name)).ok_or("a row is missing")?;
        let (ours, theirs) = line.trim().split_once('\t').ok_or("a time is missing")?;
        Ok((ours.parse()?, theirs.parse()?))
    };
    let mut rows = Vec::new();
    for (name, job, goals) in ROWS {
        let (ours, theirs) = times(name)?;
        let mut row = vec![job.to_owned()];
        let is_pari = job.starts_with("count") || ["yes", "no", "csidh"].contains(&name);
        row.extend(beside(ours, Some((if is_pari { "PARI" } else { "Sage" }, theirs))));
        row.extend(goals.iter().map(|&goal| target(goal, ours, Some(theirs))));
        rows.push(row);
    }
    let timer = crate::shell::target_directory()?.join("release/examples/timed_table");
    let (python, rust): (f64, f64) =
        (times("compute")?.0, crate::shell::command(timer, "211").text()?.trim().parse()?);
    let table = Table::of(&["job", "ours", "rival", "ratio", "must", "aim"], rows);
    Ok(Report::from(table).and(format!(
        "`modpoly.compute(211)` takes {}, and the Rust call {} (within 10%: {}).",
        duration(python),
        duration(rust),
        verdict(python <= 1.1 * rust)
    )))
}
