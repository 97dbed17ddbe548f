#![doc = include_str!("../README.md")]

// The floors, lowest first. Each may use only those before it; see `docs/architecture.md`.

pub mod limits;

mod error;

mod threads;

mod workdir;

mod tuning;

mod check;

mod copy;

mod padic;

mod elkies;

mod shortcuts;

mod small;

mod canonical_lift;

mod sea;

mod count;

mod batch;

mod search;

mod cm;

mod rational;

mod random_isogeny;

#[cfg(feature = "_tune")]
#[doc(hidden)]
pub mod tune;

pub use cm::{Cm, CmCurve};
pub use count::{Counter, count};
pub use ec_weierstrass::{self, Curve};
pub use error::Error;
pub use ff_ext::{self, ErrorKind, Gf, IBig, Prime, UBig};
pub use isogeny_torsion;
pub use random_isogeny::RandomIsogeny;
pub use rational::{RationalIsogenies, rational_isogenies};
pub use search::{Found, Search};

/// For the crates above this one, and no part of the API.
#[doc(hidden)]
pub mod __shared {
    pub use crate::rational::remove_dual;
}
