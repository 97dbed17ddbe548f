//! The classical polynomial from that of γ₂, by two-dimensional transforms.
//!
//! Gather the terms of Φ^γ by the exponent s of Y mod 3, as X^r(s)·Yˢ·qₛ(x, y) with x = X³ and
//! y = Y³. The product over the cube roots of unity is then
//! Φ(x, y) = Σ x^r(s)·yˢ·qₛ³ − 3xy·q₀q₁q₂.

use std::sync::Arc;

use ff_ext::simd::{self, Kernel, Lanes, Ntt};
use rand_chacha::ChaCha8Rng;

use super::{content::Quotients, gamma2::Gamma2, vectors::MAX_WIDTH};
use crate::{
    Error,
    algebra::norms::triple,
    lift::{Content, IntegerTable, Source},
    polynomial::Layout,
};

/// Where the polynomial of γ₂ modulo a prime comes from.
enum Origin {
    Stored(IntegerTable),
    /// Weber's polynomial, anew for each prime: slower, but it needs no memory to speak of.
    Weber(Gamma2),
}

/// The classical polynomial modulo primes that have fast transforms.
pub(super) struct Classical {
    layout: Layout,
    origin: Origin,
    content: Option<Arc<Content>>,
    height_bits: u64,
    /// r(0), r(1) and r(2).
    x_exponents: [usize; 3],
    /// The table index of the coefficient of xⁱyᵏ in qₛ, by s, then i, then k up to a multiple of
    /// the widest vector. It is out of range for a zero.
    indices: Vec<u32>,
}

impl Classical {
    /// The norm of the polynomial with these integer coefficients, whether or not it is Φ^γ itself.
    pub(super) fn of_table(layout: &Layout, gamma2: &Layout, table: IntegerTable) -> Self {
        let height_bits = norm_bits(layout, &table);
        Self::new(layout, gamma2, Origin::Stored(table), (None, height_bits))
    }

    /// Φ itself, from the coefficients of Φ^γ.
    pub(super) fn of_gamma2(layout: &Layout, gamma2: &Layout, table: IntegerTable) -> Self {
        let quotients = Quotients::new(layout);
        let quotient_bits = quotients.product_bits(gamma2, table.sizes()) + sum_bits(layout);
        let entries = shorter(norm_bits(layout, &table), quotients, quotient_bits);
        Self::new(layout, gamma2, Origin::Stored(table), entries)
    }

    pub(super) fn of_source(layout: &Layout, source: Gamma2) -> Self {
        let (quotients, gamma2) = (Quotients::new(layout), source.step.gamma2.clone());
        let quotient_bits = quotients.expected_height_bits;
        let entries = shorter(layout.expected_height_bits(), quotients, quotient_bits);
        Self::new(layout, &gamma2, Origin::Weber(source), entries)
    }

    fn new(
        layout: &Layout,
        gamma2: &Layout,
        origin: Origin,
        (content, height_bits): Entries,
    ) -> Self {
        let (terms, x_exponents) = (terms(layout), [0, 1, 2].map(|s| gamma2.first_column(s)));
        let mut indices = Vec::new();
        for (s, r) in x_exponents.into_iter().enumerate() {
            for i in 0..terms {
                let index =
                    |k| gamma2.index(3 * i + r, 3 * k + s).map_or(u32::MAX, |index| index as u32);
                indices.extend((0..terms.next_multiple_of(MAX_WIDTH)).map(index));
            }
        }
        Self { layout: layout.clone(), origin, content, height_bits, x_exponents, indices }
    }

    /// Hands `deliver` the norm of each table, which comes with its prime.
    fn norms(&self, tables: Vec<(u64, Vec<u64>)>, deliver: Deliver<'_>) -> Result<(), Error> {
        let Some(&(prime, _)) = tables.first() else { return Ok(()) };
        simd::run(prime, ClassicalKernel { source: self, tables, deliver })?
    }
}

type Deliver<'a> = &'a mut dyn FnMut(u64, Vec<u64>) -> Result<(), Error>;

/// The factors that are divided out of the entries, if any, and the height of what is left.
type Entries = (Option<Arc<Content>>, u64);

/// The quotients, unless the level is too small for them to be shorter than the whole entries.
fn shorter(whole_bits: u64, quotients: Quotients, quotient_bits: u64) -> Entries {
    match quotient_bits < whole_bits {
        true => (Some(quotients.content), quotient_bits),
        false => (None, whole_bits),
    }
}

/// A bound on the height of the norm of any such table.
fn norm_bits(layout: &Layout, table: &IntegerTable) -> u64 {
    3 * table.height_bits() + sum_bits(layout)
}

/// A coefficient is a sum of products of three, of which two determine the third.
fn sum_bits(layout: &Layout) -> u64 {
    4 * u64::from(layout.degree().ilog2() + 1)
}

/// The number of exponents of each variable in a qₛ.
fn terms(layout: &Layout) -> usize {
    layout.degree() / 3 + 1
}

impl Source for Classical {
    fn len(&self) -> usize {
        self.layout.len()
    }

    fn content(&self) -> Option<Arc<Content>> {
        self.content.clone()
    }

    fn height_bits(&self) -> u64 {
        self.height_bits
    }

    fn height_is_proven(&self) -> bool {
        matches!(self.origin, Origin::Stored(_))
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        super::transform_primes(&self.layout)
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        let mut residues = Vec::new();
        self.residues_of_batch(&[prime], rng, &mut |_, table| {
            residues = table;
            Ok(())
        })?;
        Ok(residues)
    }

    fn batch_len(&self) -> usize {
        match self.origin {
            Origin::Stored(_) => 2 * IntegerTable::BATCH,
            Origin::Weber(_) => 1,
        }
    }

    fn residues_of_batch(
        &self,
        primes: &[u64],
        rng: &mut ChaCha8Rng,
        deliver: Deliver<'_>,
    ) -> Result<(), Error> {
        match &self.origin {
            Origin::Stored(table) => {
                self.norms(primes.iter().copied().zip(table.modulo(primes)).collect(), deliver)
            }
            Origin::Weber(source) => primes.iter().try_for_each(|&prime| {
                self.norms(vec![(prime, source.residues(prime, rng)?)], deliver)
            }),
        }
    }
}

struct ClassicalKernel<'a> {
    source: &'a Classical,
    tables: Vec<(u64, Vec<u64>)>,
    deliver: Deliver<'a>,
}

impl Kernel for ClassicalKernel<'_> {
    type Output = Result<(), Error>;
    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let Classical { layout, indices, x_exponents, .. } = self.source;
        let len = (layout.degree() + 1).max(L::WIDTH);
        // The memory serves all the primes.
        let (mut parts, mut values) = ([(); 3].map(|()| Vec::new()), Vec::new());
        for (prime, gamma2) in self.tables {
            let ntt = Ntt::new(lanes.with_modulus(prime), len);
            let points = ntt.good_len(len).next_multiple_of(L::WIDTH);
            let grid = Grid { ntt, size: len.next_power_of_two(), points, terms: terms(layout) };
            for (part, indices) in parts.iter_mut().zip(indices.chunks(indices.len() / 3)) {
                grid.evaluate_in_x(&gamma2, indices, part);
            }
            grid.norm(&parts, *x_exponents, &mut values);
            (self.deliver)(prime, grid.interpolate(&mut values, layout))?;
        }
        Ok(())
    }
}

/// The transforms on a square of points. A *band* is as many points, or exponents, as there are
/// lanes, so one transform of vectors treats a whole band.
struct Grid<L: Lanes> {
    ntt: Ntt<L>,
    size: usize,
    points: usize,
    terms: usize,
}

impl<L: Lanes> Grid<L> {
    fn padded_terms(&self) -> usize {
        self.terms.next_multiple_of(MAX_WIDTH)
    }

    /// One qₛ, by band of x-points and then by exponent of y.
    fn evaluate_in_x(&self, gamma2: &[u64], indices: &[u32], part: &mut Vec<L::Elem>) {
        let (lanes, stride) = (*self.ntt.ring(), self.padded_terms());
        part.resize(self.points / L::WIDTH * stride, lanes.zero());
        let mut data = vec![lanes.zero(); self.size];
        lanes.vectorize(
            #[inline(always)]
            || {
                let lanes = *self.ntt.ring();
                for first in (0..self.terms).step_by(L::WIDTH) {
                    for (term, indices) in data.iter_mut().zip(indices.chunks(stride)) {
                        let mut words = [0; MAX_WIDTH];
                        for (word, &index) in
                            words.iter_mut().zip(&indices[first..first + L::WIDTH])
                        {
                            *word = gamma2.get(index as usize).copied().unwrap_or(0);
                        }
                        *term = lanes.load(&words);
                    }
                    self.ntt.forward(&mut data, self.terms, self.points);
                    for (band, square) in part.chunks_mut(stride).zip(data.chunks(L::WIDTH)) {
                        copy_transposed(&lanes, square, &mut band[first..]);
                    }
                }
            },
        );
    }

    /// Φ over the square of the size, by band of x-points and then by y-point. Half is computed,
    /// and mirrored.
    fn norm(&self, parts: &[Vec<L::Elem>], x_exponents: [usize; 3], values: &mut Vec<L::Elem>) {
        let (lanes, stride) = (*self.ntt.ring(), self.padded_terms());
        values.resize(self.points / L::WIDTH * self.points, lanes.zero());
        let mut q = [(); 3].map(|()| vec![lanes.zero(); self.size]);
        lanes.vectorize(
            #[inline(always)]
            || {
                let lanes = *self.ntt.ring();
                let scale = lanes.square(&self.ntt.normalizer(self.size));
                for band in 0..self.points / L::WIDTH {
                    let (first, end) = (band * L::WIDTH, (band + 1) * L::WIDTH);
                    for (q, part) in q.iter_mut().zip(parts) {
                        q[..self.terms].copy_from_slice(&part[band * stride..][..self.terms]);
                        self.ntt.forward(q, self.terms, end);
                    }
                    let mut x = [scale; MAX_WIDTH];
                    for (lane, x) in x[..L::WIDTH].iter_mut().enumerate() {
                        *x = self.ntt.point(first + lane);
                    }
                    lanes.transpose(&mut x[..L::WIDTH]);
                    let scaled_x = lanes.mul(&scale, &x[0]);
                    let powers = [scale, scaled_x, lanes.mul(&scaled_x, &x[0])];
                    let factors = x_exponents.map(|r| powers[r]);
                    let three_x = triple(&lanes, &scaled_x);
                    let (earlier, row) = values.split_at_mut(band * self.points);
                    for (k, value) in row[..end].iter_mut().enumerate() {
                        let (y, [a, b, c]) = (self.ntt.point(k), [q[0][k], q[1][k], q[2][k]]);
                        let mixed = lanes.mul(&lanes.mul(&b, &c), &lanes.mul(&y, &three_x));
                        let a_cofactor =
                            lanes.sub_lazy(&lanes.mul(&lanes.square(&a), &factors[0]), &mixed);
                        let b_cofactor = lanes.mul(&b, &factors[1]);
                        let c_cofactor = lanes.mul(&c, &lanes.mul(&y, &factors[2]));
                        let cubes = lanes.sum_of_products(
                            &b_cofactor,
                            &lanes.square(&b),
                            &c_cofactor,
                            &lanes.square(&c),
                        );
                        *value = lanes.sum_of_products(&a_cofactor, &a, &cubes, &y);
                    }
                    for (mirror, square) in
                        earlier.chunks_mut(self.points).zip(row.chunks(L::WIDTH))
                    {
                        copy_transposed(&lanes, square, &mut mirror[first..]);
                    }
                }
            },
        );
    }

    /// The table of the symmetric polynomial with these values.
    fn interpolate(&self, values: &mut [L::Elem], layout: &Layout) -> Vec<u64> {
        let lanes = *self.ntt.ring();
        let mut table = vec![0; layout.len()];
        let mut data = vec![lanes.zero(); self.size];
        lanes.vectorize(
            #[inline(always)]
            || {
                let lanes = *self.ntt.ring();
                for row in values.chunks_mut(self.points) {
                    data[..self.points].copy_from_slice(row);
                    self.ntt.inverse(&mut data, self.points);
                    row.copy_from_slice(&data[..self.points]);
                }
                for first in (0..=layout.degree()).step_by(L::WIDTH) {
                    for (square, row) in data.chunks_mut(L::WIDTH).zip(values.chunks(self.points)) {
                        copy_transposed(&lanes, &row[first..], square);
                    }
                    self.ntt.inverse(&mut data, self.points);
                    for (i, coefficients) in data[..=layout.degree()].iter().enumerate().skip(first)
                    {
                        let entries = &mut table[layout.row(i)][first..];
                        if entries.len() >= L::WIDTH {
                            lanes.store(coefficients, entries);
                        } else {
                            let mut words = [0; MAX_WIDTH];
                            lanes.store(coefficients, &mut words);
                            entries.copy_from_slice(&words[..entries.len()]);
                        }
                    }
                }
            },
        );
        table
    }
}

/// Copies one square of lanes from the start of `source` to that of `target`, transposed.
#[inline(always)]
fn copy_transposed<L: Lanes>(lanes: &L, source: &[L::Elem], target: &mut [L::Elem]) {
    // A square of its own stays in registers.
    let mut square = [source[0]; MAX_WIDTH];
    square[..L::WIDTH].copy_from_slice(&source[..L::WIDTH]);
    lanes.transpose(&mut square[..L::WIDTH]);
    target[..L::WIDTH].copy_from_slice(&square[..L::WIDTH]);
}
