//! Walks in the isogeny graph.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use ec_weierstrass::Factoring;
use ff_ext::{Gf, GfElem, UBig};
use isogeny_graph::{
    Description, IsogenyClass, Key, PathSearch, RandomSupersingular, Survey, Value, VolcanoFormat,
    VolcanoGraph, Walk,
};
use modpoly::io::OutputFile;
use pyo3::{IntoPyObjectExt, prelude::*, types::PyString};

use crate::{
    curve::Curve,
    element::{FieldElement, wrap_all},
    errors::{Failure, Outcome},
    field::{Field, Given},
    isogeny::Isogeny,
    memory,
    monitor::{Link, Monitor},
    numbers::{Integer, Natural, Word},
};

/// The arguments `effort` and `factors`.
pub(crate) struct Effort(Factoring);

impl<'py> FromPyObject<'_, 'py> for Effort {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (Word(digits), hints): (_, Vec<Natural>) = object.extract()?;
        let factoring = Factoring::new().effort(digits.try_into().unwrap_or(u32::MAX));
        factoring.run(&UBig::ONE).map_err(Failure::from)?;
        Ok(Self(factoring.hints(hints.into_iter().map(|hint| hint.0))))
    }
}

/// The digits, or else the number of steps and their seed.
type Choices = (Option<Vec<Word>>, Word, Word);

#[pyfunction]
pub(crate) fn walk(
    level: Word,
    field: &Bound<'_, Field>,
    at: Given,
    previous: Option<Given>,
    choices: Choices,
    monitor: Monitor,
) -> PyResult<Vec<FieldElement>> {
    let (py, gf, (digits, Word(steps), Word(seed))) = (field.py(), field.get().gf.clone(), choices);
    let walk = match digits {
        Some(digits) => Walk::by_digits(level.0, digits.into_iter().map(|digit| digit.0)),
        None => Walk::random(level.0, steps.try_into().unwrap_or(usize::MAX)).seed(seed),
    };
    let previous = previous.map(|j| j.in_field(py, &gf, "previous")).transpose()?;
    let (walk, at) = (previous.into_iter().fold(walk, Walk::previous), at.in_field(py, &gf, "at")?);
    let per_step = if level.0 <= 3 { 5.0 * field.get().bits() } else { f64::INFINITY };
    let seconds = field.get().seconds(per_step * (steps as f64 + 10.0));
    wrap_all(
        field,
        monitor.run_for(py, seconds, move |link| {
            Ok(walk.control(link.control.clone()).run(&gf, &at)?)
        })?,
    )
}

#[pyfunction]
pub(crate) fn supersingular(
    field: &Bound<'_, Field>,
    seed: Word,
    monitor: Monitor,
) -> PyResult<FieldElement> {
    let (gf, request) = (field.get().gf.clone(), RandomSupersingular::new().seed(seed.0));
    let j = monitor
        .run(field.py(), move |link| Ok(request.control(link.control.clone()).run(&gf)?))?;
    Ok(FieldElement::new(field, j))
}

fn search(
    gf: &Gf,
    [from, to]: [&GfElem; 2],
    degree: Option<Natural>,
    effort: Effort,
    link: &Link,
) -> Outcome<Option<isogeny_graph::Path>> {
    let search = PathSearch::new().factoring(effort.0).control(link.control.clone());
    Ok(degree.into_iter().fold(search, |search, Natural(n)| search.degree(n)).run(gf, from, to)?)
}

#[pyfunction]
pub(crate) fn path(
    field: &Bound<'_, Field>,
    at: Given,
    to: Given,
    degree: Option<Natural>,
    effort: Effort,
    monitor: Monitor,
) -> PyResult<Option<Vec<(u64, FieldElement)>>> {
    let (py, gf) = (field.py(), field.get().gf.clone());
    let (from, to) = (at.in_field(py, &gf, "at")?, to.in_field(py, &gf, "to")?);
    let path = monitor.run(py, move |link| search(&gf, [&from, &to], degree, effort, link))?;
    let step = |(level, j): &(u64, GfElem)| (*level, FieldElement::new(field, j.clone()));
    Ok(path.map(|path| path.steps().iter().map(step).collect()))
}

#[pyfunction]
pub(crate) fn path_isogeny(
    py: Python<'_>,
    curve: &Curve,
    to: Given,
    degree: Option<Natural>,
    effort: Effort,
    monitor: Monitor,
) -> PyResult<Option<Isogeny>> {
    let to = to.in_field(py, &curve.field.get().gf, "to")?;
    let map = curve.run(py, &monitor, f64::INFINITY, move |curve, link| {
        let path = search(curve.field(), [&curve.j_invariant(), &to], degree, effort, link)?;
        Ok(path.map(|path| path.isogeny_with(Some(curve), &link.control)).transpose()?)
    })?;
    Ok(map.map(|map| Isogeny::of(curve.field.bind(py), map)))
}

#[pyfunction]
pub(crate) fn isogenous(
    py: Python<'_>,
    curve: &Curve,
    monitor: Monitor,
) -> PyResult<Vec<FieldElement>> {
    let class = curve.run(py, &monitor, f64::INFINITY, |curve, link| {
        Ok(IsogenyClass::new().control(link.control.clone()).run(curve)?)
    })?;
    wrap_all(curve.field.bind(py), class)
}

/// The name of a key, the kind of its value, and what that holds.
type Fact = (&'static str, &'static str, Py<PyAny>);

/// One key or all, perhaps without those that depend on the twist.
#[pyfunction]
pub(crate) fn describe(
    py: Python<'_>,
    curve: &Curve,
    only: Option<&str>,
    has_twist: bool,
    effort: Effort,
    monitor: Monitor,
) -> PyResult<Vec<Fact>> {
    let only = only.map(str::parse::<Key>).transpose().map_err(Failure::from)?;
    if let Some(key) = only.filter(|key| key.depends_on_twist() && !has_twist) {
        return Err(Failure::value(format_args!(
            "{key} depends on the twist; give a curve in place of `at`"
        ))
        .into());
    }
    let facts = curve.run(py, &monitor, f64::INFINITY, move |curve, link| {
        let description =
            Description::new(curve.clone()).factoring(effort.0).control(link.control.clone());
        let keys = only.map_or_else(|| description.keys(), |key| Ok(vec![key]))?;
        let wanted = keys.into_iter().filter(|key| has_twist || !key.depends_on_twist());
        wanted.map(|key| Ok((key, description.get(key)?))).collect::<Outcome<Vec<_>>>()
    })?;
    let powers = |all: &[(UBig, usize)]| -> Vec<(Integer, usize)> {
        all.iter().map(|(n, e)| (n.clone().into(), *e)).collect()
    };
    let fact = |(key, value): (Key, Value)| {
        let (kind, content) = match value {
            Value::Element(_, j) => {
                ("element", FieldElement::new(curve.field.bind(py), j).into_py_any(py))
            }
            Value::Integer(n) => ("plain", Integer(n).into_py_any(py)),
            Value::Boolean(value) => ("plain", value.into_py_any(py)),
            Value::Structure([n, m]) => {
                ("plain", (Integer::from(n), Integer::from(m)).into_py_any(py))
            }
            Value::Factors(all) => {
                ("factors", (powers(all.primes()), powers(all.composites())).into_py_any(py))
            }
            Value::MultipleOf(n) => ("multiple_of", Integer::from(n).into_py_any(py)),
            Value::Above(n) => ("above", Integer::from(n).into_py_any(py)),
            Value::Undefined => ("plain", Ok(py.None())),
            _ => ("unknown", Ok(py.None())),
        };
        Ok((key.name(), kind, content?))
    };
    facts.into_iter().map(fact).collect()
}

#[pyclass(frozen, module = "modpoly._native")]
pub(crate) struct Volcano {
    field: Py<Field>,
    shape: isogeny_graph::Volcano,
    graph: OnceLock<Arc<VolcanoGraph>>,
}

/// A j, its depth, and its neighbours with their multiplicities.
type Vertex = (FieldElement, usize, Vec<(usize, usize)>);

impl Volcano {
    fn graph(&self, py: Python<'_>, monitor: &Monitor) -> PyResult<Arc<VolcanoGraph>> {
        if self.graph.get().is_none() {
            let shape = self.shape.clone();
            let graph = monitor.run(py, move |link| {
                Ok(Survey::new(shape.level()).control(link.control.clone()).graph(&shape)?)
            })?;
            self.graph.get_or_init(|| graph.into());
        }
        Ok(self.graph.wait().clone())
    }

    fn to_write(
        &self,
        py: Python<'_>,
        format: &str,
    ) -> PyResult<(Arc<VolcanoGraph>, VolcanoFormat)> {
        let format: VolcanoFormat = format.parse().map_err(Failure::from)?;
        format.check(&self.shape).map_err(Failure::from)?;
        Ok((self.graph(py, &Monitor::default())?, format))
    }
}

#[pymethods]
impl Volcano {
    #[new]
    fn new(
        py: Python<'_>,
        level: Word,
        curve: &Curve,
        effort: Effort,
        monitor: Monitor,
    ) -> PyResult<Self> {
        let shape = curve.run(py, &monitor, f64::INFINITY, move |curve, link| {
            Ok(Survey::new(level.0).factoring(effort.0).control(link.control.clone()).run(curve)?)
        })?;
        Ok(Self { field: curve.field.clone_ref(py), shape, graph: OnceLock::new() })
    }

    /// The height, the depth, the size of the crater, and the number of vertices.
    fn shape(&self) -> (usize, usize, Option<u64>, Option<Integer>) {
        (
            self.shape.height(),
            self.shape.depth(),
            self.shape.crater(),
            self.shape.vertices().map(Integer::from),
        )
    }

    fn vertices(&self, py: Python<'_>, monitor: Monitor) -> PyResult<Vec<Vertex>> {
        let graph = self.graph(py, &monitor)?;
        memory::require(1024 * graph.vertex_count())?;
        let j = |vertex| FieldElement::new(self.field.bind(py), graph.j_invariant(vertex).clone());
        Ok((0..graph.vertex_count())
            .map(|v| (j(v), graph.depth(v), graph.neighbours(v).collect()))
            .collect())
    }

    fn text<'py>(&self, py: Python<'py>, format: &str) -> PyResult<Bound<'py, PyString>> {
        let (graph, format) = self.to_write(py, format)?;
        let text = Monitor::default()
            .run(py, move |_| memory::collect(0, |out| Ok(graph.write(out, format)?)))?;
        PyString::from_bytes(py, &text)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: &str) -> PyResult<()> {
        let (graph, format) = self.to_write(py, format)?;
        Monitor::default().run(py, move |_| {
            // The format has been checked, so only writing can fail.
            let write = |out: &mut (dyn std::io::Write + Send)| match graph.write(out, format) {
                Err(isogeny_graph::Error::Modular(error)) => Err(error),
                other => other.map_err(|error| std::io::Error::other(error).into()),
            };
            Ok(OutputFile::create(path)?.write_with(write)?)
        })
    }
}
