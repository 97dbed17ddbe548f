//! What the CRT method costs, in products on one lane.
//!
//! These counts choose the function, the ideals and the subgroup. They are the same on every machine, since
//! checkpoints and the curve of a split group depend on that choice. To change them is to lose the
//! checkpoints that users have.

use super::{
    function::Function,
    product::{TRANSFORM_DEGREE, transform_primes},
    search,
};

/// A product outside the lanes, with its share of the work around it.
const SCALAR: f64 = 12.0;

/// A product in a sum that is reduced once.
const SUMMED: f64 = 0.6;

/// The lanes that a line counts on, of which it fills two.
const LANES: usize = 4;

/// The costs at one prime.
#[derive(Clone, Copy)]
pub(super) struct Costs<'a> {
    pub(super) function: &'a Function,
    /// |D|.
    pub(super) size: u64,
    pub(super) prime: u64,
    /// The number of roots.
    pub(super) degree: usize,
}

impl Costs<'_> {
    pub(super) fn bits(&self) -> f64 {
        (self.prime as f64).log2()
    }

    /// A curve, and a value of the function on it.
    pub(super) fn start(&self) -> f64 {
        let tests = search::tests(self.size, self.prime, self.degree / self.function.fold());
        let relation = self.function.height_factor() * 2.0 / self.function.sparsity() as f64;
        tests * (15.0 * self.bits() + 60.0) + self.roots(relation as u64) + 2e5
    }

    /// The roots of one equation, outside the lanes.
    pub(super) fn roots(&self, level: u64) -> f64 {
        SCALAR * self.bits() * (level * level + 40 * level + 200) as f64
    }

    /// The axes of so many planes.
    pub(super) fn lines(&self, levels: [u64; 2], reach: [usize; 2], planes: usize) -> f64 {
        let line = |axis: usize| {
            let n = levels[axis] as f64;
            let step = self.bits() * (1.5 * SUMMED * n * n + 12.0 * n) + 500.0;
            (2 * planes).next_multiple_of(LANES) as f64 * reach[axis] as f64 * step
                + planes as f64 * self.roots(levels[axis])
        };
        line(0) + line(1)
    }

    /// One square.
    pub(super) fn square(&self, levels: [u64; 2]) -> f64 {
        let [low, high] = levels.map(|level| level as f64 + 1.0);
        let (density, root) =
            if self.function.walks_on_cubes() { (3.0, 1.5 * self.bits()) } else { (1.0, 0.0) };
        let terms = density * (low * low + high * high) / self.function.sparsity() as f64;
        SUMMED * (terms + low * (high - low + 1.0))
            + 1.6 * low * low
            + 6.0 * (low + high)
            + 40.0
            + root
    }

    /// From the roots to the table for so many cosets, and its part in the lift.
    pub(super) fn table(&self, cosets: usize) -> f64 {
        let n = self.degree / cosets;
        let sizes = (0..).map(|k| n >> (k + 1)).take_while(|&half| half > 0);
        let level = |half: usize| match half {
            ..TRANSFORM_DEGREE => SUMMED * half as f64 / 2.0 + 5.0,
            _ => transform_primes(self.prime, half) as f64 * (2.2 * (half as f64).log2() + 22.0),
        };
        let m = if cosets > 1 { cosets as f64 } else { 0.0 };
        self.degree as f64 * (sizes.map(level).sum::<f64>() + SUMMED * m + 60.0)
            + 3.0 * SCALAR * m * m
    }

    /// One root modulo a prime of 256 bits, of a polynomial of this degree.
    pub(super) fn last_root(degree: usize) -> f64 {
        degree as f64 * (degree as f64).log2() * 6e4
    }
}
