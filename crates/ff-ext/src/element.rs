//! Elements that carry their ring, so that formulas read as formulas.

use core::{
    borrow::Borrow,
    fmt,
    hash::{Hash, Hasher},
    ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign},
};

use dashu_int::UBig;
use subtle::{Choice, ConstantTimeEq};

use crate::{Arithmetic, Field, Ring};

/// An element together with a reference to its ring, made by [`Ring::wrap`] or
/// [`Element::borrowed`]. `V` is the plain element, or a reference to it.
///
/// It has the operators `+ - * /` with other elements, by value or by reference, and with `i64`.
/// It is `Copy` if `V` is. Elements of different rings are never equal.
///
/// # Panics
/// An operator panics if its operands belong to different rings and one of them stems from
/// [`Ring::wrap`]. `/` panics if the divisor is not a unit; [`inverse`](Self::inverse) does not.
///
/// ```
/// use ff_ext::{Fp64, Ring};
///
/// let field = Fp64::new(101)?;
/// let [a, b] = [20, 30].map(|n| field.wrap(field.element(n)));
/// assert_eq!((a * b + 3 * a - b / 2).to_string(), "39");
/// # Ok::<(), ff_ext::Error>(())
/// ```
#[derive(Clone)]
pub struct Element<'a, R: Arithmetic, V = <R as Arithmetic>::Elem> {
    ring: &'a R,
    value: V,
    /// Panics on two different rings. It is carried along since not every `R` can be compared.
    guard: Option<fn(&R, &R)>,
}

impl<R: Arithmetic, V: Copy> Copy for Element<'_, R, V> {}

impl<'a, R: Ring> Element<'a, R> {
    pub(crate) fn new(ring: &'a R, value: R::Elem) -> Self {
        let guard = |a: &R, b: &R| assert!(a == b, "elements of different rings: {a:?} and {b:?}");
        Self { ring, value, guard: Some(guard) }
    }

    #[inline]
    fn shares_ring(&self, other: &Self) -> bool {
        core::ptr::eq(self.ring, other.ring) || self.ring == other.ring
    }
}

impl<'a, R: Arithmetic> Element<'a, R, &'a R::Elem> {
    /// The variables of a formula over any [`Arithmetic`]. They are `Copy` and clone nothing. Like
    /// the ring's own methods, operators on them take on trust that they belong to one ring.
    ///
    /// ```
    /// use ff_ext::{Arithmetic, Element};
    ///
    /// fn discriminant<R: Arithmetic>(ring: &R, a: &R::Elem, b: &R::Elem) -> R::Elem {
    ///     let [a, b] = Element::borrowed(ring, [a, b]);
    ///     (-4 * a * a * a - 27 * b * b).into_value()
    /// }
    ///
    /// let ring = ff_ext::PolyRing::new(ff_ext::Fp64::new(101)?);
    /// assert_eq!(discriminant(&ring, &ring.int(-1), &ring.int(2)), ring.int(-104));
    /// # Ok::<(), ff_ext::Error>(())
    /// ```
    #[inline]
    pub fn borrowed<const N: usize>(ring: &'a R, values: [&'a R::Elem; N]) -> [Self; N] {
        values.map(|value| Self { ring, value, guard: None })
    }
}

impl<R: Arithmetic> Element<'_, R> {
    /// The plain element, by value.
    pub fn into_value(self) -> R::Elem {
        self.value
    }
}

impl<'a, R: Arithmetic, V: Borrow<R::Elem>> Element<'a, R, V> {
    /// The ring.
    pub fn ring(&self) -> &'a R {
        self.ring
    }

    /// The plain element, for the methods of the ring.
    pub fn value(&self) -> &R::Elem {
        self.value.borrow()
    }

    /// The square.
    pub fn square(&self) -> Element<'a, R> {
        self.sibling(self.ring.square(self.value()))
    }

    /// A power; `0⁰ = 1`.
    pub fn pow(&self, exponent: impl Into<UBig>) -> Element<'a, R> {
        self.sibling(self.ring.pow(self.value(), &exponent.into()))
    }

    #[inline]
    fn sibling(&self, value: R::Elem) -> Element<'a, R> {
        Element { ring: self.ring, value, guard: self.guard }
    }

    /// The guard of a result, once the operands have passed it.
    #[inline]
    fn admit<W>(&self, other: &Element<'a, R, W>) -> Option<fn(&R, &R)> {
        let guard = if self.guard.is_some() { self.guard } else { other.guard };
        if let Some(guard) = guard
            && !core::ptr::eq(self.ring, other.ring)
        {
            guard(self.ring, other.ring);
        }
        guard
    }
}

impl<'a, R: Ring, V: Borrow<R::Elem>> Element<'a, R, V> {
    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        self.ring.is_zero(self.value())
    }

    /// The inverse, if this is a unit.
    pub fn inverse(&self) -> Option<Element<'a, R>> {
        Some(self.sibling(self.ring.inverse(self.value())?))
    }
}

impl<'a, F: Field, V: Borrow<F::Elem>> Element<'a, F, V> {
    /// A square root, if there is one.
    pub fn sqrt(&self) -> Option<Element<'a, F>> {
        Some(self.sibling(self.ring.sqrt(self.value())?))
    }

    /// This element to the power `pᵏ`.
    pub fn frobenius(&self, k: usize) -> Element<'a, F> {
        self.sibling(self.ring.frobenius(self.value(), k))
    }
}

impl<R: Ring, V: Borrow<R::Elem>> fmt::Display for Element<'_, R, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.ring.format(self.value()))
    }
}

impl<R: Ring, V: Borrow<R::Elem>> fmt::Debug for Element<'_, R, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<R: Ring> PartialEq for Element<'_, R> {
    fn eq(&self, other: &Self) -> bool {
        self.shares_ring(other) && self.value == other.value
    }
}

impl<R: Ring> Eq for Element<'_, R> {}

impl<R: Ring> Hash for Element<'_, R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

/// The rings are compared openly, the values in constant time.
impl<R: Ring<Elem: ConstantTimeEq>> ConstantTimeEq for Element<'_, R> {
    fn ct_eq(&self, other: &Self) -> Choice {
        Choice::from(u8::from(self.shares_ring(other))) & self.value.ct_eq(&other.value)
    }
}

#[track_caller]
fn divide<R: Ring>(ring: &R, a: &R::Elem, b: &R::Elem) -> R::Elem {
    ring.div(a, b).expect("division by zero or by a zero divisor")
}

macro_rules! operator {
    ($ring:ident, $trait:ident::$method:ident, $assign:ident::$assign_method:ident, $apply:path) => {
        operator!(@for $ring, Element<'a, R, V>, $trait::$method, $assign::$assign_method, $apply);
        operator!(@for $ring, &Element<'a, R, V>, $trait::$method, $assign::$assign_method, $apply);

        impl<R: $ring> $assign<i64> for Element<'_, R> {
            #[track_caller]
            fn $assign_method(&mut self, n: i64) {
                *self = (&*self).$method(n);
            }
        }
    };
    (@for $ring:ident, $operand:ty, $trait:ident::$method:ident, $assign:ident::$assign_method:ident, $apply:path) => {
        operator!(@pair $ring, $operand, Element<'a, R, W>, $trait::$method, $apply);
        operator!(@pair $ring, $operand, &Element<'a, R, W>, $trait::$method, $apply);

        impl<'a, R: $ring, V: Borrow<R::Elem>> $trait<i64> for $operand {
            type Output = Element<'a, R>;

            #[track_caller]
            fn $method(self, n: i64) -> Element<'a, R> {
                self.sibling($apply(self.ring, self.value(), &self.ring.int(n)))
            }
        }

        impl<'a, R: $ring, V: Borrow<R::Elem>> $trait<$operand> for i64 {
            type Output = Element<'a, R>;

            #[track_caller]
            fn $method(self, other: $operand) -> Element<'a, R> {
                other.sibling($apply(other.ring, &other.ring.int(self), other.value()))
            }
        }

        impl<'a, R: $ring, V: Borrow<R::Elem>> $assign<$operand> for Element<'a, R> {
            #[inline]
            #[track_caller]
            fn $assign_method(&mut self, other: $operand) {
                *self = (&*self).$method(other);
            }
        }
    };
    (@pair $ring:ident, $left:ty, $right:ty, $trait:ident::$method:ident, $apply:path) => {
        impl<'a, R: $ring, V: Borrow<R::Elem>, W: Borrow<R::Elem>> $trait<$right> for $left {
            type Output = Element<'a, R>;

            #[inline]
            #[track_caller]
            fn $method(self, other: $right) -> Element<'a, R> {
                let (ring, guard) = (self.ring, self.admit(&other));
                Element { ring, value: $apply(ring, self.value(), other.value()), guard }
            }
        }
    };
}

operator!(Arithmetic, Add::add, AddAssign::add_assign, R::add);
operator!(Arithmetic, Sub::sub, SubAssign::sub_assign, R::sub);
operator!(Arithmetic, Mul::mul, MulAssign::mul_assign, R::mul);
operator!(Ring, Div::div, DivAssign::div_assign, divide);

impl<'a, R: Arithmetic, V: Borrow<R::Elem>> Neg for &Element<'a, R, V> {
    type Output = Element<'a, R>;

    fn neg(self) -> Element<'a, R> {
        self.sibling(self.ring.neg(self.value()))
    }
}

impl<'a, R: Arithmetic, V: Borrow<R::Elem>> Neg for Element<'a, R, V> {
    type Output = Element<'a, R>;

    fn neg(self) -> Element<'a, R> {
        -&self
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;
    use crate::Fp64;

    #[test]
    fn borrowed_and_owned_elements_mix() {
        let field = Fp64::new(101).unwrap();
        let (plain, c) = ([20, 30].map(|n| field.element(n)), field.wrap(field.element(7)));
        let [a, b] = Element::borrowed(&field, plain.each_ref());
        assert_eq!((a * b + 3 * a - b / 2).to_string(), "39");
        assert_eq!((-a + c * b - (a - c).square()).to_string(), "21");
    }

    #[test]
    #[should_panic(expected = "different rings")]
    fn a_result_keeps_the_guard_of_either_operand() {
        let [field, other] = [101, 103].map(|p| Fp64::new(p).unwrap());
        let (one, foreign) = (field.one(), other.one());
        let ([a], [b]) = (Element::borrowed(&field, [&one]), Element::borrowed(&other, [&foreign]));
        let _ = a * field.wrap(one) + b;
    }
}
