//! The cluster as links, each of a kind. Those that have a bandwidth are numbered.

use std::ops::Range;

use crate::base::{Bandwidth, Weight};
use crate::config::{Config, Scope};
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
    DiskThrottle,
    /// It passes one chunk in each `repair.sleep`, of the streams that its disk leads.
    Sleep,
    /// Without `repair.overlap`, the seconds of the slots with which a disk leads streams.
    Slots,
}

use LinkKind::*;

impl LinkKind {
    pub const ALL: [Self; 13] = [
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
        DiskThrottle,
        Sleep,
        Slots,
    ];

    /// Each unit of this scope has one.
    pub fn scope(self) -> Scope {
        match self {
            Disk | DiskThrottle | Sleep | Slots => Scope::Disk,
            NodeOut | NodeIn | ThrottleOut | ThrottleIn | ClientIn => Scope::Node,
            RackOut | RackIn => Scope::Rack,
            SiteOut | SiteIn => Scope::Site,
        }
    }

    /// Whether it carries bytes into its unit.
    pub fn receives(self) -> bool {
        matches!(self, NodeIn | ThrottleIn | RackIn | SiteIn | ClientIn)
    }

    /// `None` if it is unlimited.
    pub fn bandwidth(self, config: &Config) -> Option<Bandwidth> {
        let (cluster, chunk) = (&config.cluster, config.data.chunk.0 as f64);
        match self {
            _ if config.repair.time.is_some() && config.reads.is_none() => None,
            // Where only requests cost time, any rate will do, as the weights are relative to it.
            Disk => cluster
                .disk_bandwidth
                .or(cluster.disk_iops.map(|iops| Bandwidth(chunk * f64::from(iops)))),
            DiskThrottle => config.repair.bandwidth_per_disk,
            Sleep => (!config.repair.sleep.is_zero())
                .then(|| Bandwidth(chunk / config.repair.sleep.as_secs_f64())),
            Slots => {
                let slots = config.repair.max_per_disk.unwrap_or(config.repair.max_per_node);
                (!config.repair.overlap).then(|| Bandwidth(chunk * f64::from(slots)))
            }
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
            let (first, rate) = (next, kind.bandwidth(&setup.config));
            next += rate.map_or(0, |_| setup.units(kind.scope()) as u32);
            (first..next, rate.map_or(f64::INFINITY, |rate| rate.0))
        }))
    }

    /// `None` if it is unlimited.
    pub fn number(&self, Link { kind, unit }: Link) -> Option<u32> {
        let (numbers, _) = &self.0[kind as usize];
        (!numbers.is_empty()).then_some(numbers.start + unit)
    }

    /// Adds a link to a list by number, unless it is unlimited.
    pub fn lister<'a>(&'a self, list: &'a mut Vec<(u32, f32)>) -> impl FnMut(Link, Weight) + 'a {
        |link, weight| list.extend(self.number(link).map(|link| (link, weight.value() as f32)))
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

/// A figure for each link that has a bandwidth. The others read as zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct PerLink {
    figures: [Vec<f64>; LinkKind::ALL.len()],
    seconds_per_byte: [f64; LinkKind::ALL.len()],
}

impl PerLink {
    pub fn zeros(setup: &Setup) -> Self {
        let Links(kinds) = Links::new(setup);
        let figures = kinds.clone().map(|(numbers, _)| vec![0.0; numbers.len()]);
        Self { figures, seconds_per_byte: kinds.map(|(_, rate)| 1.0 / rate) }
    }

    /// Zero if the kind is unlimited.
    pub fn seconds_per_byte(&self, kind: LinkKind) -> f64 {
        self.seconds_per_byte[kind as usize]
    }

    #[inline]
    pub fn get(&self, link: Link) -> f64 {
        self.figures[link.kind as usize].get(link.unit as usize).copied().unwrap_or(0.0)
    }

    #[inline]
    pub fn get_mut(&mut self, link: Link) -> Option<&mut f64> {
        self.figures[link.kind as usize].get_mut(link.unit as usize)
    }

    /// Adds the seconds that the link takes over so many bytes.
    #[inline]
    pub fn add_work(&mut self, link: Link, bytes: f64) {
        let seconds = bytes * self.seconds_per_byte(link.kind);
        self.get_mut(link).into_iter().for_each(|figure| *figure += seconds);
    }

    /// By unit.
    pub fn of(&self, kind: LinkKind) -> &[f64] {
        &self.figures[kind as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (Link, f64)> {
        LinkKind::ALL.into_iter().flat_map(|kind| {
            (0..).zip(self.of(kind)).map(move |(unit, &figure)| (Link { kind, unit }, figure))
        })
    }

    pub fn change(&mut self, mut change: impl FnMut(Link, f64) -> f64) {
        for (kind, figures) in LinkKind::ALL.into_iter().zip(&mut self.figures) {
            (0..)
                .zip(figures)
                .for_each(|(unit, figure)| *figure = change(Link { kind, unit }, *figure));
        }
    }
}
