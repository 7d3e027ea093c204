//! Both durability methods against the full chain, closed forms and plain trials.

mod full_chain;

use crate::story::*;
use full_chain::FullChain;

const REPAIR: f64 = 1000.0;
/// In repair times.
const DURATION: f64 = 300.0;

fn crashes(every: Distribution) -> Failure {
    Failure::new(FailureKind::Crash, When::Every(every)).lasting(constant(0.0))
}

fn exponential_crashes(per_repair_time: f64) -> Failure {
    crashes(Distribution::Exponential(s(REPAIR / per_repair_time)))
}

/// One stripe on n nodes, with exponential repairs.
fn textbook(spec: &str, crash_rate: f64) -> Story {
    story()
        .racks(1, code(spec).n() as u32)
        .until(DURATION * REPAIR)
        .repair(|r| r.time = Some(Distribution::Exponential(s(REPAIR))))
        .failure(exponential_crashes(crash_rate))
}

fn each_alone(spec: &str, crash_rate: f64) -> Vec<(u32, f64)> {
    (0..code(spec).n()).map(|chunk| (1 << chunk, crash_rate)).collect()
}

fn full_chain(code: &lrcsim_codec::Code, crashes: &[(u32, f64)], duration: f64) -> f64 {
    FullChain { code, crashes: crashes.to_vec(), lazy: 1, scripted: Vec::new() }
        .loss_probability(duration)
}

fn exact(spec: &str, crash_rate: f64) -> f64 {
    full_chain(&code(spec), &each_alone(spec, crash_rate), DURATION)
}

fn markov(story: &Story, spec: &str) -> f64 {
    story.simulation(spec).markov().unwrap().loss.unwrap().value()
}

/// The estimate and its standard error.
fn rare(story: &Story, spec: &str) -> (f64, f64) {
    let found = story.simulation(spec).rare_event(2_000_000, &mut ()).unwrap();
    assert_eq!(found.status, Status::Converged, "{spec}: {found:?}");
    let (loss, high) = (found.loss.unwrap().value(), found.interval.unwrap().1.value());
    assert!(high <= 1.1 * loss);
    (loss, (high - loss) / 2.0)
}

#[track_caller]
fn assert_ratio(got: f64, expected: f64, tolerance: f64) {
    assert!((got / expected - 1.0).abs() <= tolerance, "{got:e}, expected {expected:e}");
}

#[track_caller]
fn assert_within_errors((got, error): (f64, f64), (expected, other_error): (f64, f64)) {
    assert!(
        (got - expected).abs() <= 3.5 * error.hypot(other_error),
        "{got:e} +- {error:e}, expected {expected:e}"
    );
}

#[test]
fn both_methods_match_the_full_chain_from_a_thousandth_to_a_trillionth() {
    let cases = [
        (COPIES, [1e-2, 1e-3, 1e-5]),
        ("rs:k=6,parity=3", [9e-3, 5e-4, 5e-5]),
        (SIMPLEX, [2e-2, 1e-3, 1e-4]),
        ("anticode:m=4,s=4", [2e-2, 1e-3, 1e-4]),
        ("azure-lrc:k=4,local=2,global=1", [6e-3, 3e-4, 4e-6]),
    ];
    for (spec, rates) in cases {
        let (code, truths) = (code(spec), rates.map(|rate| exact(spec, rate)));
        assert!(truths[0] > 5e-4 && truths[2] < 2e-12, "{spec}: {truths:?}");
        let is_mds = code.distance().at_least() == code.n() - code.k() + 1;
        for (rate, truth) in rates.into_iter().zip(truths) {
            // Counting chunks is exact for an MDS code, and else off by less than a crash rate.
            assert_ratio(
                markov(&textbook(spec, rate), spec),
                truth,
                if is_mds { 1e-7 } else { rate },
            );
            assert_within_errors(rare(&textbook(spec, rate), spec), (truth, 0.0));
        }
    }
}

#[test]
fn the_chain_is_exact_for_short_and_for_doomed_missions() {
    for (rate, duration) in [(1e-3, 0.01), (1e-3, 2.0), (0.3, 5.0), (0.1, 100.0), (5.0, 300.0)] {
        let truth = full_chain(&code(RS_4_2), &each_alone(RS_4_2, rate), duration);
        assert_ratio(markov(&textbook(RS_4_2, rate).until(duration * REPAIR), RS_4_2), truth, 1e-7);
    }
}

#[test]
fn the_chain_keeps_its_digits_far_below_the_smallest_float() {
    // With rare crashes, c copies are lost at the rate c * crash_rate^c, per repair time.
    for copies in [6, 7, 70] {
        let spec = &format!("replication:copies={copies}");
        let found = textbook(spec, 1e-7).until(1e7 * REPAIR).simulation(spec).markov().unwrap();
        let log_rate = f64::from(copies).log10() - 7.0 * f64::from(copies);
        assert!((found.nines().unwrap() + log_rate + 7.0).abs() < 1e-5, "{found:?}");
        assert!(
            (found.mean_time_to_loss.unwrap().log10() + log_rate - 3.0).abs() < 1e-5,
            "{found:?}"
        );
    }
}

#[test]
fn two_copies_last_their_textbook_mean_time() {
    let (spec, rate) = ("replication:copies=2", 0.05);
    let found = textbook(spec, rate).simulation(spec).markov().unwrap();
    assert_ratio(
        found.mean_time_to_loss.unwrap().value(),
        REPAIR * (3.0 * rate + 1.0) / (2.0 * rate * rate),
        1e-9,
    );
    assert_eq!(found.caveats, Vec::<String>::new());
}

#[test]
fn the_chain_measures_the_repair_time_and_scales_to_the_cluster() {
    let one = story()
        .until(1e8)
        .repair(|r| r.detect = s(5.0))
        .failure(crashes(Distribution::Exponential(s(1e6))));
    for (spec, seconds) in [(BENT, 7.0), (RS_10_4, 15.0)] {
        assert_eq!(rounded(one.simulation(spec).markov().unwrap().repair_time.unwrap()), seconds);
    }
    let alone = textbook(COPIES, 1e-4).racks(10, 100);
    assert_ratio(
        markov(&alone.clone().stripes(500, Placement::Random), COPIES),
        500.0 * exact(COPIES, 1e-4),
        1e-5,
    );
}

#[test]
fn the_chain_names_the_assumptions_that_a_scenario_breaks() {
    let caveats = |story: Story| story.simulation(COPIES).markov().unwrap().caveats.join("; ");
    let plain = textbook(COPIES, 1e-3);
    assert!(
        caveats(plain.clone().failure(exponential_crashes(1e-6).of(Scope::Rack)))
            .contains("bursts")
    );
    assert!(
        caveats(
            plain.clone().failure(crashes(Distribution::Weibull { scale: s(1e7), shape: 2.0 }))
        )
        .contains("exponential")
    );
    assert!(caveats(plain.clone().repair(|r| r.lazy = 2)).contains("lazy"));
    assert!(caveats(plain.clone().crash(1.0, &[0])).contains("scripted"));
    assert!(caveats(plain.racks(1, 10).stripes(100, Placement::Random)).contains("overstates"));
    assert_eq!(
        story().until(1.0).simulation(COPIES).markov().unwrap().status,
        Status::NotApplicable
    );
}

#[test]
fn rack_crashes_too_rare_for_any_trial_are_still_found() {
    // Racks of two: a rack and one more node lose RS(4,2), and outweigh three nodes.
    let (node_rate, rack_rate) = (1e-5, 1e-8);
    let mut crashes = each_alone(RS_4_2, node_rate);
    crashes.extend([0b11, 0b1100, 0b110000].map(|rack| (rack, rack_rate)));
    let truth = full_chain(&code(RS_4_2), &crashes, DURATION);
    assert!(truth > 10.0 * exact(RS_4_2, node_rate));
    let story = textbook(RS_4_2, node_rate)
        .racks(3, 2)
        .with(|c| c.repair.time = Some(Distribution::Exponential(s(REPAIR))));
    assert_within_errors(
        rare(&story.failure(exponential_crashes(rack_rate).of(Scope::Rack)), RS_4_2),
        (truth, 0.0),
    );
}

#[test]
fn a_long_code_with_fixed_repair_times_follows_the_leading_term() {
    // The [28, 6, 12] code has 28 words of weight 12. Each is wiped out at the rate 12 * rate^12,
    // per repair time, if its first crash comes a repair time before the end.
    let (spec, rate) = ("bent:m=6", 1e-4_f64);
    let story = textbook(spec, rate).repair(|r| r.time = Some(constant(REPAIR)));
    assert_within_errors(
        rare(&story, spec),
        (28.0 * 12.0 * rate.powi(12) * (DURATION - 11.0 / 12.0), 0.0),
    );
}

#[test]
fn with_too_little_seen_there_is_no_figure() {
    let starved = textbook(RS_4_2, 1e-4).simulation(RS_4_2).rare_event(50, &mut ()).unwrap();
    assert_eq!(
        (starved.status, starved.loss, starved.nines()),
        (Status::TooLittleSeen, None, None)
    );
    let cut_short = textbook(RS_4_2, 1e-4).simulation(RS_4_2).rare_event(1500, &mut ()).unwrap();
    assert_eq!(cut_short.status, Status::BudgetSpent);
    let harmless =
        story().until(100.0).crash(0.0, &[0]).simulation(RS_4_2).rare_event(2000, &mut ()).unwrap();
    assert_eq!(harmless.status, Status::TooLittleSeen);
}
