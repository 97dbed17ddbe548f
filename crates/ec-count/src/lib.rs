#![doc = include_str!("../README.md")]

mod cm;
mod count;
mod elkies;
mod error;
mod lift;
pub mod limits;
mod random_isogeny;
mod rational;
mod sea;
mod search;
mod shortcuts;
mod threads;
#[cfg(feature = "_tune")]
#[doc(hidden)]
pub mod tune;
mod tuning;

pub use cm::{Cm, CmCurve};
pub use count::{Counter, count};
pub use ec_weierstrass::{self, Curve};
pub use error::Error;
pub use ff_ext::{self, ErrorKind, Gf, IBig, Prime, UBig};
pub use isogeny_torsion;
pub use random_isogeny::RandomIsogeny;
pub use rational::{RationalIsogenies, rational_isogenies};
pub use search::{Found, Search};
