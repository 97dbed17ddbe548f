#![doc = include_str!("../README.md")]

// The floors, lowest first. Each may use only those before it; see `docs/architecture.md`.

mod function;

mod ground;

mod polynomial;

mod lift;

mod check;

mod class;

mod method;

mod job;

mod uses;

pub use dashu_ratio::RBig;
pub use ec_weierstrass;
pub use ff_ext::{
    self, IBig, UBig,
    control::{CancelToken, Control, Progress},
};
pub use function::Invariant;
pub use ground::{Error, Method, limits};
pub use isogeny_torsion;
pub use job::{Job, compute};
pub use method::direct::supersingular;
pub use polynomial::{Derivative, ModularPolynomial, Partials, Prepared, rational_roots};
pub use uses::{
    graph,
    hilbert::{ClassPolynomial, hilbert_class_polynomial, hilbert_class_polynomial_mod},
    io,
    verify::{Verdict, Verifier, verify},
};
