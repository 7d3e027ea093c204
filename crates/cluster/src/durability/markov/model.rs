//! From one stripe's chain to the whole cluster.
//!
//! A *risk* is -ln(chance of no loss), so it adds up over things that are independent. The ways to
//! lose data count different things: lone crashes count the distinct sets of units that are fatal,
//! wide crashes count groups, corruptions count stripes, and a lack of spare domains counts once.

use lrcsim_codec::Share;

use super::caveats::Caveats;
use super::chain::MOST_STATES;
use super::overlap::lost_together;
use super::repair_times::RepairTimes;
use super::sources::{SLIGHT, Sources};
use super::stripe::{CrashSource, Stripe};
use crate::base::{Distribution, GroupId, Seed};
use crate::config::{Failure, Placement, Scope};
use crate::durability::footprint::{Footprint, ignores_racks, most_in_a_rack};
use crate::durability::hindrance::mean_length;
use crate::durability::homes::{Homes, Shortage, after_crush};
use crate::durability::magnitude::{any_loss, ln_add, ln_subtract};
use crate::durability::room::Overflow;
use crate::durability::steadiness::failures_are_steady;
use crate::setup::Setup;
use crate::sim::Engine;

/// Fewer groups than this lost together count as lost alone.
const TOGETHER: f64 = 1.3;

pub(super) struct Model<'m> {
    setup: &'m Setup,
    sources: &'m Sources<'m>,
    times: &'m RepairTimes,
    stripe: Stripe,
    /// The groups that lone crashes lose at once, and whether the chain counts those as one.
    together: f64,
    merges: bool,
    overflow: Overflow,
}

/// Logarithms all.
pub(super) struct Solution {
    pub ln_risk: f64,
    pub ln_mean_time: f64,
    pub ln_stripes_lost: f64,
    /// The parts of the risk.
    lone: f64,
    wide: f64,
    latent: f64,
    shortage: f64,
    /// Whether every wide crash is taken to lose data.
    always_fatal: bool,
}

impl<'m> Model<'m> {
    pub fn new(
        setup: &'m Setup,
        sources: &'m Sources,
        times: &'m RepairTimes,
        caveats: &mut Caveats,
    ) -> Self {
        let sample = Engine::new(setup, Seed::of_trial(setup.config.seed, 0), false);
        let mut repair_seconds = times.by_source.clone();
        repair_seconds.sort_by(f64::total_cmp);
        repair_seconds.dedup();
        let timed = sources.lone.iter().chain(&sources.wide).chain(&sources.scripted);
        let mut crashes =
            timed.zip(&times.by_source).map(|(&(failure, timing), seconds)| CrashSource {
                timing,
                coverage: Footprint::of(failure).coverage(setup, sample.layout()),
                slowness: repair_seconds.partition_point(|other| other < seconds),
            });
        let policy = &setup.config.repair;
        let mut stripe = Stripe {
            fatal: fatal_shares(setup, |share| share.interval().0),
            recurring: crashes.by_ref().take(sources.lone.len() + sources.wide.len()).collect(),
            scripted: crashes.collect(),
            repair_seconds,
            in_step: times.in_step,
            lazy: policy.lazy as usize,
            corruption_rate: sources.corruption_rate,
            scrub_rate: policy.scrub.map_or(0.0, |period| 2.0 / period.as_secs_f64()),
            helpers: crate::setup::estimate::helpers_per_repair(setup) as usize,
            most_latent: setup.code.n(),
        };
        simplify(&mut stripe, setup, sources.crash_rate(setup) * times.by_source[0], caveats);

        let per_chunk = |&(failure, rate): &(&Failure, f64)| {
            (failure.scope, rate / setup.units(failure.scope) as f64)
        };
        let mut scopes: Vec<_> = sources.lone.iter().map(per_chunk).collect();
        scopes.extend(scopes.is_empty().then_some((Scope::Node, 1.0)));
        let together = lost_together(setup, sample.layout(), &scopes);
        let homes = Homes::of(setup);
        let moves = |&(it, _): &(&Failure, f64)| homes.spare() > 0 && homes.are_taken_by(setup, it);
        let scatters =
            setup.config.data.placement == Placement::Fixed && sources.lone.iter().any(moves);
        let merges = times.shared && policy.lazy == 1 && !scatters;
        let overflow = Overflow::of(setup, sample.layout());
        Self { setup, sources, times, stripe, together, merges, overflow }
    }

    pub fn solve(&self, share: fn(&Share) -> f64) -> Solution {
        let (setup, sources, seconds) = (self.setup, self.sources, self.setup.horizon.seconds());
        let whole = Stripe { fatal: fatal_shares(setup, share), ..self.stripe.clone() };
        let chain = |wide: bool, latent: bool| {
            let mut part = whole.clone();
            part.corruption_rate *= f64::from(latent);
            if !wide {
                part.recurring.truncate(sources.lone.len());
                part.scripted.clear();
            }
            part.chain(usize::MAX).expect("any number of states is allowed")
        };
        // An infinite risk could not be shared out.
        let risk = |wide, latent| chain(wide, latent).ln_risk(seconds).min(libm::log(1e3));
        let has_wide = sources.crashes().count() > sources.lone.len();
        let has_latent = sources.corruption_rate > 0.0;
        let alone = risk(false, false);
        let with_wide = if has_wide { risk(true, false) } else { alone };
        let with_latent = if has_latent { risk(false, true) } else { alone };
        let with_both = match (has_wide, has_latent) {
            (true, true) => risk(true, true),
            _ => with_wide.max(with_latent),
        };

        let [groups, stripes] = [setup.groups.into(), setup.stripes() as f64].map(libm::log);
        let lone = alone + groups - if self.merges { libm::log(self.together) } else { 0.0 };
        let strikes: f64 = sources.wide.iter().map(|(_, frequency)| frequency * seconds).sum();
        let most = if sources.scripted.is_empty() { libm::log(strikes) } else { f64::INFINITY };
        let by_wide = groups + ln_subtract(with_wide, alone);
        let by_both = stripes
            + ln_subtract(ln_subtract(with_both, with_wide), ln_subtract(with_latent, alone));
        let latent = stripes + ln_subtract(with_latent, alone);
        let (wide, shortage) = (ln_add(by_wide, by_both).min(most), self.ln_shortage_risk());
        let ln_risk = [wide, latent, shortage].into_iter().fold(lone, ln_add);
        // The cluster counts as so many independent stripes. The first of many is lost after that
        // share of one stripe's mean time only if a stripe's rate of loss is constant until then.
        let (full, ln_count) = (chain(true, true), ln_risk - with_both);
        let mean_time = full.ln_mean_time() - ln_count;
        let is_steady = |until: f64| {
            (with_both - libm::log(seconds) + full.ln_mean_time()).abs() < SLIGHT
                || (until.is_finite() && (full.ln_risk(until) + ln_count).abs() < SLIGHT)
        };
        let has_mean_time = failures_are_steady(setup)
            && (ln_count.abs() < SLIGHT || is_steady(libm::exp(mean_time)));
        Solution {
            ln_risk,
            ln_mean_time: if has_mean_time { mean_time } else { f64::NAN },
            ln_stripes_lost: stripes + any_loss(ln_add(with_both, shortage)).ln,
            lone,
            wide,
            latent,
            shortage,
            always_fatal: has_wide && by_wide >= most,
        }
    }

    /// Whether the risk would be much less if repairs were far quicker.
    pub fn depends_on_repair_times(&self, solution: &Solution) -> bool {
        if self.sources.crashes().count() == self.sources.lone.len() && self.stripe.lazy == 1 {
            return true;
        }
        let mut quick = Self { stripe: self.stripe.clone(), ..*self };
        quick.stripe.repair_seconds.iter_mut().for_each(|seconds| *seconds *= 1e-4);
        solution.ln_risk - quick.solve(Share::value).ln_risk > SLIGHT
    }

    /// With no spare domain the wait for a home is part of every repair time. With some, a loss
    /// needs them all down as well.
    fn ln_shortage_risk(&self) -> f64 {
        let (setup, shortage) = (self.setup, Shortage::of(self.setup));
        let crashes = shortage.crash_rate * shortage.homes.count as f64 * setup.horizon.seconds();
        let has_spares = shortage.homes.spare() > 0;
        libm::log(f64::from(has_spares && setup.distance > 1) * crashes * shortage.nearness(1))
    }

    /// From several crashes by rack, if no single one loses data.
    fn ln_risk_of_racks_alone(&self) -> f64 {
        let (setup, mut stripe) = (self.setup, self.stripe.clone());
        let mut footprints = self.sources.crashes().map(Footprint::of);
        let is_spread = !ignores_racks(setup);
        let mut counts = |crash: &CrashSource| {
            let by_rack = footprints
                .next()
                .is_some_and(|footprint| footprint.takes_racks() || footprint.same_rack);
            is_spread && by_rack && (2..setup.distance).contains(&crash.hardest())
        };
        stripe.recurring.retain(&mut counts);
        stripe.scripted.retain(&mut counts);
        stripe.corruption_rate = 0.0;
        let risk = stripe.chain(usize::MAX).map(|chain| chain.ln_risk(setup.horizon.seconds()));
        risk.unwrap_or(f64::NEG_INFINITY) + libm::log(3.0 * f64::from(setup.groups))
    }

    pub fn name_doubts(&self, solution: &Solution, caveats: &mut Caveats) {
        let weighs = |part: f64| part > solution.ln_risk + libm::log(SLIGHT / 2.0);
        caveats.note(self.stripe.lazy > 1, "counts only missing chunks of the stripe towards lazy");
        if weighs(solution.lone) && self.together > TOGETHER {
            self.doubt_overlap(caveats);
        }
        self.doubt_wide(weighs(solution.wide), solution.always_fatal, caveats);
        caveats.understates(
            !solution.always_fatal && weighs(self.ln_risk_of_racks_alone()),
            "lets the crashes of two racks take some of the same chunks",
        );
        let Overflow { expected, fatality, .. } = self.overflow;
        caveats.understates(
            solution.ln_risk < 0.0 && weighs(libm::log(expected * fatality)),
            "leaves out that the disks may run out of room for rebuilt chunks",
        );
        if weighs(solution.latent) {
            self.doubt_latent(caveats);
        }
        let (setup, homes) = (self.setup, Homes::of(self.setup));
        let takes_many = |failure: &Failure| {
            homes.are_taken_by(setup, failure) && {
                let footprint = Footprint::of(failure);
                let taken = footprint.size as usize * homes.per(setup, footprint.scope);
                let is_plain = self.sources.lone.iter().any(|lone| std::ptr::eq(lone.0, failure));
                !is_plain
                    && homes.spare() < taken + setup.distance
                    && mean_length(setup, failure) > SLIGHT * self.times.mean
            }
        };
        caveats.understates(
            !solution.always_fatal && setup.config.failures.iter().any(takes_many),
            "takes a new home as at hand when outages, bursts or scripted failures leave few",
        );
        let is_crowded = Shortage::of(setup).down * homes.count as f64 > SLIGHT;
        let is_brief =
            |&(it, _): &(&Failure, f64)| mean_length(setup, it) > SLIGHT * setup.horizon.seconds();
        caveats.may_err(
            weighs(solution.shortage)
                && (is_crowded
                    || !is_mds(setup)
                    || self.stripe.lazy > 1
                    || self.sources.lone.iter().any(is_brief)),
            "takes only the leading term of running out of spare failure domains",
        );
    }

    fn doubt_overlap(&self, caveats: &mut Caveats) {
        let setup = self.setup;
        caveats.overstates(
            !self.merges,
            "takes stripes as independent, though many are lost together",
        );
        if !self.merges {
            return;
        }
        let (n, crash_rate) = (setup.code.n(), self.sources.crash_rate(setup));
        let turnover = crash_rate * setup.horizon.seconds();
        let is_small = setup.topology.disks() < n + 4 * setup.distance;
        let drifts = !setup.config.repair.rebalance
            && setup.topology.disks() > n
            && turnover * if is_small { n as f64 } else { 1.0 } > SLIGHT;
        let text = "takes the layout as it is at the start, though repairs change it";
        match setup.config.data.placement {
            Placement::Copyset if setup.topology.nodes() > n => caveats.may_err(drifts, text),
            _ => caveats.overstates(drifts, text),
        }
        let share = |size: usize| setup.code.failure_profile().get(size).map_or(1.0, Share::value);
        let larger = share(setup.distance + 1) * n as f64 * crash_rate * self.times.by_source[0];
        caveats.may_err(
            !is_mds(setup) && larger > SLIGHT * share(setup.distance),
            "counts the stripes that are lost together by the smallest fatal sets alone",
        );
    }

    fn doubt_wide(&self, weighs: bool, always_fatal: bool, caveats: &mut Caveats) {
        let (setup, sources) = (self.setup, self.sources);
        let crashes =
            self.stripe.recurring[sources.lone.len()..].iter().chain(&self.stripe.scripted);
        for (failure, crash) in sources.crashes().skip(sources.lone.len()).zip(crashes) {
            let footprint = Footprint::of(failure);
            caveats.note(
                footprint.takes_racks() || failure.burst.is_some(),
                "takes rack crashes and bursts as instant",
            );
            let within = failure.burst.map_or(0.0, |burst| burst.within.as_secs_f64());
            let is_spread = within * setup.distance as f64 > SLIGHT * self.times.mean;
            caveats.overstates(weighs && is_spread, "lets no repair end during a burst");

            let by_rack = footprint.takes_racks() || footprint.same_rack;
            let is_random = ignores_racks(setup);
            let hardest = crash.hardest();
            let chance: f64 = crash.coverage[hardest.min(setup.distance)..].iter().sum();
            let is_sparse = chance * f64::from(setup.groups) < SLIGHT && self.together < TOGETHER;
            let is_alone = setup.groups == 1 || (is_sparse && (is_random || !by_rack));
            caveats.overstates(
                weighs && !is_alone,
                "takes stripes as independent, though many are lost together",
            );
            caveats.may_err(
                !always_fatal && !footprint.takes_racks() && footprint.unit_is_wide(setup),
                "takes the chunks that share a node as a random pattern",
            );
            if always_fatal || is_random {
                continue;
            }
            let racks = setup.topology.racks() as usize;
            let racks_taken =
                if footprint.scope == Scope::Rack { footprint.size as usize } else { racks };
            let crowds = racks > 1 && racks < setup.topology.nodes() && {
                let n = setup.code.n();
                footprint.scope != Scope::Rack && footprint.takes_racks()
                    || n.div_ceil(racks - 1) > hardest.min(n.div_ceil(racks))
            };
            caveats.understates(
                by_rack && after_crush(setup, &crash.coverage).is_some(),
                "leaves out that crush may move a stripe's chunks into one rack",
            );
            caveats.understates(
                by_rack && crowds && hardest < most_in_a_rack(setup) * racks_taken,
                "leaves out that chunks crowd the other racks once one has died",
            );
            caveats.may_err(
                by_rack && hardest > 1 && !is_mds(setup),
                "takes the chunks in a rack as a random pattern",
            );
        }
    }

    fn doubt_latent(&self, caveats: &mut Caveats) {
        let setup = self.setup;
        let unseen = unseen_seconds(&self.stripe, setup);
        let chunks = setup.stripes_in(GroupId(0)) as f64 * setup.code.n() as f64;
        // Fewer crashes than d hit more groups together.
        let beside = self.together
            + f64::from(setup.groups)
                * (setup.code.n() as f64 / setup.topology.nodes() as f64)
                    .powi(setup.distance as i32 - 1);
        caveats.overstates(
            setup.stripes() > 1 && beside * chunks * self.sources.corruption_rate * unseen > SLIGHT,
            "takes stripes as independent, though many are lost together",
        );
        caveats.overstates(setup.config.reads.is_some(), "lets no read find a corrupt chunk");
        let is_exponential = matches!(setup.config.repair.time, Some(Distribution::Exponential(_)));
        let is_slow = self.stripe.scrub_rate > 0.0
            && unseen * setup.distance.min(4) as f64 > setup.horizon.seconds() / 2.0;
        caveats.may_err(
            is_slow && setup.distance > 2 && !is_exponential,
            "takes the wait for a scrub as exponential",
        );
    }
}

/// For how long a corrupt chunk goes unseen, on average.
fn unseen_seconds(stripe: &Stripe, setup: &Setup) -> f64 {
    (1.0 / stripe.scrub_rate).min(setup.horizon.seconds() / 2.0)
}

fn is_mds(setup: &Setup) -> bool {
    setup.distance == setup.code.n() - setup.code.k() + 1
}

/// Sampled shares can dip, and true ones cannot.
fn fatal_shares(setup: &Setup, share: fn(&Share) -> f64) -> Vec<f64> {
    let (mut most, surely) = (0.0, setup.code.n() - setup.code.k() + 1);
    let rising = |(size, entry): (usize, &Share)| {
        most = if size >= surely { 1.0 } else { share(entry).max(most) };
        most
    };
    setup.code.failure_profile().iter().enumerate().map(rising).collect()
}

/// Drops detail until the chain is small enough to solve, or has none left. `missing` is the
/// share of the time for which lone crashes leave a chunk missing.
fn simplify(stripe: &mut Stripe, setup: &Setup, missing: f64, caveats: &mut Caveats) {
    let fits = |stripe: &Stripe| stripe.chain(MOST_STATES).is_some();
    if !fits(stripe) && stripe.repair_seconds.len() > 1 {
        let slowest = stripe.repair_seconds.len() - 1;
        stripe
            .recurring
            .iter_mut()
            .chain(&mut stripe.scripted)
            .for_each(|it| it.slowness = slowest);
        stripe.repair_seconds = vec![stripe.repair_seconds[slowest]; slowest + 1];
        caveats.overstates(true, "gives every repair the time of the slowest source");
    }
    let batches = stripe.lazy > 1
        || stripe.recurring.iter().chain(&stripe.scripted).any(|it| it.hardest() > 1);
    if !fits(stripe) && stripe.in_step && batches {
        stripe.in_step = false;
        let follows =
            stripe.recurring.len() + stripe.scripted.len() > 1 || stripe.scripted.is_empty();
        caveats.understates(
            follows || stripe.corruption_rate > 0.0,
            "takes repairs that begin together as ending one by one",
        );
    }
    while !fits(stripe) && stripe.corruption_rate > 0.0 && stripe.most_latent > 1 {
        stripe.most_latent -= 1;
    }
    // Of the chunks that a lost stripe lacks, about so many are corrupt.
    let corrupt = stripe.corruption_rate * unseen_seconds(stripe, setup);
    let usual = setup.distance as f64 * corrupt / (corrupt + missing);
    caveats.understates(
        stripe.most_latent < setup.distance
            && usual + 2.0 * usual.sqrt() > stripe.most_latent as f64,
        "leaves out stripes with many corrupt chunks",
    );
}
