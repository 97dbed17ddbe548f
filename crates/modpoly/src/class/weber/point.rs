//! Values of Weber's functions at quadratic points, named exactly.
//!
//! With ζ = e^(2πi/48), f(τ + 1) = f₁(τ)/ζ, f₁(τ + 1) = f(τ)/ζ and f₂(τ + 1) = ζ²f₂(τ), while
//! τ ↦ −1/τ fixes f and exchanges f₁ with f₂ (Weber, "Lehrbuch der Algebra", volume III).

use ff_ext::IBig;
use quadratic_order::Form;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    F,
    F1,
    F2,
}

/// ζ^`turns` times the `function` at τ = (−b + √−m)/a, the point of the `form` ax² + 2bxy + cy².
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub(super) form: Form,
    pub(super) function: Function,
    pub(super) turns: i64,
}

impl Point {
    /// The `function` at a form of this class with a prime to 6 and b divisible by 48. Such forms
    /// make a 48-system, on which the values of a class invariant are its conjugates (Schertz,
    /// "Weber's class invariants revisited").
    pub(super) fn in_system(form: &Form, function: Function) -> Self {
        // These first columns cover the projective line modulo 6.
        let turned = (0..6).map(|s| form.translated(s).swapped());
        let form = turned
            .flat_map(|form| (0..6).map(move |t| form.translated(t).swapped()))
            .find(|form| matches!(form.a() % 6i64, 1 | 5))
            .expect("a primitive form represents a number prime to 6");
        // a⁴ ≡ 1 modulo 48.
        let shift = (form.b() % 96i64 / 2 * (form.a() % 48i64).pow(3)) % 48;
        Self { form: form.translated(shift), function, turns: 0 }
    }

    /// The value that the modular equation of prime `level` ℓ ties to this one, in the class that
    /// the ideal with b ≡ `root` modulo ℓ leads to. For ζᵏf(τ) it is ζᵏˡ times f((τ + 48n)/ℓ) or
    /// f(ℓτ).
    pub(super) fn neighbour(self, level: i64, root: i64) -> Self {
        let Self { form, function, turns } = match self.function {
            Function::F => self,
            Function::F1 => self.translated(1),
            Function::F2 => self.inverted().translated(1),
        };
        let (a, b) = (form.a() % level, form.b() % (2 * level) / 2);
        let below = (0..level)
            .filter(|n| (b - 48 * n * a - root) % level == 0)
            .map(|n| form.translated(48 * n))
            .find(|form| form.c() % level == 0);
        let form = match below {
            Some(form) => Form::new(form.a() * level, form.b(), form.c() / level),
            None => Form::new(form.a() / level, form.b(), form.c() * level),
        };
        Self { form: form.expect("the level splits"), function, turns: turns * level % 48 }
    }

    /// The same value, from a point of the fundamental domain.
    pub(super) fn reduced(&self) -> Self {
        let (form, steps) = self.form.reduction();
        let step = |(function, turns): (Function, i64), n: &IBig| {
            let (function, more) = function.translated(n % 48i64);
            (function.inverted(), turns + more)
        };
        // The last translation has no inversion after it.
        let (function, turns) = steps.iter().fold((self.function, self.turns), step);
        Self { form, function: function.inverted(), turns: turns.rem_euclid(48) }
    }

    /// The same value, from the point τ + n.
    fn translated(self, n: i64) -> Self {
        let (function, more) = self.function.translated(n);
        Self { form: self.form.translated(n), function, turns: (self.turns + more).rem_euclid(48) }
    }

    /// The same value, from the point −1/τ.
    fn inverted(self) -> Self {
        Self { form: self.form.swapped(), function: self.function.inverted(), ..self }
    }
}

impl Function {
    /// The g and k for which the value at τ is ζᵏg(τ + n).
    fn translated(self, n: i64) -> (Self, i64) {
        match (self, n % 2 == 0) {
            (Self::F2, _) => (Self::F2, -2 * n),
            (function, true) => (function, n),
            (Self::F, false) => (Self::F1, n),
            (Self::F1, false) => (Self::F, n),
        }
    }

    /// The g for which the value at τ is g(−1/τ).
    fn inverted(self) -> Self {
        match self {
            Self::F => Self::F,
            Self::F1 => Self::F2,
            Self::F2 => Self::F1,
        }
    }
}
