//! The content of a table in the base of the output, to multiply the lifted quotients by.

use ff_ext::simd::Reals;

use super::{
    content::Content,
    fourier::Fourier,
    limbs::{balanced, carry},
    numbers::Balanced,
    octet::LANES,
    products::{POINTS, Products, Room},
    radix::Base,
    word::multiply_limbs,
};

pub(super) struct Factors<'c> {
    content: &'c Content,
    base: f64,
    fourier: Fourier,
    factors: Vec<Factor>,
}

struct Factor {
    /// Its lowest limbs that vanish, which is most of its power of 2 or of 10.
    zeros: usize,
    /// The number of the others.
    len: usize,
    products: Products,
}

impl<'c> Factors<'c> {
    pub(super) fn new(content: &'c Content, base: Base) -> Self {
        let (mut pairs, mut zeros) = (vec![1], 0);
        let power = |_| {
            let power = (zeros, balanced(&pairs, base.value));
            (0..content.step).for_each(|_| multiply_limbs(&mut pairs, content.word, base.square()));
            zeros += 2 * pairs.drain(..pairs.iter().take_while(|&&pair| pair == 0).count()).count();
            power
        };
        let powers: Vec<_> = (0..=content.largest).map(power).collect();
        let size = |limbs: &[f64]| (limbs.len() / 4).max(4 * POINTS).next_power_of_two();
        let fourier =
            Fourier::new(powers.iter().map(|power| size(&power.1)).fold(POINTS, usize::max));
        let factor = |(zeros, limbs): &(usize, Vec<f64>)| {
            let products = Products::single(&fourier, limbs, size(limbs));
            Factor { zeros: *zeros, len: limbs.len(), products }
        };
        let factors = powers.iter().map(factor).collect();
        Self { content, base: base.value as f64, fourier, factors }
    }

    /// The most limbs that a factor adds.
    pub(super) fn most_limbs(&self) -> usize {
        self.factors.iter().map(|factor| factor.zeros + factor.len + 1).max().unwrap_or(0)
    }

    /// Puts the entries from number `first` into their `octet`, given the limbs of their quotients.
    pub(super) fn restore<V: Reals>(
        &self,
        first: usize,
        limbs: &[V],
        octet: &mut Balanced,
        room: &mut Room<V>,
    ) {
        let exponents = &self.content.exponents.as_flattened()[first..][..V::WIDTH];
        let mut lanes = 0..first % LANES;
        for run in exponents.chunk_by(|a, b| a == b) {
            lanes = lanes.end..lanes.end + run.len();
            if run[0] == 0 {
                octet.set(lanes.clone(), 0, limbs);
                continue;
            }
            let Factor { zeros, len, products } = &self.factors[usize::from(run[0])];
            let blocks: Vec<_> = limbs.chunks(products.size()).collect();
            let mut sums = products.apply(&self.fourier, &blocks, limbs.len() + len + 1, room);
            carry(&mut sums, self.base);
            octet.set(lanes.clone(), *zeros, &sums);
        }
    }
}
