//! A field of small odd characteristic on 16-bit lanes.
//!
//! The points that check a count would otherwise take longer than the lift itself.

use std::{iter::successors, sync::Arc};

use dashu_int::UBig;
use ff_ext::{Arithmetic, Field, Gf, GfElem, Ring, simd::vectorize};

use super::wrapping::{add_multiples, block, settle};

/// The number of sums that stay in registers.
const BLOCK: usize = 64;

/// The degrees at which the quadratic product and reduction beat those of [`Gf`].
const DEGREES: std::ops::RangeInclusive<usize> = 16..=512;

/// A copy of a [`Gf`] in which n + 1 products of coordinates add up to less than 2¹⁶. An element
/// is its coordinates, padded to whole blocks.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Narrow {
    field: Gf,
    p: u16,
    degree: usize,
    width: usize,
    /// ⌊(2¹⁶ − 1)/p⌋.
    reciprocal: u16,
    reduction: Arc<Reduction>,
}

#[derive(Debug, PartialEq)]
enum Reduction {
    /// The exponents and coefficients of tⁿ, which are few and end well below n.
    Terms(Vec<(usize, u16)>),
    /// For each block, its part of tⁿ, …, t²ⁿ⁻².
    Rows(Vec<Vec<Row>>),
}

#[derive(Debug, PartialEq)]
#[repr(align(64))]
struct Row([u16; BLOCK]);

impl Narrow {
    /// The copy, if there is one and it is faster.
    pub(super) fn new(field: &Gf) -> Option<Self> {
        let (p, degree) = (u8::try_from(field.characteristic()).ok()?, field.degree());
        let largest_sum = (degree + 1) * usize::from(p - 1).pow(2);
        if p == 2 || !DEGREES.contains(&degree) || largest_sum >> 16 != 0 {
            return None;
        }
        let (p, width) = (u16::from(p), degree.next_multiple_of(BLOCK));
        let tail = field.modulus()[..degree].iter().map(|c| (p - c % p) % p).enumerate();
        let terms: Vec<_> = tail.filter(|&(_, c)| c != 0).collect();
        let is_sparse = terms.len() <= 6 && terms.iter().all(|&(k, _)| 3 * k <= 2 * degree);
        let mut first = vec![0; width];
        terms.iter().for_each(|&(k, c)| first[k] = c);
        let (reciprocal, reduction) = (u16::MAX / p, Arc::new(Reduction::Terms(terms)));
        let narrow = Self { field: field.clone(), p, degree, width, reciprocal, reduction };
        if is_sparse {
            return Some(narrow);
        }
        let times_t = |a: &Vec<u16>| {
            let mut next = narrow.zero();
            next[1..degree].copy_from_slice(&a[..degree - 1]);
            next.iter_mut().zip(&first).for_each(|(c, term)| *c += term * a[degree - 1]);
            narrow.settle(&mut next);
            Some(next)
        };
        let rows: Vec<_> = successors(Some(first.clone()), times_t).take(degree - 1).collect();
        let part = |k: usize| rows.iter().map(|row| Row(row.as_chunks().0[k])).collect();
        let reduction = Arc::new(Reduction::Rows((0..width / BLOCK).map(part).collect()));
        Some(Self { reduction, ..narrow })
    }

    /// The copy of an element.
    pub(super) fn import(&self, a: &GfElem) -> Vec<u16> {
        self.from_coordinates(&self.field.coordinates(a))
    }

    fn export(&self, a: &Vec<u16>) -> GfElem {
        self.field.from_coordinates(&self.coordinates(a))
    }

    /// Reduces sums modulo p.
    #[inline(always)]
    fn settle(&self, sums: &mut [u16]) {
        settle(sums, self.p, self.reciprocal);
    }

    /// Reduces the `length` terms of a product modulo the field's polynomial.
    #[inline(always)]
    fn shorten(&self, product: &mut [u16], mut length: usize, scratch: &mut [u16]) {
        let n = self.degree;
        while length > n {
            let count = length - n;
            let high = &mut scratch[..count.next_multiple_of(BLOCK)];
            high.copy_from_slice(&product[n..n + high.len()]);
            product[n..length].fill(0);
            length = n;
            match &*self.reduction {
                Reduction::Terms(terms) => {
                    for &(k, factor) in terms {
                        for (sum, &c) in product[k..].iter_mut().zip(&*high) {
                            *sum += c * factor;
                        }
                        length = length.max(k + count);
                    }
                }
                Reduction::Rows(parts) => {
                    for (sums, rows) in product.as_chunks_mut::<BLOCK>().0.iter_mut().zip(parts) {
                        let rows = rows.iter().map(|row| &row.0[..]);
                        *sums = add_multiples(*sums, high[..count].iter().zip(rows));
                    }
                }
            }
            self.settle(&mut product[..length.next_multiple_of(BLOCK)]);
        }
    }

    /// Coordinate by coordinate, for an operation whose results are below 2p.
    #[inline(always)]
    fn combine(&self, a: &[u16], b: &[u16], operation: impl Fn(u16, u16) -> u16) -> Vec<u16> {
        let (p, mut results) = (self.p, a.to_vec());
        vectorize(
            #[inline(always)]
            || {
                for (x, &y) in results.iter_mut().zip(b) {
                    let result = operation(*x, y);
                    *x = result.min(result.wrapping_sub(p));
                }
            },
        );
        results
    }
}

impl Arithmetic for Narrow {
    type Elem = Vec<u16>;

    fn zero(&self) -> Vec<u16> {
        vec![0; self.width]
    }

    fn one(&self) -> Vec<u16> {
        self.int(1)
    }

    fn int(&self, n: i64) -> Vec<u16> {
        let mut constant = self.zero();
        constant[0] = n.rem_euclid(self.p.into()) as u16;
        constant
    }

    fn add(&self, a: &Vec<u16>, b: &Vec<u16>) -> Vec<u16> {
        self.combine(a, b, |x, y| x + y)
    }

    fn sub(&self, a: &Vec<u16>, b: &Vec<u16>) -> Vec<u16> {
        let p = self.p;
        self.combine(a, b, move |x, y| x + p - y)
    }

    fn mul(&self, a: &Vec<u16>, b: &Vec<u16>) -> Vec<u16> {
        let (n, width) = (self.degree, self.width);
        let is_constant = |a: &[u16]| a[1..n].iter().fold(0, |any, c| any | c) == 0;
        let length = |a: &[u16]| if a[n - 1] == 0 && is_constant(a) { 1 } else { n };
        let (a, b) = (&a[..length(a)], &b[..length(b)]);
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let terms = a.len() + b.len() - 1;
        let mut scratch = vec![0; 4 * width + 2 * BLOCK];
        vectorize(
            #[inline(always)]
            || {
                let (product, rest) = scratch.split_at_mut(2 * width);
                let (reversed, padded) = rest.split_at_mut(a.len());
                for (slot, &c) in reversed.iter_mut().zip(a.iter().rev()) {
                    *slot = c;
                }
                let padded = &mut padded[..b.len() + 2 * BLOCK];
                padded[BLOCK..][..b.len()].copy_from_slice(b);
                for (start, sums) in (0..terms).step_by(BLOCK).zip(product.as_chunks_mut().0) {
                    *sums = block::<u16, BLOCK>(reversed, padded, start);
                }
                self.settle(&mut product[..terms.next_multiple_of(BLOCK)]);
                self.shorten(product, terms, rest);
            },
        );
        scratch[..width].to_vec()
    }
}

impl Ring for Narrow {
    fn characteristic(&self) -> &UBig {
        self.field.characteristic()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn inverse(&self, a: &Vec<u16>) -> Option<Vec<u16>> {
        Some(self.import(&self.field.inverse(&self.export(a))?))
    }

    fn coordinates(&self, a: &Vec<u16>) -> Vec<UBig> {
        a[..self.degree].iter().map(|&c| c.into()).collect()
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> Vec<u16> {
        let mut a = self.zero();
        a[..self.degree].iter_mut().zip(coordinates).for_each(|(c, value)| *c = value % self.p);
        a
    }
}

impl Field for Narrow {
    fn order(&self) -> &UBig {
        self.field.order()
    }

    fn norm(&self, a: &Vec<u16>) -> UBig {
        self.field.norm(&self.export(a))
    }
}
