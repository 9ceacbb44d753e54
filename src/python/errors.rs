//! Bad input, as a Python exception.

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(sidestep, SidestepError, PyValueError, "Bad input, with the file, the place and the cause.");

pub fn refusal(cause: impl Display) -> PyErr {
    SidestepError::new_err(cause.to_string())
}

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for sidestep::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(refusal)
    }
}
