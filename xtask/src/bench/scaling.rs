//! Time against the level, for each method and for PARI.

use super::{
    Bench, Figures, Report,
    plot::{self, Series},
    table::Table,
};
use crate::Result;

/// Each about √2 times the last.
const LEVELS: [u32; 14] = [11, 17, 23, 31, 47, 67, 97, 139, 199, 283, 401, 563, 797, 1129];

/// A series ends with its first time above this many seconds.
const LONG_ENOUGH: f64 = 3.0;

/// The exponent is fitted to the last so many points.
const FITTED: usize = 4;

fn series(name: &'static str, time: impl Fn(u32) -> Result<f64>) -> Result<Series> {
    let mut points: Vec<(f64, f64)> = Vec::new();
    for level in LEVELS {
        if points.last().is_none_or(|&(_, seconds)| seconds < LONG_ENOUGH) {
            points.push((level.into(), time(level)?.max(1e-3)));
        }
    }
    Ok(Series { name, exponent: exponent(&points[points.len().saturating_sub(FITTED)..]), points })
}

/// The slope of the least-squares line through the logarithms.
pub(super) fn exponent(points: &[(f64, f64)]) -> f64 {
    let mean = |term: fn(f64, f64) -> f64| {
        points.iter().map(|&(x, y)| term(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
    };
    let (x, y) = (mean(|x, _| x), mean(|_, y| y));
    (mean(|x, y| x * y) - x * y) / (mean(|x, _| x * x) - x * x)
}

pub(super) fn section(bench: &Bench) -> Result<Report> {
    let ours = |(name, options)| {
        series(name, |level| bench.time(&format!("compute {level} {options}"), 1, 0.5))
    };
    let methods = [
        ("descent", "--method descent"),
        ("crt", "--method crt"),
        ("qexp", "--method qexp"),
        ("direct mod 1000003", "--method direct --mod 1000003"),
        ("descent mod 1000003", "--method descent --mod 1000003"),
    ];
    let mut all = methods.into_iter().map(ours).collect::<Result<Vec<_>>>()?;
    if let Some(pari) = &bench.pari {
        all.push(series("PARI", |level| pari.time(&format!("polmodular({level})"), 0.5, None))?);
    }
    let row = |Series { name, points, exponent }: &Series| {
        let (first, last) =
            (points[points.len().saturating_sub(FITTED)].0, points[points.len() - 1].0);
        vec![name.to_string(), format!("{first} to {last}"), format!("{exponent:.2}")]
    };
    let paper =
        vec!["the paper's bound, up to logarithms".to_owned(), String::new(), "4".to_owned()];
    let table =
        Table::of(&["method", "levels fitted", "exponent"], all.iter().map(row).chain([paper]));
    Ok(Report { printed: table.to_string(), figures: Some(Figures::Plot(plot::svg(&all))) })
}

#[test]
fn the_exponent_of_a_power_law_is_found() {
    assert!((exponent(&[(2.0, 24.0), (3.0, 81.0), (10.0, 3000.0)]) - 3.0).abs() < 1e-9);
}
