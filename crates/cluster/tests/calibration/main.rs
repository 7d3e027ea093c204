//! Both durability methods against the truth, on drawn scenarios.
//! scripts/calibrate-durability.sh runs many more than `cargo test` does.

mod dice;
#[path = "../behaviour/durability/full_chain.rs"]
mod full_chain;
mod operated;
mod sampled;
mod solvable;
mod worked;

use lrcsim_cluster::*;

const CODES: [&str; 8] = [
    "replication:copies=2",
    "replication:copies=3",
    "rs:k=3,parity=1",
    "rs:k=4,parity=2",
    "rs:k=3,parity=3",
    "simplex:m=3",
    "clay:k=2,m=2",
    "azure-lrc:k=4,local=2,global=1",
];
const BUDGET: u64 = 40_000;
/// A sampled truth is refined if a figure is off it by this factor.
const DOUBTFUL: f64 = 1.45;

struct Case {
    spec: &'static str,
    simulation: Simulation,
    truth: f64,
    /// The half-width of the truth's own 95% interval, as a share of it.
    noise: f64,
}

/// How one method did.
#[derive(Debug, Default)]
struct Score {
    estimates: u32,
    bounds: u32,
    blanks: u32,
    converged: u32,
    /// Searches whose splitting was contradicted by their own plain trials.
    contradicted: u32,
    intervals: u32,
    covered: u32,
    /// The sum of the estimates' logarithms over the truths', and the largest factor between them.
    drift: f64,
    worst: f64,
    /// Seeds whose figure was off by more than a factor of two in a way that no bound owned to.
    wrong: Vec<u64>,
}

/// By what factor a figure is off in a direction that it has no bound for.
fn error(found: &Durability, truth: f64) -> f64 {
    let ratio = found.loss.map_or(1.0, |loss| loss.value() / truth);
    match found.bound {
        Some(Bound::Unknown) => 1.0,
        Some(Bound::Lower) => ratio,
        Some(Bound::Upper) => 1.0 / ratio,
        None => ratio.max(1.0 / ratio),
    }
}

impl Score {
    /// Answers the figure in words. Only the verdict on a factor of two uses the `closer` truth, as
    /// the other figures would gain from a truth that is refined where it disagrees.
    fn add(&mut self, seed: u64, case: &Case, closer: f64, found: &Durability) -> String {
        let Some(loss) = found.loss else {
            self.blanks += 1;
            return "none".into();
        };
        let ratio = loss.value() / case.truth;
        let mut words = format!(
            "{:.3} {:?} {:?} {}",
            loss.value() / closer,
            found.bound,
            found.status,
            found.trials
        );
        if error(found, closer) > 2.0 {
            self.wrong.push(seed);
            words += " WRONG";
        }
        if found.caveats.iter().any(|caveat| caveat.contains("comes from plain trials")) {
            self.contradicted += 1;
            words += " contradicted";
        }
        if found.bound.is_some() {
            self.bounds += 1;
            return words;
        }
        self.estimates += 1;
        self.converged += u32::from(found.status == Status::Converged);
        self.drift += ratio.ln();
        self.worst = self.worst.max(error(found, closer));
        if let Some((low, high)) = found.interval {
            let reach = (if ratio > 1.0 { low } else { high }.value() / loss.value()).ln();
            let covers = ratio.ln().abs() <= reach.hypot(case.noise) + 1e-9;
            self.intervals += 1;
            self.covered += u32::from(covers);
            words += if covers { "" } else { " missed" };
        }
        words
    }
}

/// The scores of `rare-event` and `markov`.
fn calibrate(family: &str, cases: impl Iterator<Item = (u64, Case)>) -> [Score; 2] {
    let [mut rare, mut markov] = <[Score; 2]>::default();
    for (seed, case) in cases {
        let search = case.simulation.rare_event(setting("BUDGET", BUDGET), &mut ()).unwrap();
        let chain = case.simulation.markov().unwrap();
        let is_doubtful = [&search, &chain].iter().any(|found| error(found, case.truth) > DOUBTFUL);
        let refined =
            (is_doubtful && case.noise > 0.0).then(|| sampled::truth(&case.simulation, 300));
        let closer = refined.flatten().map_or(case.truth, |(truth, _)| truth);
        let by_search = rare.add(seed, &case, closer, &search);
        let by_chain = markov.add(seed, &case, closer, &chain);
        let config = case.simulation.config();
        let listed = if config.cluster.inventory.is_some() { " inventory" } else { "" };
        let mapped = if config.data.map.is_some() { " map" } else { "" };
        println!(
            "{family} {seed} {}{listed}{mapped} {closer:.2e}: rare-event {by_search}; markov {by_chain}",
            case.spec
        );
        if [&search, &chain].iter().any(|found| error(found, closer) > DOUBTFUL) {
            println!("    {:?}\n    {:?}", case.simulation, chain.caveats);
        }
    }
    for (method, score) in [("rare-event", &rare), ("markov", &markov)] {
        let mean_ratio = (score.drift / f64::from(score.estimates)).exp();
        println!("{family}, {method}: {score:?}, mean ratio {mean_ratio:.3}");
    }
    [rare, markov]
}

fn solvable_cases(first: u64, count: usize) -> impl Iterator<Item = (u64, Case)> {
    (first..).map(|seed| (seed, solvable::draw(seed))).take(count)
}

fn sampled_cases(first: u64, count: usize, losses: u64) -> impl Iterator<Item = (u64, Case)> {
    (first..).filter_map(move |seed| Some((seed, sampled::draw(seed, losses)?))).take(count)
}

#[track_caller]
fn assert_calibrated([rare, markov]: &[Score; 2], coverage: f64) {
    assert!(rare.wrong.is_empty() && markov.wrong.is_empty(), "{rare:?} {markov:?}");
    assert!(f64::from(rare.covered) >= coverage * f64::from(rare.intervals), "{rare:?}");
    assert!(2 * rare.converged > rare.estimates + rare.bounds + rare.blanks, "{rare:?}");
}

#[test]
fn a_sample_agrees_with_the_full_chain() {
    assert_calibrated(&calibrate("solved", solvable_cases(0, 8)), 0.75);
}

#[test]
fn a_sample_agrees_with_plain_trials() {
    assert_calibrated(&calibrate("sampled", sampled_cases(2013, 5, 60)), 0.6);
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

#[test]
#[ignore = "takes minutes; scripts/calibrate-durability.sh runs it"]
fn hundreds_agree_with_the_full_chain() {
    let cases = solvable_cases(setting("FIRST_SEED", 5000), setting("SOLVABLE", 200) as usize);
    assert_calibrated(&calibrate("solved", cases), 0.9);
}

#[test]
#[ignore = "takes minutes; scripts/calibrate-durability.sh runs it"]
fn a_thousand_agree_with_plain_trials() {
    let (first, count) = (setting("FIRST_SEED", 5000), setting("SAMPLED", 1000) as usize);
    assert_calibrated(
        &calibrate("sampled", sampled_cases(first, count, setting("LOSSES", 25))),
        0.9,
    );
}
