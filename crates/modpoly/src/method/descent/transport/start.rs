//! The curve from which one prime's work starts, and its torsion.
//!
//! It is defined over F_p, as is its value of the function. So each basis is a point of the curve and a point
//! of its twist, both with x in F_p, and conjugation pairs off the ℓ + 1 neighbours.

use ec_weierstrass::montgomery::{Curve, XPoint};
use ff_ext::{Arithmetic, Fp64, Residue64, Ring};
use rand_chacha::ChaCha8Rng;

use super::tree::{Carrier, Tree, multiple};
use crate::{Error, polynomial::prime_divisors};

/// Draws for one point; each succeeds with probability 1/6 or more.
const DRAWS: usize = 500;

/// x(P), x(Q) and x(P − Q), each as a real and an imaginary part.
pub(in crate::method::descent) type AffineBasis = [[u64; 2]; 3];

/// The curve y² = x³ + Ax² + x, for p ≡ 7 mod 8.
pub(in crate::method::descent) struct Start {
    pub(in crate::method::descent) a: u64,
    pub(in crate::method::descent) value: u64,
    pub(in crate::method::descent) level_basis: AffineBasis,
    pub(in crate::method::descent) tree_basis: AffineBasis,
}

/// A curve y² = x³ + Ax² + x on the way to the [`Start`].
pub(in crate::method::descent) struct Search<'a> {
    pub(in crate::method::descent) field: &'a Fp64,
    pub(in crate::method::descent) a: Residue64,
    pub(in crate::method::descent) rng: &'a mut ChaCha8Rng,
}

impl Search<'_> {
    /// Takes `steps` rational isogenies of the tree's degree, away from automorphisms that would make
    /// rows coincide. Returns what becomes of the `value` that a `vertex` carries.
    pub(in crate::method::descent) fn walk<V: Carrier<Fp64>>(
        &mut self,
        tree: &Tree,
        steps: u32,
        mut value: Residue64,
        vertex: impl Fn(Curve<Residue64>, [Residue64; 2]) -> V,
    ) -> Result<Residue64, Error> {
        let field = self.field;
        for _ in 0..steps {
            let generator = XPoint { x: self.point(tree.degree as u64, false)?, z: field.one() };
            let domain = vertex(self.curve(), [value, field.one()]).domain(field, tree.degree);
            let next = V::quotient(&domain, field, &generator, &mut [], true);
            let quarter = self.divide(&next.curve().a24, &next.curve().c24)?;
            self.a = field.sub(&field.mul(&quarter, &field.int(4)), &field.int(2));
            value = self.divide(&next.value()[0], &next.value()[1])?;
        }
        Ok(value)
    }

    /// Starts from this curve, on which the function has this `value`.
    pub(in crate::method::descent) fn start(
        mut self,
        level: u64,
        tree: &Tree,
        value: Residue64,
    ) -> Result<Start, Error> {
        Ok(Start {
            a: self.field.value(&self.a),
            value: self.field.value(&value),
            level_basis: self.basis(level)?,
            tree_basis: self.basis(tree.torsion())?,
        })
    }

    fn curve(&self) -> Curve<Residue64> {
        Curve { a24: self.field.add(&self.a, &self.field.int(2)), c24: self.field.int(4) }
    }

    /// The square root of a square that is itself a square.
    pub(in crate::method::descent) fn sqrt(&self, square: &Residue64) -> Residue64 {
        self.field.pow_u64(square, (self.field.modulus() + 1) / 4)
    }

    fn divide(&self, a: &Residue64, b: &Residue64) -> Result<Residue64, Error> {
        self.field.div(a, b).ok_or(Error::CheckFailed("a degenerate isogeny in the transport"))
    }

    fn y_squared(&self, x: &Residue64) -> Residue64 {
        let field = self.field;
        field.mul(x, &field.add(&field.mul(x, &field.add(x, &self.a)), &field.one()))
    }

    /// The x of a point of this order, on the curve or its twist. An even order needs a curve with
    /// three rational points of order 2.
    pub(in crate::method::descent) fn point(
        &mut self,
        order: u64,
        on_twist: bool,
    ) -> Result<Residue64, Error> {
        let (field, curve, primes) = (self.field, self.curve(), prime_divisors(order));
        for _ in 0..DRAWS {
            let x = field.random(self.rng);
            let y_squared = self.y_squared(&x);
            if field.is_zero(&y_squared)
                || (field.square(&self.sqrt(&y_squared)) == y_squared) == on_twist
            {
                continue;
            }
            let point = multiple(
                field,
                &curve,
                &XPoint { x, z: field.one() },
                (field.modulus() + 1) / (order * (2 - order % 2)),
            );
            let survives =
                |prime: &u64| !field.is_zero(&multiple(field, &curve, &point, order / prime).z);
            if !field.is_zero(&point.z) && primes.iter().all(survives) {
                return self.divide(&point.x, &point.z);
            }
        }
        Err(Error::CheckFailed("no torsion point on the starting curve"))
    }

    /// The chord through (x₁, y₁) and (x₂, i·y₂) gives the difference.
    fn basis(&mut self, order: u64) -> Result<AffineBasis, Error> {
        let field = self.field;
        let (first, second) = (self.point(order, false)?, self.point(order, true)?);
        let squares = [self.y_squared(&first), self.y_squared(&second)];
        let scale = self.divide(&field.one(), &field.square(&field.sub(&first, &second)))?;
        let slope_squared = field.mul(&field.add(&squares[0], &squares[1]), &scale);
        let real = field.sub(&slope_squared, &field.add(&self.a, &field.add(&first, &second)));
        let root = self.sqrt(&field.neg(&field.mul(&squares[0], &squares[1])));
        let imaginary = field.mul(&field.double(&root), &scale);
        let points = [[first, field.zero()], [second, field.zero()], [real, imaginary]];
        Ok(points.map(|x| x.map(|part| field.value(&part))))
    }
}
