//! Montgomery's and Edwards' models.

use ec_weierstrass::{EdwardsModel, MontgomeryModel};
use ff_ext::Gf;
use pyo3::prelude::*;

use crate::{
    curve::{Curve, Plain, Point},
    element::{FieldElement, wrap_all},
    errors::{Failure, about},
    field::{Field, Given},
    monitor::Monitor,
};

#[pyclass(frozen, module = "modpoly._native")]
pub(crate) struct Model {
    field: Py<Field>,
    form: Form,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "one holds the other")]
enum Form {
    Montgomery(MontgomeryModel<Gf>),
    Edwards(EdwardsModel<Gf>),
}

impl Model {
    fn plain(&self) -> &Plain {
        match &self.form {
            Form::Montgomery(model) => model.curve(),
            Form::Edwards(model) => model.curve(),
        }
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(
        field: &Bound<'_, Field>,
        is_edwards: bool,
        first: Given,
        second: Given,
    ) -> PyResult<Self> {
        let (py, gf, name) =
            (field.py(), &field.get().gf, if is_edwards { "edwards" } else { "montgomery" });
        let (a, b) = (first.in_field(py, gf, name)?, second.in_field(py, gf, name)?);
        let form = match is_edwards {
            true => EdwardsModel::new(gf.clone(), a, b).map(Form::Edwards),
            false => MontgomeryModel::new(gf.clone(), a, b).map(Form::Montgomery),
        };
        Ok(Self { field: field.clone().unbind(), form: form.map_err(about(name))? })
    }

    /// A Montgomery model.
    #[staticmethod]
    fn of_curve(py: Python<'_>, curve: &Curve) -> PyResult<Self> {
        let field = curve.field.get();
        let seconds = field.seconds(100.0 * field.bits());
        let model = curve.run(py, &Monitor::default(), seconds, |curve, _| {
            Ok(MontgomeryModel::of_curve(curve)?)
        })?;
        Ok(Self { field: curve.field.clone_ref(py), form: Form::Montgomery(model) })
    }

    /// The model of that kind for the same curve.
    fn converted(&self, py: Python<'_>, is_edwards: bool) -> Self {
        let form = match (self.form.clone(), is_edwards) {
            (Form::Montgomery(model), true) => Form::Edwards(model.into()),
            (Form::Edwards(model), false) => Form::Montgomery(model.into()),
            (same, _) => same,
        };
        Self { field: self.field.clone_ref(py), form }
    }

    fn coefficients(&self, py: Python<'_>) -> PyResult<Vec<FieldElement>> {
        let coefficients = match &self.form {
            Form::Montgomery(model) => model.coefficients(),
            Form::Edwards(model) => model.coefficients(),
        };
        wrap_all(self.field.bind(py), coefficients.to_vec())
    }

    fn curve(&self, py: Python<'_>) -> Curve {
        Curve::of(self.field.bind(py), self.plain().clone())
    }

    fn to_curve(&self, py: Python<'_>, x: Given, y: Given) -> PyResult<Point> {
        let gf = &self.field.get().gf;
        let (x, y) = (x.in_field(py, gf, "x")?, y.in_field(py, gf, "y")?);
        let point = match &self.form {
            Form::Montgomery(model) => model.to_curve(&x, &y),
            Form::Edwards(model) => model.to_curve(&x, &y),
        };
        Ok(Point(point.map_err(Failure::from)?))
    }

    fn coordinates(&self, py: Python<'_>, point: &Point) -> PyResult<Option<Vec<FieldElement>>> {
        crate::pool::enlist()?;
        let pair = match &self.form {
            Form::Montgomery(model) => model.from_curve(&point.0),
            Form::Edwards(model) => model.from_curve(&point.0),
        };
        pair.map(|pair| wrap_all(self.field.bind(py), pair.into())).transpose()
    }
}
