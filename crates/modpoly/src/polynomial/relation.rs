//! The relation between a modular function and j, derived from their series.
//!
//! The power u = gˢ generates the functions of its group, and the one or two values of j that go with
//! it have their poles where u is 0 or ∞. So their sum and product are Laurent polynomials in u, and
//! each coefficient is what cancels the lowest power of T that is left.

use std::{fmt, sync::OnceLock};

use ff_ext::{Arithmetic, IBig, Poly, Ring, coefficients::powers, text};

use super::{display::term, prime_divisors};
use crate::{
    Error, Invariant,
    function::{Expansion, Integers, inverse, power, product},
};

/// Terms of the series beyond the last coefficient, which must all cancel.
const SPARE_TERMS: usize = 4;

/// The polynomial Ψ with Ψ(gˢ, j) = 0, for a modular function g of [sparsity](Invariant::sparsity) s.
///
/// It is monic in X, which stands for gˢ, and has the degree 1 or 2 in Y, which stands for j. It
/// displays as an expression.
///
/// ```
/// use modpoly::{Invariant, JRelation, ff_ext::{Arithmetic, Fp64, PolyRing}};
///
/// let relation = JRelation::new(Invariant::W3)?;
/// assert_eq!(relation.to_string(), "X^4 + 36*X^3 + 270*X^2 - X*Y + 756*X + 729");
///
/// let field = Fp64::new(1009)?;
/// let js = PolyRing::new(field.clone()).roots(&relation.j_at(&field, &field.int(27)))?;
/// assert_eq!(js, [(field.int(54_000), 1)]);
/// # Ok::<(), modpoly::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JRelation {
    invariant: Invariant,
    /// Entry `[j][i]` is the coefficient of XⁱYʲ.
    columns: &'static [Vec<IBig>],
}

impl JRelation {
    /// Derives the relation, once in a process.
    ///
    /// # Errors
    /// For [`Invariant::Canonical`], whose modular polynomial of each level is that relation.
    pub fn new(invariant: Invariant) -> Result<Self, Error> {
        const COUNT: usize = Invariant::ALL.len();
        static KNOWN: [OnceLock<Option<Vec<Vec<IBig>>>>; COUNT] =
            [const { OnceLock::new() }; COUNT];
        if invariant.descriptor().is_canonical() {
            return Err(Error::InvalidArgument(
                "the canonical function changes with the level; compute its polynomial at one"
                    .into(),
            ));
        }
        let columns = KNOWN[invariant.code() as usize]
            .get_or_init(|| derive(&Integers, invariant))
            .as_deref();
        let columns = columns.ok_or(Error::CheckFailed("the series have no such relation"))?;
        Ok(Self { invariant, columns })
    }

    /// The function g.
    pub fn invariant(&self) -> Invariant {
        self.invariant
    }

    /// The degrees in X and in Y.
    pub fn degrees(&self) -> (usize, usize) {
        (self.columns[0].len() - 1, self.columns.len() - 1)
    }

    /// How many times shorter than those of j the coefficients of g's modular polynomials become as
    /// the level grows.
    pub fn height_factor(&self) -> f64 {
        let (degree, j_degree) = self.degrees();
        (degree * self.invariant.sparsity()) as f64 / j_degree as f64
    }

    /// All nonzero terms as (i, j, coefficient of XⁱYʲ): i descending, then j descending.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, IBig)> + use<> {
        let (columns, (degree, j_degree)) = (self.columns, self.degrees());
        let row = move |i| (0..=j_degree).rev().map(move |j| (i, j, IBig::clone(&columns[j][i])));
        (0..=degree).rev().flat_map(row).filter(|(.., coefficient)| !coefficient.is_zero())
    }

    /// The polynomial whose roots are the j that go with this `value` of g.
    pub fn j_at<R: Ring>(&self, ring: &R, value: &R::Elem) -> Poly<R> {
        let power = ring.pow_u64(value, self.invariant.sparsity() as u64);
        let powers = powers(ring, &power, self.columns[0].len());
        let coefficient = |column: &Vec<IBig>| {
            ring.dot(&column.iter().map(|c| ring.reduce(c)).collect::<Vec<_>>(), &powers)
        };
        Poly::new(ring, self.columns.iter().map(coefficient).collect())
    }

    /// The polynomial whose roots are the values of g that go with this `j`.
    pub fn values_at<R: Ring>(&self, ring: &R, j: &R::Elem) -> Poly<R> {
        let reduce = |column: &Vec<IBig>| column.iter().map(|c| ring.reduce(c)).collect();
        let columns: Vec<_> = self.columns.iter().map(reduce).collect();
        at_j(ring, &columns, j, self.invariant.sparsity())
    }
}

/// The relation with these `columns` at Y = j, and X to the power `step`.
pub(crate) fn at_j<R: Ring>(
    ring: &R,
    columns: &[Vec<R::Elem>],
    j: &R::Elem,
    step: usize,
) -> Poly<R> {
    let mut terms = vec![ring.zero(); (columns[0].len() - 1) * step + 1];
    for (i, term) in terms.iter_mut().step_by(step).enumerate() {
        let horner = |sum, column: &Vec<_>| ring.add(&ring.mul(&sum, j), &column[i]);
        *term = columns.iter().rev().fold(ring.zero(), horner);
    }
    Poly::new(ring, terms)
}

impl fmt::Display for JRelation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::write_sum(f, self.terms().count(), &mut self.terms().map(term))
    }
}

/// The columns of Ψ over any ring, unless the series fail to cancel.
pub(crate) fn derive<A: Arithmetic<Elem: PartialEq>>(
    ring: &A,
    invariant: Invariant,
) -> Option<Vec<Vec<A::Elem>>> {
    let descriptor = invariant.descriptor();
    let [high, low] = descriptor.j_steps;
    let pole = if high == low { high } else { high + low };
    // The degree is at most ψ(N), or 2N at the least levels.
    let psi = prime_divisors(high as u64).iter().fold(high, |psi, &p| psi + psi / p as usize);
    let len = if high > 3 { psi } else { 2 * high } + 1 + SPARE_TERMS;
    let unit = power(ring, Expansion::new(ring, invariant, len).unit, descriptor.sparsity as u32);
    let j = inverse(ring, &Expansion::new(ring, Invariant::J, len).unit);
    // T^pole·j(T^step).
    let j_at = |step: usize, pole: usize| {
        let mut series = vec![ring.zero(); len];
        let places = series[pole - step..].iter_mut().step_by(step);
        places.zip(&j).for_each(|(place, term)| place.clone_from(term));
        series
    };
    // The coefficients of ∏(Y − j), constant first, up to sign and times T^pole.
    let mut series = vec![j_at(high, pole)];
    if high != low {
        let sum = series[0].iter().zip(j_at(low, pole)).map(|(a, b)| ring.add(a, &b)).collect();
        series = vec![product(ring, &j_at(high, high), &j_at(low, low), len), sum];
    }
    // Entry k of a column goes with u^(pole − k), which is T^(k − pole) times `leading`.
    let mut leading = power(ring, inverse(ring, &unit), pole as u32);
    for k in 0..len {
        for series in &mut series {
            let (done, rest) = series.split_at_mut(k + 1);
            for (term, next) in rest.iter_mut().zip(&leading[1..]) {
                *term = ring.sub(term, &ring.mul(&done[k], next));
            }
        }
        leading = product(ring, &leading, &unit, (len - k - 1).max(1));
    }
    series.push((0..len).map(|k| ring.int((k == pole).into())).collect());
    let degree = (0..len).rfind(|&k| series.iter().any(|column| column[k] != ring.zero()))?;
    let column = |(j, column): (usize, &Vec<A::Elem>)| {
        let signed = |c| if j % 2 == 1 { ring.neg(c) } else { c.clone() };
        column[..=degree].iter().rev().map(signed).collect()
    };
    (degree + SPARE_TERMS < len).then(|| series.iter().enumerate().map(column).collect())
}
