//! Isogenies as rational functions.

use dashu_int::ops::BitTest;
use ff_ext::{Arithmetic, Field, Poly, PolyRing};

use super::{Isogeny, Step, multiplication, velu::substitute};
use crate::{Curve, Error, limits};

impl<F: Field> Isogeny<F> {
    /// The x-coordinate of the image, as coprime numerator and monic denominator.
    ///
    /// # Errors
    /// If the degree is above [`limits::KERNEL_SIZE`].
    pub fn x_map(&self) -> Result<(Poly<F>, Poly<F>), Error> {
        let ring = self.polynomials_within_limit()?;
        let maps = self.steps.iter().map(|step| step.x_map());
        let map = maps.reduce(|inner, outer| compose(&ring, outer, &inner));
        Ok(with_monic_denominator(&ring, map.unwrap_or_else(|| [ring.x(), ring.one()])).into())
    }

    /// The y-coordinate of the image, as `(A, B, C)` for `(A(x)·y + B(x))/C(x)`. No factor is
    /// common to all three, and C is monic.
    ///
    /// # Errors
    /// If the degree is above [`limits::KERNEL_SIZE`].
    #[allow(clippy::type_complexity, reason = "a triple, as `x_map` gives a pair")]
    pub fn y_map(&self) -> Result<(Poly<F>, Poly<F>, Poly<F>), Error> {
        let ring = self.polynomials_within_limit()?;
        let Some((first, rest)) = self.steps.split_first() else {
            return Ok((ring.one(), ring.zero(), ring.one()));
        };
        let (mut x, mut y) = (first.x_map(), lowest_terms(&ring, first.y_map()));
        for (done, step) in rest.iter().enumerate() {
            let ([a, b, c], [factor, offset, bottom]) = (compose(&ring, step.y_map(), &x), &y);
            let offset = ring.sum_of_products(&a, offset, &b, bottom);
            y = lowest_terms(&ring, [ring.mul(&a, factor), offset, ring.mul(&c, bottom)]);
            if done + 1 < rest.len() {
                x = compose(&ring, step.x_map(), &x);
            }
        }
        Ok(with_monic_denominator(&ring, y).into())
    }

    fn polynomials_within_limit(&self) -> Result<PolyRing<F>, Error> {
        let degree = usize::try_from(self.degree()).unwrap_or(usize::MAX);
        Error::check_limit("degree of an isogeny in polynomial form", degree, limits::KERNEL_SIZE)?;
        Ok(self.domain.polynomials())
    }
}

impl<F: Field> Step<F> {
    /// The x-coordinate of the image, as a fraction in lowest terms.
    fn x_map(&self) -> [Poly<F>; 2] {
        let ring = self.codomain().polynomials();
        match self {
            Self::Velu(map) => map.x_map(),
            Self::Multiplication { curve, n } => multiplication::x_map(curve, n),
            Self::Isomorphism(map) => {
                let (f, [u, r, ..]) = (ring.base(), map.parameters());
                [ring.poly(vec![f.neg(r), f.one()]), ring.constant(f.square(u))]
            }
            Self::Frobenius { .. } => [ring.pow(&ring.x(), &self.degree()), ring.one()],
        }
    }

    /// The y-coordinate of the image, as `[A, B, C]`, perhaps with a common factor.
    fn y_map(&self) -> [Poly<F>; 3] {
        let ring = self.codomain().polynomials();
        match self {
            Self::Velu(map) => map.y_map(),
            Self::Multiplication { curve, n } => multiplication::y_map(curve, n),
            Self::Isomorphism(map) => {
                let (f, [u, r, s, t]) = (ring.base(), map.parameters());
                let offset = ring.poly(vec![f.sub(&f.mul(s, r), t), f.neg(s)]);
                [ring.one(), offset, ring.constant(f.pow_u64(u, 3))]
            }
            Self::Frobenius { domain, .. } => {
                let [factor, offset] = frobenius_of_y(domain);
                [factor, offset, ring.one()]
            }
        }
    }
}

/// The A and B with `yᵖ = A(x)·y + B(x)` on the curve.
fn frobenius_of_y<F: Field>(curve: &Curve<F>) -> [Poly<F>; 2] {
    let (ring, [linear, cubic]) = (curve.polynomials(), curve.sides());
    // ay² + by + c, with y² = cubic − linear·y.
    let reduce = |a: &Poly<F>, b: &Poly<F>, c: &Poly<F>| {
        [ring.sub(b, &ring.mul(a, &linear)), ring.add(c, &ring.mul(a, &cubic))]
    };
    let p = curve.field().characteristic();
    (0..p.bit_len() - 1).rev().fold([ring.one(), ring.zero()], |[a, b], bit| {
        let [a, b] = reduce(&ring.square(&a), &ring.double(&ring.mul(&a, &b)), &ring.square(&b));
        if p.bit(bit) { reduce(&a, &b, &ring.zero()) } else { [a, b] }
    })
}

/// The polynomials at `top/bottom`, all times the least power of `bottom` that clears them.
fn compose<F: Field, const N: usize>(
    ring: &PolyRing<F>,
    outer: [Poly<F>; N],
    [top, bottom]: &[Poly<F>; 2],
) -> [Poly<F>; N] {
    let degree = outer.iter().filter_map(Poly::degree).max().unwrap_or(0);
    outer.map(|g| substitute(ring, &g, degree, top, bottom))
}

fn lowest_terms<F: Field>(ring: &PolyRing<F>, parts: [Poly<F>; 3]) -> [Poly<F>; 3] {
    let common = ring.gcd(&ring.gcd(&parts[2], &parts[0]), &parts[1]);
    parts.map(|g| ring.div_rem(&g, &common).expect("a gcd is monic").0)
}

/// The same ratios, with the last polynomial monic.
fn with_monic_denominator<F: Field, const N: usize>(
    ring: &PolyRing<F>,
    parts: [Poly<F>; N],
) -> [Poly<F>; N] {
    let leading = parts[N - 1].leading();
    let scale = leading.and_then(|c| ring.base().inverse(c)).expect("the map is not zero");
    parts.map(|g| ring.scale(&g, &scale))
}
