//! The recommendation follows from the figures, and from nothing that they leave open.

use std::sync::Arc;

use lrcsim_cluster::{Bound, Durability, Simulation};

use super::choice::Choice;
use super::words;
use crate::intake::scenario::Scenario;
use crate::records::advice::{Candidate, Figures, Loss, Rebuild};

/// From the cheapest code to the dearest. Their chains have about 2, 6 and 10 nines.
const SCENARIO: &str = r#"
duration = "1y"
codes = ["rs:k=4,parity=1", "rs:k=4,parity=2", "rs:k=4,parity=3"]
cluster = { racks = 1, nodes_per_rack = 8, node_bandwidth = "1 Gbit/s" }
data = { stripes = 1, chunk = "1 MB" }
repair = { time = "exponential(24h)" }
failures = [{ kind = "crash", afr = "5%", lasts = "1h" }]
"#;

/// The places of the codes that are recommended, once `change` has had its way with their figures.
fn recommended(nines: f64, change: impl Fn(usize, &mut Figures, &mut Durability)) -> Vec<usize> {
    let scenario = Scenario::from_text(SCENARIO).unwrap();
    let config = &scenario.points[0].config;
    let candidate = |(at, code): (usize, _)| {
        let code: &crate::intake::scenario::NamedCode = code;
        let simulation = Simulation::new(config.clone(), Arc::clone(&code.code)).unwrap();
        let mut found = simulation.markov().unwrap();
        found.bound = None;
        let losses = [Loss { survives: 1, is_exact: true, rebuild: Rebuild::Seconds(1.0) }; 4];
        let mut figures =
            Figures { user_bytes: 1, fill: None, safe_fill: None, losses, durability: None };
        change(at, &mut figures, &mut found);
        Candidate { code, figures: Ok(Figures { durability: Some(found), ..figures }) }
    };
    let candidates: Vec<_> = scenario.codes.iter().enumerate().map(candidate).collect();
    Choice::among(&candidates, config, nines).recommended
}

#[test]
fn the_cheapest_code_that_is_durable_enough_is_recommended() {
    assert_eq!(recommended(1.0, |_, _, _| ()), [0]);
    assert_eq!(recommended(5.0, |_, _, _| ()), [1]);
    assert_eq!(recommended(30.0, |_, _, _| ()), [0; 0]);
}

#[test]
fn a_cheaper_code_that_may_be_durable_enough_leaves_the_choice_open() {
    let bounded = |bound| {
        move |at, _: &mut Figures, found: &mut Durability| {
            found.bound = (at == 0).then_some(bound);
        }
    };
    assert_eq!(recommended(5.0, bounded(Bound::Upper)), [0; 0]);
    assert_eq!(recommended(5.0, bounded(Bound::Lower)), [1]);
    assert_eq!(recommended(1.0, bounded(Bound::Lower)), [0; 0]);
    assert_eq!(recommended(1.0, bounded(Bound::Unknown)), [0; 0]);
}

#[test]
fn a_code_without_room_to_rebuild_wins_only_if_none_has_room() {
    let without_room = |codes: usize| {
        move |at, figures: &mut Figures, _: &mut Durability| {
            if at < codes {
                figures.losses[1].rebuild = Rebuild::NoRoom;
            }
        }
    };
    assert_eq!(recommended(1.0, without_room(1)), [1]);
    assert_eq!(recommended(1.0, without_room(3)), [0]);
}

#[test]
fn chances_are_written_as_people_say_them() {
    let said = [0.3, 4.0, 4.6, 7.3, 17.5].map(words::odds);
    assert_eq!(said, ["50%", "1 in 10,000", "1 in 40,000", "1 in 20 million", "1 in 10^17"]);
}
