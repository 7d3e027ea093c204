//! The churn workload, for a test and for the benchmark beside SimGrid: 50 racks of 20 hosts, with
//! 2,000 flows of 64 MiB between random hosts, and a new one whenever one ends.

use rand::{Rng, SeedableRng};

use super::{Network, Path};
use crate::base::{Time, Weight};

const HOSTS: u32 = 1000;
const RACKS: u32 = 50;
const PER_RACK: u32 = HOSTS / RACKS;
const IN_FLIGHT: usize = 2000;

pub struct Churn {
    /// When each flow ended, in that order.
    pub completions: Vec<f64>,
    /// How long each took, shortest first.
    pub durations: Vec<f64>,
}

pub fn churn(flows: usize, exact: bool) -> Churn {
    let capacity = |link| if link < 2 * HOSTS { 1250e6 } else { 5000e6 };
    let mut network = Network::new((0..2 * (HOSTS + RACKS)).map(capacity), exact);
    let mut random = rand_xoshiro::SplitMix64::from_seed(1_u64.to_le_bytes());
    let mut start = |network: &mut Network<Time>, now| {
        let from = (random.next_u64() % u64::from(HOSTS)) as u32;
        let to = (from + 1 + (random.next_u64() % u64::from(HOSTS - 1)) as u32) % HOSTS;
        let mut path = Path::default();
        path.push(from, Weight::ONE);
        path.push(HOSTS + to, Weight::ONE);
        if from / PER_RACK != to / PER_RACK {
            path.push(2 * HOSTS + from / PER_RACK, Weight::ONE);
            path.push(2 * HOSTS + RACKS + to / PER_RACK, Weight::ONE);
        }
        network.start(now, path, f64::from(64 << 20), now);
    };
    let (mut now, mut completions, mut durations) = (Time::ZERO, Vec::new(), Vec::new());
    for _ in 0..IN_FLIGHT {
        start(&mut network, now);
    }
    while completions.len() < flows {
        now = network.next_time(now);
        while completions.len() < flows
            && let Some((flow, began)) = network.finished(now)
        {
            network.stop(now, flow);
            completions.push(now.seconds());
            durations.push((now - began).seconds());
            start(&mut network, now);
        }
    }
    durations.sort_by(f64::total_cmp);
    Churn { completions, durations }
}
