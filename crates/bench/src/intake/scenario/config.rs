//! From one sweep point's tree to the simulator's configuration.

use lrcsim_cluster::{Amount, Cluster, Config, Data, Groups, Reads, Repair};

use super::failures::read_failure;
use super::inputs::Inputs;
use super::keys::{CHOOSE, DESTINATION, DOMAIN, ORDER, PLACEMENT, PLAN, SHARING};
use super::kind::{parse_flag, parse_min_size, parse_wait};
use super::own_cluster::{OwnCluster, OwnClusters};
use super::section::{Section, count, whole};
use super::traces::Traces;
use crate::base::error::Result;
use crate::base::units::{
    parse_bandwidth, parse_distribution, parse_duration, parse_popularity, parse_rate, parse_share,
    parse_size,
};

/// The files that earlier sweep points have read.
#[derive(Default)]
pub struct Files {
    own_clusters: OwnClusters,
    traces: Traces,
}

pub fn read_config(root: &Section, inputs: &mut Inputs, files: &mut Files) -> Result<Config> {
    let own = files.own_clusters.read(root, inputs)?;
    let cluster = read_cluster(&root.required("cluster")?, own)?;
    let mut config = Config::new(cluster, read_data(&root.required("data")?, own)?);
    root.fill(&mut config.seed, "seed", whole)?;
    config.duration = root.get("duration", parse_duration)?;
    if let Some(repair) = root.child("repair") {
        config.repair = read_repair(&repair)?;
    }
    for failure in root.child("failures").iter().flat_map(Section::items) {
        let failure = read_failure(&failure, &config, own, inputs, &mut files.traces)?;
        config.failures.push(failure);
    }
    config.reads = root.child("reads").as_ref().map(read_reads).transpose()?;
    Ok(config)
}

fn read_cluster(table: &Section, own: &OwnCluster) -> Result<Cluster> {
    table.refuse_rivals_of("inventory")?;
    let link = || table.need("node_bandwidth", parse_bandwidth);
    let mut cluster = match &own.hardware {
        Some(hardware) => Cluster::from_inventory(hardware.inventory.clone(), link()?),
        None => {
            Cluster::new(table.need("racks", count)?, table.need("nodes_per_rack", count)?, link()?)
        }
    };
    table.fill(&mut cluster.disks_per_node, "disks_per_node", count)?;
    table.fill(&mut cluster.sites, "sites", count)?;
    cluster.disk_size = table.get("disk_size", parse_size)?;
    cluster.full_ratio = table.get("full_ratio", parse_share)?;
    cluster.site_bandwidth = table.get("site_bandwidth", parse_bandwidth)?;
    cluster.rack_bandwidth = table.get("rack_bandwidth", parse_bandwidth)?;
    cluster.disk_bandwidth = table.get("disk_bandwidth", parse_bandwidth)?;
    cluster.disk_iops = table.get("disk_iops", count)?;
    table.fill(&mut cluster.latency, "latency", parse_duration)?;
    table.fill(&mut cluster.sharing, "sharing", |text| SHARING.parse(text))?;
    Ok(cluster)
}

fn read_groups(table: &Section) -> Result<Option<Groups>> {
    let keys = ["groups", "groups_per_disk"];
    if keys.iter().all(|key| table.child(key).is_none()) {
        return Ok(None);
    }
    Ok(Some(match table.one_of(&keys, "")? {
        ("groups", groups) => Groups::Total(groups.parse(count)?),
        (_, each) => Groups::PerDisk(each.parse(count)?),
    }))
}

fn read_amount(table: &Section) -> Result<Amount> {
    let fix = "add size = \"10 TiB\", stripes = 1000, or fill = \"70%\"";
    Ok(match table.one_of(&["size", "stripes", "fill"], fix)? {
        ("size", size) => Amount::Size(size.parse(parse_size)?),
        ("fill", fill) => Amount::Fill(fill.parse(parse_share)?),
        (_, stripes) => Amount::Stripes(stripes.parse(whole)?),
    })
}

fn read_data(table: &Section, own: &OwnCluster) -> Result<Data> {
    table.refuse_rivals_of("map")?;
    let chunk = || table.need("chunk", parse_size);
    let mut data = match &own.map {
        Some(map) => Data::from_map(map.clone(), chunk()?),
        None => Data::new(read_amount(table)?, chunk()?),
    };
    data.groups = read_groups(table)?;
    table.fill(&mut data.placement, "placement", |text| PLACEMENT.parse(text))?;
    table.fill(&mut data.copysets_per_node, "copysets_per_node", count)?;
    table.fill(&mut data.failure_domain, "failure_domain", |text| DOMAIN.parse(text))?;
    table.fill(&mut data.chunks_per_domain, "chunks_per_domain", count)?;
    data.min_size = table.get("min_size", parse_min_size)?;
    Ok(data)
}

fn read_repair(table: &Section) -> Result<Repair> {
    let mut repair = Repair::default();
    table.fill(&mut repair.detect, "detect", parse_duration)?;
    table.fill(&mut repair.wait, "wait", parse_wait)?;
    table.fill(&mut repair.destination, "destination", |text| DESTINATION.parse(text))?;
    table.fill(&mut repair.choose, "choose", |text| CHOOSE.parse(text))?;
    table.fill(&mut repair.plan, "plan", |text| PLAN.parse(text))?;
    repair.hedge = table.get("hedge", parse_duration)?;
    table.fill(&mut repair.max_hedges, "max_hedges", count)?;
    table.fill(&mut repair.order, "order", |text| ORDER.parse(text))?;
    table.fill(&mut repair.lazy, "lazy", count)?;
    table.fill(&mut repair.max_per_node, "max_per_node", count)?;
    repair.max_per_disk = table.get("max_per_disk", count)?;
    table.fill(&mut repair.route, "route", |text| super::keys::ROUTE.parse(text))?;
    table.fill(&mut repair.rebalance, "rebalance", parse_flag)?;
    repair.bandwidth = table.get("bandwidth", parse_bandwidth)?;
    repair.bandwidth_per_disk = table.get("bandwidth_per_disk", parse_bandwidth)?;
    table.fill(&mut repair.sleep, "sleep", parse_duration)?;
    table.fill(&mut repair.overlap, "overlap", parse_flag)?;
    repair.time = table.get("time", parse_distribution)?;
    repair.scrub = table.get("scrub", parse_duration)?;
    Ok(repair)
}

fn read_reads(table: &Section) -> Result<Reads> {
    let mut reads = Reads::new(table.need("rate", parse_rate)?, table.need("size", parse_size)?);
    table.fill(&mut reads.popularity, "popularity", parse_popularity)?;
    reads.hedge = table.get("hedge", parse_duration)?;
    table.fill(&mut reads.max_hedges, "max_hedges", count)?;
    table.fill(&mut reads.nearest, "nearest", parse_flag)?;
    // Here, turned off is not the same as omitted.
    if table.node.get("spread").is_some() {
        reads.spread = table.get("spread", count)?;
    }
    Ok(reads)
}
