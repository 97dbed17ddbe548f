//! The reduced binary quadratic forms of a negative discriminant.

use std::f64::consts::{LN_2, PI};

use dashu_int::ops::Gcd;

/// A primitive form ax² + bxy + cy² with 0 ≤ b ≤ a ≤ c, standing also for its inverse.
#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    pub(super) a: u64,
    pub(super) b: u64,
    c: u64,
}

impl Form {
    /// 1 if the form is equivalent to its inverse, so that its j is real; otherwise 2.
    pub(super) fn classes(&self) -> usize {
        if self.b == 0 || self.b == self.a || self.a == self.c { 1 } else { 2 }
    }

    /// log₂ |1/q| at the form's point, for the discriminant −`size`.
    pub(super) fn nome_bits(&self, size: u64) -> f64 {
        PI * (size as f64).sqrt() / (self.a as f64 * LN_2)
    }

    /// A bound on log₂(1 + |j|).
    pub(super) fn root_bits(&self, size: u64) -> f64 {
        let bits = self.nome_bits(size);
        bits + (1.0 + 2116.0 * (-bits).exp2()).log2()
    }
}

/// One form for each pair of inverse classes of discriminant −`size`.
pub(super) fn reduced(size: u64) -> Vec<Form> {
    let mut forms = Vec::new();
    for b in (size % 2..=(size / 3).isqrt()).step_by(2) {
        let ac = (b * b + size) / 4;
        let divisors = (b.max(1)..=ac.isqrt()).filter(|&a| ac.is_multiple_of(a));
        let candidates = divisors.map(|a| Form { a, b, c: ac / a });
        forms.extend(candidates.filter(|form| form.a.gcd(form.b).gcd(form.c) == 1));
    }
    forms
}
