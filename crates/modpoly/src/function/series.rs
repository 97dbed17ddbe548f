//! Fourier expansions, as products of series whose integer coefficients are known outright.

/// t·g, where g = t⁻¹ + … for a power t of q. It is a series in T = tˢ, where s is the sparsity.
#[derive(Clone, Copy)]
pub(crate) struct Series {
    /// Those of a product H, with their exponents, which may be 0.
    factors: [(Factor, i32); 4],
    /// For Atkin's functions: g is H/T + aT/H, with its constant term replaced by b.
    pub(super) shift: Option<[i64; 2]>,
}

/// A series in T that begins with 1.
#[derive(Clone, Copy)]
pub(crate) enum Factor {
    /// ∏(1 − zⁿ) at z = `sign`·T^`step`: Dedekind's η without its leading power.
    Eta { sign: i8, step: usize },
    /// Eisenstein's E₄ = 1 + 240 Σ σ₃(n)Tⁿ.
    E4,
    /// Σ T^Q(x, y), for the form Q = ax² + bxy + cy² with these coefficients.
    Theta([i64; 3]),
    /// Half the difference of two such sums in a `root` of T, divided by its leading power. That is
    /// the a of the first form.
    ThetaDifference { forms: [[i64; 3]; 2], root: i64 },
}

pub(super) const fn eta(step: u64) -> Factor {
    Factor::Eta { sign: 1, step: step as usize }
}

impl Series {
    /// The product of up to four powers.
    pub(super) const fn product(given: &[(Factor, i32)]) -> Self {
        let mut factors = [(Factor::E4, 0); 4];
        factors.split_at_mut(given.len()).0.copy_from_slice(given);
        Self { factors, shift: None }
    }

    /// That of (η(z)/η(`level`·z))^`power`.
    pub(crate) const fn eta_quotient(level: u64, power: i32) -> Self {
        Self::product(&[(eta(1), power), (eta(level), -power)])
    }

    pub(crate) fn factors(&self) -> impl Iterator<Item = (Factor, i32)> + Clone {
        self.factors.into_iter().filter(|factor| factor.1 != 0)
    }
}

impl Factor {
    /// The first `len` coefficients.
    pub(crate) fn coefficients(self, len: usize) -> Vec<i128> {
        let mut series = vec![0; len];
        match self {
            // Euler's pentagonal number theorem.
            Self::Eta { sign, step } => {
                let reach = len.isqrt() as i64 + 1;
                for k in -reach..=reach {
                    let exponent = (k * (3 * k - 1) / 2) as usize;
                    if let Some(term) = series.get_mut(exponent * step) {
                        *term = i128::from(1 - 2 * (k & 1)) * power_of(sign, exponent);
                    }
                }
            }
            Self::E4 => {
                series = divisor_sums(len, 240, 3);
                series[0] = 1;
            }
            Self::Theta(form) => series = representations(form, len),
            Self::ThetaDifference { forms, root } => {
                let (first, root) = (forms[0][0] as usize, root as usize);
                let [plus, minus] = forms.map(|form| representations(form, first + root * len));
                for (term, n) in series.iter_mut().zip((first..).step_by(root)) {
                    *term = (plus[n] - minus[n]) / 2;
                }
            }
        }
        series
    }

    /// Those of T·d/dT of its logarithm, if they are known without a division of series.
    pub(crate) fn log_derivative(self, len: usize) -> Option<Vec<i128>> {
        let Self::Eta { sign, step } = self else { return None };
        let mut series = vec![0; len];
        let sums = divisor_sums(len.div_ceil(step), -(step as i128), 1);
        for (n, sum) in sums.into_iter().enumerate() {
            series[n * step] = sum * power_of(sign, n);
        }
        Some(series)
    }
}

/// How often a positive definite form takes each value below `len`.
fn representations([a, b, c]: [i64; 3], len: usize) -> Vec<i128> {
    let mut counts = vec![0; len];
    let reach = |other: i64| (4 * other * len as i64 / (4 * a * c - b * b)).isqrt() + 1;
    for y in -reach(a)..=reach(a) {
        for x in -reach(c)..=reach(c) {
            if let Some(count) = counts.get_mut((a * x * x + b * x * y + c * y * y) as usize) {
                *count += 1;
            }
        }
    }
    counts
}

fn power_of(sign: i8, exponent: usize) -> i128 {
    if exponent % 2 == 1 { sign.into() } else { 1 }
}

/// `factor`·σₖ(n) for 0 < n < `len`, after a 0.
fn divisor_sums(len: usize, factor: i128, k: u32) -> Vec<i128> {
    let mut sums = vec![0; len];
    for divisor in 1..len {
        let weight = factor * (divisor as i128).pow(k);
        sums[divisor..].iter_mut().step_by(divisor).for_each(|sum| *sum += weight);
    }
    sums
}
