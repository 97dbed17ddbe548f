//! Point counts, the search for curves and rational isogenies, beside PARI with `seadata`.

mod curves;
pub(super) mod record;

use std::io;

pub(super) use self::curves::Field;
use super::{
    Bench, Report,
    table::{self, Table, duration, megabytes, target, verdict},
};
use crate::{
    Result,
    shell::{Run, command},
};

/// The ratios to PARI that must be reached, and that are aimed at.
type Targets = [f64; 2];

const P521: Field = Field::prime("2^521-1", 521);

/// A field's name, the field, and the number of curves.
const COUNTS: [(&str, Field, usize, Targets); 11] = [
    ("64 bits", Field::prime("2^64-59", 64), 10, [2.0, 10.0]),
    ("128 bits", Field::prime("2^128-159", 128), 10, [2.0, 10.0]),
    ("192 bits", Field::prime("2^192-237", 192), 6, [2.0, 10.0]),
    ("256 bits", Field::prime("2^256-189", 256), 5, [5.0, 20.0]),
    ("384 bits", Field::prime("2^384-317", 384), 2, [5.0, 20.0]),
    ("521 bits", P521, 2, [5.0, 20.0]),
    ("F_p², p of 127 bits", Field::prime("2^127-1", 127).extended("t^2+1", 2), 2, [2.0, 10.0]),
    ("F_2^163", Field::prime("2", 2).extended("t^163+t^7+t^6+t^3+1", 163), 5, [2.0, 4.0]),
    ("F_2^571", Field::prime("2", 2).extended("t^571+t^10+t^5+t^2+1", 571), 5, [2.0, 4.0]),
    ("F_3^97", Field::prime("3", 2).extended("t^97+t^12+2", 97), 5, [2.0, 4.0]),
    ("F_41^16", Field::prime("41", 6).extended("t^16+3", 16), 5, [1.0, 3.0]),
];

/// The counts that the quick run leaves out.
const SLOW: [&str; 3] = ["384 bits", "521 bits", "F_p², p of 127 bits"];

/// The counts that the page has no room for.
const MINOR: [&str; 3] = ["192 bits", "384 bits", "F_2^163"];

const LARGE: [(&str, Field); 2] = [
    ("1,024 bits", Field::prime("2^1024-105", 1024)),
    ("2,048 bits", Field::prime("2^2048-1557", 2048)),
];

/// A row gives up after so many curves, if too few of them are of use.
const MOST_CURVES: usize = 100;

/// Our seconds for one job, and PARI's if it is there.
type Timing = (f64, Option<f64>);

fn job(field: &str) -> String {
    format!("count, {field}")
}

pub(super) fn section(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(&["job", "curves", "ours", "rival", "ratio", "must", "aim"]);
    for (name, field, curves, targets) in COUNTS {
        if !(bench.is_quick && SLOW.contains(&name)) {
            let timings = first(curves, &field, |curve| count(bench, &field, curve))?;
            table.announce(
                row(bench, &job(name), curves, &timings, targets),
                !MINOR.contains(&name),
            );
        }
    }
    let (curves, timing) = search(bench)?;
    table.announce(row(bench, "search, 256 bits", curves, &[timing], [5.0, 30.0]), true);
    let field = Field::prime("2^255-19", 255);
    let timings = first(5, &field, |curve| rational(bench, &field, curve))?;
    table.announce(row(bench, "`--rational`, ℓ = 61, 255 bits", 5, &timings, [10.0, 50.0]), true);
    let report = Report::from(table);
    Ok(if bench.is_quick { report } else { report.and(two_threads(bench)?) })
}

/// One count at each size. PARI only tests the answer, on a point.
pub(super) fn large(bench: &Bench) -> Result<Report> {
    let row = |(name, field): (&str, Field)| -> Result<Vec<String>> {
        let curve = field.curve(0)?;
        let (order, seconds, memory) = watched_count(bench, &field, &curve, 2)?;
        if let Some(pari) = &bench.pari {
            let multiple = format!("E = ellinit(C, D); ellmul(E, random(E), {})", order.trim());
            pari.mean_time(&field.in_gp(&curve), &multiple, "value == [0]")?.ok_or(PARI_FAILS)?;
        }
        let row =
            vec![format!("{}, p = {}", job(name), field.p), duration(seconds), megabytes(memory)];
        eprintln!("{}", row.join(" | "));
        Ok(row)
    };
    let rows = LARGE.into_iter().map(row).collect::<Result<Vec<_>>>()?;
    Ok(Table::of(&["job", "ours on two threads", "peak memory"], rows).into())
}

const PARI_FAILS: &str = "PARI ends with an error";

/// The timings of the first curves for which `time` has one.
fn first(
    curves: usize,
    field: &Field,
    time: impl Fn(&str) -> Result<Option<Timing>>,
) -> Result<Vec<Timing>> {
    let all = (0..MOST_CURVES).map(|number| time(&field.curve(number)?));
    let timings = all.filter_map(Result::transpose).take(curves).collect::<Result<Vec<_>>>()?;
    let is_enough = timings.len() == curves;
    is_enough.then_some(timings).ok_or(format!("too few curves modulo {}", field.p).into())
}

/// Our seconds beside those of [`Pari::mean_time`](super::Pari::mean_time), unless PARI fails.
fn beside(bench: &Bench, ours: f64, [setup, call, agrees]: [&str; 3]) -> Result<Option<Timing>> {
    let Some(pari) = bench.pari.as_ref().filter(|pari| pari.has_seadata) else {
        return Ok(Some((ours, None)));
    };
    Ok(pari.mean_time(setup, call, agrees)?.map(|theirs| (ours, Some(theirs))))
}

/// The order, and our seconds for the library call if that can be timed.
pub(super) fn timed_count(bench: &Bench, field: &Field, curve: &str) -> Result<(String, f64)> {
    let Some(timer) = bench.timer("timed_count") else {
        let (order, seconds, _) = watched_count(bench, field, curve, 1)?;
        return Ok((order.trim().to_owned(), seconds));
    };
    let printed = command(timer, "").args([field.p, curve]).args(field.polynomial).text()?;
    let (order, seconds) = printed.trim().split_once(' ').ok_or("timed_count prints no time")?;
    Ok((order.to_owned(), seconds.parse()?))
}

/// PARI 2.15 ends with an error on some curves over F_41^16, and those are left out.
fn count(bench: &Bench, field: &Field, curve: &str) -> Result<Option<Timing>> {
    let (order, seconds) = timed_count(bench, field, curve)?;
    // This loads the index of `seadata` before the clock starts.
    let setup = format!("ellmodulareqn(3); {}", field.in_gp(curve));
    let agrees = format!("value == {order}");
    beside(bench, seconds, [&setup, "ellcard(ellinit(C, D))", &agrees])
}

/// The last stretch of the search for numsp256d1: its number of curves, and its timing.
fn search(bench: &Bench) -> Result<(usize, Timing)> {
    const P: &str = "2^256-189";
    const FROM: usize = 152_700;
    let arguments = format!("search --mod {P} --a4 -3 --twist --from {FROM}");
    let (text, seconds, _) = bench.watched(&arguments, |output| Ok(io::read_to_string(output)?))?;
    let [.., b, "order", order] = text.split([' ', ',', '\n']).take(7).collect::<Vec<_>>()[..]
    else {
        return Err(format!("{arguments} prints {text}").into());
    };
    // With −1, `ellsea` gives up once a small prime divides the order of the curve or its twist.
    let call = format!(
        "b = {FROM} - 1; until(n && ispseudoprime(n) && ispseudoprime(2 * p + 2 - n), \
            b++; n = ellsea(ellinit([-3, b], p), -1)); [b, n]"
    );
    let (setup, agrees) = (format!("p = {P}"), format!("value == [{b}, {order}]"));
    let timing = beside(bench, seconds, [&setup, &call, &agrees])?.ok_or(PARI_FAILS)?;
    Ok((b.parse::<usize>()? + 1 - FROM, timing))
}

/// Curves with no isogeny are left out. Our kernels must lead to the roots that PARI finds.
fn rational(bench: &Bench, field: &Field, curve: &str) -> Result<Option<Timing>> {
    let arguments = format!("isogeny 61 {} --rational --format kernels", field.options(curve));
    let kernels = bench.modpoly(&arguments, 1).text()?;
    if kernels.is_empty() {
        return Ok(None);
    }
    let kernels: Vec<_> = kernels.lines().map(|line| format!("Polrev([{line}])")).collect();
    let agrees = format!(
        "Set(value) == Set([ellinit(ellisogeny(E, k * Mod(1, D), 1)).j | k <- [{}]])",
        kernels.join(", ")
    );
    let setup = format!("{}; E = ellinit(C, D)", field.in_gp(curve));
    let ours = bench.time(&arguments, 1, 0.3)?;
    beside(bench, ours, [&setup, "polrootsmod(polmodular(61, 0, E.j))", &agrees])
}

/// What the command prints, its seconds and its peak memory.
fn watched_count(
    bench: &Bench,
    field: &Field,
    curve: &str,
    threads: usize,
) -> Result<(String, f64, Option<u64>)> {
    let arguments = format!("count {}", field.options(curve));
    bench.watched_on(threads, &arguments, |output| Ok(io::read_to_string(output)?))
}

fn two_threads(bench: &Bench) -> Result<String> {
    let curve = P521.curve(0)?;
    let (order, alone, _) = watched_count(bench, &P521, &curve, 1)?;
    let (again, together, memory) = watched_count(bench, &P521, &curve, 2)?;
    if order != again {
        return Err("the count at 521 bits depends on the threads".into());
    }
    let fits = memory.map(|bytes| format!(" (200 MB {})", verdict(bytes < 200_000_000)));
    Ok(format!(
        "At 521 bits two threads give {:.2}× (1.7× {}), and their peak memory is {}{}.",
        alone / together,
        verdict(alone / together >= 1.7),
        megabytes(memory),
        fits.unwrap_or_default()
    ))
}

/// A row of mean times.
fn row(
    bench: &Bench,
    job: &str,
    curves: usize,
    timings: &[Timing],
    targets: Targets,
) -> Vec<String> {
    let mean = |total: f64| total / timings.len() as f64;
    let ours = mean(timings.iter().map(|timing| timing.0).sum());
    let theirs = timings.iter().map(|timing| timing.1).sum::<Option<f64>>().map(mean);
    let scale = if bench.instruction_set == "avx512" { 1.0 } else { 0.5 };
    let mut row = vec![job.to_owned(), curves.to_string()];
    row.extend(table::beside(ours, theirs.map(|theirs| ("PARI", theirs))));
    row.extend(targets.map(|goal| target(goal * scale, ours, theirs)));
    row
}

#[test]
fn the_page_has_these_jobs() {
    let names = COUNTS.iter().map(|row| row.0).filter(|name| !MINOR.contains(name));
    super::page::tests::assert_published("counting", names.map(job));
}
