#![doc = include_str!("../README.md")]

mod basis;
mod cofactor;
mod composite;
mod degree;
mod error;
mod host;
mod isogeny;
pub mod limits;
mod options;
mod supersingular;
mod torsion;
mod x_torsion;

pub use basis::are_independent;
pub use composite::TorsionBasis;
pub use degree::{check_level, torsion_degree, torsion_degree_with, x_torsion_degree};
pub use ec_weierstrass;
pub use error::Error;
pub use ff_ext::{self, IBig, SeededRng, UBig, dashu_int, rand_core};
pub use isogeny::KernelIsogeny;
pub use options::{Independence, Options};
pub use supersingular::{modular_polynomial_at, modular_polynomial_at_with, supersingular_curve};
pub use torsion::Torsion;
pub use x_torsion::XTorsion;
