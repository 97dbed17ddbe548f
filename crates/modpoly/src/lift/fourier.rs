//! Complex transforms of vectors of doubles: evaluation at the roots of xᵐ − i, and interpolation.
//!
//! A real polynomial a + xᵐb is a + ib there, so m points determine a product of two with m terms each.
//! Node 1 is the whole modulus, and the factors xʰ ∓ w of node k are nodes 2k and 2k + 1.

use std::{
    f64::consts::PI,
    ops::{Add, Sub},
};

use ff_ext::simd::Reals;

#[derive(Clone, Copy)]
pub(super) struct Complex<V> {
    pub(super) re: V,
    pub(super) im: V,
}

impl<V: Reals> Complex<V> {
    #[inline(always)]
    pub(super) fn real(re: V) -> Self {
        Self { re, im: V::splat(0.0) }
    }

    #[inline(always)]
    pub(super) fn splat([re, im]: [f64; 2]) -> Self {
        Self { re: V::splat(re), im: V::splat(im) }
    }

    /// `self` + `a`·`b`.
    #[inline(always)]
    pub(super) fn plus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: a.im.neg_mul_add(b.im, a.re.mul_add(b.re, self.re)),
            im: a.im.mul_add(b.re, a.re.mul_add(b.im, self.im)),
        }
    }

    #[inline(always)]
    fn times(self, w: Self) -> Self {
        Self {
            re: self.im.neg_mul_add(w.im, self.re * w.re),
            im: self.im.mul_add(w.re, self.re * w.im),
        }
    }

    #[inline(always)]
    fn times_conjugate(self, w: Self) -> Self {
        Self {
            re: self.im.mul_add(w.im, self.re * w.re),
            im: self.re.neg_mul_add(w.im, self.im * w.re),
        }
    }

    /// `self` + i·`other` and `self` − i·`other`.
    #[inline(always)]
    fn cross(self, other: Self) -> (Self, Self) {
        (
            Self { re: self.re - other.im, im: self.im + other.re },
            Self { re: self.re + other.im, im: self.im - other.re },
        )
    }
}

impl<V: Reals> Add for Complex<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Reals> Sub for Complex<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

pub(super) struct Fourier {
    /// For each node x⁴ʰ − u⁴: u, u² and u³.
    twiddles: Vec<[[f64; 2]; 3]>,
}

impl Fourier {
    /// For up to `size` points, a power of two from 4.
    pub(super) fn new(size: usize) -> Self {
        // In units of π, these are exact.
        let mut angles = vec![0.5; size / 2];
        for node in 2..size / 2 {
            angles[node] = angles[node / 2] / 2.0 + (node % 2) as f64;
        }
        let powers = |angle: &f64| {
            [0.25, 0.5, 0.75].map(|share| (PI * share * angle).sin_cos()).map(|(im, re)| [re, im])
        };
        Self { twiddles: angles.iter().map(powers).collect() }
    }

    /// From coefficients to values.
    #[inline(never)]
    pub(super) fn forward<V: Reals>(&self, data: &mut [Complex<V>]) {
        V::vectorize(
            #[inline(always)]
            || {
                let mut nodes = 1 + data.len().ilog2() as usize % 2;
                if nodes == 2 {
                    let (low, high) = data.split_at_mut(data.len() / 2);
                    let w = Complex::splat(self.twiddles[1][1]);
                    for (x, y) in low.iter_mut().zip(high) {
                        let product = y.times(w);
                        (*x, *y) = (*x + product, *x - product);
                    }
                }
                while nodes < data.len() {
                    self.two_layers::<V, false>(data, nodes);
                    nodes *= 4;
                }
            },
        );
    }

    /// From values to the coefficients times their number.
    #[inline(never)]
    pub(super) fn inverse<V: Reals>(&self, data: &mut [Complex<V>]) {
        V::vectorize(
            #[inline(always)]
            || {
                let mut nodes = data.len();
                while nodes >= 4 {
                    nodes /= 4;
                    self.two_layers::<V, true>(data, nodes);
                }
                if nodes == 2 {
                    let (low, high) = data.split_at_mut(data.len() / 2);
                    let w = Complex::splat(self.twiddles[1][1]);
                    for (x, y) in low.iter_mut().zip(high) {
                        (*x, *y) = (*x + *y, (*x - *y).times_conjugate(w));
                    }
                }
            },
        );
    }

    /// Splits each node of the layer that has so many in four, or undoes that.
    #[inline(always)]
    fn two_layers<V: Reals, const UNDO: bool>(&self, mut data: &mut [Complex<V>], nodes: usize) {
        let (twiddles, quarter) = (&self.twiddles[nodes..2 * nodes], data.len() / 4 / nodes);
        if quarter == 1 {
            for (part, &[u, square, cube]) in data.as_chunks_mut().0.iter_mut().zip(twiddles) {
                let powers = [Complex::splat(u), Complex::splat(square), Complex::splat(cube)];
                *part = butterfly::<V, UNDO>(*part, &powers);
            }
            return;
        }
        for &[u, square, cube] in twiddles {
            let powers = [Complex::splat(u), Complex::splat(square), Complex::splat(cube)];
            let (q0, rest) = data.split_at_mut(quarter);
            let (q1, rest) = rest.split_at_mut(quarter);
            let (q2, rest) = rest.split_at_mut(quarter);
            let q3;
            (q3, data) = rest.split_at_mut(quarter);
            for i in 0..quarter {
                [q0[i], q1[i], q2[i], q3[i]] =
                    butterfly::<V, UNDO>([q0[i], q1[i], q2[i], q3[i]], &powers);
            }
        }
    }
}

/// The values of a cubic at u, −u, iu and −iu, or four times the cubic with those values.
#[inline(always)]
fn butterfly<V: Reals, const UNDO: bool>(
    [x0, x1, x2, x3]: [Complex<V>; 4],
    &[u, square, cube]: &[Complex<V>; 3],
) -> [Complex<V>; 4] {
    if UNDO {
        let (a, b, (t3, t1)) = (x0 + x1, x2 + x3, (x0 - x1).cross(x2 - x3));
        [a + b, t1.times_conjugate(u), (a - b).times_conjugate(square), t3.times_conjugate(cube)]
    } else {
        let (t1, t2, t3) = (x1.times(u), x2.times(square), x3.times(cube));
        let (a, c, (y2, y3)) = (x0 + t2, t1 + t3, (x0 - t2).cross(t1 - t3));
        [a + c, a - c, y2, y3]
    }
}
