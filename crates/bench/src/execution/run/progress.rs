//! The progress bar. It is drawn only on a terminal.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use tracing::level_filters::LevelFilter;

use crate::base::console::stderr_has_colour;
use crate::base::units::{format_count, format_seconds};

const STEPS: u64 = 1000;

/// What one worker has done. It has a cache line to itself, being written after every trial.
#[derive(Default)]
#[repr(align(128))]
pub struct Meter {
    trials: AtomicU64,
    /// The bits of an `f64`: expected seconds, the trial under way included.
    work: AtomicU64,
}

impl Meter {
    pub fn count_trial(&self) {
        self.trials.fetch_add(1, Relaxed);
    }

    pub fn work(&self) -> f64 {
        f64::from_bits(self.work.load(Relaxed))
    }

    pub fn set_work(&self, work: f64) {
        self.work.store(work.to_bits(), Relaxed);
    }
}

pub struct Progress {
    bar: ProgressBar,
    started: Instant,
    saved_trials: u64,
    all_trials: u64,
    /// Expected seconds for the trials to run, since cases differ widely in cost.
    work: f64,
    /// What is counted.
    noun: &'static str,
}

impl Progress {
    pub fn start(saved_trials: u64, all_trials: u64, work: f64) -> Self {
        // Log lines would tear the bar.
        let target = match LevelFilter::current() > LevelFilter::WARN {
            true => ProgressDrawTarget::hidden(),
            false => ProgressDrawTarget::stderr(),
        };
        let colour = if stderr_has_colour() { ".cyan" } else { "" };
        let style = ProgressStyle::with_template(&format!(
            "{{bar:30{colour}}} {{percent:>3}}%  {{wide_msg}}"
        ));
        let bar = ProgressBar::with_draw_target(Some(STEPS), target)
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, started: Instant::now(), saved_trials, all_trials, work, noun: "trials" }
    }

    pub fn counting(self, noun: &'static str) -> Self {
        Self { noun, ..self }
    }

    /// For work that began before the bar did.
    pub fn since(self, started: Instant) -> Self {
        Self { started, ..self }
    }

    pub fn show(&self, meters: &[Meter]) {
        let ended: u64 = meters.iter().map(|meter| meter.trials.load(Relaxed)).sum();
        let share = (meters.iter().map(Meter::work).sum::<f64>() / self.work).min(1.0);
        let [done, all] = [self.saved_trials + ended, self.all_trials].map(format_count);
        let noun = self.noun;
        let left = self.started.elapsed().as_secs_f64() * (1.0 - share) / share;
        self.bar.set_position((share * STEPS as f64) as u64);
        self.bar.set_message(match left.is_finite() {
            true => format!("{done} of {all} {noun}, ETA {}", format_seconds(left.ceil())),
            false => format!("{done} of {all} {noun}"),
        });
    }
}
