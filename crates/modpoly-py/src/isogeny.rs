//! Isogenies.

use ec_count::{RandomIsogeny, RationalIsogenies};
use ec_weierstrass::{IsogenyStep, Isomorphism};
use ff_ext::{
    ExtensionElem, ExtensionField, Gf, GfElem, Poly, SeededRng, UBig, dashu_int::ops::BitTest,
};
use pyo3::{IntoPyObjectExt, prelude::*};

use crate::{
    curve::{Curve, Point},
    element::{FieldElement, wrap_all},
    errors::{Failure, Outcome, about},
    field::{Field, Given, all_in_field},
    monitor::{Link, Monitor},
    numbers::{Integer, Natural, Word},
};

type Plain = ec_weierstrass::Isogeny<Gf>;

#[pyclass(frozen, module = "modpoly._native")]
pub(crate) struct Isogeny {
    field: Py<Field>,
    plain: Plain,
    /// About the products for the image of a point.
    weight: f64,
}

impl Isogeny {
    pub(crate) fn of(field: &Bound<'_, Field>, plain: Plain) -> Self {
        let weight = |(kind, step): (IsogenyStep<'_, Gf>, Plain)| match kind {
            IsogenyStep::Kernel(kernel) => 150 + 12 * kernel.coefficients().len(),
            _ => 100 + 8 * step.degree().bit_len(),
        };
        Self {
            field: field.clone().unbind(),
            weight: plain.steps().map(weight).sum::<usize>() as f64,
            plain,
        }
    }

    fn from_curve(py: Python<'_>, curve: &Curve, plain: Outcome<Plain>) -> PyResult<Self> {
        Ok(Self::of(curve.field.bind(py), plain?))
    }

    /// Work of about so many products.
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        products: f64,
        work: impl FnOnce(&Plain, &Link) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let plain = self.plain.clone();
        Monitor::default()
            .run_for(py, self.field.get().seconds(products), move |link| work(&plain, link))
    }

    fn lists(
        &self,
        py: Python<'_>,
        work: fn(&Plain) -> Outcome<Vec<Poly<Gf>>>,
    ) -> PyResult<Vec<Vec<FieldElement>>> {
        let degree = self.plain.degree().to_f64().value();
        let polys = self.with(py, 100.0 * degree * degree, move |map, _| work(map))?;
        polys
            .into_iter()
            .map(|poly| wrap_all(self.field.bind(py), poly.into_coefficients()))
            .collect()
    }
}

#[pymethods]
impl Isogeny {
    #[staticmethod]
    fn of_point(
        py: Python<'_>,
        curve: &Curve,
        kernel: &Point,
        multiple: Option<Natural>,
        monitor: Monitor,
    ) -> PyResult<Self> {
        let multiple =
            multiple.map_or_else(|| curve.multiple(py, kernel, &monitor), |n| Ok(n.0))?;
        let (kernel, size) = (kernel.0.clone(), multiple.to_f64().value());
        let seconds = curve.field.get().seconds(3000.0 + 100.0 * size);
        let plain = curve.run(py, &monitor, seconds, move |curve, link| {
            Ok(Plain::from_torsion_point_with(curve, &kernel, &multiple, &link.control)?)
        })?;
        Self::from_curve(py, curve, Ok(plain))
    }

    #[staticmethod]
    fn of_polynomial(
        py: Python<'_>,
        curve: &Curve,
        kernel: Vec<Given>,
        monitor: Monitor,
    ) -> PyResult<Self> {
        let terms = all_in_field(curve.field.bind(py), kernel, "kernel")?;
        let seconds = curve.field.get().seconds(300.0 * (terms.len() as f64).powi(2));
        let plain = curve.run(py, &monitor, seconds, |curve, _| {
            Ok(Plain::from_kernel_polynomial(curve, &Poly::new(curve.field(), terms))?)
        })?;
        Self::from_curve(py, curve, Ok(plain))
    }

    #[staticmethod]
    fn of_parameters(py: Python<'_>, curve: &Curve, parameters: Vec<Given>) -> PyResult<Self> {
        let parameters = all_in_field(curve.field.bind(py), parameters, "isomorphism")?;
        let parameters =
            parameters.try_into().map_err(|_| Failure::value("an isomorphism is [u, r, s, t]"))?;
        Self::from_curve(
            py,
            curve,
            Isomorphism::new(&curve.plain(), parameters).map(Plain::from).map_err(Failure::from),
        )
    }

    #[staticmethod]
    fn identity(py: Python<'_>, curve: &Curve) -> PyResult<Self> {
        Self::from_curve(py, curve, Ok(Plain::identity(&curve.plain())))
    }

    #[staticmethod]
    fn frobenius(py: Python<'_>, curve: &Curve) -> PyResult<Self> {
        let field = curve.field.get();
        let plain =
            curve.run(py, &Monitor::default(), field.seconds(field.bits()), |curve, _| {
                Ok(Plain::frobenius(curve))
            })?;
        Self::from_curve(py, curve, Ok(plain))
    }

    #[staticmethod]
    fn multiplication(py: Python<'_>, curve: &Curve, n: Integer) -> PyResult<Self> {
        Self::from_curve(
            py,
            curve,
            Plain::multiplication(&curve.plain(), n.0).map_err(Failure::from),
        )
    }

    #[staticmethod]
    fn isomorphisms(py: Python<'_>, curve: &Curve, other: &Curve) -> PyResult<Vec<Self>> {
        let (field, other) = (curve.field.bind(py), other.plain());
        let seconds = field.get().seconds(200.0 * field.get().bits());
        let maps = curve.run(py, &Monitor::default(), seconds, move |curve, _| {
            Ok(curve.isomorphisms(&other))
        })?;
        Ok(maps.into_iter().map(|map| Self::of(field, map.into())).collect())
    }

    #[staticmethod]
    fn rational(
        py: Python<'_>,
        curve: &Curve,
        degree: Word,
        to: Option<Given>,
        eigenvalue: Option<Integer>,
        monitor: Monitor,
    ) -> PyResult<Vec<Self>> {
        let field = curve.field.bind(py);
        let target = to.map(|j| j.in_field(py, &field.get().gf, "to")).transpose()?;
        let request = eigenvalue
            .into_iter()
            .fold(RationalIsogenies::new(degree.0), |request, Integer(value)| {
                request.eigenvalue(value)
            });
        let seconds = if degree.0 <= 2 {
            field.get().seconds(100.0 * field.get().bits())
        } else {
            f64::INFINITY
        };
        let maps = curve.run(py, &monitor, seconds, move |curve, link| {
            let request = request.control(link.control.clone());
            Ok(target.map_or_else(|| request.find(curve), |j| request.find_to(curve, &j))?)
        })?;
        Ok(maps.into_iter().map(|map| Self::of(field, map)).collect())
    }

    fn degree(&self) -> Integer {
        self.plain.degree().into()
    }

    fn is_separable(&self) -> bool {
        self.plain.is_separable()
    }

    fn domain(&self, py: Python<'_>) -> Curve {
        Curve::of(self.field.bind(py), self.plain.domain().clone())
    }

    fn codomain(&self, py: Python<'_>) -> Curve {
        Curve::of(self.field.bind(py), self.plain.codomain().clone())
    }

    fn apply(&self, py: Python<'_>, point: &Point) -> PyResult<Point> {
        let point = point.0.clone();
        self.with(py, self.weight, move |map, link| {
            Ok(Point(map.apply_with(&point, &link.control)?))
        })
    }

    fn then(&self, py: Python<'_>, next: &Self) -> PyResult<Self> {
        let plain = self.plain.then(&next.plain).map_err(Failure::from)?;
        Ok(Self { field: self.field.clone_ref(py), plain, weight: self.weight + next.weight })
    }

    fn dual(&self, py: Python<'_>) -> PyResult<Self> {
        Ok(Self::of(self.field.bind(py), self.with(py, f64::INFINITY, |map, _| Ok(map.dual()?))?))
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let other = other.plain.clone();
        self.with(py, f64::INFINITY, move |map, link| Ok(map.equals_with(&other, &link.control)?))
    }

    fn kernel_polynomial(&self, py: Python<'_>) -> PyResult<Vec<Vec<FieldElement>>> {
        self.lists(py, |map| Ok(vec![map.kernel_polynomial()?]))
    }

    fn x_map(&self, py: Python<'_>) -> PyResult<Vec<Vec<FieldElement>>> {
        self.lists(py, |map| Ok(<[_; 2]>::from(map.x_map()?).into()))
    }

    fn y_map(&self, py: Python<'_>) -> PyResult<Vec<Vec<FieldElement>>> {
        self.lists(py, |map| Ok(<[_; 3]>::from(map.y_map()?).into()))
    }

    fn factors(&self, py: Python<'_>) -> Vec<Self> {
        self.plain.steps().map(|(_, step)| Self::of(self.field.bind(py), step)).collect()
    }

    /// The kind of each step, and what makes it.
    fn recipe(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, Py<PyAny>)>> {
        let list =
            |values: &[GfElem]| wrap_all(self.field.bind(py), values.to_vec())?.into_py_any(py);
        let entry = |(kind, _)| match kind {
            IsogenyStep::Kernel(kernel) => Ok(("kernel", list(Poly::<Gf>::coefficients(kernel))?)),
            IsogenyStep::Isomorphism(map) => Ok(("isomorphism", list(map.parameters())?)),
            IsogenyStep::Frobenius => Ok(("frobenius", py.None())),
            IsogenyStep::Multiplication(n) => {
                Ok(("multiplication", Integer::from(UBig::clone(n)).into_py_any(py)?))
            }
            _ => Err(Failure::internal("an isogeny has a step of an unknown kind").into()),
        };
        self.plain.steps().map(entry).collect()
    }
}

/// The polynomial of the extension, and over that the kernel point, the kernel polynomial, the codomain
/// and its j.
type Drawn = (Vec<FieldElement>, Vec<Vec<Vec<FieldElement>>>);

#[pyfunction]
pub(crate) fn random_isogeny(
    py: Python<'_>,
    degree: Word,
    curve: &Curve,
    order: Option<Natural>,
    seed: Option<Word>,
    monitor: Monitor,
) -> PyResult<Drawn> {
    let (modulus, lists) = curve.run(py, &monitor, f64::INFINITY, move |curve, link| {
        let request = RandomIsogeny::new(degree.0).control(link.control.clone());
        let request = order.into_iter().fold(request, |request, Natural(n)| request.order(n));
        // A seed here has always meant this generator, and not the command's.
        let isogeny = match seed {
            Some(Word(seed)) => request.run_with(curve, &mut SeededRng::new(seed)),
            None => request.run(curve),
        };
        let isogeny = isogeny.map_err(|error| match error {
            ec_count::Error::Curve(ec_weierstrass::Error::WrongOrder) => about("order")(error),
            other => other.into(),
        })?;
        let extension = isogeny.field();
        let list = |elements: &[ExtensionElem<GfElem>]| -> Vec<_> {
            elements.iter().map(|a| extension.coefficients(a).to_vec()).collect()
        };
        let point = isogeny
            .kernel_point()
            .coordinates()
            .into_iter()
            .flat_map(|(x, y)| [x.clone(), y.clone()]);
        let lists = [
            list(&point.collect::<Vec<_>>()),
            list(isogeny.kernel_polynomial().coefficients()),
            list(isogeny.codomain().coefficients()),
            list(&[isogeny.j_invariant()]),
        ];
        Ok((extension.modulus().coefficients().to_vec(), lists))
    })?;
    let wrap = |values| wrap_all(curve.field.bind(py), values);
    let lists = lists.into_iter().map(|list| list.into_iter().map(wrap).collect());
    Ok((wrap(modulus)?, lists.collect::<PyResult<_>>()?))
}
