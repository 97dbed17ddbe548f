//! Barrett's reduction modulo a polynomial f, with f and its inverse kept as factors.
//!
//! The modulus is f·xˢ, whose degree n is a whole number of vectors. A factor times xˢ then gives the
//! true remainder times xˢ.

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use dashu_int::{UBig, ops::BitTest};

use super::{Basis, Factor, Scratch, Shape, Tables, Unreduced};
use crate::{
    control::{Cancelled, Control},
    power::{Window, windows},
    simd::Lanes,
};

/// Polynomials modulo f. Arguments are remainders, and results have deg f coefficients.
pub(crate) trait Quotient: Send + Sync {
    fn mul(&self, a: &[u64], b: &[u64]) -> Unreduced;

    /// A power of `base`, or else of x.
    fn pow(
        &self,
        base: Option<&[u64]>,
        exponent: &UBig,
        control: &Control,
    ) -> Result<Unreduced, Cancelled>;

    /// Prepares to substitute g, by blocks of `steps` coefficients, at most deg f.
    fn composition(
        self: Arc<Self>,
        g: &[u64],
        steps: usize,
        control: &Control,
    ) -> Result<Box<dyn Composition>, Cancelled>;
}

/// The map a ↦ a(g) modulo f, for a nonzero a of any degree.
pub(crate) trait Composition: Send + Sync {
    fn apply(&self, a: &[u64], control: &Control) -> Result<Unreduced, Cancelled>;
}

pub(super) struct Barrett<L: Lanes> {
    tables: Arc<Tables<L>>,
    /// s.
    padding: usize,
    /// Vectors in a remainder and in a row, and points in a product and in one modulo xᴺ − 1, where N ≥ n.
    vectors: usize,
    stride: usize,
    points: usize,
    cycle: usize,
    /// ⌊x²ⁿ/(f·xˢ)⌋. The schoolbook method has it over x, which saves a vector.
    inverse: Factor<L::Elem>,
    /// f·xˢ modulo xᴺ − 1, scaled to come out as a whole product does; or modulo xⁿ.
    modulus: Factor<L::Elem>,
    one: Vec<u64>,
}

/// Three sets of rows. The first holds a remainder.
struct Work<E> {
    value: Vec<E>,
    quotient: Vec<E>,
    spare: Vec<E>,
    scratch: Scratch<E>,
}

impl<L: Lanes> Barrett<L> {
    pub(super) fn new(tables: Arc<Tables<L>>, f: &[u64], inverse: &[u64], one: &[u64]) -> Self {
        let (conversions, is_short) = (&tables.conversions, tables.transforms.is_none());
        let n = conversions.count(inverse) - 1;
        debug_assert!(n.is_multiple_of(<dyn Basis>::PADDING));
        let (padding, vectors) = (n + 1 - conversions.count(f), n / L::WIDTH);
        let [stride, points] = tables.room(2 * vectors);
        let cycle = if is_short { stride } else { vectors.next_power_of_two().max(L::WIDTH) };
        let mut rows = tables.rows(stride);
        let inverse = &inverse[if is_short { conversions.width() } else { 0 }..];
        let terms = conversions.import(inverse, 0, &mut rows);
        let inverse = tables.factor(&mut rows, terms, points);
        let terms = conversions.import(f, padding, &mut rows) - usize::from(is_short);
        for (row, ring) in rows.chunks_exact_mut(stride).zip(&tables.rings) {
            ring.vectorize(
                #[inline(always)]
                || {
                    if terms > cycle {
                        row[0] = ring.add(&row[0], &row[cycle]);
                    }
                    let scale = ring.splat((stride / cycle) as u64);
                    for term in &mut row[..terms] {
                        *term = ring.mul(term, &scale);
                    }
                },
            );
        }
        let modulus = tables.factor(&mut rows, terms.min(cycle), cycle);
        let one = one.to_vec();
        Self { tables, padding, vectors, stride, points, cycle, inverse, modulus, one }
    }

    /// With a remainder times x^`offset` as its value.
    fn work(&self, words: &[u64], offset: usize) -> Work<L::Elem> {
        let [mut value, quotient, spare] = [(); 3].map(|()| self.tables.rows(self.stride));
        self.tables.conversions.import(words, offset, &mut value);
        Work { value, quotient, spare, scratch: Scratch::new() }
    }

    /// The value, as a factor.
    fn factor(&self, work: &mut Work<L::Elem>) -> Factor<L::Elem> {
        work.spare.copy_from_slice(&work.value);
        self.tables.factor(&mut work.spare, self.vectors, self.points)
    }

    /// Multiplies the value as [`Tables::multiply`] does, and leaves a remainder that is still to be
    /// [settled](Self::settle).
    fn multiply(&self, work: &mut Work<L::Elem>, factor: Option<&Factor<L::Elem>>, bit: bool) {
        let Self { ref tables, vectors, stride, points, cycle, .. } = *self;
        let (conversions, high) = (&tables.conversions, vectors..2 * vectors);
        let Work { value, quotient, spare, scratch } = work;
        let shape = |wanted, points| Shape { terms: vectors, wanted, points };
        tables.multiply(value, shape(0..high.end, points), factor, bit, scratch);
        conversions.reduce(value, high.clone(), spare, &mut scratch.vectors);
        let is_short = tables.transforms.is_none();
        tables.multiply(spare, shape(high.clone(), points), Some(&self.inverse), is_short, scratch);
        conversions.reduce(spare, high, quotient, &mut scratch.vectors);
        tables.multiply(quotient, shape(0..vectors, cycle), Some(&self.modulus), false, scratch);
        // The terms that wrap round are multiples of m.
        let rows = value.chunks_exact_mut(stride).zip(quotient.chunks_exact(stride));
        tables.lanes.vectorize(
            #[inline(always)]
            || {
                for ((row, multiple), &ring) in rows.zip(&tables.rings) {
                    for (term, multiple) in row[..vectors].iter_mut().zip(multiple) {
                        *term = ring.sub(term, multiple);
                    }
                    for k in cycle..2 * vectors {
                        row[k - cycle] = ring.add(&row[k - cycle], &row[k]);
                    }
                }
            },
        );
    }

    fn settle(&self, Work { value, spare, scratch, .. }: &mut Work<L::Elem>) {
        self.tables.conversions.reduce(value, 0..self.vectors, spare, &mut scratch.vectors);
        core::mem::swap(value, spare);
    }

    fn step(&self, work: &mut Work<L::Elem>, factor: Option<&Factor<L::Elem>>, bit: bool) {
        self.multiply(work, factor, bit);
        self.settle(work);
    }

    /// An unsettled value over xˢ.
    fn export(&self, work: &Work<L::Elem>) -> Unreduced {
        self.tables.conversions.export(&work.value, self.padding..self.vectors * L::WIDTH)
    }

    /// By sliding windows, modulo f·xˢ.
    fn power(
        &self,
        base: &[u64],
        exponent: &UBig,
        control: &Control,
    ) -> Result<Work<L::Elem>, Cancelled> {
        let windows = windows(exponent);
        let largest = windows.iter().map(|window| window.digit).max().unwrap_or(0);
        let mut work = self.work(base, 0);
        let mut odd_powers = Vec::from([self.factor(&mut work)]);
        if largest > 1 {
            self.step(&mut work, None, false);
            let square = self.factor(&mut work);
            work = self.work(base, 0);
            for _ in 0..largest / 2 {
                self.step(&mut work, Some(&square), false);
                odd_powers.push(self.factor(&mut work));
            }
        }
        work = self.work(&self.one, 0);
        for Window { squares, digit } in windows {
            for _ in 0..squares {
                control.check()?;
                self.step(&mut work, None, false);
            }
            if digit > 0 {
                self.step(&mut work, Some(&odd_powers[digit / 2]), false);
            }
        }
        Ok(work)
    }

    fn power_of_x(&self, exponent: &UBig, control: &Control) -> Result<Work<L::Elem>, Cancelled> {
        let bits = exponent.bit_len().saturating_sub((self.vectors * L::WIDTH).ilog2() as usize);
        let mut work = self.work(&self.one, (exponent >> bits).try_into().expect("it is below n"));
        for bit in (0..bits).rev() {
            control.check()?;
            self.step(&mut work, None, exponent.bit(bit));
        }
        Ok(work)
    }
}

impl<L: Lanes> Quotient for Barrett<L> {
    fn mul(&self, a: &[u64], b: &[u64]) -> Unreduced {
        let mut work = self.work(a, self.padding);
        self.tables.conversions.import(b, 0, &mut work.spare);
        let factor = self.tables.factor(&mut work.spare, self.vectors, self.points);
        self.multiply(&mut work, Some(&factor), false);
        self.export(&work)
    }

    fn pow(
        &self,
        base: Option<&[u64]>,
        exponent: &UBig,
        control: &Control,
    ) -> Result<Unreduced, Cancelled> {
        let mut work = match base {
            Some(base) => self.power(base, exponent, control)?,
            None => self.power_of_x(exponent, control)?,
        };
        let shift = self.factor(&mut self.work(&self.one, self.padding));
        self.multiply(&mut work, Some(&shift), false);
        Ok(self.export(&work))
    }

    fn composition(
        self: Arc<Self>,
        g: &[u64],
        steps: usize,
        control: &Control,
    ) -> Result<Box<dyn Composition>, Cancelled> {
        let (tables, vectors) = (&self.tables, self.vectors);
        let factor = self.factor(&mut self.work(g, 0));
        let mut work = self.work(&self.one, self.padding);
        let mut powers = tables.rows(vectors * steps);
        for step in 0..steps {
            control.check()?;
            if step > 0 {
                self.step(&mut work, Some(&factor), false);
            }
            let terms = work.value.chunks_exact(self.stride).flat_map(|row| &row[..vectors]);
            powers[step..]
                .iter_mut()
                .step_by(steps)
                .zip(terms)
                .for_each(|(slot, term)| *slot = *term);
        }
        let giant = self.factor(&mut self.power(g, &steps.into(), control)?);
        Ok(Box::new(Powers { quotient: self, steps, powers, giant }))
    }
}

/// Brent and Kung's table.
struct Powers<L: Lanes> {
    quotient: Arc<Barrett<L>>,
    steps: usize,
    /// xˢgᵏ, by prime, then by vector, then by k.
    powers: Vec<L::Elem>,
    /// g^steps.
    giant: Factor<L::Elem>,
}

impl<L: Lanes> Composition for Powers<L> {
    fn apply(&self, a: &[u64], control: &Control) -> Result<Unreduced, Cancelled> {
        let (quotient, tables, steps) = (&self.quotient, &self.quotient.tables, self.steps);
        let (len, vectors) = (tables.conversions.count(a), quotient.vectors);
        let mut coefficients = tables.rows(len.div_ceil(L::WIDTH));
        let stride = tables.conversions.import(a, 0, &mut coefficients);
        let (mut work, mut block) = (quotient.work(&[], 0), Vec::with_capacity(steps));
        for first in (0..len).step_by(steps).rev() {
            control.check()?;
            if first + steps < len {
                quotient.settle(&mut work);
                quotient.multiply(&mut work, Some(&self.giant), false);
            }
            for (prime, row) in work.value.chunks_exact_mut(quotient.stride).enumerate() {
                let ring = tables.rings[prime];
                let powers = self.powers[prime * vectors * steps..].chunks_exact(steps);
                ring.vectorize(
                    #[inline(always)]
                    || {
                        let scale = ring.splat(tables.scale as u64);
                        block.clear();
                        for k in first..len.min(first + steps) {
                            let vector = &coefficients[prime * stride + k / L::WIDTH];
                            block.push(ring.mul(&ring.broadcast(vector, k % L::WIDTH), &scale));
                        }
                        for (sum, powers) in row[..vectors].iter_mut().zip(powers) {
                            *sum = ring.add(sum, &ring.dot(powers, &block));
                        }
                    },
                );
            }
        }
        Ok(quotient.export(&work))
    }
}
