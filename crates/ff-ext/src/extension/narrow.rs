//! Extensions of a tiny odd prime field, with their products on 16-bit lanes.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{any::Any, iter::successors};

use once_cell::race::OnceBox;
use smallvec::SmallVec;

use crate::{
    Field, Fp64, Poly, Residue64,
    simd::{
        blocks::{add_block, add_multiples, settle},
        vectorize,
    },
};

/// The number of sums that stay in registers.
const BLOCK: usize = 64;

/// The degrees at which the quadratic product and reduction are the fastest.
const DEGREES: core::ops::RangeInclusive<usize> = 6..=512;

type Scratch = SmallVec<[u16; 512]>;

/// The arithmetic of a field in which n + 1 products of coordinates add up to less than 2¹⁶. It
/// works on the stored forms of the coordinates.
pub(super) struct Narrow {
    base: Fp64,
    p: u16,
    /// ⌊(2¹⁶ − 1)/p⌋.
    reciprocal: u16,
    /// The inverse of the stored form of 1.
    unscale: u16,
    degree: usize,
    /// tⁿ, …, t²ⁿ⁻².
    overflow: Matrix,
    /// Entry k holds the powers of t^(p^(2ᵏ)).
    frobenius: Vec<OnceBox<Matrix>>,
}

/// For each block of columns, the rows that are not 0 there, and their numbers.
struct Matrix(Vec<(Vec<Row>, Vec<usize>)>);

#[repr(align(64))]
struct Row([u16; BLOCK]);

impl Matrix {
    /// Each row is padded to whole blocks.
    fn new(degree: usize, rows: &mut dyn Iterator<Item = Vec<u16>>) -> Self {
        let mut parts: Vec<_> = (0..degree.div_ceil(BLOCK)).map(|_| (vec![], vec![])).collect();
        for (number, row) in rows.enumerate() {
            for ((rows, numbers), &block) in parts.iter_mut().zip(row.as_chunks().0) {
                if block != [0; BLOCK] {
                    rows.push(Row(block));
                    numbers.push(number);
                }
            }
        }
        Self(parts)
    }
}

/// The coefficients of an element, in a field that has a [`Narrow`].
#[expect(clippy::ptr_arg, reason = "a slice cannot be downcast")]
pub(super) fn residues<E: 'static>(a: &Vec<E>) -> &[Residue64] {
    (a as &dyn Any).downcast_ref::<Vec<Residue64>>().expect("the base is an Fp64")
}

/// The converse of [`residues`].
pub(super) fn coefficients<E: 'static>(a: Vec<Residue64>) -> Vec<E> {
    core::mem::take((&mut { a } as &mut dyn Any).downcast_mut().expect("the base is an Fp64"))
}

impl Narrow {
    /// Whether the modulus is monic, and it and its field are of the right type and size.
    pub(super) fn suits<F: Field>(base: &F, modulus: &Poly<F>) -> bool {
        let (Ok(p @ 3..), Some(degree)) = (u8::try_from(base.order()), modulus.degree()) else {
            return false;
        };
        (base as &dyn Any).is::<Fp64>()
            && DEGREES.contains(&degree)
            && ((degree + 1) * usize::from(p - 1).pow(2)) >> 16 == 0
            && modulus.leading().is_some_and(|c| base.is_one(c))
    }

    pub(super) fn new<F: Field>(base: &F, modulus: &Poly<F>) -> Option<Self> {
        let words = (base as &dyn Any).downcast_ref().filter(|_| Self::suits(base, modulus))?;
        Self::on_words(words, (modulus as &dyn Any).downcast_ref()?)
    }

    fn on_words(base: &Fp64, modulus: &Poly<Fp64>) -> Option<Self> {
        let (p, degree) = (u16::try_from(base.order()).ok()?, modulus.degree()?);
        let (reciprocal, mut first) = (u16::MAX / p, vec![0; degree.next_multiple_of(BLOCK)]);
        for (term, c) in first.iter_mut().zip(&modulus.coefficients()[..degree]) {
            *term = (p - base.value(c) as u16) % p;
        }
        let times_t = |a: &Vec<u16>| {
            let mut next = vec![0; a.len()];
            next[1..degree].copy_from_slice(&a[..degree - 1]);
            next.iter_mut().zip(&first).for_each(|(c, term)| *c += term * a[degree - 1]);
            settle(&mut next, p, reciprocal);
            Some(next)
        };
        Some(Self {
            base: base.clone(),
            p,
            reciprocal,
            unscale: base.value(&Residue64(1)) as u16,
            degree,
            overflow: Matrix::new(
                degree,
                &mut successors(Some(first.clone()), times_t).take(degree - 1),
            ),
            frobenius: (0..=degree.ilog2()).map(|_| OnceBox::new()).collect(),
        })
    }

    fn width(&self) -> usize {
        self.degree.next_multiple_of(BLOCK)
    }

    /// `start` plus each factor times its row, all times `scale`.
    #[inline(always)]
    fn combine(
        &self,
        start: &[u16],
        factor: impl Fn(usize) -> u16,
        matrix: &Matrix,
        scale: u16,
    ) -> Vec<Residue64> {
        let mut result = Vec::with_capacity(self.degree);
        for (&start, (rows, numbers)) in start.as_chunks::<BLOCK>().0.iter().zip(&matrix.0) {
            let terms = numbers.iter().zip(rows).map(|(&k, row)| (factor(k), &row.0[..]));
            let mut sums = add_multiples(start, terms);
            settle(&mut sums, self.p, self.reciprocal);
            if scale != 1 {
                sums.iter_mut().for_each(|c| *c *= scale);
                settle(&mut sums, self.p, self.reciprocal);
            }
            let count = BLOCK.min(self.degree - result.len());
            result.extend(sums[..count].iter().map(|&c| Residue64(c.into())));
        }
        result
    }

    /// `Σ ab`, reduced once.
    pub(super) fn dot(
        &self,
        pairs: &mut dyn Iterator<Item = (&[Residue64], &[Residue64])>,
    ) -> Vec<Residue64> {
        let mut scratch = Scratch::from_elem(0, 3 * self.width() + 2 * BLOCK);
        let (product, padded) = scratch.split_at_mut(2 * self.width());
        vectorize(
            #[inline(always)]
            || {
                for (a, b) in pairs {
                    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
                    if a.is_empty() {
                        continue;
                    }
                    let padded = &mut padded[..b.len() + 2 * BLOCK];
                    padded[BLOCK + b.len()..][..BLOCK].fill(0);
                    padded[BLOCK..].iter_mut().zip(b).for_each(|(lane, c)| *lane = c.0 as u16);
                    let blocks = (a.len() + b.len() - 1).div_ceil(BLOCK);
                    for (k, sums) in product.as_chunks_mut().0[..blocks].iter_mut().enumerate() {
                        let factor = (a, |c: &Residue64| c.0 as u16);
                        let mut block = add_block::<_, _, BLOCK>(*sums, factor, padded, k * BLOCK);
                        settle(&mut block, self.p, self.reciprocal);
                        *sums = block;
                    }
                }
                let high = &product[self.degree..];
                self.combine(product, |k| high[k], &self.overflow, self.unscale)
            },
        )
    }

    /// The remainder of a polynomial of fewer than 2n terms.
    pub(super) fn reduce(&self, a: &[Residue64]) -> Vec<Residue64> {
        let lanes = &mut Scratch::from_elem(0, 2 * self.width())[..];
        vectorize(
            #[inline(always)]
            || {
                lanes.iter_mut().zip(a).for_each(|(lane, c)| *lane = c.0 as u16);
                self.combine(lanes, |k| lanes[self.degree + k], &self.overflow, 1)
            },
        )
    }

    /// `a + b`, or `a − b`.
    pub(super) fn add(&self, a: &[Residue64], b: &[Residue64], subtract: bool) -> Vec<Residue64> {
        let (p, mut sums) = (i64::from(self.p), a.to_vec());
        vectorize(
            #[inline(always)]
            || {
                for (x, y) in sums.iter_mut().zip(b) {
                    let signed = x.0 as i64 - if subtract { y.0 as i64 } else { p - y.0 as i64 };
                    x.0 = (signed + if signed < 0 { p } else { 0 }) as u64;
                }
            },
        );
        sums
    }

    /// `a` to the power `p^(2^level)`.
    pub(super) fn frobenius_step(&self, a: &[Residue64], level: usize) -> Vec<Residue64> {
        let matrix = self.frobenius[level].get_or_init(|| {
            let mul = |a: &[Residue64], b: &[Residue64]| self.dot(&mut [(a, b)].into_iter());
            let (one, zero) = (self.base.element(1), Residue64(0));
            let t = self.reduce(&[zero, one]);
            let mut image = match level.checked_sub(1) {
                None => (1..self.p).fold(t.clone(), |power, _| mul(&power, &t[..2])),
                Some(below) => self.frobenius_step(&self.frobenius_step(&t, below), below),
            };
            while image.pop_if(|c| *c == zero).is_some() {}
            let values = |power: Vec<Residue64>| {
                let mut row = vec![0; self.width()];
                row.iter_mut().zip(power).for_each(|(lane, c)| *lane = c.0 as u16 * self.unscale);
                settle(&mut row, self.p, self.reciprocal);
                row
            };
            let powers = successors(Some(vec![one]), |power| Some(mul(power, &image)));
            Box::new(Matrix::new(self.degree, &mut powers.take(self.degree).map(values)))
        });
        vectorize(
            #[inline(always)]
            || self.combine(&[0; *DEGREES.end()], |k| a[k].0 as u16, matrix, 1),
        )
    }
}

#[cfg(test)]
#[test]
fn lanes_give_the_results_of_polynomials() {
    use crate::{Arithmetic, Extension, ExtensionField, PolyRing, QuotientRing, Ring};

    let mut rng = crate::integer::fixed_rng();
    for (p, degree) in [(3, 6), (3, 64), (5, 65), (7, 130), (61, 17), (97, 6)] {
        let base = Fp64::new(p).unwrap();
        let sparse = Extension::of_degree(base.clone(), degree).unwrap();
        let dense = sparse.relative_minimal_polynomial(&sparse.random(&mut rng));
        for f in [Extension::new(base.clone(), &dense).unwrap(), sparse] {
            assert!(Narrow::new(&base, f.modulus()).is_some());
            let ring = QuotientRing::new(base.clone(), f.modulus()).unwrap();
            let poly = |a: &_| PolyRing::new(base.clone()).poly(f.coefficients(a).to_vec());
            let largest = f.from_coefficients(&vec![Residue64(p - 1); degree]);
            let values = [f.zero(), f.int(-2), f.generator(), f.random(&mut rng), largest];
            for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
                let [x, y] = [a, b].map(poly);
                assert_eq!(poly(&f.mul(a, b)), ring.mul(&x, &y));
                assert_eq!(poly(&f.add(a, b)), ring.add(&x, &y));
                assert_eq!(poly(&f.sub(a, b)), ring.sub(&x, &y));
                assert_eq!(
                    poly(&f.sum_of_products(a, a, b, b)),
                    ring.sum_of_products(&x, &x, &y, &y)
                );
            }
            assert_eq!(
                f.convolve(&values, &values),
                crate::karatsuba::schoolbook(&f, &values, &values)
            );
            let power = ring.pow(&poly(&values[3]), &f.characteristic().pow(5));
            assert_eq!(poly(&f.frobenius(&values[3], 5)), power);
        }
    }
}

#[cfg(test)]
#[test]
fn lanes_refuse_just_the_reducible_polynomials() {
    use crate::{Extension, PolyRing, Ring};

    let (base, mut fields) = (Fp64::new(3).unwrap(), 0);
    let polys = PolyRing::new(base.clone());
    for index in 729..2 * 729 {
        let f =
            polys.poly((0..7).map(|k| base.from_index(&(index / 3u32.pow(k)).into())).collect());
        assert_eq!(Extension::new(base.clone(), &f).is_ok(), polys.is_irreducible(&f));
        fields += usize::from(polys.is_irreducible(&f));
    }
    assert_eq!(fields, 116);
}
