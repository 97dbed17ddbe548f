//! Polynomials over Z/m, held as integer polynomials modulo several primes pᵢ from start to end.
//!
//! A product is exact modulo P = ∏ pᵢ. With yᵢ = x·pᵢ/P mod pᵢ, a coefficient is x = Σ yᵢP/pᵢ − rP, r
//! being the integer nearest to Σ yᵢ/pᵢ. Replace P/pᵢ and −P by their residues mod m, and subtract the
//! multiple of m that floating point estimates: what is left is congruent to x, a few times m at most,
//! and a linear form in the yᵢ. So one small matrix takes a product back to factors, within the lanes.
//!
//! Over (Z/m)[√d] the primes are those at which d is a square, and each serves twice, once for each root.

mod convert;
mod quotient;
mod schoolbook;
#[cfg(test)]
mod tests;
mod transforms;

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};
use core::ops::Range;

use dashu_int::{UBig, ops::BitTest};
pub(crate) use quotient::{Composition, Quotient};

use self::{convert::Conversions, transforms::Transforms};
use super::{
    InstructionSet, Kernel, Lanes,
    backend::SKEW_TERMS,
    convolve::PRIMES,
    lanes::{MAX_WIDTH, NARROW_BITS, run_on},
    ntt_primes,
};
use crate::integer::jacobi;

/// Sums of products of stored forms, congruent to the coordinates of the coefficients of a result: each
/// has [`Basis::SPARE_WORDS`] more little-endian words than the modulus.
pub(crate) type Unreduced = Vec<u64>;

/// The ring of the coefficients: Z/m, or (Z/m)[√radicand].
#[derive(PartialEq, Eq)]
pub(crate) struct Coefficients {
    pub(crate) modulus: UBig,
    /// Coordinates are stored times 2 to this power.
    pub(crate) shift: usize,
    pub(crate) radicand: Option<i8>,
}

impl Coefficients {
    /// Words in a coordinate.
    pub(crate) fn limbs(&self) -> usize {
        self.modulus.bit_len().div_ceil(64)
    }

    /// Coordinates in a coefficient.
    pub(crate) fn parts(&self) -> usize {
        1 + usize::from(self.radicand.is_some())
    }
}

/// How a basis multiplies.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Method {
    /// For a shorter factor of up to so many terms, within [`Basis::schoolbook_limit`].
    Schoolbook(usize),
    /// For products of up to so many terms, a power of two from 64.
    Transforms(usize),
}

/// The primes and tables for one ring and one method. Coordinates come in as little-endian words, as
/// many as the modulus has.
pub(crate) trait Basis: Send + Sync {
    /// The product of two polynomials, or the square of one.
    fn convolve(&self, a: &[u64], b: Option<&[u64]>) -> Unreduced;

    /// Arithmetic modulo a monic f, where the method serves the squares of remainders. With n its degree
    /// rounded up to a multiple of [`PADDING`], `inverse` is n + 1 terms of the series of the reverse
    /// of f, last first. `one` is the stored form of 1.
    fn quotient(self: Arc<Self>, f: &[u64], inverse: &[u64], one: &[u64]) -> Arc<dyn Quotient>;
}

impl dyn Basis {
    pub(crate) const SPARE_WORDS: usize = 1;

    /// The degree of a modulus is padded to a multiple of this.
    pub(crate) const PADDING: usize = MAX_WIDTH;

    pub(crate) fn schoolbook_limit(set: InstructionSet) -> usize {
        SKEW_TERMS * if set == InstructionSet::Avx512 { 8 } else { 4 }
    }

    /// On the vector instructions of `set`.
    pub(crate) fn new(
        set: InstructionSet,
        ring: &Coefficients,
        method: Method,
    ) -> Option<Arc<Self>> {
        let (m, (mut primes, mut product)) = (&ring.modulus, (Vec::new(), UBig::ONE));
        let (length, log_order) = match method {
            Method::Schoolbook(terms) => (terms, 1),
            Method::Transforms(size) => (size / 2, size.ilog2()),
        };
        let known = || PRIMES.iter().map(|table| table.prime);
        let others = ntt_primes(log_order).filter(|&prime| known().all(|other| other != prime));
        let splits = |&prime: &u64| {
            let residue = |d: i8| prime.wrapping_add_signed(d.into());
            ring.radicand.is_none_or(|d| jacobi(&residue(d).into(), &prime.into()) > 0)
        };
        let weight = 1.0 + f64::from(ring.radicand.map_or(0, i8::unsigned_abs));
        for prime in known().chain(others).filter(splits) {
            primes.push(prime);
            product *= prime;
            // A sum has up to `length` products of two reduced coefficients, and thrice as many of one
            // with a least residue. It must stay clear of P/2.
            let growth = convert::growth(primes.len());
            let terms = 2.125 * weight * length as f64 * growth * (growth + 3.0);
            if product.bit_len() > 2 * m.bit_len() && product > m.sqr() * terms as u64 {
                break;
            }
        }
        run_on(set, primes[0], Build { ring, method, primes })
    }
}

struct Build<'a> {
    ring: &'a Coefficients,
    method: Method,
    primes: Vec<u64>,
}

impl Kernel for Build<'_> {
    type Output = Option<Arc<dyn Basis>>;
    const MODULUS_BITS: u32 = NARROW_BITS;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        if const { L::WIDTH == 1 } {
            return None;
        }
        let once: Vec<_> = self.primes.iter().map(|&prime| lanes.with_modulus(prime)).collect();
        let rings = once.repeat(self.ring.parts());
        let transforms = match self.method {
            Method::Schoolbook(_) => None,
            Method::Transforms(size) => Some(Transforms::new(&rings, size / L::WIDTH)),
        };
        let scale = transforms.as_ref().map_or(1, |transforms| transforms.size);
        let conversions = Conversions::new(once, self.ring, scale);
        Some(Arc::new(Tables { lanes, rings, scale, transforms, conversions }))
    }
}

/// A polynomial is a row of vectors for each ring.
struct Tables<L: Lanes> {
    lanes: L,
    /// The primes, once for each coordinate.
    rings: Vec<L>,
    /// The factor that a whole product picks up.
    scale: usize,
    transforms: Option<Transforms<L>>,
    conversions: Conversions<L>,
}

/// A factor in the form that the method wants.
struct Factor<E>(Box<[E]>);

/// Room that is kept from one product to the next.
struct Scratch<E> {
    vectors: Vec<E>,
    bits: Vec<[u64; MAX_WIDTH]>,
}

impl<E> Scratch<E> {
    fn new() -> Self {
        Self { vectors: Vec::new(), bits: Vec::new() }
    }
}

/// The vectors of a product.
#[derive(Clone)]
struct Shape {
    /// Those of the factor in the rows.
    terms: usize,
    /// Those that must be right.
    wanted: Range<usize>,
    /// Those that a transform makes. The product wraps round if this is a power of two, and comes out
    /// multiplied by the next power of two.
    points: usize,
}

impl<L: Lanes> Tables<L> {
    fn rows(&self, len: usize) -> Vec<L::Elem> {
        vec![self.lanes.zero(); self.rings.len() * len]
    }

    /// The length of rows for a product of so many vectors, and its points. A transform has its full
    /// size, so that its scale is the one that the tables undo.
    fn room(&self, vectors: usize) -> [usize; 2] {
        match &self.transforms {
            Some(Transforms { size, .. }) => {
                [*size, vectors.max(size / 2 + 1).next_multiple_of(L::WIDTH)]
            }
            None => [vectors; 2],
        }
    }

    /// From the first `terms` vectors of each row, which may be destroyed.
    fn factor(&self, rows: &mut [L::Elem], terms: usize, points: usize) -> Factor<L::Elem> {
        let Some(transforms) = &self.transforms else {
            let rows = rows.chunks_exact(rows.len() / self.rings.len());
            return Factor(rows.map(|row| &row[..terms]).collect::<Vec<_>>().concat().into());
        };
        transforms.factor(rows, terms, points)
    }

    /// Multiplies each row by `factor`, or else squares it, and multiplies by x to the power `bit`. A
    /// transform takes a bit only with a square.
    fn multiply(
        &self,
        rows: &mut [L::Elem],
        shape: Shape,
        factor: Option<&Factor<L::Elem>>,
        bit: bool,
        scratch: &mut Scratch<L::Elem>,
    ) {
        match &self.transforms {
            Some(transforms) => transforms.multiply(rows, [shape.terms, shape.points], factor, bit),
            None => schoolbook::multiply(&self.rings, rows, shape, factor, bit, scratch),
        }
    }
}

impl<L: Lanes> Basis for Tables<L> {
    fn convolve(&self, a: &[u64], b: Option<&[u64]>) -> Unreduced {
        let conversions = &self.conversions;
        let len = conversions.count(a) + conversions.count(b.unwrap_or(a)) - 1;
        let wanted = 0..len.div_ceil(L::WIDTH);
        let [stride, points] = self.room(wanted.end);
        let mut rows = self.rows(stride);
        let factor = b.map(|b| {
            let terms = conversions.import(b, 0, &mut rows);
            self.factor(&mut rows, terms, points)
        });
        let shape = Shape { terms: conversions.import(a, 0, &mut rows), wanted, points };
        self.multiply(&mut rows, shape, factor.as_ref(), false, &mut Scratch::new());
        conversions.export(&rows, 0..len)
    }

    fn quotient(self: Arc<Self>, f: &[u64], inverse: &[u64], one: &[u64]) -> Arc<dyn Quotient> {
        Arc::new(quotient::Barrett::new(self, f, inverse, one))
    }
}
