//! Long polynomials over a small prime field, on words whatever the type of that field.
//!
//! The elements of a field chosen at run time are many words wide, and on long polynomials moving
//! them costs more than the arithmetic.

use alloc::vec::Vec;

use crate::{Arithmetic, Extension, ExtensionElem, ExtensionField, Field, Fp64, Poly, Ring};

/// The least degree that repays the conversions.
const DEGREE: usize = 24;

type Word = <Fp64 as Arithmetic>::Elem;

/// `f` over the same field as an [`Fp64`], if there is one and that pays.
pub(crate) fn narrowed<F: Field>(field: &F, f: &Poly<F>) -> Option<(Fp64, Poly<Fp64>)> {
    if size_of::<F::Elem>() <= size_of::<Word>() || field.degree() > 1 || f.degree()? < DEGREE {
        return None;
    }
    let narrow = Fp64::new(field.order().try_into().ok()?).ok()?;
    let f = Poly::new(&narrow, convert(field, &narrow, f.coefficients()));
    Some((narrow, f))
}

/// The same residues in another type for the same prime field.
fn convert<F: Field, K: Field>(from: &F, to: &K, values: &[F::Elem]) -> Vec<K::Elem> {
    values.iter().map(|c| to.from_index(&from.index(c))).collect()
}

/// The costly operations of an extension, on coefficients in its `base`.
pub(super) struct Words(Extension<Fp64>);

impl Words {
    pub(super) fn new<F: Field>(base: &F, modulus: &Poly<F>) -> Option<Self> {
        let (field, modulus) = narrowed(base, modulus)?;
        Extension::from_irreducible(field, &modulus).ok().map(Self)
    }

    fn read<F: Field>(&self, base: &F, a: &[F::Elem]) -> ExtensionElem<Word> {
        self.0.from_coefficients(&convert(base, self.0.base(), a))
    }

    fn write<F: Field>(&self, base: &F, a: &ExtensionElem<Word>) -> Vec<F::Elem> {
        convert(self.0.base(), base, self.0.coefficients(a))
    }

    pub(super) fn mul<F: Field>(&self, base: &F, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
        let first = self.read(base, a);
        let product = match core::ptr::eq(a, b) {
            true => self.0.square(&first),
            false => self.0.mul(&first, &self.read(base, b)),
        };
        self.write(base, &product)
    }

    pub(super) fn inverse<F: Field>(&self, base: &F, a: &[F::Elem]) -> Option<Vec<F::Elem>> {
        Some(self.write(base, &self.0.inverse(&self.read(base, a))?))
    }

    pub(super) fn frobenius<F: Field>(&self, base: &F, a: &[F::Elem], k: usize) -> Vec<F::Elem> {
        self.write(base, &self.0.frobenius(&self.read(base, a), k))
    }

    pub(super) fn norm<F: Field>(&self, base: &F, a: &[F::Elem]) -> F::Elem {
        base.from_index(&self.0.norm(&self.read(base, a)))
    }
}
