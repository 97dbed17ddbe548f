//! Hands each operation of [`Gf`] to the field type behind it.

use alloc::vec::Vec;
use core::convert::identity;

use dashu_int::{IBig, UBig};
use rand_core::Rng;
use smallvec::SmallVec;

use super::Gf;
use crate::{
    Arithmetic, BinaryElem, BinaryField, Extension, ExtensionElem, ExtensionField, Field, Fp64,
    FpBig, Quadratic, Residue, Residue64, Ring,
    karatsuba::map_factors,
    poly::packed::WordForm,
    residue::transform::Transform,
    ring::sealed::Token,
    ring::{foreign_element, sealed::Generator},
};

/// An element of a [`Gf`], in an internal form; the field's `coordinates` or `format` give its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GfElem(Value);

/// The element type of one [`Kind`] of field.
pub(super) trait Variant: Clone {
    fn wrap(self) -> GfElem;
    fn peek(a: &GfElem) -> &Self;
}

macro_rules! kinds {
    ($($kind:ident($field:ty, $elem:ty),)*) => {
        #[derive(PartialEq)]
        pub(super) enum Kind {
            $($kind($field),)*
        }

        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        enum Value {
            $($kind($elem),)*
        }

        $(impl Variant for $elem {
            #[inline(always)]
            fn wrap(self) -> GfElem {
                GfElem(Value::$kind(self))
            }

            #[inline(always)]
            fn peek(a: &GfElem) -> &Self {
                let Value::$kind(value) = &a.0 else { foreign_element() };
                value
            }
        })*
    };
}

kinds! {
    Binary(BinaryField, BinaryElem),
    Word(Fp64, Residue64),
    Big(FpBig, Residue),
    WordQuadratic(Quadratic<Fp64>, [Residue64; 2]),
    BigQuadratic(Quadratic<FpBig>, [Residue; 2]),
    WordExtension(Extension<Fp64>, ExtensionElem<Residue64>),
    BigExtension(Extension<FpBig>, ExtensionElem<Residue>),
}

/// Evaluates `$body` with `$field` bound to the field inside a [`Kind`].
macro_rules! on_kind {
    ($kind:expr, $field:ident => $body:expr) => {
        match $kind {
            Kind::Binary($field) => $body,
            Kind::Word($field) => $body,
            Kind::Big($field) => $body,
            Kind::WordQuadratic($field) => $body,
            Kind::BigQuadratic($field) => $body,
            Kind::WordExtension($field) => $body,
            Kind::BigExtension($field) => $body,
        }
    };
}
pub(super) use on_kind;

/// Methods that take elements, then other arguments, and whose result passes through `$finish`.
macro_rules! forward {
    ($(fn $name:ident($($elem:ident),*; $($other:ident: $type:ty),*) -> $output:ty = $finish:path;)*) => {$(
        fn $name(&self, $($elem: &GfElem,)* $($other: $type),*) -> $output {
            on_kind!(&self.shared.kind, field => $finish(field.$name($(Variant::peek($elem),)* $($other),*)))
        }
    )*};
}

fn wrap_option(value: Option<impl Variant>) -> Option<GfElem> {
    value.map(Variant::wrap)
}

fn peek_all<E: Variant>(elements: &[GfElem]) -> Vec<E> {
    elements.iter().map(|a| E::peek(a).clone()).collect()
}

impl Gf {
    /// Not generic, so that callers do not compile a sum for every kind of field.
    fn dot_references(&self, pairs: &[(&GfElem, &GfElem)]) -> GfElem {
        on_kind!(&self.shared.kind, field => {
            field.dot_pairs(pairs.iter().map(|(x, y)| (Variant::peek(x), Variant::peek(y)))).wrap()
        })
    }

    /// Long products of large elements, without a copy of each factor in the inner type.
    fn convolve_wrapped(&self, a: &[GfElem], b: &[GfElem]) -> Option<Vec<GfElem>> {
        match &self.shared.kind {
            Kind::Big(field) => <dyn WordForm<GfElem>>::convolve(self, a, b).or_else(|| {
                let transform = Some(field.0.transform()).filter(|t| t.pays(a.len(), b.len()))?;
                transform.convolve_parts(a, b, None, |c, _| Residue::peek(c), |[c]| c.wrap())
            }),
            Kind::BigQuadratic(field) => {
                let transform = field.base().0.transform();
                let radicand =
                    field.radicand.filter(|_| transform.pays(2 * a.len(), 2 * b.len()))?;
                transform.convolve_parts(
                    a,
                    b,
                    Some(radicand),
                    |c, d| &<[Residue; 2]>::peek(c)[d],
                    <[Residue; 2]>::wrap,
                )
            }
            _ => None,
        }
    }

    fn draw(&self, rng: &mut dyn Rng) -> GfElem {
        on_kind!(&self.shared.kind, field => field.random(rng).wrap())
    }
}

impl Arithmetic for Gf {
    type Elem = GfElem;

    forward! {
        fn zero(;) -> GfElem = Variant::wrap;
        fn one(;) -> GfElem = Variant::wrap;
        fn int(; n: i64) -> GfElem = Variant::wrap;
        fn add(a, b;) -> GfElem = Variant::wrap;
        fn sub(a, b;) -> GfElem = Variant::wrap;
        fn mul(a, b;) -> GfElem = Variant::wrap;
        fn neg(a;) -> GfElem = Variant::wrap;
        fn square(a;) -> GfElem = Variant::wrap;
        fn sum_of_products(a, b, c, d;) -> GfElem = Variant::wrap;
        fn difference_of_products(a, b, c, d;) -> GfElem = Variant::wrap;
        fn pow(a; exponent: &UBig) -> GfElem = Variant::wrap;
    }

    fn dot(&self, a: &[GfElem], b: &[GfElem]) -> GfElem {
        on_kind!(&self.shared.kind, field => {
            field.dot_pairs(a.iter().zip(b).map(|(x, y)| (Variant::peek(x), Variant::peek(y)))).wrap()
        })
    }

    fn dot_pairs<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a GfElem, &'a GfElem)> + Clone,
    ) -> GfElem {
        self.dot_references(&pairs.collect::<SmallVec<[_; 32]>>())
    }

    fn convolve(&self, a: &[GfElem], b: &[GfElem]) -> Vec<GfElem> {
        if let Some(product) = self.convolve_wrapped(a, b) {
            return product;
        }
        on_kind!(&self.shared.kind, field => {
            let product = map_factors(a, b, peek_all, |a, b| field.convolve(a, b));
            product.into_iter().map(Variant::wrap).collect()
        })
    }
}

/// The form of the field behind a [`Gf`], which has one.
fn form_of<F: Field>(field: &F) -> &dyn WordForm<F::Elem> {
    field.word_form(Token).unwrap_or_else(|| foreign_element())
}

impl WordForm<GfElem> for Gf {
    fn transform(&self) -> &Transform {
        on_kind!(&self.shared.kind, field => form_of(field).transform())
    }

    fn write(&self, a: &GfElem, words: &mut [u64]) {
        on_kind!(&self.shared.kind, field => form_of(field).write(Variant::peek(a), words))
    }

    fn read(&self, words: &[u64]) -> GfElem {
        on_kind!(&self.shared.kind, field => form_of(field).read(words).wrap())
    }
}

impl Ring for Gf {
    fn word_form(&self, _: Token) -> Option<&dyn WordForm<GfElem>> {
        on_kind!(&self.shared.kind, field => field.word_form(Token).is_some()).then_some(self)
    }

    forward! {
        fn characteristic(;) -> &UBig = identity;
        fn degree(;) -> usize = identity;
        fn reduce(; n: &IBig) -> GfElem = Variant::wrap;
        fn inverse(a;) -> Option<GfElem> = wrap_option;
        fn coordinates(a;) -> Vec<UBig> = identity;
        fn from_coordinates(; coordinates: &[UBig]) -> GfElem = Variant::wrap;
        fn is_zero(a;) -> bool = identity;
        fn index(a;) -> UBig = identity;
        fn from_index(; index: &UBig) -> GfElem = Variant::wrap;
    }

    fn random<G: Rng + ?Sized>(&self, mut rng: &mut G) -> GfElem {
        self.draw(&mut rng)
    }

    fn tower(&self) -> Vec<Generator<GfElem>> {
        let floor = |name| Generator { name, degree: self.degree(), value: self.generator() };
        self.name.iter().cloned().map(floor).collect()
    }
}

impl Field for Gf {
    forward! {
        fn order(;) -> &UBig = identity;
        fn frobenius(a; k: usize) -> GfElem = Variant::wrap;
        fn trace(a;) -> UBig = identity;
        fn norm(a;) -> UBig = identity;
        fn sqrt(a;) -> Option<GfElem> = wrap_option;
    }
}
