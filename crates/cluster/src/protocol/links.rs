//! The cluster as links, each of a kind. Those that have a bandwidth are numbered.

use std::ops::Range;

use crate::base::Bandwidth;
use crate::config::Scope;
use crate::setup::{Setup, Topology};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LinkKind {
    Disk,
    NodeOut,
    NodeIn,
    RackOut,
    RackIn,
    ThrottleOut,
    ThrottleIn,
    /// That of the client beside a node.
    ClientIn,
    SiteOut,
    SiteIn,
}

use LinkKind::*;

impl LinkKind {
    pub const ALL: [Self; 10] = [
        Disk,
        NodeOut,
        NodeIn,
        RackOut,
        RackIn,
        ThrottleOut,
        ThrottleIn,
        ClientIn,
        SiteOut,
        SiteIn,
    ];

    /// Each unit of this scope has one.
    pub fn scope(self) -> Scope {
        match self {
            Disk => Scope::Disk,
            NodeOut | NodeIn | ThrottleOut | ThrottleIn | ClientIn => Scope::Node,
            RackOut | RackIn => Scope::Rack,
            SiteOut | SiteIn => Scope::Site,
        }
    }

    /// `None` if it is unlimited.
    fn bandwidth(self, setup: &Setup) -> Option<Bandwidth> {
        let (config, cluster) = (&setup.config, &setup.config.cluster);
        match self {
            _ if config.repair.time.is_some() && config.reads.is_none() => None,
            Disk => cluster.disk_bandwidth,
            NodeOut | NodeIn => Some(cluster.node_bandwidth),
            RackOut | RackIn => cluster.rack_bandwidth,
            ThrottleOut | ThrottleIn => config.repair.bandwidth,
            ClientIn => config.reads.as_ref().map(|_| cluster.node_bandwidth),
            SiteOut | SiteIn => cluster.site_bandwidth,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub kind: LinkKind,
    pub unit: u32,
}

/// By kind, the links' numbers in the order of their units, and their bytes per second.
#[derive(Clone, Debug)]
pub(crate) struct Links([(Range<u32>, f64); LinkKind::ALL.len()]);

impl Links {
    pub fn new(setup: &Setup) -> Self {
        let mut next = 0;
        Self(LinkKind::ALL.map(|kind| {
            let (first, rate) = (next, kind.bandwidth(setup));
            next += rate.map_or(0, |_| setup.units(kind.scope()) as u32);
            (first..next, rate.map_or(f64::INFINITY, |rate| rate.0))
        }))
    }

    /// `None` if it is unlimited.
    pub fn number(&self, Link { kind, unit }: Link) -> Option<u32> {
        let (numbers, _) = &self.0[kind as usize];
        (!numbers.is_empty()).then_some(numbers.start + unit)
    }

    /// In bytes per second, by link number, while nothing is slow.
    pub fn capacities(&self) -> impl Iterator<Item = f64> {
        self.0.iter().flat_map(|(numbers, rate)| std::iter::repeat_n(*rate, numbers.len()))
    }

    /// Gives the capacity of every piece of hardware within a unit, at its share of full `speed`.
    pub fn for_each_capacity(
        &self,
        topology: &Topology,
        (scope, unit): (Scope, u32),
        speed: impl Fn(Scope, u32) -> f64,
        mut visit: impl FnMut(u32, f64),
    ) {
        let inwards = [SiteOut, SiteIn, RackOut, RackIn, NodeOut, NodeIn, Disk];
        for kind in inwards.into_iter().skip_while(|kind| kind.scope() != scope) {
            for unit in topology.units_in(scope, unit, kind.scope()) {
                if let Some(number) = self.number(Link { kind, unit }) {
                    visit(number, self.0[kind as usize].1 * speed(kind.scope(), unit));
                }
            }
        }
    }
}
