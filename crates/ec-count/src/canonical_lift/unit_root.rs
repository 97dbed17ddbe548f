//! The eigenvalue λ of Frobenius that is a p-adic unit, up to sign.

use dashu_int::UBig;
use ff_ext::{Arithmetic, Field, Gf, GfElem, Ring, Zmod, control::Control};
use modpoly::{Job, ModularPolynomial};

use super::{
    norm::{exp, invert, trace_of_log},
    tower::{Equation, Tower},
};
use crate::{
    Error,
    padic::{Unramified, Vector},
};

/// One step of the arithmetic-geometric mean, from the ratio 1 + 8x to 1 + 8y:
/// (x + 2y + 8xy)² + y + 4xy = 0. See Gaudry, "A comparison and a combination of SST and AGM
/// algorithms for counting points of elliptic curves in characteristic 2".
struct Mean;

impl Equation for Mean {
    fn linearize(
        &self,
        full: &Unramified,
        half: &Unramified,
        [x, y]: [&Vector; 2],
    ) -> Result<(Vector, [Vector; 2]), Error> {
        let affine = |a: &Vector, factor| half.add(half.scale(a, factor), &half.constant(1));
        // With u = 1 + 4x, the equation is s² + uy = 0 for s = x + 2uy.
        let u = full.add(full.scale(x, 4), &full.constant(1));
        let uy = full.mul(&u, y);
        let s = full.add(full.add(uy.clone(), &uy), x);
        let value = full.add(full.mul(&s, &s), &uy);
        let [s, u, y] = [&s, &u, y].map(|a| half.convert(a));
        let by_x = half.add(half.mul(&s, &affine(&y, 8)), &half.scale(&y, 2));
        Ok((value, [half.scale(&by_x, 2), half.mul(&u, &affine(&s, 4))]))
    }
}

/// ±λ modulo 2^`precision`. The lift x of 1/j gives 1/λ as the norm of 1 + 4x.
pub(super) fn binary(
    field: &Gf,
    j: &GfElem,
    precision: usize,
    control: &Control,
) -> Result<UBig, Error> {
    let start = field.inverse(j).ok_or(Error::CheckFailed("the lift met a non-unit"))?;
    let tower = Tower::new(field, 2, precision - 2, control)?;
    let log = trace_of_log(tower.top()?, &tower.lift(&Mean, &start)?, control)?;
    exp(&((UBig::ONE << precision) - log), 2, precision)
}

/// Φ_p(x, y) = 0.
struct Modular<'a> {
    phi: ModularPolynomial,
    control: &'a Control,
}

impl Modular<'_> {
    /// Φ(X, y), constant first.
    fn at(&self, ring: &Unramified, y: &Vector) -> Result<Vec<Vector>, Error> {
        let degree = self.phi.degree();
        let powers = ring.matrix(&ring.powers(y, degree, self.control)?, ring.degree);
        let mut coefficients = Vec::new();
        for i in 0..degree {
            self.control.check()?;
            coefficients.push(ring.apply(&powers, &ring.row(&self.phi, i)));
        }
        coefficients.push(ring.constant(1));
        Ok(coefficients)
    }

    fn evaluate(&self, ring: &Unramified, f: &[Vector], x: &Vector) -> Result<Vector, Error> {
        f.iter().rev().try_fold(ring.constant(0), |sum, c| {
            self.control.check()?;
            Ok(ring.add(ring.mul(&sum, x), c))
        })
    }

    /// f′(x).
    fn slope(&self, ring: &Unramified, f: &[Vector], x: &Vector) -> Result<Vector, Error> {
        let derivative: Vec<_> = (1..f.len()).map(|k| ring.scale(&f[k], k as isize)).collect();
        self.evaluate(ring, &derivative, x)
    }
}

impl Equation for Modular<'_> {
    fn linearize(
        &self,
        full: &Unramified,
        half: &Unramified,
        [x, y]: [&Vector; 2],
    ) -> Result<(Vector, [Vector; 2]), Error> {
        let f = self.at(full, y)?;
        let value = self.evaluate(full, &f, x)?;
        let f: Vec<_> = f.iter().map(|c| half.convert(c)).collect();
        let [x, y] = [x, y].map(|a| half.convert(a));
        // Φ is symmetric.
        Ok((value, [self.slope(half, &f, &x)?, self.slope(half, &self.at(half, &x)?, &y)?]))
    }
}

/// ±λ modulo p^`precision`, for odd p. At the canonical lift (J, σJ), the unit u = −pΦ_Y/Φ_X has
/// the norm λ².
pub(super) fn odd(
    field: &Gf,
    p: usize,
    j: &GfElem,
    precision: usize,
    control: &Control,
) -> Result<UBig, Error> {
    // The division of Φ_X by p loses a digit.
    let modulus = UBig::from(p).pow(precision);
    let phi = Job::new(p as u64).modulus(&modulus * p).control(control.clone()).compute()?;
    let equation = Modular { phi, control };
    let tower = Tower::new(field, p, precision + 1, control)?;
    let (ring, x) = (tower.top()?, tower.lift(&equation, j)?);
    let y = ring.frobenius(&x);
    let stage = control.stage("differentiating", 2);
    let by_x = equation.slope(ring, &equation.at(ring, &y)?, &x)?;
    stage.advance(1)?;
    let by_y = equation.slope(ring, &equation.at(ring, &x)?, &y)?;
    stage.advance(1)?;
    let u = ring.scale(&tower.divide(ring, &by_y, &ring.shift_down(&by_x, 1))?, -1);

    // uᵖ/σu is 1 modulo p and has the norm λ^(2p − 2), which gives λ up to a root of unity.
    let near_one = tower.divide(ring, &ring.pow(&u, p), &ring.frobenius(&u))?;
    let log =
        trace_of_log(ring, &ring.shift_down(&ring.sub(near_one, &ring.constant(1)), 1), control)?;
    let principal = exp(&(log * invert(&(2 * p - 2).into(), &modulus)? % &modulus), p, precision)?;
    let square = field.norm(&tower.residue(ring, &u));
    let root = (1..p).find(|root| UBig::from(root * root % p) == square);
    let root = root.ok_or(Error::CheckFailed("the norm of the lift is no square"))?;
    let integers = Zmod::new(modulus.clone())?;
    let root_of_unity = integers.pow(&integers.element(&root.into()), &modulus);
    Ok(principal * integers.value(&root_of_unity) % modulus)
}
