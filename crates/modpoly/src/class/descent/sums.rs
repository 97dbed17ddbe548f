//! From the roots x to the values g(x) by power sums, in any ring.
//!
//! A polynomial is held leading term first, as the series ∏ (1 − xt).

use std::{mem, ops::Range};

use ff_ext::{Arithmetic, coefficients::series_inverse};

use super::map::Map;
use crate::{
    Error,
    algebra::{
        norms::{cube_roots, square_roots},
        polynomials::Dense,
    },
};

/// Up to this many sums come from dot products.
const LEAF_SUMS: usize = 32;

/// Up to this many coefficients come from dot products.
const LEAF_COEFFICIENTS: usize = 64;

/// From this many terms on, two halves of the work may go to two threads.
const SHARED_TERMS: usize = 4096;

/// Some c with dc = e, given e and d.
type Divide<'a, E> = &'a dyn Fn(&E, usize) -> Option<E>;

/// A ring, and where the work in it is reported.
pub(super) struct Sums<'a, A> {
    pub(super) ring: &'a A,
    /// No factor of a product has more terms. The transforms of a long one would take most of the memory.
    pub(super) piece: usize,
    /// Gets 1 for each power sum of the values and each coefficient, and 0 between long products.
    pub(super) advance: &'a (dyn Fn(usize) -> Result<(), Error> + Sync),
}

impl<A: Arithmetic> Sums<'_, A> {
    /// These terms of a product, which has them all.
    fn terms(&self, a: &[A::Elem], b: &[A::Elem], wanted: Range<usize>) -> Vec<A::Elem> {
        let (ring, piece) = (self.ring, self.piece);
        if a.len().max(b.len()) <= piece {
            return ring.convolve(a, b).drain(wanted).collect();
        }
        let mut sums = vec![ring.zero(); wanted.len()];
        for (i, a) in a.chunks(piece).enumerate() {
            for (j, b) in b.chunks(piece).enumerate() {
                let start = (i + j) * piece;
                let shared = wanted.start.max(start)..wanted.end.min(start + a.len() + b.len() - 1);
                if !shared.is_empty() {
                    let product = ring.convolve(a, b);
                    for k in shared {
                        let sum = &mut sums[k - wanted.start];
                        *sum = ring.add(sum, &product[k - start]);
                    }
                }
            }
        }
        sums
    }

    /// ∏ (1 − x^`power`·t), for a divisor of 24.
    pub(super) fn raise(
        &self,
        mut series: Vec<A::Elem>,
        power: u32,
    ) -> Result<Vec<A::Elem>, Error> {
        let polys = Dense(self.ring.clone());
        for _ in 0..power.trailing_zeros() {
            (self.advance)(0)?;
            series = square_roots(&polys, &series);
        }
        if power.is_multiple_of(3) {
            (self.advance)(0)?;
            series = cube_roots(&polys, &series, [0, 1, 2], &self.ring.one());
        }
        Ok(series)
    }

    /// Σ xᵏ for 0 < k ≤ `last`: the terms of minus the logarithmic derivative.
    pub(super) fn of_roots(&self, series: &[A::Elem], last: usize) -> Result<Vec<A::Elem>, Error> {
        (self.advance)(0)?;
        let ring = self.ring;
        let terms = series[1..].iter().take(last).zip(1..);
        let slope: Vec<_> = terms.map(|(term, k)| ring.mul(term, &ring.int(-k))).collect();
        let inverse = series_inverse(ring, series, ring.one(), last);
        (self.advance)(0)?;
        Ok(if slope.is_empty() { slope } else { self.terms(&slope, &inverse, 0..last) })
    }

    /// The power sums 0 to `last` of the values of `map`, in a ring of odd characteristic.
    ///
    /// `invert` gets a power of 2 up to sign, since the roots are units away from 2.
    pub(super) fn of_map(
        &self,
        series: Vec<A::Elem>,
        map: &Map,
        last: usize,
        invert: &dyn Fn(&A::Elem) -> Option<A::Elem>,
    ) -> Result<Vec<A::Elem>, Error> {
        let (ring, degree) = (self.ring, series.len() - 1);
        let mut up = self.raise(series, map.power.unsigned_abs())?;
        let scale = invert(&up[degree])
            .ok_or(Error::CheckFailed("a root of Weber's polynomial is no unit away from 2"))?;
        let mut down: Vec<_> = up.iter().rev().map(|term| ring.mul(term, &scale)).collect();
        if map.power < 0 {
            mem::swap(&mut up, &mut down);
        }
        let (down, up) =
            both(last, move || self.of_roots(&down, last), move || self.of_roots(&up, 2 * last))?;
        let traces = down.into_iter().rev().chain([ring.int(degree as i64)]).chain(up);
        let terms = map.terms.map(|term| ring.int(term.odd << term.twos));
        self.of_values(&traces.collect::<Vec<_>>(), &terms)
    }

    /// Σ g(y)ᵏ for 0 ≤ k ≤ K, from the `traces` Σ yⁱ for −K ≤ i ≤ 2K. The `terms` of g are those
    /// of 1/y, 1, y and y².
    pub(super) fn of_values(
        &self,
        traces: &[A::Elem],
        terms: &[A::Elem; 4],
    ) -> Result<Vec<A::Elem>, Error> {
        let (ring, count) = (self.ring, traces.len().div_ceil(3));
        let levels = count.div_ceil(LEAF_SUMS).next_power_of_two().ilog2();
        let mut small = vec![vec![ring.one()]];
        for k in 0..count.div_ceil(1 << levels) {
            small.push(ring.convolve(&small[k], terms));
        }
        let mut large: Vec<Vec<_>> = small.pop().into_iter().collect();
        large[0].reverse();
        for level in 1..levels as usize {
            (self.advance)(0)?;
            large.push(ring.convolve(&large[level - 1], &large[level - 1]));
        }
        self.project(traces, &small, &large)
    }

    /// The first m sums need only the middle of the traces. The others are the first sums for the
    /// traces Σ g(y)ᵐyⁱ, which are the middle of one product.
    ///
    /// `small` has the powers of g below some s, and `large` the reversed powers s, 2s, 4s, ….
    fn project(
        &self,
        traces: &[A::Elem],
        small: &[Vec<A::Elem>],
        large: &[Vec<A::Elem>],
    ) -> Result<Vec<A::Elem>, Error> {
        let count = traces.len().div_ceil(3);
        if count <= small.len() {
            (self.advance)(count)?;
            let sum = |k: usize| self.ring.dot(&small[k], &traces[count - 1 - k..][..3 * k + 1]);
            return Ok((0..count).map(sum).collect());
        }
        let level = ((count - 1) / small.len()).ilog2() as usize;
        let first = small.len() << level;
        let (mut low, high) = both(
            count,
            || self.project(&traces[count - first..][..3 * first - 2], small, large),
            || {
                (self.advance)(0)?;
                let middle = self.terms(traces, &large[level], 3 * first..traces.len());
                self.project(&middle, small, large)
            },
        )?;
        low.extend(high);
        Ok(low)
    }

    /// The series whose roots, taken `fold` times each, have these power sums: by Newton's
    /// identities fold·k·cₖ = −Σ pᵢcₖ₋ᵢ.
    pub(super) fn coefficients(
        &self,
        sums: &[A::Elem],
        fold: usize,
        divide: Divide<'_, A::Elem>,
    ) -> Result<Vec<A::Elem>, Error> {
        let mut series = vec![self.ring.zero(); sums.len()];
        let solve = |sum: &A::Elem, k: usize| match k {
            0 => Some(self.ring.one()),
            _ => divide(&self.ring.neg(sum), fold * k),
        };
        self.recur(&mut series, 0, sums, &solve)?;
        Ok(series)
    }

    /// `series` starts at term `first`, and comes with what the earlier terms add to each Σ pᵢcₖ₋ᵢ.
    fn recur(
        &self,
        series: &mut [A::Elem],
        first: usize,
        sums: &[A::Elem],
        solve: Divide<'_, A::Elem>,
    ) -> Result<(), Error> {
        let (ring, len) = (self.ring, series.len());
        if len <= LEAF_COEFFICIENTS {
            let reversed: Vec<_> = sums[1..len].iter().rev().cloned().collect();
            for k in 0..len {
                let sum = ring.add(&series[k], &ring.dot(&series[..k], &reversed[len - 1 - k..]));
                series[k] = solve(&sum, first + k).ok_or(NOT_A_POLYNOMIAL)?;
            }
            return (self.advance)(len);
        }
        let (low, high) = series.split_at_mut(len / 2);
        self.recur(low, first, sums, solve)?;
        for (sum, term) in high.iter_mut().zip(&ring.convolve(low, &sums[..len])[len / 2..]) {
            *sum = ring.add(sum, term);
        }
        self.recur(high, first + len / 2, sums, solve)
    }
}

/// Every descent takes one power sum more than it needs, whose coefficient must vanish.
pub(super) const NOT_A_POLYNOMIAL: Error =
    Error::CheckFailed("the power sums are not those of a class polynomial");

/// Both results, on two threads if the work has so many `terms` that it pays.
fn both<T: Send>(
    terms: usize,
    left: impl FnOnce() -> Result<T, Error> + Send,
    right: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<(T, T), Error> {
    let (left, right) =
        if terms < SHARED_TERMS { (left(), right()) } else { rayon::join(left, right) };
    Ok((left?, right?))
}
