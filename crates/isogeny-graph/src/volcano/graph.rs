//! Every vertex and edge of a volcano.

use ff_ext::{Gf, GfElem, control::Control};

use super::Volcano;
use crate::{Error, neighbours::Neighbours, tree::Tree};

const MISSHAPEN: Error = Error::CheckFailed("the volcano does not have the size that it should");

/// A [`Volcano`] with its vertices and edges.
///
/// Vertices are numbered from 0: first round the crater, and then level by level, in the order of the
/// vertices above them.
#[derive(Clone, Debug)]
pub struct VolcanoGraph {
    pub(super) shape: Volcano,
    vertices: Vec<Vertex>,
    own: usize,
}

#[derive(Clone, Debug)]
struct Vertex {
    j: GfElem,
    depth: usize,
    /// Ascending, and repeated by multiplicity.
    targets: Vec<usize>,
}

impl VolcanoGraph {
    pub(super) fn new(shape: &Volcano, count: usize, control: &Control) -> Result<Self, Error> {
        let (tree, edges) = explore(shape, count, control)?;
        // The floor is known by its single edges, and every other level by lying above one.
        let mut depths = vec![usize::MAX; count];
        let is_lowest = |&vertex: &usize| shape.height == 0 || edges[vertex].len() == 1;
        let mut level: Vec<_> = (0..count).filter(is_lowest).collect();
        for depth in (0..=shape.height).rev() {
            level.iter().for_each(|&vertex| depths[vertex] = depth);
            let above = level.iter().flat_map(|&vertex| &edges[vertex]);
            level = above.copied().filter(|&vertex| depths[vertex] == usize::MAX).collect();
            level.sort_unstable();
            level.dedup();
        }
        // The search began at the curve, so it met the summit first.
        let summit = depths.iter().position(|&depth| depth == 0).ok_or(MISSHAPEN)?;
        let (mut order, mut numbers) = (vec![summit], vec![usize::MAX; count]);
        numbers[summit] = 0;
        while let Some(&next) = edges[order[order.len() - 1]]
            .iter()
            .find(|&&v| depths[v] == 0 && numbers[v] == usize::MAX)
        {
            numbers[next] = order.len();
            order.push(next);
        }
        if Some(order.len() as u64) != shape.crater {
            return Err(MISSHAPEN);
        }
        for done in 0..count {
            for &next in &edges[*order.get(done).ok_or(MISSHAPEN)?] {
                if numbers[next] == usize::MAX {
                    numbers[next] = order.len();
                    order.push(next);
                }
            }
        }
        let vertex = |&old: &usize| {
            let mut targets: Vec<_> = edges[old].iter().map(|&target| numbers[target]).collect();
            targets.sort_unstable();
            Vertex { j: tree.j(old), depth: depths[old], targets }
        };
        Ok(Self {
            shape: shape.clone(),
            vertices: order.iter().map(vertex).collect(),
            own: numbers[0],
        })
    }

    /// The field of the j-invariants.
    pub fn field(&self) -> &Gf {
        &self.shape.field
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The vertex of the curve that was surveyed.
    pub fn own_vertex(&self) -> usize {
        self.own
    }

    /// The j-invariant of a vertex.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn j_invariant(&self, vertex: usize) -> &GfElem {
        &self.vertices[vertex].j
    }

    /// The steps from the crater to a vertex.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn depth(&self, vertex: usize) -> usize {
        self.vertices[vertex].depth
    }

    /// The vertices that the isogenies from one lead to, ascending, each with their number.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn neighbours(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        self.vertices[vertex].targets.chunk_by(|a, b| a == b).map(|same| (same[0], same.len()))
    }
}

/// The vertices as a search from the curve meets them, and the edges from each.
fn explore(
    shape: &Volcano,
    count: usize,
    control: &Control,
) -> Result<(Tree, Vec<Vec<usize>>), Error> {
    let (field, level, silent) = (&shape.field, shape.level, &control.silent());
    let (graph, mut tree) = (Neighbours::new(field, level), Tree::rooted(field, &shape.j));
    tree.require(count as f64, 2 * size_of::<Vertex>())?;
    let (stage, mut edges) = (control.stage("finding vertices", count), vec![Vec::new()]);
    let own = |j: &GfElem, roots| shape.frobenius.keep_own(field, j, roots, silent);
    let mut done = 0;
    while done < tree.len() && tree.len() <= count {
        let layer = done..tree.len();
        done = layer.end;
        tree.expand(layer.clone(), &graph, &own, silent, &mut |tree, from, key| {
            let to = tree.insert(&key, from, level);
            if to == edges.len() {
                edges.push(vec![from]);
            }
            edges[from].push(to);
            false
        })?;
        stage.advance(layer.len())?;
    }
    if tree.len() == count { Ok((tree, edges)) } else { Err(MISSHAPEN) }
}
