//! Traffic and damage over time, and traffic by node.

use std::ops::Range;
use std::sync::Arc;

use super::timeline::{Sums, Timeline};
use crate::base::Time;
use crate::outcome::{Detail, NodeLoad, TimelineBin};
use crate::protocol::{Link, LinkKind, Purpose};
use crate::setup::{Setup, Topology};

pub(super) struct Gauges {
    pub degraded: u64,
    pub unavailable: u64,
    pub disks_down: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Detailer {
    topology: Arc<Topology>,
    timeline: Timeline,
    nodes: Vec<NodeLoad>,
}

impl Detailer {
    pub fn new(setup: &Setup) -> Self {
        Self {
            topology: setup.topology.clone(),
            timeline: Timeline::new(setup.config.duration.map(Time::from)),
            nodes: vec![NodeLoad::default(); setup.topology.nodes()],
        }
    }

    pub fn hold(&mut self, from: Time, to: Time, gauges: Gauges) {
        let seconds = (to - from).seconds();
        let [degraded, unavailable, down] =
            [gauges.degraded, gauges.unavailable, gauges.disks_down]
                .map(|gauge| gauge as f64 * seconds);
        self.timeline.spread(from, to, [0.0, 0.0, degraded, unavailable, down]);
    }

    pub fn crossed(&mut self, purpose: Purpose, Link { kind, unit }: Link, bytes: u64) {
        let total = match (kind, purpose) {
            (LinkKind::NodeOut, Purpose::Read) => &mut self.nodes[unit as usize].read_sent_bytes,
            (LinkKind::NodeOut, _) => &mut self.nodes[unit as usize].repair_sent_bytes,
            (LinkKind::NodeIn, Purpose::Repair) => {
                &mut self.nodes[unit as usize].repair_received_bytes
            }
            _ => return,
        };
        *total = total.saturating_add(bytes);
    }

    pub fn sent(&mut self, purpose: Purpose, began: Time, ended: Time, bytes: u64) {
        let mut sums = [0.0; 5];
        sums[usize::from(purpose == Purpose::Read)] = bytes as f64;
        self.timeline.spread(began, ended, sums);
    }

    pub fn finish(self, end: Time) -> Detail {
        let bin = |(Range { start, end }, sums): (Range<Time>, Sums)| {
            let seconds = (end - start).seconds();
            TimelineBin {
                start: start.duration(),
                end: end.duration(),
                repair_bytes: sums[0],
                read_bytes: sums[1],
                degraded_stripes: sums[2] / seconds,
                unavailable_stripes: sums[3] / seconds,
                nodes_down: sums[4]
                    / seconds
                    / (self.topology.disks() as f64 / self.topology.nodes() as f64),
            }
        };
        let timeline = self.timeline.finish(end).into_iter().map(bin).collect();
        Detail { timeline, nodes: self.nodes }
    }
}
