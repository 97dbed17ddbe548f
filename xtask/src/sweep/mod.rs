//! `sweep`: random inputs of every family, with answers and times compared with PARI's.

mod case;
mod families;
mod report;

use std::{
    fs,
    hash::{BuildHasher, RandomState},
    time::Instant,
};

use self::{
    case::{LIMIT, Runner},
    families::FAMILIES,
    report::NOISE,
};
use crate::{
    Result,
    bench::{
        binary,
        pari::{self, Pari},
        table::duration,
    },
    shell::target_directory,
};

/// So many ratios are printed. The file has them all.
const WORST: usize = 20;

pub(crate) fn run(options: &[&str]) -> Result {
    let given = options.first().and_then(|word| word.parse::<u64>().ok());
    let seed = given.unwrap_or_else(|| RandomState::new().hash_one(()) % 1_000_000);
    let words = &options[usize::from(given.is_some())..];
    if let Some(word) = words.iter().find(|word| !FAMILIES.iter().any(|f| f.0.contains(**word))) {
        return Err(format!("`{word}` is neither a seed nor part of a family's name").into());
    }
    let pari = Pari::find().ok_or(format!("the sweep needs gp on the PATH: {}", pari::INSTALL))?;
    if !pari.has_seadata {
        return Err(format!("PARI's times need its package seadata: {}", pari::INSTALL).into());
    }
    let binary = binary()?;
    let (runner, start) = (Runner::new(&binary)?, Instant::now());
    println!(
        "Seed {seed}; `cargo xtask sweep {seed}` draws the same inputs with PARI/GP {}.\n\
         A ratio is PARI's time over ours, on one thread each; either is stopped after {LIMIT} s.\n\
         PARI's time is of its call. Ours is of the process, less that of an idle one beside it.\n\
         A case that takes us under {} is checked and not ranked.\n\
         For `isogeny`, PARI is timed on the roots of Φ alone; for `search` and `cm`, on a script.\n",
        pari.version,
        duration(NOISE)
    );

    let mut cases = Vec::new();
    for family @ &(name, count, _) in FAMILIES {
        if words.is_empty() || words.iter().any(|word| name.contains(word)) {
            let begun = Instant::now();
            for index in 0..count {
                cases.push(runner.case(family, seed, index)?);
            }
            eprintln!("{name}: {count} cases in {}", duration(begun.elapsed().as_secs_f64()));
        }
    }
    report::sort(&mut cases);
    print!("\n{}", report::summary(&cases, WORST));

    let path = target_directory()?.join(format!("sweep-{seed}.txt"));
    fs::write(&path, cases.iter().map(report::entry).collect::<String>())?;
    let seconds = duration(start.elapsed().as_secs_f64());
    println!("Seed {seed}: {} cases in {seconds}, all listed in {}.", cases.len(), path.display());
    match cases.iter().filter(|case| report::has_failed(case)).count() {
        0 => Ok(()),
        failed => Err(format!("{failed} of the cases failed").into()),
    }
}
