//! A few primes of the largest count that is known, and an estimate for the whole of it.

use std::{
    thread,
    time::{Duration, Instant},
};

use crate::{
    Result,
    bench::{
        Bench, Report,
        table::{Table, duration},
    },
};

/// Sutherland's curve.
const CURVE: &str = "--mod 16219299585*2^16612-1 --curve 2718281828,3141592653";
const BITS: f64 = 16_646.0;

/// The first shows what every process spends on testing the prime and the curve.
const LEVELS: [u64; 4] = [2, 23, 37, 53];

/// The share of its bits by which a prime shortens so long a count, whose match has room for few sets.
const YIELD: f64 = 0.5;

fn primes() -> impl Iterator<Item = u64> {
    (2u64..).filter(|&n| (2..=n.isqrt()).all(|divisor| n % divisor != 0))
}

/// The seconds until a shard has saved this prime. It would go on to a power of it.
fn until_saved(bench: &Bench, level: u64, shards: usize) -> Result<f64> {
    let (directory, rank) = (tempfile::tempdir()?, primes().take_while(|&p| p < level).count());
    let (path, note) = (directory.path(), format!("prime-{level}.note"));
    let arguments = format!("count {CURVE} --workdir {} --shard {rank}/{shards}", path.display());
    let (start, mut shard) = (Instant::now(), bench.modpoly(&arguments, 1).spawn()?);
    while shard.try_wait()?.is_none() && !path.join(&note).exists() {
        thread::sleep(Duration::from_millis(100));
    }
    let seconds = start.elapsed().as_secs_f64();
    shard.kill()?;
    shard.wait()?;
    if path.join(&note).exists() { Ok(seconds) } else { Err(format!("{arguments} fails").into()) }
}

pub(in crate::bench) fn section(bench: &Bench) -> Result<Report> {
    let mut missing = BITS / 2.0;
    let is_needed = |&level: &u64| {
        missing -= YIELD * (level as f64).log2();
        missing > 0.0
    };
    let needed: Vec<_> = primes().take_while(is_needed).collect();
    let (mut table, mut times) = (Table::new(&["job", "ours"]), Vec::new());
    for level in LEVELS {
        // With more shards than primes, each takes one.
        let seconds = until_saved(bench, level, 2 * needed.len())?;
        let job = format!("16,646 bits: the start, and ℓ = {level}");
        table.announce(vec![job, duration(seconds)], true);
        times.push(seconds);
    }
    let rate = times[1..].iter().map(|time| time - times[0]).sum::<f64>()
        / LEVELS[1..].iter().sum::<u64>() as f64;
    let days = rate * needed.iter().sum::<u64>() as f64 / 86_400.0;
    let job = format!(
        "**an estimate** for the {} primes to ℓ = {}",
        needed.len(),
        needed[needed.len() - 1]
    );
    table.push(vec![job, format!("{days:.0} days")]);
    Ok(table.into())
}
