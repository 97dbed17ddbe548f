//! Weierstrass equations and their invariants (Silverman, "The Arithmetic of Elliptic Curves",
//! section III.1).

use std::{fmt, sync::Arc};

use dashu_int::{IBig, UBig};
use ff_ext::{Arithmetic, Element, ExtensionField, Field, Poly, PolyRing, text};

use crate::{Error, coefficient_list, jacobian::Law};

/// The elliptic curve `y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆` over a finite field.
///
/// Clones are cheap. Two curves are equal if their fields and equations are.
#[derive(Clone)]
pub struct Curve<F: Field> {
    model: Arc<Model<F>>,
    /// The number of points, where the caller has supplied it for this curve or an isogenous one.
    pub(crate) known_order: Option<UBig>,
}

type Variable<'a, F> = Element<'a, F, &'a <F as Arithmetic>::Elem>;

struct Model<F: Field> {
    law: Law<F>,
    a: [F::Elem; 5],
    b: [F::Elem; 4],
    discriminant: F::Elem,
}

/// `Σ nᵢxᵢ` for small integers nᵢ.
pub(crate) fn combine<R: Arithmetic>(ring: &R, terms: &[(i64, &R::Elem)]) -> R::Elem {
    terms.iter().fold(ring.zero(), |sum, &(n, x)| match n {
        1 => ring.add(&sum, x),
        -1 => ring.sub(&sum, x),
        _ => ring.add(&sum, &ring.mul(&ring.int(n), x)),
    })
}

impl<F: Field> Curve<F> {
    /// The curve with coefficients `[a₁, a₂, a₃, a₄, a₆]`.
    ///
    /// # Errors
    /// If the equation is singular.
    #[inline(never)]
    pub fn new(field: F, coefficients: [F::Elem; 5]) -> Result<Self, Error> {
        let [a1, a2, a3, a4, a6] = Element::borrowed(&field, coefficients.each_ref());
        let (a1a3, a3a3) = (a1 * a3, a3.square());
        let b2 = a1.square() + 4 * a2;
        let b4 = &a1a3 + a4 + a4;
        let b6 = &a3a3 + 4 * a6;
        let b8 = &b2 * a6 + a2 * a3a3 - a4 * (a1a3 + a4);
        let discriminant =
            &b2 * (9 * &b4 * &b6 - &b2 * &b8) - 8 * b4.square() * &b4 - 27 * b6.square();
        if discriminant.is_zero() {
            return Err(Error::Singular);
        }
        let [b2, b4, b6, b8, discriminant] =
            [b2, b4, b6, b8, discriminant].map(Element::into_value);
        let nonzero = [a1, a2, a3, a4].map(|a| (!a.is_zero()).then(|| a.value().clone()));
        let law = Law::new(field, nonzero);
        let model = Model { law, a: coefficients, b: [b2, b4, b6, b8], discriminant };
        Ok(Self { model: Arc::new(model), known_order: None })
    }

    /// The curve `y² = x³ + a₄x + a₆`.
    ///
    /// # Errors
    /// If the equation is singular, as it always is in characteristic 2.
    pub fn short(field: F, a4: F::Elem, a6: F::Elem) -> Result<Self, Error> {
        let coefficients = [field.zero(), field.zero(), field.zero(), a4, a6];
        Self::new(field, coefficients)
    }

    /// The curve with the integer coefficients `[a₄, a₆]` or `[a₁, a₂, a₃, a₄, a₆]`.
    ///
    /// ```
    /// use ec_weierstrass::{Curve, ff_ext::Fp64};
    ///
    /// let curve = Curve::from_integers(Fp64::new(1009)?, [-1, 0])?;
    /// assert_eq!(curve.j().to_string(), "719");
    /// # Ok::<(), ec_weierstrass::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are neither two nor five, or the equation is singular.
    pub fn from_integers(
        field: F,
        coefficients: impl IntoIterator<Item: Into<IBig>>,
    ) -> Result<Self, Error> {
        let elements = coefficients.into_iter().map(|a| field.reduce(&a.into())).collect();
        Self::from_list(field, elements)
    }

    fn from_list(field: F, mut list: Vec<F::Elem>) -> Result<Self, Error> {
        if list.len() == 2 {
            list.splice(..0, [field.zero(), field.zero(), field.zero()]);
        }
        Self::new(
            field,
            list.try_into().map_err(|list: Vec<_>| Error::CoefficientCount(list.len()))?,
        )
    }

    /// The curve written as `a4,a6` or `a1,a2,a3,a4,a6`: bare, in round or square brackets, or as
    /// the only argument of `ellinit` or `EllipticCurve`. A comma may follow the last coefficient.
    /// Each is read by [`text::parse_element`], so hexadecimal in a binary field is that of the
    /// standards. `[j]` is the curve that PARI's `ellinit([j])` gives.
    ///
    /// # Errors
    /// If the text is not such a list of elements of the field, or the equation is singular.
    pub fn parse(field: F, text: &str) -> Result<Self, Error> {
        let entries = coefficient_list::entries(text);
        let count = entries.len();
        if count == 1 && text.contains('[') {
            let j = text::parse_element(&field, entries[0])?;
            return Ok(Self::from_j_as_pari(field, &j));
        }
        if count != 2 && count != 5 {
            return Err(Error::CoefficientCount(count));
        }
        let elements = entries.iter().map(|entry| text::parse_element(&field, entry));
        let elements = elements.collect::<Result<_, _>>()?;
        Self::from_list(field, elements)
    }

    /// PARI's model differs from ours only in characteristic 3, by a twist.
    fn from_j_as_pari(f: F, j: &F::Elem) -> Self {
        if u8::try_from(f.characteristic()) != Ok(3) || f.is_zero(j) {
            return Self::from_j(f, j);
        }
        let coefficients = [f.zero(), j.clone(), f.zero(), f.zero(), f.neg(&f.square(j))];
        Self::new(f, coefficients).expect("this model is smooth")
    }

    /// A curve with this j-invariant, defined over the field that j generates.
    ///
    /// From characteristic 5 on it is short: `y² = x³ + 1` for j = 0, `y² = x³ + x` for 1728, and
    /// otherwise `y² = x³ + 3jkx + 2jk²` with k = 1728 − j.
    #[inline(never)]
    pub fn from_j(field: F, j: &F::Elem) -> Self {
        let f = &field;
        let k = f.sub(&f.int(1728), j);
        let small = |a: [i64; 5]| a.map(|n| f.int(n));
        let pole = || f.neg(&f.inverse(j).expect("j is not 0"));
        let coefficients = match (u8::try_from(f.characteristic()), f.is_zero(j)) {
            (Ok(2), true) => small([0, 0, 1, 0, 0]),
            (Ok(2), false) => [f.one(), f.zero(), f.zero(), f.zero(), pole()],
            (Ok(3), false) => [f.zero(), f.one(), f.zero(), f.zero(), pole()],
            _ if f.is_zero(&k) => small([0, 0, 0, 1, 0]),
            (_, true) => small([0, 0, 0, 0, 1]),
            (_, false) => {
                let [j, k] = Element::borrowed(f, [j, &k]);
                let jk = j * k;
                let (a4, a6) = (3 * &jk, jk * (k + k));
                [f.zero(), f.zero(), f.zero(), a4.into_value(), a6.into_value()]
            }
        };
        Self::new(field, coefficients).expect("these models are smooth")
    }

    /// The field of definition.
    pub fn field(&self) -> &F {
        &self.model.law.ring
    }

    /// `[a₁, a₂, a₃, a₄, a₆]`.
    pub fn coefficients(&self) -> &[F::Elem; 5] {
        &self.model.a
    }

    /// `[b₂, b₄, b₆, b₈]`.
    pub fn b_invariants(&self) -> &[F::Elem; 4] {
        &self.model.b
    }

    /// `[c₄, c₆]`.
    pub fn c_invariants(&self) -> [F::Elem; 2] {
        let [b2, b4, b6, _] = self.b();
        let square = b2.square();
        let c4 = &square - 24 * b4;
        let c6 = b2 * (36 * b4 - square) - 216 * b6;
        [c4.into_value(), c6.into_value()]
    }

    /// The discriminant Δ, which is not 0.
    pub fn discriminant(&self) -> &F::Elem {
        &self.model.discriminant
    }

    /// The j-invariant as an [`Element`], which prints and has operators.
    pub fn j(&self) -> Element<'_, F> {
        self.field().wrap(self.j_invariant())
    }

    /// The j-invariant `c₄³/Δ`, as a plain element.
    #[inline(never)]
    pub fn j_invariant(&self) -> F::Elem {
        let [c4, _] = self.c_invariants();
        let [c4, discriminant] = self.variables([&c4, self.discriminant()]);
        (c4.square() * c4 / discriminant).into_value()
    }

    /// The same equation over an extension of the field.
    ///
    /// # Panics
    /// If `extension` is built on another field.
    pub fn base_change<K: ExtensionField<Base = F>>(&self, extension: &K) -> Curve<K> {
        assert!(extension.base() == self.field(), "the extension is built on another field");
        self.map_field(extension.clone(), |a| extension.embed(a)).expect("embeddings keep Δ ≠ 0")
    }

    /// The curve whose coefficients are the images of these under `map`, such as an
    /// [`Embedding`](ff_ext::Embedding) or a power of Frobenius.
    ///
    /// # Errors
    /// If the new equation is singular, which a homomorphism of fields never makes it.
    pub fn map_field<K: Field>(
        &self,
        field: K,
        map: impl FnMut(&F::Elem) -> K::Elem,
    ) -> Result<Curve<K>, Error> {
        Curve::new(field, self.coefficients().each_ref().map(map))
    }

    /// Elements of the field, with operators.
    pub(crate) fn variables<'a, const N: usize>(
        &'a self,
        values: [&'a F::Elem; N],
    ) -> [Variable<'a, F>; N] {
        Element::borrowed(self.field(), values)
    }

    /// `[a₁, a₂, a₃, a₄, a₆]`, with operators.
    pub(crate) fn a(&self) -> [Variable<'_, F>; 5] {
        self.variables(self.coefficients().each_ref())
    }

    /// `[b₂, b₄, b₆, b₈]`, with operators.
    pub(crate) fn b(&self) -> [Variable<'_, F>; 4] {
        self.variables(self.b_invariants().each_ref())
    }

    pub(crate) fn law(&self) -> &Law<F> {
        &self.model.law
    }

    pub(crate) fn polynomials(&self) -> PolyRing<F> {
        PolyRing::new(self.field().clone())
    }

    pub(crate) fn has_characteristic(&self, p: u8) -> bool {
        u8::try_from(self.field().characteristic()) == Ok(p)
    }

    /// The polynomials `a₁x + a₃` and `x³ + a₂x² + a₄x + a₆`.
    pub(crate) fn sides(&self) -> [Poly<F>; 2] {
        let (f, [a1, a2, a3, a4, a6]) = (self.field(), self.coefficients().clone());
        [Poly::new(f, vec![a3, a1]), Poly::new(f, vec![a6, a4, a2, f.one()])]
    }

    /// `(2y + a₁x + a₃)² = 4x³ + b₂x² + 2b₄x + b₆`, which vanishes at the points of order 2.
    pub(crate) fn two_torsion_polynomial(&self) -> Poly<F> {
        let (f, [b2, b4, b6, _]) = (self.field(), self.b_invariants());
        Poly::new(f, vec![b6.clone(), f.double(b4), b2.clone(), f.int(4)])
    }
}

impl<F: Field> PartialEq for Curve<F> {
    fn eq(&self, other: &Self) -> bool {
        self.field() == other.field() && self.coefficients() == other.coefficients()
    }
}

impl<F: Field> Eq for Curve<F> {}

/// Prints `[a1, a2, a3, a4, a6]`, which [`Curve::parse`], Sage, PARI and Magma read.
impl<F: Field> fmt::Display for Curve<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.coefficients().each_ref().map(|a| self.field().format(a));
        write!(out, "[{}]", entries.join(", "))
    }
}

impl<F: Field> fmt::Debug for Curve<F> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self} over {:?}", self.field())
    }
}
