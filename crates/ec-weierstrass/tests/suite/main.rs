//! The crate's tests, all over the run-time field type.

mod control;
mod counting;
mod endomorphisms;
mod factoring;
mod groups;
mod isogenies;
mod known_answers;
mod laws;
mod models;
mod parsing;
mod twists;

use ec_weierstrass::{Curve, UBig};
use ff_ext::{Field, Gf, Prime, Ring};
use rand_chacha::ChaCha8Rng;
use rand_core::SeedableRng;

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn number(text: &str) -> UBig {
    text.parse().unwrap()
}

fn field(p: u64, degree: usize) -> Gf {
    Gf::new(&Prime::new(p).unwrap(), degree).unwrap()
}

/// The field given by a polynomial, or the prime field if that is `0`.
fn field_from_text(p: UBig, polynomial: &str) -> Gf {
    let p = Prime::new(p).unwrap();
    if polynomial == "0" { Gf::prime(&p) } else { Gf::from_polynomial(&p, polynomial).unwrap() }
}

fn curve(p: u64, text: &str) -> Curve<Gf> {
    Curve::parse(field(p, 1), text).unwrap()
}

fn random_curve(f: &Gf, rng: &mut ChaCha8Rng) -> Curve<Gf> {
    loop {
        if let Ok(curve) = Curve::new(f.clone(), std::array::from_fn(|_| f.random(rng))) {
            return curve;
        }
    }
}

/// One curve from each isomorphism class over a small field.
fn all_classes(f: &Gf) -> Vec<Curve<Gf>> {
    let js = (0..u64::try_from(f.order()).unwrap()).map(|k| f.from_index(&k.into()));
    js.flat_map(|j| Curve::from_j(f.clone(), &j).twists()).collect()
}
