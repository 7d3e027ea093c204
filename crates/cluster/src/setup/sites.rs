//! Which chunks of a stripe share a site, and under `repair-local` which share a rack.

use std::collections::BTreeMap;
use std::sync::Arc;

use lrcsim_codec::Code;

use super::Topology;
use super::bundles::{bundles, local_bundles};
use super::partition::Partition;
use super::spread::{Spread, even_counts};
use crate::base::{Seed, SiteId, shuffled};
use crate::config::{ConfigError, Placement, Scope};

/// Groups take one of several splits, so that no chance feature of one decides the results.
const MOST_SPLITS: usize = 64;
/// Long codes get fewer, as a split takes longer to find.
const MOST_CHUNKS_SPLIT: usize = 2048;

/// Sets of chunks that lie in one rack each.
type Bundles = Arc<[Vec<usize>]>;

#[derive(Debug)]
pub(crate) struct SiteParts {
    splits: Vec<Partition>,
    /// Under `repair-local`, by site and by part of the one split, where the part may lie there.
    bundles: Vec<Vec<Option<Bundles>>>,
}

impl SiteParts {
    pub(super) fn new(
        code: &Code,
        topology: &Topology,
        spread: &Spread,
        placement: Placement,
    ) -> Result<Self, ConfigError> {
        let room = |site| spread.capacity(Scope::Site, site);
        let sizes = even_counts(code.n(), (0..topology.sites()).map(room));
        let whole = || Partition { parts: vec![(0..code.n()).collect()], fatal: 1 };
        let splits = match placement {
            _ if topology.sites() == 1 => vec![whole()],
            Placement::Random | Placement::Fixed => vec![whole()],
            Placement::RepairLocal => {
                let room = (0..topology.racks()).map(|rack| spread.capacity(Scope::Rack, rack));
                let room = room.max().unwrap_or(0).min(sizes[0]);
                vec![Partition::new(code, &sizes, &local_bundles(code, &whole().parts[0], room), 0)]
            }
            _ => random_splits(code, &sizes),
        };
        let bundles = match placement {
            Placement::RepairLocal => bundles_by_site(code, topology, spread, &splits[0])?,
            _ => Vec::new(),
        };
        Ok(Self { splits, bundles })
    }

    /// All have parts of the same sizes, and equally many fatal ones.
    pub fn splits(&self) -> &[Partition] {
        &self.splits
    }

    /// The size of the largest part whose loss a stripe is sure to survive, or 0.
    pub fn largest_safe_part(&self) -> usize {
        let Partition { parts, fatal } = &self.splits[0];
        let smallest_fatal = parts[..*fatal].last().map_or(usize::MAX, Vec::len);
        parts.iter().map(Vec::len).find(|&size| size < smallest_fatal).unwrap_or(0)
    }

    /// `None` if an even stripe does not have that part in that site.
    pub fn bundles(&self, site: SiteId, part: usize) -> Option<&[Vec<usize>]> {
        self.bundles[site.index()][part].as_deref()
    }
}

fn random_splits(code: &Code, sizes: &[usize]) -> Vec<Partition> {
    let (mut random, mut fatal) = (Seed::of_trial(0, 0).random(), 0);
    let split = |_| {
        let mut order =
            shuffled(&mut random, 0..code.n() as u32).into_iter().map(|chunk| chunk as usize);
        let parts: Vec<Vec<usize>> =
            sizes.iter().map(|&size| order.by_ref().take(size).collect()).collect();
        let split = Partition::new(code, sizes, &parts, fatal);
        fatal = split.fatal;
        split
    };
    (0..(MOST_CHUNKS_SPLIT / code.n()).clamp(1, MOST_SPLITS)).map(split).collect()
}

fn bundles_by_site(
    code: &Code,
    topology: &Topology,
    spread: &Spread,
    split: &Partition,
) -> Result<Vec<Vec<Option<Bundles>>>, ConfigError> {
    let mut known: BTreeMap<(usize, Vec<usize>), Option<Bundles>> = BTreeMap::new();
    let of_site = |site| {
        let mut racks: Vec<usize> =
            topology.racks_in(site).map(|rack| spread.capacity(Scope::Rack, rack)).collect();
        racks.sort_unstable_by(|one, other| other.cmp(one));
        let bounds = spread.of_site(site);
        let of_part = |(number, part): (usize, &Vec<usize>)| {
            if !(bounds.least..=bounds.most).contains(&part.len()) {
                return Ok(None);
            }
            let found = known.entry((number, racks.clone()));
            let found = found.or_insert_with(|| bundles(code, part, &racks).map(Bundles::from));
            found.clone().map(Some).ok_or_else(|| {
                let problem = format!(
                    "found no way to lay this code over {} racks so that it survives the loss of one",
                    topology.racks()
                );
                ConfigError::new("data.placement", problem, "add racks, or use \"rack-aware\"")
            })
        };
        split.parts.iter().enumerate().map(of_part).collect()
    };
    (0..topology.sites()).map(SiteId).map(of_site).collect()
}
