//! The native half of the Python package. `python/bsurf` gives it its interface.

mod convert;
mod curve;
mod derive;
mod drawing;
mod making;
mod path;
mod placing;
mod role;
mod shape;
mod surface;
mod text;
mod threads;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("BsurfError", module.py().get_type::<convert::BsurfError>())?;
    module.add_function(wrap_pyfunction!(text::fonts, module)?)?;
    module.add_function(wrap_pyfunction!(threads::set_watcher, module)?)?;
    module.add_class::<surface::Surface>()?;
    module.add_class::<path::Path>()?;
    module.add_class::<curve::Definition>()?;
    module.add_class::<drawing::Document>()
}
