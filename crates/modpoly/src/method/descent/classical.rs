//! The classical polynomial from that of γ₂, by two-dimensional transforms.
//!
//! Gather the terms of Φ^γ by the exponent s of Y mod 3, as X^r(s)·Yˢ·qₛ(x, y) with x = X³ and
//! y = Y³. The product over the cube roots of unity is then
//! Φ(x, y) = Σ x^r(s)·yˢ·qₛ³ − 3xy·q₀q₁q₂.

use std::{array, sync::Arc};

use ff_ext::simd::{self, Kernel, Lanes, Ntt};
use rand_chacha::ChaCha8Rng;

use super::{content::Quotients, gamma2::Gamma2, vectors::MAX_WIDTH};
use crate::{
    Error,
    algebra::norms::triple,
    lift::{Content, Deliver, IntegerTable, Source},
    polynomial::Layout,
};

/// Up to this degree the polynomial of γ₂ stays in a large cache.
const CACHED_DEGREE: usize = 300;

/// Where the polynomial of γ₂ modulo a prime comes from.
enum Origin {
    Stored(IntegerTable),
    /// Weber's polynomial, anew for each prime: slower, but it needs no memory to speak of.
    Weber(Box<Gamma2>),
}

/// The classical polynomial modulo primes that have fast transforms.
pub(super) struct Classical {
    layout: Layout,
    origin: Origin,
    content: Option<Arc<Content>>,
    height_bits: u64,
    /// r(0) and r(2), which are 0 and 2 in some order; r(1) is 1.
    x_exponents: [usize; 2],
    /// The table indices of the coefficients of xⁱyᵏ in qₛ, by s, then by as many k as the widest
    /// vector has, and then by i. That of a zero is the length of the table.
    indices: Vec<[u32; MAX_WIDTH]>,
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
        Self::new(layout, &gamma2, Origin::Weber(Box::new(source)), entries)
    }

    fn new(
        layout: &Layout,
        gamma2: &Layout,
        origin: Origin,
        (content, height_bits): Entries,
    ) -> Self {
        let (terms, x_exponents) = (terms(layout), [0, 2].map(|s| gamma2.first_column(s)));
        let mut indices = Vec::new();
        for s in 0..3 {
            let index = |i, k| gamma2.index(3 * i + gamma2.first_column(s), 3 * k + s);
            for first in (0..terms).step_by(MAX_WIDTH) {
                let band =
                    |i| array::from_fn(|k| index(i, first + k).unwrap_or(gamma2.len()) as u32);
                indices.extend((0..terms).map(band));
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
            residues = table.to_vec();
            Ok(())
        })?;
        Ok(residues)
    }

    fn batch_len(&self) -> usize {
        match self.origin {
            // Each batch reads the whole table.
            Origin::Stored(_) if self.layout.degree() > CACHED_DEGREE => 6 * IntegerTable::BATCH,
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
        let mut rows = [(); 3].map(|()| vec![lanes.zero(); len.next_power_of_two()]);
        let mut table = vec![0; layout.len()];
        for (prime, mut gamma2) in self.tables {
            let ntt = Ntt::new(lanes.with_modulus(prime), len);
            let points = ntt.good_len(len).next_multiple_of(L::WIDTH);
            let grid = Grid { ntt, points, terms: terms(layout) };
            gamma2.push(0);
            for (s, indices) in indices.chunks(indices.len() / 3).enumerate() {
                grid.evaluate_in_x(&gamma2, indices, s == 0, &mut rows[0], &mut parts[s]);
            }
            grid.norm(&parts, *x_exponents, &mut rows, &mut values);
            grid.interpolate_in_x(&values, layout, &mut rows[0], &mut table);
            (self.deliver)(prime, &table)?;
        }
        Ok(())
    }
}

/// The transforms on a square of points. A *band* is as many points, or exponents, as there are
/// lanes, so one transform of vectors treats a whole band.
struct Grid<L: Lanes> {
    ntt: Ntt<L>,
    points: usize,
    terms: usize,
}

impl<L: Lanes> Grid<L> {
    fn padded_terms(&self) -> usize {
        self.terms.next_multiple_of(MAX_WIDTH)
    }

    /// One qₛ, or its triple, by band of x-points and then by exponent of y.
    fn evaluate_in_x(
        &self,
        gamma2: &[u64],
        indices: &[[u32; MAX_WIDTH]],
        tripled: bool,
        data: &mut [L::Elem],
        part: &mut Vec<L::Elem>,
    ) {
        let (lanes, stride) = (*self.ntt.ring(), self.padded_terms());
        part.resize(self.points / L::WIDTH * stride, lanes.zero());
        let mut words = vec![[0; MAX_WIDTH]; self.terms];
        for (indices, start) in indices.chunks(self.terms).zip((0..).step_by(MAX_WIDTH)) {
            // A vector that is loaded just after its words were stored has to wait for them.
            for (word, &index) in words.as_flattened_mut().iter_mut().zip(indices.as_flattened()) {
                *word = gamma2[index as usize];
            }
            lanes.vectorize(
                #[inline(always)]
                || {
                    let lanes = *self.ntt.ring();
                    for lane in (0..MAX_WIDTH.min(self.terms - start)).step_by(L::WIDTH) {
                        for (term, words) in data.iter_mut().zip(&words) {
                            let plain = lanes.load(&words[lane..]);
                            *term = if tripled { triple(&lanes, &plain) } else { plain };
                        }
                        self.ntt.forward(data, self.terms, self.points);
                        for first in (0..self.points).step_by(L::WIDTH) {
                            let band = &mut part[first / L::WIDTH * stride..];
                            copy_transposed(&lanes, &data[first..], &mut band[start + lane..]);
                        }
                    }
                },
            );
        }
    }

    /// Φ over the size of the transforms, by band of x-points and then by exponent of y, from 3q₀, q₁ and
    /// q₂. Half of the values are computed, and mirrored into the bands that are still to come.
    fn norm(
        &self,
        parts: &[Vec<L::Elem>; 3],
        x_exponents: [usize; 2],
        rows: &mut [Vec<L::Elem>; 3],
        values: &mut Vec<L::Elem>,
    ) {
        let (lanes, stride) = (*self.ntt.ring(), self.padded_terms());
        values.resize(self.points / L::WIDTH * self.points, lanes.zero());
        let untripled = lanes.invert(&lanes.int(27));
        lanes.vectorize(
            #[inline(always)]
            || {
                let lanes = *self.ntt.ring();
                let scale = lanes.square(&self.ntt.normalizer(rows[0].len()));
                for band in (0..self.points / L::WIDTH).rev() {
                    let (first, end) = (band * L::WIDTH, (band + 1) * L::WIDTH);
                    for (row, part) in rows.iter_mut().zip(parts) {
                        row[..self.terms].copy_from_slice(&part[band * stride..][..self.terms]);
                        self.ntt.forward(row, self.terms, end);
                    }
                    let mut x = [scale; MAX_WIDTH];
                    for (lane, x) in x[..L::WIDTH].iter_mut().enumerate() {
                        *x = self.ntt.point(first + lane);
                    }
                    lanes.transpose(&mut x[..L::WIDTH]);
                    let scaled_x = lanes.mul(&scale, &x[0]);
                    let powers = [scale, scaled_x, lanes.mul(&scaled_x, &x[0])];
                    let a_factor = lanes.mul(&powers[x_exponents[0]], &untripled);
                    let c_power = powers[x_exponents[1]];
                    let (mut b_factor, mut c_factor, [row, bs, cs]) = (scale, scale, &mut *rows);
                    for (k, ((a, b), c)) in row[..end].iter_mut().zip(&*bs).zip(&*cs).enumerate() {
                        // Two points are opposite, and their square is an earlier one.
                        if k % 2 == 0 {
                            b_factor = lanes.mul(&scaled_x, &self.ntt.point(k));
                            c_factor = lanes.mul(&c_power, &self.ntt.point(k / 2));
                        } else {
                            b_factor = lanes.neg(&b_factor);
                        }
                        let (none, mixed) =
                            (lanes.empty_sum(), lanes.difference_of_products(b, b, a, c));
                        let sum =
                            lanes.add_product(none, &lanes.mul(a, &a_factor), &lanes.square(a));
                        let sum =
                            lanes.add_product(sum, &lanes.mul(c, &c_factor), &lanes.square(c));
                        let sum = lanes.add_product(sum, &lanes.mul(b, &b_factor), &mixed);
                        *a = lanes.finish(sum, none);
                    }
                    for (other, start) in (0..first).step_by(L::WIDTH).enumerate() {
                        let mirror = &mut values[other * self.points + first..];
                        copy_transposed(&lanes, &row[start..], mirror);
                    }
                    let stored = &mut values[band * self.points..][..self.points];
                    row[end..self.points].copy_from_slice(&stored[end..]);
                    self.ntt.inverse(row, self.points);
                    stored.copy_from_slice(&row[..self.points]);
                }
            },
        );
    }

    /// From there to the table.
    fn interpolate_in_x(
        &self,
        values: &[L::Elem],
        layout: &Layout,
        data: &mut [L::Elem],
        table: &mut [u64],
    ) {
        self.ntt.ring().vectorize(
            #[inline(always)]
            || {
                let lanes = *self.ntt.ring();
                for first in (0..=layout.degree()).step_by(L::WIDTH) {
                    for (band, start) in (0..self.points).step_by(L::WIDTH).enumerate() {
                        let square = &values[band * self.points + first..];
                        copy_transposed(&lanes, square, &mut data[start..]);
                    }
                    self.ntt.inverse(data, self.points);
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
