//! A curve over F_p with a cyclic subgroup C, and the value there of ∏ η(E/C_d)^(e_d), where C_d is the
//! subgroup of C of order d.
//!
//! For p ≡ −1 modulo the function's level, Frobenius acts on a curve with three rational points of
//! order 2 as complex conjugation does on a rectangular lattice. So the value lies in F_p.

use dashu_int::ops::Gcd;
use ec_weierstrass::{Curve, Isogeny};
use ff_ext::{Arithmetic, Fp64, Quadratic, Residue64, Ring};

use crate::{Error, Invariant, JRelation, function::Factor, method::descent::transport::Search};

const NO_VALUE: Error = Error::CheckFailed("the eta quotient has no value on the starting curve");

/// The shape of an eta quotient.
pub(super) struct Exponents {
    /// The function with this series whose relation is to the j of E.
    invariant: Invariant,
    /// The order of C.
    pub(super) order: u64,
    /// The greatest common divisor e of the e_d.
    pub(super) common: u64,
    /// Each d with e_d/e.
    parts: Vec<(u64, i32)>,
}

impl Exponents {
    pub(super) fn of(invariant: Invariant) -> Option<Self> {
        let (order, factors) =
            (invariant.descriptor().subgroup?, invariant.descriptor().series.factors());
        let common = factors.clone().map(|factor| factor.1.unsigned_abs()).reduce(Gcd::gcd)?;
        let part = |(factor, exponent): (Factor, i32)| match factor {
            Factor::Eta { step, .. } => Some((order / step as u64, exponent / common as i32)),
            _ => None,
        };
        let parts = factors.map(part).collect::<Option<_>>()?;
        let relates_to_e = |g: &Invariant| g.descriptor().j_steps[0] as u64 == order;
        let invariant = [invariant].into_iter().chain(invariant.twin()).find(relates_to_e)?;
        Some(Self { invariant, order, common: common.into(), parts })
    }

    /// Draws C. Returns the value, and the x of the points whose exponent is e and of those with −e. A
    /// point has the sum of the e_d over the subgroups that it lies in.
    pub(super) fn draw(
        &self,
        search: &mut Search<'_>,
    ) -> Result<(Residue64, [Vec<u64>; 2]), Error> {
        let (base, x) = (search.field, search.point(self.order, false)?);
        let field = Quadratic::new(base.clone());
        let (real, zero) = (|x: Residue64| [x, base.zero()], field.zero());
        let curve = Curve::new(field.clone(), [zero, real(search.a), zero, field.one(), zero])?;
        let generator = curve.lift_x(&real(x)).ok_or(NO_VALUE)?;
        let mut marks = [Vec::new(), Vec::new()];
        for (point, k) in curve.progression(&generator, &generator).zip(1..=self.order / 2) {
            let holding = self.parts.iter().filter(|(d, _)| (k * d).is_multiple_of(self.order));
            let exponent: i32 = holding.map(|part| part.1).sum();
            if exponent != 0 {
                marks[usize::from(exponent < 0)].push(base.value(&point.x().ok_or(NO_VALUE)?[0]));
            }
        }
        // Vélu's formulas keep the differential, so the discriminants are the η²⁴.
        let mut fraction = [base.one(); 2];
        for &(d, exponent) in &self.parts {
            let kernel = curve.mul_u64(&generator, self.order / d);
            let discriminant = match d {
                1 => curve.discriminant()[0],
                _ => Isogeny::from_torsion_point(&curve, &kernel, &d.into())?
                    .codomain()
                    .discriminant()[0],
            };
            let part = &mut fraction[usize::from(exponent < 0)];
            *part = base.mul(part, &discriminant);
        }
        let value =
            root(search, base.div(&fraction[0], &fraction[1]).ok_or(NO_VALUE)?, 24 / self.common);
        if self.invariant.sparsity().is_multiple_of(2) {
            return Ok((value, marks));
        }
        // Here −g is no value of the function, and the relation to j tells the two apart.
        let (relation, j) = (JRelation::new(self.invariant)?, curve.j_invariant());
        let fits = |value: &Residue64| {
            let js = relation.j_at(&field, &real(*value));
            field.is_zero(&field.dot(js.coefficients(), &[field.one(), j, field.square(&j)]))
        };
        Ok(([value, base.neg(&value)].into_iter().find(fits).ok_or(NO_VALUE)?, marks))
    }
}

/// A root of an order that divides 24, for p ≡ −1 mod 24.
fn root(search: &Search<'_>, mut power: Residue64, order: u64) -> Residue64 {
    let field: &Fp64 = search.field;
    if order.is_multiple_of(3) {
        power = field.pow_u64(&power, (2 * field.modulus() - 1) / 3);
    }
    (0..order.trailing_zeros()).fold(power, |power, _| search.sqrt(&power))
}
