//! Method `qexp`: the modular polynomial from the Fourier expansions of its roots.
//!
//! Let g be the invariant, a series t⁻¹ + … in a power t of q, and x = 1/g. With the sums over the
//! ψ roots g′ of Φ(X, g),
//!
//! log(Φ(X, g)/g^ψ) = log ∏(−g′) − ψ log g − Σₘ (Xᵐ/m) Σ g′⁻ᵐ.
//!
//! Each sum over the roots picks coefficients of one series ([`logarithm`]). By symmetry only the
//! terms Xⁱxᵏ with i + k ≤ ψ are wanted, so one exponential, cut off by total degree, gives them all
//! ([`bivariate`]). `docs/fourier.md` has the details.

mod bivariate;
mod canonical;
mod height;
mod logarithm;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use dashu_int::ops::BitTest;
use ff_ext::{Arithmetic, Ring, UBig, Zmod, simd::ntt_primes};
use rand_chacha::ChaCha8Rng;

use self::logarithm::Logarithm;
use crate::{
    Error,
    algebra::ntt_field::NttField,
    ground::{control::Control, memory},
    lift::Source,
    polynomial::Layout,
};

/// The largest degree ψ(N). One prime takes minutes there, and the integers need thousands.
const MAX_DEGREE: usize = 4096;

/// The Fourier method modulo primes that have fast transforms.
pub(crate) struct Fourier {
    layout: Layout,
    height_bits: OnceLock<Option<u64>>,
}

impl Fourier {
    /// Checks the level, and does no work yet.
    pub(crate) fn new(layout: &Layout) -> Result<Self, Error> {
        check_level(layout)?;
        Ok(Self { layout: layout.clone(), height_bits: OnceLock::new() })
    }

    fn proven_height(&self) -> Option<u64> {
        *self.height_bits.get_or_init(|| height::bits(&self.layout))
    }
}

impl Source for Fourier {
    fn len(&self) -> usize {
        self.layout.len()
    }

    fn height_bits(&self) -> u64 {
        self.proven_height().unwrap_or_else(|| self.layout.expected_height_bits())
    }

    fn height_is_proven(&self) -> bool {
        self.proven_height().is_some()
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(ntt_primes(longest_product(&self.layout).next_power_of_two().ilog2()))
    }

    fn residues(&self, prime: u64, _: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        NttField::with(prime, longest_product(&self.layout), &|field| {
            let reciprocals = field.reciprocals(precision(&self.layout));
            coefficients(field, &self.layout, &reciprocals, 1, &Control::default())
        })
    }
}

/// Whether [`table`] covers the modulus: it divides by 1, 2, …, ψ + 1.
pub(crate) fn applies_directly(layout: &Layout, modulus: &UBig) -> bool {
    check_level(layout).is_ok()
        && *modulus > UBig::ONE
        && (2..precision(layout)).all(|divisor| modulus % divisor != 0)
}

/// The table, computed in Z/`modulus` itself.
pub(crate) fn table(
    layout: &Layout,
    modulus: &UBig,
    control: &Control,
) -> Result<Vec<UBig>, Error> {
    check_level(layout)?;
    let unsuitable = || Error::MethodDoesNotApply {
        method: crate::Method::Qexp,
        reason: "needs the Chinese remainder theorem when the modulus has a small prime factor",
    };
    let ring = Zmod::new(modulus.clone()).map_err(|_| unsuitable())?;
    let inverses = (1..precision(layout)).map(|n| ring.inverse(&ring.int(n as i64)));
    let reciprocals: Option<Vec<_>> = [Some(ring.zero())].into_iter().chain(inverses).collect();
    let reciprocals = reciprocals.ok_or_else(unsuitable)?;
    // Each further chain of powers costs one full product to start.
    let chains = rayon::current_num_threads().min(layout.degree().isqrt());
    let words = 4 + modulus.bit_len() / 32;
    memory::require(memory_bytes(layout) * (chains * words) as f64, "")?;
    let table = coefficients(&ring, layout, &reciprocals, chains, control)?;
    Ok(table.iter().map(|entry| ring.value(entry)).collect())
}

/// The memory that one prime takes.
pub(crate) fn memory_bytes(layout: &Layout) -> f64 {
    let powers = if layout.is_canonical() { canonical::stored_terms(layout) } else { 0 };
    64.0 * longest_product(layout) as f64 + 8.0 * powers as f64
}

fn check_level(layout: &Layout) -> Result<(), Error> {
    if layout.level() == 1 {
        let reason = "needs a level of at least 2";
        return Err(Error::MethodDoesNotApply { method: crate::Method::Qexp, reason });
    }
    if layout.degree() > MAX_DEGREE {
        let what = "degree ψ(N) of a polynomial computed from Fourier expansions";
        return Err(Error::Limit { what, limit: MAX_DEGREE as u64 });
    }
    Ok(())
}

/// Series in X and t are kept below this total degree: one more than the table needs, as a check.
fn precision(layout: &Layout) -> usize {
    layout.degree() + 2
}

/// A bound on the number of terms in any product of series.
fn longest_product(layout: &Layout) -> usize {
    2 * precision(layout).pow(2)
}

/// The table over any ring. `reciprocals[n]` is 1/n for 0 < n < [`precision`].
fn coefficients<R: Arithmetic<Elem: PartialEq>>(
    ring: &R,
    layout: &Layout,
    reciprocals: &[R::Elem],
    chains: usize,
    control: &Control,
) -> Result<Vec<R::Elem>, Error> {
    if layout.is_canonical() {
        return canonical::coefficients(ring, layout, reciprocals, control);
    }
    let degree = layout.degree();
    let logarithm = Logarithm::new(ring, layout, reciprocals, chains, control)?;
    let series = bivariate::exponential(ring, &logarithm.derivative, reciprocals, control)?;

    // The coefficient of Xⁱ is Σₖ cₖxᵏ with cₖ that of XⁱY^(ψ−k), and xᵏ = tᵏ + ….
    let mut table = vec![ring.zero(); layout.len()];
    let stage = control.stage("finding coefficients", degree + 1);
    for i in 0..=degree {
        let mut row = Vec::with_capacity(degree + 2 - i);
        for (k, homogeneous) in series[i..].iter().enumerate() {
            let index = degree.checked_sub(k).and_then(|j| layout.index(i, j));
            let entry = if index.is_some() || k > degree {
                ring.sub(&homogeneous[i], &ring.dot(&row, &logarithm.powers[k]))
            } else {
                ring.zero()
            };
            if i + k <= degree {
                index.inspect(|&index| table[index] = entry.clone());
            } else if entry != index.map_or(ring.zero(), |index| table[index].clone()) {
                return Err(Error::CheckFailed("the Fourier method lost the symmetry in X and Y"));
            }
            row.push(entry);
        }
        stage.advance(1)?;
    }
    Ok(table)
}
