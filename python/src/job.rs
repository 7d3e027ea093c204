//! A call of the library on a thread of its own, which never enters Python.
//!
//! The calling thread polls it, so signals, logging and callbacks all happen there.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lrcsim::{Engine, Method, Monitor, Options, Progress, ScenarioBuilder};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::{detached, guarded, raised, refused};
use crate::results::Results;

const PATIENCE: Duration = Duration::from_millis(100);
/// As a program's main thread has, on which the command does this work.
const STACK_BYTES: usize = 8 << 20;

/// The attributes of `_job.Request`.
#[derive(FromPyObject)]
struct Request {
    call: String,
    path: Option<PathBuf>,
    text: String,
    settings: Vec<(String, String)>,
    files: Vec<(String, PathBuf)>,
    out: Option<PathBuf>,
    jobs: Option<usize>,
    force: bool,
    engine: String,
    events: bool,
    method: Option<String>,
    time: Option<String>,
    budget: Option<u64>,
    min_nines: Option<f64>,
    system: Option<String>,
}

impl Request {
    fn scenario(&self) -> lrcsim::Result<ScenarioBuilder> {
        let mut builder = match &self.path {
            Some(path) => ScenarioBuilder::from_file(path)?,
            None => ScenarioBuilder::from_text(&self.text)?,
        };
        for (key, value) in &self.settings {
            if self.call == "advise" && key.starts_with("failures.") {
                builder = builder.with_usual_failures()?;
            }
            builder = builder.set(key, value)?;
        }
        Ok(self.files.iter().fold(builder, |builder, (name, path)| builder.file(name, path)))
    }

    fn options(&self) -> PyResult<Options> {
        let method =
            |word| choice("method", word, [Method::Markov, Method::RareEvent], Method::name);
        let mut options = Options::default();
        options.out = self.out.clone();
        options.jobs = self.jobs;
        options.force = self.force;
        options.engine = choice("engine", &self.engine, [Engine::Sim, Engine::Live], Engine::name)?;
        options.events = self.events;
        options.method = self.method.as_deref().map(method).transpose()?;
        options.time = self.time.as_deref().map(lrcsim::parse_time).transpose().map_err(raised)?;
        options.budget = self.budget;
        options.min_nines = self.min_nines;
        Ok(options)
    }

    fn work(&self, monitor: &dyn Monitor) -> PyResult<lrcsim::Results> {
        let (options, builder) = (self.options()?, self.scenario().map_err(raised)?);
        let results = match self.call.as_str() {
            "run" => builder.build().and_then(|it| lrcsim::run(&it, &options, monitor)),
            "advise" => {
                let system = self.system.as_deref().map(str::parse).transpose();
                system.and_then(|system| lrcsim::advise(&builder, system, &options, monitor))
            }
            _ => builder.build().and_then(|it| lrcsim::durability(&it, &options, monitor)),
        };
        results.map_err(raised)
    }
}

fn choice<T: Copy>(key: &str, word: &str, all: [T; 2], name: fn(T) -> &'static str) -> PyResult<T> {
    let found = all.into_iter().find(|&it| name(it).eq_ignore_ascii_case(word));
    found.ok_or_else(|| refused(format!("{key}: `{word}` is not {}", all.map(name).join(" or "))))
}

/// Reaches Python as a pair of a kind and a value.
enum Event {
    Text(&'static str, String),
    Progress(Progress),
    Ended(Box<PyResult<lrcsim::Results>>),
}

struct Relay {
    events: Sender<Event>,
    is_cancelled: Arc<AtomicBool>,
}

impl Relay {
    fn send(&self, event: Event) {
        // Nobody listens after a second Ctrl-C.
        let _ = self.events.send(event);
    }
}

impl Monitor for Relay {
    fn note(&self, text: &str) {
        self.send(Event::Text("note", text.into()));
    }

    fn warning(&self, text: &str) {
        self.send(Event::Text("warning", text.into()));
    }

    fn progress(&self, progress: &Progress) {
        self.send(Event::Progress(*progress));
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

#[pyclass(frozen, module = "lrcsim._native")]
pub struct Job {
    events: Mutex<Receiver<Event>>,
    is_cancelled: Arc<AtomicBool>,
}

impl Job {
    fn receive(&self) -> Result<Event, RecvTimeoutError> {
        self.events.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(PATIENCE)
    }
}

#[pymethods]
impl Job {
    #[new]
    fn start(request: Request) -> PyResult<Self> {
        let ((sender, events), is_cancelled) = (mpsc::channel(), Arc::<AtomicBool>::default());
        let relay = Relay { events: sender, is_cancelled: is_cancelled.clone() };
        let work = move || relay.send(Event::Ended(Box::new(guarded(|| request.work(&relay)))));
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
        Ok(Self { events: Mutex::new(events), is_cancelled })
    }

    /// Waits briefly for the next event. If the work has failed, it raises that error.
    fn poll<'py>(&self, py: Python<'py>) -> PyResult<(&'static str, Bound<'py, PyAny>)> {
        use pyo3::IntoPyObjectExt;
        Ok(match detached(py, || Ok(self.receive()))? {
            Ok(Event::Text(kind, text)) => (kind, text.into_bound_py_any(py)?),
            Ok(Event::Progress(it)) => {
                let fields = (it.unit, it.done, it.total, it.share, it.to_string());
                ("progress", fields.into_bound_py_any(py)?)
            }
            Ok(Event::Ended(results)) => ("results", Results((*results)?).into_bound_py_any(py)?),
            Err(RecvTimeoutError::Timeout) => ("nothing", py.None().into_bound(py)),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the work has already ended"));
            }
        })
    }

    /// Cancels the work, and waits until it has saved what it has, or until the next Ctrl-C.
    fn cancel(&self, py: Python) -> PyResult<()> {
        self.is_cancelled.store(true, Relaxed);
        while !py.detach(|| matches!(self.receive(), Err(RecvTimeoutError::Disconnected))) {
            py.check_signals()?;
        }
        Ok(())
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Relaxed);
    }
}
