//! Values of a double eta quotient, from those of η on the fundamental domain.
//!
//! η(τ + 1) = e^(2πi/24)·η(τ) and η(−1/τ) = √(−iτ)·η(τ). An estimate follows those roots. The exact value is
//! the root near it of a quotient of four Δ = η²⁴, which has none.

use std::f64::consts::{PI, TAU};

use dashu_int::{IBig, ops::SquareRoot};
use quadratic_order::Form;

use super::DoubleEta;
use crate::{
    Error,
    class::{
        float::Complex,
        forms::{absolute, leading, nome_bits},
        roots::Estimate,
    },
};

/// Bits that cover the rounding in Δ and in its factors.
pub(super) const SLACK: usize = 64;

/// The reduced form, the sum of the translations modulo 24, and the forms that are swapped on the way.
fn reduction(form: &Form) -> (Form, i64, Vec<Form>) {
    let (reduced, steps) = form.reduction();
    let (mut form, mut swapped) = (form.clone(), Vec::with_capacity(steps.len()));
    for step in &steps[..steps.len() - 1] {
        swapped.push(form.translated(step));
        form = swapped[swapped.len() - 1].swapped();
    }
    (reduced, steps.iter().map(|step| step % 24i64).sum(), swapped)
}

fn float(n: &IBig) -> f64 {
    n.to_f64().value()
}

impl DoubleEta {
    /// The forms of τ/p and τ/q, and those of τ and τ/N, for a form of the system.
    fn points(&self, form: &Form) -> [[Form; 2]; 2] {
        let over = |n: i64| Form::new(form.a() * n, form.b(), form.c() / n).expect("n divides C");
        [self.primes, [1, self.level()]].map(|pair| pair.map(over))
    }

    /// The power of the quotient that gives 24.
    fn index(&self) -> i64 {
        (self.primes[0] - 1) * (self.primes[1] - 1) * self.invariant.sparsity() as i64
    }

    fn eta(&self, form: &Form) -> Estimate {
        let ((reduced, turns, swapped), size) = (reduction(form), absolute(&self.discriminant));
        let ([a, b], bits) = (leading(&reduced), nome_bits(&reduced, &self.discriminant));
        let angle = -PI * b as f64 / a as f64;
        let times = |x: (f64, f64), y: (f64, f64)| (x.0 * y.0 - x.1 * y.1, x.0 * y.1 + x.1 * y.0);
        let q = ((-bits).exp2() * angle.cos(), (-bits).exp2() * angle.sin());
        let (mut power, mut product) = (q, (1.0, 0.0));
        for _ in 0..7 {
            (product, power) = (times(product, (1.0 - power.0, -power.1)), times(power, q));
        }
        let roots: f64 =
            swapped.iter().map(|form| float(form.b()).atan2((size as f64).sqrt())).sum();
        Estimate {
            // |η|⁴·Im τ is the same throughout a class.
            log2_modulus: (float(form.a()) / a as f64).log2() / 4.0 - bits / 24.0
                + product.0.hypot(product.1).log2(),
            angle: (angle - TAU * turns as f64) / 24.0 + product.1.atan2(product.0) - roots / 2.0,
        }
    }

    /// At a form of the system.
    pub(super) fn estimate_at(&self, form: &Form) -> Estimate {
        let [[a, b], [c, d]] = self.points(form).map(|pair| pair.map(|point| self.eta(&point)));
        let power = (24 / self.index()) as f64;
        Estimate {
            log2_modulus: power
                * (a.log2_modulus + b.log2_modulus - c.log2_modulus - d.log2_modulus),
            angle: power * (a.angle + b.angle - c.angle - d.angle),
        }
    }

    /// √|D|.
    pub(super) fn root(&self, bits: usize) -> Complex {
        Complex::real((self.discriminant.abs() << (2 * bits)).sqrt().into(), -(bits as isize))
    }

    /// The conjugate of a class, from √|D| and from `delta` at (|b| + √D)/2a for a reduced form.
    pub(super) fn value(
        &self,
        form: &Form,
        root: &Complex,
        precision: usize,
        delta: &dyn Fn(&Form) -> Result<Complex, Error>,
    ) -> Result<Complex, Error> {
        let (form, bits) = (self.in_system(form), precision + SLACK);
        let root = root.with_exponent(-(bits as isize));
        // The numerator and the denominator of the 24th power, and of the twelfth root of its weight.
        let (mut deltas, mut weights) = ([Complex::ONE; 2], [Complex::ONE; 2]);
        for (side, point) in
            (0..2).zip(self.points(&form)).flat_map(|(k, pair)| pair.map(|point| (k, point)))
        {
            let (reduced, _, swapped) = reduction(&point);
            let mut value = delta(
                &Form::new(reduced.a(), reduced.b() * reduced.b().signum(), reduced.c())
                    .expect("it is the form or its inverse"),
            )?;
            if *reduced.b() > IBig::ZERO {
                value.im = -value.im;
            }
            deltas[side] = deltas[side].mul(&value, bits);
            for form in swapped {
                let tau =
                    Complex { re: -form.b() << bits, im: root.re.clone(), exponent: root.exponent };
                weights[1 - side] = weights[1 - side].mul(&tau, bits);
                weights[side] = weights[side].mul(&Complex::real(form.a() * 2, 0), bits);
            }
        }
        let [above, below] = [0, 1].map(|k| deltas[k].mul(&weights[k].pow(12, bits), bits));
        let Estimate { log2_modulus, angle } = self.estimate_at(&form);
        below
            .mul(&above.inverse(bits), bits)
            .inverse_root(self.index() as u64, Complex::polar(log2_modulus, angle), precision)
            .ok_or(Error::CheckFailed("a value of an eta quotient is not near its estimate"))
    }
}
