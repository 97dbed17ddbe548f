#![doc = include_str!("../README.md")]

// The floors, lowest first. Each may use only those before it; see `docs/architecture.md`.

pub mod limits;

mod error;

mod request;

mod neighbours;

mod tree;

mod frobenius;

mod slopes;

mod ring;

mod walk;

mod supersingular;

mod volcano;

mod class;

mod path;

mod description;

pub use class::IsogenyClass;
pub use description::{Description, Key, Value, endomorphism_discriminant};
pub use ec_count;
pub use ec_weierstrass::{self, Curve, Factoring};
pub use error::Error;
pub use ff_ext::{self, ErrorKind, Gf, GfElem, IBig, Prime, UBig};
pub use path::{Path, PathSearch};
pub use quadratic_order;
pub use supersingular::{RandomSupersingular, is_supersingular};
pub use volcano::{Survey, Volcano, VolcanoFormat, VolcanoGraph};
pub use walk::Walk;
