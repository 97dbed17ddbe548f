#![doc = include_str!("../README.md")]

// The floors, lowest first. Each may use only those before it.

pub mod limits;

mod error;

mod discriminant;

mod root;

mod triple;

mod form;

mod reduced;

mod group;

mod norm;

pub use discriminant::Discriminant;
pub use error::Error;
pub use ff_ext::{self, ErrorKind, IBig, Prime, UBig, kronecker};
pub use form::Form;
pub use group::ClassGroup;
pub use norm::{NormEquation, cornacchia};
