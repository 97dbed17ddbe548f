//! Fourier expansions, as products of series whose integer coefficients are known outright.

/// t·g as a product of powers. Here g = t⁻¹ + … for a power t of q, and the factors are series in
/// T = tˢ, where s is the sparsity.
#[derive(Clone, Copy)]
pub(crate) struct Series(pub(crate) &'static [(Factor, i32)]);

/// A series in T that begins with 1.
#[derive(Clone, Copy)]
pub(crate) enum Factor {
    /// ∏(1 − zⁿ) at z = `sign`·T^`step`: Dedekind's η without its leading power.
    Eta { sign: i8, step: usize },
    /// Eisenstein's E₄ = 1 + 240 Σ σ₃(n)Tⁿ.
    E4,
}

impl Factor {
    /// The first `len` coefficients.
    pub(crate) fn coefficients(self, len: usize) -> Vec<i128> {
        let Self::Eta { sign, step } = self else {
            let mut series = divisor_sums(len, 240, 3);
            series[0] = 1;
            return series;
        };
        // Euler's pentagonal number theorem.
        let mut series = vec![0; len];
        let reach = len.isqrt() as i64 + 1;
        for k in -reach..=reach {
            let exponent = (k * (3 * k - 1) / 2) as usize;
            if let Some(term) = series.get_mut(exponent * step) {
                *term = i128::from(1 - 2 * (k & 1)) * power_of(sign, exponent);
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
