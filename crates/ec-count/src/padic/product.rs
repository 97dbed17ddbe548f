//! Products of polynomials over Z/pᵏ.
//!
//! Most products of a lift have a few digits of precision, and run on narrow lanes. The others
//! multiply planes, by the schoolbook method or by transforms.

use std::ops::Range;

use ff_ext::{
    __shared::{Lane, add_block},
    simd::vectorize,
};

use super::{
    Integers,
    vector::{BLOCK, Vector},
};

/// A factor, and those of its planes that count.
pub(super) struct Factor<'a> {
    pub(super) vector: &'a Vector,
    pub(super) planes: Range<usize>,
}

/// Up to this length of the factors, a sum of products goes term by term.
const TINY: usize = 4;

/// A transform takes as long for each term and plane as so many products of limbs.
const TRANSFORM_COST: usize = 60;

impl Integers {
    pub(crate) fn product(&self, a: &Vector, b: &Vector) -> Vector {
        self.product_part(a, b, 0..(a.len() + b.len()).saturating_sub(1))
    }

    /// The coefficients `wanted` of a product.
    pub(crate) fn product_part(&self, a: &Vector, b: &Vector, wanted: Range<usize>) -> Vector {
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        // So many low bits of a sum of products determine its residue.
        let bits = match self.planes {
            1 | 2 if self.p == 2 => self.precision as u32,
            1 => ((self.top.value as u64 / 2).pow(2) * a.len() as u64 + 1).ilog2() + 2,
            _ => u32::MAX,
        };
        match (bits, a.len()) {
            (..=16, ..=256) => self.on_lanes::<_, 64>(a, b, wanted, |limb| limb as i16),
            (..=16, ..=2048) => self.on_lanes::<_, 128>(a, b, wanted, |limb| limb as i16),
            (..=32, ..=1024) => self.on_lanes::<_, 64>(a, b, wanted, |limb| limb),
            _ => self.by_planes(a, b, wanted),
        }
    }

    fn on_lanes<L: Lane + Into<i32>, const WIDTH: usize>(
        &self,
        a: &Vector,
        b: &Vector,
        wanted: Range<usize>,
        truncate: impl Fn(i32) -> L,
    ) -> Vector {
        let (mut product, radix) = (self.zero(wanted.len()), self.radix.value as i32);
        let mut scratch = [L::default()].repeat((a.blocks() + b.blocks()) * BLOCK + 2 * WIDTH);
        vectorize(
            #[inline(always)]
            || {
                let (short, padded) = scratch.split_at_mut(a.blocks() * BLOCK);
                for (lanes, factor) in [(&mut *short, a), (&mut padded[WIDTH..], b)] {
                    for block in 0..factor.blocks() {
                        let (low, high) = (factor.block(0, block), factor.block(1, block));
                        let lanes = &mut lanes.as_chunks_mut::<BLOCK>().0[block];
                        for k in 0..BLOCK {
                            lanes[k] = truncate(low[k].plus_product(high[k], radix));
                        }
                    }
                }
                let (short, padded) = (&short[..a.len()], &padded[..b.len() + 2 * WIDTH]);
                for (k, blocks) in product.padded_mut(0).chunks_mut(WIDTH / BLOCK).enumerate() {
                    let (zero, start) = ([L::default(); WIDTH], wanted.start + k * WIDTH);
                    let sums = add_block(zero, (short, |&lane| lane), padded, start);
                    for (limbs, sums) in blocks.iter_mut().zip(sums.as_chunks::<BLOCK>().0) {
                        for lane in 0..BLOCK {
                            limbs[lane] = sums[lane].into();
                        }
                    }
                }
            },
        );
        self.settle(product)
    }

    fn by_planes(&self, a: &Vector, b: &Vector, wanted: Range<usize>) -> Vector {
        let supports = [a.support(), b.support()];
        let lowest = supports[0].start + supports[1].start;
        if lowest >= self.planes || supports.iter().any(Range::is_empty) {
            return self.zero(wanted.len());
        }
        let count = self.planes - lowest;
        let [first, second] = supports.map(|used| used.start..used.end.min(used.start + count));
        let (a, b) = (Factor { vector: a, planes: first }, Factor { vector: b, planes: second });

        let (short, terms) = (a.vector.len(), a.vector.len() + b.vector.len() - 1);
        let pairs: usize = (0..a.planes.len()).map(|k| b.planes.len().min(count - k)).sum();
        let products = pairs * short * b.vector.len() * (wanted.len() + BLOCK) / terms;
        let transforms = (a.planes.len() + b.planes.len() + count).max(12) * terms;
        let Some(transform) = self.transform.as_ref().filter(|transform| {
            products > TRANSFORM_COST * transforms && terms <= transform.capacity()
        }) else {
            return self.schoolbook(&a, &b, wanted);
        };
        let (sums, blocks) =
            (transform.product(&a, &b, count, wanted.clone()), wanted.len().div_ceil(BLOCK));
        self.carry(
            self.zero(wanted.len()),
            #[inline(always)]
            |plane, block, mut carries| {
                if let Some(plane) = plane.checked_sub(lowest) {
                    let sums = &sums[plane * blocks + block];
                    for lane in 0..BLOCK {
                        carries[lane] += sums[lane];
                    }
                }
                carries
            },
        )
    }

    fn schoolbook(&self, a: &Factor<'_>, b: &Factor<'_>, wanted: Range<usize>) -> Vector {
        let lengths = [a.vector.len(), b.vector.len() + 2 * BLOCK];
        let mut scratch = [0.0].repeat(a.planes.len() * lengths[0] + b.planes.len() * lengths[1]);
        let (short, padded) = scratch.split_at_mut(a.planes.len() * lengths[0]);
        vectorize(
            #[inline(always)]
            || {
                for (rows, factor, side) in [(&mut *short, a, 0), (&mut *padded, b, 1)] {
                    for (k, plane) in factor.planes.clone().enumerate() {
                        let row = &mut rows[k * lengths[side] + side * BLOCK..];
                        for (lane, &limb) in row.iter_mut().zip(factor.vector.plane(plane)) {
                            *lane = limb.into();
                        }
                    }
                }
            },
        );
        self.carry(
            self.zero(wanted.len()),
            #[inline(always)]
            |plane, block, mut sums| {
                for (k, own) in a.planes.clone().enumerate() {
                    let other = plane.wrapping_sub(own + b.planes.start);
                    if other < b.planes.len() {
                        let factor = (&short[k * lengths[0]..][..lengths[0]], |&lane: &f64| lane);
                        let row = &padded[other * lengths[1]..][..lengths[1]];
                        sums = add_block(sums, factor, row, wanted.start + block * BLOCK);
                    }
                }
                sums
            },
        )
    }

    /// `Σ ab`, for factors of at most this length.
    pub(super) fn sum_of_products(&self, pairs: &[(&Vector, &Vector)], length: usize) -> Vector {
        let zero = self.zero(2 * length - 1);
        if length > TINY {
            return pairs.iter().fold(zero, |sum, (a, b)| self.add(sum, &self.product(a, b)));
        }
        pairs.chunks((self.capacity() / length).max(1)).fold(zero, |sum, pairs| {
            let mut planes = [[0; 2 * TINY]].repeat(self.planes);
            for (a, b) in pairs {
                for own in 0..self.planes {
                    for (i, &factor) in a.plane(own).iter().enumerate() {
                        for (other, sums) in planes[own..].iter_mut().enumerate() {
                            for (sum, &limb) in sums[i..].iter_mut().zip(b.plane(other)) {
                                *sum += i64::from(factor) * i64::from(limb);
                            }
                        }
                    }
                }
            }
            self.carry(sum, |plane, _, mut sums| {
                sums.iter_mut().zip(planes[plane]).for_each(|(sum, term)| *sum += term as f64);
                sums
            })
        })
    }

    /// The first `length` terms of 1/a, for a series with constant term 1.
    pub(crate) fn series_inverse(&self, a: &Vector, length: usize) -> Vector {
        if length == 1 {
            return self.constant(1);
        }
        let half = length.div_ceil(2);
        let inverse = self.series_inverse(a, half);
        let error = self.product_part(&a.slice(0..length), &inverse, half..length);
        let correction = self.product_part(&error, &inverse, 0..length - half);
        self.sub(inverse, &correction.rearrange([0, 1], [half, 1], length))
    }
}
