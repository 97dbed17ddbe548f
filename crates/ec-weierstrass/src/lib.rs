#![doc = include_str!("../README.md")]

mod coefficient_list;
mod count;
mod curve;
mod division;
mod error;
mod factoring;
mod group;
mod isogeny;
mod isomorphism;
mod jacobian;
pub mod limits;
mod logarithm;
mod models;
pub mod montgomery;
mod pairing;
mod point;
mod supersingular;
mod twist;
mod x_line;

#[cfg(feature = "_tune")]
#[doc(hidden)]
pub use count::tune;
pub use count::{CountMethod, frobenius};
pub use curve::Curve;
pub use error::Error;
pub use factoring::{Factoring, Factors};
use ff_ext::control::{Cancelled, Control};
pub use ff_ext::{self, IBig, SeededRng, UBig, dashu_int, rand_core};
pub use isogeny::{Isogeny, IsogenyStep};
pub use isomorphism::Isomorphism;
pub use models::{EdwardsModel, MontgomeryModel};
pub use montgomery::XPoint;
pub use point::Point;
pub use supersingular::supersingular_count;

/// For the crates above this one, and no part of the API.
#[doc(hidden)]
pub mod __shared {
    pub use crate::count::{
        is_split, order_by_search, order_from_subfield, small_point_order, with_counted_order,
    };
    pub use crate::isogeny::dual::verschiebung_kernel;
}

/// The generator behind searches whose outcome is the same on every call.
fn fixed_rng() -> rand_chacha::ChaCha8Rng {
    rand_core::SeedableRng::seed_from_u64(0)
}

/// The result of `work` under a control that never cancels.
fn to_the_end<T>(work: impl FnOnce(&Control) -> Result<T, Cancelled>) -> T {
    work(&Control::new()).expect("there is no token")
}
