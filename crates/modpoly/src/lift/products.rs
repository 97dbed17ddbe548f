//! Products of long numbers with fixed multipliers, by transforms in double precision.
//!
//! All are cut into blocks of one size, and those of the multipliers are transformed once. Limbs are
//! balanced and about 2¹⁹ at most, and a sum has under 2¹⁷ products. The limbs of a multiplier have no
//! pattern, so a sum stays near 2⁴⁶ and its error near 0.02. Each lifted number is tested afterwards.

use std::ops::Range;

use ff_ext::simd::{self, RealKernel, Reals};

use super::fourier::{Complex, Fourier};

/// Points that are multiplied together, and the least size of a block.
pub(super) const POINTS: usize = 4;

/// The values of some blocks of multipliers.
pub(super) struct Products {
    /// The limbs in a block, a power of two.
    size: usize,
    blocks: usize,
    /// By group of points, and then by block.
    values: Vec<[[f64; 2]; POINTS]>,
    /// The number of multipliers of a [`sum`](Self::sum).
    summands: Option<usize>,
}

/// Memory that serves many products.
pub(super) struct Room<V> {
    inputs: Vec<Complex<V>>,
    outputs: Vec<Complex<V>>,
}

impl<V> Default for Room<V> {
    fn default() -> Self {
        Self { inputs: Vec::new(), outputs: Vec::new() }
    }
}

impl Products {
    /// Prepares Σ xₖ·`multipliers[k]`, where each xₖ is one block.
    pub(super) fn sum(fourier: &Fourier, multipliers: &[Vec<f64>], size: usize) -> Self {
        let len = multipliers.iter().map(Vec::len).max().unwrap_or(0);
        let blocks = (0..len.div_ceil(size)).flat_map(|place| {
            multipliers.iter().map(move |limbs| limbs.chunks(size).nth(place).unwrap_or(&[]))
        });
        Self::new(fourier, &blocks.collect::<Vec<_>>(), size, Some(multipliers.len()))
    }

    /// Prepares x·`multiplier`, where x has any number of blocks.
    pub(super) fn single(fourier: &Fourier, multiplier: &[f64], size: usize) -> Self {
        Self::new(fourier, &multiplier.chunks(size).rev().collect::<Vec<_>>(), size, None)
    }

    fn new(fourier: &Fourier, blocks: &[&[f64]], size: usize, summands: Option<usize>) -> Self {
        let values = simd::run_reals(Evaluation { fourier, blocks, size });
        Self { size, blocks: blocks.len(), values, summands }
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// For each place of the result, the blocks of the input that go there, and the block of a
    /// multiplier that the first of them meets.
    fn places(&self, inputs: usize) -> Vec<(Range<usize>, usize)> {
        let last = self.blocks - 1;
        let band = |place: usize| {
            (place.saturating_sub(last)..inputs.min(place + 1), last.saturating_sub(place))
        };
        match self.summands {
            Some(count) => (0..self.blocks).step_by(count).map(|first| (0..count, first)).collect(),
            None => (0..inputs + last).map(band).collect(),
        }
    }

    /// The first `len` sums of the result for these blocks, without their carries.
    #[inline(never)]
    pub(super) fn apply<V: Reals>(
        &self,
        fourier: &Fourier,
        blocks: &[&[V]],
        len: usize,
        Room { inputs, outputs }: &mut Room<V>,
    ) -> Vec<V> {
        // Blocks at a distance of a power of two would share their lines of the cache.
        let (size, stride, places) = (self.size, self.size + POINTS, self.places(blocks.len()));
        let zero = Complex::real(V::splat(0.0));
        inputs.resize(inputs.len().max(stride * blocks.len()), zero);
        outputs.resize(outputs.len().max(stride * places.len()), zero);
        let mut sums = Vec::with_capacity(len.max(size * (places.len() + 1)));
        V::vectorize(
            #[inline(always)]
            || {
                for (data, limbs) in inputs.chunks_mut(stride).zip(blocks) {
                    for (term, &limb) in data.iter_mut().zip(*limbs) {
                        *term = Complex::real(limb);
                    }
                    data[limbs.len()..size].fill(zero);
                    fourier.forward(&mut data[..size]);
                }
                self.multiply(inputs.as_chunks().0, outputs.as_chunks_mut().0, &places);
                let mut before: &[Complex<V>] = &[];
                for data in outputs.chunks_mut(stride).take(places.len()) {
                    let data = &mut data[..size];
                    fourier.inverse(data);
                    match before {
                        [] => sums.extend(data.iter().map(|term| term.re)),
                        _ => sums.extend(data.iter().zip(before).map(|(a, b)| a.re + b.im)),
                    }
                    before = data;
                }
                sums.extend(before.iter().map(|term| term.im));
            },
        );
        sums.resize(len, zero.re);
        sums
    }

    #[inline(always)]
    fn multiply<V: Reals>(
        &self,
        inputs: &[[Complex<V>; POINTS]],
        outputs: &mut [[Complex<V>; POINTS]],
        places: &[(Range<usize>, usize)],
    ) {
        let stride = self.size / POINTS + 1;
        for (group, values) in self.values.chunks_exact(self.blocks).enumerate() {
            for (place, (blocks, first)) in places.iter().enumerate() {
                let mut sums = [Complex::real(V::splat(0.0)); POINTS];
                for (block, values) in blocks.clone().zip(&values[*first..]) {
                    let terms = &inputs[block * stride + group];
                    for k in 0..POINTS {
                        sums[k] = sums[k].plus_product(terms[k], Complex::splat(values[k]));
                    }
                }
                outputs[place * stride + group] = sums;
            }
        }
    }
}

/// The values of blocks, divided by their size for the sake of the inverse transform.
struct Evaluation<'a> {
    fourier: &'a Fourier,
    blocks: &'a [&'a [f64]],
    size: usize,
}

impl RealKernel for Evaluation<'_> {
    type Output = Vec<[[f64; 2]; POINTS]>;

    fn run<V: Reals>(self) -> Self::Output {
        let Self { fourier, blocks, size } = self;
        let mut values = vec![[[0.0; 2]; POINTS]; size / POINTS * blocks.len()];
        let (mut data, scale) = (Vec::new(), 1.0 / size as f64);
        for (group, first) in blocks.chunks(V::WIDTH).zip((0..).step_by(V::WIDTH)) {
            data.clear();
            data.resize(size, Complex::real(V::splat(0.0)));
            for (lane, limbs) in group.iter().enumerate() {
                for (term, limb) in data.iter_mut().zip(*limbs) {
                    term.re.lanes_mut()[lane] = limb * scale;
                }
            }
            fourier.forward(&mut data);
            for (points, values) in data.chunks(POINTS).zip(values.chunks_mut(blocks.len())) {
                for (lane, values) in values[first..][..group.len()].iter_mut().enumerate() {
                    for (value, point) in values.iter_mut().zip(points) {
                        *value = [point.re.lanes()[lane], point.im.lanes()[lane]];
                    }
                }
            }
        }
        values
    }
}

#[cfg(test)]
#[test]
fn the_longest_sums_stay_near_their_integers() {
    use rand_core::{Rng, SeedableRng};

    /// A root with as many limbs as the most primes give.
    struct Check;

    impl RealKernel for Check {
        type Output = ();

        fn run<V: Reals>(self) {
            let (size, count, mut rng) = (1 << 13, 10, rand_chacha::ChaCha8Rng::seed_from_u64(0));
            let mut draw = || (0..size).map(|_| f64::from(rng.next_u32() as i32 >> 12)).collect();
            let multipliers: Vec<Vec<f64>> = (0..count).map(|_| draw()).collect();
            let (fourier, mut room) = (Fourier::new(size), Room::default());
            let products = Products::sum(&fourier, &multipliers, size);
            let random: Vec<Vec<f64>> = (0..count).map(|_| draw()).collect();
            for inputs in [random, vec![vec![524_288.0; size]; count]] {
                let splat = |limbs: &Vec<f64>| limbs.iter().map(|&limb| V::splat(limb)).collect();
                let vectors: Vec<Vec<V>> = inputs.iter().map(splat).collect();
                let blocks: Vec<_> = vectors.iter().map(Vec::as_slice).collect();
                let sums = products.apply(&fourier, &blocks, 2 * size, &mut room);
                let error = |sum: &V| (sum.lanes()[0] - sum.lanes()[0].round()).abs();
                assert!(sums.iter().map(error).fold(0.0, f64::max) < 0.2);
                let pairs = inputs.iter().zip(&multipliers);
                let terms = pairs.flat_map(|(x, y)| x.iter().zip(y.iter().rev()));
                let middle: f64 = terms.map(|(x, y)| x * y).sum();
                assert_eq!(sums[size - 1].lanes()[V::WIDTH - 1].round(), middle);
            }
        }
    }

    simd::run_reals(Check);
}
