//! Several rows at a time on vector lanes, or one at a time in any ring.

use std::{array, ops::Range};

use ff_ext::{
    Arithmetic, Ring,
    simd::{Lanes, Strip},
};

use crate::{
    algebra::polynomials::{Dense, Elem},
    ground::parallel,
    lift::{Divisor, LANES, TILE_ROWS},
};

/// Whether the entry of a matrix in this row and column is needed.
pub(super) type Wanted<'a> = &'a (dyn Fn(usize, usize) -> bool + Sync);

/// Takes the number of a row, and its entries.
pub(super) type Emit<'a, E> = &'a mut dyn FnMut(usize, &[E]);

/// The most lanes of any instruction set.
pub(super) const MAX_WIDTH: usize = 8;

/// A ring whose elements are vectors of `WIDTH` scalars.
pub(super) trait Vectors: Sync {
    type Ring: Arithmetic;
    type Scalar: Clone + PartialEq + Send + Sync;
    const WIDTH: usize;

    fn arithmetic(&self) -> &Self::Ring;

    /// Hands `emit` the number of each row of scalars, in order, and its dot products with the columns of
    /// vectors. A short row ends in zeros, and a product that is not wanted may be left zero.
    fn products(
        &self,
        rows: &[Vec<Self::Scalar>],
        columns: Vec<Vec<Elem<Self::Ring>>>,
        wanted: Wanted<'_>,
        emit: Emit<'_, Elem<Self::Ring>>,
    );

    /// Calls `visit` with each lane's number and value.
    fn unpack(&self, a: &Elem<Self::Ring>, visit: impl FnMut(usize, Self::Scalar));

    fn broadcast(&self, a: &Elem<Self::Ring>, lane: usize) -> Elem<Self::Ring>;

    fn transpose(&self, square: &mut [Elem<Self::Ring>]);

    /// The inverse, if every lane is a unit.
    fn inverse(&self, a: &Elem<Self::Ring>) -> Option<Elem<Self::Ring>>;
}

/// [`Vectors`] modulo a prime between 2¹⁶ and 2⁴⁸.
#[derive(Clone, Copy)]
pub(super) struct OnLanes<L>(pub(super) L);

impl<L: Lanes> Vectors for OnLanes<L> {
    type Ring = L;
    type Scalar = u64;
    const WIDTH: usize = L::WIDTH;

    #[inline(always)]
    fn arithmetic(&self) -> &L {
        &self.0
    }

    fn products(
        &self,
        rows: &[Vec<u64>],
        columns: Vec<Vec<L::Elem>>,
        wanted: Wanted<'_>,
        emit: Emit<'_, L::Elem>,
    ) {
        let (lanes, count, together) = (self.0, columns.len(), LANES / L::WIDTH);
        let (prime, mut columns) = (Divisor::new(lanes.modulus()), columns.into_iter());
        let strip = |_| {
            let group: Vec<_> = columns.by_ref().take(together).collect();
            let mut strip = Strip::with_capacity(group[0].len());
            lanes.vectorize(
                #[inline(always)]
                || {
                    for term in 0..group[0].len() {
                        let mut words = [0; LANES];
                        for (words, column) in words.chunks_exact_mut(L::WIDTH).zip(&group) {
                            lanes.store(&column[term], words);
                        }
                        strip.push(words);
                    }
                },
            );
            strip
        };
        let strips: Vec<_> = (0..count.div_ceil(together)).map(strip).collect();
        let band = |range: Range<usize>| {
            let rows = &rows[range.clone()];
            let len = rows.iter().map(Vec::len).max().unwrap_or(0);
            let entry = |row: usize, term: usize| rows.get(row).and_then(|row| row.get(term));
            let mut left = Strip::with_capacity(len);
            left.extend((0..len).map(|k| array::from_fn(|row| *entry(row, k).unwrap_or(&0))));
            let mut band = vec![vec![lanes.zero(); count]; rows.len()];
            lanes.vectorize(
                #[inline(always)]
                || {
                    for (strip, first) in strips.iter().zip((0..).step_by(together)) {
                        let columns = first..count.min(first + together);
                        let row_is_wanted = |row| columns.clone().any(|column| wanted(row, column));
                        if !range.clone().any(row_is_wanted) {
                            continue;
                        }
                        for (row, sums) in band.iter_mut().zip(&left.multiply(strip, 0)) {
                            let words = prime.reduce(sums);
                            let vectors = words.chunks_exact(L::WIDTH);
                            for (entry, words) in row[first..].iter_mut().zip(vectors) {
                                *entry = lanes.load(words);
                            }
                        }
                    }
                },
            );
            band
        };
        in_bands(rows.len(), &band, emit);
    }

    #[inline(always)]
    fn unpack(&self, a: &L::Elem, mut visit: impl FnMut(usize, u64)) {
        let mut words = [0; MAX_WIDTH];
        self.0.store(a, &mut words);
        for (lane, &word) in words[..L::WIDTH].iter().enumerate() {
            visit(lane, word);
        }
    }

    #[inline(always)]
    fn broadcast(&self, a: &L::Elem, lane: usize) -> L::Elem {
        self.0.broadcast(a, lane)
    }

    #[inline(always)]
    fn transpose(&self, square: &mut [L::Elem]) {
        self.0.transpose(square);
    }

    fn inverse(&self, a: &L::Elem) -> Option<L::Elem> {
        let mut all_units = true;
        self.unpack(a, |_, word| all_units &= word != 0);
        all_units.then(|| self.0.invert(a))
    }
}

impl<R: Ring> Vectors for Dense<R> {
    type Ring = R;
    type Scalar = R::Elem;
    const WIDTH: usize = 1;

    fn arithmetic(&self) -> &R {
        &self.0
    }

    fn products(
        &self,
        rows: &[Vec<R::Elem>],
        columns: Vec<Vec<R::Elem>>,
        wanted: Wanted<'_>,
        emit: Emit<'_, R::Elem>,
    ) {
        let row = |i: usize| {
            let entry = |(j, column): (usize, &Vec<_>)| match wanted(i, j) {
                true => self.0.dot(&rows[i], column),
                false => self.0.zero(),
            };
            columns.iter().enumerate().map(entry).collect()
        };
        in_bands(rows.len(), &|band| band.map(row).collect(), emit);
    }

    fn unpack(&self, a: &R::Elem, mut visit: impl FnMut(usize, R::Elem)) {
        visit(0, a.clone());
    }

    fn broadcast(&self, a: &R::Elem, _: usize) -> R::Elem {
        a.clone()
    }

    fn transpose(&self, _: &mut [R::Elem]) {}

    fn inverse(&self, a: &R::Elem) -> Option<R::Elem> {
        self.0.inverse(a)
    }
}

/// Emits `count` rows, of which `band` makes a few at a time. Only some bands are in memory at once.
fn in_bands<E: Send>(
    count: usize,
    band: &(dyn Fn(Range<usize>) -> Vec<Vec<E>> + Sync),
    emit: Emit<'_, E>,
) {
    let wave = TILE_ROWS * (4 * rayon::current_num_threads() - 3);
    for start in (0..count).step_by(wave) {
        let firsts = (start..count.min(start + wave)).step_by(TILE_ROWS);
        let bands = parallel::map(firsts, |first| band(first..count.min(first + TILE_ROWS)));
        (start..).zip(bands.iter().flatten()).for_each(|(index, row)| emit(index, row));
    }
}
