//! An extension of a tiny odd characteristic, on a fixed row of 16-bit lanes.

use std::{iter::successors, sync::Arc};

use dashu_int::UBig;
use ff_ext::{
    __shared::{add_multiples, settle},
    Arithmetic, Field, Gf, Ring,
    rand_core::Rng,
    simd::vectorize,
};

/// Enough for every field of 32 bits from characteristic 5 on.
const WIDTH: usize = 16;

type Row = [u16; WIDTH];

/// A copy of a [`Gf`] in which n + 1 products of coordinates add up to less than 2¹⁶.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Digits {
    field: Gf,
    p: u16,
    /// ⌊(2¹⁶ − 1)/p⌋.
    reciprocal: u16,
    degree: usize,
    /// tⁿ, …, t²ⁿ⁻².
    overflow: Arc<[Row]>,
    /// The p-th powers of 1, t, …, tⁿ⁻¹.
    conjugates: Arc<[Row]>,
}

impl Digits {
    pub(super) fn new(field: &Gf) -> Option<Self> {
        let (p, degree) = (u16::from(u8::try_from(field.characteristic()).ok()?), field.degree());
        let largest_sum = (degree + 1) * usize::from(p - 1).pow(2);
        if p == 2 || !(2..=WIDTH).contains(&degree) || largest_sum >> 16 != 0 {
            return None;
        }
        let (reciprocal, overflow, conjugates) = (u16::MAX / p, Arc::default(), Arc::default());
        let mut copy = Self { field: field.clone(), p, reciprocal, degree, overflow, conjugates };
        let first = copy.neg(&copy.from_coordinates(&field.modulus()[..degree]));
        let times_t = |a: &Row| {
            let mut next = [0; WIDTH];
            next[1..degree].copy_from_slice(&a[..degree - 1]);
            Some(copy.combine(next, &a[degree - 1..degree], &[first]))
        };
        copy.overflow = successors(Some(first), times_t).take(degree - 1).collect();
        let image = copy.pow_u64(&copy.from_coordinates(&[UBig::ZERO, UBig::ONE]), p.into());
        let powers = successors(Some(copy.one()), |power| Some(copy.mul(power, &image)));
        copy.conjugates = powers.take(degree).collect();
        Some(copy)
    }

    /// `start` plus each factor times its row.
    #[inline(always)]
    fn combine(&self, start: Row, factors: &[u16], rows: &[Row]) -> Row {
        let mut sums =
            add_multiples(start, factors.iter().copied().zip(rows.iter().map(|row| &row[..])));
        settle(&mut sums, self.p, self.reciprocal);
        sums
    }

    /// The product of the other conjugates, and the norm.
    fn adjugate(&self, a: &Row) -> (Row, u16) {
        let conjugate = |a: &Row| self.combine([0; WIDTH], a, &self.conjugates);
        let others =
            (2..self.degree).fold(conjugate(a), |others, _| conjugate(&self.mul(&others, a)));
        (others, self.mul(&others, a)[0])
    }
}

impl Arithmetic for Digits {
    type Elem = Row;

    fn zero(&self) -> Row {
        [0; WIDTH]
    }

    fn one(&self) -> Row {
        self.int(1)
    }

    fn int(&self, n: i64) -> Row {
        let mut constant = [0; WIDTH];
        constant[0] = n.rem_euclid(self.p.into()) as u16;
        constant
    }

    #[inline]
    fn add(&self, a: &Row, b: &Row) -> Row {
        self.sub(a, &b.map(|c| self.p.wrapping_sub(c)))
    }

    #[inline]
    fn sub(&self, a: &Row, b: &Row) -> Row {
        let mut difference = *a;
        for (c, term) in difference.iter_mut().zip(b) {
            let signed = c.wrapping_sub(*term) as i16;
            *c = (signed as u16).wrapping_add((signed >> 15) as u16 & self.p);
        }
        difference
    }

    #[inline(never)]
    fn mul(&self, a: &Row, b: &Row) -> Row {
        vectorize(
            #[inline(always)]
            || {
                let mut padded = [0; 3 * WIDTH];
                padded[WIDTH..2 * WIDTH].copy_from_slice(b);
                let rows = (1..=WIDTH).rev().map(|start| &padded[start..start + 2 * WIDTH]);
                let mut product =
                    add_multiples([0; 2 * WIDTH], a[..self.degree].iter().copied().zip(rows));
                settle(&mut product, self.p, self.reciprocal);
                let mut low = [0; WIDTH];
                for k in 0..WIDTH {
                    low[k] = if (k as u16) < self.degree as u16 { product[k] } else { 0 };
                }
                self.combine(low, &product[self.degree..], &self.overflow)
            },
        )
    }
}

impl Ring for Digits {
    fn characteristic(&self) -> &UBig {
        self.field.characteristic()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn inverse(&self, a: &Row) -> Option<Row> {
        let (others, norm) = self.adjugate(a);
        let scale = (1..self.p).find(|scale| scale * norm % self.p == 1)?;
        Some(self.combine([0; WIDTH], &[scale], &[others]))
    }

    fn coordinates(&self, a: &Row) -> Vec<UBig> {
        a[..self.degree].iter().map(|&c| c.into()).collect()
    }

    fn from_coordinates(&self, coordinates: &[UBig]) -> Row {
        let mut a = [0; WIDTH];
        a[..self.degree].iter_mut().zip(coordinates).for_each(|(c, value)| *c = value % self.p);
        a
    }

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Row {
        let mut a = [0; WIDTH];
        a[..self.degree].fill_with(|| (rng.next_u32() % u32::from(self.p)) as u16);
        a
    }
}

impl Field for Digits {
    fn order(&self) -> &UBig {
        self.field.order()
    }

    fn norm(&self, a: &Row) -> UBig {
        self.adjugate(a).1.into()
    }
}
