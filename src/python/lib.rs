//! The Rust half of the Python module. `sidestep/_core.pyi` has its types, and the package beside that its docs.

mod errors;
mod gym;
mod mind;
mod options;
mod scene;
mod simulation;
mod sweep;
mod threads;

use pyo3::prelude::*;

// candle allocates every tensor afresh, which the system allocator makes several times slower.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    threads::start(module.py())?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("SidestepError", module.py().get_type::<errors::SidestepError>())?;
    module.add_function(wrap_pyfunction!(sweep::sweep, module)?)?;
    module.add_class::<scene::Scene>()?;
    module.add_class::<options::Options>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_class::<gym::Worlds>()
}
