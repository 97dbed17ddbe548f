//! The elements of a given norm in the imaginary quadratic order of discriminant −d.
//!
//! The order is Z[ω] with ω² + δω + c = 0, where δ = d mod 2 and c = ⌈d/4⌉. An ideal of norm n is an
//! integer g times (a, ω − r), where n = g²a and r is a root of that polynomial modulo a.

use dashu_int::{
    IBig, UBig,
    ops::{BitTest, SquareRoot, UnsignedAbs},
};
use ff_ext::{Arithmetic, Field, Gf, Prime, Ring, Zmod, control::Control};

use crate::Error;

/// So many ideals of one norm are tried at most. There are no more than the norm has divisors.
const MOST_IDEALS: usize = 1024;

/// The element (x + y√−d)/2, up to sign and conjugation.
pub(super) struct Integer {
    pub(super) x: UBig,
    pub(super) y: UBig,
}

impl Integer {
    /// The norms of 1 − uα for all units u, ascending, where α is this element and has this `norm`.
    /// They are the orders of the twists if α is Frobenius, and the sizes of the fields if it is 1
    /// less Frobenius.
    pub(super) fn neighbouring_norms(&self, d: &UBig, norm: &UBig) -> Vec<UBig> {
        let (x, y) = (self.x.as_ibig(), self.y.as_ibig());
        let traces = match u8::try_from(d) {
            Ok(3) => vec![x.clone(), (x + y * 3u8) / 2u8, (x - y * 3u8) / 2u8],
            Ok(4) => vec![x.clone(), y * 2u8],
            _ => vec![x.clone()],
        };
        let middle = IBig::from(norm + 1u8);
        let both_signs = traces.iter().flat_map(|trace| [&middle - trace, &middle + trace]);
        let mut norms: Vec<_> = both_signs.map(UnsignedAbs::unsigned_abs).collect();
        norms.sort();
        norms
    }
}

/// How a prime decomposes: the Kronecker symbol of −d.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Splitting {
    Split,
    Inert,
    Ramified,
}

impl Splitting {
    /// For the characteristic of this prime field.
    pub(super) fn of(d: &UBig, field: &Gf) -> Self {
        let residue = field.neg(&field.reduce(d.as_ibig()));
        if field.is_zero(&residue) {
            return Self::Ramified;
        }
        let is_odd = field.characteristic().bit(0);
        let splits = if is_odd { field.is_square(&residue) } else { d % 8u8 == 7 };
        if splits { Self::Split } else { Self::Inert }
    }
}

/// The equation x² + dy² = 4n for one n and any d.
pub(super) struct NormEquation {
    n: UBig,
    parts: Vec<PrimePower>,
}

/// The part ℓᵉ of n.
struct PrimePower {
    field: Gf,
    exponent: usize,
    ring: Zmod,
    /// 1 modulo this part, and 0 modulo the others.
    idempotent: UBig,
}

/// An ideal of norm ℓᵉ.
struct LocalIdeal {
    /// The exponent of ℓ in g.
    content: usize,
    /// The share of r in the Chinese remainder theorem.
    root: UBig,
}

impl NormEquation {
    pub(super) fn new(n: &UBig, factors: &[(UBig, usize)]) -> Result<Self, Error> {
        let part = |(prime, exponent): &(UBig, usize)| -> Result<_, Error> {
            let ring = Zmod::new(prime.pow(*exponent))?;
            let others = n / ring.characteristic();
            let inverse = ring.inverse(&ring.reduce(others.as_ibig()));
            let idempotent = others * ring.index(&inverse.expect("the parts are coprime"));
            let field = Gf::prime(&Prime::new(prime.clone())?);
            Ok(PrimePower { field, exponent: *exponent, ring, idempotent })
        };
        Ok(Self { n: n.clone(), parts: factors.iter().map(part).collect::<Result<_, _>>()? })
    }

    /// A generator of each principal ideal of norm n, which must be prime to the conductor.
    pub(super) fn solutions(&self, d: &UBig, control: &Control) -> Result<Vec<Integer>, Error> {
        let parts = self.parts.iter().map(|part| (part, Splitting::of(d, &part.field)));
        let parts: Vec<_> = parts.collect();
        if parts.iter().any(|(part, kind)| *kind == Splitting::Inert && part.exponent % 2 == 1) {
            return Ok(Vec::new());
        }
        let choices: Vec<_> = parts.iter().map(|(part, kind)| part.ideals(d, *kind)).collect();
        let count = choices.iter().fold(1, |count, ideals| MOST_IDEALS.min(count * ideals.len()));
        let mut solutions = Vec::new();
        for mut index in 0..count {
            control.check()?;
            let (mut g, mut r) = (UBig::ONE, UBig::ZERO);
            for (part, ideals) in self.parts.iter().zip(&choices) {
                let ideal = &ideals[index % ideals.len()];
                index /= ideals.len();
                g *= part.field.characteristic().pow(ideal.content);
                r += &ideal.root;
            }
            if let Some(Integer { x, y }) = generator(d, &(&self.n / g.sqr()), r) {
                solutions.push(Integer { x: x * &g, y: y * g });
            }
        }
        Ok(solutions)
    }
}

impl PrimePower {
    /// The ideals of norm ℓᵉ, where e is even if ℓ is inert.
    fn ideals(&self, d: &UBig, splitting: Splitting) -> Vec<LocalIdeal> {
        let (field, ring, e) = (&self.field, &self.ring, self.exponent);
        if splitting == Splitting::Inert {
            return vec![LocalIdeal { content: e / 2, root: UBig::ZERO }];
        }
        let (delta, c) = (i64::from(d.bit(0)), IBig::from((d + 3u8) >> 2));
        let root = field.solve_quadratic(&field.int(delta), &field.neg(&field.reduce(&c)));
        let root = field.index(&root.expect("the prime is not inert"));
        if splitting == Splitting::Ramified {
            return vec![LocalIdeal { content: e / 2, root: root * &self.idempotent }];
        }
        // Newton's iteration takes the root from ℓ to ℓᵉ.
        let (mut root, delta, c) = (ring.from_index(&root), ring.int(delta), ring.reduce(&c));
        for _ in 0..e.next_power_of_two().ilog2() {
            let shifted = ring.add(&root, &delta);
            let (value, slope) =
                (ring.add(&ring.mul(&shifted, &root), &c), ring.add(&shifted, &root));
            root = ring.sub(&root, &ring.div(&value, &slope).expect("the root is simple"));
        }
        let conjugate = ring.neg(&ring.add(&root, &delta));
        let roots = [root, conjugate].map(|root| ring.index(&root) * &self.idempotent);
        // The i-th power of one prime above ℓ, times the (e − i)-th of the other.
        let ideal = |i: usize| {
            let root = roots[usize::from(2 * i > e)].clone();
            LocalIdeal { content: i.min(e - i), root }
        };
        (0..=e).map(ideal).collect()
    }
}

/// A generator of the ideal (a, ω − r) if it is principal, by Cornacchia's algorithm.
fn generator(d: &UBig, a: &UBig, r: UBig) -> Option<Integer> {
    let (mut x, mut previous, norm) = (a * 2u8, r * 2u8 + d % 2u8, a * 4u8);
    let bound = norm.sqrt();
    while x > bound {
        (x, previous) = (previous % &x, x);
    }
    let rest = norm - x.sqr();
    let y = (&rest / d).sqrt();
    (y.sqr() * d == rest).then_some(Integer { x, y })
}
