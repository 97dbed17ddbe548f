//! Polynomials over Z/m, held as integer polynomials modulo several primes pᵢ from start to end.
//!
//! A product is exact modulo P = ∏ pᵢ. With yᵢ = x·pᵢ/P mod pᵢ, a coefficient is x = Σ yᵢP/pᵢ − rP, r
//! being the integer nearest to Σ yᵢ/pᵢ. Replace P/pᵢ and −P by their residues mod m, and subtract the
//! multiple of m that floating point estimates: what is left is congruent to x, a few times m at most,
//! and a linear form in the yᵢ. So one small matrix takes a product back to factors, within the lanes.

mod convert;
mod quotient;
#[cfg(test)]
mod tests;

use alloc::{boxed::Box, sync::Arc, vec, vec::Vec};

use dashu_int::{UBig, ops::BitTest};
pub(crate) use quotient::{Composition, Quotient};

use self::convert::Conversions;
use super::{
    InstructionSet, Kernel, Lanes, Ntt,
    lanes::{MAX_WIDTH, NARROW_BITS, run_on},
    ntt_primes,
};

/// Sums of products of stored forms, congruent to the coefficients of a result: each has
/// [`Basis::SPARE_WORDS`] more little-endian words than the modulus.
pub(crate) type Unreduced = Vec<u64>;

/// The primes and tables for one modulus and one size of product. Coefficients come in as
/// little-endian words, as many as the modulus has, and are stored times 2^shift.
pub(crate) trait Basis: Send + Sync {
    /// The product of two polynomials, or the square of one, with no more terms than the size.
    fn convolve(&self, a: &[u64], b: Option<&[u64]>) -> Unreduced;

    /// Arithmetic modulo a monic f whose degree is at most half of the size. With n that degree
    /// rounded up to a multiple of [`PADDING`], `inverse` is n + 1 terms of the series of the reverse
    /// of f, last first. `one` is the stored form of 1.
    fn quotient(self: Arc<Self>, f: &[u64], inverse: &[u64], one: &[u64]) -> Arc<dyn Quotient>;
}

impl dyn Basis {
    pub(crate) const SPARE_WORDS: usize = 1;

    /// The degree of a modulus is padded to a multiple of this.
    pub(crate) const PADDING: usize = MAX_WIDTH;

    /// For products of up to `size` terms, a power of two from 64, on the vector instructions of `set`.
    pub(crate) fn new(
        set: InstructionSet,
        m: &UBig,
        shift: usize,
        size: usize,
    ) -> Option<Arc<Self>> {
        let (mut primes, mut product) = (Vec::new(), UBig::ONE);
        for prime in ntt_primes(size.ilog2()) {
            primes.push(prime);
            product *= prime;
            // A sum has up to size/2 products of two reduced coefficients, and thrice as many of one
            // with a least residue. It must stay clear of P/2.
            let growth = convert::growth(primes.len());
            let terms = 2.125 * (size / 2) as f64 * growth * (growth + 3.0);
            if product.bit_len() > 2 * m.bit_len() && product > m.sqr() * terms as u64 {
                break;
            }
        }
        run_on(set, primes[0], Build { m, shift, size, primes })
    }
}

struct Build<'a> {
    m: &'a UBig,
    shift: usize,
    size: usize,
    primes: Vec<u64>,
}

impl Kernel for Build<'_> {
    type Output = Option<Arc<dyn Basis>>;
    const MODULUS_BITS: u32 = NARROW_BITS;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        if const { L::WIDTH == 1 } {
            return None;
        }
        let size = self.size / L::WIDTH;
        let rings: Vec<_> = self.primes.iter().map(|&prime| lanes.with_modulus(prime)).collect();
        let ntts: Vec<_> = rings.iter().map(|&ring| Ntt::new(ring, size)).collect();
        let mut points = Vec::with_capacity(rings.len() * size);
        for ntt in &ntts {
            points.extend((0..size).map(|k| ntt.point(k)));
        }
        points.chunks_mut(L::WIDTH).for_each(|square| lanes.transpose(square));
        let points = points.into_iter().step_by(L::WIDTH).collect();
        let conversions = Conversions::new(rings, self.m, self.shift, size);
        Some(Arc::new(Tables { lanes, size, ntts, points, conversions }))
    }
}

/// A polynomial is a row of vectors for each prime. Rows are transformed as polynomials in x^WIDTH.
struct Tables<L: Lanes> {
    lanes: L,
    /// Vectors in a transform, and so in each row of a product.
    size: usize,
    ntts: Vec<Ntt<L>>,
    /// For each prime, the points of the transform, across the lanes.
    points: Vec<L::Elem>,
    conversions: Conversions<L>,
}

/// A transformed factor. For each prime and each vector of points w, there are w times its
/// coefficients modulo x^WIDTH − w and then those themselves: the diagonals of its matrix.
struct Factor<E>(Box<[E]>);

impl<L: Lanes> Tables<L> {
    fn rows(&self, len: usize) -> Vec<L::Elem> {
        vec![self.lanes.zero(); self.ntts.len() * len]
    }

    /// Transforms the first `terms` vectors of each row, which are destroyed, at `points` points.
    fn factor(&self, rows: &mut [L::Elem], terms: usize, points: usize) -> Factor<L::Elem> {
        let mut diagonals = self.rows(2 * points);
        let rows = rows.chunks_exact_mut(self.size).zip(diagonals.chunks_exact_mut(2 * points));
        for (prime, (row, diagonals)) in rows.enumerate() {
            let ntt = &self.ntts[prime];
            ntt.forward(&mut row[..points.next_power_of_two()], terms, points);
            self.lanes.vectorize(
                #[inline(always)]
                || {
                    let groups = row.chunks_exact_mut(L::WIDTH).zip(self.points_of(prime));
                    for ((block, w), out) in groups.zip(diagonals.chunks_exact_mut(2 * L::WIDTH)) {
                        self.lanes.transpose(block);
                        spread(ntt.ring(), block, w, out);
                    }
                },
            );
        }
        Factor(diagonals.into())
    }

    #[inline(always)]
    fn points_of(&self, prime: usize) -> &[L::Elem] {
        let count = self.size / L::WIDTH;
        &self.points[prime * count..][..count]
    }

    /// Multiplies each row, of `terms` vectors, by `factor`, or else squares it and multiplies by x
    /// to the power `bit`. The product has `points` vectors, or wraps round if that is a power of
    /// two, and comes out multiplied by the next power of two.
    fn multiply(
        &self,
        rows: &mut [L::Elem],
        [terms, points]: [usize; 2],
        factor: Option<&Factor<L::Elem>>,
        bit: bool,
    ) {
        for (prime, row) in rows.chunks_exact_mut(self.size).enumerate() {
            let (ntt, row) = (&self.ntts[prime], &mut row[..points.next_power_of_two()]);
            ntt.forward(row, terms, points);
            self.lanes.vectorize(
                #[inline(always)]
                || {
                    let (ring, ws) = (*ntt.ring(), self.points_of(prime));
                    let mut own = [ring.zero(); 2 * MAX_WIDTH];
                    for (group, out) in row[..points].chunks_exact_mut(L::WIDTH).enumerate() {
                        let mut block = [ring.zero(); MAX_WIDTH];
                        let block = &mut block[..L::WIDTH];
                        block.copy_from_slice(out);
                        ring.transpose(block);
                        let diagonals = match factor {
                            Some(factor) => {
                                &factor.0[2 * (prime * points + group * L::WIDTH) + 1..]
                            }
                            None => {
                                spread(&ring, block, &ws[group], &mut own);
                                &own[usize::from(!bit)..]
                            }
                        };
                        let diagonals = &diagonals[..2 * L::WIDTH - 1];
                        let mut sums = [ring.empty_sum(); MAX_WIDTH];
                        for (i, a) in block.iter().enumerate() {
                            for k in 0..L::WIDTH {
                                let b = &diagonals[L::WIDTH - 1 + k - i];
                                sums[k] = ring.add_product(sums[k], a, b);
                            }
                        }
                        for k in 0..L::WIDTH {
                            block[k] = ring.finish(sums[k], ring.empty_sum());
                        }
                        ring.transpose(block);
                        out.copy_from_slice(block);
                    }
                },
            );
            ntt.inverse(row, points);
        }
    }
}

#[inline(always)]
fn spread<L: Lanes>(ring: &L, block: &[L::Elem], w: &L::Elem, diagonals: &mut [L::Elem]) {
    for k in 0..L::WIDTH {
        (diagonals[k], diagonals[L::WIDTH + k]) = (ring.mul(&block[k], w), block[k]);
    }
}

impl<L: Lanes> Basis for Tables<L> {
    fn convolve(&self, a: &[u64], b: Option<&[u64]>) -> Unreduced {
        let conversions = &self.conversions;
        let len = conversions.count(a) + conversions.count(b.unwrap_or(a)) - 1;
        // The transform has the full size, so that its scale is the one that the tables undo.
        let points = len.div_ceil(L::WIDTH).max(self.size / 2 + 1).next_multiple_of(L::WIDTH);
        let mut rows = self.rows(self.size);
        let factor = b.map(|b| {
            let terms = conversions.import(b, 0, &mut rows);
            self.factor(&mut rows, terms, points)
        });
        let terms = conversions.import(a, 0, &mut rows);
        self.multiply(&mut rows, [terms, points], factor.as_ref(), false);
        conversions.export(&rows, 0..len)
    }

    fn quotient(self: Arc<Self>, f: &[u64], inverse: &[u64], one: &[u64]) -> Arc<dyn Quotient> {
        Arc::new(quotient::Barrett::new(self, f, inverse, one))
    }
}
