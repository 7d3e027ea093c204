//! Rare losses under failure domains and the rules for destinations, against closed forms.

use std::sync::Arc;

use lrcsim_cluster::*;
use lrcsim_codec::Code;

use crate::worked::{DAY, HOUR, YEAR, assert_finds, choose, config, crashes};

const LIFETIME: f64 = 200.0 * YEAR;
const LASTS: f64 = 3.0 * DAY;

/// The chance that `fatal` of so many units are down at once within a year.
fn all_down(units: u32, fatal: u32) -> f64 {
    let others = choose(units - 1, fatal - 1) * (LASTS / LIFETIME).powi(fatal as i32 - 1);
    f64::from(units) * YEAR / LIFETIME * others
}

/// Neither method may give a figure far below the truth without calling it a lower bound.
#[track_caller]
fn assert_owns_up(config: Config, spec: &str, truth: f64) {
    let simulation = Simulation::new(config, Arc::new(Code::from_spec(spec).unwrap())).unwrap();
    for found in [simulation.rare_event(20_000, &mut ()).unwrap(), simulation.markov().unwrap()] {
        let is_marked = matches!(found.bound, Some(Bound::Lower | Bound::Unknown));
        assert!(is_marked || found.loss.is_none_or(|it| it.value() > truth / 2.0), "{found:?}");
    }
}

#[test]
fn chunks_wait_for_the_replacement_however_many_nodes_are_spare() {
    let mut config = config(30, 1, Placement::Random, 0.0);
    config.failures = vec![crashes(LIFETIME, LASTS)];
    let mut noout = config.clone();
    (config.repair.destination, noout.repair.wait) = (Destination::Replacement, Repair::NEVER);
    for config in [config, noout] {
        assert_finds(config, "rs:k=4,parity=2", all_down(6, 3), None);
    }
}

#[test]
fn chunks_wait_for_a_rack() {
    for spares in [0, 1] {
        let mut config = config(6 + spares, 4, Placement::RackAware, 0.0);
        config.data.failure_domain = Scope::Rack;
        config.failures = vec![crashes(LIFETIME, LASTS).of(Scope::Rack)];
        assert_finds(
            config,
            "rs:k=4,parity=2",
            all_down(6 + spares, 3 + spares),
            Some(Bound::Lower),
        );
    }
}

#[test]
fn two_nodes_take_four_chunks() {
    let mut config = config(1, 3, Placement::RackAware, 0.0);
    (config.cluster.disks_per_node, config.data.chunks_per_domain) = (4, 2);
    config.failures = vec![crashes(LIFETIME, LASTS)];
    assert_finds(config, "rs:k=4,parity=2", all_down(3, 2), Some(Bound::Unknown));
}

#[test]
fn a_node_runs_out_of_disks() {
    let mut config = config(1, 2, Placement::RackAware, 1e-9);
    config.cluster.disks_per_node = 2;
    config.failures = vec![crashes(LIFETIME / 10.0, 10.0 * LASTS).of(Scope::Disk)];
    assert_owns_up(config, "replication:copies=2", 1e7 * all_down(4, 4));
}

#[test]
fn crush_puts_both_copies_in_one_rack() {
    let with_lifetime = |lifetime: f64| {
        let mut config = config(2, 10, Placement::RackAware, 1.0);
        config.repair.destination = Destination::Crush;
        config.failures = vec![crashes(lifetime, HOUR), crashes(1e9, 0.0).of(Scope::Rack)];
        // Either copy moves, half of the time to the other's rack, which then crashes.
        (config, YEAR / lifetime / 2.0 * YEAR / 1e9)
    };
    for lifetime in [20.0 * YEAR, 2e4 * YEAR] {
        let (config, truth) = with_lifetime(lifetime);
        assert_owns_up(config, "replication:copies=2", truth);
    }
}
