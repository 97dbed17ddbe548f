//! Many j-invariants in little memory, each with the step that reached it.

use std::{
    collections::HashMap,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    ops::Range,
};

use dashu_int::ops::BitTest;
use ff_ext::{Field, Gf, GfElem, Ring, UBig, control::Control};
use modpoly::__shared::{require_memory, try_map};

use crate::{Error, limits, neighbours::Neighbours};

/// A thread takes so many vertices over the level at a time.
const TASK_WEIGHT: usize = 128;

/// So many tasks run between two looks at their results.
const TASKS: usize = 64;

/// The bytes of the index of a j, least significant first and all of one length.
pub(crate) type Key = Vec<u8>;

/// What is kept of the neighbours of a j.
pub(crate) type Filter<'a> = dyn Fn(&GfElem, Vec<GfElem>) -> Result<Vec<GfElem>, Error> + Sync + 'a;

/// Takes a vertex and the key of a neighbour, and tells whether to stop.
pub(crate) type Sink<'a> = dyn FnMut(&mut Tree, usize, Key) -> bool + 'a;

/// A forest whose vertices are numbered as they come. A root is its own parent.
pub(crate) struct Tree {
    field: Gf,
    width: usize,
    keys: Vec<u8>,
    /// The parent of each vertex, and the degree of the step from it.
    links: Vec<[u32; 2]>,
    /// The vertices that were inserted, by a hash of the key or one of the numbers after that.
    places: HashMap<u64, u32>,
    /// The memory has been asked for up to so many vertices.
    granted: usize,
}

impl Tree {
    pub(crate) fn new(field: &Gf) -> Self {
        let (width, places) = (field.order().bit_len().div_ceil(8), HashMap::new());
        Self { field: field.clone(), width, keys: vec![], links: vec![], places, granted: 1 << 16 }
    }

    pub(crate) fn rooted(field: &Gf, j: &GfElem) -> Self {
        let mut tree = Self::new(field);
        tree.insert_root(j);
        tree
    }

    /// Fails unless so many more vertices fit, with `extra` bytes beside each.
    pub(crate) fn require(&self, count: f64, extra: usize) -> Result<(), Error> {
        Ok(require_memory(count * (self.width + 8 + extra) as f64, "")?)
    }

    pub(crate) fn len(&self) -> usize {
        self.links.len()
    }

    pub(crate) fn encode(&self, j: &GfElem) -> Key {
        let mut key = self.field.index(j).to_le_bytes().into_vec();
        key.resize(self.width, 0);
        key
    }

    pub(crate) fn key(&self, vertex: usize) -> &[u8] {
        &self.keys[vertex * self.width..][..self.width]
    }

    pub(crate) fn j(&self, vertex: usize) -> GfElem {
        self.field.from_index(&UBig::from_le_bytes(self.key(vertex)))
    }

    /// The parent and the degree of the step from it, which is 0 for a root.
    pub(crate) fn link(&self, vertex: usize) -> (usize, u64) {
        let [parent, level] = self.links[vertex];
        (parent as usize, level.into())
    }

    /// Adds a vertex that [`find`](Self::find) does not see.
    pub(crate) fn push(&mut self, key: &[u8], parent: usize, level: u64) {
        self.keys.extend_from_slice(key);
        self.links.push([parent as u32, level as u32]);
    }

    /// The vertex with this key, which is added if it is new.
    pub(crate) fn insert(&mut self, key: &[u8], parent: usize, level: u64) -> usize {
        self.locate(key).unwrap_or_else(|hash| {
            self.places.insert(hash, self.len() as u32);
            self.push(key, parent, level);
            self.len() - 1
        })
    }

    pub(crate) fn insert_root(&mut self, j: &GfElem) -> usize {
        self.insert(&self.encode(j), self.len(), 0)
    }

    pub(crate) fn find(&self, key: &[u8]) -> Option<usize> {
        self.locate(key).ok()
    }

    /// The vertex, or else the free place for it.
    fn locate(&self, key: &[u8]) -> Result<usize, u64> {
        let mut hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(key);
        loop {
            let vertex = *self.places.get(&hash).ok_or(hash)? as usize;
            if self.key(vertex) == key {
                return Ok(vertex);
            }
            hash = hash.wrapping_add(1);
        }
    }

    /// The j-invariants from a vertex back to its root, each with the degree of the step to the next.
    pub(crate) fn ancestry(&self, vertex: usize) -> Vec<(GfElem, u64)> {
        let parent = |&vertex: &usize| Some(self.link(vertex).0).filter(|&parent| parent != vertex);
        let vertices = std::iter::successors(Some(vertex), parent);
        vertices.map(|vertex| (self.j(vertex), self.link(vertex).1)).collect()
    }

    /// Finds the neighbours of these vertices on all threads, without turning back, and hands them to
    /// `sink` in order. It tells whether the sink has stopped it.
    pub(crate) fn expand(
        &mut self,
        vertices: Range<usize>,
        graph: &Neighbours,
        filter: &Filter<'_>,
        control: &Control,
        sink: &mut Sink<'_>,
    ) -> Result<bool, Error> {
        let size = (TASK_WEIGHT / graph.level as usize).max(1);
        for first in vertices.clone().step_by(size * TASKS) {
            let end = vertices.end.min(first + size * TASKS);
            let task = |start: usize| {
                let mut found = Vec::new();
                for vertex in start..end.min(start + size) {
                    let (j, (parent, level)) = (self.j(vertex), self.link(vertex));
                    let previous = (level == graph.level).then(|| self.j(parent));
                    let roots = filter(&j, graph.of(&j, previous.as_ref(), control)?)?;
                    found.extend(roots.iter().map(|root| (vertex, self.encode(root))));
                }
                Ok::<_, Error>(found)
            };
            let found = match end - first > size {
                true => try_map((first..end).step_by(size), task)?,
                false => vec![task(first)?],
            };
            if found.into_iter().flatten().any(|(vertex, key)| sink(self, vertex, key)) {
                return Ok(true);
            }
            if self.len() > self.granted {
                Error::within("number of j-invariants", self.len(), limits::PATH_VERTICES)?;
                self.require(self.len() as f64, if self.places.len() > 1 { 40 } else { 0 })?;
                self.granted = 3 * self.len() / 2;
            }
        }
        Ok(false)
    }
}
