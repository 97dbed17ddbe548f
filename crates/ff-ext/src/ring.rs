//! Finite rings and fields whose elements can be compared, drawn and converted.

use alloc::{string::String, vec::Vec};
use core::{fmt::Debug, hash::Hash};

use dashu_int::{IBig, UBig, ops::BitTest};
use rand_core::Rng;

use crate::{
    Arithmetic, Element, Error, FromInteger, Poly, PolyRing, ToInteger,
    control::{Cancelled, Control, to_the_end},
    extension::default_name,
    field::{cyclic, radicals},
    integer::random_below,
    poly::packed::WordForm,
    residue::least_residue,
    text,
};

/// Types that no other crate can name, so that none can override the hidden methods of [`Ring`].
pub(crate) mod sealed {
    use alloc::sync::Arc;

    /// What one floor of a tower adjoins to the floor below.
    pub struct Generator<E> {
        pub(crate) name: Arc<str>,
        /// Its degree over the floor below.
        pub(crate) degree: usize,
        pub(crate) value: E,
    }

    impl<E> Generator<E> {
        /// Its degree over the floor below.
        pub fn degree(&self) -> usize {
            self.degree
        }
    }

    /// The first argument of a hook whose other types can all be named.
    pub struct Token;
}

/// A finite commutative ring that is a free module over Z/m, m its characteristic.
///
/// Each element has one representation, so `==` on elements is equality in the ring. Clones of a
/// ring are cheap, and `==` on rings says that their elements are interchangeable.
///
/// # Implementing it
/// Beyond [`Arithmetic`], a type needs [`characteristic`](Self::characteristic),
/// [`degree`](Self::degree), [`inverse`](Self::inverse), [`coordinates`](Self::coordinates) and
/// [`from_coordinates`](Self::from_coordinates); a [`Field`] also needs its order. Override the
/// rest only for speed. The feature `laws` has tests for an implementation.
///
/// Coordinates must refer to a power basis 1, t, t², …, or in a tower to the products of such bases
/// with the lowest floor running fastest: 1, t, u, tu. Text calls the generators `t`, `u`, `v`, ….
pub trait Ring: Arithmetic<Elem: Eq + Hash> + Debug + PartialEq + 'static {
    /// The additive order m of 1.
    fn characteristic(&self) -> &UBig;

    /// The rank over Z/m: for a field, its degree over the prime field.
    fn degree(&self) -> usize;

    /// The image of the integer `n`.
    fn reduce(&self, n: &IBig) -> Self::Elem {
        self.from_coordinates(&[least_residue(n, self.characteristic())])
    }

    /// The inverse of `a`, if it is a unit.
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem>;

    /// The [`degree`](Self::degree) coordinates of `a` in the power basis, each in `[0, m)`.
    fn coordinates(&self, a: &Self::Elem) -> Vec<UBig>;

    /// The element with these coordinates, each taken mod m; missing ones are 0.
    ///
    /// # Panics
    /// If there are more than [`degree`](Self::degree) of them.
    #[allow(clippy::wrong_self_convention)]
    fn from_coordinates(&self, coordinates: &[UBig]) -> Self::Elem;

    /// A uniformly random element.
    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Self::Elem {
        let draws = (0..self.degree()).map(|_| random_below(self.characteristic(), rng));
        self.from_coordinates(&draws.collect::<Vec<_>>())
    }

    /// Whether `a` is 0.
    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }

    /// Whether `a` is 1.
    fn is_one(&self, a: &Self::Elem) -> bool {
        *a == self.one()
    }

    /// `a / b`, if `b` is a unit.
    fn div(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        self.inverse(b).map(|inverse| self.mul(a, &inverse))
    }

    /// The integer whose digits in base m are the coordinates of `a`.
    ///
    /// It numbers the elements from 0, and is the key by which this crate sorts them.
    fn index(&self, a: &Self::Elem) -> UBig {
        let digits = self.coordinates(a).into_iter().rev();
        digits.fold(UBig::ZERO, |sum, digit| sum * self.characteristic() + digit)
    }

    /// The element with this [`index`](Self::index), taken modulo the number of elements.
    #[allow(clippy::wrong_self_convention)]
    fn from_index(&self, index: &UBig) -> Self::Elem {
        let (mut rest, mut digits) = (index.clone(), Vec::new());
        while !rest.is_zero() && digits.len() < self.degree() {
            digits.push(&rest % self.characteristic());
            rest /= self.characteristic();
        }
        self.from_coordinates(&digits)
    }

    /// The element with the [`index`](Self::index) `n`: in a prime field the residue n, and in a
    /// binary field the polynomial whose coefficients are the bits of n.
    ///
    /// ```
    /// use ff_ext::{Arithmetic, BinaryField, Ring};
    ///
    /// let aes = BinaryField::with_modulus(&0x11b_u16.into())?;
    /// assert_eq!(aes.mul(&aes.from_integer(0x57)?, &aes.from_integer(0x83)?), aes.from_integer(0xc1)?);
    /// # Ok::<(), ff_ext::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `n` is negative, or not below the number of elements.
    #[allow(clippy::wrong_self_convention)]
    fn from_integer(&self, n: impl ToInteger) -> Result<Self::Elem, Error> {
        let index = UBig::from_integer(n).ok_or(Error::Negative)?;
        if index <= last_index(self) {
            Ok(self.from_index(&index))
        } else {
            Err(Error::NotCanonical)
        }
    }

    /// The [`index`](Self::index) of `a`, if `T` can hold it.
    fn to_integer<T: FromInteger>(&self, a: &Self::Elem) -> Option<T> {
        T::from_integer(self.index(a))
    }

    /// All the elements, by ascending [`index`](Self::index), made as they are asked for.
    fn elements(&self) -> impl Iterator<Item = Self::Elem> {
        let count = self.characteristic().pow(self.degree());
        let next = move |index: &UBig| Some(index + UBig::ONE).filter(|next| *next < count);
        core::iter::successors(Some(UBig::ZERO), next).map(|index| self.from_index(&index))
    }

    /// `a`, which must belong to this ring, as a value with operators.
    #[inline]
    fn wrap(&self, a: Self::Elem) -> Element<'_, Self> {
        Element::new(self, a)
    }

    /// The [`index`](Self::index) of `a` as a big-endian number, of the one length that suffices
    /// for every element. For prime and binary fields this is the encoding of SEC 1.
    fn to_bytes(&self, a: &Self::Elem) -> Vec<u8> {
        let mut bytes = self.index(a).to_le_bytes().into_vec();
        bytes.resize(last_index(self).bit_len().div_ceil(8), 0);
        bytes.reverse();
        bytes
    }

    /// The element that [`to_bytes`](Self::to_bytes) writes as `bytes`.
    ///
    /// # Errors
    /// If their length is wrong, or their value too large.
    #[allow(clippy::wrong_self_convention)]
    fn from_bytes(&self, bytes: &[u8]) -> Result<Self::Elem, Error> {
        let last = last_index(self);
        let (expected, found) = (last.bit_len().div_ceil(8), bytes.len());
        if found != expected {
            return Err(Error::WrongLength { expected, found });
        }
        let index = UBig::from_be_bytes(bytes);
        if index <= last { Ok(self.from_index(&index)) } else { Err(Error::NotCanonical) }
    }

    /// [`to_bytes`](Self::to_bytes) with the least significant byte first.
    fn to_le_bytes(&self, a: &Self::Elem) -> Vec<u8> {
        let mut bytes = self.to_bytes(a);
        bytes.reverse();
        bytes
    }

    /// The element that [`to_le_bytes`](Self::to_le_bytes) writes as `bytes`.
    ///
    /// # Errors
    /// If their length is wrong, or their value too large.
    #[allow(clippy::wrong_self_convention)]
    fn from_le_bytes(&self, bytes: &[u8]) -> Result<Self::Elem, Error> {
        self.from_bytes(&bytes.iter().rev().copied().collect::<Vec<_>>())
    }

    /// The value of an [expression](crate::text) in integers and the ring's generators.
    ///
    /// A number n means n · 1, so in GF(2⁸) `0x57` is 87 mod 2 = 1. For the element whose bits are
    /// those of 0x57, call [`text::parse_element`] or [`from_integer`](Self::from_integer).
    ///
    /// # Errors
    /// If the text is malformed, holds an unknown name, divides by a non-unit, or is above the
    /// [`limits`](crate::limits).
    fn parse(&self, text: &str) -> Result<Self::Elem, Error> {
        text::element(self, text, text::Hex::Integer)
    }

    /// `a` as Sage and PARI print it, such as `42*i + 141`.
    fn format(&self, a: &Self::Elem) -> String {
        text::format_element(&self.coordinates(a), &self.tower())
    }

    /// The generators over Z/m, lowest first.
    #[doc(hidden)]
    fn tower(&self) -> Vec<sealed::Generator<Self::Elem>> {
        tower_of_basis(self)
    }

    /// The product of two polynomials over a quadratic extension, if the ring has a kernel for
    /// it at these lengths. `times_generator` says which extension, and `radicand` is the square
    /// of the generator if that is −1, 2 or −2.
    #[doc(hidden)]
    fn convolve_pairs(
        &self,
        _: sealed::Token,
        _a: &[[Self::Elem; 2]],
        _b: &[[Self::Elem; 2]],
        _radicand: Option<i8>,
        _times_generator: impl Fn(&[Self::Elem; 2]) -> [Self::Elem; 2],
    ) -> Option<Vec<[Self::Elem; 2]>> {
        None
    }

    /// For Z/m, and F_p² by the root of a small integer, the way to the kernels that work on the words of its elements.
    #[doc(hidden)]
    fn word_form(&self, _: sealed::Token) -> Option<&dyn WordForm<Self::Elem>> {
        None
    }
}

/// The element whose only nonzero coordinate is a 1 in place `k`.
pub(crate) fn basis_element<R: Ring>(ring: &R, k: usize) -> R::Elem {
    let mut coordinates = alloc::vec![UBig::ZERO; k + 1];
    coordinates[k] = UBig::ONE;
    ring.from_coordinates(&coordinates)
}

/// Reads the floors off the basis: each ends where a power of its generator is no longer the
/// basis element in its place.
fn tower_of_basis<R: Ring>(ring: &R) -> Vec<sealed::Generator<R::Elem>> {
    let (mut floors, mut below) = (Vec::new(), 1);
    while below < ring.degree() {
        let value = basis_element(ring, below);
        let (mut power, mut degree) = (ring.square(&value), 2);
        while below * degree < ring.degree() && power == basis_element(ring, below * degree) {
            (power, degree) = (ring.mul(&power, &value), degree + 1);
        }
        floors.push(sealed::Generator { name: default_name(false, &floors), degree, value });
        below *= degree;
    }
    floors
}

fn last_index(ring: &impl Ring) -> UBig {
    ring.characteristic().pow(ring.degree()) - UBig::ONE
}

/// `∏ (x − c)` over the distinct conjugates c of `a` over the subfield of degree `step`.
fn conjugate_product<F: Field>(field: &F, a: &F::Elem, step: usize) -> Vec<F::Elem> {
    let next = |c: &F::Elem| Some(field.frobenius(c, step)).filter(|next| next != a);
    let conjugates: Vec<_> =
        core::iter::successors(Some(a.clone()), next).take(field.degree()).collect();
    PolyRing::new(field.clone()).from_roots(&conjugates).into_coefficients()
}

/// `a` and its conjugates over the subfield of degree `step`, joined by `operation`.
fn fold_conjugates<F: Field>(
    field: &F,
    a: &F::Elem,
    step: usize,
    operation: fn(&F, &F::Elem, &F::Elem) -> F::Elem,
) -> F::Elem {
    (1..field.degree() / step)
        .fold(a.clone(), |c, _| operation(field, &field.frobenius(&c, step), a))
}

/// A finite field. To implement it, see [`Ring`].
pub trait Field: Ring {
    /// The number of elements.
    fn order(&self) -> &UBig;

    /// `a` to the power `pᵏ`.
    fn frobenius(&self, a: &Self::Elem, k: usize) -> Self::Elem {
        self.pow(a, &self.characteristic().pow(k % self.degree()))
    }

    /// The trace of `a` to the prime field, in `[0, p)`.
    fn trace(&self, a: &Self::Elem) -> UBig {
        self.index(&fold_conjugates(self, a, 1, Self::add))
    }

    /// The norm of `a` to the prime field, in `[0, p)`.
    fn norm(&self, a: &Self::Elem) -> UBig {
        self.index(&fold_conjugates(self, a, 1, Self::mul))
    }

    /// Whether `a` is a square; 0 is.
    fn is_square(&self, a: &Self::Elem) -> bool {
        let p = self.characteristic();
        *p == UBig::from(2u8) || crate::integer::jacobi(&self.norm(a), p) >= 0
    }

    /// A square root of `a`, if it has one; the same one on every call.
    fn sqrt(&self, a: &Self::Elem) -> Option<Self::Elem> {
        to_the_end(|control| radicals::sqrt(self, a, control))
    }

    /// A solution of `xⁿ = a`, if there is one; the same one on every call.
    fn nth_root(&self, a: &Self::Elem, n: u32) -> Option<Self::Elem> {
        cyclic::nth_root(self, a, n)
    }

    /// The least positive n with `aⁿ = 1`.
    ///
    /// # Errors
    /// If `a` is 0, or a part of q − 1 that matters is too hard to [`factor`](crate::factor).
    fn multiplicative_order(&self, a: &Self::Elem) -> Result<UBig, Error> {
        cyclic::multiplicative_order(self, a)
    }

    /// A generator of the multiplicative group; in a prime field, the least one.
    ///
    /// # Errors
    /// If q − 1 is too hard to [`factor`](crate::factor).
    fn primitive_element(&self) -> Result<Self::Elem, Error> {
        cyclic::primitive_element(self)
    }

    /// The minimal polynomial of `a` over the prime field: coefficients in `[0, p)`, constant first.
    fn minimal_polynomial(&self, a: &Self::Elem) -> Vec<UBig> {
        conjugate_product(self, a, 1).iter().map(|c| self.index(c)).collect()
    }

    /// A solution of `y² + by = c`, if there is one, in any characteristic; the other is `−b − y`.
    fn solve_quadratic(&self, b: &Self::Elem, c: &Self::Elem) -> Option<Self::Elem> {
        to_the_end(|control| radicals::solve_quadratic(self, b, c, control, &|a| Ok(self.sqrt(a))))
    }

    /// [`solve_quadratic`](Self::solve_quadratic), with progress and cancellation in fields of
    /// thousands of bits. There it may give the other solution.
    ///
    /// # Errors
    /// If it is cancelled.
    fn solve_quadratic_with(
        &self,
        b: &Self::Elem,
        c: &Self::Elem,
        control: &Control,
    ) -> Result<Option<Self::Elem>, Cancelled> {
        control.check()?;
        if self.order().bit_len() <= radicals::QUICK_BITS {
            return Ok(self.solve_quadratic(b, c));
        }
        radicals::solve_quadratic(self, b, c, control, &|a| radicals::sqrt(self, a, control))
    }

    /// Replaces each nonzero entry by its inverse, for one inversion and three products an entry.
    fn batch_invert(&self, values: &mut [Self::Elem]) {
        let mut product = self.one();
        let mut prefixes = Vec::with_capacity(values.len());
        for value in values.iter().filter(|value| !self.is_zero(value)) {
            let next = self.mul(&product, value);
            prefixes.push(core::mem::replace(&mut product, next));
        }
        let mut inverse = self.inverse(&product).expect("a field has no zero divisors");
        let units = values.iter_mut().rev().filter(|value| !self.is_zero(value));
        for (value, prefix) in units.zip(prefixes.iter().rev()) {
            let next = self.mul(&inverse, value);
            *value = self.mul(&inverse, prefix);
            inverse = next;
        }
    }
}

/// A field given as `Base[t]/(f)` for a monic irreducible polynomial f.
pub trait ExtensionField: Field {
    /// The field of coefficients.
    type Base: Field;

    /// The field of coefficients.
    fn base(&self) -> &Self::Base;

    /// The defining polynomial f.
    fn modulus(&self) -> &Poly<Self::Base>;

    /// The [`relative_degree`](Self::relative_degree) coefficients of `a`, constant first.
    fn coefficients<'a>(&self, a: &'a Self::Elem) -> &'a [BaseElem<Self>];

    /// The value at t of the polynomial with these coefficients, however many.
    #[allow(clippy::wrong_self_convention)]
    fn from_coefficients(&self, coefficients: &[BaseElem<Self>]) -> Self::Elem;

    /// `a` times an element of the base field.
    fn scale(&self, a: &Self::Elem, factor: &BaseElem<Self>) -> Self::Elem {
        self.mul(a, &self.embed(factor))
    }

    /// The trace of `a` to the base field.
    fn relative_trace(&self, a: &Self::Elem) -> BaseElem<Self> {
        self.coefficients(&fold_conjugates(self, a, self.base().degree(), Self::add))[0].clone()
    }

    /// The norm of `a` to the base field.
    fn relative_norm(&self, a: &Self::Elem) -> BaseElem<Self> {
        self.coefficients(&fold_conjugates(self, a, self.base().degree(), Self::mul))[0].clone()
    }

    /// The minimal polynomial of `a` over the base field.
    fn relative_minimal_polynomial(&self, a: &Self::Elem) -> Poly<Self::Base> {
        let product = conjugate_product(self, a, self.base().degree());
        Poly::new(self.base(), product.iter().map(|c| self.coefficients(c)[0].clone()).collect())
    }

    /// The degree over the base field.
    fn relative_degree(&self) -> usize {
        self.modulus().coefficients().len() - 1
    }

    /// The class of t.
    fn generator(&self) -> Self::Elem {
        self.from_coefficients(&[self.base().zero(), self.base().one()])
    }

    /// An element of the base field, as an element of this one.
    fn embed(&self, a: &BaseElem<Self>) -> Self::Elem {
        self.from_coefficients(core::slice::from_ref(a))
    }

    /// `a` as an element of the base field, if it lies there.
    fn descend(&self, a: &Self::Elem) -> Option<BaseElem<Self>> {
        let (constant, rest) = self.coefficients(a).split_first()?;
        rest.iter().all(|c| self.base().is_zero(c)).then(|| constant.clone())
    }
}

type BaseElem<E> = <<E as ExtensionField>::Base as Arithmetic>::Elem;

/// Stops on an element whose very layout shows that it belongs to another ring.
#[cold]
#[track_caller]
pub(crate) fn foreign_element() -> ! {
    panic!("the element belongs to another ring")
}
