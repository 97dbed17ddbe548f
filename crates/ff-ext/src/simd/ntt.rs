//! Truncated number-theoretic transforms, one in each lane.
//!
//! Block k of any layer holds a residue modulo x^(2h) − wₖ², and splits into blocks 2k and 2k + 1,
//! modulo x^h ∓ wₖ. Truncation follows van der Hoeven, so cost grows smoothly with length.

use alloc::{vec, vec::Vec};

use super::{Packed, lanes::NARROW_BITS};
use crate::{coefficients, is_prime_u64, karatsuba, limits};

/// The primes p < 2⁴⁸ with p ≡ 1 mod 2^`log_size`, largest first.
pub fn ntt_primes(log_size: u32) -> impl Iterator<Item = u64> + Clone + Send {
    let shift = log_size.clamp(1, NARROW_BITS);
    (1..1 << (NARROW_BITS - shift))
        .rev()
        .map(move |k: u64| k << shift | 1)
        .filter(|&n| is_prime_u64(n))
}

/// Blocks up to this size are transformed layer by layer, within the first-level cache.
const CACHED_SIZE: usize = 256;

/// A shorter factor is multiplied by dot products.
const TRANSFORM_LENGTH: usize = 20;

/// Up to this many roots are multiplied in one at a time.
const LEAF_ROOTS: usize = 6;

/// The product of up to this many roots is found from coefficients, and that of more from values.
const UNTRANSFORMED_ROOTS: usize = 16;

/// Evaluation at, and interpolation from, the first points of a fixed sequence of roots of unity.
///
/// Points 2k and 2k + 1 are opposite, and their square is point k.
#[derive(Clone, Debug)]
pub struct Ntt<R: Packed> {
    ring: R,
    /// wₖ, a square root of point k.
    twiddles: Vec<R::Elem>,
    /// The same, prepared for the butterflies, and then −1.
    prepared: Vec<R::Twiddle>,
    /// 2⁻ᵏ, up to the capacity.
    normalizers: Vec<R::Elem>,
}

impl<R: Packed> Ntt<R> {
    /// Prepares for `len` points, or as many as the field and [`limits::TRANSFORM_POINTS`] allow:
    /// see [`capacity`](Self::capacity).
    pub fn new(ring: R, len: usize) -> Self {
        let len = len.min(limits::TRANSFORM_POINTS);
        let (root, log_size) = ring.root_of_unity(len.next_power_of_two().ilog2().max(1));
        let mut roots = vec![root; log_size as usize + 1];
        for k in (0..log_size as usize).rev() {
            roots[k] = ring.pow_u64(&roots[k + 1], 2);
        }
        Self::from_roots(ring, &roots, ring.invert(&ring.int(2)))
    }

    /// From roots of orders 1, 2, 4, …, each the square of the next, and from 1/2.
    pub(super) fn from_roots(ring: R, roots: &[R::Elem], half: R::Elem) -> Self {
        let mut twiddles = vec![ring.one(); 1 << (roots.len() - 2)];
        let mut prepared = Vec::with_capacity(twiddles.len() + 1);
        let mut normalizers = vec![ring.one(); roots.len()];
        ring.vectorize(
            #[inline(always)]
            || {
                for (layer, root) in roots[2..].iter().enumerate() {
                    let (known, new) = twiddles.split_at_mut(1 << layer);
                    for (new, known) in new.iter_mut().zip(known) {
                        *new = ring.settle(&ring.mul(known, root));
                    }
                }
                for root in &twiddles {
                    prepared.push(ring.twiddle(root));
                }
                prepared.push(ring.twiddle(&ring.neg(&ring.one())));
                for k in 1..roots.len() {
                    normalizers[k] = ring.mul(&normalizers[k - 1], &half);
                }
            },
        );
        Self { ring, twiddles, prepared, normalizers }
    }

    /// The field.
    #[inline(always)]
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The number of points, a power of two.
    pub fn capacity(&self) -> usize {
        2 * self.twiddles.len()
    }

    /// A number of points, at least `len` and within its power of two, that transforms fast.
    pub fn good_len(&self, len: usize) -> usize {
        len.checked_next_power_of_two().map_or(len, |size| len.next_multiple_of((size / 16).max(1)))
    }

    /// Point number `index`.
    ///
    /// # Panics
    /// If `index` is not below the capacity.
    #[inline(always)]
    pub fn point(&self, index: usize) -> R::Elem {
        let root = self.twiddles[index / 2];
        if index.is_multiple_of(2) { root } else { self.ring.neg(&root) }
    }

    /// 1/`size`, which undoes the factor that [`inverse`](Self::inverse) leaves.
    ///
    /// # Panics
    /// Unless `size` is a power of two within the capacity.
    #[inline(always)]
    pub fn normalizer(&self, size: usize) -> R::Elem {
        assert!(size.is_power_of_two());
        self.normalizers[size.ilog2() as usize]
    }

    /// Replaces the polynomial `data[..terms]` by its values `data[..points]`; the rest is scratch.
    ///
    /// # Panics
    /// Unless `data.len()` is a power of two, within the capacity, and at least both counts.
    pub fn forward(&self, data: &mut [R::Elem], terms: usize, points: usize) {
        self.check_size(data.len(), terms.max(points));
        self.forward_truncated(data, 0, terms, points);
    }

    /// Replaces the values `data[..points]` by `data.len()` times the polynomial with `points`
    /// terms that has them; the rest is scratch.
    ///
    /// # Panics
    /// Unless `data.len()` is a power of two, within the capacity, and at least `points`.
    pub fn inverse(&self, data: &mut [R::Elem], points: usize) {
        self.check_size(data.len(), points);
        data[points..].fill(self.ring.zero());
        self.inverse_truncated(data, 0, points);
    }

    /// The product of two polynomials of any lengths, as [`convolve`](crate::Arithmetic::convolve).
    pub fn convolve(&self, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
        let ring = self.ring;
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        if short.len() < TRANSFORM_LENGTH {
            return karatsuba::schoolbook(&ring, long, short);
        }
        let len = a.len() + b.len() - 1;
        if len > self.capacity() {
            return karatsuba::split(&ring, long, short, |x, y| self.convolve(x, y));
        }
        let (size, points) = (len.next_power_of_two(), self.good_len(len));
        let (mut product, mut other) = (vec![ring.zero(); size], vec![ring.zero(); size]);
        product[..long.len()].copy_from_slice(long);
        ring.vectorize(
            #[inline(always)]
            || {
                let normalizer = self.normalizer(size);
                for (scaled, term) in other.iter_mut().zip(short) {
                    *scaled = ring.mul(term, &normalizer);
                }
                self.forward(&mut product, long.len(), points);
                self.forward(&mut other, short.len(), points);
                for (x, y) in product[..points].iter_mut().zip(&other) {
                    *x = ring.mul(x, y);
                }
            },
        );
        self.inverse(&mut product, points);
        product.truncate(len);
        product
    }

    /// The coefficients of `∏ (x − root)`, constant first, by a product tree.
    pub fn product_of_roots(&self, roots: &[R::Elem]) -> Vec<R::Elem> {
        let (ring, count, size) = (self.ring, roots.len(), roots.len().next_power_of_two());
        if count <= LEAF_ROOTS {
            return coefficients::from_roots(&ring, roots);
        }
        let has_values = count > 2 * UNTRANSFORMED_ROOTS && size <= self.capacity();
        if !has_values || 4 * count < 3 * size {
            let (left, right) = roots.split_at(if has_values { size / 2 } else { count / 2 });
            let (left, right) = (self.product_of_roots(left), self.product_of_roots(right));
            return coefficients::monic_product(&ring, &left, &right, |a, b| self.convolve(a, b));
        }
        let mut data = vec![ring.zero(); 2 * size];
        let (values, cyclic) = data.split_at_mut(size);
        self.cyclic_product(roots, values, cyclic);
        let mut product = Vec::with_capacity(count + 1);
        product.extend_from_slice(&cyclic[..count]);
        product.push(ring.one());
        if count == size {
            product[0] = ring.sub(&product[0], &ring.one());
        }
        product
    }

    /// The values of `∏ (x − root)` at n points, and its coefficients modulo xⁿ − 1, for n at least the
    /// number of roots.
    fn cyclic_product(&self, roots: &[R::Elem], values: &mut [R::Elem], cyclic: &mut [R::Elem]) {
        let (left, right) = roots.split_at(roots.len() / 2);
        self.values_of_product(left, values);
        self.values_of_product(right, cyclic);
        self.ring.vectorize(
            #[inline(always)]
            || {
                let (ring, normalizer) = (self.ring, self.normalizer(values.len()));
                for (value, other) in values.iter_mut().zip(&mut *cyclic) {
                    *value = ring.mul(value, other);
                    *other = ring.mul(value, &normalizer);
                }
            },
        );
        self.inverse_full(cyclic, 0, true);
    }

    /// The values at 2n points. The first half is known from the two factors, and so needs no transform.
    fn values_of_product(&self, roots: &[R::Elem], data: &mut [R::Elem]) {
        let (ring, size) = (self.ring, data.len());
        if roots.len() <= UNTRANSFORMED_ROOTS {
            data[..=roots.len()].copy_from_slice(&self.product_of_roots(roots));
            return self.forward_truncated(data, 0, roots.len() + 1, size);
        }
        let (low, high) = data.split_at_mut(size / 2);
        self.cyclic_product(roots, low, high);
        // The second half are the roots of xⁿ + 1.
        if roots.len() == high.len() {
            high[0] = ring.sub(&high[0], &ring.double(&ring.one()));
        }
        self.forward_full(high, 1);
    }

    fn check_size(&self, size: usize, used: usize) {
        assert!(size.is_power_of_two() && used <= size && size <= self.capacity());
    }

    /// −1/wₖ. For k ≥ 1 it is the twiddle opposite to k within its power of two.
    #[inline(always)]
    fn inverse_twiddle(&self, block: usize) -> R::Twiddle {
        self.prepared
            [block.checked_ilog2().map_or(self.twiddles.len(), |layer| block ^ ((1 << layer) - 1))]
    }

    fn forward_truncated(&self, data: &mut [R::Elem], block: usize, terms: usize, points: usize) {
        let (ring, size) = (self.ring, data.len());
        if size <= 8 || (4 * terms > 3 * size && 8 * points > 7 * size) {
            data[terms..].fill(ring.zero());
            return self.forward_full(data, block);
        }
        let half = size / 2;
        let (low, high) = data.split_at_mut(half);
        let (pairs, terms) = (terms.saturating_sub(half), terms.min(half));
        ring.vectorize(
            #[inline(always)]
            || {
                let (ring, twiddle) = (self.ring, self.prepared[block]);
                for (x, y) in low.iter_mut().zip(&mut high[..pairs]) {
                    let product = ring.tighten(&ring.twist(y, &twiddle));
                    (*x, *y) = (ring.add(x, &product), ring.sub(x, &product));
                }
            },
        );
        if points > half {
            high[pairs..terms].copy_from_slice(&low[pairs..terms]);
            self.forward_truncated(high, 2 * block + 1, terms, points - half);
        }
        self.forward_truncated(low, 2 * block, terms, points.min(half));
    }

    /// Takes slack values if the size is a power of 4, and reduced ones otherwise.
    fn forward_full(&self, data: &mut [R::Elem], block: usize) {
        let (ring, size) = (self.ring, data.len());
        if size == 1 {
            return;
        }
        let odd = size.ilog2() % 2 == 1;
        let mut span = if odd { size / 2 } else { size / 4 };
        ring.vectorize(
            #[inline(always)]
            || {
                // A copy of its own lets the constants stay in registers across the stores.
                let ring = self.ring;
                if odd {
                    let (low, high) = data.split_at_mut(span);
                    let twiddle = self.prepared[block];
                    for (x, y) in low.iter_mut().zip(high) {
                        let product = ring.twist(y, &twiddle);
                        (*x, *y) = (ring.add_slack(x, &product), ring.sub_slack::<2>(x, &product));
                    }
                } else {
                    span = size;
                }
                while span > 4 {
                    for (part, k) in parts(data, span, block) {
                        self.forward_quarters::<false>(&ring, part, k);
                    }
                    span /= 4;
                    if size > 2 * CACHED_SIZE {
                        for (part, k) in parts(data, span, block) {
                            self.forward_full(part, k);
                        }
                        return;
                    }
                }
                if size == 2 {
                    (data[0], data[1]) = (ring.reduce_slack(&data[0]), ring.reduce_slack(&data[1]));
                }
                for (k, part) in data.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                    self.forward_quarters::<true>(&ring, part, block * (size / 4) + k);
                }
            },
        );
    }

    /// Two layers. Values come and go with up to six units, but leave reduced if `LAST`.
    #[inline(always)]
    fn forward_quarters<const LAST: bool>(&self, ring: &R, data: &mut [R::Elem], block: usize) {
        let [q0, q1, q2, q3] = quarters(data);
        let w = [self.prepared[block], self.prepared[2 * block], self.prepared[2 * block + 1]];
        for i in 0..q0.len() {
            let x0 = if LAST { q0[i] } else { ring.relax(&q0[i]) };
            let (t2, t3) = (ring.twist(&q2[i], &w[0]), ring.twist(&q3[i], &w[0]));
            let (a, b) = (ring.add_slack(&x0, &t2), ring.sub_slack::<2>(&x0, &t2));
            let c = ring.twist(&ring.add_slack(&q1[i], &t3), &w[1]);
            let d = ring.twist(&ring.sub_slack::<2>(&q1[i], &t3), &w[2]);
            let mut y = [
                ring.add_slack(&a, &c),
                ring.sub_slack::<2>(&a, &c),
                ring.add_slack(&b, &d),
                ring.sub_slack::<2>(&b, &d),
            ];
            if LAST {
                for y in &mut y {
                    *y = ring.reduce_slack(y);
                }
            }
            [q0[i], q1[i], q2[i], q3[i]] = y;
        }
    }

    /// `data[points..]` holds the remaining coefficients, times the size, and is overwritten.
    fn inverse_truncated(&self, data: &mut [R::Elem], block: usize, points: usize) {
        if points == 0 {
            return;
        }
        if points == data.len() {
            return self.inverse_full(data, block, true);
        }
        let (ring, half) = (self.ring, data.len() / 2);
        let (low, high) = data.split_at_mut(half);
        ring.vectorize(
            #[inline(always)]
            || {
                let (ring, twiddle) = (self.ring, self.twiddles[block]);
                if let Some(rest) = points.checked_sub(half) {
                    self.inverse_full(low, 2 * block, true);
                    for (x, y) in low[rest..].iter_mut().zip(&mut high[rest..]) {
                        *y = ring.sub(x, &ring.mul(y, &twiddle));
                        *x = ring.add(x, y);
                    }
                    self.inverse_truncated(high, 2 * block + 1, rest);
                    self.inverse_halves(&ring, &mut low[..rest], high, block);
                } else {
                    let one_half = self.normalizers[1];
                    for (x, y) in low[points..].iter_mut().zip(&high[points..]) {
                        *x = ring.mul(&ring.add_lazy(x, &ring.mul(y, &twiddle)), &one_half);
                    }
                    self.inverse_truncated(low, 2 * block, points);
                    for (x, y) in low[..points].iter_mut().zip(&*high) {
                        let product = ring.mul(y, &twiddle);
                        *x = ring.settle(&ring.sub_loose(&ring.add_loose(x, x), &product));
                    }
                }
            },
        );
    }

    /// Leaves reduced values if `outermost`, and otherwise up to four units.
    fn inverse_full(&self, data: &mut [R::Elem], block: usize, outermost: bool) {
        let (ring, size) = (self.ring, data.len());
        let odd = size.ilog2() % 2 == 1;
        let mut span = 4;
        if size > 2 * CACHED_SIZE {
            span = if odd { size / 2 } else { size / 4 };
            for (part, k) in parts(data, span, block) {
                self.inverse_full(part, k, false);
            }
            span *= 4;
        }
        ring.vectorize(
            #[inline(always)]
            || {
                let ring = self.ring;
                if span == 4 {
                    for (k, part) in data.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                        self.inverse_quarters(&ring, part, block * (size / 4) + k);
                    }
                    span = 16;
                }
                while span <= size {
                    for (part, k) in parts(data, span, block) {
                        self.inverse_quarters(&ring, part, k);
                    }
                    span *= 4;
                }
                if odd {
                    let (low, high) = data.split_at_mut(size / 2);
                    self.inverse_halves(&ring, low, high, block);
                } else if outermost && size > 1 {
                    let [q0, q1, q2, q3] = quarters(data);
                    for i in 0..q0.len() {
                        (q0[i], q1[i]) = (ring.tighten(&q0[i]), ring.reduce_slack(&q1[i]));
                        (q2[i], q3[i]) = (ring.tighten(&q2[i]), ring.tighten(&q3[i]));
                    }
                }
            },
        );
    }

    /// One layer. Values come with up to four units, and leave reduced.
    #[inline(always)]
    fn inverse_halves(&self, ring: &R, low: &mut [R::Elem], high: &mut [R::Elem], block: usize) {
        let twiddle = self.inverse_twiddle(block);
        for (x, y) in low.iter_mut().zip(high) {
            let difference = ring.twist(&ring.sub_slack::<4>(y, x), &twiddle);
            (*x, *y) = (ring.reduce_slack(&ring.add_slack(x, y)), ring.tighten(&difference));
        }
    }

    /// Two layers. Values come with up to four units; only the second quarter leaves with as many.
    #[inline(always)]
    fn inverse_quarters(&self, ring: &R, data: &mut [R::Elem], block: usize) {
        let [q0, q1, q2, q3] = quarters(data);
        let w = [
            self.inverse_twiddle(block),
            self.inverse_twiddle(2 * block),
            self.inverse_twiddle(2 * block + 1),
        ];
        for i in 0..q0.len() {
            let (a, c) = (ring.add_slack(&q0[i], &q1[i]), ring.add_slack(&q2[i], &q3[i]));
            let b = ring.twist(&ring.sub_slack::<4>(&q1[i], &q0[i]), &w[1]);
            let d = ring.twist(&ring.sub_slack::<4>(&q3[i], &q2[i]), &w[2]);
            q0[i] = ring.relax(&ring.add_slack(&a, &c));
            q1[i] = ring.add_slack(&b, &d);
            q2[i] = ring.twist(&ring.sub_slack::<8>(&c, &a), &w[0]);
            q3[i] = ring.twist(&ring.sub_slack::<4>(&d, &b), &w[0]);
        }
    }
}

/// The blocks of `span` values within `block`, with their numbers. Shifts take the place of divisions.
#[inline(always)]
fn parts<T>(data: &mut [T], span: usize, block: usize) -> impl Iterator<Item = (&mut [T], usize)> {
    let (count, mut rest) = (data.len() >> span.trailing_zeros(), data);
    (block * count..(block + 1) * count).map(move |number| {
        let part;
        (part, rest) = core::mem::take(&mut rest).split_at_mut(span);
        (part, number)
    })
}

#[inline(always)]
fn quarters<T>(data: &mut [T]) -> [&mut [T]; 4] {
    let len = data.len() / 4;
    let (q0, rest) = data.split_at_mut(len);
    let (q1, rest) = rest.split_at_mut(len);
    let (q2, rest) = rest.split_at_mut(len);
    [q0, q1, q2, &mut rest[..len]]
}
