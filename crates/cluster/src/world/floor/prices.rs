//! Finds prices that prove a high floor, by multiplicative weights.
//!
//! Round after round, each member is rebuilt in thought by its cheapest way, and the links that it
//! uses grow dearer. The links that are the true bottleneck end up with the load and the prices.

use lrcsim_codec::Portion;
use rand::RngExt;

use super::Floor;
use super::bound::{bound, toll_into, walk_write};
use super::options::{Homes, Options};
use crate::base::{DiskId, Random, Seed, below};
use crate::config::Scope;
use crate::protocol::{DiskUse, Endpoints, Link, LinkKind, PerLink};
use crate::setup::Setup;

/// The bound is worked out after so many rounds in all, until it is close enough to the load.
const STAGES: [usize; 3] = [3, 12, 48];
const CLOSE_ENOUGH: f64 = 0.98;
/// The last stage is for few members, whose prices are noisy. Many get by without it.
const FEW_MEMBERS: usize = 200;
/// A link's price grows by at most this share for one member, and by at most this power of e in a round.
const STEP_BY_MEMBER: f64 = 0.7;
const STEP_BY_ROUND: f64 = 12.0;
/// Random destinations that a member compares.
const PROBES: usize = 3;
/// A member with more local sets compares them only for its first destination.
const FEW_SETS: usize = 4;
/// One price for all links of a kind that have at least this share of the busiest one's load.
const THRESHOLDS: [f64; 4] = [0.0, 0.5, 0.85, 0.97];
const MOST_TRIES: usize = 4;

struct Rehearsal<'a> {
    setup: &'a Setup,
    floor: &'a Floor,
    writing: DiskUse,
    random: Random,
    /// For a byte.
    tolls: PerLink,
    /// Seconds of work, and the prices of a second, summed over this stage's rounds.
    loads: PerLink,
    prices: PerLink,
    /// How much a second of work raises a price.
    step: f64,
}

impl Rehearsal<'_> {
    /// The cheapest of a few random disks.
    fn probe(&mut self, homes: &Homes) -> Option<(f64, DiskId)> {
        let (setup, toll) = (self.setup, |link| self.tolls.get(link));
        let (count, mut best) =
            (homes.iter().map(|run| run.len()).sum::<usize>(), None::<(f64, f64, DiskId)>);
        for _ in 0..PROBES.min(count) {
            let mut at = below(&mut self.random, count) as u32;
            let run = homes.iter().find(|run| {
                at.checked_sub(run.len() as u32).inspect(|&rest| at = rest).is_none()
            })?;
            let (disk, mut written) = (DiskId(run.start + at), 0.0);
            walk_write(setup, &self.writing, disk, |link, weight| written += toll(link) * weight);
            let (own, rack) = toll_into(setup, setup.topology.node_of(disk), toll);
            if !self.floor.is_gone(setup, Scope::Disk, disk.0)
                && best.is_none_or(|best| own + rack + written < best.0)
            {
                best = Some((own + rack + written, written, disk));
            }
        }
        best.map(|(_, written, disk)| (written, disk))
    }

    fn rebuild(&mut self, options: &Options) {
        let (setup, classes) = (self.setup, options.homes.len());
        let mut best: Option<(f64, DiskId, Endpoints, usize)> = None;
        let has_many_sets = setup.code.local_sets(options.index).len() > FEW_SETS;
        let first = if classes > PROBES { self.random.random_range(0..classes) } else { 0 };
        for homes in options.homes.iter().cycle().skip(first).take(classes.min(PROBES)) {
            let Some((written, disk)) = self.probe(homes) else { continue };
            let (receiver, toll) = (setup.topology.node_of(disk), |link| self.tolls.get(link));
            let local = match &best {
                Some((_, _, helpers, 1)) if has_many_sets && options.any.is_none() => {
                    let gathering = options.gathering(setup, receiver, false);
                    Some((gathering.toll(helpers, toll), helpers.clone()))
                }
                _ => options.local(setup, receiver, toll),
            };
            let ways = [(local, 1), (options.decode(setup, receiver, toll), options.sharers)];
            for ((toll, helpers), sharers) in
                ways.into_iter().filter_map(|(way, sharers)| Some((way?, sharers)))
            {
                let toll = written + toll / sharers as f64;
                if best.as_ref().is_none_or(|&(least, ..)| toll < least) {
                    best = Some((toll, disk, helpers, sharers));
                }
            }
        }
        let Some((_, disk, helpers, sharers)) = best else { return };
        let Self { loads, tolls, step, writing, .. } = self;
        let mut charge = |link: Link, weight: f64| {
            let seconds = options.bytes * weight * loads.seconds_per_byte(link.kind);
            if let Some((load, toll)) = loads.get_mut(link).zip(tolls.get_mut(link)) {
                *load += seconds;
                *toll = (*toll * (1.0 + *step * seconds)).min(1e200);
            }
        };
        walk_write(setup, writing, disk, &mut charge);
        let gathering = options.gathering(setup, setup.topology.node_of(disk), sharers > 1);
        gathering.walk(&helpers, |link, weight| charge(link, weight / sharers as f64));
    }

    /// Leaves the loads of one round, on average, and the mean prices.
    fn run(&mut self, rounds: usize) {
        self.loads.change(|_, _| 0.0);
        self.prices.change(|_, _| 0.0);
        for round in 1..=rounds {
            self.floor.members.iter().for_each(|options| self.rebuild(options));
            let Self { tolls, prices, loads, .. } = self;
            let price =
                |tolls: &PerLink, link: Link| tolls.get(link) / loads.seconds_per_byte(link.kind);
            let total: f64 = tolls.iter().map(|(link, _)| price(tolls, link)).sum();
            tolls.change(|_, toll| (toll / total).max(1e-100));
            prices.change(|link, sum| sum + price(tolls, link) * round as f64);
        }
        self.loads.change(|_, load| load / rounds as f64);
    }

    fn price(&self, guess: Guess, link: Link) -> f64 {
        match guess {
            Guess::Learnt { receivers } if receivers || !link.kind.receives() => {
                self.prices.get(link)
            }
            Guess::Busiest(kind, least) if link.kind == kind && self.loads.get(link) >= least => {
                f64::from(!self.floor.is_gone(self.setup, kind.scope(), link.unit))
            }
            _ => 0.0,
        }
    }

    /// Each with the most that it can prove, which is the load at its prices. The best come first.
    fn guesses(&self) -> Vec<(f64, Guess)> {
        let busiest = LinkKind::ALL.into_iter().flat_map(|kind| {
            let most = self.loads.of(kind).iter().copied().fold(0.0, f64::max);
            THRESHOLDS
                .map(|share| Guess::Busiest(kind, share * most))
                .into_iter()
                .filter(move |_| most > 0.0)
        });
        let promise = |guess| {
            let kinds = LinkKind::ALL
                .into_iter()
                .filter(|&kind| !matches!(guess, Guess::Busiest(own, _) if own != kind));
            let links = kinds.flat_map(|kind| {
                (0..).zip(self.loads.of(kind)).map(move |(unit, &load)| (Link { kind, unit }, load))
            });
            let (work, total) = links
                .map(|(link, load)| (self.price(guess, link), load))
                .fold((0.0, 0.0), |sums, (price, load)| (sums.0 + price * load, sums.1 + price));
            (if total > 0.0 { work / total } else { 0.0 }, guess)
        };
        let learnt = [false, true].map(|receivers| Guess::Learnt { receivers });
        let mut guesses = Vec::from_iter(busiest.chain(learnt).map(promise));
        guesses.sort_by(|a, b| b.0.total_cmp(&a.0));
        guesses.dedup_by(|a, b| a.0 == b.0 && matches!((a.1, b.1), (Guess::Busiest(one, _), Guess::Busiest(other, _)) if one == other));
        guesses
    }
}

/// Prices to try. Plain ones often prove more than those learnt, which are noisy: above all on the
/// receivers' links, where a member has so many to choose from that it always finds a cheap one.
#[derive(Clone, Copy)]
enum Guess {
    Learnt {
        receivers: bool,
    },
    /// One price for the links of this kind that have at least this load.
    Busiest(LinkKind, f64),
}

impl Guess {
    /// It rests on no chance differences between links, so it is always worth a try.
    fn is_safe(self) -> bool {
        matches!(self, Self::Learnt { receivers: false } | Self::Busiest(_, 0.0))
    }
}

/// In seconds.
pub(super) fn best_bound(setup: &Setup, floor: &Floor) -> f64 {
    let (loads, writing) = (PerLink::zeros(setup), DiskUse::new(&setup.config, Portion::WHOLE));
    let (mut tolls, prices, random) = (loads.clone(), loads.clone(), Seed::of_trial(0, 0).random());
    // The floor ignores slots, so theirs is a link that nothing would use.
    tolls.change(|link, _| {
        loads.seconds_per_byte(link.kind) * f64::from(link.kind != LinkKind::Slots)
    });
    let mut rehearsal =
        Rehearsal { setup, floor, writing, random, tolls, loads, prices, step: 0.0 };
    let busiest = |loads: &PerLink| loads.iter().map(|(_, load)| load).fold(0.0, f64::max);
    rehearsal.run(1);
    let mut slowest = 0.0;
    let (loads, mut weigh) = (&rehearsal.loads, |seconds: f64| slowest = seconds.max(slowest));
    rehearsal
        .writing
        .walk(DiskId(0), |link, weight| weigh(weight * loads.seconds_per_byte(link.kind)));
    LinkKind::ALL
        .into_iter()
        .filter(|&kind| kind != LinkKind::Slots)
        .for_each(|kind| weigh(loads.seconds_per_byte(kind)));
    let largest = floor.members.iter().map(|options| options.bytes).fold(0.0, f64::max);
    rehearsal.step = (STEP_BY_MEMBER / (largest * slowest)).min(STEP_BY_ROUND / busiest(loads));

    let (mut best, mut done) = (0.0_f64, 0);
    let stages = &STAGES[..STAGES.len() - usize::from(floor.members.len() > FEW_MEMBERS)];
    for &rounds in stages {
        rehearsal.run(rounds - std::mem::replace(&mut done, rounds));
        let (mut tries, mut prices) = (0, rehearsal.prices.clone());
        let may_guess =
            if Some(&rounds) == stages.last() { 2 * MOST_TRIES } else { MOST_TRIES / 2 };
        for (promise, guess) in rehearsal.guesses() {
            if promise * 0.995 > best && (guess.is_safe() || tries < may_guess) {
                tries += usize::from(!guess.is_safe());
                prices.change(|link, _| rehearsal.price(guess, link));
                best = best.max(bound(setup, floor, &prices));
            }
        }
        if best >= CLOSE_ENOUGH * busiest(&rehearsal.loads) {
            break;
        }
    }
    best
}
