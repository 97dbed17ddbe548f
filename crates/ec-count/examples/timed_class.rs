//! Computes a class polynomial on one thread, and prints the seconds that a call takes.
//!
//! `cargo run --release --example timed_class -- -10007 weber`; a third argument is a modulus.

use std::{env, error::Error, hint::black_box, time::Instant};

use ff_ext::text::parse_unsigned;
use modpoly::{ClassPolynomial, IBig};

/// Quick calls are repeated for so many seconds, and their mean is taken.
const LEAST_TIME: f64 = 0.1;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [discriminant, invariant, rest @ ..] = &arguments[..] else {
        return Err("usage: timed_class D j|weber [MODULUS]".into());
    };
    let mut request =
        ClassPolynomial::new(discriminant.parse::<IBig>()?).invariant(invariant.parse()?);
    if let Some(modulus) = rest.first() {
        request = request.modulus(parse_unsigned(modulus)?);
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;

    let (start, mut calls) = (Instant::now(), 0.0);
    while start.elapsed().as_secs_f64() < LEAST_TIME {
        black_box(request.compute()?);
        calls += 1.0;
    }
    println!("{}", start.elapsed().as_secs_f64() / calls);
    Ok(())
}
