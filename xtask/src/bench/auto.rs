//! How far `auto` is from the best named method, over a grid of levels and moduli.

use std::process::Stdio;

use super::{
    Bench, Report,
    measure::within,
    table::{Table, verdict},
};
use crate::Result;

const TARGET: f64 = 1.5;
const ROUNDS: usize = 7;
const LEVELS: [u64; 9] = [2, 3, 5, 7, 13, 23, 47, 101, 211];
const COLUMNS: [(&str, &str, &str); 8] = [
    ("over Z", "compute", ""),
    ("mod 2", "compute", "--mod 2"),
    ("mod 10007", "compute", "--mod 10007"),
    ("mod 2^61−1", "compute", "--mod 2^61-1"),
    ("mod 2^255−19", "compute", "--mod 2^255-19"),
    ("mod 2^2203−1", "compute", "--mod 2^2203-1"),
    ("value over Z", "eval", "--at 12345"),
    ("value in F_p²", "eval", "--mod 2^127-1 --field i^2+1 --at 5*i+7"),
];

pub(super) fn grid(bench: &Bench) -> Result<Report> {
    let (mut rows, mut worst) = (Vec::new(), 0f64);
    for level in LEVELS {
        let mut row = vec![level.to_string()];
        for (_, command, options) in COLUMNS {
            let job = format!("{command} {level} {options}");
            let limit = 2.0 * bench.time(&job, 1, 0.0)? + 0.01;
            let mut rivals = vec![job.clone()];
            for method in ["direct", "crt", "descent", "qexp"] {
                let named = format!("{job} --method {method}");
                // A method that is refused, or far slower, is not the best.
                let ended = within(limit, bench.modpoly(&named, 1).stdout(Stdio::null()))?;
                if ended.is_some_and(|ended| ended.status.success()) {
                    rivals.push(named);
                }
            }
            // They take turns, so that a slow spell of the machine meets them all.
            let mut times = vec![f64::INFINITY; rivals.len()];
            for _ in 0..ROUNDS {
                for (time, rival) in times.iter_mut().zip(&rivals) {
                    *time = time.min(bench.time(rival, 1, 0.02)?);
                }
            }
            let (auto, best) = (times[0], times.iter().copied().fold(f64::INFINITY, f64::min));
            worst = worst.max(auto / best);
            row.push(format!("{} {:.1}", bench.detail(&job, "method")?, auto / best));
        }
        rows.push(row);
    }
    let header: Vec<_> = ["level"].into_iter().chain(COLUMNS.map(|column| column.0)).collect();
    let summary = format!(
        "Each cell has the method that `auto` takes, and its time over that of the fastest.\n\
         The worst ratio is {worst:.2}; the target of {TARGET} is {}.",
        verdict(worst <= TARGET)
    );
    Ok(Report::from(Table::of(&header, rows)).and(summary))
}
