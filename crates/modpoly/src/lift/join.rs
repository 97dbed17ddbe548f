//! Sums of products of long numbers with fixed multipliers, by transforms modulo two primes.
//!
//! A limb is below 2⁴⁰ and a sum has under 2¹⁶ terms, so the two primes determine it. Each lane holds
//! a number of its own, and the multipliers are transformed once.

use std::sync::Arc;

use ff_ext::simd::{self, Kernel, Lanes, Ntt, ntt_primes};

use super::{octet::LANES, wide::WideSums, word::WordPrime};

/// The limbs of eight numbers, least significant first.
pub(super) type Limbs = Vec<[u64; LANES]>;

/// Transforms modulo both primes. The back end hides behind the pointers.
pub(super) struct Transforms {
    primes: [u64; 2],
    sets: [Box<dyn Transform>; 2],
}

impl Transforms {
    /// For sums of up to `len` limbs.
    pub(super) fn new(len: usize) -> Self {
        let mut primes = ntt_primes(len.next_power_of_two().ilog2());
        let primes = [(); 2].map(|()| primes.next().expect("there are many such primes"));
        let set = |prime| simd::run(prime, Setup(len)).expect("the prime has 48 bits");
        Self { primes, sets: primes.map(set) }
    }

    /// Prepares Σ xᵢ·`multipliers[i]`, which as a polynomial has at most `len` terms.
    pub(super) fn join(&self, multipliers: &[Vec<u64>], len: usize) -> Join {
        let [p, q] = self.primes;
        // Modulo q the sum is kept times 1/p, which is how Garner's formula takes it.
        let scale = WordPrime::new(q).invert(p % q);
        let sums =
            [(0, 1), (1, scale)].map(|(k, scale)| self.sets[k].prepare(multipliers, len, scale));
        Join { first_prime: p, sums, len }
    }
}

/// One sum of products.
pub(super) struct Join {
    first_prime: u64,
    sums: [Box<dyn ModularSum>; 2],
    len: usize,
}

impl Join {
    /// The sum for these xᵢ, without its carries.
    pub(super) fn columns(&self, parts: &[&[[u64; LANES]]]) -> Columns {
        let mut low = vec![[0; LANES]; self.len];
        self.sums[0].apply(parts, false, &mut low);
        let mut high = low.clone();
        self.sums[1].apply(parts, true, &mut high);
        Columns { low, high, first_prime: self.first_prime }
    }
}

/// The sums `low` + p·`high` at each place.
pub(super) struct Columns {
    low: Limbs,
    high: Limbs,
    first_prime: u64,
}

impl Columns {
    #[inline(always)]
    pub(super) fn at(&self, place: usize) -> WideSums {
        let mut sum = WideSums::default();
        if let (Some(low), Some(high)) = (self.low.get(place), self.high.get(place)) {
            sum.add(low);
            sum.add_products(high, self.first_prime);
        }
        sum
    }
}

trait Transform: Send + Sync {
    fn prepare(&self, multipliers: &[Vec<u64>], len: usize, scale: u64) -> Box<dyn ModularSum>;
}

trait ModularSum: Send + Sync {
    /// Puts the scale times the sum into `out`, after taking `out` from the sum if `subtract`.
    fn apply(&self, parts: &[&[[u64; LANES]]], subtract: bool, out: &mut [[u64; LANES]]);
}

struct Setup(usize);

impl Kernel for Setup {
    type Output = Box<dyn Transform>;
    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        Box::new(Arc::new(Ntt::new(lanes, self.0)))
    }
}

impl<L: Lanes> Transform for Arc<Ntt<L>> {
    fn prepare(&self, multipliers: &[Vec<u64>], len: usize, scale: u64) -> Box<dyn ModularSum> {
        let (lanes, size, points) = (*self.ring(), len.next_power_of_two(), self.good_len(len));
        let scale = lanes.splat(scale);
        let values = |limbs: &Vec<u64>| {
            let (mut data, mut packed) = (vec![lanes.zero(); size], Vec::new());
            lanes.vectorize(
                #[inline(always)]
                || {
                    let factor = lanes.mul(&scale, &self.normalizer(size));
                    for (term, &limb) in data.iter_mut().zip(limbs) {
                        *term = lanes.mul(&lanes.splat(limb), &factor);
                    }
                    self.forward(&mut data, limbs.len(), points);
                    for square in data.chunks_mut(L::WIDTH).take(points.div_ceil(L::WIDTH)) {
                        lanes.transpose(square);
                        packed.push(square[0]);
                    }
                },
            );
            packed
        };
        let multipliers = multipliers.iter().map(values).collect();
        Box::new(Prepared { ntt: self.clone(), multipliers, size, points, scale })
    }
}

struct Prepared<L: Lanes> {
    ntt: Arc<Ntt<L>>,
    /// The values of each multiplier, a point in each lane.
    multipliers: Vec<Vec<L::Elem>>,
    size: usize,
    points: usize,
    scale: L::Elem,
}

impl<L: Lanes> ModularSum for Prepared<L> {
    fn apply(&self, parts: &[&[[u64; LANES]]], subtract: bool, out: &mut [[u64; LANES]]) {
        let (ntt, points) = (&*self.ntt, self.points);
        let mut room = vec![ntt.ring().zero(); 2 * self.size];
        let (sum, data) = room.split_at_mut(self.size);
        ntt.ring().vectorize(
            #[inline(always)]
            || {
                let lanes = *ntt.ring();
                for first in (0..LANES).step_by(L::WIDTH) {
                    for (index, (part, values)) in parts.iter().zip(&self.multipliers).enumerate() {
                        for (term, limb) in data.iter_mut().zip(*part) {
                            *term = lanes.load(&limb[first..]);
                        }
                        ntt.forward(data, part.len(), points);
                        let groups =
                            sum.chunks_exact_mut(L::WIDTH).zip(data.chunks_exact(L::WIDTH));
                        for ((sums, terms), values) in groups.zip(values) {
                            for lane in 0..L::WIDTH {
                                let term = lanes.mul(&terms[lane], &lanes.broadcast(values, lane));
                                sums[lane] =
                                    if index == 0 { term } else { lanes.add(&sums[lane], &term) };
                            }
                        }
                    }
                    ntt.inverse(sum, points);
                    for (term, out) in sum.iter().zip(out.iter_mut()) {
                        let mut term = *term;
                        if subtract {
                            term = lanes
                                .sub(&term, &lanes.mul(&lanes.load(&out[first..]), &self.scale));
                        }
                        lanes.store(&term, &mut out[first..]);
                    }
                }
            },
        );
    }
}
