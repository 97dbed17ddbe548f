//! The arithmetic of forms, written once for words and for integers of any size.

use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, DivEuclid, ExtendedGcd, RemEuclid},
};

/// Words suffice to reduce a form whose coefficients are below 2 to this power.
pub(crate) const WORD_COEFFICIENT_BITS: u32 = 61;

/// Words suffice to compose reduced forms if |D| is below 2 to this power. The composite has
/// a ≤ |D|/3, |b| ≤ 2a + √|D| and c ≤ 2a + |D|/2.
pub(crate) const WORD_DISCRIMINANT_BITS: u32 = 60;

/// What a coefficient can do. Every divisor is positive.
pub(crate) trait Integer:
    Clone
    + Ord
    + From<i8>
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
{
    /// The quotient, rounded down.
    fn over(&self, divisor: &Self) -> Self;

    /// `[g, x, y]` with g = gcd(`self`, `positive`) = x·`self` + y·`positive`.
    fn bezout(&self, positive: &Self) -> [Self; 3];

    /// (wx + yz) / `divisor`, which is exact. The products may be twice as long as a coefficient.
    fn dot_over(factors: [&Self; 4], divisor: &Self) -> Self;

    /// The least residue of wx + yz.
    fn dot_modulo(factors: [&Self; 4], divisor: &Self) -> Self;
}

fn wide_dot(factors: [&i64; 4]) -> i128 {
    let [w, x, y, z] = factors.map(|&factor| i128::from(factor));
    w * x + y * z
}

impl Integer for i64 {
    fn over(&self, divisor: &Self) -> Self {
        Self::div_euclid(*self, *divisor)
    }

    fn bezout(&self, positive: &Self) -> [Self; 3] {
        let (mut previous, mut last) = ([*self, 1, 0], [*positive, 0, 1]);
        while last[0] != 0 {
            let (quotient, [r, x, y]) = (previous[0].over(&last[0]), previous);
            previous = last;
            last = [r - quotient * last[0], x - quotient * last[1], y - quotient * last[2]];
        }
        previous
    }

    fn dot_over(factors: [&Self; 4], divisor: &Self) -> Self {
        (wide_dot(factors) / i128::from(*divisor)) as Self
    }

    fn dot_modulo(factors: [&Self; 4], divisor: &Self) -> Self {
        i128::rem_euclid(wide_dot(factors), (*divisor).into()) as Self
    }
}

impl Integer for IBig {
    fn over(&self, divisor: &Self) -> Self {
        self.div_euclid(divisor)
    }

    fn bezout(&self, positive: &Self) -> [Self; 3] {
        let (gcd, x, y) = self.gcd_ext(positive);
        [gcd.into(), x, y]
    }

    fn dot_over([w, x, y, z]: [&Self; 4], divisor: &Self) -> Self {
        (w * x + y * z) / divisor
    }

    fn dot_modulo([w, x, y, z]: [&Self; 4], divisor: &Self) -> Self {
        (w * x + y * z).rem_euclid(divisor).into()
    }
}

/// The positive definite, primitive form ax² + bxy + cy².
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Triple<T> {
    pub(crate) a: T,
    pub(crate) b: T,
    pub(crate) c: T,
}

/// A reduced form whose discriminant is within [`WORD_DISCRIMINANT_BITS`].
pub(crate) type Class = Triple<i64>;

impl<T: Integer> Triple<T> {
    /// The form at (x − ny, y).
    pub(crate) fn translated(self, n: &T) -> Self {
        let step = self.a.clone() * n;
        let middle = self.b - &step;
        Self { a: self.a, b: middle.clone() - &step, c: self.c - &(middle * n) }
    }

    /// The form at (−y, x).
    pub(crate) fn swapped(self) -> Self {
        Self { a: self.c, b: -self.b, c: self.a }
    }

    /// Gauss's reduction (Cohen, "A Course in Computational Algebraic Number Theory", Algorithm
    /// 5.4.2). `record` is given each translation; a swap lies between each two.
    pub(crate) fn reduced_by(mut self, mut record: impl FnMut(T)) -> Self {
        loop {
            // This brings b into (−a, a].
            let n = -(self.a.clone() - &self.b).over(&(self.a.clone() + &self.a));
            self = self.translated(&n);
            record(n);
            if self.a < self.c || self.a == self.c && self.b >= 0.into() {
                return self;
            }
            self = self.swapped();
        }
    }

    pub(crate) fn reduced(self) -> Self {
        self.reduced_by(drop)
    }

    pub(crate) fn inverse(self) -> Self {
        Self { b: -self.b, ..self }.reduced()
    }

    /// The reduced composite with a form of the same discriminant (Cohen, Algorithm 5.4.7).
    pub(crate) fn compose(&self, other: &Self) -> Self {
        let mean = (self.b.clone() + &other.b).over(&2.into());
        let [common, u, _] = other.a.bezout(&self.a);
        let [content, x, y] = mean.bezout(&common);
        let (first, second) = (self.a.over(&content), other.a.over(&content));
        let shift = T::dot_modulo([&(u * &y), &(mean - &other.b), &-x, &other.c], &first);
        let step = second.clone() * &shift;
        let middle = step.clone() + &other.b;
        let c = T::dot_over([&other.c, &content, &shift, &middle], &first);
        Self { a: first * &second, b: middle + &step, c }.reduced()
    }

    /// The reduced form that represents 1.
    pub(crate) fn identity(&self) -> Self {
        let half = self.b.over(&2.into());
        let rest = self.b.clone() - &half;
        let c = T::dot_over([&self.a, &self.c, &-half.clone(), &rest], &1.into());
        Self { a: 1.into(), b: rest - &half, c }
    }

    /// A power of a reduced form.
    pub(crate) fn pow(&self, exponent: &UBig) -> Self {
        let Some(top) = exponent.bit_len().checked_sub(1) else { return self.identity() };
        (0..top).rev().fold(self.clone(), |power, bit| {
            let square = power.compose(&power);
            if exponent.bit(bit) { square.compose(self) } else { square }
        })
    }
}

impl Class {
    pub(crate) fn is_identity(&self) -> bool {
        self.a == 1
    }

    /// |D|.
    pub(crate) fn abs_discriminant(&self) -> i128 {
        wide_dot([&(2 * self.a), &(2 * self.c), &-self.b, &self.b])
    }
}
