//! Points and the group law (Silverman, "The Arithmetic of Elliptic Curves", III.2.3).

use std::hash::{Hash, Hasher};

use dashu_int::{IBig, Sign, UBig, ops::BitTest};
use ff_ext::{
    Field,
    control::{Cancelled, Control},
};
use rand_core::Rng;

use crate::{Curve, Error, jacobian::Jacobian, to_the_end};

/// A point in affine coordinates, or the identity: plain data, on which its [`Curve`] operates.
///
/// The group law does not check that a point belongs to the curve; [`Curve::contains`] does.
#[derive(Clone, Debug)]
pub struct Point<F: Field>(Option<(F::Elem, F::Elem)>);

impl<F: Field> Point<F> {
    /// The identity of every curve.
    pub fn infinity() -> Self {
        Self(None)
    }

    pub(crate) fn affine(x: F::Elem, y: F::Elem) -> Self {
        Self(Some((x, y)))
    }

    /// Whether this is the identity.
    pub fn is_infinity(&self) -> bool {
        self.0.is_none()
    }

    /// `(x, y)`, unless this is the identity.
    pub fn coordinates(&self) -> Option<(&F::Elem, &F::Elem)> {
        self.0.as_ref().map(|(x, y)| (x, y))
    }

    /// The x-coordinate, unless this is the identity.
    pub fn x(&self) -> Option<&F::Elem> {
        self.0.as_ref().map(|(x, _)| x)
    }

    /// The y-coordinate, unless this is the identity.
    pub fn y(&self) -> Option<&F::Elem> {
        self.0.as_ref().map(|(_, y)| y)
    }

    /// The image under a homomorphism of fields, on the curve that [`Curve::map_field`] gives.
    pub fn map_field<K: Field>(&self, mut map: impl FnMut(&F::Elem) -> K::Elem) -> Point<K> {
        Point(self.0.as_ref().map(|(x, y)| (map(x), map(y))))
    }
}

impl<F: Field> PartialEq for Point<F> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<F: Field> Eq for Point<F> {}

impl<F: Field> Hash for Point<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<F: Field> Curve<F> {
    /// The point `(x, y)`.
    ///
    /// # Errors
    /// If it is not on the curve.
    pub fn point(&self, x: F::Elem, y: F::Elem) -> Result<Point<F>, Error> {
        let point = Point::affine(x, y);
        self.require(&point).map(|()| point)
    }

    /// Whether the point is on the curve.
    pub fn contains(&self, p: &Point<F>) -> bool {
        p.coordinates().is_none_or(|(x, y)| {
            let ([a1, a2, a3, a4, a6], [x, y]) = (self.a(), self.variables([x, y]));
            (y + a1 * x + a3) * y == ((x + a2) * x + a4) * x + a6
        })
    }

    pub(crate) fn require(&self, p: &Point<F>) -> Result<(), Error> {
        if self.contains(p) { Ok(()) } else { Err(Error::NotOnCurve) }
    }

    /// A point with this x-coordinate, if the field has one; the only other is its negative.
    pub fn lift_x(&self, x: &F::Elem) -> Option<Point<F>> {
        let y = self.field().solve_quadratic(&self.linear_side(x), &self.cubic_side(x))?;
        Some(Point::affine(x.clone(), y))
    }

    /// A uniformly random point, the identity included.
    pub fn random_point<G: Rng + ?Sized>(&self, rng: &mut G) -> Point<F> {
        to_the_end(|control| self.random_point_with(rng, control))
    }

    /// [`random_point`](Self::random_point), with progress and cancellation for huge fields.
    ///
    /// # Errors
    /// If it is cancelled.
    #[inline(never)]
    pub fn random_point_with<G: Rng + ?Sized>(
        &self,
        rng: &mut G,
        control: &Control,
    ) -> Result<Point<F>, Cancelled> {
        // Each point owns one of the 2(q + 1) pairs of a sign and an x on the projective line.
        let f = self.field();
        let bits = f.order().bit_len();
        let mut bytes = vec![0; bits.div_ceil(8)];
        loop {
            rng.fill_bytes(&mut bytes);
            let index = UBig::from_le_bytes(&bytes) >> (8 * bytes.len() - bits);
            let point = match index.cmp(f.order()) {
                std::cmp::Ordering::Less => {
                    let x = f.random(rng);
                    let (b, c) = (self.linear_side(&x), self.cubic_side(&x));
                    f.solve_quadratic_with(&b, &c, control)?.map(|y| Point::affine(x, y))
                }
                std::cmp::Ordering::Equal => Some(Point::infinity()),
                std::cmp::Ordering::Greater => None,
            };
            let Some(point) = point else { continue };
            if rng.next_u32() & 1 == 0 {
                return Ok(point);
            }
            let opposite = self.neg(&point);
            if opposite != point {
                return Ok(opposite);
            }
        }
    }

    /// `−P`.
    pub fn neg(&self, p: &Point<F>) -> Point<F> {
        let f = self.field();
        Point(p.coordinates().map(|(x, y)| (x.clone(), f.neg(&f.add(y, &self.linear_side(x))))))
    }

    /// `P + Q`.
    pub fn add(&self, p: &Point<F>, q: &Point<F>) -> Point<F> {
        let (Some((x1, y1)), Some((x2, y2))) = (p.coordinates(), q.coordinates()) else {
            return if p.is_infinity() { q.clone() } else { p.clone() };
        };
        let f = self.field();
        match f.div(&f.sub(y2, y1), &f.sub(x2, x1)) {
            Some(slope) => self.add_along(x1, y1, x2, &slope),
            None if y1 == y2 => self.double(p),
            None => Point::infinity(),
        }
    }

    /// `P − Q`.
    pub fn sub(&self, p: &Point<F>, q: &Point<F>) -> Point<F> {
        self.add(p, &self.neg(q))
    }

    /// `2P`.
    pub fn double(&self, p: &Point<F>) -> Point<F> {
        let Some((x, y)) = p.coordinates() else { return Point::infinity() };
        self.to_affine(self.law().tangent(&self.law().lift(x, y)).point)
    }

    /// `nP`, in Jacobian coordinates with signed windows: at most three inversions in all.
    pub fn mul(&self, p: &Point<F>, n: &UBig) -> Point<F> {
        to_the_end(|control| self.mul_with(p, n, control))
    }

    /// [`mul`](Self::mul), with progress and cancellation.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn mul_with(
        &self,
        p: &Point<F>,
        n: &UBig,
        control: &Control,
    ) -> Result<Point<F>, Cancelled> {
        self.sum_of_multiples(&[(p, n.as_ibig())], control)
    }

    /// `Σ nᵢPᵢ`, for as many doublings as the largest term alone needs.
    ///
    /// # Errors
    /// If it is cancelled.
    #[inline(never)]
    pub fn sum_of_multiples(
        &self,
        terms: &[(&Point<F>, &IBig)],
        control: &Control,
    ) -> Result<Point<F>, Cancelled> {
        let terms: Vec<_> = terms.iter().map(|(p, n)| self.windows(p, n)).collect();
        let length = terms.iter().map(|(digits, _)| digits.len()).max().unwrap_or(0);
        let (stage, law) = (control.stage("multiplying a point", length), self.law());
        let mut sum = law.infinity();
        for place in (0..length).rev() {
            stage.advance(1)?;
            if !self.field().is_zero(&sum.z) {
                sum = law.tangent(&sum).point;
            }
            for (digits, tables) in &terms {
                if let Some(&digit) = digits.get(place).filter(|digit| **digit != 0) {
                    let table = &tables[usize::from(digit < 0)];
                    sum = law.add(&sum, &table[usize::from(digit.unsigned_abs() / 2)]);
                }
            }
        }
        Ok(self.to_affine(sum))
    }

    /// The signed digits of |n|, and the odd multiples of ±P for the positive and the negative ones.
    fn windows(&self, p: &Point<F>, n: &IBig) -> (Vec<i8>, [Vec<Point<F>>; 2]) {
        let (law, (sign, n)) = (self.law(), n.clone().into_parts());
        let width = match n.bit_len() {
            0..=64 => 2,
            65..=200 => 4,
            201..=1000 => 5,
            _ => 6,
        };
        let mut odd_multiples = vec![p.clone()];
        if width > 2 {
            let twice = self.double(p);
            let first = law.add(&law.infinity(), p);
            let all = std::iter::successors(Some(first), |last| Some(law.add(last, &twice)));
            odd_multiples = law.normalize(&all.take(1 << (width - 2)).collect::<Vec<_>>());
        }
        let opposites: Vec<_> = odd_multiples.iter().map(|q| self.neg(q)).collect();
        let tables = match sign {
            Sign::Positive => [odd_multiples, opposites],
            Sign::Negative => [opposites, odd_multiples],
        };
        (signed_digits(&n, width), tables)
    }

    /// `nP` for a one-word n.
    pub fn mul_u64(&self, p: &Point<F>, n: u64) -> Point<F> {
        self.mul(p, &UBig::from(n))
    }

    /// `nP` for an n of either sign.
    pub fn mul_signed(&self, p: &Point<F>, n: &IBig) -> Point<F> {
        let (sign, magnitude) = n.clone().into_parts();
        let product = self.mul(p, &magnitude);
        if sign == Sign::Negative { self.neg(&product) } else { product }
    }

    /// The endless sequence `start`, `start + step`, `start + 2·step`, …
    ///
    /// Blocks of terms share an inversion, so a term costs about seven products.
    pub fn progression(
        &self,
        start: &Point<F>,
        step: &Point<F>,
    ) -> impl Iterator<Item = Point<F>> + use<F> {
        const BLOCK: usize = 256;
        let (curve, mut block, mut stride) = (self.clone(), vec![start.clone()], step.clone());
        let mut position = 0;
        // The stride is always the step times the length of the block.
        std::iter::repeat_with(move || {
            if position == block.len() {
                let shifted = curve.translate(&block, &stride);
                if block.len() < BLOCK {
                    block.extend(shifted);
                    stride = curve.double(&stride);
                } else {
                    (block, position) = (shifted, 0);
                }
            }
            position += 1;
            block[position - 1].clone()
        })
    }

    /// `P + Q` for every P, with one inversion.
    fn translate(&self, points: &[Point<F>], q: &Point<F>) -> Vec<Point<F>> {
        let Some((x2, y2)) = q.coordinates() else { return points.to_vec() };
        let f = self.field();
        let run = |p: &Point<F>| p.x().map_or_else(|| f.zero(), |x1| f.sub(x2, x1));
        let mut inverses: Vec<_> = points.iter().map(run).collect();
        f.batch_invert(&mut inverses);
        let sum = |(p, inverse): (&Point<F>, &F::Elem)| match p.coordinates() {
            Some((x1, y1)) if !f.is_zero(inverse) => {
                self.add_along(x1, y1, x2, &f.mul(&f.sub(y2, y1), inverse))
            }
            _ => self.add(p, q),
        };
        points.iter().zip(&inverses).map(sum).collect()
    }

    /// The sum of `(x1, y1)` and the point at `x2` on the line of this slope through it.
    fn add_along(&self, x1: &F::Elem, y1: &F::Elem, x2: &F::Elem, slope: &F::Elem) -> Point<F> {
        let [a1, a2, ..] = self.coefficients();
        let [a1, a2, x1, y1, x2, slope] = self.variables([a1, a2, x1, y1, x2, slope]);
        let x = slope * (slope + a1) - a2 - x1 - x2;
        let side = self.linear_side(x.value());
        let [side] = self.variables([&side]);
        let y = slope * (x1 - &x) - y1 - side;
        Point::affine(x.into_value(), y.into_value())
    }

    fn to_affine(&self, p: Jacobian<F::Elem>) -> Point<F> {
        self.law().normalize(&[p]).swap_remove(0)
    }

    /// `a₁x + a₃`.
    pub(crate) fn linear_side(&self, x: &F::Elem) -> F::Elem {
        let (f, [a1, _, a3, ..]) = (self.field(), self.coefficients());
        if f.is_zero(a1) { a3.clone() } else { f.add(&f.mul(a1, x), a3) }
    }

    /// `x³ + a₂x² + a₄x + a₆`.
    pub(crate) fn cubic_side(&self, x: &F::Elem) -> F::Elem {
        let ([_, a2, _, a4, a6], [x]) = (self.a(), self.variables([x]));
        (((x + a2) * x + a4) * x + a6).into_value()
    }
}

/// Binary digits of `n`, lowest first, each 0 or odd and below `2^(width − 1)` in size.
fn signed_digits(n: &UBig, width: usize) -> Vec<i8> {
    let mut digits = vec![0; n.bit_len() + 1];
    let (mut position, mut carry) = (0, false);
    while position < digits.len() {
        if n.bit(position) == carry {
            position += 1;
            continue;
        }
        let window: i8 = (0..width).map(|k| i8::from(n.bit(position + k)) << k).sum();
        let value = window + i8::from(carry);
        carry = value >> (width - 1) != 0;
        digits[position] = value - (i8::from(carry) << width);
        position += width;
    }
    digits
}
