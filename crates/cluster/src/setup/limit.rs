//! The limit on a stripe's chunks in one failure domain, and whether a stripe fits within it.

use super::Topology;
use crate::base::DiskId;
use crate::config::{Config, ConfigError, Data, Placement, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limit {
    pub domain: Scope,
    pub chunks: usize,
}

impl Limit {
    pub const ONE_PER_NODE: Self = Self { domain: Scope::Node, chunks: 1 };

    pub fn of(data: &Data) -> Self {
        Self { domain: data.failure_domain, chunks: data.chunks_per_domain as usize }
    }

    /// Whether a node may hold several chunks of a stripe.
    pub fn shares_nodes(self) -> bool {
        self.chunks > 1 || self.domain == Scope::Disk
    }

    pub fn spans_nodes(self) -> bool {
        matches!(self.domain, Scope::Rack | Scope::Site)
    }

    /// The most chunks of one stripe that the unit can hold.
    pub fn capacity(self, topology: &Topology, scope: Scope, unit: u32) -> usize {
        if scope.depth() >= self.domain.depth() {
            return topology.disk_range(scope, unit).len().min(self.chunks);
        }
        let domains = topology.units_in(scope, unit, self.domain);
        domains.map(|domain| self.capacity(topology, self.domain, domain)).sum()
    }

    /// The same for the whole cluster.
    pub fn places(self, topology: &Topology) -> usize {
        (0..topology.sites()).map(|site| self.capacity(topology, Scope::Site, site)).sum()
    }

    /// The tightest limit from this one on that has places for n chunks. There must be n disks.
    pub(super) fn loosened(mut self, topology: &Topology, n: usize) -> Self {
        while self.places(topology) < n {
            self.chunks += 1;
        }
        self
    }

    /// A map is taken as it stands, however crowded.
    pub(super) fn check(
        self,
        config: &Config,
        topology: &Topology,
        n: usize,
    ) -> Result<(), ConfigError> {
        let (Self { domain, chunks }, disks) = (self, topology.disks());
        let (places, noun, count) =
            (self.places(topology), domain.noun(), config.cluster.count(domain));
        let grow = match config.cluster.inventory {
            Some(_) => "choose a shorter code",
            None => "raise cluster.racks or cluster.nodes_per_rack, or choose a shorter code",
        };
        let stripe = format!("a stripe of this code has {n} chunks");
        if disks < n {
            let own = if disks == topology.nodes() { "node" } else { "disk" };
            let problem =
                format!("{stripe}, each on a {own} of its own, but the cluster has {disks} {own}s");
            return Err(ConfigError::new("codes", problem, grow));
        }
        if places < n && config.data.map.is_none() {
            let loosened = self.loosened(topology, n).chunks;
            let loosen = format!("set data.chunks_per_domain = {loosened}");
            if self == Self::ONE_PER_NODE {
                let problem = format!(
                    "{stripe}, each on a node of its own, but the cluster has {count} nodes"
                );
                return Err(ConfigError::new("codes", problem, format!("{loosen}, or {grow}")));
            }
            let key = if domain == Scope::Node {
                "data.chunks_per_domain"
            } else {
                "data.failure_domain"
            };
            let problem = format!(
                "{stripe}, but with data.failure_domain = \"{noun}\" and data.chunks_per_domain = {chunks} the cluster has places for {places}"
            );
            return Err(ConfigError::new(
                key,
                problem,
                format!("{loosen}, add {noun}s, or choose a shorter code"),
            ));
        }
        if config.data.placement == Placement::Fixed && !self.admits_fixed(topology, n) {
            let problem = format!(
                "\"fixed\" puts chunk i on node i, and so gives a {noun} more chunks than its disks or data.chunks_per_domain = {chunks} allow"
            );
            let fix =
                "choose another placement, or change data.failure_domain or data.chunks_per_domain";
            return Err(ConfigError::new("data.placement", problem, fix));
        }
        Ok(())
    }

    fn admits_fixed(self, topology: &Topology, n: usize) -> bool {
        let node = |index| (index % topology.nodes()) as u32;
        let first_disk = |index| DiskId(topology.disk_range(Scope::Node, node(index)).start);
        let is_within = |scope| {
            let mut units =
                Vec::from_iter((0..n).map(|at| topology.unit_of(scope, first_disk(at))));
            units.sort_unstable();
            units
                .chunk_by(u32::eq)
                .all(|same| same.len() <= self.capacity(topology, scope, same[0]))
        };
        is_within(Scope::Node) && (!self.spans_nodes() || is_within(self.domain))
    }
}
