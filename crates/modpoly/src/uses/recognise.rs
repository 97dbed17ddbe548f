//! Which function a table belongs to, from the first terms of one row.
//!
//! At a prime level ℓ, the coefficient of Xˡ is minus the sum of the roots, whose only pole is t⁻ˡ. That
//! fixes it as a polynomial in Y = g(t), from the top and but for its constant term.

use dashu_int::ops::RemEuclid;
use ff_ext::{IBig, UBig};

use crate::{
    Error, Invariant, ModularPolynomial, Verifier,
    function::{Expansion, Integers, inverse, power, product},
    polynomial::Layout,
};

/// The terms of the row that are compared, the corner included.
const TERMS: usize = 12;

/// The first terms of row ℓ, each with its exponent of Y.
fn expected_row(layout: &Layout) -> impl Iterator<Item = (usize, IBig)> {
    let (level, sparsity) = (layout.level() as usize, layout.sparsity());
    let len = TERMS.min(level.div_ceil(sparsity));
    let unit = Expansion::new(&Integers, layout.invariant(), len).unit;
    let mut leading = power(&Integers, inverse(&Integers, &unit), level as u32);
    let step = power(&Integers, unit, sparsity as u32);
    let mut row = vec![IBig::ZERO; len];
    row[0] = IBig::NEG_ONE;
    for k in 0..len - 1 {
        let (done, rest) = row.split_at_mut(k + 1);
        rest.iter_mut().zip(&leading[1..]).for_each(|(term, next)| *term -= &done[k] * next);
        leading = product(&Integers, &leading, &step, len - k - 1);
    }
    (0..=level).rev().step_by(sparsity).zip(row)
}

/// The symmetric layouts of a prime level that have room for the terms, each with the share of its
/// expected row that differs from theirs. `row` gives their coefficient of XˡYʲ.
pub(crate) fn candidates(
    level: u64,
    modulus: Option<&UBig>,
    holds: &dyn Fn(&Layout) -> bool,
    row: &dyn Fn(usize) -> IBig,
) -> Vec<(Layout, f64)> {
    let differs = |(j, expected): &(usize, IBig)| {
        let difference = expected - row(*j);
        modulus.map_or(!difference.is_zero(), |m| !(&difference).rem_euclid(m.as_ibig()).is_zero())
    };
    let score = |layout: Layout| {
        let expected: Vec<_> = expected_row(&layout).collect();
        let share =
            expected.iter().filter(|term| differs(term)).count() as f64 / expected.len() as f64;
        (layout, share)
    };
    let layouts = Invariant::ALL.iter().flat_map(|&invariant| Layout::new(level, invariant));
    layouts.filter(|layout| !layout.is_canonical() && holds(layout)).map(score).collect()
}

impl ModularPolynomial {
    /// The same terms in another layout, which has room for them.
    pub(crate) fn relabelled(&self, layout: Layout) -> Self {
        let table = layout.positions().map(|(i, j)| self.coefficient(i, j)).collect();
        Self::from_table(layout, self.modulus().cloned(), table)
    }
}

impl Verifier {
    /// The other functions of which a true `polynomial` is also the modular polynomial, at its level and
    /// modulus. Over Z that is a [twin](Invariant::twin), or a coincidence at a small level. Modulo the
    /// level it is every function.
    ///
    /// # Errors
    /// As for [`verify`](Self::verify).
    pub fn namesakes(&self, polynomial: &ModularPolynomial) -> Result<Vec<Invariant>, Error> {
        let (own, level) = (polynomial.layout(), polynomial.level());
        if !own.level_is_prime() || own.is_canonical() {
            return Ok(Vec::new());
        }
        let holds = |layout: &Layout| {
            layout.invariant() != own.invariant()
                && polynomial.half_terms().all(|(i, j, _)| layout.index(i, j).is_some())
        };
        let row = |j| polynomial.coefficient(level as usize, j);
        let is_true = |other: ModularPolynomial| {
            Ok::<_, Error>(other.resemblance()?.is_correct() && self.verify(&other)?.is_correct())
        };
        let mut names = Vec::new();
        for (layout, share) in candidates(level, polynomial.modulus(), &holds, &row) {
            let name = layout.invariant();
            let is_certain =
                own.invariant().twin() == Some(name) || polynomial.modulus() == Some(&level.into());
            if is_certain || share == 0.0 && is_true(polynomial.relabelled(layout))? {
                names.push(name);
            }
        }
        Ok(names)
    }
}
