//! The measurements of the crate `benches`: `ff-ext` beside other libraries, and the criterion suites.

use super::{
    Bench, Figures, Report,
    table::{Table, cells, ratio},
};
use crate::{
    Result,
    shell::{Run, cargo},
};

/// The wins that the page has room for.
const PUBLISHED: [&str; 2] =
    ["power in F_q, p = 2^255-19, n = 12", "GF(2⁸), 4 parity shards from 10 of 1 MB"];

pub(super) fn section(_: &Bench) -> Result<Report> {
    let printed = cargo("run --release --quiet -p benches --bin field_table").text()?;
    Ok(Report { figures: Some(Figures::Table(merged(&printed)?)), printed })
}

pub(super) fn criterion(_: &Bench) -> Result<Report> {
    cargo("bench -p benches --bench * -- --warm-up-time 0.3 --measurement-time 1 --sample-size 10")
        .run()?;
    Ok(Report::default())
}

/// The three tables of `field_table` as one, with every ratio the same way up.
fn merged(printed: &str) -> Result<Table> {
    let mut table = Table::new(&["job", "`ff-ext`", "rival", "ratio"]);
    let number = |text: &str| text.trim_end_matches('×').parse::<f64>();
    for part in printed.split("\n\n") {
        let mut lines = cells(part);
        let header = lines.next().ok_or("field_table prints no table")?;
        for row in lines {
            let (job, rival, theirs, lead) = match (header[2], &row[..]) {
                ("PARI", [_, _, _, "", ..]) => continue,
                ("PARI", [job, _, theirs, lead, ..]) => {
                    (format!("power in {job}"), "PARI", theirs, number(lead)?)
                }
                ("ark-ff", [job, _, theirs, lag, ..]) => {
                    (format!("product modulo {job}"), "ark-ff", theirs, 1.0 / number(lag)?)
                }
                ("peer", [job, _, peer, theirs, lag, ..]) => {
                    (job.to_string(), *peer, theirs, 1.0 / number(lag)?)
                }
                _ => return Err(format!("field_table prints the unknown row {row:?}").into()),
            };
            let is_chosen = PUBLISHED.contains(&job.as_str());
            table
                .add(vec![job, row[1].into(), format!("{rival} {theirs}"), ratio(lead)], is_chosen);
        }
    }
    Ok(table)
}

#[test]
fn the_three_tables_become_one_with_the_losses() {
    let printed = "\
| power with a full-size exponent in | ff-ext | PARI | speed-up | target | |
| --- | ---: | ---: | ---: | ---: | --- |
| F_q, p = 2^255-19, n = 12 | 6.6 ms | 34.0 ms | 5.1× | 2× | met |
| F_q, p = 2, n = 571 | 89.8 µs | no `gp` | | 2× | |

| product modulo | `Fp<4>` | ark-ff | time ratio | at most | |
| --- | ---: | ---: | ---: | ---: | --- |
| a prime | 20.0 ns | 10.0 ns | 2.00× | 1.3× | **missed** |

| slices | ff-ext | peer | its time | time ratio | at most | |
| --- | ---: | --- | ---: | ---: | ---: | --- |
| a win | 1.0 µs | fgf | 2.0 µs | 0.50× | 1.5× | met |
| a loss | 4.0 µs | fgf | 1.0 µs | 4.00× | 1.5× | **missed** |
";
    assert_eq!(
        cells(&merged(printed).unwrap().excerpt("")).skip(1).collect::<Vec<_>>(),
        [
            [PUBLISHED[0], "6.6 ms", "PARI 34.0 ms", "5.10×"],
            ["product modulo a prime", "20.0 ns", "ark-ff 10.0 ns", "**0.500×**"],
            ["a loss", "4.0 µs", "fgf 1.0 µs", "**0.250×**"]
        ]
    );
}
