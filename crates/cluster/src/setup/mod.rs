//! The checked experiment, as plain data that every part of a trial reads.

mod bundles;
pub(crate) mod estimate;
mod grouping;
mod limit;
mod partition;
mod sites;
mod spread;
pub(crate) mod sub_chunks;
mod topology;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lrcsim_codec::Code;

use crate::base::{ByteSize, DiskId, GroupId, Time};
use crate::config::{self, Config, ConfigError, Placement, Scope};
use crate::outcome::RunError;
use grouping::Grouping;
pub(crate) use limit::Limit;
pub(crate) use partition::Partition;
use sites::SiteParts;
pub(crate) use spread::{Bounds, Spread, level};
pub(crate) use topology::Topology;

#[derive(Clone)]
pub(crate) struct Setup {
    pub config: Config,
    pub code: Arc<Code>,
    pub topology: Arc<Topology>,
    /// Without the key `groups`, every stripe is a group of one.
    pub groups: u32,
    grouping: Arc<Grouping>,
    /// Fewer chunks away than this never lose data.
    pub distance: usize,
    /// With fewer live chunks a stripe serves no reads. 0 if the scenario has no such rule.
    pub min_size: usize,
    pub limit: Limit,
    pub spread: Arc<Spread>,
    pub site_parts: Arc<SiteParts>,
    pub detect: Time,
    pub wait: Time,
    /// Nothing happens after this.
    pub horizon: Time,
    /// Tells its code from others in caches.
    pub identity: u64,
    in_streams: bool,
}

impl Setup {
    /// Checks the configuration, and that the code fits the cluster.
    pub fn new(config: Config, code: Arc<Code>) -> Result<Self, ConfigError> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let extent = config::check(&config, &code)?;
        sub_chunks::check_chunk(&config, &code)?;
        let grouping = Arc::new(match &config.data.map {
            Some(map) => {
                let sizes =
                    map.groups().iter().map(|group| config.data.stripes_for(group.bytes, &code));
                Grouping::of_sizes(&sizes.collect::<Vec<_>>())
            }
            None => Grouping::even(extent.stripes, extent.groups),
        });
        let topology = Arc::new(Topology::new(&config.cluster));
        let limit = Limit::of(&config.data);
        limit.check(&config, &topology, code.n())?;
        let spread = Arc::new(Spread::new(&topology, limit, code.n()));
        let site_parts =
            Arc::new(SiteParts::new(&code, &topology, &spread, config.data.placement)?);
        let mut setup = Self {
            in_streams: false,
            distance: code.distance().at_least(),
            min_size: config.data.min_size.map_or(0, |size| size.chunks(&code)),
            limit,
            detect: config.repair.detect.into(),
            wait: config.repair.wait.into(),
            horizon: config.duration.unwrap_or(config::LONGEST_TRIAL).into(),
            identity: MADE.fetch_add(1, Ordering::Relaxed),
            config,
            code,
            topology,
            groups: extent.groups,
            grouping,
            spread,
            site_parts,
        };
        setup.in_streams = setup.needs_streams();
        estimate::check_event_counts(&setup)?;
        Ok(setup)
    }

    pub fn stripes(&self) -> u64 {
        self.grouping.stripes()
    }

    /// Whether the scenario asks for groups, however few stripes each has.
    pub fn is_grouped(&self) -> bool {
        self.config.data.groups.is_some() || self.config.data.map.is_some()
    }

    /// Otherwise the disks are all alike and never fill, and each stripe is drawn on its own.
    pub fn is_dealt_evenly(&self) -> bool {
        let topology = &self.topology;
        self.is_grouped()
            || topology.has_sizes()
            || topology.sites() > 1
            || self.config.cluster.inventory.is_some()
            || topology.nodes() < self.code.n()
            || match self.config.data.placement {
                Placement::Random => self.limit.spans_nodes(),
                Placement::RepairLocal => self.limit.shares_nodes(),
                _ => false,
            }
    }

    /// With fewer chunks away than this, a stripe serves every read.
    pub fn fewest_to_hinder(&self) -> usize {
        self.distance.min(self.code.n() + 1 - self.min_size)
    }

    /// For how long a trial goes on after a lasting silence, before its repairs start.
    pub fn seconds_to_give_up(&self) -> f64 {
        self.detect.seconds() + if self.wait == Time::NEVER { 0.0 } else { self.wait.seconds() }
    }

    pub fn survives_losing(&self, lost: impl Iterator<Item = usize> + Clone) -> bool {
        lost.clone().count() < self.distance || partition::survives_losing(&self.code, lost)
    }

    /// At least 1.
    #[inline]
    pub fn stripes_in(&self, group: GroupId) -> u64 {
        self.grouping.stripes_in(group)
    }

    /// A stripe's group, and its place in that group.
    pub fn locate(&self, stripe: u64) -> (GroupId, u64) {
        self.grouping.locate(stripe)
    }

    pub fn stripe_number(&self, group: GroupId, offset: u64) -> u64 {
        self.grouping.stripe_number(group, offset)
    }

    /// The share of the disks' raw capacity that is in use, if they have a size.
    pub fn fill(&self) -> Option<f64> {
        Some(self.stored_bytes().0 as f64 / self.config.cluster.capacity()?)
    }

    /// Repairs fill a disk no further. `None` if disks never fill.
    pub fn most_chunks_on(&self, disk: DiskId) -> Option<u64> {
        let (size, ratio) = (self.topology.disk_size(disk)?, self.config.cluster.full_ratio);
        let usable = ratio.map_or(size, |ratio| (ratio * size as f64 + 0.5) as u64);
        Some(usable.min(size) / self.config.data.chunk.0)
    }

    /// Otherwise each helper of each chunk is a transfer of its own.
    pub fn repairs_in_streams(&self) -> bool {
        self.in_streams
    }

    fn needs_streams(&self) -> bool {
        let repair = &self.config.repair;
        self.is_grouped()
            || self.reads_in_streams()
            || repair.bandwidth_per_disk.is_some()
            || !repair.sleep.is_zero()
            || !repair.overlap
            || repair.choose == config::Choose::Balanced
            || self.config.cluster.disk_iops.is_some() && repair.time.is_none()
    }

    /// Of reads through other chunks. Otherwise each helper is a transfer of its own.
    pub fn reads_in_streams(&self) -> bool {
        self.config.repair.route != config::Route::Direct || self.code.sub_chunks() > 1
    }

    /// Whether a code with sub-chunks must read k whole chunks, as the route adds up terms on the
    /// way and each such sum is as large as a chunk.
    pub fn route_forgoes_portions(&self) -> bool {
        self.code.sub_chunks() > 1
            && matches!(self.config.repair.route, config::Route::Chain | config::Route::RackSums)
    }

    pub fn stored_bytes(&self) -> ByteSize {
        ByteSize(self.chunks() * self.config.data.chunk.0)
    }

    pub fn memory_per_trial(&self) -> ByteSize {
        estimate::memory(self)
    }

    pub fn chunks(&self) -> u64 {
        self.stripes() * self.code.n() as u64
    }

    pub fn units(&self, scope: Scope) -> u64 {
        match scope {
            Scope::Chunk => self.chunks(),
            scope => self.config.cluster.count(scope),
        }
    }

    /// `Some(next)` if the trial goes on until then. `idle`: no scripted event or repair is left.
    pub fn within_trial(&self, next: Time, idle: bool) -> Result<Option<Time>, RunError> {
        match self.config.duration {
            None if idle => Ok(None),
            None if next > self.horizon => {
                Err(RunError::OutOfRange("would go on for over 500 years"))
            }
            _ => Ok((next <= self.horizon).then_some(next)),
        }
    }
}
