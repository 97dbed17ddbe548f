//! Tests of the public interface.

extern crate alloc;

mod compact;
mod control;
mod encodings;
mod faults;
mod foreign;
mod laws;
mod polynomials;
mod primes;
#[cfg(feature = "serde")]
mod serialization;
mod sizes;
mod structure;
mod text;

use ff_ext::{Gf, Prime, Ring, UBig};
use proptest::test_runner::{Config, RngSeed};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn number(text: &str) -> UBig {
    ff_ext::text::parse_unsigned(text).unwrap()
}

fn prime(text: &str) -> Prime {
    Prime::new(number(text)).unwrap()
}

fn next_prime(n: UBig) -> Prime {
    (0u32..).find_map(|k| Prime::new(&n + k).ok()).unwrap()
}

fn gf(p: &str, degree: usize) -> Gf {
    Gf::new(&prime(p), degree).unwrap()
}

fn gf_by(p: &str, polynomial: &str) -> Gf {
    Gf::from_polynomial(&prime(p), polynomial).unwrap()
}

fn draw<R: Ring>(ring: &R, count: usize, rng: &mut ChaCha8Rng) -> Vec<R::Elem> {
    (0..count).map(|_| ring.random(rng)).collect()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
