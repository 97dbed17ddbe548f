//! The polynomial of an eta quotient modulo primes p ≡ −1 mod 24·N·ℓ·rᵏ, by transport along a tree of
//! r-isogenies. The function is one of a curve with marked points, which travel with it.

mod start;
mod vertex;

use ec_weierstrass::montgomery::XPoint;
use ff_ext::{
    Arithmetic, Fp64,
    simd::{self, Gaussian, Kernel, Lanes},
};
use rand_chacha::ChaCha8Rng;

use self::{start::Exponents, vertex::Marked};
use super::{
    transport::{
        self, Carrier, Goal, Interpolation, Search, Start, Transport, Transported, Tree,
        rows_needed,
    },
    weber,
};
use crate::{Error, lift::Source, polynomial::Layout};

pub(super) struct EtaQuotient {
    layout: Layout,
    tree: Tree,
    /// A power of Weber's f has none. Its marks are the points of order 4 at x = ±1.
    exponents: Option<Exponents>,
}

/// The start, with the x of its marks and their exponent.
type MarkedStart = (Start, [Vec<u64>; 2], u64);

impl EtaQuotient {
    pub(super) fn new(layout: &Layout) -> Self {
        let exponents = Exponents::of(layout.invariant());
        let order = exponents.as_ref().map_or(1, |exponents| exponents.order);
        let tree = Tree::new(layout.level() * order, rows_needed(layout));
        Self { layout: layout.clone(), tree, exponents }
    }

    fn start(&self, field: &Fp64, steps: u32, rng: &mut ChaCha8Rng) -> Result<MarkedStart, Error> {
        let (level, tree) = (self.layout.level(), &self.tree);
        let Some(exponents) = &self.exponents else {
            let mut start = weber::start(field, level, tree, steps, rng)?;
            let power = 24 / self.layout.sparsity() as u64;
            start.value = field.value(&field.pow_u64(&field.element(start.value), power));
            return Ok((start, [vec![1, field.modulus() - 1], Vec::new()], power));
        };
        // A = 6 has three rational points of order 2, and isogenies of odd degree keep them.
        let mut search = Search { field, a: field.int(6), rng };
        let unmarked =
            |curve, value| Marked { curve, value, marks: Default::default(), exponent: 1 };
        search.walk(tree, steps, field.one(), unmarked)?;
        let (value, marks) = exponents.draw(&mut search)?;
        Ok((search.start(level, tree, value)?, marks, exponents.common))
    }
}

impl Source for EtaQuotient {
    fn len(&self) -> usize {
        self.layout.len()
    }

    fn height_bits(&self) -> u64 {
        self.layout.expected_height_bits()
    }

    fn height_is_proven(&self) -> bool {
        false
    }

    fn primes(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        let marked =
            self.exponents.as_ref().map_or(1, |e| 3 * (e.order >> e.order.trailing_zeros()));
        let odd_part = self.layout.level() * self.tree.torsion() * marked;
        transport::primes(&self.layout, odd_part, 5, self.height_bits())
    }

    fn residues(&self, prime: u64, rng: &mut ChaCha8Rng) -> Result<Vec<u64>, Error> {
        self.transport(prime, rng, Goal::Table)
    }
}

impl Transported for EtaQuotient {
    fn transport(
        &self,
        prime: u64,
        rng: &mut ChaCha8Rng,
        goal: Goal<'_>,
    ) -> Result<Vec<u64>, Error> {
        let field = &Fp64::new(prime)?;
        transport::with_distinct_rows(&self.tree, &mut |steps| {
            let start = self.start(field, steps, rng)?;
            Ok(simd::run(prime, EtaKernel { source: self, field, start, goal })?)
        })
    }
}

struct EtaKernel<'a> {
    source: &'a EtaQuotient,
    field: &'a Fp64,
    goal: Goal<'a>,
    start: MarkedStart,
}

impl Kernel for EtaKernel<'_> {
    type Output = Option<Vec<u64>>;
    const MODULUS_BITS: u32 = 48;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output {
        let (ring, &EtaQuotient { ref layout, tree, .. }) = (Gaussian::new(lanes)?, self.source);
        let (start, marks, exponent) = &self.start;
        let transport = Transport { ring, level: layout.level(), tree, start };
        let (curve, value) = transport.root();
        let mark = |&x: &u64| XPoint { x: transport.splat([x, 0]), z: ring.one() };
        let marks = marks.each_ref().map(|xs| xs.iter().map(mark).collect());
        let root = Marked { curve, value, marks, exponent: *exponent };
        let interpolation = Interpolation::new(ring, layout, &transport.values(&root))?;
        let domain = root.domain(&ring, layout.level() as usize);
        let rows = transport.rows(|generator| {
            let mut basis = transport.points(start.tree_basis);
            (Marked::quotient(&domain, &ring, generator, &mut basis, true), basis)
        });
        Some(interpolation.reach(self.goal, self.field, rows))
    }
}
