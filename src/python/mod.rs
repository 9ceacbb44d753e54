//! The Rust half of the Python module. `sidestep/_core.pyi` has its types, and the package beside that its docs.

mod gym;
mod mind;
mod scene;
mod simulation;
mod threads;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::Error;

// candle allocates every tensor afresh, which the system allocator makes several times slower.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pyo3::create_exception!(sidestep, SidestepError, PyValueError, "Bad input, with the file, the place and the cause.");

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        SidestepError::new_err(error.advised(|_| "give it as an argument").to_string())
    }
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    threads::start(module.py())?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("SidestepError", module.py().get_type::<SidestepError>())?;
    module.add_class::<scene::Scene>()?;
    module.add_class::<simulation::Options>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_class::<gym::Worlds>()
}
