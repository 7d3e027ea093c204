//! A result folder.

use std::path::PathBuf;

use lrcsim::{Column, PlotFormat};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::errors::{detached, raised, refused};

#[pyclass(frozen, module = "lrcsim._native")]
pub struct Results(pub lrcsim::Results);

#[pymethods]
impl Results {
    #[new]
    fn open(py: Python, folder: PathBuf) -> PyResult<Self> {
        detached(py, || lrcsim::Results::open(folder).map(Self).map_err(raised))
    }

    fn folder(&self) -> PathBuf {
        self.0.folder().into()
    }

    fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    fn answer(&self, py: Python) -> PyResult<String> {
        detached(py, || self.0.answer().map_err(raised))
    }

    fn full_answer(&self, py: Python) -> PyResult<String> {
        detached(py, || self.0.full_answer().map_err(raised))
    }

    fn table_names(&self) -> Vec<String> {
        self.0.table_names()
    }

    /// Each column's name, its NumPy type, and its cells: as raw bytes, or a list if they are text.
    fn table(&self, py: Python, name: &str) -> PyResult<Vec<(String, &'static str, Py<PyAny>)>> {
        let table = detached(py, || self.0.table(name).map_err(raised))?;
        let raw = |cells: Vec<[u8; 8]>| PyByteArray::new(py, cells.as_flattened()).into_py_any(py);
        let convert = |(name, column): (&str, &Column)| {
            let (kind, cells) = match column {
                Column::Integers(cells) => {
                    ("int64", raw(cells.iter().map(|cell| cell.to_ne_bytes()).collect()))
                }
                Column::Texts(cells) => ("text", cells.into_py_any(py)),
                _ => {
                    let cells = table.numbers(name).map_err(raised)?.into_iter();
                    let bytes = cells.map(|cell| cell.unwrap_or(f64::NAN).to_ne_bytes());
                    ("float64", raw(bytes.collect()))
                }
            };
            Ok((name.into(), kind, cells?))
        };
        table.columns().map(convert).collect()
    }

    fn write_report(&self, py: Python, out: PathBuf) -> PyResult<PathBuf> {
        detached(py, || self.0.write_report(out).map_err(raised))
    }

    fn write_plots(
        &self,
        py: Python,
        out: PathBuf,
        formats: Vec<String>,
    ) -> PyResult<Vec<PathBuf>> {
        let format = |word: &String| match word.to_lowercase().as_str() {
            "svg" => Ok(PlotFormat::Svg),
            "png" => Ok(PlotFormat::Png),
            "pdf" => Ok(PlotFormat::Pdf),
            _ => Err(refused(format!("formats: `{word}` is not svg, png or pdf"))),
        };
        let formats = formats.iter().map(format).collect::<PyResult<Vec<_>>>()?;
        detached(py, || self.0.write_plots(out, &formats).map_err(raised))
    }
}
