//! Supersingular isogeny graphs.

use std::{path::PathBuf, sync::Arc};

use ff_ext::Ring;
use modpoly::{
    Job,
    graph::{Format, IsogenyGraph},
    io::OutputFile,
};
use pyo3::{exceptions::PyIndexError, prelude::*, types::PyString};

use crate::{
    memory,
    monitor::Monitor,
    numbers::{Integer, Modulus, Word},
};

#[pyclass(frozen, module = "modpoly._native")]
pub(crate) struct Graph(Arc<IsogenyGraph>);

impl Graph {
    fn vertex(&self, Word(vertex): Word) -> PyResult<usize> {
        let known = usize::try_from(vertex).ok().filter(|&vertex| vertex < self.0.vertex_count());
        known.ok_or_else(|| PyIndexError::new_err("the graph has no such vertex"))
    }
}

#[pymethods]
impl Graph {
    /// The level, the characteristic, the number of vertices, and the polynomial of the field.
    fn shape(&self) -> (u64, u64, usize, Option<String>) {
        (
            self.0.level(),
            self.0.characteristic(),
            self.0.vertex_count(),
            self.0.field().polynomial(),
        )
    }

    fn j_invariant(&self, vertex: Word) -> PyResult<Vec<Integer>> {
        let j = self.0.j_invariant(self.vertex(vertex)?);
        Ok(self.0.field().coordinates(&j).into_iter().map(Integer::from).collect())
    }

    /// The nonzero entries of the matrix, their rows and their columns.
    fn entries(&self) -> PyResult<(Vec<u32>, Vec<usize>, Vec<usize>)> {
        let rows = 0..self.0.vertex_count();
        memory::require(128 * rows.clone().map(|row| self.0.neighbours(row).len()).sum::<usize>())?;
        let of_row = |row| self.0.neighbours(row).map(move |(column, entry)| (entry, row, column));
        Ok(rows.flat_map(of_row).collect())
    }

    fn neighbours(&self, vertex: Word) -> PyResult<Vec<(usize, u32)>> {
        memory::charge(128 * (self.0.level() as usize + 1).min(self.0.vertex_count()))?;
        Ok(self.0.neighbours(self.vertex(vertex)?).collect())
    }

    fn text<'py>(&self, py: Python<'py>, format: String) -> PyResult<Bound<'py, PyString>> {
        let graph = self.0.clone();
        let text = Monitor::default().run(py, move |_| {
            // A few rows of the matrix.
            let scratch = 8 * graph.vertex_count();
            memory::collect(scratch, |out| Ok(graph.write(out, format.parse()?)?))
        })?;
        PyString::from_bytes(py, &text)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: String) -> PyResult<()> {
        let graph = self.0.clone();
        Monitor::default().run(py, move |_| {
            let format: Format = format.parse()?;
            Ok(OutputFile::create(path)?.write_with(|out| graph.write(out, format))?)
        })
    }
}

#[pyfunction]
pub(crate) fn graph(
    py: Python<'_>,
    level: Word,
    modulus: Modulus,
    monitor: Monitor,
) -> PyResult<Graph> {
    monitor.run(py, move |link| {
        Ok(Graph(link.watch(Job::new(level.0).modulus(modulus.0)).graph()?.into()))
    })
}
