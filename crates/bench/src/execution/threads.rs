//! Work on several threads, which stops when its monitor cancels it or one thread fails.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::base::error::{Error, Result};
use crate::base::monitor::{Monitor, Progress};

const TICK: Duration = Duration::from_millis(100);

/// One run's monitor, and whether that run is to stop.
pub struct Control<'a> {
    pub monitor: &'a dyn Monitor,
    is_stopped: AtomicBool,
}

/// What a stage counts, and how many there are.
pub type Stage = (&'static str, u64);

impl<'a> Control<'a> {
    pub fn new(monitor: &'a dyn Monitor) -> Self {
        Self { monitor, is_stopped: AtomicBool::new(false) }
    }

    /// Once true it stays so, whatever the monitor says later.
    pub fn is_stopped(&self) -> bool {
        if self.monitor.is_cancelled() {
            self.is_stopped.store(true, Relaxed);
        }
        self.is_stopped.load(Relaxed)
    }

    /// Calls `work` on each of `jobs` threads, with the thread's number. Meanwhile `tick` is called
    /// on this thread, and says how many are done and what share of the time that is.
    pub fn run(
        &self,
        (unit, total): Stage,
        jobs: usize,
        work: impl Fn(usize) -> Result<()> + Sync,
        mut tick: impl FnMut() -> Result<(u64, f64)>,
    ) -> Result<()> {
        let (began, (report, reports)) = (Instant::now(), mpsc::channel());
        let result = thread::scope(|scope| {
            for number in 0..jobs {
                let (own, work) = (report.clone(), &work);
                let guarded = move || {
                    let worked = catch_unwind(AssertUnwindSafe(|| work(number)));
                    let _ = own.send(worked.unwrap_or_else(|panic| Err(Error::panicked(&*panic))));
                };
                if let Err(error) = thread::Builder::new().spawn_scoped(scope, guarded) {
                    let error = Error::failed(format!("cannot start {jobs} threads: {error}"));
                    let _ = report.send(Err(error.with_help("lower --jobs")));
                    break;
                }
            }
            drop(report);
            let mut result = Ok(());
            loop {
                let latest = match reports.recv_timeout(TICK) {
                    Ok(worked) => worked,
                    Err(RecvTimeoutError::Timeout) => tick().map(|(done, share)| {
                        let (share, elapsed) = (share.min(1.0), began.elapsed());
                        self.monitor.progress(&Progress { unit, done, total, share, elapsed });
                    }),
                    Err(RecvTimeoutError::Disconnected) => return result,
                };
                result = result.and(latest);
                self.is_stopped.fetch_or(result.is_err(), Relaxed);
            }
        });
        self.monitor.stage_ended();
        result
    }
}
