//! Extension fields.

mod general;
mod narrow;
mod quadratic;
pub(crate) mod words;

use alloc::{format, sync::Arc, vec::Vec};

use dashu_int::UBig;
pub use general::{Extension, ExtensionElem};
pub use quadratic::Quadratic;

use crate::{Error, ExtensionField, Ring, ring::sealed::Generator, text::is_name};

/// The parts of [`Ring`] that an extension takes coefficient by coefficient from its base.
macro_rules! ring_by_coefficients {
    () => {
        fn characteristic(&self) -> &UBig {
            self.base().characteristic()
        }

        fn degree(&self) -> usize {
            self.relative_degree() * self.base().degree()
        }

        fn reduce(&self, n: &dashu_int::IBig) -> Self::Elem {
            self.embed(&self.base().reduce(n))
        }

        fn coordinates(&self, a: &Self::Elem) -> Vec<UBig> {
            self.coefficients(a).iter().flat_map(|c| self.base().coordinates(c)).collect()
        }

        fn from_coordinates(&self, coordinates: &[UBig]) -> Self::Elem {
            super::from_coordinates(self, coordinates)
        }

        fn random<G: rand_core::Rng + ?Sized>(&self, rng: &mut G) -> Self::Elem {
            let draws = (0..self.relative_degree()).map(|_| self.base().random(rng));
            self.from_coefficients(&draws.collect::<Vec<_>>())
        }

        #[inline]
        fn is_zero(&self, a: &Self::Elem) -> bool {
            self.coefficients(a).iter().all(|c| self.base().is_zero(c))
        }
    };
}
use ring_by_coefficients;

fn from_coordinates<E: ExtensionField>(field: &E, coordinates: &[UBig]) -> E::Elem {
    assert!(coordinates.len() <= field.degree(), "more coordinates than the degree of the ring");
    let base = field.base();
    let blocks = coordinates.chunks(base.degree()).map(|block| base.from_coordinates(block));
    field.from_coefficients(&blocks.collect::<Vec<_>>())
}

/// The generators of the base of `field`, then its own.
fn tower<E: ExtensionField>(field: &E, name: &Arc<str>) -> Vec<Generator<E::Elem>> {
    let lift =
        |Generator { name, degree, value }| Generator { name, degree, value: field.embed(&value) };
    let top =
        Generator { name: name.clone(), degree: field.relative_degree(), value: field.generator() };
    field.base().tower().into_iter().map(lift).chain([top]).collect()
}

/// Accepts a well-formed name that no generator `below` has.
pub(crate) fn check_name<E>(name: &str, below: &[Generator<E>]) -> Result<Arc<str>, Error> {
    let free = is_name(name) && below.iter().all(|generator| *generator.name != *name);
    if free { Ok(name.into()) } else { Err(Error::InvalidName(name.into())) }
}

/// The first free name among `i` (for a square root of −1), `t`, `u`, `v`, `w`, `t1`, `t2`, ….
pub(crate) fn default_name<E>(gaussian: bool, below: &[Generator<E>]) -> Arc<str> {
    let free = |name: &str| check_name(name, below).ok();
    let mut letters = ["i", "t", "u", "v", "w"].into_iter().skip(usize::from(!gaussian));
    let numbered = || (1..=below.len()).find_map(|k| free(&format!("t{k}")));
    letters.find_map(free).or_else(numbered).expect("there are more names than floors")
}
