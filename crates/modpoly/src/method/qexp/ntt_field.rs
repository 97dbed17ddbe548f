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
pub(super) struct NttField<'a> {
    prime: u64,
    convolution: Convolution<'a>,
}

impl NttField<'_> {
    /// Runs `work` in a field fit for products of `len` terms. The power of two at or above `len`
    /// must divide `prime` − 1.
    pub(super) fn with(prime: u64, len: usize, work: Work<'_>) -> Result<Vec<u64>, Error> {
        let unfit = Error::CheckFailed("the Fourier method was given a prime without transforms");
        if prime % len.next_power_of_two() as u64 != 1 {
            return Err(unfit);
        }
        simd::run(prime, WithField { len, work }).map_err(|_| unfit)?
    }

    /// 0, 1, 1/2, 1/3, …, to `len` entries.
    pub(super) fn reciprocals(&self, len: usize) -> Vec<u64> {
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
        if a.is_empty() || b.is_empty() { Vec::new() } else { (self.convolution)(a, b) }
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
        (self.work)(&NttField { prime: lanes.modulus(), convolution: &|a, b| convolve(&ntt, a, b) })
    }
}

/// With W lanes, a series in t is one in z = t^W whose coefficients are vectors. It is transformed
/// in z, and at each point the two vectors are multiplied as polynomials modulo t^W − z.
fn convolve<L: Lanes>(ntt: &Ntt<L>, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (lanes, len) = (*ntt.ring(), a.len() + b.len() - 1);
    let points = ntt.good_len(len.div_ceil(L::WIDTH)).next_multiple_of(L::WIDTH);
    let mut product = transform(ntt, a, points);
    let other = if std::ptr::eq(a, b) { product.clone() } else { transform(ntt, b, points) };
    let normalizer = ntt.normalizer(product.len());
    let mut words = vec![0; len.next_multiple_of(L::WIDTH)];
    lanes.vectorize(
        #[inline(always)]
        || {
            let width = L::WIDTH;
            // Point W·k + i is point W·k times point i.
            let mut first_points = [lanes.zero(); MAX_WIDTH];
            for (i, point) in first_points[..width].iter_mut().enumerate() {
                *point = ntt.point(i);
            }
            lanes.transpose(&mut first_points[..width]);
            let blocks = product[..points].chunks_exact_mut(width).zip(other.chunks_exact(width));
            for (k, (left, right)) in blocks.enumerate() {
                // After transposing, each lane is one point and each vector one power of t.
                let z = lanes.mul(&first_points[0], &ntt.point(k * width));
                let mut reversed = [lanes.zero(); MAX_WIDTH];
                let mut wrapped = [lanes.zero(); 2 * MAX_WIDTH];
                lanes.transpose(left);
                wrapped[width..2 * width].copy_from_slice(right);
                lanes.transpose(&mut wrapped[width..2 * width]);
                for i in 0..width {
                    reversed[width - 1 - i] = lanes.mul(&left[i], &normalizer);
                    wrapped[i] = lanes.mul(&wrapped[width + i], &z);
                }
                for (i, entry) in left.iter_mut().enumerate() {
                    *entry = lanes.dot(&reversed[..width], &wrapped[i + 1..][..width]);
                }
                lanes.transpose(left);
            }
            ntt.inverse(&mut product, points);
            for (chunk, vector) in words.chunks_exact_mut(width).zip(&product) {
                lanes.store(vector, chunk);
            }
        },
    );
    words.truncate(len);
    words
}

fn transform<L: Lanes>(ntt: &Ntt<L>, words: &[u64], points: usize) -> Vec<L::Elem> {
    let lanes = *ntt.ring();
    let mut data = Vec::with_capacity(points.next_power_of_two());
    lanes.vectorize(
        #[inline(always)]
        || {
            let chunks = words.chunks_exact(L::WIDTH);
            let mut last = [0; MAX_WIDTH];
            last[..chunks.remainder().len()].copy_from_slice(chunks.remainder());
            for chunk in chunks {
                data.push(lanes.load(chunk));
            }
            if data.len() * L::WIDTH < words.len() {
                data.push(lanes.load(&last));
            }
            data.resize(points.next_power_of_two(), lanes.zero());
        },
    );
    ntt.forward(&mut data, words.len().div_ceil(L::WIDTH), points);
    data
}
