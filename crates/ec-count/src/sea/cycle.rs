//! Baby steps and giant steps among the powers of an automorphism of F_q[x]/(f).

use ff_ext::{
    Field, Poly, QuotientRing, Substitution,
    control::{Cancelled, Control},
};

/// Up to this length of a walk, all steps are baby steps.
const SHORT: usize = 8;

/// About the products modulo f, of this degree, that a walk of this length costs.
pub(super) fn products(degree: usize, length: usize) -> f64 {
    let table = |uses: usize| 2.0 * ((degree * uses) as f64).sqrt() + 1.5 * uses as f64;
    if length <= SHORT { table(length - 1) } else { 2.0 * table(length.isqrt()) }
}

/// The powers of an automorphism σ, each known by its image of x.
pub(super) struct Cycle<'a, F: Field> {
    ring: &'a QuotientRing<F>,
    control: &'a Control,
    /// σ⁰, …, σᵐ.
    babies: Vec<Poly<F>>,
    /// σᵐ as a map, once it is needed, and about how often it will be.
    giant: Option<Substitution<F>>,
    uses: usize,
}

impl<'a, F: Field> Cycle<'a, F> {
    /// For a walk over about `length` powers. If σ has a smaller order, that may be m.
    pub(super) fn new(
        ring: &'a QuotientRing<F>,
        sigma: Poly<F>,
        length: usize,
        control: &'a Control,
    ) -> Result<Self, Cancelled> {
        let steps = if length <= SHORT { length.max(1) } else { length.isqrt() };
        let mut babies = vec![ring.x(), sigma];
        if steps > 1 && babies[1] != babies[0] {
            let table = Substitution::new(ring, &babies[1], steps - 1, control)?;
            while babies.len() <= steps && babies.last() != babies.first() {
                babies.push(table.apply(&babies[babies.len() - 1], control)?);
            }
        }
        Ok(Self { ring, control, babies, giant: None, uses: length.div_ceil(steps) })
    }

    fn stride(&self) -> usize {
        self.babies.len() - 1
    }

    fn leap(&mut self, image: &Poly<F>) -> Result<Poly<F>, Cancelled> {
        let giant = match self.giant.take() {
            Some(giant) => giant,
            None => {
                Substitution::new(self.ring, &self.babies[self.stride()], self.uses, self.control)?
            }
        };
        self.giant.insert(giant).apply(image, self.control)
    }

    /// The order of σ, if it is at most `bound`. A greater one may be found too.
    pub(super) fn order(&mut self, bound: usize) -> Result<Option<usize>, Cancelled> {
        let stride = self.stride();
        let (mut image, mut exponent) = (self.babies[stride].clone(), stride);
        loop {
            let found = self.babies[..stride].iter().position(|baby| *baby == image);
            if found.is_some() || exponent >= bound {
                return Ok(found.map(|k| exponent - k));
            }
            (image, exponent) = (self.leap(&image)?, exponent + stride);
        }
    }

    /// The k below the `order` of σ for which σᵏ takes g(x) to `image`, if there is one. No other power
    /// than the identity may keep g(x).
    pub(super) fn logarithm(
        &mut self,
        g: &dyn Fn(&Poly<F>) -> Poly<F>,
        mut image: Poly<F>,
        order: usize,
    ) -> Result<Option<usize>, Cancelled> {
        let babies: Vec<_> = self.babies.iter().map(g).collect();
        for leapt in (0..order).step_by(self.stride()) {
            if leapt > 0 {
                image = self.leap(&image)?;
            }
            if let Some(k) = babies.iter().position(|baby| *baby == image) {
                return Ok(Some((k + order - leapt) % order));
            }
        }
        Ok(None)
    }

    /// The image of x under σᵏ.
    pub(super) fn power(&mut self, k: usize) -> Result<Poly<F>, Cancelled> {
        let leaps = k.saturating_sub(1) / self.stride();
        let start = self.babies[k - leaps * self.stride()].clone();
        (0..leaps).try_fold(start, |image, _| self.leap(&image))
    }
}
