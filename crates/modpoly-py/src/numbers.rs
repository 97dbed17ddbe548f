//! Integers. A long one crosses as bytes, never as decimal text.

use std::path::PathBuf;

use ff_ext::{IBig, Ring, SeededRng, UBig, rand_core::SeedableRng};
use pyo3::{
    exceptions::PyValueError,
    intern,
    prelude::*,
    sync::PyOnceLock,
    types::{PyBytes, PyInt},
};

use crate::{field::Field, memory};

/// A number with its tuple and its place in a list takes about so many bytes beside its digits.
const OBJECT: usize = 256;

/// The bytes of the words of a number.
pub(crate) fn size(number: &IBig) -> usize {
    size_of_val(number.as_sign_words().1)
}

/// `PyBytes::new` panics where this raises `MemoryError`.
pub(crate) fn bytes<'py>(py: Python<'py>, content: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, content.len(), |target| {
        target.copy_from_slice(content);
        Ok(())
    })
}

/// Anything with `__index__`.
pub(crate) struct Integer(pub(crate) IBig);

impl<'py> FromPyObject<'_, 'py> for Integer {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        static INDEX: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = object.py();
        let number = match object.is_exact_instance_of::<PyInt>() {
            true => object.to_owned(),
            false => INDEX.import(py, "operator", "index")?.call1((object,))?,
        };
        if let Ok(word) = number.extract::<i64>() {
            return Ok(Self(word.into()));
        }
        let len = number.call_method0(intern!(py, "bit_length"))?.extract::<usize>()?.div_ceil(8);
        let bytes = number.abs()?.call_method1(intern!(py, "to_bytes"), (len, "little"))?;
        let magnitude = IBig::from(UBig::from_le_bytes(bytes.extract()?));
        Ok(Self(if number.lt(0)? { -magnitude } else { magnitude }))
    }
}

impl<'py> IntoPyObject<'py> for Integer {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        memory::charge(OBJECT + 3 * size(&self.0))?;
        if let Ok(word) = i64::try_from(&self.0) {
            return Ok(PyInt::new(py, word).into_any());
        }
        let (is_negative, magnitude) = (self.0 < IBig::ZERO, self.0.into_parts().1);
        let arguments = (bytes(py, &magnitude.to_le_bytes())?, intern!(py, "little"));
        let number = py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), arguments)?;
        if is_negative { number.neg() } else { Ok(number) }
    }
}

impl From<UBig> for Integer {
    fn from(number: UBig) -> Self {
        Self(number.into())
    }
}

/// An [`Integer`] that may not be negative.
pub(crate) struct Natural(pub(crate) UBig);

impl<'py> FromPyObject<'_, 'py> for Natural {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let cause = "a level, a modulus, an order or a count cannot be negative";
        object.extract::<Integer>()?.0.try_into().map(Self).or(Err(PyValueError::new_err(cause)))
    }
}

/// A [`Natural`] beyond a word is above every limit, and so is the largest word: the library names it.
pub(crate) struct Word(pub(crate) u64);

impl<'py> FromPyObject<'_, 'py> for Word {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<Natural>()?.0.try_into().unwrap_or(u64::MAX)))
    }
}

/// A [`Natural`], or a field for its characteristic.
pub(crate) struct Modulus(pub(crate) UBig);

impl<'py> FromPyObject<'_, 'py> for Modulus {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.cast::<Field>() {
            Ok(field) => Ok(Self(field.get().gf.characteristic().clone())),
            Err(_) => Ok(Self(object.extract::<Natural>()?.0)),
        }
    }
}

/// A seed of one word, or the 32 bytes of a key.
pub(crate) struct Seed(pub(crate) SeededRng);

impl<'py> FromPyObject<'_, 'py> for Seed {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.cast::<PyBytes>().ok().and_then(|key| key.as_bytes().try_into().ok()) {
            Some(key) => Ok(Self(SeededRng::from_seed(key))),
            None => Ok(Self(SeededRng::new(object.extract::<Word>()?.0))),
        }
    }
}

/// The argument `workdir`, and perhaps the index and the count of a shard.
pub(crate) type Saving = (Option<PathBuf>, Option<(Word, Word)>);

pub(crate) fn share((Word(index), Word(count)): (Word, Word)) -> (usize, usize) {
    (index as usize, count as usize)
}
