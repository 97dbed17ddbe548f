//! Weber's modular equation of a small prime level ℓ, and Newton's method on it.
//!
//! Its monomials XⁱYʲ have i + ℓj ≡ ℓ + 1 modulo 24. So few are left that a root costs some
//! 3ℓ multiplications, where the series needs hundreds.

use super::point::Function;
use crate::class::{float::Complex, roots::Estimate};

/// The levels that are cheaper than the series. The coefficients fit in a word.
pub(super) const LEVELS: [usize; 9] = [5, 7, 11, 13, 17, 19, 23, 29, 31];

/// `coefficient`·XⁱYʲ.
#[derive(Clone, Copy)]
struct Term {
    i: usize,
    j: usize,
    coefficient: i64,
}

pub(super) struct Equation {
    pub(super) level: usize,
    /// By descending j.
    terms: Vec<Term>,
}

impl Equation {
    /// The relation between f(τ) and f(ℓτ), or for f₁ that between ζf(τ) and ζˡf(ℓτ).
    pub(super) fn new(level: usize, function: Function) -> Self {
        let mut terms = terms_of_f(level);
        for term in &mut terms {
            if function == Function::F1 && (term.i + level * term.j) % 48 != level + 1 {
                term.coefficient = -term.coefficient;
            }
        }
        terms.sort_by_key(|term| std::cmp::Reverse(term.j));
        Self { level, terms }
    }

    /// The root near `estimate` at X = `x`, with a relative error under 2^−`precision`, unless
    /// another root may be too near to tell them apart.
    pub(super) fn root(
        &self,
        (x, x_estimate): (&Complex, Estimate),
        estimate: Estimate,
        precision: usize,
    ) -> Option<Complex> {
        let mut accuracy = estimate.accuracy();
        let loss = self.loss(x_estimate, estimate);
        let loss = (loss + 8.0 < accuracy as f64).then_some(loss as usize + 1)?;
        let mut targets = vec![precision];
        while let Some(next) = targets.last().map(|target| (target + loss) / 2 + 2) {
            if next <= accuracy {
                break;
            }
            targets.push(next);
        }
        let polynomial = self.at(x, precision + loss + 12);
        let derivative: Vec<_> = (polynomial.iter().filter(|(j, _)| *j > 0))
            .map(|(j, coefficient)| (j - 1, coefficient.times(*j as i64)))
            .collect();
        let mut y = Complex::polar(estimate.log2_modulus, estimate.angle);
        for &target in targets.iter().rev() {
            let bits = target + loss + 12;
            let gain = bits.saturating_sub(accuracy).max(loss + 16);
            let mut powers = Powers::new(&y, self.level, bits);
            let value = powers.evaluate(&polynomial);
            powers.precision = gain;
            let correction = value.mul(&powers.evaluate(&derivative).inverse(gain), gain);
            if !correction.is_zero()
                && correction.magnitude() + accuracy as isize > y.magnitude() + 3
            {
                return None;
            }
            y = y.with_exponent(y.magnitude() - bits as isize).add_multiple(-1, &correction);
            accuracy = target;
        }
        Some(y)
    }

    /// log₂ K, where K = ℓ²·Σ|terms|/|Y·∂Φ/∂Y|. A step takes a relative error ε to under Kε²,
    /// rounding errors grow less than K times, and no other root is within 1/2K.
    fn loss(&self, x: Estimate, y: Estimate) -> f64 {
        let bits = |term: &Term| term.i as f64 * x.log2_modulus + term.j as f64 * y.log2_modulus;
        let largest = self.terms.iter().map(bits).fold(f64::MIN, f64::max);
        let (mut sum, mut re, mut im) = (0.0, 0.0, 0.0);
        for term in &self.terms {
            let size = term.coefficient as f64 * (bits(term) - largest).exp2();
            let (sin, cos) = (term.i as f64 * x.angle + term.j as f64 * y.angle).sin_cos();
            sum += size.abs();
            re += term.j as f64 * size * cos;
            im += term.j as f64 * size * sin;
        }
        (self.level.pow(2) as f64 * sum / re.hypot(im)).log2()
    }

    /// The powers of Y that occur, descending, with their coefficients at X = `x`.
    fn at(&self, x: &Complex, precision: usize) -> Vec<(usize, Complex)> {
        let mut powers = Powers::new(x, self.level, precision);
        // By symmetry the exponents of X are those of Y. Ascending, each builds on the last.
        self.terms.iter().rev().for_each(|term| powers.provide(term.j));
        let coefficient = |terms: &[Term]| {
            let summands = terms.iter().map(|term| powers.get(term.i).times(term.coefficient));
            Some((terms[0].j, summands.reduce(|sum, next| sum.add(&next, precision))?))
        };
        self.terms.chunk_by(|a, b| a.j == b.j).filter_map(coefficient).collect()
    }
}

/// The terms of Φ(f(τ), f(ℓτ)), from f = y·∏ (1 + r²ⁿ⁻¹) with r = y⁻²⁴. Φ is monic and symmetric,
/// and each pair of terms is what cancels the highest power of y that is left.
fn terms_of_f(level: usize) -> Vec<Term> {
    let top = level * (level + 1);
    let len = top / 24 + 1;
    // XⁱYʲ/y^top as a series in r. Only the final coefficients need fit, so sums may wrap.
    let monomial = |i: usize, j: usize| {
        let mut series = vec![0i64; len];
        series[(top - i - level * j) / 24] = 1;
        for (step, count) in [(1, i), (level, j)] {
            for shift in (0..count).flat_map(|_| (step..len).step_by(2 * step)) {
                (shift..len)
                    .rev()
                    .for_each(|k| series[k] = series[k].wrapping_add(series[k - shift]));
            }
        }
        series
    };
    let (mut terms, mut sum) = (Vec::new(), vec![0i64; len]);
    let lower = (0..=level).rev().flat_map(|j| (0..=j).rev().map(move |i| (i, j)));
    for (i, j) in [(0, level + 1)].into_iter().chain(lower) {
        let depth = top - i - level * j;
        let coefficient = if j > level { 1 } else { -sum[depth / 24] };
        if !depth.is_multiple_of(24) || coefficient == 0 {
            continue;
        }
        for (i, j) in [(i, j), (j, i)].into_iter().take(if i == j { 1 } else { 2 }) {
            terms.push(Term { i, j, coefficient });
            for (sum, next) in sum.iter_mut().zip(monomial(i, j)) {
                *sum = sum.wrapping_add(next.wrapping_mul(coefficient));
            }
        }
    }
    terms
}

/// The powers of a number up to the (ℓ + 1)-th, made when needed.
struct Powers {
    known: Vec<Option<Complex>>,
    precision: usize,
}

impl Powers {
    fn new(base: &Complex, level: usize, precision: usize) -> Self {
        let mut known = vec![Some(Complex::ONE), Some(base.clone())];
        known.resize(level + 2, None);
        Self { known, precision }
    }

    fn provide(&mut self, n: usize) {
        if self.known[n].is_some() {
            return;
        }
        let is_ready = |&k: &usize| self.known[k].is_some() && self.known[n - k].is_some();
        let part = (1..=n / 2).rev().find(is_ready).unwrap_or(if n % 2 == 1 { 1 } else { n / 2 });
        self.provide(n - part);
        self.known[n] = Some(if 2 * part == n {
            self.get(part).square(self.precision)
        } else {
            self.get(part).mul(self.get(n - part), self.precision)
        });
    }

    fn get(&self, n: usize) -> &Complex {
        self.known[n].as_ref().expect("the power was provided")
    }

    /// Horner's rule, on terms (exponent, coefficient) by descending exponent.
    fn evaluate(&mut self, terms: &[(usize, Complex)]) -> Complex {
        let (mut exponent, mut sum) = terms[0].clone();
        for (next, coefficient) in &terms[1..] {
            self.provide(exponent - next);
            sum =
                sum.mul(self.get(exponent - next), self.precision).add(coefficient, self.precision);
            exponent = *next;
        }
        // Φ has the terms X^(ℓ+1) and XY, so both it and its derivative end in a constant.
        sum
    }
}
