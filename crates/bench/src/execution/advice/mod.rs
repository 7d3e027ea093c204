//! The work behind `advise`: fitting each code to the cluster, crashing its units, and its durability.

mod crashes;
mod fitting;

use std::path::Path;
use std::time::Instant;

use lrcsim_cluster::{Bound, Durability, Simulation};

use super::durability::{self, DEFAULT_TIME};
use super::options::Options;
use super::threads::Control;
use super::{Notes, machine};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::intake::scenario::Completed;
use crate::records::advice::{Candidate, Figures};
use crate::records::results::{Folder, Manifest};

pub struct Assessment<'a> {
    pub folder: Folder,
    pub candidates: Vec<Candidate<'a>>,
    /// What the placement does to the figures, and which of the usual codes were left out.
    pub notes: Vec<String>,
    /// Whether every figure of durability is as good as was aimed for.
    pub is_finished: bool,
    pub is_cancelled: bool,
}

/// Claims the folder `out`. Most of the search's time goes to codes that may or may not have `nines`.
pub fn assess<'a>(
    completed: &'a Completed,
    nines: f64,
    out: &Path,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Assessment<'a>> {
    options.check_for_durability()?;
    if options.method.is_some() {
        return Err(Error::input("`method` is an option of `durability`, not of `advise`"));
    }
    let (began, scenario, control) = (Instant::now(), &completed.scenario, Control::new(monitor));
    scenario.tell(monitor);
    let (fits, mut notes) = fitting::fit_all(completed)?;
    notes.iter().for_each(|note| monitor.note(note));
    let fitted = Vec::from_iter(fits.iter().filter_map(|(_, fit)| fit.as_ref().ok()));
    let simulations: Vec<Simulation> = fitted.iter().map(|fit| fit.simulation.clone()).collect();
    let mut of_placement = Notes::default();
    for (case, fit) in &fits {
        fit.iter().for_each(|fit| of_placement.add(*case, &fit.simulation));
    }
    notes.extend(of_placement.tell(monitor));

    let needs = simulations.iter().map(|simulation| simulation.memory_for_rare_event().0);
    let jobs = machine::jobs(options.jobs, needs.max().unwrap_or(0), monitor)?;
    let manifest = Manifest { notes: notes.clone(), ..Manifest::of(scenario) };
    let folder = Folder::claim(out, scenario, &manifest, options.force, monitor)?;

    // The crashes take at most a quarter of the time, unless one round of them needs more.
    let time = options.time.or(options.budget.is_none().then_some(DEFAULT_TIME));
    let deadline = time.and_then(|time| began.checked_add(time / 4));
    let losses = crashes::crash_each(&fitted, scenario.trials, deadline, (&control, jobs))?;
    if control.is_stopped() {
        return Err(Error::new(ErrorKind::Cancelled, "interrupted"));
    }
    let time = time.map(|time| time.saturating_sub(began.elapsed()).max(time / 2));
    let is_open = |_, chain: Option<&Durability>| {
        let is_upper_bound = |it: &&Durability| matches!(it.bound, None | Some(Bound::Upper));
        chain.filter(is_upper_bound).and_then(Durability::nines).is_none_or(|known| known < nines)
    };
    let (durabilities, is_finished) = durability::believed(
        &simulations,
        is_open,
        (&folder, &manifest),
        &Options { time, ..options.clone() },
        (&control, jobs),
    )?;

    let mut found = losses.into_iter().zip(durabilities);
    let mut figures = |fit: &fitting::Fit| {
        let (losses, durability) = found.next().expect("each code that fits was simulated");
        let (user_bytes, fill) = (fit.simulation.user_bytes().0, fit.simulation.fill());
        Figures { user_bytes, fill, safe_fill: fit.margins.safe_fill, losses, durability }
    };
    let candidates = fits.iter().map(|(case, fit)| Candidate {
        code: case.code,
        figures: fit.as_ref().map(&mut figures).map_err(String::clone),
    });
    let is_cancelled = !is_finished && control.is_stopped();
    Ok(Assessment { folder, candidates: candidates.collect(), notes, is_finished, is_cancelled })
}
