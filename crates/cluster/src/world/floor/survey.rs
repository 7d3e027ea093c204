//! Works out a member's options from the cluster as a crash has left it.

use std::ops::Range;
use std::sync::Arc;

use lrcsim_codec::{ChunkSet, Portion};
use smallvec::SmallVec;

use super::options::{Homes, Options};
use crate::base::{DiskId, Member, NodeId};
use crate::config::{Destination, FailureKind, Plan, Scope};
use crate::placement::{Layout, Occupancy, Rule};
use crate::protocol::{DiskUse, Endpoint};
use crate::setup::Setup;
use crate::world::{Damage, Hardware};

/// For each disk, the first from it on that has not crashed for good. A dead site is then skipped
/// in one step.
#[derive(Clone, Debug, Default)]
pub(super) struct Remaining(Vec<u32>);

impl Remaining {
    pub fn among(&self, disks: Range<u32>) -> impl Iterator<Item = DiskId> {
        let from = |disk: u32| self.0.get(disk as usize).copied();
        let all = std::iter::successors(from(disks.start), move |&disk| from(disk + 1));
        all.take_while(move |&disk| disk < disks.end).map(DiskId)
    }
}

pub(in crate::world) struct Survey<'a> {
    setup: &'a Setup,
    layout: &'a Layout,
    rule: &'a Rule<'a>,
    hardware: &'a Hardware,
    damage: &'a Damage<'a>,
    others: Occupancy,
    /// By chunk number, the fewest helpers of a lone loss, and what is read of each.
    alone: Vec<Option<(usize, Arc<DiskUse>)>>,
    whole: Arc<DiskUse>,
    /// Whether a crashed disk can be replaced, perhaps in time to take its members back.
    replaces: bool,
}

impl<'a> Survey<'a> {
    pub fn new(
        setup: &'a Setup,
        (layout, rule): (&'a Layout, &'a Rule<'a>),
        hardware: &'a Hardware,
        damage: &'a Damage<'a>,
    ) -> Self {
        let mut failures = setup.config.failures.iter();
        Self {
            setup,
            layout,
            rule,
            hardware,
            damage,
            others: Occupancy::new(setup),
            alone: vec![None; setup.code.n()],
            whole: Arc::new(DiskUse::new(&setup.config, Portion::WHOLE)),
            replaces: failures.any(|it| it.kind == FailureKind::Crash && it.lasts.is_some()),
        }
    }

    pub(super) fn remaining(&self) -> Remaining {
        let disks = self.setup.topology.disks() as u32;
        let (mut firsts, mut first) = (vec![disks; disks as usize], disks);
        for disk in (0..disks).rev() {
            if self.replaces || !self.hardware.is_wiped(DiskId(disk)) {
                first = disk;
            }
            firsts[disk as usize] = first;
        }
        Remaining(firsts)
    }

    fn lone_repair(&mut self, index: usize) -> (usize, Arc<DiskUse>) {
        let (code, config) = (&self.setup.code, &self.setup.config);
        let find = || {
            let rest = (0..code.n()).filter(|&other| other != index).collect();
            let saves = code.sub_chunks() > 1 && !self.setup.route_forgoes_portions();
            match saves.then(|| code.recipe(&[index], &rest).ok()).flatten() {
                Some(it) => (it.helpers().len(), Arc::new(DiskUse::new(config, it.portion()))),
                None if code.sub_chunks() > 1 => (code.k(), self.whole.clone()),
                None => {
                    (code.chunk_locality(index).map_or(0, |it| it.at_least()), self.whole.clone())
                }
            }
        };
        self.alone[index].get_or_insert_with(find).clone()
    }

    pub(super) fn options(&mut self, member: Member, remaining: &Remaining) -> Options {
        let (setup, code, Member { group, index }) = (self.setup, &self.setup.code, member);
        let (runs, topology) = (self.damage.runs_of(group), &setup.topology);
        let destroyed =
            runs.flat_map(|(_, harm)| harm.destroyed_chunks()).filter(|&(_, corrupt)| !corrupt);
        let gone: ChunkSet = destroyed.map(|(index, _)| index).chain([index]).collect();
        let members = self
            .layout
            .group(group)
            .iter()
            .enumerate()
            .map(|(index, &disk)| Endpoint { index, disk });
        let live = Vec::from_iter(members.filter(|it| !gone.contains(it.index)));
        let (lost, sets) = (gone.len(), code.local_sets(index));
        let (fewest, reading) = self.lone_repair(index);
        let has_live_set =
            sets.iter().any(|set| set.helpers().iter().all(|&it| !gone.contains(it)));
        let decodes = !has_live_set || lost > 1 && setup.config.repair.plan == Plan::Joint;
        let (count, reading) = match lost {
            1 => (fewest, reading),
            _ if setup.distance == code.n() - code.k() + 1 => (code.k(), self.whole.clone()),
            // The other lost chunks may have been rebuilt by then, and help.
            _ => (fewest.saturating_sub(lost - 1), self.whole.clone()),
        };
        // Helpers that share a node stand in line in an order that depends on the others.
        let mut nodes: SmallVec<[_; 16]> =
            live.iter().map(|it| topology.node_of(it.disk)).collect();
        nodes.sort_unstable();
        let in_line = setup.config.repair.route.sums();
        Options {
            index,
            bytes: (self.damage.destroyed_among(member, 0..setup.stripes_in(group))
                * setup.config.data.chunk.0) as f64,
            any: decodes.then_some(count.min(live.len())),
            sharers: if decodes { lost } else { 1 },
            reading,
            homes: self.homes(member, &live, lost, remaining),
            is_exact: lost == 1 && !(in_line && nodes.windows(2).any(|pair| pair[0] == pair[1])),
            live,
        }
    }

    /// Those that keep the placement rule best, whether or not they have room.
    fn homes(
        &mut self,
        member: Member,
        live: &[Endpoint],
        lost: usize,
        remaining: &Remaining,
    ) -> Vec<Homes> {
        let (setup, topology, own) =
            (self.setup, &self.setup.topology, self.layout.disk_of(member));
        self.others.clear();
        live.iter().for_each(|it| self.others.add(it.index, it.disk));
        let (others, destination) = (&self.others, setup.config.repair.destination);
        let disks_of = |nodes: &Range<u32>| {
            topology.disk_range(Scope::Node, nodes.start).start
                ..topology.disk_range(Scope::Node, nodes.end - 1).end
        };
        let is_lasting = |disk| !self.hardware.is_wiped(disk) && others.admits(disk);
        let has_lasting = |disks: Range<u32>| remaining.among(disks).any(is_lasting);
        let is_usable = |node: NodeId| has_lasting(topology.disk_range(Scope::Node, node.0));
        let domain =
            topology.disk_range(setup.limit.domain, topology.unit_of(setup.limit.domain, own));
        let all = 0..topology.disks() as u32;

        let mut runs: SmallVec<[Range<u32>; 16]> = SmallVec::new();
        match destination {
            Destination::Replacement => runs.push(own.0..own.0 + 1),
            Destination::Crush
                if lost == 1 && setup.code.k() > 1 && has_lasting(domain.clone()) =>
            {
                runs.push(domain)
            }
            Destination::Idlest if lost == 1 => {
                let has_usable =
                    |nodes: Range<u32>| !nodes.is_empty() && has_lasting(disks_of(&nodes));
                let preferred = self.rule.preferred(
                    member,
                    topology.node_of(own),
                    others,
                    is_usable,
                    has_usable,
                );
                if has_usable(preferred.clone()) {
                    runs.push(disks_of(&preferred));
                } else {
                    let zones = self.rule.zones(member, others);
                    let best = zones
                        .iter()
                        .find(|zone| has_usable(zone.nodes.clone()))
                        .map(|zone| zone.breach);
                    let alike =
                        zones.iter().filter(|zone| best.is_none_or(|best| zone.breach <= best));
                    runs.extend(alike.map(|zone| disks_of(&zone.nodes)));
                }
                runs.extend(
                    self.replaces
                        .then(|| topology.disk_range(Scope::Node, topology.node_of(own).0)),
                );
            }
            _ => runs.push(all),
        }
        let mut cuts: SmallVec<[u32; 64]> = (0..topology.sites())
            .map(|site| topology.disk_range(Scope::Site, site).start)
            .collect();
        for (disk, scope) in live
            .iter()
            .flat_map(|it| [Scope::Rack, Scope::Node, Scope::Disk].map(|scope| (it.disk, scope)))
        {
            let Range { start, end } = topology.disk_range(scope, topology.unit_of(scope, disk));
            if runs.iter().any(|run| run.start < end && start < run.end) {
                cuts.extend([start, end]);
            }
        }
        cuts.sort_unstable();
        let mut homes: Vec<((Scope, u32), Homes)> = Vec::new();
        for Range { mut start, end } in runs {
            while start < end {
                let next = cuts
                    .get(cuts.partition_point(|&cut| cut <= start))
                    .map_or(end, |&cut| cut.min(end));
                let disks = std::mem::replace(&mut start, next)..next;
                let found = match destination {
                    Destination::Replacement => Some(own),
                    _ => remaining.among(disks).find(|&disk| others.admits(disk)),
                };
                let Some(disk) = found else { continue };
                let is_near = |&scope: &Scope| {
                    live.iter()
                        .any(|it| topology.unit_of(scope, it.disk) == topology.unit_of(scope, disk))
                };
                let scope =
                    [Scope::Node, Scope::Rack].into_iter().find(is_near).unwrap_or(Scope::Site);
                let key = (scope, topology.unit_of(scope, disk));
                match homes.iter_mut().find(|(other, _)| *other == key) {
                    Some((_, alike)) => alike.push(disk.0..next),
                    None => homes.push((key, std::iter::once(disk.0..next).collect())),
                }
            }
        }
        homes.into_iter().map(|(_, alike)| alike).collect()
    }
}
