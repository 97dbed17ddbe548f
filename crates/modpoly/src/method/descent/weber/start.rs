//! The curve from which one prime's work starts, and its torsion.
//!
//! It is defined over F_p, as is its value of f. So each basis is a point of the curve and a point
//! of its twist, both with x in F_p, and conjugation pairs off the ℓ + 1 neighbours.

use ec_weierstrass::montgomery::{Curve, XPoint};
use ff_ext::{Arithmetic, Fp64, Residue64, Ring};
use rand_chacha::ChaCha8Rng;

use super::tree::{Domain, Tree, Vertex, multiple};
use crate::Error;

/// Draws for one point; each succeeds with probability 2/5 or more.
const DRAWS: usize = 500;

/// x(P), x(Q) and x(P − Q), each as a real and an imaginary part.
pub(super) type AffineBasis = [[u64; 2]; 3];

/// The curve y² = x³ + Ax² + x, for p ≡ 7 mod 8.
pub(super) struct Start {
    pub(super) a: u64,
    pub(super) f: u64,
    pub(super) level_basis: AffineBasis,
    pub(super) tree_basis: AffineBasis,
}

impl Start {
    /// The curve `steps` rational isogenies away from A = 0, whose automorphisms would make rows
    /// coincide.
    pub(super) fn new(
        field: &Fp64,
        level: u64,
        tree: &Tree,
        steps: u32,
        rng: &mut ChaCha8Rng,
    ) -> Result<Self, Error> {
        let mut search = Search { field, a: field.zero(), rng };
        let mut f = search.sqrt(&search.sqrt(&field.int(2)));
        let degree = tree.degree as u64;
        for _ in 0..steps {
            let generator = XPoint { x: search.point(degree, degree, false)?, z: field.one() };
            let vertex = Vertex { curve: search.curve(), value: [f, field.one()] };
            let next =
                Domain::new(field, &vertex, tree.degree).quotient(field, &generator, &mut [], true);
            let quarter = search.divide(&next.curve.a24, &next.curve.c24)?;
            search.a = field.sub(&field.mul(&quarter, &field.int(4)), &field.int(2));
            f = search.divide(&next.value[0], &next.value[1])?;
        }
        Ok(Self {
            a: field.value(&search.a),
            f: field.value(&f),
            level_basis: search.basis(level, level)?,
            tree_basis: search.basis(degree, tree.torsion())?,
        })
    }
}

struct Search<'a> {
    field: &'a Fp64,
    a: Residue64,
    rng: &'a mut ChaCha8Rng,
}

impl Search<'_> {
    fn curve(&self) -> Curve<Residue64> {
        Curve { a24: self.field.add(&self.a, &self.field.int(2)), c24: self.field.int(4) }
    }

    /// The square root of a square that is itself a square.
    fn sqrt(&self, square: &Residue64) -> Residue64 {
        self.field.pow_u64(square, (self.field.modulus() + 1) / 4)
    }

    fn divide(&self, a: &Residue64, b: &Residue64) -> Result<Residue64, Error> {
        self.field.div(a, b).ok_or(Error::CheckFailed("a degenerate isogeny in the transport"))
    }

    fn y_squared(&self, x: &Residue64) -> Residue64 {
        let field = self.field;
        field.mul(x, &field.add(&field.mul(x, &field.add(x, &self.a)), &field.one()))
    }

    /// The x of a point whose order is the power `order` of `prime`, on the curve or its twist.
    fn point(&mut self, prime: u64, order: u64, on_twist: bool) -> Result<Residue64, Error> {
        let (field, curve) = (self.field, self.curve());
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
                (field.modulus() + 1) / order,
            );
            if !field.is_zero(&point.z)
                && !field.is_zero(&multiple(field, &curve, &point, order / prime).z)
            {
                return self.divide(&point.x, &point.z);
            }
        }
        Err(Error::CheckFailed("no torsion point on the starting curve"))
    }

    /// The chord through (x₁, y₁) and (x₂, i·y₂) gives the difference.
    fn basis(&mut self, prime: u64, order: u64) -> Result<AffineBasis, Error> {
        let field = self.field;
        let (first, second) = (self.point(prime, order, false)?, self.point(prime, order, true)?);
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
