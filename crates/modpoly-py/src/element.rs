//! An element of a finite field as a Python object.

use ff_ext::{Arithmetic, Field as _, Gf, GfElem, IBig, Ring, dashu_int::ops::BitTest};
use pyo3::{
    IntoPyObjectExt,
    exceptions::{PyTypeError, PyValueError, PyZeroDivisionError},
    prelude::*,
    sync::PyOnceLock,
    types::{PyBytes, PyInt, PyTuple},
};

use crate::{
    errors::Outcome,
    field::{Field, Given},
    memory,
    monitor::Monitor,
    numbers::{Integer, Word, bytes},
    pool,
};

/// An element of a :class:`Field`, which makes it.
///
/// It has ``+ - * / **`` with integers, fractions and the elements of an equal field, and no others. It
/// equals the integers that reduce to it. ``field(repr(x))`` is ``x``.
///
/// >>> K = modpoly.Field(431, "i^2+1")
/// >>> x = K("67*i + 304")
/// >>> x**2, (1 + x) / 2, x.frobenius(), x.coefficients
/// (222*i + 3, 249*i + 368, 364*i + 304, (304, 67))
#[pyclass(frozen, module = "modpoly")]
pub(crate) struct FieldElement {
    field: Py<Field>,
    pub(crate) value: GfElem,
}

type Operation = fn(&Gf, &GfElem, &GfElem) -> Option<GfElem>;

/// The elements as objects.
pub(crate) fn wrap_all(
    field: &Bound<'_, Field>,
    values: Vec<GfElem>,
) -> PyResult<Vec<FieldElement>> {
    let gf = &field.get().gf;
    memory::charge(values.len() * (2 * size_of::<FieldElement>() + gf.order().bit_len() / 8))?;
    Ok(values.into_iter().map(|value| FieldElement::new(field, value)).collect())
}

fn division_by_zero() -> PyErr {
    PyZeroDivisionError::new_err("division by 0 in a finite field")
}

impl FieldElement {
    pub(crate) fn new(field: &Bound<'_, Field>, value: GfElem) -> Self {
        Self { field: field.clone().unbind(), value }
    }

    pub(crate) fn gf(&self) -> &Gf {
        &self.field.get().gf
    }

    fn sibling(&self, py: Python<'_>, value: GfElem) -> Self {
        Self { field: self.field.clone_ref(py), value }
    }

    /// An integer or a fraction in this field. The residues of other systems are neither.
    fn number(&self, other: &Bound<'_, PyAny>) -> PyResult<Option<GfElem>> {
        static RATIONAL: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = other.py();
        if other.is_instance_of::<PyInt>() {
            return other.extract::<Given>()?.in_field(py, self.gf(), "an operand").map(Some);
        }
        if !other.is_instance(RATIONAL.import(py, "numbers", "Rational")?)? {
            return Ok(None);
        }
        Ok(Some(self.field.bind(py).call1((other,))?.cast::<Self>()?.get().value.clone()))
    }

    /// `operation` takes this element first, and has no result for a divisor of 0.
    fn binary(&self, other: &Bound<'_, PyAny>, operation: Operation) -> PyResult<Py<PyAny>> {
        let (py, gf) = (other.py(), self.gf());
        pool::enlist()?;
        let value = match other.cast::<Self>().map(Bound::get) {
            Ok(other) if other.gf() == gf => operation(gf, &self.value, &other.value),
            Ok(other) => {
                return Err(PyTypeError::new_err(format!(
                    "the elements lie in different fields, {gf} and {}; field(x) moves one of the prime \
                     field into an extension",
                    other.gf()
                )));
            }
            Err(_) => match self.number(other)? {
                Some(other) => operation(gf, &self.value, &other),
                None => return Ok(py.NotImplemented()),
            },
        };
        self.sibling(py, value.ok_or_else(division_by_zero)?).into_py_any(py)
    }

    /// Work of about so many products for each bit of the field.
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        products: f64,
        work: impl FnOnce(&Gf, &GfElem) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let (field, gf, value) = (self.field.get(), self.gf().clone(), self.value.clone());
        Monitor::default()
            .run_for(py, field.seconds(products * field.bits()), move |_| work(&gf, &value))
    }
}

#[pymethods]
impl FieldElement {
    /// The field that it lies in.
    #[getter]
    fn field(&self, py: Python<'_>) -> Py<Field> {
        self.field.clone_ref(py)
    }

    /// Its coefficients as a polynomial in the generator, constant first, as many as the degree.
    #[getter]
    fn coefficients<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.gf().coordinates(&self.value).into_iter().map(Integer::from))
    }

    fn __add__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.binary(other, |f, a, b| Some(f.add(a, b)))
    }

    fn __radd__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.__add__(other)
    }

    fn __sub__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.binary(other, |f, a, b| Some(f.sub(a, b)))
    }

    fn __rsub__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.binary(other, |f, a, b| Some(f.sub(b, a)))
    }

    fn __mul__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.binary(other, |f, a, b| Some(f.mul(a, b)))
    }

    fn __rmul__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.__mul__(other)
    }

    fn __truediv__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.binary(other, Gf::div)
    }

    fn __rtruediv__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        self.binary(other, |f, a, b| f.div(b, a))
    }

    fn __pow__(
        &self,
        py: Python<'_>,
        exponent: Integer,
        modulus: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        if modulus.is_some() {
            return Err(PyTypeError::new_err("a power in a finite field takes no modulus"));
        }
        let (is_negative, exponent) = (exponent.0 < IBig::ZERO, exponent.0.into_parts().1);
        let products = 1.5 * exponent.bit_len() as f64 / self.field.get().bits();
        let power = self.with(py, products, move |f, a| {
            let power = f.pow(a, &exponent);
            Ok(if is_negative { f.inverse(&power) } else { Some(power) })
        })?;
        Ok(self.sibling(py, power.ok_or_else(division_by_zero)?))
    }

    fn __neg__(&self, py: Python<'_>) -> Self {
        self.sibling(py, self.gf().neg(&self.value))
    }

    fn __pos__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __bool__(&self) -> bool {
        !self.gf().is_zero(&self.value)
    }

    fn __int__(&self) -> PyResult<Integer> {
        let index =
            Some(self.gf().index(&self.value)).filter(|index| index < self.gf().characteristic());
        let cause = "the element is not in the prime field; `coefficients` gives its integers";
        index.map(Integer::from).ok_or_else(|| PyValueError::new_err(cause))
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        let py = other.py();
        match other.cast::<Self>().map(Bound::get) {
            Ok(other) => (other.gf() == self.gf() && other.value == self.value).into_py_any(py),
            // A fraction whose denominator vanishes is no element.
            Err(_) => match self.number(other).transpose() {
                Some(number) => number.is_ok_and(|number| number == self.value).into_py_any(py),
                None => Ok(py.NotImplemented()),
            },
        }
    }

    fn __ne__(&self, other: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        let (py, equal) = (other.py(), self.__eq__(other)?);
        equal.extract::<bool>(py).map_or(Ok(equal), |equal| (!equal).into_py_any(py))
    }

    /// Python's hash of the index, so that a residue has the hash of its least integer.
    fn __hash__(&self) -> u64 {
        self.gf().index(&self.value) % ((1u64 << if usize::BITS == 64 { 61 } else { 31 }) - 1)
    }

    fn __repr__(&self) -> String {
        self.gf().format(&self.value)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Py<Field>, (Bound<'py, PyTuple>,))> {
        Ok((self.field(py), (self.coefficients(py)?,)))
    }

    fn __bytes__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes(py, &self.gf().to_bytes(&self.value))
    }

    /// The integer with the coefficients as its digits in base p, in the one length that suffices for the
    /// field. For prime and binary fields, ``"big"`` is the encoding of SEC 1.
    #[pyo3(signature = (byteorder = "big"))]
    fn to_bytes<'py>(&self, py: Python<'py>, byteorder: &str) -> PyResult<Bound<'py, PyBytes>> {
        match byteorder {
            "big" => self.__bytes__(py),
            "little" => bytes(py, &self.gf().to_le_bytes(&self.value)),
            _ => Err(PyValueError::new_err("byteorder must be 'big' or 'little'")),
        }
    }

    /// Whether it has a square root in its field.
    fn is_square(&self, py: Python<'_>) -> PyResult<bool> {
        self.with(py, 0.5, |f, a| Ok(f.is_square(a)))
    }

    /// A square root, the same on every call. Raises ``ValueError`` if there is none.
    fn sqrt(&self, py: Python<'_>) -> PyResult<Self> {
        let root = self.with(py, 2.0, |f, a| Ok(f.sqrt(a)))?;
        let cause = "the element is not a square in its field; `is_square` tells";
        Ok(self.sibling(py, root.ok_or_else(|| PyValueError::new_err(cause))?))
    }

    /// An n-th root, the same on every call, for n from 1 to 2^32 - 1. Raises ``ValueError`` if there is none.
    fn nth_root(&self, py: Python<'_>, n: Word) -> PyResult<Self> {
        let n = u32::try_from(n.0).ok().filter(|&n| n > 0);
        let n = n.ok_or_else(|| {
            PyValueError::new_err("the degree of a root must be from 1 to 2^32 - 1")
        })?;
        let root = self.with(py, 20.0 + f64::from(n).sqrt(), move |f, a| Ok(f.nth_root(a, n)))?;
        let cause = "the element has no such root in its field";
        Ok(self.sibling(py, root.ok_or_else(|| PyValueError::new_err(cause))?))
    }

    /// The power by p^k. A negative k gives the inverse map.
    #[pyo3(signature = (k = Integer(IBig::ONE)), text_signature = "($self, k=1)")]
    fn frobenius(&self, py: Python<'_>, k: Integer) -> PyResult<Self> {
        let degree = self.gf().degree();
        let k = (k.0 % IBig::from(degree) + degree).into_parts().1 % degree;
        let image =
            self.with(py, if degree > 2 { 1.0 } else { 0.0 }, move |f, a| Ok(f.frobenius(a, k)))?;
        Ok(self.sibling(py, image))
    }

    /// The trace to the prime field, as an integer.
    fn trace(&self, py: Python<'_>) -> PyResult<Integer> {
        self.with(py, 0.1, |f, a| Ok(f.trace(a).into()))
    }

    /// The norm to the prime field, as an integer.
    fn norm(&self, py: Python<'_>) -> PyResult<Integer> {
        self.with(py, 0.1, |f, a| Ok(f.norm(a).into()))
    }

    /// The least positive n for which its n-th power is 1. It factors q - 1 as far as that needs.
    fn multiplicative_order(&self, py: Python<'_>) -> PyResult<Integer> {
        let products =
            if self.field.get().short_if_small().is_finite() { 30.0 } else { f64::INFINITY };
        self.with(py, products, |f, a| Ok(f.multiplicative_order(a)?.into()))
    }
}
