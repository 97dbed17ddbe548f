//! Vectors of p-adic integers at one precision: plain words where they fit, and residues beyond.

use std::ops::Range;

use dashu_int::{UBig, ops::BitTest};
use ff_ext::{Arithmetic, Residue, Zmod, Zmod64};

use super::wrapping;

/// The coefficients of a polynomial, constant first. They belong to one [`Integers`].
#[derive(Clone)]
pub(super) enum Vector {
    Words(Vec<u64>),
    Wide(Vec<Residue>),
}

impl Vector {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Words(a) => a.len(),
            Self::Wide(a) => a.len(),
        }
    }

    /// Cuts off the entries from `start` on, and returns them.
    pub(super) fn split_off(&mut self, start: usize) -> Self {
        match self {
            Self::Words(a) => Self::Words(a.split_off(start)),
            Self::Wide(a) => Self::Wide(a.split_off(start)),
        }
    }

    pub(super) fn reversed(mut self) -> Self {
        match &mut self {
            Self::Words(a) => a.reverse(),
            Self::Wide(a) => a.reverse(),
        }
        self
    }

    fn words(&self) -> &[u64] {
        let Self::Words(a) = self else { unreachable!("a vector of another precision") };
        a
    }

    fn wide(&self) -> &[Residue] {
        let Self::Wide(a) = self else { unreachable!("a vector of another precision") };
        a
    }
}

/// Z/pᵏ.
pub(super) struct Integers {
    pub(super) p: usize,
    pub(super) precision: usize,
    pub(super) modulus: UBig,
    kind: Kind,
}

enum Kind {
    Words(Words),
    Wide(Zmod),
}

/// A modulus m below 2⁶³.
struct Words {
    m: u64,
    /// ⌊(2⁶⁴ − 1)/m⌋.
    reciprocal: u64,
    ring: Zmod64,
}

impl Words {
    fn reduce(&self, mut words: Vec<u64>) -> Vec<u64> {
        let Self { m, reciprocal, .. } = *self;
        if m.is_power_of_two() {
            words.iter_mut().for_each(|c| *c &= m - 1);
        } else {
            for c in &mut words {
                let rest = *c - ((u128::from(*c) * u128::from(reciprocal)) >> 64) as u64 * m;
                *c = rest.min(rest.wrapping_sub(m));
            }
        }
        words
    }

    /// How many low bits of a sum of products determine its residue.
    fn sum_bits(&self, terms: usize) -> u32 {
        if self.m.is_power_of_two() {
            return self.m.ilog2();
        }
        u128::from(self.m - 1).pow(2).saturating_mul(terms.max(1) as u128).ilog2() + 1
    }

    fn product(&self, a: &[u64], b: &[u64], wanted: Range<usize>) -> Vec<u64> {
        let bits = self.sum_bits(a.len().min(b.len()));
        if let Some(sums) = wrapping::product(a, b, wanted.clone(), bits) {
            return self.reduce(sums);
        }
        let encode = |a: &[u64]| a.iter().map(|&c| self.ring.element(c)).collect::<Vec<_>>();
        let product = self.ring.convolve(&encode(a), &encode(b));
        wanted.map(|k| product.get(k).map_or(0, |c| self.ring.value(c))).collect()
    }

    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let m = u128::from(self.m);
        let sum = a.iter().zip(b).fold(0, |sum: u128, (&x, &y)| {
            u128::from(x) * u128::from(y) + if sum >> 127 == 0 { sum } else { sum % m }
        });
        (sum % m) as u64
    }
}

impl Integers {
    pub(super) fn new(p: usize, precision: usize) -> Self {
        let modulus = UBig::from(p).pow(precision);
        let kind = match u64::try_from(&modulus) {
            Ok(m) if modulus.bit_len() < 64 => {
                let ring = Zmod64::new(m).expect("the precision is positive");
                Kind::Words(Words { m, reciprocal: u64::MAX / m, ring })
            }
            _ => Kind::Wide(Zmod::new(modulus.clone()).expect("the field is within the limits")),
        };
        Self { p, precision, modulus, kind }
    }

    /// The classes of these integers.
    pub(super) fn vector(&self, values: &[UBig]) -> Vector {
        match &self.kind {
            Kind::Words(words) => Vector::Words(values.iter().map(|c| c % words.m).collect()),
            Kind::Wide(ring) if self.p == 2 => {
                let mask = &self.modulus - UBig::ONE;
                Vector::Wide(values.iter().map(|c| ring.element(&(c & &mask))).collect())
            }
            Kind::Wide(ring) => Vector::Wide(values.iter().map(|c| ring.element(c)).collect()),
        }
    }

    pub(super) fn constant(&self, c: usize) -> Vector {
        self.vector(&[c.into()])
    }

    /// The least residues.
    pub(super) fn values(&self, a: &Vector) -> Vec<UBig> {
        match &self.kind {
            Kind::Words(_) => a.words().iter().map(|&c| c.into()).collect(),
            Kind::Wide(ring) => a.wide().iter().map(|c| ring.value(c)).collect(),
        }
    }

    /// `a` cut or padded to this precision.
    pub(super) fn convert(&self, from: &Self, a: &Vector) -> Vector {
        match (&self.kind, a) {
            _ if self.precision == from.precision => a.clone(),
            (Kind::Words(words), Vector::Words(a)) => Vector::Words(words.reduce(a.clone())),
            _ => self.vector(&from.values(a)),
        }
    }

    /// `a` without its lowest `digits` digits, at this precision.
    pub(super) fn shift_down(&self, from: &Self, a: &Vector, digits: usize) -> Vector {
        if let (Kind::Words(words), Vector::Words(a)) = (&self.kind, a) {
            let divisor = (self.p as u64).pow(digits as u32);
            return Vector::Words(words.reduce(match self.p {
                2 => a.iter().map(|c| c >> digits).collect(),
                _ => a.iter().map(|c| c / divisor).collect(),
            }));
        }
        let divisor = UBig::from(self.p).pow(digits);
        let divide = |c: UBig| if self.p == 2 { c >> digits } else { c / &divisor };
        self.vector(&from.values(a).into_iter().map(divide).collect::<Vec<_>>())
    }

    /// `a`, whose precision is this one less `digits`, times p^`digits`.
    pub(super) fn shift_up(&self, from: &Self, a: &Vector) -> Vector {
        let digits = self.precision - from.precision;
        if let Kind::Words(_) = self.kind {
            let factor = (self.p as u64).pow(digits as u32);
            return Vector::Words(a.words().iter().map(|c| c * factor).collect());
        }
        let factor = UBig::from(self.p).pow(digits);
        self.vector(&from.values(a).into_iter().map(|c| c * &factor).collect::<Vec<_>>())
    }

    /// A vector of `length` entries, which holds those of `a` at the places `from`, in order, at
    /// the places `to`, and zeros elsewhere. Places are given by a first one and a step.
    pub(super) fn rearrange(
        &self,
        a: &Vector,
        from: [usize; 2],
        to: [usize; 2],
        length: usize,
    ) -> Vector {
        fn copy<T: Clone>(a: &[T], from: [usize; 2], to: [usize; 2], mut out: Vec<T>) -> Vec<T> {
            let (mut source, mut target) = (from[0], to[0]);
            while source < a.len() && target < out.len() {
                out[target] = a[source].clone();
                (source, target) = (source + from[1], target + to[1]);
            }
            out
        }
        match &self.kind {
            Kind::Words(_) => Vector::Words(copy(a.words(), from, to, vec![0; length])),
            Kind::Wide(ring) => Vector::Wide(copy(a.wide(), from, to, vec![ring.zero(); length])),
        }
    }

    /// The entries `wanted`, which are 0 beyond the end.
    pub(super) fn slice(&self, a: &Vector, wanted: Range<usize>) -> Vector {
        fn copy<T: Clone>(a: &[T], wanted: Range<usize>, zero: T) -> Vec<T> {
            let mut out = Vec::with_capacity(wanted.len());
            out.extend_from_slice(&a[wanted.start.min(a.len())..wanted.end.min(a.len())]);
            out.resize(wanted.len(), zero);
            out
        }
        match &self.kind {
            Kind::Words(_) => Vector::Words(copy(a.words(), wanted, 0)),
            Kind::Wide(ring) => Vector::Wide(copy(a.wide(), wanted, ring.zero())),
        }
    }

    pub(super) fn add(&self, a: Vector, b: &Vector) -> Vector {
        self.accumulate(a, b, false)
    }

    pub(super) fn sub(&self, a: Vector, b: &Vector) -> Vector {
        self.accumulate(a, b, true)
    }

    pub(super) fn neg(&self, a: &Vector) -> Vector {
        self.sub(self.vector(&[]), a)
    }

    fn accumulate(&self, mut a: Vector, b: &Vector, subtract: bool) -> Vector {
        let length = a.len().max(b.len());
        match (&self.kind, &mut a) {
            (&Kind::Words(Words { m, .. }), Vector::Words(a)) => {
                a.resize(length, 0);
                ff_ext::simd::vectorize(
                    #[inline(always)]
                    || {
                        for (x, &y) in a.iter_mut().zip(b.words()) {
                            let sum = *x + if subtract { m - y } else { y };
                            *x = sum.min(sum.wrapping_sub(m));
                        }
                    },
                );
            }
            (Kind::Wide(ring), Vector::Wide(a)) => {
                a.resize(length, ring.zero());
                for (x, y) in a.iter_mut().zip(b.wide()) {
                    *x = if subtract { ring.sub(x, y) } else { ring.add(x, y) };
                }
            }
            _ => unreachable!("a vector of another precision"),
        }
        a
    }

    pub(super) fn scale(&self, a: &Vector, factor: usize) -> Vector {
        let Kind::Wide(ring) = &self.kind else { return self.product(a, &self.constant(factor)) };
        let factor = ring.element(&factor.into());
        Vector::Wide(a.wide().iter().map(|c| ring.mul(c, &factor)).collect())
    }

    pub(super) fn derivative(&self, a: &Vector) -> Vector {
        let terms = self.values(a).into_iter().enumerate().skip(1).map(|(k, c)| c * k);
        self.vector(&terms.collect::<Vec<_>>())
    }

    /// The product of two polynomials.
    pub(super) fn product(&self, a: &Vector, b: &Vector) -> Vector {
        self.product_part(a, b, 0..a.len() + b.len() - 1)
    }

    /// The coefficients `wanted` of a product.
    pub(super) fn product_part(&self, a: &Vector, b: &Vector, wanted: Range<usize>) -> Vector {
        match &self.kind {
            Kind::Words(words) => Vector::Words(words.product(a.words(), b.words(), wanted)),
            Kind::Wide(ring) => {
                let mut product = ring.convolve(a.wide(), b.wide());
                product.resize(wanted.end, ring.zero());
                product.drain(..wanted.start);
                Vector::Wide(product)
            }
        }
    }

    /// The first `length` terms of 1/a, for a series with constant term 1.
    pub(super) fn series_inverse(&self, a: &Vector, length: usize) -> Vector {
        if length == 1 {
            return self.constant(1);
        }
        let half = length.div_ceil(2);
        let inverse = self.series_inverse(a, half);
        let error = self.product_part(&self.slice(a, 0..length), &inverse, half..length);
        let correction = self.product_part(&error, &inverse, 0..length - half);
        self.sub(inverse, &self.rearrange(&correction, [0, 1], [half, 1], length))
    }

    /// The matrix with these columns, each cut or padded to `height` entries.
    pub(super) fn matrix(&self, columns: &[Vector], height: usize) -> Matrix {
        fn row<T: Clone>(columns: &[Vector], k: usize, of: fn(&Vector) -> &[T], zero: T) -> Vec<T> {
            columns.iter().map(|column| of(column).get(k).unwrap_or(&zero).clone()).collect()
        }
        let rows = (0..height).map(|k| match &self.kind {
            Kind::Words(_) => Vector::Words(row(columns, k, Vector::words, 0)),
            Kind::Wide(ring) => Vector::Wide(row(columns, k, Vector::wide, ring.zero())),
        });
        Matrix(rows.collect())
    }

    /// The sum of the columns times the entries of `a`, as far as both go.
    pub(super) fn apply(&self, Matrix(rows): &Matrix, a: &Vector) -> Vector {
        match &self.kind {
            Kind::Words(words) => {
                Vector::Words(rows.iter().map(|row| words.dot(row.words(), a.words())).collect())
            }
            Kind::Wide(ring) => {
                Vector::Wide(rows.iter().map(|row| ring.dot(row.wide(), a.wide())).collect())
            }
        }
    }
}

/// A matrix, by its rows.
pub(super) struct Matrix(Vec<Vector>);
