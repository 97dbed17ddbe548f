//! Values of Weber's functions at quadratic points, named exactly.
//!
//! With ζ = e^(2πi/48), f(τ + 1) = f₁(τ)/ζ, f₁(τ + 1) = f(τ)/ζ and f₂(τ + 1) = ζ²f₂(τ), while
//! τ ↦ −1/τ fixes f and exchanges f₁ with f₂.

use crate::class::forms::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    F,
    F1,
    F2,
}

/// ζ^`turns` times the `function` at τ = (−b + √−m)/a, the point of the form ax² + 2bxy + cy².
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) a: i128,
    pub(super) b: i128,
    c: i128,
    pub(super) function: Function,
    pub(super) turns: i128,
}

impl Point {
    /// The `function` at a form of this class with a prime to 6 and b divisible by 48. Such forms
    /// make a 48-system, on which the values of a class invariant are its conjugates.
    pub(super) fn in_system(form: &Form, function: Function) -> Self {
        let (a, b, c) = (form.a.into(), (form.b / 2).into(), form.c().into());
        let start = Self { a, b, c, function, turns: 0 };
        // These first columns cover the projective line modulo 6.
        let shifted = (0..6).flat_map(|s| (0..6).map(move |t| (s, t)));
        let point = shifted
            .map(|(s, t)| start.translated(s).inverted().translated(t).inverted())
            .find(|point| matches!(point.a % 6, 1 | 5))
            .expect("a primitive form represents a number prime to 6");
        // a⁴ ≡ 1 modulo 48.
        let shift = (point.b % 48 * (point.a % 48).pow(3)) % 48;
        Self { function, turns: 0, ..point.translated(shift) }
    }

    /// The value that the modular equation of prime `level` ℓ ties to this one, in the class that
    /// the ideal with b ≡ `root` modulo ℓ leads to. For ζᵏf(τ) it is ζᵏˡ times f((τ + 48n)/ℓ) or
    /// f(ℓτ).
    pub(super) fn neighbour(self, level: i128, root: i128) -> Self {
        let point = match self.function {
            Function::F => self,
            Function::F1 => self.translated(1),
            Function::F2 => self.inverted().translated(1),
        };
        let turns = point.turns * level % 48;
        let below = (0..level)
            .filter(|n| (point.b - 48 * n * point.a - root) % level == 0)
            .map(|n| point.translated(48 * n))
            .find(|point| point.c % level == 0);
        match below {
            Some(point) => Self { a: point.a * level, c: point.c / level, turns, ..point },
            None => Self { a: point.a / level, c: point.c * level, turns, ..point },
        }
    }

    /// The same value, from the point τ + n.
    fn translated(self, n: i128) -> Self {
        let (function, turns) = match (self.function, n % 2 == 0) {
            (Function::F2, _) => (Function::F2, -2 * n),
            (function, true) => (function, n),
            (Function::F, false) => (Function::F1, n),
            (Function::F1, false) => (Function::F, n),
        };
        let b = self.b - n * self.a;
        let c = self.c - n * (self.b + b);
        Self { a: self.a, b, c, function, turns: (self.turns + turns).rem_euclid(48) }
    }

    /// The same value, from the point −1/τ.
    fn inverted(self) -> Self {
        let function = match self.function {
            Function::F => Function::F,
            Function::F1 => Function::F2,
            Function::F2 => Function::F1,
        };
        Self { a: self.c, b: -self.b, c: self.a, function, ..self }
    }

    /// The same value, from a point of the fundamental domain.
    pub(super) fn reduced(mut self) -> Self {
        loop {
            self = self.translated((2 * self.b + self.a).div_euclid(2 * self.a));
            if self.a <= self.c {
                return self;
            }
            self = self.inverted();
        }
    }
}
