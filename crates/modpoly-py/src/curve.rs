//! Curves and their points.

use std::sync::OnceLock;

use ec_count::Counter;
use ec_weierstrass::__shared::{small_point_order, with_counted_order};
use ff_ext::{Gf, GfElem, Ring, UBig, dashu_int::ops::BitTest};
use pyo3::prelude::*;

use crate::{
    element::{FieldElement, wrap_all},
    errors::{Failure, Outcome, about},
    field::{Field, Given, all_in_field},
    monitor::{Link, Monitor},
    numbers::{Integer, Natural, Seed},
};

pub(crate) type Plain = ec_weierstrass::Curve<Gf>;

/// A curve that remembers its order.
#[pyclass(frozen, module = "modpoly._native")]
pub(crate) struct Curve {
    pub(crate) field: Py<Field>,
    plain: Plain,
    order: OnceLock<UBig>,
}

/// A point, which its curve operates on.
#[pyclass(frozen, eq, hash, module = "modpoly._native")]
#[derive(PartialEq, Hash)]
pub(crate) struct Point(pub(crate) ec_weierstrass::Point<Gf>);

/// About the products of an inversion, with the few that an addition has beside it.
const ADDITION: f64 = 100.0;

/// About the products for each bit of a multiplier.
const PER_BIT: f64 = 15.0;

impl Curve {
    pub(crate) fn of(field: &Bound<'_, Field>, plain: Plain) -> Self {
        let order = plain.known_order().cloned().map_or_else(OnceLock::new, OnceLock::from);
        Self { field: field.clone().unbind(), plain, order }
    }

    /// With its order attached, if that is known.
    pub(crate) fn plain(&self) -> Plain {
        self.order.get().cloned().into_iter().fold(self.plain.clone(), with_counted_order)
    }

    /// About the seconds of a count.
    pub(crate) fn count_seconds(&self) -> f64 {
        let field = self.field.get();
        match field.bits() {
            ..=12.0 => 0.0,
            ..=64.0 if field.gf.degree() == 1 => 1e-3,
            _ => field.short_if_small(),
        }
    }

    pub(crate) fn remember(&self, order: UBig) -> &UBig {
        self.order.get_or_init(|| order)
    }

    /// Work on the curve that takes about so many seconds.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        monitor: &Monitor,
        seconds: f64,
        work: impl FnOnce(&Plain, &Link) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let plain = self.plain();
        monitor.run_for(py, seconds, move |link| work(&plain, link))
    }

    /// Work of about so many products.
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        products: f64,
        work: impl FnOnce(&Plain, &Link) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        self.run(py, &Monitor::default(), self.field.get().seconds(products), work)
    }

    /// Work that needs the order, and may factor it.
    fn counted<T: Send + 'static>(
        &self,
        py: Python<'_>,
        monitor: &Monitor,
        work: impl FnOnce(&Plain, &Link) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        self.count(py, monitor)?;
        self.run(py, monitor, self.field.get().short_if_small(), work)
    }

    pub(crate) fn count(&self, py: Python<'_>, monitor: &Monitor) -> PyResult<&UBig> {
        if let Some(order) = self.order.get() {
            return Ok(order);
        }
        let count = |curve: &Plain, link: &Link| {
            Ok(Counter::new().control(link.control.clone()).count(curve)?)
        };
        Ok(self.remember(self.run(py, monitor, self.count_seconds(), count)?))
    }

    /// A multiple of the order of a point. One of small order needs no count.
    pub(crate) fn multiple(
        &self,
        py: Python<'_>,
        point: &Point,
        monitor: &Monitor,
    ) -> PyResult<UBig> {
        if self.order.get().is_none() && self.count_seconds().is_infinite() {
            let point = point.0.clone();
            if let Some(order) =
                self.with(py, 6e4, move |curve, _| Ok(small_point_order(curve, &point)))?
            {
                return Ok(order);
            }
        }
        self.count(py, monitor).cloned()
    }

    fn bits(&self) -> f64 {
        self.field.get().bits()
    }

    fn element(&self, py: Python<'_>, value: GfElem) -> FieldElement {
        FieldElement::new(self.field.bind(py), value)
    }
}

#[pymethods]
impl Curve {
    #[new]
    pub(crate) fn new(field: &Bound<'_, Field>, coefficients: Vec<Given>) -> PyResult<Self> {
        let (gf, given) = (field.get().gf.clone(), all_in_field(field, coefficients, "curve")?);
        let plain = match &given[..] {
            // Only the parser offers PARI's model.
            [j] => Plain::parse(gf.clone(), &format!("[{}]", gf.format(j))),
            [a4, a6] => Plain::short(gf, a4.clone(), a6.clone()),
            _ => {
                let usage = |_| about("curve")("give [a4, a6], [a1, a2, a3, a4, a6] or [j]");
                Plain::new(gf, given.try_into().map_err(usage)?)
            }
        };
        Ok(Self::of(field, plain.map_err(about("curve"))?))
    }

    /// The curve that the commands take for a j alone.
    #[staticmethod]
    fn of_j(field: &Bound<'_, Field>, j: Given) -> PyResult<Self> {
        let gf = &field.get().gf;
        Ok(Self::of(field, Plain::from_j(gf.clone(), &j.in_field(field.py(), gf, "at")?)))
    }

    #[getter]
    fn field(&self, py: Python<'_>) -> Py<Field> {
        self.field.clone_ref(py)
    }

    fn coefficients(&self, py: Python<'_>) -> PyResult<Vec<FieldElement>> {
        wrap_all(self.field.bind(py), self.plain.coefficients().to_vec())
    }

    fn j(&self, py: Python<'_>) -> PyResult<FieldElement> {
        Ok(self.element(py, self.with(py, ADDITION, |curve, _| Ok(curve.j_invariant()))?))
    }

    fn known_order(&self) -> Option<Integer> {
        self.order.get().cloned().map(Integer::from)
    }

    fn order(&self, py: Python<'_>, monitor: Monitor) -> PyResult<Integer> {
        Ok(self.count(py, &monitor)?.clone().into())
    }

    /// Takes an order from outside, once it has passed the test.
    fn set_order(&self, py: Python<'_>, order: Natural) -> PyResult<()> {
        if self.order.get() != Some(&order.0) {
            let claimed = order.0.clone();
            let test = move |curve: &Plain, _: &Link| {
                curve.clone().with_order(claimed).map_err(about("order"))
            };
            self.with(py, 64.0 * 20.0 * self.bits(), test)?;
            self.remember(order.0);
        }
        Ok(())
    }

    /// Takes the order of an isogenous curve, if that knows it.
    fn inherit(&self, other: &Self) {
        if let Some(order) = other.order.get() {
            self.remember(order.clone());
        }
    }

    fn is_supersingular(&self, py: Python<'_>, monitor: Monitor) -> PyResult<bool> {
        let seconds = self.field.get().seconds(3.0 * self.bits() * self.bits());
        self.run(py, &monitor, seconds, |curve, link| {
            Ok(curve.is_supersingular_with(&link.control)?)
        })
    }

    fn quadratic_twist(&self, py: Python<'_>) -> PyResult<Self> {
        let twist = self.with(py, 4.0 * self.bits(), |curve, _| Ok(curve.quadratic_twist()))?;
        Ok(Self::of(self.field.bind(py), twist))
    }

    fn twists(&self, py: Python<'_>) -> PyResult<Vec<Self>> {
        let twists = self.with(py, 1000.0 * self.bits(), |curve, _| Ok(curve.twists()))?;
        Ok(twists.into_iter().map(|twist| Self::of(self.field.bind(py), twist)).collect())
    }

    fn structure(&self, py: Python<'_>, monitor: Monitor) -> PyResult<[Integer; 2]> {
        self.counted(py, &monitor, |curve, link| {
            Ok(curve.group_structure_with(&link.control)?.map(Integer::from))
        })
    }

    fn generators(&self, py: Python<'_>, monitor: Monitor) -> PyResult<[Point; 2]> {
        self.counted(py, &monitor, |curve, link| {
            Ok(curve.generators_with(&link.control)?.map(|pair| Point(pair.0)))
        })
    }

    fn torsion_basis(&self, py: Python<'_>, n: Natural, monitor: Monitor) -> PyResult<[Point; 2]> {
        self.counted(py, &monitor, move |curve, link| {
            Ok(curve.torsion_basis(&n.0, &link.control)?.map(Point))
        })
    }

    fn infinity(&self) -> Point {
        Point(ec_weierstrass::Point::infinity())
    }

    fn point(&self, py: Python<'_>, x: Given, y: Given) -> PyResult<Point> {
        let gf = self.plain.field();
        let point = self.plain.point(x.in_field(py, gf, "x")?, y.in_field(py, gf, "y")?);
        Ok(Point(point.map_err(Failure::from)?))
    }

    fn lift_x(&self, py: Python<'_>, x: Given) -> PyResult<Option<Point>> {
        let x = x.in_field(py, self.plain.field(), "x")?;
        self.with(py, 3.0 * self.bits(), move |curve, _| Ok(curve.lift_x(&x).map(Point)))
    }

    fn random_point(&self, py: Python<'_>, mut seed: Seed) -> PyResult<Point> {
        self.with(py, 5.0 * self.bits(), move |curve, link| {
            Ok(Point(curve.random_point_with(&mut seed.0, &link.control)?))
        })
    }

    fn coordinates(&self, py: Python<'_>, point: &Point) -> Option<(FieldElement, FieldElement)> {
        point
            .0
            .coordinates()
            .map(|(x, y)| (self.element(py, x.clone()), self.element(py, y.clone())))
    }

    fn neg(&self, py: Python<'_>, point: &Point) -> PyResult<Point> {
        let point = point.0.clone();
        self.with(py, 1.0, move |curve, _| Ok(Point(curve.neg(&point))))
    }

    fn add(&self, py: Python<'_>, first: &Point, second: &Point) -> PyResult<Point> {
        let (p, q) = (first.0.clone(), second.0.clone());
        self.with(py, ADDITION, move |curve, _| Ok(Point(curve.add(&p, &q))))
    }

    fn mul(&self, py: Python<'_>, point: &Point, n: Integer) -> PyResult<Point> {
        let point = point.0.clone();
        self.with(py, ADDITION + PER_BIT * n.0.bit_len() as f64, move |curve, link| {
            Ok(Point(curve.sum_of_multiples(&[(&point, &n.0)], &link.control)?))
        })
    }

    fn point_order(
        &self,
        py: Python<'_>,
        point: &Point,
        multiple: Option<Natural>,
        monitor: Monitor,
    ) -> PyResult<Integer> {
        let multiple = multiple.map_or_else(|| self.multiple(py, point, &monitor), |n| Ok(n.0))?;
        let (point, is_small) = (point.0.clone(), multiple.bit_len() <= 32);
        let seconds = if is_small { self.field.get().seconds(1e4) } else { f64::INFINITY };
        self.run(py, &monitor, seconds, move |curve, link| {
            Ok(curve.point_order_dividing_with(&point, &multiple, &link.control)?.into())
        })
    }

    fn logarithm(
        &self,
        py: Python<'_>,
        base: &Point,
        target: &Point,
        multiple: Option<Natural>,
        monitor: Monitor,
    ) -> PyResult<Option<Integer>> {
        let multiple = multiple.map_or_else(|| self.multiple(py, base, &monitor), |n| Ok(n.0))?;
        let (base, target, is_small) = (base.0.clone(), target.0.clone(), multiple.bit_len() <= 20);
        let seconds = if is_small { self.field.get().seconds(3e4) } else { f64::INFINITY };
        self.run(py, &monitor, seconds, move |curve, link| {
            Ok(curve.logarithm(&base, &target, &multiple, &link.control)?.map(Integer::from))
        })
    }

    /// Weil's, or else the reduced one of Tate.
    fn pairing(
        &self,
        py: Python<'_>,
        first: &Point,
        second: &Point,
        n: Natural,
        is_weil: bool,
    ) -> PyResult<FieldElement> {
        let (p, q) = (first.0.clone(), second.0.clone());
        let value =
            self.with(py, 60.0 * n.0.bit_len() as f64 + 2.0 * self.bits(), move |curve, _| {
                Ok(if is_weil {
                    curve.weil_pairing(&p, &q, &n.0)
                } else {
                    curve.tate_pairing(&p, &q, &n.0)
                }?)
            })?;
        Ok(self.element(py, value))
    }
}
