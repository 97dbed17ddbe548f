//! Method `crt`: Algorithm 2 at primes p ≡ −1 mod 4ℓ, on vector lanes.
//!
//! At such a prime y² = x³ + x is supersingular, F_p² is F_p(i), and all of `E[ℓ]` is rational over
//! it. Each lane takes one curve of a [`walk`], and goes through its ℓ + 1 kernels in step with the
//! other lanes.

mod interpolation;
mod quotients;
#[cfg(test)]
mod tests;
mod walk;

use ec_weierstrass::XPoint;
use ff_ext::{
    Fp64, Residue64, is_prime_u64,
    simd::{self, Gaussian, Kernel, Lanes},
};
use rand_chacha::ChaCha8Rng;

use self::{interpolation::Interpolation, quotients::Montgomery, walk::Stop};
use crate::{Error, Invariant, Method, lift::Source, polynomial::Layout};

const PRIME_BITS: u32 = 48;

/// Bröker and Sutherland's bound on log₂ of the coefficients of Φ_ℓ, for prime ℓ.
pub(crate) fn height_bits(level: u64) -> u64 {
    let (l, log) = (level as f64, (level as f64).ln());
    let height = 6.0 * l * log + (18.0 * l).min(16.0 * l + 14.0 * l.sqrt() * log);
    (height / std::f64::consts::LN_2).ceil() as u64
}

/// Algorithm 2 at one prime, without the lanes.
pub(crate) type AtAnyPrime = fn(&Layout, u64) -> Result<Vec<u64>, Error>;

/// Φ_ℓ modulo primes of this method's choice.
pub(crate) struct ChosenPrimes {
    layout: Layout,
    level_two: AtAnyPrime,
}

impl ChosenPrimes {
    /// Accepts the invariant j at a prime level. The formulas on the lanes are for kernels of odd
    /// order, so the level 2 goes to `level_two`.
    pub(crate) fn new(layout: &Layout, level_two: AtAnyPrime) -> Result<Self, Error> {
        if layout.invariant() != Invariant::J {
            let reason = "computes only the polynomials of the invariant j";
            return Err(Error::MethodDoesNotApply { method: Method::Crt, reason });
        }
        if !layout.level_is_prime() {
            let value = layout.level().into();
            return Err(Error::NotPrime { what: "level", value, needed_by: "method crt" });
        }
        Ok(Self { layout: layout.clone(), level_two })
    }
}

impl Source for ChosenPrimes {
    fn len(&self) -> usize {
        self.layout.len()
    }

    fn height_bits(&self) -> u64 {
        height_bits(self.layout.level())
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        let step = 4 * self.layout.level();
        let multiples = (1 << (PRIME_BITS - 1)) / step + 1..=(1 << PRIME_BITS) / step;
        Box::new(multiples.rev().map(move |k| k * step - 1).filter(|&p| is_prime_u64(p)))
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        if self.layout.level() == 2 {
            return (self.level_two)(&self.layout, prime);
        }
        simd::run(prime, AtPrime { layout: &self.layout, rng })?
    }
}

/// Algorithm 2 at the prime of the lanes, for odd ℓ.
struct AtPrime<'a> {
    layout: &'a Layout,
    rng: &'a mut ChaCha8Rng,
}

impl Kernel for AtPrime<'_> {
    type Output = Result<Vec<u64>, Error>;

    const MODULUS_BITS: u32 = PRIME_BITS;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let base = Fp64::new(lanes.modulus())?;
        let ring = Gaussian::new(lanes).ok_or(Error::CheckFailed("the prime is not 3 mod 4"))?;
        let level = self.layout.level();
        // With their conjugates these are more than ℓ + 1 points, and so fix the term Y^(ℓ+1) too.
        let count = (self.layout.degree() / 2 + 1).next_multiple_of(L::WIDTH);
        let stops = walk::walk(&base, level, count, self.rng)?;

        let mut interpolation = Interpolation::new(&ring, &base, self.layout, &stops);
        for stops in stops.chunks(L::WIDTH) {
            let pack = |part: &dyn Fn(&Stop) -> [Residue64; 2]| {
                [0, 1].map(|k| {
                    let words: Vec<_> =
                        stops.iter().map(|stop| base.value(&part(stop)[k])).collect();
                    ring.base().load(&words)
                })
            };
            let basis = [0, 1, 2]
                .map(|k| XPoint { x: pack(&|s| s.basis[k].x), z: pack(&|s| s.basis[k].z) });
            let roots = Montgomery::new(ring, pack(&|s| s.a)).quotients(level as usize, &basis);
            interpolation.add(&pack(&|s| s.j), &roots);
        }
        interpolation.finish()
    }
}
