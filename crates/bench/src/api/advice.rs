//! `advise`: from as little as an inventory to a recommendation.

use super::results::{Place, Results};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::base::output::write_file;
use crate::execution::advice::{self, Assessment};
use crate::execution::options::Options;
use crate::intake::scenario::{Completed, ScenarioBuilder};
use crate::intake::system::System;
use crate::presentation::advice::Advice;
use crate::records::advice::{ADVICE_PAGE, ADVICE_TEXT, write_csv};

/// A chance of 1 in 10,000 of losing anything in the whole cluster.
const DEFAULT_NINES: f64 = 4.0;

/// Finds which code suits a cluster, as `lrcsim advise` does.
///
/// The scenario needs only a cluster. The system's defaults and then lrcsim's own fill in the rest.
/// The options are those of [`durability`](crate::durability()) but for `method`, and `min_nines`
/// is 4 unless it is set. [`Results::advice`] has the figures, and [`Results::write_report`] the page.
///
/// ```
/// let scenario = lrcsim::ScenarioBuilder::from_text(
///     "cluster = { racks = 1, nodes_per_rack = 6, disks_per_node = 2, disk_size = '8 TB' }",
/// )?;
/// let mut options = lrcsim::Options::default();
/// options.budget = Some(10);
/// let scenario = scenario.set("codes", "rs:k=3,m=2")?;
/// let results = lrcsim::advise(&scenario, Some(lrcsim::System::Ceph), &options, &lrcsim::Quiet)?;
/// assert_eq!(results.advice()?.numbers("survives_nodes")?, [Some(2.0)]);
/// # Ok::<(), lrcsim::Error>(())
/// ```
pub fn advise(
    scenario: &ScenarioBuilder,
    system: Option<System>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Results> {
    advise_then(&scenario.clone().complete(system)?, options, monitor, |_| Ok(()))
}

/// Shows the results to `then` even if the search for the nines was cancelled.
pub fn advise_then(
    completed: &Completed,
    options: &Options,
    monitor: &dyn Monitor,
    then: impl FnOnce(&Results) -> Result<()>,
) -> Result<Results> {
    Place::of(options)?.fill(|place| {
        let (out, nines) = (place.path(), options.min_nines.unwrap_or(DEFAULT_NINES));
        let Assessment { folder, candidates, notes, is_finished, is_cancelled } =
            advice::assess(completed, nines, out, options, monitor)?;
        let advice = Advice::new(completed, &candidates, &notes, nines);
        write_csv(&out.join("advice.csv"), &candidates, &advice.remarks())?;
        write_file(&out.join(ADVICE_PAGE), advice.page().as_bytes())?;
        write_file(&out.join(ADVICE_TEXT), advice.text().as_bytes())?;
        let mut results = Results::new(place.clone(), None);
        results.is_finished = is_finished;
        then(&results)?;
        drop(folder);
        match is_cancelled {
            true => Err(Error::new(ErrorKind::Cancelled, "interrupted")
                .with_help("what is known is saved, and the same command resumes")),
            false => Ok(results),
        }
    })
}
