//! `lrcsim._native`. The package in package/lrcsim wraps it, and `_native.pyi` there has its types.

mod code;
mod errors;
mod job;
mod results;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{code::Code, job::Job, results::Results};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `lrcsim` command, and gives its exit status.
    #[pyfunction]
    fn command_line(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
        crate::errors::detached(py, || Ok(lrcsim::command_line(arguments)))
    }
}
