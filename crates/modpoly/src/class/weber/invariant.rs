//! Which power of Weber's functions is a class invariant, and how it gives j.

use ff_ext::{Field, ToInteger, kronecker};
use quadratic_order::{Discriminant, Form};

use super::point::Function;
use crate::class::{float::Complex, forms, roots::Conjugates};

/// How a root x of W_D gives a root of H_D: j = (u − 16)³/u with u = ±2^`twos` · x^`power`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) negative: bool,
    pub(crate) twos: i32,
    /// A divisor of 24, or its negative.
    pub(crate) power: i32,
    /// How many roots of W_D give each root of H_D.
    pub(crate) fold: usize,
}

impl Shape {
    /// The j of `root`, unless u is zero or infinite.
    pub(crate) fn j<F: Field>(&self, field: &F, root: &F::Elem) -> Option<F::Elem> {
        let raise = |base: &F::Elem, exponent: i32| {
            let power = field.pow(base, &exponent.unsigned_abs().into());
            if exponent < 0 { field.inverse(&power) } else { Some(power) }
        };
        let u = field.mul(&raise(&field.int(2), self.twos)?, &raise(root, self.power)?);
        let u = if self.negative { field.neg(&u) } else { u };
        field.div(&raise(&field.sub(&u, &field.int(16)), 3)?, &u)
    }

    /// An x that gives this u, if the field has one.
    pub(crate) fn root<F: Field>(&self, field: &F, u: &F::Elem) -> Option<F::Elem> {
        let scale = field.int(if self.negative { -1 } else { 1 } << self.twos);
        let power = if self.power < 0 { field.div(&scale, u) } else { field.div(u, &scale) };
        field.nth_root(&power?, self.power.unsigned_abs())
    }
}

/// The shape of W_D.
pub(crate) fn shape(discriminant: &Discriminant) -> Shape {
    let ClassInvariant { function, power, root_twos, .. } = ClassInvariant::new(discriminant);
    let power = 24 / power as i32;
    let twos = power * root_twos as i32 / 2;
    if discriminant.kronecker(2) == 0 {
        return Shape { negative: function == Function::F1, twos, power, fold: 1 };
    }
    // −f₂((1 + τ)/2)²⁴ = 2¹²/f(τ)²⁴. The order of discriminant −12 has one class, not three.
    let fold = if discriminant.kronecker(2) == -1 && discriminant.units() == 2 { 3 } else { 1 };
    Shape { negative: false, twos: 12 - twos, power: -power, fold }
}

/// The algebraic integer g(√−m)^`power`/√2^`root_twos`, which lies in the ring class field of
/// discriminant −4m (Weber; see Schertz, "Weber's class invariants revisited").
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClassInvariant {
    pub(super) m: u64,
    /// g, which is f or f₁.
    pub(super) function: Function,
    pub(crate) power: u64,
    pub(crate) root_twos: u64,
}

impl ClassInvariant {
    pub(crate) fn new(discriminant: &Discriminant) -> Self {
        let d = forms::absolute(discriminant);
        let m = if d.is_multiple_of(2) { d / 4 } else { d };
        let (function, power, root_twos) = match m % 8 {
            1 => (Function::F, 2, 1),
            3 => (Function::F, 1, 0),
            5 => (Function::F, 4, 2),
            7 => (Function::F, 1, 1),
            2 | 6 => (Function::F1, 2, 1),
            4 => (Function::F1, 4, 3),
            _ => (Function::F1, 8, 6),
        };
        let cube = if m.is_multiple_of(3) { 3 } else { 1 };
        Self { m, function, power: cube * power, root_twos: cube * root_twos }
    }

    /// The classes of discriminant −4m up to inversion, which number the conjugates.
    pub(super) fn forms(&self) -> Vec<Form> {
        forms::up_to_inverse(&self.order())
    }

    pub(crate) fn cubed(self) -> Self {
        Self { power: 3 * self.power, root_twos: 3 * self.root_twos, ..self }
    }

    pub(crate) fn is_of_f1(&self) -> bool {
        self.function == Function::F1
    }

    /// Whether it is known to be a unit.
    pub(crate) fn is_unit(&self) -> bool {
        !matches!(self.m % 8, 0 | 3 | 4)
    }

    /// Whether an ideal of this odd norm negates the √2 in the denominator.
    pub(super) fn is_negated_by(&self, norm: impl ToInteger) -> bool {
        self.root_twos % 2 == 1 && kronecker(2, norm) == -1
    }

    /// The conjugate at a point where g has this `value`.
    pub(super) fn conjugate(
        &self,
        value: &Complex,
        negated: bool,
        root_two: &Complex,
        precision: usize,
    ) -> Complex {
        let mut x = value.pow(self.power, precision);
        if self.root_twos % 2 == 1 {
            x = x.mul(root_two, precision);
        }
        let exponent = x.exponent - self.root_twos.div_ceil(2) as isize;
        if negated { Complex { re: -x.re, im: -x.im, exponent } } else { Complex { exponent, ..x } }
    }
}
