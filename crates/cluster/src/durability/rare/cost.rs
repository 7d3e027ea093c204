//! How wide a search is, and what that costs.

use crate::base::ByteSize;
use crate::config::{Failure, FailureKind, Scope, When};
use crate::durability::footprint::{Footprint, frequency};
use crate::durability::steadiness::failures_are_steady;
use crate::setup::{Setup, estimate};

/// The most that the copies of one round may take together.
const MEMORY: u64 = 2 << 30;
/// A round may have this many events before its width gives way to more rounds.
const EVENTS_PER_ROUND: f64 = 2e5;
/// Trunks with more events than this may be shared by so many rounds.
const COSTLY_TRUNK: f64 = 5e4;
const ROUNDS_PER_COSTLY_TRUNK: usize = 4;
/// About so many rounds come within 20%.
const ROUNDS: f64 = 40.0;

/// Branches kept from one forced failure to the next. Each such failure adds variance, so a longer
/// way to loss needs more; but the interval needs rounds, so costly branches are kept few.
pub(super) fn width(setup: &Setup) -> usize {
    let distance = setup.distance;
    let most = (distance * distance).clamp(16, 256);
    let fewest = (2 * distance).max(2 * setup.config.failures.len()).max(8).min(most);
    let wanted = estimate::events(setup).max(EVENTS_PER_ROUND) / events_per_lineage(setup);
    let affordable = (MEMORY / 2 / setup.memory_per_trial().0) as usize;
    (wanted as usize).clamp(fewest, most).min(affordable.max(2))
}

/// How many rounds may take their roots from one trunk. A long trial of many groups under steady
/// failures is much like any other, and can cost more than the rest of a round.
pub(super) fn rounds_per_trunk(setup: &Setup) -> usize {
    let affordable = MEMORY / setup.memory_per_trial().0 / (2 * width(setup) as u64);
    let are_alike = failures_are_steady(setup) && setup.groups as usize >= setup.topology.disks();
    let wanted = if are_alike && estimate::events(setup) > COSTLY_TRUNK {
        ROUNDS_PER_COSTLY_TRUNK
    } else {
        1
    };
    wanted.min(affordable as usize).max(1)
}

/// A source's roots in one round, if each had `even`. Where branches are costly, a crash of many
/// disks gets fewer. A corruption gets more, as it is cheap and waits for any time until the scrub.
pub(super) fn roots(setup: &Setup, failure: &Failure, even: usize, is_costly: bool) -> usize {
    match failure.kind {
        _ if !is_costly => even,
        FailureKind::Corruption => 2 * even,
        _ => {
            let disks = setup.topology.disks() as f64 / setup.units(failure.scope) as f64;
            (even as f64 / disks.sqrt()).ceil() as usize
        }
    }
}

/// Roughly the most memory that a search takes.
pub(crate) fn memory(setup: &Setup) -> ByteSize {
    let copies = 2 * width(setup) * rounds_per_trunk(setup) + 4;
    ByteSize(setup.memory_per_trial().0.saturating_mul(copies as u64))
}

/// Roughly the events of a search that ends within about 20%.
pub(crate) fn events(setup: &Setup) -> f64 {
    ROUNDS
        * (estimate::events(setup) / rounds_per_trunk(setup) as f64
            + width(setup) as f64 * events_per_lineage(setup))
}

/// From a root to a loss: d branches, with half of the loss's crashes in each on average. Each
/// source has as many roots, so the one with the largest crashes takes most of the time.
fn events_per_lineage(setup: &Setup) -> f64 {
    let mut trial = setup.clone();
    let mut events = |failures| {
        (trial.config.failures, trial.config.duration) = (failures, None);
        estimate::events(&trial)
    };
    let crashes = setup.config.failures.iter().filter(|failure| failure.kind == FailureKind::Crash);
    let once = |failure: &Failure| {
        let count = if let When::Every(_) | When::Trace(_) = failure.when {
            1
        } else {
            Footprint::of(failure).size
        };
        Failure { when: When::Count(Default::default(), count), ..failure.clone() }
    };
    let largest =
        crashes.map(once).chain([commonest_crash(setup)]).map(|crash| events(vec![crash]));
    // Copying a layout is far cheaper than dealing one.
    let branch = largest.fold(0.0, f64::max) - 0.95 * events(Vec::new());
    (setup.distance * setup.distance) as f64 / 2.0 * branch
}

/// One crash of the kind that comes most often.
pub(super) fn commonest_crash(setup: &Setup) -> Failure {
    let crashes = setup.config.failures.iter().filter(|failure| failure.kind == FailureKind::Crash);
    let rate = |failure| frequency(setup, failure).unwrap_or(0.0);
    let one = Failure::new(FailureKind::Crash, When::Count(Default::default(), 1));
    match crashes.max_by(|a, b| rate(a).total_cmp(&rate(b))) {
        Some(commonest) => Failure { lasts: commonest.lasts, ..one.of(commonest.scope) },
        None => one.of(Scope::Disk),
    }
}
