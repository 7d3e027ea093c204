//! Compare erasure codes on a simulated storage cluster. The `lrcsim` command calls this library.
//!
//! Load a [`Scenario`], override some keys, [`run`] it, and read the [`Results`] as tables:
//!
//! ```
//! use lrcsim::{Options, Quiet, Scenario};
//!
//! // Scenario::load reads the same from a file.
//! let scenario = Scenario::from_text(
//!     r#"
//!     codes = ["bent:m=4", "rs:k=4,parity=2"]
//!     cluster = { racks = 6, nodes_per_rack = 4, node_bandwidth = "1 Gbit/s" }
//!     data = { size = "2 GB", chunk = "16 MB" }
//!     failures = [{ kind = "crash", at = "1s", count = 1 }]
//!     "#,
//! )?;
//! let results = lrcsim::run(&scenario.set("trials", 3)?, &Options::default(), &Quiet)?;
//! println!("{}", results.answer()?);
//!
//! // The bent code reads two chunks to rebuild one, and Reed-Solomon four.
//! assert_eq!(results.summary()?.numbers("reads_per_repair")?, [Some(2.0), Some(4.0)]);
//! # Ok::<(), lrcsim::Error>(())
//! ```
//!
//! [`durability()`] finds chances of loss that are too small for plain trials to see, and
//! [`Results::open`] opens a folder from an earlier run. The manual lists the keys in
//! `docs/scenarios.md` and the columns in `docs/output.md`.
//!
//! # Notes, progress and cancelling
//!
//! The library prints nothing and handles no signal. It tells a [`Monitor`], which may also cancel
//! the work. Runs share no state, so any number may go on at once, each with its own monitor.
//!
//! ```
//! use std::time::Instant;
//!
//! struct Deadline(Instant);
//!
//! impl lrcsim::Monitor for Deadline {
//!     fn progress(&self, progress: &lrcsim::Progress) {
//!         eprintln!("{progress}");
//!     }
//!
//!     fn is_cancelled(&self) -> bool {
//!         Instant::now() > self.0
//!     }
//! }
//! ```
//!
//! # Errors
//!
//! [`Error::kind`] tells bad input from cancelled or failed work:
//!
//! ```
//! let error = lrcsim::Scenario::from_text("trails = 20").unwrap_err();
//! assert_eq!(error.kind(), lrcsim::ErrorKind::Input);
//! assert!(error.help().is_some_and(|help| help.contains("trials")));
//! ```

mod api;
mod base;
mod commands;
mod execution;
mod intake;
mod presentation;
mod records;

pub use api::{Column, Results, Table, advise, durability, load_code, parse_time, run};
pub use base::error::{Error, ErrorKind, Result};
pub use base::monitor::{Monitor, Progress, Quiet};
pub use commands::command_line;
pub use execution::options::{Engine, Method, Options};
pub use intake::scenario::{Scenario, ScenarioBuilder};
pub use intake::system::System;
pub use presentation::plot::Format as PlotFormat;

#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    command_line(std::env::args_os()).into()
}
