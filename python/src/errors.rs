//! From the library's errors and panics to Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lrcsim::ErrorKind;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// With the message that the command prints.
pub fn raised(error: lrcsim::Error) -> PyErr {
    let text = error.render();
    let text = text.strip_prefix("error: ").unwrap_or(&text).to_owned();
    match error.kind() {
        ErrorKind::Input => PyValueError::new_err(text),
        ErrorKind::Io => PyOSError::new_err(text),
        _ => PyRuntimeError::new_err(text),
    }
}

pub fn refused(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// PyO3's own exception for a panic would slip past `except Exception`.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
        Err(PyRuntimeError::new_err(format!("a bug in lrcsim stopped the work: {text}")))
    })
}

/// Lets other Python threads run meanwhile.
pub fn detached<T: Send>(py: Python, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    py.detach(|| guarded(work))
}
