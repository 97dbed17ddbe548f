//! Weber's polynomial modulo primes p ≡ −1 mod 8·ℓ·rᵏ, by transport along a tree of r-isogenies.

mod rows;
mod start;
mod table;
mod tree;
mod velu;

use ff_ext::{
    Fp64, is_prime_u64,
    simd::{self, Gaussian, Kernel, Lanes},
};
use rand_chacha::ChaCha8Rng;

use self::{
    rows::Transport,
    start::Start,
    table::{Interpolation, rows_needed},
    tree::Tree,
    velu::Strides,
};
use crate::{Error, algebra::polynomials::Elem, lift::Source, polynomial::Layout};

/// Starting curves tried for one prime. The first nearly always has distinct rows.
const ATTEMPTS: u32 = 16;

/// Below this level, a test measures the height of each polynomial.
pub(super) const MEASURED_LEVELS: u64 = 300;

/// The most by which a measured height exceeds the guess, at level 167.
const MEASURED_EXCESS_BITS: u64 = 5;

/// An element of F_p(i) in each lane.
type Complex<L> = [Elem<L>; 2];

pub(super) struct Weber {
    layout: Layout,
    tree: Tree,
    steps: Strides,
    height_is_known: bool,
}

impl Weber {
    pub(super) fn new(layout: &Layout) -> Self {
        let tree = Tree::new(layout.level(), rows_needed(layout));
        Self {
            layout: layout.clone(),
            tree,
            steps: Strides::new(layout.level() as usize),
            height_is_known: false,
        }
    }

    /// Does without the evidence of two further primes where the height has been measured. At those
    /// levels they are up to two thirds of the work.
    pub(super) fn with_known_height(self) -> Self {
        Self { height_is_known: self.layout.level() < MEASURED_LEVELS, ..self }
    }
}

impl Source for Weber {
    fn len(&self) -> usize {
        self.layout.len()
    }

    fn height_bits(&self) -> u64 {
        self.layout.expected_height_bits()
            + if self.height_is_known { MEASURED_EXCESS_BITS } else { 0 }
    }

    fn height_is_proven(&self) -> bool {
        self.height_is_known
    }

    /// Each factor 2 in p + 1 doubles the length of the transforms in F_p(i). There are as many as
    /// leave twice the primes needed, about one candidate in 14 being prime.
    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        let odd_part = self.layout.level() * self.tree.torsion();
        let room = (1 << 48) / odd_part / (self.height_bits() / 48 + 16) / 32;
        let twos = room.max(1).ilog2().min((self.layout.degree() - 1).ilog2()).max(3);
        let step = odd_part << twos;
        Box::new(
            (1..(1 << 48) / step).rev().map(move |k| k * step - 1).filter(|&n| is_prime_u64(n)),
        )
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        let field = Fp64::new(prime)?;
        for attempt in 1..=ATTEMPTS {
            let start = Start::new(
                &field,
                self.layout.level(),
                &self.tree,
                self.tree.depth + attempt,
                rng,
            )?;
            if let Some(table) =
                simd::run(prime, WeberKernel { source: self, field: &field, start })?
            {
                return Ok(table);
            }
        }
        Err(Error::CheckFailed("no starting curve gives distinct rows"))
    }
}

struct WeberKernel<'a> {
    source: &'a Weber,
    field: &'a Fp64,
    start: Start,
}

impl Kernel for WeberKernel<'_> {
    type Output = Option<Vec<u64>>;
    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let (ring, &Weber { ref layout, tree, steps, .. }) = (Gaussian::new(lanes)?, self.source);
        let transport = Transport { ring, level: layout.level(), tree, steps, start: &self.start };
        let interpolation = Interpolation::new(ring, layout, &transport.values())?;
        Some(interpolation.table(self.field, transport.rows()))
    }
}
