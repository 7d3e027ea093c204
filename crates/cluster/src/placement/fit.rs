//! Refuses data that the disks cannot hold.

use super::even::EvenLayout;
use super::mapped;
use crate::base::DiskId;
use crate::config::{ConfigError, Placement, Scope};
use crate::setup::{Limit, Setup};

pub(crate) fn check_fit(setup: &Setup) -> Result<(), ConfigError> {
    let Some(fill) = setup.fill() else {
        return Ok(());
    };
    let (topology, data) = (&setup.topology, &setup.config.data);
    let refuse =
        |problem: String, fix: &str| Err(ConfigError::new(data.amount_key(), problem, fix));
    if fill > 1.0 {
        let problem = format!("does not fit: with this code it needs a fill of {}", percent(fill));
        return refuse(
            problem,
            "store less, add disks or larger ones, or choose a code with less overhead",
        );
    }
    let used = match data.map {
        Some(_) => mapped::disks(setup).1,
        None => EvenLayout::of_scenario(setup).1,
    };
    let overfull = (0..).map(DiskId).zip(used).filter_map(|(disk, used)| {
        let size = topology.disk_size(disk).filter(|&size| used > size)?;
        Some((used as f64 / size as f64, disk))
    });
    let Some((worst, disk)) = overfull.max_by(|one, other| one.0.total_cmp(&other.0)) else {
        return Ok(());
    };
    let name = match &setup.config.cluster.inventory {
        Some(inventory) => format!("`{}`", inventory.names(Scope::Disk)[disk.index()]),
        None => disk.0.to_string(),
    };
    let (overall, needed) = (percent(fill), percent(worst));
    if data.map.is_some() {
        let problem = format!("does not fit: with this code disk {name} needs a fill of {needed}");
        return refuse(
            problem,
            "check the disks' sizes, and that the map gives user data in bytes",
        );
    }
    let member = setup.stripes().div_ceil(setup.groups.into()) * data.chunk.0;
    let is_coarse = member as f64 / topology.weight(Scope::Disk, disk.0) >= worst - fill;
    let (why, fix) = match data.placement {
        _ if is_coarse && setup.stripes() > setup.groups.into() => {
            ("a disk takes whole groups", "use more groups, or store less")
        }
        _ if is_coarse => ("a disk takes whole chunks", "use smaller chunks, or store less"),
        _ if setup.limit != Limit::ONE_PER_NODE => (
            "the placement rule and data.chunks_per_domain cannot use all disks alike",
            "store less, or even out the failure domains",
        ),
        Placement::Random => {
            ("a node takes one chunk of a stripe", "store less, or even out the nodes")
        }
        _ => (
            "the placement rule cannot use all disks alike",
            "store less, or choose another data.placement",
        ),
    };
    let problem = format!(
        "does not fit: it is {overall} of all disks, but {why}, and disk {name} needs a fill of {needed}"
    );
    refuse(problem, fix)
}

/// A share just over the whole must not read as 100%.
fn percent(share: f64) -> String {
    let tenths = (share * 1000.0).round().max(if share > 1.0 { 1001.0 } else { 0.0 });
    format!("{}%", tenths / 10.0)
}
