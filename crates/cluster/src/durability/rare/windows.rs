//! When, within an episode, a further failure would matter most.

use rand::RngExt;

use super::cost::commonest_crash;
use super::guide::Guide;
use super::odds::scripted_crash;
use super::pick::pick_one;
use crate::base::{Distribution, Random, Time};
use crate::durability::magnitude::ln_choose;
use crate::setup::Setup;

/// The share of times that are drawn with no regard to the guide, which bounds the weights.
const UNGUIDED: f64 = 0.1;

/// A stretch of time for which a suspect had one state.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub from: Time,
    pub to: Time,
    /// The guide's number for the state.
    pub outlook: usize,
}

#[derive(Clone, Copy)]
struct Window {
    stretch: Stretch,
    /// What the outlook's rate is multiplied by.
    seconds: f64,
    /// Failures that must all fit before it closes, which favours its start; 1 favours no time.
    failures: f64,
    /// Whether it stands for the failures that a scripted crash will follow.
    before_script: bool,
}

impl Window {
    /// Its part before a scripted crash, by the chance that the trouble lasts until then.
    fn before(self, script: Time, guide: &Guide) -> Self {
        let Stretch { from, to, outlook } = self.stretch;
        let stay = guide.odds.stay(guide.outlook(outlook).level).max(guide.odds.repair);
        let stretch = Stretch { to: to.min(script), ..self.stretch };
        let seconds = (stretch.to - from).seconds() * libm::exp(-(script - to).seconds() / stay);
        Self { stretch, seconds, before_script: true, ..self }
    }
}

pub(super) struct Windows(Vec<Window>);

impl Windows {
    pub fn new(mut stretches: Vec<Stretch>, setup: &Setup, guide: &Guide) -> Self {
        let level = |stretch: &Stretch| guide.outlook(stretch.outlook).fewest;
        stretches.sort_by_key(|stretch| (level(stretch), std::cmp::Reverse(stretch.to)));
        let (units, mut windows) = (setup.units(commonest_crash(setup).scope) as f64, Vec::new());
        for alike in stretches.chunk_by(|a, b| level(a) == level(b)) {
            // The same crashes lose many of a crowd of suspects, so each adds less than the last.
            let ln_sets = ln_choose(units, level(&alike[0]) as f64).max(0.0);
            let (sets, mut uncovered) = (libm::exp(ln_sets), 1.0_f64);
            for (place, &stretch) in alike.iter().enumerate() {
                let follows = place > 0 && stretch.to <= alike[place - 1].from;
                uncovered = if follows { 1.0 } else { uncovered };
                let seconds = uncovered.max(1e-4) * (stretch.to - stretch.from).seconds();
                uncovered *= 1.0 - (guide.outlook(stretch.outlook).ways / sets).min(0.9);
                let (trust, failures, gain) = deadline(stretch, setup, guide);
                let plain = Window { stretch, seconds, failures: 1.0, before_script: false };
                windows.push(Window { seconds: (1.0 - trust) * seconds, ..plain });
                if trust > 0.0 {
                    windows.push(Window { seconds: trust * gain * seconds, failures, ..plain });
                }
                let scripts = setup.config.failures.iter().filter_map(scripted_crash);
                windows.extend(
                    scripts.filter(|&at| at > stretch.from).map(|at| plain.before(at, guide)),
                );
            }
        }
        Self(windows)
    }

    fn promises(&self, source: usize, guide: &Guide) -> impl Iterator<Item = f64> + Clone {
        let rate = move |window: &Window| match guide.outlook(window.stretch.outlook) {
            outlook if window.before_script => outlook.rates_before_script[source],
            outlook => outlook.rates[source],
        };
        self.0.iter().map(move |window| window.seconds * rate(window))
    }

    /// A guess at the chance of a loss through a further failure of this recurring source.
    pub fn promise(&self, source: usize, guide: &Guide) -> f64 {
        self.promises(source, guide).sum()
    }

    /// The same for a source that is scripted for this time.
    pub fn promise_at(&self, at: Time, source: usize, guide: &Guide) -> f64 {
        let open = self.0.iter().filter(|window| {
            window.failures == 1.0
                && !window.before_script
                && (window.stretch.from..=window.stretch.to).contains(&at)
        });
        open.map(|window| guide.outlook(window.stretch.outlook).rates[source]).sum()
    }

    /// A time after `now` and up to `end`, and the density per second with which it was drawn.
    pub fn draw(
        &self,
        source: usize,
        (now, end): (Time, Time),
        guide: &Guide,
        random: &mut Random,
    ) -> (Time, f64) {
        let promised = self.promise(source, guide);
        let unguided = if promised > 0.0 { UNGUIDED } else { 1.0 };
        let pick = pick_one(self.promises(source, guide), random);
        let (from, to, failures) = match pick.map(|at| self.0[at]) {
            Some(Window { stretch, failures, .. }) if random.random::<f64>() >= unguided => {
                (stretch.from, stretch.to, failures)
            }
            _ => (now, end, 1.0),
        };
        let offset = (to - from).seconds() * (1.0 - libm::pow(random.random(), 1.0 / failures));
        let at = to.min(from + Time::from_seconds(offset).max(Time(1)));

        let mut density = unguided / (end - now).seconds();
        for (window, promise) in self.0.iter().zip(self.promises(source, guide)) {
            let Stretch { from, to, .. } = window.stretch;
            if from < at && at <= to && promise > 0.0 {
                let (width, failures) = ((to - from).seconds(), window.failures);
                let shape = failures * libm::pow((to - at).seconds() / width, failures - 1.0);
                density += (1.0 - unguided) * promise / promised * shape / width;
            }
        }
        (at, density)
    }
}

/// How far to trust that the stretch ends when it did whatever else fails; how many failures must
/// then fit in it; and how much more than usual it then promises.
fn deadline(stretch: Stretch, setup: &Setup, guide: &Guide) -> (f64, f64, f64) {
    let (outlook, odds) = (guide.outlook(stretch.outlook), &guide.odds);
    let (seconds, racing) =
        ((stretch.to - stretch.from).seconds(), odds.repairs_racing(outlook.level));
    // Against a stretch that ends with the first of `racing` repairs of `typical` length.
    let gain = |racing: usize, failures: usize, typical: f64| {
        let (racing, failures) = (racing as f64, failures as f64);
        let ln_orders = ln_choose(racing + failures - 1.0, failures - 1.0);
        libm::exp(ln_orders) / failures * libm::pow(seconds / typical, failures - 1.0)
    };
    if let Some((down, failures @ 2.., length)) = outlook.shortage {
        return (0.8, failures as f64, gain(down, failures, length).min(1e6));
    }
    if racing == 0 {
        let failures = odds.crashes_until_repair(outlook.level).min(outlook.fewest) as f64;
        let gain = libm::pow(seconds / odds.stay(outlook.level), failures - 1.0).min(10.0);
        let is_cut_off = stretch.to == setup.horizon && failures > 1.0;
        return (if is_cut_off { 0.7 } else { 0.0 }, failures, gain);
    }
    // On a network, repairs near a loss compete, and their ends move with each crash.
    let (trust, most) = match setup.config.repair.time {
        _ if outlook.fewest < 2 => return (0.0, 1.0, 1.0),
        None if setup.repairs_in_streams() => (0.5, 30.0),
        None => (0.2, 30.0),
        Some(Distribution::Constant(_) | Distribution::Uniform(..)) => (0.8, 1e9),
        Some(Distribution::Exponential(_)) => return (0.0, 1.0, 1.0),
        Some(_) => (0.3, 1e3),
    };
    (trust, outlook.fewest as f64, gain(racing, outlook.fewest, odds.repair).min(most))
}
