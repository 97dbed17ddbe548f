//! Counts points on one thread, and prints the number and the seconds that a call takes.
//!
//! `cargo run --release --example timed_count -- '2^127-1' -3,5`; a third argument is the
//! polynomial of an extension field.

use std::{env, error::Error, time::Instant};

use ec_count::{
    ec_weierstrass::Curve,
    ff_ext::{Gf, Prime, text::parse_unsigned},
};

/// Quick calls are repeated for so many seconds, and their mean is taken.
const LEAST_TIME: f64 = 0.1;

fn prime(text: &str) -> Result<Prime, ec_count::ff_ext::Error> {
    Prime::new(parse_unsigned(text)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let (field, curve) = match &arguments[..] {
        [p, curve] => (Gf::prime(&prime(p)?), curve),
        [p, curve, polynomial] => (Gf::from_polynomial(&prime(p)?, polynomial)?, curve),
        _ => return Err("usage: timed_count P CURVE [POLYNOMIAL]".into()),
    };
    let curve = Curve::parse(field, curve)?;
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;

    let (start, mut calls) = (Instant::now(), 0.0);
    loop {
        let order = ec_count::count(&curve)?;
        calls += 1.0;
        let seconds = start.elapsed().as_secs_f64();
        if seconds >= LEAST_TIME {
            println!("{order} {}", seconds / calls);
            return Ok(());
        }
    }
}
