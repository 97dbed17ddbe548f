//! Weber's polynomial modulo primes p ≡ −1 mod 8·ℓ·rᵏ, by transport along a tree of r-isogenies.

mod factors;
mod half;
mod velu;
mod vertex;

use ff_ext::{
    Arithmetic, Fp64,
    simd::{self, Gaussian, Kernel, Lanes},
};
use rand_chacha::ChaCha8Rng;

pub(super) use self::half::Half;
use self::{
    velu::{Strides, Velu},
    vertex::Vertex,
};
use super::transport::{
    self, Goal, Interpolation, Search, Start, Transport, Transported, Tree, rows_needed,
};
use crate::{Error, lift::Source, polynomial::Layout};

/// Below this level, a test measures the height of each polynomial.
pub(super) const MEASURED_LEVELS: u64 = 300;

/// The most by which a measured height exceeds the guess, at level 167.
const MEASURED_EXCESS_BITS: u64 = 5;

/// The curve so many `steps` from A = 0, where f = 2^(1/4), with its value of f.
pub(super) fn start(
    field: &Fp64,
    level: u64,
    tree: &Tree,
    steps: u32,
    rng: &mut ChaCha8Rng,
) -> Result<Start, Error> {
    let mut search = Search { field, a: field.zero(), rng };
    let first = search.sqrt(&search.sqrt(&field.int(2)));
    let value = search.walk(tree, steps, first, |curve, value| Vertex { curve, value })?;
    search.start(level, tree, value)
}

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

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        let odd_part = self.layout.level() * self.tree.torsion();
        transport::primes(&self.layout, odd_part, 3, self.height_bits())
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        self.transport(prime, rng, Goal::Table)
    }
}

impl Transported for Weber {
    fn transport(
        &self,
        prime: u64,
        rng: &mut ChaCha8Rng,
        goal: Goal<'_>,
    ) -> Result<Vec<u64>, Error> {
        let field = &Fp64::new(prime)?;
        transport::with_distinct_rows(&self.tree, &mut |steps| {
            let start = start(field, self.layout.level(), &self.tree, steps, rng)?;
            Ok(simd::run(prime, WeberKernel { source: self, field, start, goal })?)
        })
    }
}

struct WeberKernel<'a> {
    source: &'a Weber,
    field: &'a Fp64,
    goal: Goal<'a>,
    start: Start,
}

impl Kernel for WeberKernel<'_> {
    type Output = Option<Vec<u64>>;
    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let (ring, &Weber { ref layout, tree, steps, .. }) = (Gaussian::new(lanes)?, self.source);
        let transport = Transport { ring, level: layout.level(), tree, start: &self.start };
        let (curve, value) = transport.root();
        let interpolation =
            Interpolation::new(ring, layout, &transport.values(&Vertex { curve, value }))?;
        let basis = self.start.tree_basis.map(|x| transport.splat(x));
        let a = transport.splat([self.start.a, 0]);
        let velu = Velu::new(ring, layout.level(), steps, a, value[0], basis);
        Some(interpolation.reach(
            self.goal,
            self.field,
            transport.rows(|generator| velu.quotient(generator)),
        ))
    }
}
