//! The unramified ring at all precisions, and Harley's Newton iteration in it (Harley,
//! "Asymptotically optimal p-adic point-counting").

use std::{cell::OnceCell, iter::successors};

use dashu_int::UBig;
use ff_ext::{
    Field, Gf, GfElem, Ring,
    control::{Control, Stage},
};

use super::{graeffe, ring::Floor};
use crate::{
    Error,
    padic::{Integers, Unramified, Vector},
};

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
    integers: Integers,
    /// F. A ring is asked for only once F is known to its precision.
    polynomial: Vector,
    /// By precision, from 1.
    rings: Vec<OnceCell<Box<Floor>>>,
    /// The first powers of the p-th root of t in the field.
    roots: Vec<Vector>,
}

/// Newton's steps up to `precision`, each from one precision to the next.
pub(super) fn steps(precision: usize) -> Vec<(usize, usize)> {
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
        let integers = Integers::new(p, precision, field.degree());
        let mut polynomial = integers.vector(field.modulus());
        let stage = control.stage("lifting the field", precision - 1);
        if p <= 3 {
            polynomial = graeffe::lift(&integers, polynomial, &stage)?;
        }
        let mut tower = Self { field, control, integers, polynomial, rings, roots: Vec::new() };
        if p <= 3 {
            tower.top()?;
        }
        let root = tower.embed(&field.frobenius(&field.generator(), field.degree() - 1))?;
        tower.roots = tower.ring(1)?.powers(&root, p.min(field.degree()) - 1, control)?;
        if p > 3 {
            tower.lift_polynomial(&stage)?;
        }
        Ok(tower)
    }

    /// The ring at the full precision.
    pub(super) fn top(&self) -> Result<&Floor, Error> {
        self.ring(self.rings.len())
    }

    fn ring(&self, precision: usize) -> Result<&Floor, Error> {
        let cell = &self.rings[precision - 1];
        if let Some(ring) = cell.get() {
            return Ok(ring);
        }
        let ring = match self.rings[precision..].iter().find_map(OnceCell::get) {
            Some(above) => above.cut(precision, self.control)?,
            None => self.fresh_ring(precision)?,
        };
        Ok(cell.get_or_init(|| Box::new(ring)))
    }

    fn fresh_ring(&self, precision: usize) -> Result<Floor, Error> {
        Ok(Floor::new(
            Unramified::new(self.integers.at(precision), &self.polynomial),
            self.control,
        )?)
    }

    fn embed(&self, a: &GfElem) -> Result<Vector, Error> {
        Ok(self.ring(1)?.vector(&self.field.coordinates(a)))
    }

    /// The image of `a` in the field.
    pub(super) fn residue(&self, ring: &Unramified, a: &Vector) -> GfElem {
        self.field.from_coordinates(&ring.residues(a))
    }

    /// The inverse of a unit.
    fn inverse(&self, ring: &Unramified, a: &Vector) -> Result<Vector, Error> {
        self.control.check()?;
        if ring.precision == 1 {
            let inverse = self.field.inverse(&self.residue(ring, a));
            return self.embed(&inverse.ok_or(Error::CheckFailed("the lift met a non-unit"))?);
        }
        let half = self.ring(ring.precision.div_ceil(2))?;
        let inverse = self.inverse(half, &half.convert(a))?;
        Ok(ring.refine_inverse(a, &ring.convert(&inverse)))
    }

    /// a/b for a unit b, with one product at the full precision (Karp and Markstein).
    pub(super) fn divide(
        &self,
        ring: &Unramified,
        a: &Vector,
        b: &Vector,
    ) -> Result<Vector, Error> {
        let (half, gain) = (self.ring(ring.precision.div_ceil(2))?, self.ring(ring.precision / 2)?);
        let inverse = self.inverse(half, &half.convert(b))?;
        let low = ring.convert(&half.mul(&half.convert(a), &inverse));
        let rest = gain.shift_down(&ring.sub(a.clone(), &ring.mul(b, &low)), half.precision);
        let high = gain.mul(&rest, &gain.convert(&inverse));
        Ok(ring.add_shifted(low, &high, half.precision))
    }

    /// The inverse of a unit that agrees with that of the step before, whose inverse is `earlier`.
    fn next_inverse(
        &self,
        ring: &Unramified,
        a: &Vector,
        earlier: Option<Vector>,
    ) -> Result<Vector, Error> {
        let Some(earlier) = earlier else { return self.inverse(ring, a) };
        Ok(ring.refine_inverse(a, &ring.convert(&earlier)))
    }

    /// Makes F divide F(tᵖ). To first order, F − e has the root t + e/F′, and it vanishes at the
    /// p-th power of that root if σ(e) − p·tᵖ⁻¹·σ(F′)/F′·e = F(tᵖ).
    fn lift_polynomial(&mut self, stage: &Stage<'_>) -> Result<(), Error> {
        let (p, mut earlier) = (self.integers.p, None);
        for (known, precision) in steps(self.rings.len()) {
            let (half, gain) = (self.ring(known)?, self.ring(precision - known)?);
            let full = self.fresh_ring(precision)?;
            let error = gain.shift_down(&full.frobenius(&full.polynomial), known);
            let derivative = half.derivative(&half.polynomial);
            let inverse = self.next_inverse(half, &derivative, earlier)?;
            let t = half.vector(&[UBig::ZERO, UBig::ONE]);
            let factor = half.scale(&half.pow(&t, p - 1), -(p as isize));
            let slope = half.mul(&half.mul(&half.frobenius(&derivative), &inverse), &factor);
            let step = self.solve(gain, &gain.convert(&slope), &error)?;
            self.polynomial =
                full.add_shifted(full.polynomial.clone(), &gain.scale(&step, -1), known);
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
            x = full.convert(&x);
            let (value, [by_x, by_y]) =
                equation.linearize(full, half, [&x, &full.frobenius(&x)])?;
            let inverse = self.next_inverse(half, &by_y, earlier)?;
            let slope = gain.convert(&half.mul(&by_x, &inverse));
            let error = gain.mul(&gain.shift_down(&value, known), &gain.convert(&inverse));
            let step = self.solve(gain, &slope, &gain.scale(&error, -1))?;
            x = full.add_shifted(x, &step, known);
            earlier = Some(inverse);
            stage.advance(precision - known)?;
        }
        Ok(x)
    }

    /// The x with σx + bx = c, where p divides b: first its low digits, and then its high ones.
    fn solve(&self, ring: &Floor, b: &Vector, c: &Vector) -> Result<Vector, Error> {
        if ring.precision == 1 {
            return Ok(self.pth_root(ring, c));
        }
        self.control.check()?;
        let low = self.ring(ring.precision.div_ceil(2))?;
        let high = self.ring(ring.precision / 2)?;
        let low_b = low.convert(b);
        let x = ring.convert(&self.solve(low, &low_b, &low.convert(c))?);
        let image = ring.reduce(ring.add(ring.substitute(&x), &ring.product(b, &x)));
        let rest = high.shift_down(&ring.sub(c.clone(), &image), low.precision);
        let upper = self.solve(high, &high.convert(&low_b), &rest)?;
        Ok(ring.add_shifted(x, &upper, low.precision))
    }

    /// In the field, the p-th root of Σ tʳ·aᵣ(tᵖ) is Σ t^(r/p)·aᵣ(t).
    fn pth_root(&self, ring: &Unramified, a: &Vector) -> Vector {
        let part = |r| a.rearrange([r, ring.p], [0, 1], ring.degree.div_ceil(ring.p));
        let terms = self.roots.iter().enumerate().skip(1);
        ring.reduce(
            terms.fold(part(0), |sum, (r, root)| ring.add(sum, &ring.product(&part(r), root))),
        )
    }
}
