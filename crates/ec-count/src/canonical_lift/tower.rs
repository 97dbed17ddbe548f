//! The unramified ring at all precisions, and Harley's Newton iteration in it (Harley,
//! "Asymptotically optimal p-adic point-counting").

use std::{cell::OnceCell, iter::successors};

use dashu_int::UBig;
use ff_ext::{Field, Gf, GfElem, Ring, control::Control};

use super::{
    integers::{Integers, Vector},
    ring::Unramified,
};
use crate::Error;

/// An equation G(x, y) = 0 that modulo p is y = xᵖ, up to a unit.
pub(super) trait Equation {
    /// G(x, y) in `full`, and ∂G/∂x and ∂G/∂y in `half`.
    fn linearize(
        &self,
        full: &Unramified,
        half: &Unramified,
        point: [&Vector; 2],
    ) -> Result<(Vector, [Vector; 2]), Error>;
}

/// `Z_p[t]/(F)`, where the roots of F are roots of unity, so that Frobenius is t ↦ tᵖ.
pub(super) struct Tower<'a> {
    field: &'a Gf,
    control: &'a Control,
    p: usize,
    /// F. A ring is asked for only once F is known to its precision.
    polynomial: Vec<UBig>,
    /// By precision, from 1.
    rings: Vec<OnceCell<Box<Unramified>>>,
    /// The first powers of the p-th root of t in the field.
    roots: Vec<Vector>,
}

/// Newton's steps up to `precision`, each from one precision to the next.
fn steps(precision: usize) -> Vec<(usize, usize)> {
    let chain: Vec<_> = successors(Some(precision), |&k| (k > 1).then(|| k.div_ceil(2))).collect();
    chain.windows(2).rev().map(|pair| (pair[1], pair[0])).collect()
}

impl<'a> Tower<'a> {
    pub(super) fn new(
        field: &'a Gf,
        p: usize,
        precision: usize,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let rings = (0..precision).map(|_| OnceCell::new()).collect();
        let polynomial = field.modulus().to_vec();
        let mut tower = Self { field, control, p, polynomial, rings, roots: Vec::new() };
        let root = tower.embed(&field.frobenius(&field.generator(), field.degree() - 1))?;
        tower.roots = tower.ring(1)?.powers(&root, p.min(field.degree()) - 1, control)?;
        tower.lift_polynomial()?;
        Ok(tower)
    }

    /// The ring at the full precision.
    pub(super) fn top(&self) -> Result<&Unramified, Error> {
        self.ring(self.rings.len())
    }

    fn ring(&self, precision: usize) -> Result<&Unramified, Error> {
        let cell = &self.rings[precision - 1];
        if let Some(ring) = cell.get() {
            return Ok(ring);
        }
        let ring = self.fresh_ring(precision)?;
        Ok(cell.get_or_init(|| Box::new(ring)))
    }

    fn fresh_ring(&self, precision: usize) -> Result<Unramified, Error> {
        Ok(Unramified::new(Integers::new(self.p, precision), &self.polynomial, self.control)?)
    }

    fn embed(&self, a: &GfElem) -> Result<Vector, Error> {
        Ok(self.ring(1)?.vector(&self.field.coordinates(a)))
    }

    /// The image of `a` in the field.
    pub(super) fn residue(&self, ring: &Unramified, a: &Vector) -> GfElem {
        self.field.from_coordinates(&ring.values(a))
    }

    /// The inverse of a unit.
    fn inverse(&self, ring: &Unramified, a: &Vector) -> Result<Vector, Error> {
        self.control.check()?;
        if ring.precision == 1 {
            let inverse = self.field.inverse(&self.residue(ring, a));
            return self.embed(&inverse.ok_or(Error::CheckFailed("the lift met a non-unit"))?);
        }
        let half = self.ring(ring.precision.div_ceil(2))?;
        let inverse = self.inverse(half, &half.convert(ring, a))?;
        Ok(ring.refine_inverse(a, &ring.convert(half, &inverse)))
    }

    /// a/b for a unit b, with one product at the full precision (Karp and Markstein).
    pub(super) fn divide(
        &self,
        ring: &Unramified,
        a: &Vector,
        b: &Vector,
    ) -> Result<Vector, Error> {
        let (half, gain) = (self.ring(ring.precision.div_ceil(2))?, self.ring(ring.precision / 2)?);
        let inverse = self.inverse(half, &half.convert(ring, b))?;
        let low = ring.convert(half, &half.mul(&half.convert(ring, a), &inverse));
        let rest = gain.shift_down(ring, &ring.sub(a.clone(), &ring.mul(b, &low)), half.precision);
        let high = gain.mul(&rest, &gain.convert(half, &inverse));
        Ok(ring.add(low, &ring.shift_up(gain, &high)))
    }

    /// The inverse of a unit that agrees with that of the step before, whose inverse is `earlier`.
    fn next_inverse(
        &self,
        ring: &Unramified,
        a: &Vector,
        earlier: Option<Vector>,
    ) -> Result<Vector, Error> {
        let Some(earlier) = earlier else { return self.inverse(ring, a) };
        let half = self.ring(ring.precision.div_ceil(2))?;
        Ok(ring.refine_inverse(a, &ring.convert(half, &earlier)))
    }

    /// Makes F divide F(tᵖ). To first order, F − e has the root t + e/F′, and it vanishes at the
    /// p-th power of that root if σ(e) − p·tᵖ⁻¹·σ(F′)/F′·e = F(tᵖ).
    fn lift_polynomial(&mut self) -> Result<(), Error> {
        let stage = self.control.stage("lifting the field", self.rings.len() - 1);
        let mut earlier = None;
        for (known, precision) in steps(self.rings.len()) {
            let (half, gain) = (self.ring(known)?, self.ring(precision - known)?);
            let full = self.fresh_ring(precision)?;
            let error = gain.shift_down(&full, &full.frobenius(&full.polynomial), known);
            let derivative = half.derivative(&half.polynomial);
            let inverse = self.next_inverse(half, &derivative, earlier)?;
            let factor = half.neg(&half.scale(&half.pow(&half.variable(), self.p - 1), self.p));
            let slope = half.mul(&half.mul(&half.frobenius(&derivative), &inverse), &factor);
            let step = self.solve(gain, &gain.convert(half, &slope), &error)?;
            self.polynomial =
                full.values(&full.sub(full.polynomial.clone(), &full.shift_up(gain, &step)));
            earlier = Some(inverse);
            stage.advance(precision - known)?;
        }
        Ok(())
    }

    /// The x with G(x, σx) = 0 that reduces to `start`, in the [top](Self::top) ring.
    pub(super) fn lift(&self, equation: &dyn Equation, start: &GfElem) -> Result<Vector, Error> {
        let stage = self.control.stage("lifting the curve", self.rings.len() - 1);
        let (mut x, mut earlier) = (self.embed(start)?, None);
        for (known, precision) in steps(self.rings.len()) {
            let (half, gain) = (self.ring(known)?, self.ring(precision - known)?);
            let full = self.ring(precision)?;
            x = full.convert(half, &x);
            let (value, [by_x, by_y]) =
                equation.linearize(full, half, [&x, &full.frobenius(&x)])?;
            let inverse = self.next_inverse(half, &by_y, earlier)?;
            let slope = gain.convert(half, &half.mul(&by_x, &inverse));
            let error =
                gain.mul(&gain.shift_down(full, &value, known), &gain.convert(half, &inverse));
            x = full.sub(x, &full.shift_up(gain, &self.solve(gain, &slope, &error)?));
            earlier = Some(inverse);
            stage.advance(precision - known)?;
        }
        Ok(x)
    }

    /// The x with σx + bx = c, where p divides b: first its low digits, and then its high ones.
    fn solve(&self, ring: &Unramified, b: &Vector, c: &Vector) -> Result<Vector, Error> {
        if ring.precision == 1 {
            return Ok(self.pth_root(ring, c));
        }
        self.control.check()?;
        let low = self.ring(ring.precision.div_ceil(2))?;
        let high = self.ring(ring.precision / 2)?;
        let low_b = low.convert(ring, b);
        let x = ring.convert(low, &self.solve(low, &low_b, &low.convert(ring, c))?);
        let image = ring.reduce(ring.add(ring.substitute(&x), &ring.product(b, &x)));
        let rest = high.shift_down(ring, &ring.sub(c.clone(), &image), low.precision);
        let upper = self.solve(high, &high.convert(low, &low_b), &rest)?;
        Ok(ring.add(x, &ring.shift_up(high, &upper)))
    }

    /// In the field, the p-th root of Σ tʳ·aᵣ(tᵖ) is Σ t^(r/p)·aᵣ(t).
    fn pth_root(&self, ring: &Unramified, a: &Vector) -> Vector {
        let part = |r| ring.rearrange(a, [r, self.p], [0, 1], ring.degree.div_ceil(self.p));
        let terms = self.roots.iter().enumerate().skip(1);
        ring.reduce(
            terms.fold(part(0), |sum, (r, root)| ring.add(sum, &ring.product(&part(r), root))),
        )
    }
}
