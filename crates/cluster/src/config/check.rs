//! Refuses configurations that make no sense or exceed the limits.

use std::time::Duration;

use lrcsim_codec::Code;

use super::check_data::{self, Extent};
use super::require::{Checked, LONGEST_TRIAL, distribution, require};
use super::{Choose, Cluster, Config, ConfigError, Plan, Popularity, Reads, Repair, Scope};
use crate::base::Bandwidth;

const MOST_NODES: u64 = 1_000_000;
const MOST_DISKS: u64 = 4_000_000;
const MOST_HEDGES: u32 = 100;
/// Thousands of weights up to this still add up exactly.
const HEAVIEST_REQUEST: f64 = 1e6;

fn at_least_one(key: &str, count: u64) -> Checked {
    require(count > 0, key, "is 0", "make it at least 1")
}

fn hedges(key: &str, most: u32) -> Checked {
    require(
        (1..=MOST_HEDGES).contains(&most),
        key,
        format!("is {most}"),
        format!("give 1 to {MOST_HEDGES}"),
    )
}

fn not_zero(key: &str, time: Option<Duration>) -> Checked {
    require(time != Some(Duration::ZERO), key, "is zero", "give a longer time, or leave it out")
}

fn bandwidth(key: &str, rate: Option<Bandwidth>) -> Checked {
    let sane = rate.is_none_or(|Bandwidth(rate)| (1e-3..=1e18).contains(&rate));
    require(
        sane,
        key,
        "is not between 0.001 B/s and 10^18 B/s",
        "give a rate such as \"10 Gbit/s\"",
    )
}

pub(crate) fn check(config: &Config, code: &Code) -> Result<Extent, ConfigError> {
    not_zero("duration", config.duration)?;
    require(
        config.duration.is_none_or(|time| time <= LONGEST_TRIAL),
        "duration",
        "is over the limit of 500 years",
        "shorten it",
    )?;
    check_cluster(&config.cluster)?;
    let extent = check_data::check(config, code)?;
    check_repair(&config.repair)?;
    check_requests(config)?;
    check_link_count(config)?;
    if let Some(reads) = &config.reads {
        check_reads(reads, config)?;
    }
    for (number, failure) in config.failures.iter().enumerate() {
        super::check_failure::check(number, failure, config, extent.stripes * code.n() as u64)?;
    }
    Ok(extent)
}

fn check_cluster(cluster: &Cluster) -> Checked {
    at_least_one("cluster.racks", cluster.racks.into())?;
    at_least_one("cluster.nodes_per_rack", cluster.nodes_per_rack.into())?;
    at_least_one("cluster.disks_per_node", cluster.disks_per_node.into())?;
    let (nodes, disks) = (cluster.nodes(), cluster.count(Scope::Disk));
    let (sites, racks) = (cluster.count(Scope::Site), cluster.count(Scope::Rack));
    at_least_one("cluster.sites", sites)?;
    require(
        sites <= racks,
        "cluster.sites",
        format!("is {sites}, but there are {racks} racks"),
        "give each site at least one rack",
    )?;
    let listed = cluster.inventory.is_some();
    let widest = if listed {
        "cluster.inventory"
    } else if cluster.racks >= cluster.nodes_per_rack {
        "cluster.racks"
    } else {
        "cluster.nodes_per_rack"
    };
    require(
        nodes <= MOST_NODES,
        widest,
        format!("gives {nodes} nodes, and the limit is {MOST_NODES}"),
        "use fewer",
    )?;
    require(
        disks <= MOST_DISKS,
        if listed { "cluster.inventory" } else { "cluster.disks_per_node" },
        format!("gives {disks} disks, and the limit is {MOST_DISKS}"),
        "use fewer",
    )?;
    check_disk_sizes(cluster)?;
    check_full_ratio(cluster)?;
    bandwidth("cluster.site_bandwidth", cluster.site_bandwidth)?;
    bandwidth("cluster.node_bandwidth", Some(cluster.node_bandwidth))?;
    bandwidth("cluster.rack_bandwidth", cluster.rack_bandwidth)?;
    bandwidth("cluster.disk_bandwidth", cluster.disk_bandwidth)
}

fn check_full_ratio(cluster: &Cluster) -> Checked {
    let Some(ratio) = cluster.full_ratio else {
        return Ok(());
    };
    let (key, fix) = ("cluster.full_ratio", "give a share above 0 and at most 100%");
    require(ratio > 0.0 && ratio <= 1.0, key, format!("is {}%", ratio * 100.0), fix)?;
    let fix = "add, say, cluster.disk_size = \"16 TB\"";
    require(cluster.size_of(0).is_some(), key, "is a share of disks that have no size", fix)
}

fn check_disk_sizes(cluster: &Cluster) -> Checked {
    let fix = "give a size such as \"16 TB\"";
    require(cluster.disk_size.is_none_or(|size| size.0 > 0), "cluster.disk_size", "is 0", fix)?;
    let Some(inventory) = &cluster.inventory else {
        return Ok(());
    };
    let disks = || (0..).map(|disk| cluster.size_of(disk)).zip(inventory.names(Scope::Disk));
    let refuse = |problem: String, fix| Err(ConfigError::new("cluster.inventory", problem, fix));
    if let Some((_, name)) = disks().find(|(size, _)| size.is_some_and(|size| size.0 == 0)) {
        return refuse(
            format!("gives the disk `{name}` a size of 0"),
            "correct it, or leave the disk out",
        );
    }
    match disks().find(|(size, _)| size.is_none()) {
        Some((_, name)) if disks().any(|(size, _)| size.is_some()) => refuse(
            format!("gives some disks a size, but not `{name}`"),
            "give it one, or set cluster.disk_size for the disks that have none",
        ),
        _ => Ok(()),
    }
}

fn check_requests(config: &Config) -> Checked {
    let Some(iops) = config.cluster.disk_iops else { return Ok(()) };
    at_least_one("cluster.disk_iops", iops.into())?;
    require(
        config.repair.time.is_none() || config.reads.is_some(),
        "cluster.disk_iops",
        "has no effect beside repair.time, which rebuilds each chunk with no disk's help, and without reads",
        "remove one of the two",
    )?;
    let read = config.reads.as_ref().map(|reads| ("reads.size", reads.size));
    let (key, size) = read.unwrap_or(("data.chunk", config.data.chunk));
    let per_request = config
        .cluster
        .disk_bandwidth
        .map_or(config.data.chunk.0 as f64, |rate| rate.0 / f64::from(iops));
    require(
        size.0 == 0 || per_request <= HEAVIEST_REQUEST * size.0 as f64,
        "cluster.disk_iops",
        format!("makes a request cost over {HEAVIEST_REQUEST} times the bytes of {key}"),
        format!("raise cluster.disk_iops or {key}"),
    )
}

/// The solver numbers its links below 2^24. A node brings at most nine, with its rack and site.
fn check_link_count(Config { cluster, repair, .. }: &Config) -> Checked {
    let limits = [repair.bandwidth_per_disk.is_some(), !repair.sleep.is_zero(), !repair.overlap];
    let per_disk = 1 + limits.into_iter().map(u64::from).sum::<u64>();
    require(
        per_disk * cluster.count(Scope::Disk) + 9 * cluster.nodes() <= 1 << 24,
        "cluster",
        "has too many disks for each to have so many limits of its own",
        "use fewer disks, or leave out repair.bandwidth_per_disk, repair.sleep or repair.overlap",
    )
}

fn check_repair(repair: &Repair) -> Checked {
    at_least_one("repair.lazy", repair.lazy.into())?;
    at_least_one("repair.max_per_disk", repair.max_per_disk.map_or(1, u64::from))?;
    at_least_one("repair.max_per_node", repair.max_per_node.into())?;
    hedges("repair.max_hedges", repair.max_hedges)?;
    bandwidth("repair.bandwidth", repair.bandwidth)?;
    bandwidth("repair.bandwidth_per_disk", repair.bandwidth_per_disk)?;
    require(repair.sleep.as_secs() <= 86_400, "repair.sleep", "is over a day", "shorten it")?;
    not_zero("repair.scrub", repair.scrub)?;
    for (key, time) in [("repair.detect", repair.detect), ("repair.wait", repair.wait)] {
        let is_sane = time <= LONGEST_TRIAL || (key, time) == ("repair.wait", Repair::NEVER);
        require(is_sane, key, "is over the limit of 500 years", "shorten it")?;
    }
    let Some(time) = repair.time else {
        return Ok(());
    };
    distribution("repair.time", time)?;
    let networked = [
        ("repair.hedge", repair.hedge.is_some()),
        ("repair.bandwidth", repair.bandwidth.is_some()),
        ("repair.max_per_disk", repair.max_per_disk.is_some()),
        ("repair.bandwidth_per_disk", repair.bandwidth_per_disk.is_some()),
        ("repair.sleep", !repair.sleep.is_zero()),
        ("repair.overlap", !repair.overlap),
        ("repair.choose", repair.choose == Choose::Balanced),
        ("repair.plan", repair.plan == Plan::Joint),
    ];
    networked.into_iter().try_for_each(|(key, given)| {
        require(!given, key, "has no effect beside repair.time, which rebuilds each chunk on its own with no network", "remove one of the two")
    })
}

fn check_reads(reads: &Reads, config: &Config) -> Checked {
    require(
        reads.rate > 0.0 && reads.rate <= 1e8,
        "reads.rate",
        format!("is {:?}/s", reads.rate),
        "give a rate above 0 and at most 1e8/s",
    )?;
    require(reads.size.0 > 0, "reads.size", "is 0", "give a size such as \"4 MiB\"")?;
    require(
        reads.size <= config.data.chunk,
        "reads.size",
        "is larger than data.chunk, and a read lies within one chunk",
        "make it smaller",
    )?;
    hedges("reads.max_hedges", reads.max_hedges)?;
    at_least_one("reads.spread", reads.spread.map_or(1, u64::from))?;
    if let Popularity::Zipf(power) = reads.popularity {
        require(
            power > 0.0 && power <= 100.0,
            "reads.popularity",
            format!("has exponent {power}"),
            "give one above 0 and at most 100",
        )?;
    }
    let cluster = &config.cluster;
    let disks_per_node = cluster.count(Scope::Disk) as f64 / cluster.nodes() as f64;
    let size = reads.size.0 as f64;
    let per_node = size / cluster.disk_seconds(1.0, size) * disks_per_node;
    let load = reads.rate * reads.size.0 as f64
        / (per_node.min(cluster.node_bandwidth.0) * cluster.nodes() as f64);
    require(
        load <= 1.0,
        "reads.rate",
        format!(
            "asks for {load:.1} times what all nodes together can serve, so reads would pile up without end"
        ),
        "lower reads.rate or reads.size",
    )?;
    require(
        config.duration.is_some() || !config.failures.is_empty(),
        "duration",
        "is needed, as there are reads and no failure to end the trial",
        "add, say, duration = \"10min\"",
    )
}
