//! Standard output, standard error, the progress bar and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use miette::GraphicalTheme;
use tracing::level_filters::LevelFilter;

use crate::base::console::printable;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::{Monitor, Progress};

const STEPS: u64 = 1000;

pub fn stderr_has_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    match io::stdout().lock().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints an error, and gives its exit status.
pub fn report(error: Error) -> u8 {
    let theme = if stderr_has_colour() { GraphicalTheme::unicode } else { GraphicalTheme::none };
    let _ = writeln!(io::stderr(), "{}", error.render_in(theme()));
    if error.kind() == ErrorKind::Input { 2 } else { 1 }
}

/// The commands' monitor. Notes and the progress bar go to standard error.
#[derive(Default)]
pub struct Terminal {
    bar: Mutex<Option<ProgressBar>>,
    is_cancelled: Arc<AtomicBool>,
    /// Standard output is kept for JSON.
    is_json: bool,
}

impl Terminal {
    /// The first Ctrl-C ends the work in good order, and the second ends the process.
    pub fn with_ctrl_c(is_json: bool) -> Self {
        let terminal = Self { is_json, ..Self::default() };
        let is_cancelled = terminal.is_cancelled.clone();
        // Without a handler Ctrl-C kills the process, which the journal survives as well.
        let _ = ctrlc::set_handler(move || {
            if is_cancelled.swap(true, Relaxed) {
                std::process::exit(1);
            }
        });
        terminal
    }

    fn say(&self, kind: &str, text: &str) {
        self.stage_ended();
        let _ = writeln!(io::stderr(), "{kind}: {}", printable(text));
    }
}

impl Monitor for Terminal {
    fn note(&self, text: &str) {
        self.say("note", text);
    }

    fn warning(&self, text: &str) {
        self.say("warning", text);
    }

    fn progress(&self, progress: &Progress) {
        // Log lines would tear the bar.
        if let Ok(mut bar) = self.bar.lock()
            && LevelFilter::current() <= LevelFilter::WARN
        {
            let bar = bar.get_or_insert_with(new_bar);
            bar.set_position((progress.share * STEPS as f64) as u64);
            bar.set_message(progress.to_string());
        }
    }

    fn stage_ended(&self) {
        drop(self.bar.lock().map(|mut bar| bar.take()));
    }

    fn preview(&self, text: &str) {
        self.stage_ended();
        // If standard output is broken, printing the results will say so.
        let _ = print(if self.is_json { "" } else { text });
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

/// It is drawn only on a terminal, and erased when it is dropped.
fn new_bar() -> ProgressBar {
    let colour = if stderr_has_colour() { ".cyan" } else { "" };
    let template = format!("{{bar:30{colour}}} {{percent:>3}}%  {{wide_msg}}");
    ProgressBar::new(STEPS)
        .with_style(ProgressStyle::with_template(&template).expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear)
}
