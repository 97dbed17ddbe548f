#![doc = include_str!("../README.md")]

mod check;
mod chosen_primes;
mod control;
mod cost;
mod crt;
mod descent;
mod direct;
mod error;
pub mod graph;
mod hilbert;
mod invariant;
pub mod io;
mod job;
mod layout;
pub mod limits;
mod memory;
mod method;
mod parallel;
mod polynomial;
mod qexp;
mod rational_roots;
mod source;

pub use check::{Verdict, Verifier, verify};
pub use dashu_ratio::RBig;
pub use direct::supersingular;
pub use ec_weierstrass;
pub use error::Error;
pub use ff_ext::{
    self, IBig, UBig,
    control::{CancelToken, Control, Progress},
};
pub use hilbert::{ClassPolynomial, hilbert_class_polynomial, hilbert_class_polynomial_mod};
pub use invariant::Invariant;
pub use isogeny_torsion;
pub use job::{Job, compute};
pub use method::Method;
pub use polynomial::{Derivative, ModularPolynomial};
pub use rational_roots::rational_roots;
