//! The layout that a map gives.

use super::Occupancy;
use super::breach::Breach;
use crate::base::{DiskId, GroupId, NodeId, RackId};
use crate::config::Scope;
use crate::setup::Setup;

/// Each member's disk, and the bytes on each disk. A member that the map lacks goes to the
/// emptiest disk that best keeps the placement rule.
pub(super) fn disks(setup: &Setup) -> (Vec<DiskId>, Vec<u64>) {
    let (topology, n) = (&setup.topology, setup.code.n());
    let groups =
        || (0..).map(GroupId).zip(setup.config.data.map.iter().flat_map(|map| map.groups()));
    let bytes = |group| setup.stripes_in(group) * setup.config.data.chunk.0;
    let (mut disks, mut used) =
        (Vec::with_capacity(setup.groups as usize * n), vec![0; topology.disks()]);
    for (group, listed) in groups() {
        disks.extend(listed.disks.iter().map(|disk| DiskId(disk.unwrap_or(0))));
        listed.disks.iter().flatten().for_each(|&disk| used[disk as usize] += bytes(group));
    }
    let mut others = Occupancy::new(setup);
    for (group, listed) in groups().filter(|(_, listed)| listed.disks.contains(&None)) {
        others.clear();
        for (index, disk) in listed.disks.iter().enumerate() {
            disk.iter().for_each(|&disk| others.add(index, DiskId(disk)));
        }
        for index in (0..n).filter(|&index| listed.disks[index].is_none()) {
            let disk = best_disk(setup, index, &others, |disk| used[disk.index()] + bytes(group));
            disks[group.index() * n + index] = disk;
            used[disk.index()] += bytes(group);
            others.add(index, disk);
        }
    }
    (disks, used)
}

fn best_disk(
    setup: &Setup,
    index: usize,
    others: &Occupancy,
    then_used: impl Fn(DiskId) -> u64,
) -> DiskId {
    let (topology, then_used) = (&setup.topology, &then_used);
    let ranked = (0..topology.racks()).flat_map(|rack| {
        let breach =
            Breach::of(setup, index, NodeId(topology.nodes_in(RackId(rack)).start), others);
        let free = topology.disks_of(Scope::Rack, rack).filter(|&disk| !others.has(disk));
        free.map(move |disk| {
            let overflows = topology.disk_size(disk).is_some_and(|size| then_used(disk) > size);
            let fill = then_used(disk) as f64 / topology.weight(Scope::Disk, disk.0);
            let breach = Breach { on_node: others.on_node(topology.node_of(disk)), ..breach };
            let crowding = if others.admits(disk) { 0 } else { others.beside(disk) };
            (crowding, overflows, breach, fill.to_bits(), disk)
        })
    });
    ranked.min().expect("there are at least as many disks as chunks").4
}
