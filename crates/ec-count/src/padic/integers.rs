//! Z/pᵏ, and the linear operations on its vectors.
//!
//! The radix R is a power of p, so a change of precision needs no division. A limb lies within ±R/2,
//! and sums of their products are exact in doubles.

use std::sync::Arc;

use dashu_int::{
    IBig, UBig,
    ops::{DivRemAssign, RemEuclid},
};
use ff_ext::{Arithmetic, Ring, Zmod64, simd::vectorize};

use super::{
    transform::{self, Transform},
    vector::{BLOCK, Vector},
};

/// No sum is larger.
const LARGEST_SUM: f64 = (1u64 << 50) as f64;

/// Added to a double below 2⁵¹, it leaves the nearest integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Polynomials of up to this degree, or half of p, never take a transform, and so have longer limbs.
const SHORT_DEGREE: usize = 64;

pub(super) type Sums = [f64; BLOCK];

/// Z/pᵏ. Its operations take vectors of its own precision, unless they say otherwise.
#[derive(Clone)]
pub(crate) struct Integers {
    pub(crate) p: usize,
    pub(crate) precision: usize,
    /// The digits of a limb.
    digits: usize,
    pub(super) planes: usize,
    pub(super) radix: Divisor,
    /// The modulus of the last limb.
    pub(super) top: Divisor,
    pub(super) transform: Option<Arc<dyn Transform>>,
}

#[derive(Clone, Copy)]
pub(super) struct Divisor {
    pub(super) value: f64,
    inverse: f64,
}

impl Divisor {
    fn power(p: usize, exponent: usize) -> Self {
        let value = (p as u64).pow(exponent as u32) as f64;
        Self { value, inverse: value.recip() }
    }

    /// The nearest quotient, and the remainder.
    #[inline(always)]
    fn divide(self, x: f64) -> (f64, f64) {
        let quotient = (x * self.inverse + ROUNDER) - ROUNDER;
        (quotient, x - quotient * self.value)
    }
}

/// `sums` plus a multiple of a block.
#[inline(always)]
fn plus(mut sums: Sums, block: &[i32; BLOCK], factor: f64) -> Sums {
    for lane in 0..BLOCK {
        sums[lane] += f64::from(block[lane]) * factor;
    }
    sums
}

impl Integers {
    /// For products in which one factor has at most this degree, and the other twice that.
    pub(crate) fn new(p: usize, precision: usize, degree: usize) -> Self {
        let fits = |digits: usize, bound: f64| {
            let terms = (degree.max(SHORT_DEGREE) + 1) * precision.div_ceil(digits);
            terms as f64 * ((p as f64).powi(digits as i32) / 2.0).powi(2) < bound
        };
        let is_long = degree > SHORT_DEGREE.max(p / 2) && fits(1, transform::LARGEST_SUM);
        let bound = if is_long { transform::LARGEST_SUM } else { LARGEST_SUM };
        let digits = (2..32).rfind(|&digits| fits(digits, bound)).unwrap_or(1);
        let (radix, transform) =
            (Divisor::power(p, digits), is_long.then(|| transform::new(2 * degree + 2)));
        Self { p, precision, digits, planes: 0, radix, top: radix, transform }.at(precision)
    }

    /// The same limbs at a precision that is not above that given to [`new`](Self::new).
    pub(crate) fn at(&self, precision: usize) -> Self {
        let planes = precision.div_ceil(self.digits);
        let top = Divisor::power(self.p, precision - (planes - 1) * self.digits);
        Self { precision, planes, top, ..self.clone() }
    }

    pub(crate) fn modulus(&self) -> UBig {
        UBig::from(self.p).pow(self.precision)
    }

    /// The inverse of a small number that is prime to p.
    pub(crate) fn reciprocal_of(&self, unit: usize) -> UBig {
        // Some multiple of the modulus is −1 modulo the unit.
        let modulus = self.modulus();
        let Ok(ring) = Zmod64::new(unit as u64) else { return UBig::ONE };
        let inverse =
            ring.inverse(&ring.element(&modulus % unit as u64)).expect("it is prime to p");
        (modulus * ring.value(&ring.neg(&inverse)) + UBig::ONE) / unit
    }

    /// How many products of two numbers a sum can take.
    pub(super) fn capacity(&self) -> usize {
        ((4.0 * LARGEST_SUM / self.radix.value.powi(2)) as usize / self.planes).max(1)
    }

    /// Lets `terms` add to each block of each plane, and carries.
    #[inline(always)]
    pub(super) fn carry(
        &self,
        mut a: Vector,
        terms: impl Fn(usize, usize, Sums) -> Sums,
    ) -> Vector {
        assert_eq!(a.planes(), self.planes, "a vector of another precision");
        vectorize(
            #[inline(always)]
            || {
                for block in 0..a.blocks() {
                    let (mut carries, used) = ([0.0; BLOCK], BLOCK.min(a.len() - block * BLOCK));
                    for plane in 0..self.planes {
                        let divisor = if plane + 1 < self.planes { self.radix } else { self.top };
                        let limbs = &mut a.padded_mut(plane)[block];
                        let sums = terms(plane, block, plus(carries, limbs, 1.0));
                        for lane in 0..BLOCK {
                            let (quotient, rest) = divisor.divide(sums[lane]);
                            let limb = (rest + ROUNDER).to_bits() as i32;
                            carries[lane] = quotient;
                            limbs[lane] = if (lane as i32) < used as i32 { limb } else { 0 };
                        }
                    }
                }
            },
        );
        a
    }

    /// Brings the limbs within their bounds.
    pub(super) fn settle(&self, a: Vector) -> Vector {
        self.carry(
            a,
            #[inline(always)]
            |_, _, sums| sums,
        )
    }

    pub(crate) fn zero(&self, length: usize) -> Vector {
        Vector::zero(length, self.planes)
    }

    /// The classes of these integers.
    pub(crate) fn vector(&self, values: &[UBig]) -> Vector {
        let (mut a, radix) = (self.zero(values.len()), self.radix.value as u64);
        let per_word = u64::MAX.ilog(radix) as usize;
        for (k, value) in values.iter().enumerate() {
            let (mut rest, mut word) = (value.clone(), 0);
            for plane in 0..self.planes {
                if plane % per_word == 0 {
                    word = rest.div_rem_assign(radix.pow(per_word as u32));
                }
                a.padded_mut(plane).as_flattened_mut()[k] = (word % radix) as i32;
                word /= radix;
                if word == 0 && rest.is_zero() {
                    break;
                }
            }
        }
        self.settle(a)
    }

    pub(crate) fn constant(&self, c: usize) -> Vector {
        self.vector(&[c.into()])
    }

    /// The least residue of entry k.
    pub(crate) fn value(&self, a: &Vector, k: usize) -> UBig {
        let limbs = (0..self.planes).map(|plane| a.block(plane, k / BLOCK)[k % BLOCK]);
        let value = limbs.rfold(IBig::ZERO, |sum, limb| sum * self.radix.value as i64 + limb);
        value.rem_euclid(IBig::from(self.modulus()))
    }

    /// The entries modulo p.
    pub(crate) fn residues(&self, a: &Vector) -> Vec<UBig> {
        a.plane(0).iter().map(|limb| limb.rem_euclid(self.p as i32).unsigned_abs().into()).collect()
    }

    /// Whether p to this power, which is within the precision, divides `a`.
    pub(crate) fn is_divisible(&self, a: &Vector, digits: usize) -> bool {
        self.at(digits).convert(a).support().is_empty()
    }

    /// `a` plus `b` times `factor`·R^`places`. The factor is below 2²⁵, and `b` of any precision.
    fn add_multiple(&self, a: Vector, b: &Vector, factor: f64, places: usize) -> Vector {
        let a = if a.len() < b.len() { a.slice(0..b.len()) } else { a };
        self.carry(
            a,
            #[inline(always)]
            |plane, block, sums| plus(sums, b.block(plane.wrapping_sub(places), block), factor),
        )
    }

    pub(crate) fn add(&self, a: Vector, b: &Vector) -> Vector {
        self.add_multiple(a, b, 1.0, 0)
    }

    pub(crate) fn sub(&self, a: Vector, b: &Vector) -> Vector {
        self.add_multiple(a, b, -1.0, 0)
    }

    /// `a` times a factor below 2²⁵.
    pub(crate) fn scale(&self, a: &Vector, factor: isize) -> Vector {
        self.add_multiple(self.zero(a.len()), a, factor as f64, 0)
    }

    /// `a`, of any precision, cut or padded to this one.
    pub(crate) fn convert(&self, a: &Vector) -> Vector {
        self.scale(a, 1)
    }

    /// `a` plus p^`digits` times `b`, which is of any precision.
    pub(crate) fn add_shifted(&self, a: Vector, b: &Vector, digits: usize) -> Vector {
        let factor = Divisor::power(self.p, digits % self.digits).value;
        self.add_multiple(a, b, factor, digits / self.digits)
    }

    /// `a`, of any precision, over p^`digits`, which divides it.
    pub(crate) fn shift_down(&self, a: &Vector, digits: usize) -> Vector {
        let (places, divisor) =
            (digits / self.digits, Divisor::power(self.p, digits % self.digits));
        let factor = self.radix.value / divisor.value;
        self.carry(
            self.zero(a.len()),
            #[inline(always)]
            |plane, block, mut sums| {
                let (low, high) =
                    (a.block(plane + places, block), a.block(plane + places + 1, block));
                for lane in 0..BLOCK {
                    sums[lane] += divisor.divide(low[lane].into()).0
                        + divisor.divide(high[lane].into()).1 * factor;
                }
                sums
            },
        )
    }

    pub(crate) fn derivative(&self, a: &Vector) -> Vector {
        let weighted = self.carry(self.zero(a.len()), |plane, block, sums| {
            let limbs = a.block(plane, block);
            std::array::from_fn(|k| sums[k] + f64::from(limbs[k]) * (block * BLOCK + k) as f64)
        });
        weighted.slice(1..a.len())
    }
}
