//! The primes of the CRT method, and the field of one.

use std::iter;

use ff_ext::{Arithmetic, Fp64, Poly, PolyRing, Residue64, Ring, is_prime_u64};

use crate::Error;

/// Smaller primes would let a wrong root of unity pass for the right one too often.
const LEAST_PRIME: u64 = 1 << 22;

/// The lanes take no larger prime.
pub(super) const PRIME_BITS: u32 = 50;

/// Whether the search for a curve can use a cubic character.
pub(super) fn has_cubes(size: u64, prime: u64) -> bool {
    !size.is_multiple_of(3) && prime % 3 == 1
}

/// The primes u² + |D|, those first at which a curve is found soonest.
///
/// Frobenius is ±u + √D there, and generates the order of index 2 in that of D. So a curve with CM by D has all
/// its points of order 2, and lies on the floor of every other volcano.
pub(super) fn primes(size: u64) -> impl Iterator<Item = u64> + Clone {
    let first = LEAST_PRIME.saturating_sub(size).isqrt() + 1;
    let stream = |cubic: bool| {
        let all = (first..).map(move |u| u * u + size).take_while(|p| p >> PRIME_BITS == 0);
        let possible = all.take(if cubic && size % 3 != 1 { 0 } else { usize::MAX });
        possible.filter(move |&p| p % 2 == 1 && has_cubes(size, p) == cubic).peekable()
    };
    let (mut quick, mut slow) = (stream(true), stream(false));
    let next = move || {
        quick.next_if(|&p| slow.peek().is_none_or(|&other| p <= 3 * other)).or_else(|| slow.next())
    };
    iter::from_fn(next).filter(|&p| is_prime_u64(p))
}

/// F_p for one of those primes. Its elements travel as plain words.
pub(super) struct Site {
    pub(super) field: Fp64,
    pub(super) polys: PolyRing<Fp64>,
    /// The powers of a generator of the 24th roots of unity that the field has.
    pub(super) unity: Vec<Residue64>,
}

impl Site {
    pub(super) fn new(prime: u64) -> Result<Self, Error> {
        let field = Fp64::new(prime)?;
        let count = [24, 12, 8, 6, 4].into_iter().find(|n| prime % n == 1).unwrap_or(2);
        let powers = |n| {
            let root = field.pow_u64(&field.int(n), (prime - 1) / count);
            let next = |power: &Residue64| {
                Some(field.mul(power, &root)).filter(|next| !field.is_one(next))
            };
            iter::successors(Some(field.one()), next).collect::<Vec<_>>()
        };
        let unity =
            (2..).map(powers).find(|all| all.len() as u64 == count).expect("F_p* is cyclic");
        Ok(Self { polys: PolyRing::new(field.clone()), field, unity })
    }

    pub(super) fn prime(&self) -> u64 {
        self.field.modulus()
    }

    /// The roots, as often as they occur, less one copy of `previous`.
    pub(super) fn roots(
        &self,
        poly: &Poly<Fp64>,
        previous: Option<&Residue64>,
    ) -> Result<Vec<Residue64>, Error> {
        let roots = self.polys.roots(poly)?.into_iter();
        let left = |(root, count): (_, usize)| {
            iter::repeat_n(root, count - usize::from(previous == Some(&root)))
        };
        Ok(roots.flat_map(left).collect())
    }
}
