//! Supersingular isogeny graphs.
//!
//! The vertices of the graph for primes p and ℓ are the supersingular j-invariants, which lie in
//! F_p². Each subgroup C of order ℓ in a curve E gives one edge, from j(E) to j(E/C). Level 1
//! gives the identity: one loop at each vertex.
//!
//! ```
//! use modpoly::graph::{Format, IsogenyGraph};
//!
//! let graph = IsogenyGraph::new(2, 11)?;
//! assert_eq!(graph.neighbours(0).collect::<Vec<_>>(), [(1, 3)]);
//!
//! let mut matrix = Vec::new();
//! graph.write(&mut matrix, Format::Brandt)?;
//! assert_eq!(matrix, b"0 3\n2 1\n");
//! # Ok::<(), modpoly::Error>(())
//! ```

mod format;
mod hecke;
pub(crate) mod svg;
#[cfg(test)]
mod tests;
mod walk;

use ff_ext::{Field, Gf, GfElem, Prime, Ring, is_prime_u64};

pub use self::format::Format;
use self::walk::Walk;
use crate::{
    Error, Job,
    ground::{control::Control, limits, memory},
};

/// The largest characteristic: a j-invariant is then numbered by one word, and a vertex by half.
const MAX_PRIME: u64 = u32::MAX as u64;

/// The ℓ-isogeny graph of the supersingular curves in characteristic p, stored sparsely.
///
/// Vertices are numbered from 0 by ascending [`index`](Ring::index) of their j-invariant, so those
/// in F_p come first. The adjacency matrix is the Brandt matrix B(ℓ), and each row sums to ℓ + 1,
/// except that B(1) is the identity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IsogenyGraph {
    level: u64,
    prime: u64,
    field: Gf,
    /// The index of each j-invariant, ascending.
    vertices: Vec<u64>,
    edges: Rows,
}

/// A sparse matrix: for each row, its columns in ascending order with their nonzero entries.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Rows {
    starts: Vec<usize>,
    entries: Vec<(u32, u32)>,
}

impl Rows {
    fn row(&self, row: usize) -> &[(u32, u32)] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }
}

impl<Row: IntoIterator<Item = (u32, u32)>> FromIterator<Row> for Rows {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for row in rows {
            let start = entries.len();
            entries.extend(row.into_iter().filter(|&(_, entry)| entry > 0));
            entries[start..].sort_unstable();
            starts.push(entries.len());
        }
        Self { starts, entries }
    }
}

/// S(p), the number of supersingular j-invariants.
fn vertex_count(prime: u64) -> usize {
    usize::try_from(ec_weierstrass::supersingular_count(&prime.into())).unwrap_or(usize::MAX)
}

/// The number of edges that leave each vertex.
fn degree(level: u64) -> u64 {
    if level == 1 { 1 } else { level + 1 }
}

/// Accepts two distinct primes, or level 1 and a prime, within the limits.
fn check(level: u64, prime: u64) -> Result<(), Error> {
    let needed_by = "an isogeny graph";
    if level > limits::LEVEL {
        return Err(Error::Limit { what: "level", limit: limits::LEVEL });
    }
    if level != 1 && !is_prime_u64(level) {
        return Err(Error::NotPrime { what: "level", value: level.into(), needed_by });
    }
    if prime > MAX_PRIME {
        return Err(Error::Limit { what: "modulus of an isogeny graph", limit: MAX_PRIME });
    }
    if !is_prime_u64(prime) {
        return Err(Error::NotPrime { what: "modulus", value: prime.into(), needed_by });
    }
    if prime == level {
        return Err(Error::CharacteristicIsLevel { level, needed_by });
    }
    Ok(())
}

impl Job {
    /// The supersingular isogeny graph of this level, in the characteristic given as the modulus.
    ///
    /// # Errors
    /// As for [`IsogenyGraph::new`], or without a modulus, or if an invariant, a method or a work
    /// directory was chosen.
    pub fn graph(&self) -> Result<IsogenyGraph, Error> {
        let Some(modulus) = self.plain_modulus() else {
            let problem =
                "a graph needs a prime modulus, and takes no invariant, method or work directory";
            return Err(Error::InvalidArgument(problem.to_owned()));
        };
        let prime = modulus.try_into().unwrap_or(u64::MAX);
        self.host(|level, control| IsogenyGraph::build(level, prime, control))
    }
}

impl IsogenyGraph {
    /// Computes the graph on the current rayon pool. [`Job::graph`] adds progress and
    /// cancellation.
    ///
    /// # Errors
    ///
    /// Unless the level and the characteristic are distinct primes, at most 125 000 and under 2³²
    /// respectively, or the level is 1; and [`Error::Memory`] if the graph would not fit.
    pub fn new(level: u64, characteristic: u64) -> Result<Self, Error> {
        Self::build(level, characteristic, &Control::default())
    }

    fn build(level: u64, prime: u64, control: &Control) -> Result<Self, Error> {
        check(level, prime)?;
        let count = vertex_count(prime);
        let row_len = count.min(level.max(2) as usize + 1);
        memory::require(count as f64 * (100.0 + 32.0 * row_len as f64), "")?;
        let characteristic = Prime::new(prime).expect("checked to be prime");
        let field = Gf::new(&characteristic, 2).expect("degree 2 is within the limits");
        let (vertices, edges) = if count == 1 {
            (vec![walk::first_vertex(&field)?], [[(0, degree(level) as u32)]].into_iter().collect())
        } else {
            let walk = Walk::new(&field, control);
            if level == 1 {
                (walk.search(2)?.0, (0..count as u32).map(|vertex| [(vertex, 1)]).collect())
            } else if walk::prefers_search(level, count) {
                walk.search(level)?
            } else {
                let (vertices, two) = walk.search(2)?;
                let rows =
                    |level| if level == 2 { Ok(two.clone()) } else { walk.among(level, &vertices) };
                let edges = match hecke::brandt_matrix(level, prime, &rows, control)? {
                    Some(edges) => edges,
                    None => rows(level)?,
                };
                (vertices, edges)
            }
        };
        let graph = Self { level, prime, field, vertices, edges };
        if graph.is_consistent() {
            Ok(graph)
        } else {
            Err(Error::CheckFailed("the isogeny graph has the wrong size, degrees or symmetry"))
        }
    }

    /// Whether there are S(p) vertices, each of degree ℓ + 1, and every isogeny has its dual.
    fn is_consistent(&self) -> bool {
        let has_duals = |from: usize, (to, count): (usize, u32)| {
            count * self.automorphisms(to) == self.multiplicity(to, from) * self.automorphisms(from)
        };
        self.vertex_count() == vertex_count(self.prime)
            && (0..self.vertex_count()).all(|from| {
                let edges: u64 = self.neighbours(from).map(|(_, count)| u64::from(count)).sum();
                edges == degree(self.level)
                    && self.neighbours(from).all(|edge| has_duals(from, edge))
            })
    }

    /// The degree ℓ of the isogenies.
    pub fn level(&self) -> u64 {
        self.level
    }

    /// The characteristic p.
    pub fn characteristic(&self) -> u64 {
        self.prime
    }

    /// The field F_p² of the j-invariants, as [`Gf::new`] makes it.
    pub fn field(&self) -> &Gf {
        &self.field
    }

    /// The number of vertices, about p/12.
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The j-invariant of a vertex.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn j_invariant(&self, vertex: usize) -> GfElem {
        self.field.from_index(&self.vertices[vertex].into())
    }

    /// The vertex of an element of [`field`](Self::field), if it is supersingular.
    pub fn vertex(&self, j: &GfElem) -> Option<usize> {
        self.vertices.binary_search(&u64::try_from(self.field.index(j)).ok()?).ok()
    }

    /// The vertex of jᵖ. This map is an automorphism of the graph.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn conjugate(&self, vertex: usize) -> usize {
        let conjugate = self.field.frobenius(&self.j_invariant(vertex), 1);
        self.vertex(&conjugate).expect("the conjugate of a supersingular curve is supersingular")
    }

    /// The number of automorphisms of the curve: 2, but 4 at 1728 and 6 at 0, which merge to 12 for
    /// p = 3 and 24 for p = 2.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn automorphisms(&self, vertex: usize) -> u32 {
        match (self.vertices[vertex], self.prime) {
            (_, 2) => 24,
            (_, 3) => 12,
            (0, _) => 6,
            (j, prime) if j == 1728 % prime => 4,
            _ => 2,
        }
    }

    /// The targets of the edges that leave a vertex, ascending, each with its multiplicity.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn neighbours(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, u32)> + '_ {
        self.edges.row(vertex).iter().map(|&(target, count)| (target as usize, count))
    }

    /// The number of edges from one vertex to another: an entry of the Brandt matrix.
    ///
    /// # Panics
    ///
    /// If either vertex does not exist.
    pub fn multiplicity(&self, from: usize, to: usize) -> u32 {
        assert!(to < self.vertex_count(), "there is no vertex {to}");
        let row = self.edges.row(from);
        row.binary_search_by_key(&(to as u32), |edge| edge.0).map_or(0, |at| row[at].1)
    }

    fn label(&self, vertex: usize) -> String {
        self.field.format(&self.j_invariant(vertex))
    }
}
