//! Long polynomials over a small prime field, on words whatever the type of that field.
//!
//! The elements of a field chosen at run time are many words wide, and on long polynomials moving
//! them costs more than the arithmetic.

use alloc::vec::Vec;

use crate::{
    Arithmetic, Extension, ExtensionElem, ExtensionField, Field, Fp64, Poly, Ring,
    ring::sealed::Token,
};

/// The least degree that repays the conversions.
const DEGREE: usize = 24;

type Word = <Fp64 as Arithmetic>::Elem;

/// `f` over the same field as an [`Fp64`], if there is one and that pays.
pub(crate) fn narrowed<F: Field>(field: &F, f: &Poly<F>) -> Option<(Fp64, Poly<Fp64>)> {
    if size_of::<F::Elem>() <= size_of::<Word>() || field.degree() > 1 || f.degree()? < DEGREE {
        return None;
    }
    field.word_form(Token)?;
    let narrow = Fp64::new(i64::try_from(field.order()).ok()?.unsigned_abs()).ok()?;
    let f = Poly::new(&narrow, to_words(field, &narrow, f.coefficients()));
    Some((narrow, f))
}

/// The same residues in `narrow`. A stored form is the residue times the stored form of 1.
fn to_words<F: Field>(field: &F, narrow: &Fp64, values: &[F::Elem]) -> Vec<Word> {
    let form = field.word_form(Token).expect("the field was narrowed");
    let stored = |a: &F::Elem| {
        let mut word = [0];
        form.write(a, &mut word);
        narrow.element(word[0])
    };
    let scale = narrow.inverse(&stored(&field.one())).expect("1 is not stored as 0");
    values.iter().map(|a| narrow.mul(&stored(a), &scale)).collect()
}

/// The costly operations of an extension, on coefficients in its `base`.
pub(super) struct Words(Extension<Fp64>);

impl Words {
    pub(super) fn new<F: Field>(base: &F, modulus: &Poly<F>) -> Option<Self> {
        let (field, modulus) = narrowed(base, modulus)?;
        Extension::from_irreducible(field, &modulus).ok().map(Self)
    }

    fn read<F: Field>(&self, base: &F, a: &[F::Elem]) -> ExtensionElem<Word> {
        self.0.from_coefficients(&to_words(base, self.0.base(), a))
    }

    fn write<F: Field>(&self, base: &F, a: &ExtensionElem<Word>) -> Vec<F::Elem> {
        self.0.coefficients(a).iter().map(|c| base.int(self.0.base().value(c) as i64)).collect()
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

#[cfg(test)]
#[test]
fn wide_elements_give_the_results_of_words() {
    use crate::{FpBig, Gf, Prime, integer::fixed_rng};

    fn results<F: Field>(base: F) -> Vec<dashu_int::UBig> {
        let words = Fp64::new(base.order().try_into().unwrap()).unwrap();
        let narrow = Extension::of_degree(words.clone(), DEGREE + 1).unwrap();
        let modulus = narrow.modulus().coefficients().iter();
        let modulus = Poly::new(&base, modulus.map(|c| base.from_index(&words.index(c))).collect());
        let f = Extension::new(base, &modulus).unwrap();
        let mut rng = fixed_rng();
        let [a, b] = [(); 2].map(|()| f.from_index(&narrow.index(&narrow.random(&mut rng))));
        let norm = f.embed(&f.relative_norm(&a));
        let values =
            [f.mul(&a, &b), f.square(&a), f.inverse(&a).unwrap(), f.frobenius(&a, 7), norm];
        values.iter().map(|value| f.index(value)).collect()
    }
    for p in [2, 3, 1009, (1 << 61) - 1] {
        let (prime, expected) = (Prime::new(p).unwrap(), results(Fp64::new(p).unwrap()));
        assert_eq!(results(Gf::prime(&prime)), expected);
        assert_eq!(results(FpBig::new(&prime)), expected);
    }
}
