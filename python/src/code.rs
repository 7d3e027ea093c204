//! A code. Its figures are worked out when they are first asked for, which may take seconds.

use std::sync::Mutex;

use lrcsim::Monitor;
use lrcsim_codec::{Figure, Share, Spec};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{detached, raised, refused};

#[pyclass(frozen, module = "lrcsim._native")]
pub struct Code {
    code: lrcsim_codec::Code,
    #[pyo3(get)]
    notes: Vec<String>,
}

#[derive(Default)]
struct Notes(Mutex<Vec<String>>);

impl Monitor for Notes {
    fn note(&self, text: &str) {
        if let Ok(mut notes) = self.0.lock() {
            notes.push(text.into());
        }
    }
}

fn range(figure: Figure) -> (usize, usize) {
    (figure.at_least(), figure.at_most())
}

fn owned(chunks: Vec<Option<PyBackedBytes>>) -> Vec<Option<Vec<u8>>> {
    chunks.into_iter().map(|chunk| chunk.map(|bytes| bytes.to_vec())).collect()
}

#[pymethods]
impl Code {
    /// `matrix` stands in for the file that the spec names.
    #[new]
    fn build(py: Python, spec: &str, matrix: Option<&str>) -> PyResult<Self> {
        detached(py, || {
            let Some(matrix) = matrix else {
                let notes = Notes::default();
                let code = lrcsim::load_code(spec, &notes).map_err(raised)?;
                return Ok(Self { code, notes: notes.0.into_inner().unwrap_or_default() });
            };
            let built = spec.parse::<Spec>().and_then(|spec| spec.build_with_notes(matrix));
            built.map(|(code, notes)| Self { code, notes }).map_err(refused)
        })
    }

    #[getter]
    fn n(&self) -> usize {
        self.code.n()
    }

    #[getter]
    fn k(&self) -> usize {
        self.code.k()
    }

    #[getter]
    fn q(&self) -> usize {
        self.code.q()
    }

    #[getter]
    fn modulus(&self) -> usize {
        self.code.modulus()
    }

    #[getter]
    fn sub_chunks(&self) -> usize {
        self.code.sub_chunks()
    }

    fn data_chunks(&self) -> Vec<usize> {
        self.code.data_chunks().into()
    }

    fn generator(&self) -> Vec<Vec<u8>> {
        self.code.generator().map(Vec::from).collect()
    }

    fn distance(&self, py: Python) -> PyResult<(usize, usize)> {
        detached(py, || Ok(range(self.code.distance())))
    }

    fn locality(&self, py: Python) -> PyResult<Option<(usize, usize)>> {
        detached(py, || Ok(self.code.locality().map(range)))
    }

    fn availability(&self, py: Python) -> PyResult<(usize, usize)> {
        detached(py, || Ok(range(self.code.availability())))
    }

    fn repair_sets(&self, py: Python) -> PyResult<Vec<Vec<Vec<usize>>>> {
        let chunks = 0..self.code.n();
        detached(py, || Ok(chunks.map(|chunk| self.code.repair_set_helpers(chunk)).collect()))
    }

    /// The fatal, local, parallel and sequential shares, each with whether it is exact.
    fn profile(&self, py: Python) -> PyResult<[Vec<(f64, bool)>; 4]> {
        let code = &self.code;
        let listed =
            |shares: &[Share]| shares.iter().map(|it| (it.value(), it.is_exact())).collect();
        detached(py, || {
            let (fatal, local) = (code.failure_profile(), code.local_repair_profile());
            let rounds = (code.parallel_repair_profile(), code.sequential_repair_profile());
            Ok([fatal, local, rounds.0, rounds.1].map(listed))
        })
    }

    fn split(&self, py: Python, data: &[u8]) -> PyResult<Vec<Vec<u8>>> {
        detached(py, || Ok(self.code.split(data)))
    }

    fn join(&self, py: Python, chunks: Vec<Option<PyBackedBytes>>) -> PyResult<Vec<u8>> {
        detached(py, || self.code.join(&owned(chunks)).map_err(refused))
    }

    fn repair(&self, py: Python, chunks: Vec<Option<PyBackedBytes>>) -> PyResult<Vec<Vec<u8>>> {
        detached(py, || {
            let mut chunks = owned(chunks);
            self.code.repair(&mut chunks).map_err(refused)?;
            Ok(chunks.into_iter().flatten().collect())
        })
    }
}
