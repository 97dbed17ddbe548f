//! Steps 1(b) to 1(d) for a supersingular curve over F_p² on which Frobenius is −p.
//!
//! Over the extension of degree n Frobenius is the integer π = (−p)ⁿ. The group is (Z/(π − 1))² and
//! that of the quadratic twist is (Z/(π + 1))², so if π ≡ ±1 mod ℓ one of them holds `E[ℓ]`.

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, DivRem, UnsignedAbs},
};
use ec_weierstrass::{Curve, Point};
use ff_ext::{
    Arithmetic, Element, Extension, ExtensionElem, ExtensionField, Field, Ring,
    control::{Cancelled, Control},
};
use rand_core::Rng;

use crate::{
    Error, Independence,
    basis::{find_basis, split_order},
};

/// The curve or its twist, whichever has its ℓ-torsion rational over the extension.
pub(crate) struct Host<F: Field> {
    curve: Curve<Extension<F>>,
    level: u64,
    /// The group is (Z/exponent)².
    exponent: UBig,
    /// The host's x-coordinates are those of the original curve times this.
    stretch: ExtensionElem<F::Elem>,
}

/// The cofactor as `m·Σ aᵢpⁱ + Σ bᵢpⁱ`. Its digits in base p are ⌊rp/ℓᵏ⌋ for various r < ℓᵏ, so with
/// m = ⌊p/ℓᵏ⌋ the aᵢ and bᵢ are about as small as ℓᵏ.
struct Expansion<F: Field> {
    m: UBig,
    /// `[aᵢ, bᵢ]`, lowest first.
    digits: Vec<[usize; 2]>,
    largest: usize,
    /// Multiplication by p is `(x, y) ↦ (x^(p²)·factors[0], y^(p²)·factors[1])`.
    factors: [ExtensionElem<F::Elem>; 2],
}

impl<F: Field> Host<F> {
    pub(crate) fn new<G: Rng + ?Sized>(
        curve: &Curve<F>,
        f: &Extension<F>,
        level: u64,
        rng: &mut G,
    ) -> Result<Self, Error> {
        let frobenius = (-f.characteristic().as_ibig()).pow(f.relative_degree());
        let (curve, exponent) = (curve.base_change(f), (&frobenius - IBig::ONE).unsigned_abs());
        if &exponent % level == 0 {
            return Ok(Self { curve, level, exponent, stretch: f.one() });
        }
        let exponent = (frobenius + IBig::ONE).unsigned_abs();
        if f.is_zero(&f.int(2)) {
            return Ok(Self { curve: curve.quadratic_twist(), level, exponent, stretch: f.one() });
        }
        // A non-square with few terms keeps products by the coefficients cheap.
        let mut draws = (0..256).map(|attempt| {
            let terms: Vec<_> = (0..2 + attempt / 16).map(|_| f.base().random(rng)).collect();
            f.from_coefficients(&terms)
        });
        let d =
            draws.find(|d| !f.is_square(d)).ok_or(ff_ext::Error::SearchFailed("a non-square"))?;
        let [b2, b4, b6, _] = curve.b_invariants();
        let [b2, b4, b6, d] = Element::borrowed(f, [b2, b4, b6, &d]);
        let dd = d.square();
        let [a2, a4, a6, stretch] =
            [b2 * d, 8 * b4 * &dd, 16 * b6 * dd * d, 4 * d].map(Element::into_value);
        let curve = Curve::new(f.clone(), [f.zero(), a2, f.zero(), a4, a6])?;
        Ok(Self { curve, level, exponent, stretch })
    }

    /// x(P), x(Q) and x(P − Q) on the original curve, for a random basis P, Q of the ℓ-torsion.
    pub(crate) fn x_basis<G: Rng + ?Sized>(
        &self,
        test: Independence,
        rng: &mut G,
        control: &Control,
    ) -> Result<[ExtensionElem<F::Elem>; 3], Error> {
        let (curve, f) = (&self.curve, self.curve.field());
        let (cofactor, valuation) = split_order(&self.exponent, self.level);
        let expansion = self.expand(&cofactor);
        let mut draw = || match &expansion {
            Some(expansion) => self.multiply(&self.random_point(rng, control)?, expansion, control),
            None => curve.mul_with(&curve.random_point_with(rng, control)?, &cofactor, control),
        };
        let [p, q] = find_basis(curve, (self.level, 1), 2 * valuation, test, &mut draw, control)?
            .expect("the group is not cyclic");
        let scale = f.inverse(&self.stretch).expect("a non-square is not 0");
        let abscissa = |point: &Point<_>| f.mul(point.x().expect("it has order ℓ"), &scale);
        Ok([&p, &q, &curve.sub(&p, &q)].map(abscissa))
    }

    /// The expansion, where it is cheaper than doubling and adding; never for p = 2.
    fn expand(&self, cofactor: &UBig) -> Option<Expansion<F>> {
        let f = self.curve.field();
        let p = f.characteristic();
        let m = Some(p / (&self.exponent / cofactor)).filter(|m| !m.is_zero())?;
        let (mut digits, mut rest) = (Vec::new(), cofactor.clone());
        while !rest.is_zero() {
            let (a, b) = (&rest % p).div_rem(&m);
            digits.push([a.try_into().ok()?, b.try_into().ok()?]);
            rest /= p;
        }
        let largest: usize = *digits.as_flattened().iter().max()?;
        // In units of a doubling: an entry of the table costs 1, and a digit about 10.
        if largest.saturating_add(10 * digits.len() + 2 * p.bit_len()) > cofactor.bit_len() {
            return None;
        }
        let u = f.inverse(&f.pow(&self.stretch, &(f.base().order() >> 1)))?;
        let square = f.square(&u);
        let cube = f.mul(&square, &u);
        Some(Expansion { m, digits, largest, factors: [square, f.neg(&cube)] })
    }

    /// The cofactor times `point`, by Horner's rule with Frobenius in place of multiplication by p.
    fn multiply(
        &self,
        point: &Point<Extension<F>>,
        by: &Expansion<F>,
        control: &Control,
    ) -> Result<Point<Extension<F>>, Cancelled> {
        let stage = control.stage("multiplying a point", 2 * by.digits.len());
        let (curve, f) = (&self.curve, self.curve.field());
        let table: Vec<_> =
            curve.progression(&Point::infinity(), point).take(by.largest + 1).collect();
        let times_p = |point: Point<Extension<F>>| {
            let Some((x, y)) = point.coordinates() else { return point };
            let [x, y] = [(x, 0), (y, 1)].map(|(c, k)| f.mul(&f.frobenius(c, 2), &by.factors[k]));
            curve.point(x, y).expect("Frobenius is an endomorphism")
        };
        let [high, low] = [0, 1].map(|k| {
            let step = |sum, digit: &[usize; 2]| {
                stage.advance(1).map(|()| curve.add(&times_p(sum), &table[digit[k]]))
            };
            by.digits.iter().rev().try_fold(Point::infinity(), step)
        });
        Ok(curve.add(&curve.mul_with(&high?, &by.m, &control.silent())?, &low?))
    }

    /// A random point in odd characteristic, where a₁ = a₃ = 0, with no long exponentiation.
    ///
    /// If y² = s and q = p², then λ = s^((q − 1)/2) is y^q/y. So η = 1 + λ + λ^(1+q) + … is Tr(y)/y,
    /// and Tr y is a square root of sη² in F_q.
    fn random_point<G: Rng + ?Sized>(
        &self,
        rng: &mut G,
        control: &Control,
    ) -> Result<Point<Extension<F>>, Cancelled> {
        let (f, [_, a2, _, a4, a6]) = (self.curve.field(), self.curve.coefficients());
        loop {
            let x = f.random(rng);
            let s = {
                let [x, a2, a4, a6] = Element::borrowed(f, [&x, a2, a4, a6]);
                (((x + a2) * x + a4) * x + a6).into_value()
            };
            if !f.is_square(&s) {
                continue;
            }
            let stage = control.stage("square root", f.relative_degree() - 1);
            let (lambda, mut eta) = (f.pow(&s, &(f.base().order() >> 1)), f.one());
            for _ in 1..f.relative_degree() {
                eta = f.add(&f.one(), &f.mul(&lambda, &f.frobenius(&eta, 2)));
                stage.advance(1)?;
            }
            let lift = || {
                let trace = f.base().sqrt(&f.descend(&f.mul(&s, &f.square(&eta)))?)?;
                self.curve.point(x, f.scale(&f.inverse(&eta)?, &trace)).ok()
            };
            if let Some(point) = lift() {
                return Ok(point);
            }
        }
    }
}
