//! The repair times that the chain takes.

use super::caveats::Caveats;
use super::sources::Sources;
use crate::base::Distribution;
use crate::config::{Failure, FailureKind, Repair, Scope, When};
use crate::durability::footprint::Footprint;
use crate::durability::homes::Homes;
use crate::durability::stopwatch::{Stopwatch, delay, never};
use crate::outcome::RunError;
use crate::setup::Setup;

/// If the slowest repairs would raise the chance of loss by no more than this, the mean will do.
const CLOSE: f64 = 1.5;

/// In seconds.
pub(super) struct RepairTimes {
    /// From a lone crash to the rebuilt chunk, on average.
    pub mean: f64,
    /// What the chain takes after each of [`Sources::crashes`]. Never empty.
    pub by_source: Vec<f64>,
    /// Whether chunks whose repairs begin together are back together, or at least no later.
    pub in_step: bool,
    /// Whether stripes on the same disks are, so that they can count as one.
    pub shared: bool,
}

impl RepairTimes {
    /// `None` if no simulated crash is repaired.
    pub fn of(
        setup: &Setup,
        sources: &Sources,
        stopwatch: &mut Stopwatch,
        caveats: &mut Caveats,
    ) -> Result<Option<Self>, RunError> {
        let any =
            Failure::new(FailureKind::Crash, When::Count(Default::default(), 1)).of(Scope::Disk);
        let any = any.lasting(Distribution::Constant(Default::default()));
        let first = sources.crashes().next().unwrap_or(&any);
        let units = |failure: &Failure| setup.units(failure.scope) as f64;
        let mut lone: Vec<_> =
            sources.lone.iter().map(|&(it, rate)| (it, rate / units(it))).collect();
        lone.extend(lone.is_empty().then_some((first, 1.0)));
        let mut all: Vec<&Failure> = sources.crashes().collect();
        all.extend(all.is_empty().then_some(first));
        match setup.config.repair.time {
            Some(time) => Ok(Some(stated(setup, sources, time, (&lone, &all), caveats))),
            None => measured(setup, sources, stopwatch, (&lone, &all), caveats),
        }
    }
}

/// The sources of lone crashes with their rates, and all sources of crashes.
type Crashes<'c> = (&'c [(&'c Failure, f64)], &'c [&'c Failure]);

fn weighted_mean(lone: &[(&Failure, f64)], seconds: &[f64]) -> f64 {
    let rates: f64 = lone.iter().map(|(_, rate)| rate).sum();
    let sum: f64 = lone.iter().zip(seconds).map(|((_, rate), seconds)| rate * seconds).sum();
    if rates > 0.0 { sum / rates } else { seconds[0] }.max(1e-9)
}

/// With `repair.time`. While loss is rare, only the mean of a lone chunk's time matters.
fn stated(
    setup: &Setup,
    sources: &Sources,
    time: Distribution,
    (lone, all): Crashes,
    caveats: &mut Caveats,
) -> RepairTimes {
    let homes = Homes::of(setup);
    let missing = |failure: &Failure| match delay(setup, failure.lasts) {
        delay if !homes.are_lacking_after(setup, failure) => delay + time.mean_seconds(),
        delay => later_of(delay, time, failure.lasts, never(setup)),
    };
    let mean =
        weighted_mean(lone, &lone.iter().map(|(failure, _)| missing(failure)).collect::<Vec<_>>());
    let own = |(at, failure): (usize, &&Failure)| {
        if at < sources.lone.len() { mean } else { missing(failure).max(1e-9) }
    };

    let is_steady = matches!(time, Distribution::Constant(_)) || time.mean_seconds() < 0.05 * mean;
    let is_memoryless =
        matches!(time, Distribution::Exponential(_)) && mean < 1.05 * time.mean_seconds();
    let batches =
        setup.config.repair.lazy > 1 || !sources.wide.is_empty() || !sources.scripted.is_empty();
    let varies =
        |failure: &&Failure| !matches!(failure.lasts, None | Some(Distribution::Constant(_)));
    let homes_vary =
        (homes.spare() == 0 || setup.config.repair.wait == Repair::NEVER) && all.iter().any(varies);
    caveats.overstates(
        batches && !is_memoryless && (!is_steady || homes_vary),
        "takes repairs that begin together as ending together",
    );
    caveats.may_err(
        !is_memoryless
            && setup.distance > 2
            && setup.horizon.seconds() < setup.distance as f64 * mean,
        "takes repair times as exponential in a duration of only a few of them",
    );
    RepairTimes {
        mean,
        by_source: all.iter().enumerate().map(own).collect(),
        in_step: !is_memoryless,
        shared: is_steady,
    }
}

/// The mean of the later of a repair's end and its node's return.
fn later_of(delay: f64, time: Distribution, lasts: Option<Distribution>, never: f64) -> f64 {
    const SLICES: i32 = 20_000;
    let Some(lasts) = lasts else { return never };
    if let (Distribution::Constant(_), Distribution::Constant(_)) = (time, lasts) {
        return lasts.mean_seconds().max(delay + time.mean_seconds());
    }
    // Their sum, less the mean of the earlier.
    let first = 1e-4 * lasts.median_seconds().min(delay + time.median_seconds()).max(1e-6);
    let growth = libm::pow(1e10, 1.0 / f64::from(SLICES));
    let both_running = |slice: i32| {
        let at = first * growth.powi(slice);
        let repairing = if at < delay { 1.0 } else { time.survival(at - delay) };
        at * libm::log(growth) * lasts.survival(at) * repairing
    };
    delay + time.mean_seconds() + lasts.mean_seconds() - (0..SLICES).map(both_running).sum::<f64>()
}

/// On the network. Repairs near a loss compete, may need decoding, and may jump the queue, so no
/// one time is right. Unless all are about the same, the chain takes the slowest and is a bound.
fn measured(
    setup: &Setup,
    sources: &Sources,
    stopwatch: &mut Stopwatch,
    (lone, all): Crashes,
    caveats: &mut Caveats,
) -> Result<Option<RepairTimes>, RunError> {
    let (mut means, mut longest) = (Vec::new(), Vec::new());
    for (failure, _) in lone {
        let Some(timing) = stopwatch.lone(failure)? else { return Ok(None) };
        means.push(timing.mean);
        longest.push(timing.longest);
    }
    let mean = weighted_mean(lone, &means);
    let commonest = sources.lone.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0);
    let mut slowest = Vec::new();
    for failure in all {
        let seconds = slowest_repair(setup, failure, commonest.unwrap_or(failure), stopwatch)?;
        slowest.push(seconds.unwrap_or(0.0).max(mean).max(delay(setup, failure.lasts)));
    }

    // Crashes that come one after another can each set a group's stream back, or put it in a queue.
    // At worst each has a whole repair time to come in, and not the rest of the first one's.
    let further = (setup.distance - 1).max(1) as f64;
    let setbacks = libm::exp(libm::lgamma(further + 1.0) / further);
    for ((failure, seconds), lone) in all.iter().zip(&mut slowest).zip(longest) {
        let waiting = delay(setup, failure.lasts).min(lone);
        if setup.repairs_in_streams() {
            *seconds = seconds.max(waiting + (lone - waiting) * setbacks);
        }
    }

    let recurring = sources.lone.iter().chain(&sources.wide).zip(&slowest);
    let under_way: f64 = recurring.map(|((_, frequency), seconds)| frequency * seconds).sum();
    let room = setup.topology.nodes() as f64 / setup.code.n() as f64;
    caveats.understates(
        under_way > (room / 4.0).max(1.0),
        "times few recoveries at once, though many overlap here",
    );
    let turnover = sources.crash_rate(setup) * setup.horizon.seconds();
    // Without rebalancing, data gathers on the disks that have lasted.
    let drift = if setup.config.repair.rebalance { 1.0 } else { 1.0 + turnover.min(2.0) };
    for (failure, seconds) in all.iter().zip(&mut slowest) {
        let waiting = delay(setup, failure.lasts).min(*seconds);
        *seconds = waiting + (*seconds - waiting) * drift * (1.0 + under_way.min(1.0));
    }

    let spread = slowest.iter().fold(1.0_f64, |most, seconds| most.max(seconds / mean));
    let is_close = spread.powi(setup.distance as i32 - 1) <= CLOSE;
    caveats.overstates(!is_close, "gives every repair the time of the slowest one near a loss");
    let by_source = if is_close { vec![mean; all.len()] } else { slowest };
    caveats.may_err(
        setup.distance > 2 && setup.horizon.seconds() < setup.distance as f64 * by_source[0],
        "takes repair times as exponential in a duration of only a few of them",
    );
    Ok(Some(RepairTimes { mean, by_source, in_step: true, shared: true }))
}

/// Crashes all but one chunk of a smallest fatal set, first through `failure` and then through
/// `others`, and gives the seconds until the cluster's last chunk is rebuilt.
fn slowest_repair(
    setup: &Setup,
    failure: &Failure,
    others: &Failure,
    stopwatch: &mut Stopwatch,
) -> Result<Option<f64>, RunError> {
    let fatal =
        setup.code.small_fatal_sets(1).pop().unwrap_or_else(|| (0..setup.distance).collect());
    let chunks: Vec<Option<usize>> =
        fatal.iter().take((setup.distance - 1).max(1)).map(Some).collect();
    let footprint = Footprint::of(failure);
    let (own, rest) = chunks.split_at(chunks.len().min(footprint.size.max(1) as usize));
    // Beside a rack, a few more crashes add little to the traffic, and could lose the stripe.
    let rest = if footprint.takes_racks() { &[] } else { rest };
    let crashes = [(failure, own), (others, rest)];
    let timing = stopwatch.together(&crashes[..if rest.is_empty() { 1 } else { 2 }])?;
    // A larger failure moves that much more.
    let (waiting, scale) =
        (delay(setup, failure.lasts), f64::from(footprint.size.max(1)) / own.len() as f64);
    Ok(timing.map(|timing| timing.longest + (timing.longest - waiting).max(0.0) * (scale - 1.0)))
}
