//! `destination = "crush"`: a disk drawn by lot in proportion to its size, whatever its load.

use std::ops::Range;

use rand::RngExt;

use super::vacancies::Vacancies;
use crate::base::{DiskId, Random, below};
use crate::config::Scope;

/// Disks tried at random before all are listed.
const PROBES: usize = 64;

/// A replacement that is there already takes the member back, as it has the dead disk's place in
/// Ceph's map. Otherwise an erasure code's member stays in its failure domain if it can.
pub(super) fn draw(vacancies: &Vacancies, random: &mut Random) -> Option<DiskId> {
    let &Vacancies { setup, own, .. } = vacancies;
    if vacancies.takes(own) {
        return Some(own);
    }
    let (topology, domain) = (&setup.topology, setup.limit.domain);
    let near = topology.disk_range(domain, topology.unit_of(domain, own));
    let (stays, all) = (setup.code.k() > 1, 0..topology.disks() as u32);
    let within = |disks: Range<u32>, random: &mut Random| {
        probe(vacancies, disks.clone(), random).or_else(|| draw_from_list(vacancies, disks, random))
    };
    stays.then(|| within(near, random)).flatten().or_else(|| within(all, random))
}

/// Finds only disks whose nodes hold nothing of the stripe.
fn probe(vacancies: &Vacancies, disks: Range<u32>, random: &mut Random) -> Option<DiskId> {
    let topology = &vacancies.setup.topology;
    (0..PROBES.min(disks.len())).find_map(|_| {
        let disk = DiskId(disks.start + below(random, disks.len()) as u32);
        let chance = topology.weight(Scope::Disk, disk.0) / topology.heaviest_disk();
        let is_apart = vacancies.others.on_node(topology.node_of(disk)) == 0;
        (random.random::<f64>() < chance && is_apart && vacancies.takes(disk)).then_some(disk)
    })
}

/// Among the disks whose nodes hold the fewest of the stripe's chunks.
fn draw_from_list(vacancies: &Vacancies, disks: Range<u32>, random: &mut Random) -> Option<DiskId> {
    let (topology, mut listed) = (&vacancies.setup.topology, Vec::new());
    for zone in vacancies.zones() {
        let [first, last] = [zone.nodes.start, zone.nodes.end - 1]
            .map(|node| topology.disk_range(Scope::Node, node));
        let mut rest = first.start.max(disks.start)..last.end.min(disks.end);
        while let Some(disk) = vacancies.space.first_with_room(rest.clone()) {
            listed.extend(vacancies.takes(disk).then_some(disk));
            rest.start = disk.0 + 1;
        }
    }
    let held = |&disk: &DiskId| vacancies.others.on_node(topology.node_of(disk));
    let fewest = listed.iter().map(held).min()?;
    listed.retain(|disk| held(disk) == fewest);
    let weight = |disk: &DiskId| topology.weight(Scope::Disk, disk.0);
    let mut lot = random.random::<f64>() * listed.iter().map(weight).sum::<f64>();
    let is_drawn = |disk: &&DiskId| {
        lot -= weight(disk);
        lot < 0.0
    };
    listed.iter().find(is_drawn).or(listed.last()).copied()
}
