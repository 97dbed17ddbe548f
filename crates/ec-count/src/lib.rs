#![doc = include_str!("../README.md")]

mod cm;
mod count;
mod elkies;
mod error;
mod lift;
pub mod limits;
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
pub use ec_weierstrass;
pub use error::Error;
pub use ff_ext::{self, IBig, UBig};
pub use rational::{RationalIsogenies, rational_isogenies};
pub use search::{Found, Search};
