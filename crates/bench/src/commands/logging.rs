//! Logs on standard error, by `-v` or `RUST_LOG`.

use tracing::level_filters::LevelFilter;
use tracing_subscriber::EnvFilter;

use super::terminal::stderr_has_colour;

/// `-v` sets the general level; `RUST_LOG` can still single out a crate or module.
pub fn start(verbosity: u8) {
    let levels = [LevelFilter::WARN, LevelFilter::INFO, LevelFilter::DEBUG, LevelFilter::TRACE];
    let level = levels[usize::from(verbosity).min(3)];
    let mut filter = EnvFilter::builder().with_default_directive(level.into()).from_env_lossy();
    if verbosity > 0 {
        filter = filter.add_directive(level.into());
    }
    // The events carry the simulation's own time, and without wall time two runs' logs compare.
    let _ = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(std::io::stderr)
        .with_ansi(stderr_has_colour())
        .log_internal_errors(false)
        .without_time()
        .try_init();
}
