//! Computes Φ over Z on one thread, and prints the seconds that the fastest of seven calls takes.
//!
//! `cargo run --release --example timed_table -- 211`

use std::{env, error::Error, hint::black_box, time::Instant};

fn main() -> Result<(), Box<dyn Error>> {
    let level = env::args().nth(1).ok_or("usage: timed_table LEVEL")?.parse()?;
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let mut best = f64::INFINITY;
    for _ in 0..7 {
        let start = Instant::now();
        let phi = modpoly::compute(level)?;
        best = best.min(start.elapsed().as_secs_f64());
        black_box(phi);
    }
    println!("{best}");
    Ok(())
}
