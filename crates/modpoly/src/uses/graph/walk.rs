//! Edges as the roots of Φ_ℓ(j, Y), which is Mestre's method.

use std::collections::HashMap;

use ff_ext::{Arithmetic, ExtensionField, Field, Fp64, Gf, PolyRing, Quadratic, Residue64, Ring};

use super::{Rows, vertex_count};
use crate::{
    Error, Job, Prepared,
    ground::{control::Control, parallel},
    supersingular,
};

type Elem = [Residue64; 2];

/// The index of each root, with its multiplicity.
type Roots = Vec<(u64, u32)>;

const LOST: Error = Error::CheckFailed("a neighbour of a supersingular curve is missing");

/// Whether factoring Φ_ℓ(j, Y) is cheaper than trying each of `count` vertices as a root.
pub(super) fn prefers_search(level: u64, count: usize) -> bool {
    level == 2 || count as u64 > 400 * level
}

/// The index of one supersingular j-invariant.
pub(super) fn first_vertex(field: &Gf) -> Result<u64, Error> {
    field.index(&supersingular::j_invariant(field)?).try_into().map_err(|_| LOST)
}

/// The arithmetic of F_p², for odd p.
pub(super) struct Walk<'a> {
    labels: &'a Gf,
    ring: PolyRing<Quadratic<Fp64>>,
    prime: u64,
    control: &'a Control,
}

impl<'a> Walk<'a> {
    pub(super) fn new(labels: &'a Gf, control: &'a Control) -> Self {
        let prime = u64::try_from(labels.characteristic()).expect("within the limit");
        let base = Fp64::new(prime).expect("checked to be prime");
        let modulus = labels.modulus().iter().map(|c| base.from_index(c)).collect();
        let field = Quadratic::with_modulus(base.clone(), &PolyRing::new(base).poly(modulus));
        Self { labels, ring: PolyRing::new(field.expect("it defines a field")), prime, control }
    }

    /// The vertices and the edges, by breadth-first search: the graph is connected.
    pub(super) fn search(&self, level: u64) -> Result<(Vec<u64>, Rows), Error> {
        let modular = self.modular(level)?;
        let count = vertex_count(self.prime);
        let stage = self.control.stage("finding vertices", count);
        // Conjugation is an automorphism, so only the lesser of two conjugates is visited.
        let lesser = |j: u64| j.min(self.conjugate(j));
        let first = lesser(first_vertex(self.labels)?);
        let mut found = HashMap::from([(first, Roots::new())]);
        let mut layer = vec![(first, None)];
        let mut vertices = Vec::with_capacity(count);
        while !layer.is_empty() {
            let mut next = Vec::new();
            for batch in layer.chunks(4096) {
                let visit = |&(j, parent): &(u64, Option<u64>)| {
                    self.control.check_cancelled()?;
                    self.roots(self.instantiate(&modular, j), parent)
                };
                let rows = parallel::try_map(batch, visit)?;
                let known = vertices.len();
                for (&(j, _), row) in batch.iter().zip(rows) {
                    let conjugate = self.conjugate(j);
                    vertices.push(j);
                    vertices.extend((conjugate != j).then_some(conjugate));
                    for &(root, _) in &row {
                        let target = lesser(root);
                        found.entry(target).or_insert_with(|| {
                            next.push((target, Some(if target == root { j } else { conjugate })));
                            Roots::new()
                        });
                    }
                    found.insert(j, row);
                }
                if vertices.len() > count {
                    return Err(Error::CheckFailed("the walk left the supersingular curves"));
                }
                stage.advance(vertices.len() - known)?;
            }
            layer = next;
        }
        vertices.sort_unstable();
        let edges = self.rows(&vertices, &found);
        Ok((vertices, edges))
    }

    /// The edges, when the vertices are known and few.
    pub(super) fn among(&self, level: u64, vertices: &[u64]) -> Result<Rows, Error> {
        let modular = self.modular(level)?;
        let lesser: Vec<u64> =
            vertices.iter().copied().filter(|&j| j <= self.conjugate(j)).collect();
        let stage = self.control.stage("finding edges", lesser.len());
        let points: Vec<Elem> = vertices.iter().map(|&j| self.element(j)).collect();
        let visit = |&j: &u64| {
            let mut polynomial = self.instantiate(&modular, j);
            let mut quotient = Vec::new();
            let counts =
                points.iter().map(|point| self.deflate(&mut polynomial, point, &mut quotient));
            let roots = vertices.iter().copied().zip(counts).filter(|root| root.1 > 0).collect();
            stage.advance(1).map(|()| (j, roots))
        };
        Ok(self.rows(vertices, &parallel::try_map(&lesser, visit)?.into_iter().collect()))
    }

    /// The whole matrix from the roots at one vertex of each conjugate pair.
    fn rows(&self, vertices: &[u64], roots: &HashMap<u64, Roots>) -> Rows {
        let row = |&j: &u64| {
            let visited = j.min(self.conjugate(j));
            roots[&visited].iter().map(move |&(root, count)| {
                let target = if visited == j { root } else { self.conjugate(root) };
                (vertices.partition_point(|&vertex| vertex < target) as u32, count)
            })
        };
        vertices.iter().map(row).collect()
    }

    fn modular(&self, level: u64) -> Result<Prepared<Fp64>, Error> {
        Job::controlled(level, self.control).prepare(self.ring.base().base())
    }

    /// The coefficients of Φ_ℓ(j, Y).
    fn instantiate(&self, modular: &Prepared<Fp64>, j: u64) -> Vec<Elem> {
        modular.at_in(self.ring.base(), &self.element(j)).into_coefficients()
    }

    /// All roots of a monic polynomial that splits, given perhaps one of them.
    fn roots(&self, mut polynomial: Vec<Elem>, known: Option<u64>) -> Result<Roots, Error> {
        let field = self.ring.base();
        let mut roots = Roots::with_capacity(polynomial.len() - 1);
        if let Some(known) = known {
            roots.push((
                known,
                self.deflate(&mut polynomial, &self.element(known), &mut Vec::new()),
            ));
        }
        if let [c, b, _] = &polynomial[..] {
            let root = field.solve_quadratic(b, &field.neg(c)).ok_or(LOST)?;
            let [first, second] = [root, field.neg(&field.add(b, &root))].map(|y| self.index(&y));
            if first == second {
                roots.push((first, 2))
            } else {
                roots.extend([(first, 1), (second, 1)])
            }
        } else {
            let others = self.ring.roots(&self.ring.poly(polynomial)).map_err(|_| LOST)?;
            roots.extend(others.iter().map(|(root, count)| (self.index(root), *count as u32)));
        }
        Ok(roots)
    }

    /// Divides a monic polynomial by Y − `point` as often as possible, and says how often.
    fn deflate(&self, polynomial: &mut Vec<Elem>, point: &Elem, scratch: &mut Vec<Elem>) -> u32 {
        let field = self.ring.base();
        let mut count = 0;
        loop {
            scratch.clone_from(polynomial);
            let mut carry = field.zero();
            for term in scratch.iter_mut().rev() {
                carry = field.add(term, &field.mul(&carry, point));
                *term = carry;
            }
            if !field.is_zero(&carry) {
                return count;
            }
            polynomial.clear();
            polynomial.extend_from_slice(&scratch[1..]);
            count += 1;
        }
    }

    fn element(&self, index: u64) -> Elem {
        [index % self.prime, index / self.prime].map(|digit| self.ring.base().base().element(digit))
    }

    fn index(&self, [re, im]: &Elem) -> u64 {
        let base = self.ring.base().base();
        base.value(re) + self.prime * base.value(im)
    }

    fn conjugate(&self, index: u64) -> u64 {
        self.index(&self.ring.base().conjugate(&self.element(index)))
    }
}
