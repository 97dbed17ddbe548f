//! What the methods for Weber's f and for other eta quotients share: Algorithm 1 on one supersingular
//! curve over F_p(i), its transport along a tree of r-isogenies, and the interpolation of the rows.

mod rows;
mod start;
mod table;
mod tree;

use ff_ext::is_prime_u64;
use rand_chacha::ChaCha8Rng;

pub(super) use self::{
    rows::Transport,
    start::{Search, Start},
    table::{Interpolation, rows_needed},
    tree::{Basis, Carrier, Tree, cross, image},
};
use crate::{Error, algebra::polynomials::Elem, lift::Source, polynomial::Layout};

/// Starting curves tried for one prime. The first nearly always has distinct rows.
const ATTEMPTS: u32 = 16;

/// An element of F_p(i) in each lane.
pub(super) type Complex<L> = [Elem<L>; 2];

/// What is made of the rows.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    /// The table of the c(a, b).
    Table,
    /// Weber's table, with zeros where the involution would give the entry.
    Half,
    /// For each of these vectors vₖ, the sums Σₖ c(a, b + sk)·vₖ for all a, where b < s.
    Sums(&'a [Vec<u64>]),
}

/// A table that comes by transport.
pub(super) trait Transported: Source {
    /// The table, or the sums for one vector after another, modulo a prime.
    fn transport(
        &self,
        prime: u64,
        rng: &mut ChaCha8Rng,
        goal: Goal<'_>,
    ) -> Result<Vec<u64>, Error>;
}

/// Primes p ≡ −1 modulo `odd_part` and 2^`least_twos`, enough for so many bits.
///
/// Each factor 2 in p + 1 doubles the length of the transforms in F_p(i). There are as many as leave
/// twice the primes needed, about one candidate in 14 being prime.
pub(super) fn primes(
    layout: &Layout,
    odd_part: u64,
    least_twos: u32,
    height_bits: u64,
) -> Box<dyn Iterator<Item = u64>> {
    let room = (1 << 48) / odd_part / (height_bits / 48 + 16) / 32;
    let twos = room.max(1).ilog2().min((layout.degree() - 1).ilog2()).max(least_twos);
    let step = odd_part << twos;
    Box::new((1..(1 << 48) / step).rev().map(move |k| k * step - 1).filter(|&n| is_prime_u64(n)))
}

/// The first table that `attempt` finds, on starting curves more and more steps from the first curve.
pub(super) fn with_distinct_rows(
    tree: &Tree,
    attempt: &mut dyn FnMut(u32) -> Result<Option<Vec<u64>>, Error>,
) -> Result<Vec<u64>, Error> {
    let found = (1..=ATTEMPTS).find_map(|extra| attempt(tree.depth + extra).transpose());
    found.unwrap_or(Err(Error::CheckFailed("no starting curve gives distinct rows")))
}
