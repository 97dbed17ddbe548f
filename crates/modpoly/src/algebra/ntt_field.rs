//! A prime field on plain words whose polynomial products run on the vector lanes.

use ff_ext::{
    Arithmetic,
    simd::{self, Kernel, Lanes, Ntt},
};

use crate::Error;

/// No back end has more lanes.
const MAX_WIDTH: usize = 8;

type Convolution<'a> = &'a (dyn Fn(&[u64], &[u64]) -> Vec<u64> + Sync);
type Work<'a> = &'a dyn Fn(&NttField<'_>) -> Result<Vec<u64>, Error>;

/// F_p for p < 2⁴⁸, with elements in `[0, p)`.
///
/// The back end hides behind a pointer, so the code that uses the field is compiled once.
#[derive(Clone)]
pub(crate) struct NttField<'a> {
    prime: u64,
    convolution: Convolution<'a>,
}

impl NttField<'_> {
    /// Runs `work` in a field fit for products of `len` terms. The power of two at or above `len`
    /// must divide `prime` − 1.
    pub(crate) fn with(prime: u64, len: usize, work: Work<'_>) -> Result<Vec<u64>, Error> {
        let unfit = Error::CheckFailed("a prime was chosen that has no transforms");
        if prime % len.next_power_of_two() as u64 != 1 {
            return Err(unfit);
        }
        simd::run(prime, WithField { len, work }).map_err(|_| unfit)?
    }

    /// 0, 1, 1/2, 1/3, …, to `len` entries.
    pub(crate) fn reciprocals(&self, len: usize) -> Vec<u64> {
        let mut reciprocals = vec![0, 1];
        for n in 2..len as u64 {
            let (quotient, remainder) = (self.prime / n, self.prime % n);
            reciprocals.push(self.mul(&(self.prime - quotient), &reciprocals[remainder as usize]));
        }
        reciprocals
    }

    fn reduce(&self, n: u128) -> u64 {
        (n % u128::from(self.prime)) as u64
    }
}

impl Arithmetic for NttField<'_> {
    type Elem = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn int(&self, n: i64) -> u64 {
        n.rem_euclid(self.prime as i64) as u64
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a.wrapping_sub(*b).min(a + self.prime - b)
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce(u128::from(*a) * u128::from(*b))
    }

    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        self.reduce(a.iter().zip(b).map(|(&x, &y)| u128::from(x) * u128::from(y)).sum())
    }

    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        (self.convolution)(a, b)
    }
}

struct WithField<'a> {
    len: usize,
    work: Work<'a>,
}

impl Kernel for WithField<'_> {
    type Output = Result<Vec<u64>, Error>;

    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let ntt = Ntt::new(lanes, self.len.div_ceil(L::WIDTH).max(2 * MAX_WIDTH));
        (self.work)(&NttField {
            prime: lanes.modulus(),
            convolution: &|a, b| ntt.convolve_words(a, b),
        })
    }
}
