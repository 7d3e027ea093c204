//! The `markov` method: from the code's failure profile to the cluster's chance of loss.

mod caveats;
mod chain;
mod model;
mod overlap;
mod repair_times;
mod sources;
mod stripe;
mod wide_float;

use std::time::Duration;

use lrcsim_codec::Share;

use super::answer::{Bound, Durability, NO_DURATION, Status};
use super::magnitude::{Magnitude, any_loss};
use super::stopwatch::{Stopwatch, never};
use crate::outcome::{Observer, RunError};
use crate::setup::Setup;
use caveats::Caveats;
use model::Model;
use repair_times::RepairTimes;
use sources::{Sources, name_hindrances};

pub(crate) fn markov(setup: &Setup, observer: &mut dyn Observer) -> Result<Durability, RunError> {
    let refuse = |why| Ok(Durability::without_figure(Status::NotApplicable, why));
    if setup.config.duration.is_none() {
        return refuse(NO_DURATION);
    }
    let mut caveats = Caveats::default();
    let sources = Sources::of(setup, &mut caveats);
    if sources.is_empty() {
        return refuse("the scenario has no crashes or corruptions that come at random");
    }
    let mut stopwatch = Stopwatch::new(setup, observer);
    let mut of_times = Caveats::default();
    let measured = RepairTimes::of(setup, &sources, &mut stopwatch, &mut of_times)?;
    let measured = measured.filter(|times| times.mean < never(setup) / 2.0);
    let repair_time =
        measured.as_ref().and_then(|times| Duration::try_from_secs_f64(times.mean).ok());
    let is_repaired = measured.is_some() || setup.distance == 1;
    let times = measured.unwrap_or_else(|| {
        // With distance 1 the first crash can be the last, and there may be no repair to time.
        of_times.overstates(setup.distance > 1, "takes no repair, as no simulated crash had one");
        let never = never(setup);
        let by_source = vec![never; sources.crashes().count().max(1)];
        RepairTimes { mean: never, by_source, in_step: false, shared: true }
    });
    name_hindrances(setup, times.mean, &mut caveats);

    let model = Model::new(setup, &sources, &times, &mut caveats);
    let best = model.solve(Share::value);
    // Doubts about repair times that err only upwards are moot if the figure hardly depends on them.
    if of_times.bound != Some(Bound::Upper) || model.depends_on_repair_times(&best) {
        caveats.merge(of_times);
    }
    model.name_doubts(&best, &mut caveats);
    if best.ln_risk == f64::NEG_INFINITY && caveats.bound.is_some_and(|it| it != Bound::Upper) {
        return refuse("the failures that the chain takes cannot lose data, though others may");
    }
    let profile = setup.code.failure_profile();
    let interval = profile.iter().any(|share| !share.is_exact()).then(|| {
        let ends = [|share: &Share| share.interval().0, |share: &Share| share.interval().1];
        ends.map(|end| any_loss(model.solve(end).ln_risk)).into()
    });
    let first = &profile[setup.distance];
    let underflows = first.is_exact() && first.value() < f64::MIN_POSITIVE;
    caveats.understates(
        underflows && setup.code.distance().exact().is_some(),
        "leaves out fatal patterns rarer than 1e-308",
    );
    let destroying = setup.config.failures.iter().map(|failure| f64::from(failure.destroys()));
    Ok(Durability {
        status: Status::Solved,
        loss: Some(any_loss(best.ln_risk)),
        bound: caveats.bound,
        interval,
        at_least: None,
        mean_time_to_loss: Some(Magnitude { ln: best.ln_mean_time })
            .filter(|time| time.ln.is_finite() && is_repaired),
        repair_time,
        shares: if destroying.clone().sum::<f64>() == 1.0 {
            destroying.collect()
        } else {
            Vec::new()
        },
        bytes_lost_per_year: Some(
            Magnitude { ln: best.ln_stripes_lost }.stripes_as_yearly_bytes(setup),
        ),
        trials: stopwatch.trials,
        caveats: caveats.texts,
    })
}
